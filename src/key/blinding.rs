//! Blinding pairs (rᵉ, r⁻¹) for a secret random r.
//!
//! A fresh pair costs an inversion. Squaring both numbers gives the pair for r² at almost no cost
//! (Kocher 1996, section 10), so each r starts a short chain. No pair is used twice.

use super::PublicKey;
use crate::montgomery::Factor;
use crate::secret::{Nat, Public, Random};
use crate::{Result, runtime::threads};
use std::sync::Mutex;

const CHAIN_LENGTH: usize = 128;

pub(super) struct Pair {
    pub blind: Factor,
    pub unblind: Factor,
}

/// The next pair of a chain, and how many pairs it has left.
type Chain = (Pair, usize);

/// Idle chains. A thread takes one out while it works, so threads never wait for an inversion.
#[derive(Default)]
pub(super) struct Blinder(Mutex<Vec<Chain>>);

impl Blinder {
    pub fn pairs(&self, key: &PublicKey, count: usize) -> Result<Vec<Pair>> {
        let idle = || threads::lock(&self.0);
        let (ring, mut chain, mut pairs) = (key.ring(), idle().pop(), Vec::with_capacity(count));
        for _ in 0..count {
            let (pair, left) = match chain.take() {
                Some(chain) => chain,
                None => (fresh_pair(key)?, CHAIN_LENGTH),
            };
            if left > 1 {
                let (blind, unblind) = (ring.square(&pair.blind), ring.square(&pair.unblind));
                chain = Some((Pair { blind, unblind }, left - 1));
            }
            pairs.push(pair);
        }
        idle().extend(chain);
        Ok(pairs)
    }
}

fn fresh_pair(key: &PublicKey) -> Result<Pair> {
    let (ring, mut random) = (key.ring(), Random::new()?);
    loop {
        let r = random.below(key.modulus());
        // Only with a classroom modulus does r ever share a factor with n.
        if let Some(inverse) = inverse(key, &r, &mut random) {
            return Ok(Pair {
                blind: ring.factor(&key.public_op(&r)),
                unblind: ring.factor(&inverse),
            });
        }
    }
}

/// x⁻¹ = (x·b)⁻¹·b mod n for a fresh b, because the inversion does not wipe its temporary values.
/// Needs x < n.
pub(super) fn inverse(key: &PublicKey, x: &Nat, random: &mut Random) -> Option<Nat> {
    let (n, ring) = (key.modulus(), key.ring());
    loop {
        let b = ring.factor(&random.below(n));
        let (inverse, exists) = ring.scale(x, &b).inverse(n);
        if exists.reveal(Public::Rejection) {
            return Some(ring.scale(&inverse, &b));
        } else if !x.gcd(n).equals(&[1]).reveal(Public::Rejection) {
            return None;
        }
    }
}
