//! Checking the private numbers field by field.
//!
//! This shares no arithmetic with key generation or loading, except for the test of the primes,
//! which is checked by a round that shares none.

use super::{Finding, Flaw};
use crate::key::{Numbers, PrivateNumbers};
use crate::math::primality::seems_prime;
use crate::math::{BigUint, Deadline, QuickGcd};
use crate::secret::Nat;
use crate::{Result, runtime::threads};
use num_prime::PrimalityUtils;
use num_traits::One;

/// Miller–Rabin: one round by `num-prime`, and then the usual test of `math`. Needs x ≥ 2.
pub(super) fn is_prime(x: &BigUint) -> Result<bool> {
    let passes_base_two = x.bits() <= 64 || x.bit(0) && x.is_sprp(2u8.into());
    Ok(passes_base_two && seems_prime(&x.clone().into(), Deadline::never())?)
}

/// What the numbers of one key show.
#[derive(Default)]
pub(super) struct Validity {
    pub findings: Vec<Finding>,
    /// The two different primes of n, if the key is private and consistent.
    pub primes: Option<[BigUint; 2]>,
}

pub(super) fn check(numbers: &Numbers) -> Result<Validity> {
    let inconsistent = |reasons: Vec<String>| {
        let findings = reasons.into_iter().map(|reason| Flaw::Inconsistent.because(reason));
        Ok(Validity { findings: findings.collect(), primes: None })
    };
    if let Err(error) = numbers.public_half() {
        return inconsistent(vec![error.to_string()]);
    }
    let Some(private) = &numbers.private else { return Ok(Validity::default()) };
    let (p, q) = match (&private.p, &private.q) {
        (Some(p), Some(q)) => (p.to_big_vartime(), q.to_big_vartime()),
        _ => match numbers.private_key().map(|key| key.secrets_vartime()) {
            Ok(secrets) => (secrets.p, secrets.q),
            Err(error) => return inconsistent(vec![error.to_string()]),
        },
    };
    let [n, e, d] = [&numbers.n, &numbers.e, &private.d].map(Nat::to_big_vartime);
    let wrong = wrong_fields([&n, &e, &d, &p, &q], private)?;
    if !wrong.is_empty() {
        return inconsistent(wrong);
    }
    Ok(Validity { findings: weak_choices(&n, &d, &p, &q), primes: Some([p, q]) })
}

/// `threads::map`, where each item may use its share of the threads.
pub(super) fn map_sharing_threads<I: Sync, T: Send>(
    items: &[I],
    work: impl Fn(&I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let share = (threads::count() / items.len().max(1)).max(1);
    threads::map(items, |item| threads::at_most(share, || work(item))).into_iter().collect()
}

/// A sentence for each relation between the numbers that does not hold.
fn wrong_fields([n, e, d, p, q]: [&BigUint; 5], private: &PrivateNumbers) -> Result<Vec<String>> {
    let mut wrong = Vec::new();
    let mut require = |holds: bool, flaw: String| wrong.extend((!holds).then_some(flaw));
    let in_range = |x: &BigUint| x.bits() > 1 && x < n;
    require(p * q == *n, "n is not p·q".into());
    require(p != q, "p and q are equal, so n is a square".into());
    require(d < n, "d is not below n".into());
    let are_prime = map_sharing_threads(&[p, q], |x| Ok(in_range(x) && is_prime(x)?))?;
    let fields = [("p", p, &private.dp), ("q", q, &private.dq)];
    for ((name, prime, stored), is_prime) in fields.into_iter().zip(are_prime) {
        require(is_prime, format!("{name} is not a prime below n"));
        if in_range(prime) {
            let order = prime - 1u8;
            let inverts = |x: &BigUint| ((x % &order) * e % &order) == BigUint::one() % &order;
            require(inverts(d), format!("d is not an inverse of e modulo {name} − 1"));
            // Check the CRT exponents against e, not d, so that a wrong d does not make a right
            // value look wrong.
            let is_right =
                stored.as_ref().map(Nat::to_big_vartime).is_none_or(|x| x < order && inverts(&x));
            require(is_right, format!("d{name} is not the inverse of e modulo {name} − 1"));
        }
    }
    if let Some(qinv) =
        private.qinv.as_ref().map(Nat::to_big_vartime).filter(|_| in_range(p) && in_range(q))
    {
        require(
            qinv < *p && (qinv * q % p).is_one(),
            "qinv is not the inverse of q modulo p".into(),
        );
    }
    Ok(wrong)
}

/// Weaknesses that the private numbers show directly, even if our attacks on the public key fail.
fn weak_choices(n: &BigUint, d: &BigUint, p: &BigUint, q: &BigUint) -> Vec<Finding> {
    let bits = n.bits();
    let gap = p.max(q) - p.min(q);
    let (p_less_one, q_less_one) = (p - 1u8, q - 1u8);
    let least_d = d % (&p_less_one * &q_less_one / p_less_one.quick_gcd(&q_less_one));
    let mut findings = Vec::new();
    if gap.bits() + 100 <= bits / 2 {
        let reason = "the primes are too close together: they agree in their top 100 bits";
        findings.push(Flaw::ClosePrimes.because(reason));
    }
    if least_d.bits() * 10 < bits * 3 {
        let reason =
            "d is small, below n^0.3, where the attacks of Wiener and of Boneh and Durfee find it";
        findings.push(Flaw::SmallD.because(reason));
    }
    if p.min(q).bits() < (bits / 4).min(512) {
        let reason = "one prime is a small factor, under a quarter of the modulus's length";
        findings.push(Flaw::SmallFactor.because(reason));
    }
    findings
}
