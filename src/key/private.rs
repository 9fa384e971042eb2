//! The private key: its validation, and x ↦ xᵈ mod n with blinding and a check of the result.

use super::blinding::{self, Blinder, Pair};
use super::{PublicKey, crt::Crt, errors::inconsistent, recover};
use crate::diagnostic::{Advice, Task};
use crate::secret::{Mask, Nat, Public, Random};
use crate::{ErrorKind, Result};
use num_bigint::BigUint;
use std::{fmt, slice::from_ref, sync::Arc};

/// An RSA private key with two primes. Its numbers are consistent, and are wiped when it is dropped.
///
/// Clones are cheap, and one key may serve many threads.
#[derive(Clone)]
pub struct PrivateKey(Arc<Inner>);

struct Inner {
    public: PublicKey,
    /// d exactly as it was given, whether modulo φ or λ, because implicit rejection hashes it.
    d: Nat,
    crt: Crt,
    blinder: Blinder,
}

/// The private numbers as a file gives them. Validation derives those that are missing, and checks
/// those that are present.
#[derive(Clone)]
pub(crate) struct PrivateNumbers {
    pub d: Nat,
    pub p: Option<Nat>,
    pub q: Option<Nat>,
    pub dp: Option<Nat>,
    pub dq: Option<Nat>,
    pub qinv: Option<Nat>,
}

/// The private numbers of a key, for display. Unlike the key, they are not wiped.
#[derive(Clone)]
#[non_exhaustive]
pub struct Secrets {
    /// The private exponent.
    pub d: BigUint,
    /// The first prime.
    pub p: BigUint,
    /// The second prime.
    pub q: BigUint,
    /// d mod (p − 1).
    pub dp: BigUint,
    /// d mod (q − 1).
    pub dq: BigUint,
    /// q⁻¹ mod p.
    pub qinv: BigUint,
}

impl PrivateKey {
    /// Checks every relation between the numbers. Primality is left to [`crate::audit`]: with a
    /// composite factor, results fail their check and are withheld.
    pub(super) fn validated(public: PublicKey, given: &PrivateNumbers) -> Result<Self> {
        let (n, e, d) = (public.modulus(), public.exponent(), &given.d);
        let in_range = |x: &Nat| x.len() <= n.len() && holds(x.is_below(n) & !x.equals(&[0]));
        if !in_range(d) {
            return Err(inconsistent("d is not between 0 and n"));
        }
        let (p, q) = match (&given.p, &given.q) {
            (Some(p), Some(q)) => (p.trimmed(), q.trimmed()),
            (None, None) => recover::primes(&public, d)?,
            _ => return Err(inconsistent("it has only one of p and q")),
        };
        // Factors of an odd n that are both below it are odd and at least 3.
        if !(in_range(&p) && in_range(&q) && holds(p.mul(&q).equals(n))) {
            return Err(inconsistent("n is not p·q"));
        }

        let (p_less_one, q_less_one) = (p.minus(&[1]), q.minus(&[1]));
        let (dp, dq) = (d.rem(&p_less_one), d.rem(&q_less_one));
        let inverts = |dx: &Nat, order: &Nat| dx.mul(e).rem(order).equals(&[1]);
        if !holds(inverts(&dp, &p_less_one) & inverts(&dq, &q_less_one)) {
            return Err(inconsistent(
                "d is not an inverse of e: e·d is not 1 modulo p − 1 and q − 1",
            ));
        }
        let differs =
            |stored: &Option<Nat>, x: &Nat| stored.iter().any(|stored| !holds(stored.equals(x)));
        if differs(&given.dp, &dp) || differs(&given.dq, &dq) {
            return Err(inconsistent("dp or dq is not d reduced modulo p − 1 or q − 1"));
        }
        let qinv = match &given.qinv {
            Some(qinv) => qinv.clone(),
            // (p + q)⁻¹ mod n is q⁻¹ modulo p, and inverting it needs no secret modulus.
            None => blinding::inverse(&public, &p.plus(&q).resized(n.len()), &mut Random::new()?)
                .ok_or_else(|| inconsistent("p and q have a common factor"))?
                .rem(&p),
        };
        if !(in_range(&qinv) && holds(qinv.is_below(&p) & qinv.mul(&q).rem(&p).equals(&[1]))) {
            return Err(inconsistent("qinv is not the inverse of q modulo p"));
        }

        let crt = Crt::new(public.backend(), [p, q], [dp, dq], &qinv);
        let d = d.resized(n.len());
        Ok(Self(Arc::new(Inner { public, d, crt, blinder: Blinder::default() })))
    }

    /// The public half.
    pub fn public_key(&self) -> &PublicKey {
        &self.0.public
    }

    /// The private numbers, as values that are neither constant-time nor wiped.
    pub fn secrets_vartime(&self) -> Secrets {
        let [d, p, q, dp, dq, qinv] = self.secrets().map(Nat::to_big_vartime);
        Secrets { d, p, q, dp, dq, qinv }
    }

    /// d, p, q, dp, dq and qinv.
    pub(crate) fn secrets(&self) -> [&Nat; 6] {
        let Crt { primes: [p, q], exponents: [dp, dq], qinv, .. } = &self.0.crt;
        [&self.0.d, p, q, dp, dq, qinv]
    }

    /// How many inputs [`Self::private_ops`] handles at once.
    pub(crate) fn batch_size(&self) -> usize {
        self.0.crt.batch_size()
    }

    /// xᵈ mod n. Needs x < n.
    pub(crate) fn private_op(&self, x: &Nat) -> Result<Nat> {
        Ok(self.private_ops(from_ref(x))?.swap_remove(0))
    }

    /// xᵈ mod n for each x < n, on this thread and on as many lanes as the back end has.
    pub(crate) fn private_ops(&self, inputs: &[Nat]) -> Result<Vec<Nat>> {
        self.blinded_and_checked(inputs, |blinded| self.0.crt.private_ops(blinded))
    }

    /// xᵈ mod n without CRT. This exists only to measure what CRT saves.
    pub(crate) fn private_op_without_crt(&self, x: &Nat) -> Result<Vec<Nat>> {
        self.blinded_and_checked(from_ref(x), |blinded| {
            Ok(vec![self.0.public.ring().pow(&blinded[0], &self.0.d)])
        })
    }

    /// (x·rᵉ)ᵈ·r⁻¹ = xᵈ, so `exponentiate` never sees a number that an attacker knows.
    ///
    /// A result y that is wrong in one CRT half gives a prime away as gcd(yᵉ − x, n). So each is
    /// checked, and one failure withholds them all.
    pub(super) fn blinded_and_checked(
        &self,
        inputs: &[Nat],
        exponentiate: impl Fn(&[Nat]) -> Result<Vec<Nat>>,
    ) -> Result<Vec<Nat>> {
        let (public, ring) = (&self.0.public, self.0.public.ring());
        let pairs = self.0.blinder.pairs(public, inputs.len())?;
        let blind = |(x, pair): (_, &Pair)| ring.scale(x, &pair.blind);
        let mut results = exponentiate(&inputs.iter().zip(&pairs).map(blind).collect::<Vec<_>>())?;
        let mut all_right = Mask::TRUE;
        for ((y, x), pair) in results.iter_mut().zip(inputs).zip(&pairs) {
            *y = ring.scale(y, &pair.unblind);
            all_right = all_right & public.public_op(y).equals(x);
        }
        if !all_right.reveal(Public::FaultCheck) {
            return Err(ErrorKind::Fault
                .because("the private operation gave a wrong result, which was withheld")
                .with_hint(
                    Advice::Run(Task::CHECK_KEY)
                        .and("if the key is valid, this computer's hardware may be faulty"),
                ));
        }
        Ok(results)
    }

    /// A copy that flips a bit in CRT half number `half` of every batch.
    #[cfg(test)]
    pub(crate) fn with_fault_in(&self, half: usize) -> Self {
        let [d, p, q, dp, dq, qinv] = self.secrets().map(Nat::clone);
        let public = self.0.public.clone();
        let mut crt = Crt::new(public.backend(), [p, q], [dp, dq], &qinv);
        crt.faulty_half = Some(half);
        Self(Arc::new(Inner { public, d, crt, blinder: Blinder::default() }))
    }
}

/// Reveals whether a relation between the numbers of a key holds.
fn holds(relation: Mask) -> bool {
    relation.reveal(Public::KeyValidity)
}

impl fmt::Debug for PrivateKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PrivateKey({:?})", self.0.public)
    }
}
