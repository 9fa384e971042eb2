//! d = e⁻¹ mod λ(n), by an extended Euclid that never sees a secret.

use crate::math::{self, BigInt};
use crate::secret::{Nat, Public, Random};

/// With u = λ⁻¹ mod e, the number 1 + λ·(e − u) is a multiple of e, and d is the quotient.
///
/// Needs p ≡ q ≡ 3 (mod 4) and gcd(e, λ) = 1. Even λ mod e tells a little about the primes, so Euclid
/// is given λ·b mod e for a random unit b, and u = (λ·b)⁻¹·b.
pub(super) fn private_exponent(p: &Nat, q: &Nat, e: u64, random: &mut Random) -> Nat {
    // λ = lcm(p − 1, q − 1) = 2·lcm(p′, q′), where the halves p′ and q′ are odd.
    let (p_half, q_half, modulus) = (p.halved(), q.halved(), Nat::from(e));
    let lambda = p.minus(&[1]).mul(&q_half).div_rem(&p_half.gcd(&q_half)).0;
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
