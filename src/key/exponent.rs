//! d = e⁻¹ mod λ(n), by an extended Euclid that never sees a secret.

use super::euclid;
use crate::secret::{Mask, Nat, Public, Random};
use num_bigint::BigInt;

/// With u = λ⁻¹ mod e, the number 1 + λ·(e − u) is a multiple of e, and d is the quotient.
///
/// Needs odd p, q and e above 1. None if gcd(e, λ) ≠ 1. Even λ mod e tells a little about the primes,
/// so Euclid is given λ·b mod e for a random unit b, and u = (λ·b)⁻¹·b.
pub(crate) fn private_exponent(p: &Nat, q: &Nat, e: &Nat, random: &mut Random) -> Option<Nat> {
    let lambda = lcm(&p.minus(&[1]), &q.minus(&[1]));
    let residue = lambda.rem(e);
    if !residue.gcd(e).equals(&[1]).reveal(Public::KeyValidity) {
        return None;
    }
    loop {
        let b = random.below(e);
        let blinded = residue.mul(&b).rem(e).declassified(Public::Blinded);
        let [blinded, modulus] = [&blinded, e].map(|x| BigInt::from(x.to_big_vartime()));
        // There is no inverse exactly when b is not a unit.
        if let Some(inverse) = euclid::inverse_vartime(blinded, modulus) {
            let u = Nat::from_big_vartime(inverse.magnitude()).mul(&b).rem(e);
            let (d, _) = lambda.mul(&e.minus(&u)).plus(&[1]).div_rem(e);
            return Some(d);
        }
    }
}

/// lcm(a, b) = a·b′ / gcd(a′, b′), where a′ and b′ have lost their common factors of 2. Needs a, b ≠ 0.
fn lcm(a: &Nat, b: &Nat) -> Nat {
    let words = a.len().max(b.len());
    let (mut a_prime, mut b_prime) = (a.resized(words), b.resized(words));
    for _ in 0..64 * words {
        let are_even = !Mask::from_bit((a_prime[0] | b_prime[0]) & 1);
        a_prime.halve_if(are_even);
        b_prime.halve_if(are_even);
    }
    // The gcd wants an odd operand. If b′ is even then a′ is odd, and so is a′ + b′.
    let mut odd = b_prime.resized(words + 1);
    odd.add_if(!Mask::from_bit(b_prime[0] & 1), &a_prime);
    let (quotient, _) = a.mul(&b_prime).div_rem_bitwise(&a_prime.gcd(&odd));
    quotient
}
