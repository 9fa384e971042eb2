//! Checking the private numbers field by field.
//!
//! This shares no arithmetic with key generation or loading.

use super::{Finding, Flaw};
use crate::key::{Numbers, PrivateNumbers};
use crate::math::BigUint;
use crate::secret::Nat;
use num_integer::Integer;
use num_prime::{PrimalityTestConfig, nt_funcs};
use num_traits::One;

/// Baillie–PSW and a random round of Miller–Rabin, from `num-prime`.
pub(super) fn is_prime(x: &BigUint) -> bool {
    nt_funcs::is_prime(x, Some(PrimalityTestConfig::strict())).probably()
}

pub(super) fn check(numbers: &Numbers) -> Vec<Finding> {
    if let Err(error) = numbers.public_half() {
        return vec![Flaw::Inconsistent.because(error.to_string())];
    }
    let Some(private) = &numbers.private else { return Vec::new() };
    let (p, q) = match (&private.p, &private.q) {
        (Some(p), Some(q)) => (p.to_big_vartime(), q.to_big_vartime()),
        _ => match numbers.private_key().map(|key| key.secrets_vartime()) {
            Ok(secrets) => (secrets.p, secrets.q),
            Err(error) => return vec![Flaw::Inconsistent.because(error.to_string())],
        },
    };
    let [n, e, d] = [&numbers.n, &numbers.e, &private.d].map(Nat::to_big_vartime);
    let wrong = wrong_fields([&n, &e, &d, &p, &q], private);
    if wrong.is_empty() {
        weak_choices(&n, &d, &p, &q)
    } else {
        wrong.into_iter().map(|reason| Flaw::Inconsistent.because(reason)).collect()
    }
}

/// A sentence for each relation between the numbers that does not hold.
fn wrong_fields([n, e, d, p, q]: [&BigUint; 5], private: &PrivateNumbers) -> Vec<String> {
    let mut wrong = Vec::new();
    let mut require = |holds: bool, flaw: String| wrong.extend((!holds).then_some(flaw));
    let in_range = |x: &BigUint| x.bits() > 1 && x < n;
    require(p * q == *n, "n is not p·q".into());
    require(p != q, "p and q are equal, so n is a square".into());
    require(d < n, "d is not below n".into());
    for (name, prime, stored) in [("p", p, &private.dp), ("q", q, &private.dq)] {
        require(in_range(prime) && is_prime(prime), format!("{name} is not a prime below n"));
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
    wrong
}

/// Weaknesses that the private numbers show directly, even if our attacks on the public key fail.
fn weak_choices(n: &BigUint, d: &BigUint, p: &BigUint, q: &BigUint) -> Vec<Finding> {
    let bits = n.bits();
    let gap = p.max(q) - p.min(q);
    let least_d = d % (p - 1u8).lcm(&(q - 1u8));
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
