//! Classroom keys of a chosen size, the same for the same seed.

use super::{Key, KeyNumbers};
use crate::Result;
use crate::key::check_modulus_size;
use crate::math::primality::{
    generator_for, is_prime_candidate, random_candidate, skip_composites,
};
use crate::math::{BigInt, Deadline, Observer, QuickGcd, brief, mistake};
use crate::working::steps::{heading, note};
use chacha20::ChaCha20Rng;
use num_integer::Integer;
use num_traits::One;

/// The smallest modulus that can be drawn is 21 = 3·7.
const MIN_BITS: u64 = 5;

impl Key {
    /// A key whose modulus has exactly `bits` bits, from 5 to 16,384, with the e and totient of `given`.
    ///
    /// One seed gives one key on every platform and in every release, so such a key is not secret.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `bits` is below 5, if e is even or below
    /// 3, or if no two primes of this size work with e. [`Limit`](crate::ErrorKind::Limit) if
    /// `bits` is above 16,384 or the deadline passes. It also fails if the system's random source
    /// does.
    pub fn generate(
        bits: u64,
        seed: Option<&str>,
        given: &KeyNumbers,
        deadline: Deadline,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        check_modulus_size(bits.try_into().unwrap_or(usize::MAX))?;
        if bits < MIN_BITS {
            return Err(mistake(
                format!("{bits} bits is too few for two odd primes"),
                format!("ask for {MIN_BITS} bits or more"),
            ));
        }
        if let Some(e) = given.e.as_ref().filter(|e| e.is_even() || **e < 3.into()) {
            return Err(mistake(
                "e must be odd and at least 3, because φ is even",
                format!("e = {} would work", brief(&(e.max(&2.into()) + 1u8))),
            ));
        }
        let mut random = generator_for(seed)?;

        // A small size has few primes, and perhaps no pair that suits e.
        let most_draws = if bits < 40 { 100_000 } else { u64::MAX };
        let mut draws = 0u64;
        let mut prime = |bits| loop {
            draws += skip_composites(bits, &mut random, candidate, deadline)? + 1;
            if draws > most_draws {
                return Err(mistake(
                    "no two primes of this size work with this e",
                    "ask for more bits, or leave e out",
                ));
            } else if deadline.has_passed() {
                return Err(deadline.stopped("the two primes were not found yet"));
            }
            let x = candidate(bits, &mut random);
            let is_e_invertible =
                given.e.as_ref().is_none_or(|e| ((&x - 1u8) % e).quick_gcd(e).is_one());
            if is_e_invertible && is_prime_candidate(&x, deadline)? {
                return Ok(x);
            }
        };
        let (p, q) = loop {
            let (p, q) = (prime(bits.div_ceil(2))?, prime(bits / 2)?);
            if p != q && (&p * &q).bits() == bits {
                break (p, q);
            }
        };
        heading!(observer, "The primes");
        note!(
            observer,
            "Random odd numbers were drawn, {} in all, until two suitable ones passed the \
             Miller–Rabin test for primes.",
            BigInt::from(draws)
        );
        Self::from_primes(p, q, &KeyNumbers { d: None, ..given.clone() }, observer)
    }
}

/// Odd, and of exactly `bits` bits. From 12 bits up the second bit is set too, so that a product of
/// two is full length. Seeded keys depend on every detail of this.
fn candidate(bits: u64, random: &mut ChaCha20Rng) -> BigInt {
    let mut x = random_candidate(bits, random);
    x.set_bit(0, true);
    if bits >= 12 {
        x.set_bit(bits - 2, true);
    }
    x
}
