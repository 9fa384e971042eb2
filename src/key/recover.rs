//! p and q from n, e and d (NIST SP 800-56B, C.1), in constant time.
//!
//! k = e·d − 1 is a multiple of λ(n), so gᵏ = 1 for every unit g. Write k = 2ˢ·t with t odd. The
//! chain gᵗ, g²ᵗ, g⁴ᵗ, … ends in 1, and for half of all g the number y before the first 1 is not −1.
//! Then n divides (y − 1)(y + 1) but neither factor, and gcd(y − 1, n) is one of the primes.

use super::{PublicKey, errors::inconsistent};
use crate::Result;
use crate::secret::{Nat, Public, Random};

/// Each attempt fails with probability ½ at most.
const ATTEMPTS: usize = 100;

/// p and q, with the larger first. Needs 0 < d < n.
pub(super) fn primes(key: &PublicKey, d: &Nat) -> Result<(Nat, Nat)> {
    let (n, ring, mut random) = (key.modulus(), key.ring(), Random::new()?);
    let k = d.mul(key.exponent()).minus(&[1]);
    let (t, minus_one) = (k.odd_part(), n.minus(&[1]));

    // Modulo a prime or its power, 1 has no other roots than ±1 and every attempt would fail. Then
    // n − 1 or the prime divides k, which for a product of two large primes practically never happens.
    let is_prime_power = k.rem(&minus_one).equals(&[0]) | !k.rem(n).gcd(n).equals(&[1]);
    let hopeless = key.bits() > 256 && is_prime_power.reveal(Public::KeyValidity);

    for _ in 0..if hopeless { 0 } else { ATTEMPTS } {
        let g = random.below(n);
        if !g.gcd(n).equals(&[1]).reveal(Public::Rejection) {
            continue;
        }
        // s is secret, but no order modulo n has as many factors of 2 as n has bits.
        let (mut x, mut y) = (ring.pow(&g, &t), minus_one.clone());
        for _ in 0..key.bits() {
            y.assign_if(!x.equals(&[1]), &x);
            x = ring.scale(&x, &ring.factor(&x));
        }
        if !x.equals(&[1]).reveal(Public::KeyValidity) {
            return Err(inconsistent("d is not an inverse of e"));
        }
        if !y.equals(&minus_one).reveal(Public::Rejection) {
            let (one, other) = (y.minus(&[1]).gcd(n), y.plus(&[1]).gcd(n));
            let (in_order, mut p, mut q) = (other.is_below(&one), other.clone(), one.clone());
            p.assign_if(in_order, &one);
            q.assign_if(in_order, &other);
            return Ok((p.trimmed(), q.trimmed()));
        }
    }
    Err(inconsistent("n is not a product of two different primes"))
}
