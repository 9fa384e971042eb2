//! Whichever numbers of a key an exercise gives, and the mistakes that can be in them.

use crate::diagnostic::{Advice, Setting, Task};
use crate::math::split::{self, Search};
use crate::math::{
    self, Bases, BigInt, Deadline, FactorMethod, Primality, PrimalityMethod, QuickGcd, brief,
    mistake,
};
use crate::{ErrorKind, PrivateKey, PublicKey, Result};
use num_traits::{One, Signed};
use strum::IntoStaticStr;

/// A modulus of this size is not one that a student works with by hand.
const MIN_REAL_BITS: u64 = 1024;

/// The number modulo which the private exponent is computed. Either gives a d that works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Totient {
    /// Euler's φ(n) = (p − 1)(q − 1), as textbooks have it.
    #[default]
    Phi,
    /// Carmichael's λ(n) = lcm(p − 1, q − 1), as standards have it.
    Lambda,
}

/// Some of the numbers of a key. An operation derives the others that it needs, if it can.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct KeyNumbers {
    /// The modulus.
    pub n: Option<BigInt>,
    /// The public exponent. With primes and no exponent, it is 65537 if that is valid and below φ,
    /// and else the least that is valid.
    pub e: Option<BigInt>,
    /// The private exponent.
    pub d: Option<BigInt>,
    /// The first prime.
    pub p: Option<BigInt>,
    /// The second prime.
    pub q: Option<BigInt>,
    /// Whether d is computed modulo φ or λ, when it is not given.
    pub totient: Totient,
    /// Numbers that have passed the test for primes, and are not tested again.
    #[doc(hidden)]
    pub known_primes: Vec<BigInt>,
}

impl From<&PublicKey> for KeyNumbers {
    fn from(key: &PublicKey) -> Self {
        Self { n: Some(key.n().into()), e: Some(key.e().into()), ..Self::default() }
    }
}

/// This copies the key's secrets into numbers that are neither constant-time nor wiped.
impl From<&PrivateKey> for KeyNumbers {
    fn from(key: &PrivateKey) -> Self {
        let crate::Secrets { d, p, q, .. } = key.secrets_vartime();
        Self { d: Some(d.into()), p: Some(p.into()), q: Some(q.into()), ..key.public_key().into() }
    }
}

impl KeyNumbers {
    /// n, or else p·q.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if neither is given, or if the modulus is below 2.
    pub fn modulus(&self) -> Result<BigInt> {
        let n = self.n.clone().or_else(|| Some(self.p.as_ref()? * self.q.as_ref()?));
        let n = n.ok_or_else(|| {
            mistake(
                "the key has no modulus",
                Advice::give(&[Setting::MODULUS])
                    .or(Advice::give(&[Setting::FIRST_PRIME, Setting::SECOND_PRIME]))
                    .or(Advice::give(&[Setting::KEY])),
            )
        })?;
        if n < 2.into() {
            return Err(mistake(
                format!("n = {} is too small for a modulus", brief(&n)),
                "n is a product of two primes, such as 33 = 3·11",
            ));
        }
        Ok(n)
    }

    /// Whether these are all the numbers of a key of real size, as a key file gives them.
    pub(super) fn is_whole_and_large(&self) -> bool {
        let Self { n: Some(n), e: Some(_), d: Some(_), p: Some(p), q: Some(q), .. } = self else {
            return false;
        };
        n.bits() >= MIN_REAL_BITS && p * q == *n
    }

    /// Whether x passes Miller–Rabin, or is among the known primes.
    pub(super) fn is_prime(&self, x: &BigInt, deadline: Deadline) -> Result<bool> {
        if self.known_primes.contains(x) {
            return Ok(true);
        }
        // Each round costs as much as a decryption. The primes of a whole key of real size were
        // tested when it was made, so a few rounds are enough to catch a mistake.
        let bases = if self.is_whole_and_large() { Bases::Random(2) } else { Bases::Usual };
        let verdict = math::is_prime(x, PrimalityMethod::MillerRabin, &bases, deadline, &mut ())?;
        Ok(matches!(verdict, Primality::Prime | Primality::ProbablyPrime))
    }

    /// If x is not prime, the error suggests a prime nearby, other than `taken`.
    fn check_prime(
        &self,
        name: &str,
        x: &BigInt,
        taken: Option<&BigInt>,
        deadline: Deadline,
    ) -> Result<()> {
        if self.is_prime(x, deadline)? { Ok(()) } else { Err(not_prime(name, x, taken, deadline)) }
    }

    /// p and q, checked, if at least one of them is given.
    pub(super) fn primes(&self, deadline: Deadline) -> Result<Option<(BigInt, BigInt)>> {
        if let Some(p) = &self.p {
            self.check_prime("p", p, self.q.as_ref(), deadline)?;
        }
        if let Some(q) = &self.q {
            self.check_prime("q", q, self.p.as_ref(), deadline)?;
        }
        let n = self.modulus()?;
        let (p, q) = match (self.p.clone(), self.q.clone()) {
            (None, None) => return Ok(None),
            (Some(p), Some(q)) => (p, q),
            (Some(p), None) => (p.clone(), &n / p),
            (None, Some(q)) => (&n / &q, q),
        };
        let has_both = self.p.is_some() && self.q.is_some();
        if &p * &q != n {
            let hint = if has_both {
                format!("p·q is {}", brief(&(&p * &q)))
            } else {
                "check the numbers".into()
            };
            return Err(mistake(format!("n = {} is not p·q", brief(&n)), hint));
        }
        if !has_both {
            let derived = if self.p.is_none() { &p } else { &q };
            self.check_prime("the other factor of n", derived, None, deadline)?;
        }
        if p == q {
            let reason = format!(
                "p and q are both {}, so anyone can find them as the square root of n, and \
                 decryption fails for multiples of p",
                brief(&p)
            );
            return Err(mistake(
                reason,
                format!("the primes must differ; try q = {}", next_prime(&q, None, deadline)),
            ));
        }
        Ok(Some((p, q)))
    }

    /// The primes of a key that is given as n and d. Small ones come from factoring. Large ones come
    /// from e·d − 1, with e among the usual exponents if it is not given.
    pub(super) fn find_primes(&self, d: &BigInt, deadline: Deadline) -> Result<(BigInt, BigInt)> {
        let n = self.modulus()?;
        let usual = [65_537, 3, 5, 17, 257].map(BigInt::from);
        let bytes = |x: &BigInt| x.magnitude().to_bytes_be();
        let mut exponents = self
            .e
            .as_ref()
            .map_or(&usual[..], std::slice::from_ref)
            .iter()
            .filter(|_| n.bits() > 64);
        if let Some(key) =
            exponents.find_map(|e| PrivateKey::from_numbers(&bytes(&n), &bytes(e), &bytes(d)).ok())
        {
            let secrets = key.secrets_vartime();
            return Ok((secrets.p.into(), secrets.q.into()));
        }
        let explained = |error: crate::Error| {
            if error.kind() != ErrorKind::Limit {
                return error;
            }
            let advice = Advice::text(
                "the right e is needed to find the primes from n and d; decrypting and signing \
                 work without the primes",
            );
            error.with_hint(advice.and(Advice::give(&[Setting::PUBLIC_EXPONENT])))
        };
        let factors = math::factor(&n, FactorMethod::Auto, deadline, &mut ()).map_err(explained)?;
        match &factors[..] {
            [q, p] if p != q => Ok((p.clone(), q.clone())),
            _ => Err(mistake(
                format!("n = {} is not a product of two different primes", brief(&n)),
                Task::FACTOR,
            )),
        }
    }
}

fn not_prime(name: &str, x: &BigInt, taken: Option<&BigInt>, deadline: Deadline) -> crate::Error {
    let why = match x.is_positive().then(|| split::trial(x, 2, 1 << 16, deadline, &mut ())) {
        Some(Search::Found(factor)) => {
            format!("it is {}·{}", brief(&factor), brief(&(x / &factor)))
        }
        _ if *x < 2.into() => "the primes start at 2".into(),
        _ => "it fails Miller–Rabin".into(),
    };
    mistake(
        format!("{name} = {} is not prime: {why}", brief(x)),
        format!("a prime nearby is {}", next_prime(x, taken, deadline)),
    )
}

/// The least prime above x that is not `taken`, written as a sum if it is long.
fn next_prime(x: &BigInt, taken: Option<&BigInt>, deadline: Deadline) -> String {
    let next = |x: &BigInt| math::next_prime(x, deadline, &mut ());
    match next(x).and_then(|prime| if Some(&prime) == taken { next(&prime) } else { Ok(prime) }) {
        Ok(prime) if prime.bits() < 256 => brief(&prime),
        Ok(prime) => format!("that number + {}", brief(&(prime - x))),
        Err(_) => "out of reach in the time allowed".into(),
    }
}

/// The least valid exponent from `start` up.
pub(super) fn next_coprime(start: &BigInt, totient: &BigInt) -> BigInt {
    let mut x = start.max(&2.into()).clone();
    while !x.quick_gcd(totient).is_one() {
        x += 1u8;
    }
    x
}
