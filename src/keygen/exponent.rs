//! d = e⁻¹ mod λ(n), by an extended Euclid that never sees a secret.

use crate::math::{self, BigInt};
use crate::secret::{Nat, Public, Random};

/// With u = λ⁻¹ mod e, the number 1 + λ·(e − u) is a multiple of e, and d is the quotient.
///
/// Needs gcd(e, λ) = 1. Even λ mod e tells a little about the primes, so Euclid is given λ·b mod e
/// for a random unit b, and u = (λ·b)⁻¹·b.
pub(super) fn private_exponent(p: &Nat, q: &Nat, e: u64, random: &mut Random) -> Nat {
    let (p_less_one, q_less_one, modulus) = (p.minus(&[1]), q.minus(&[1]), Nat::from(e));
    let lambda = p_less_one.mul(&q_less_one).div_rem(&p_less_one.gcd(&q_less_one)).0;
    loop {
        let b = random.below(&modulus);
        let blinded = lambda.mul(&b).rem(&modulus).declassified(Public::Blinded)[0];
        // There is no inverse exactly when b is no unit.
        if let Ok(inverse) = math::inverse(&BigInt::from(blinded), &BigInt::from(e), &mut ()) {
            let u = Nat::from_big_vartime(inverse.magnitude()).mul(&b).rem(&modulus);
            return lambda.mul(&modulus.minus(&u)).plus(&[1]).div_rem(&modulus).0;
        }
    }
}
