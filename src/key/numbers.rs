//! The numbers of a key as a file gives them, and their validation into a key.

use super::{PrivateKey, PrivateNumbers, PssOnly, PublicKey};
use super::{errors::inconsistent, exponent::private_exponent};
use crate::secret::{Nat, Public, Random};
use crate::{ErrorKind, Result};

#[derive(Clone)]
pub(crate) struct Numbers {
    pub n: Nat,
    pub e: Nat,
    pub private: Option<PrivateNumbers>,
    pub pss_only: Option<PssOnly>,
}

impl Numbers {
    /// Whether this is the pair in `keys/`, whose private half is published.
    pub fn is_demonstration_key(&self) -> bool {
        const FINGERPRINT: &str = "SHA256:WcTWInockz0s7fjhH2PlL2wuwbQcs5brqpVjilWxC5g";
        self.n.bit_length() == 3072 && super::fingerprint(&self.n, &self.e) == FINGERPRINT
    }

    pub fn public(n: &[u8], e: &[u8]) -> Self {
        let [n, e] = [n, e].map(|bytes| Nat::from_be_bytes(bytes).trimmed());
        Self { n, e, private: None, pss_only: None }
    }

    /// `rest` is p, q, dp, dq and qinv. Writers that lack one leave it empty or zero.
    pub fn private(n: &[u8], e: &[u8], d: &[u8], rest: [&[u8]; 5]) -> Self {
        let secret = |bytes| Nat::from_be_bytes(bytes).classified().trimmed();
        let [p, q, dp, dq, qinv] = rest.map(|x| Some(secret(x)).filter(|x| x.bit_length() > 0));
        let private = Some(PrivateNumbers { d: secret(d), p, q, dp, dq, qinv });
        Self { private, ..Self::public(n, e) }
    }

    /// n and e, which tell one key from another.
    pub fn identity(&self) -> (&[u64], &[u64]) {
        (&self.n, &self.e)
    }

    /// Checks the private numbers too, if there are any.
    pub fn public_key(&self) -> Result<PublicKey> {
        match self.private {
            Some(_) => Ok(self.private_key()?.public_key().clone()),
            None => self.public_half(),
        }
    }

    /// Computes d from the primes, for a source that leaves it out.
    pub fn with_derived_exponent(mut self) -> Result<Self> {
        let public = self.public_half()?;
        let Some(PrivateNumbers { d, p: Some(p), q: Some(q), .. }) = &mut self.private else {
            return Err(inconsistent("it has neither d nor both primes"));
        };
        let is_factored = p.mul(q).equals(&self.n) & !p.equals(&[1]) & !q.equals(&[1]);
        if !is_factored.reveal(Public::KeyValidity) {
            return Err(
                inconsistent("n is not p·q").with_hint("check that the numbers are of one key")
            );
        }
        *d = private_exponent(p, q, public.exponent(), &mut Random::new()?)
            .ok_or_else(|| {
                ErrorKind::InvalidKey
                    .because("e shares a factor with p − 1 or q − 1, so there is no d")
                    .with_hint("choose another e")
            })?
            .trimmed();
        Ok(self)
    }

    /// The public key alone, without looking at the private numbers.
    pub fn public_half(&self) -> Result<PublicKey> {
        PublicKey::validated(&self.n, &self.e, self.pss_only.clone())
    }

    pub fn private_key(&self) -> Result<PrivateKey> {
        let private = self.private.as_ref().ok_or_else(|| {
            ErrorKind::PrivateKeyNeeded
                .because("this is a public key, but a private key is needed")
                .with_hint("give the private half of the pair")
        })?;
        PrivateKey::validated(self.public_half()?, private)
    }
}

impl PublicKey {
    /// A key from its modulus and exponent, as big-endian bytes.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidKey`] unless n and e are odd, n ≥ 15 and 3 ≤ e < n. [`ErrorKind::Limit`] if n
    /// has over 16,384 bits. [`ErrorKind::Platform`] if the chosen back end is not available.
    pub fn from_numbers(n: &[u8], e: &[u8]) -> Result<Self> {
        Numbers::public(n, e).public_key()
    }
}

impl PrivateKey {
    /// A key from its modulus and both exponents, as big-endian bytes. The primes are recovered.
    ///
    /// # Errors
    ///
    /// As for [`PublicKey::from_numbers`], and [`ErrorKind::InvalidKey`] if d is not an inverse of e or
    /// n is not a product of two different primes.
    pub fn from_numbers(n: &[u8], e: &[u8], d: &[u8]) -> Result<Self> {
        Numbers::private(n, e, d, [&[]; 5]).private_key()
    }
}
