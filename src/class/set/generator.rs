//! The random numbers of an exercise set. They are a stored format, and must never change.

use super::course::Edition;
use crate::class::tables::ids::normalized;
use crate::math::primality::is_prime_candidate;
use crate::math::{BigInt, Deadline};
use crate::{Hash, Result};
use num_bigint::Sign;
use num_integer::Integer;
use num_traits::One;

/// A deterministic random generator. Each block is SHA-256 of a key and a counter, and the key is
/// SHA-256 of the seed, the id and the task.
pub struct Draws {
    pub key: Vec<u8>,
    counter: u64,
}

impl Draws {
    pub fn new(edition: Edition, seed: &str, id: &str, task: &str) -> Self {
        let domain = format!("rsakit exercises {}", edition.name());
        let framed = |part: &str| [&(part.len() as u64).to_be_bytes(), part.as_bytes()].concat();
        let parts = [&domain, seed, &normalized(id), task].map(framed);
        Self { key: Hash::Sha256.of(&[&parts.concat()]), counter: 0 }
    }

    /// A number in [low, high), drawn with 64 extra bits so that the modulo bias is negligible.
    pub fn between(&mut self, low: &BigInt, high: &BigInt) -> BigInt {
        let range = high - low;
        let next_block = |_| {
            self.counter += 1;
            Hash::Sha256.of(&[&self.key, &self.counter.to_be_bytes()])
        };
        let bytes: Vec<_> = (0..(range.bits() + 64).div_ceil(256)).flat_map(next_block).collect();
        low + BigInt::from_bytes_be(Sign::Plus, &bytes) % range
    }

    /// A prime in [low, high). The range must contain one, or this never returns.
    pub fn prime(&mut self, low: &BigInt, high: &BigInt) -> Result<BigInt> {
        loop {
            let x = self.between(low, high);
            if is_prime_candidate(&x, Deadline::never())? {
                return Ok(x);
            }
        }
    }

    /// A prime of about `bits` bits for which p − 1 divides (bound − 1)!.
    pub fn smooth_prime(&mut self, bits: u64, bound: u64) -> Result<BigInt> {
        let factorial: BigInt = (2..bound).product();
        loop {
            let mut product = BigInt::from(2);
            while product.bits() + u64::from(bound.ilog2()) / 2 < bits {
                product *= self.between(&2.into(), &bound.into());
            }
            if factorial.is_multiple_of(&product)
                && is_prime_candidate(&(&product + 1u8), Deadline::never())?
            {
                return Ok(product + 1u8);
            }
        }
    }
}

pub fn two_to(power: u64) -> BigInt {
    BigInt::one() << power
}
