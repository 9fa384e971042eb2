//! Drawing a prime of a given length, for teaching.

use super::decide::try_candidate;
use super::screen::leading_composites;
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::math::{BigInt, BigUint, Deadline, Observer, mistake};
use crate::secret::Random;
use crate::working::steps::{conclusion, heading, note};
use crate::{ErrorKind, Hash, Result};
use chacha20::ChaCha20Rng;
use num_traits::ToPrimitive;
use rand::{Rng, SeedableRng};

const MAX_BITS: u64 = 65_536;

/// A random prime of exactly `bits` bits. Above 2⁶⁴ it is a probable prime.
///
/// One seed gives one prime on every platform. With or without a seed, the prime is not secret.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if `bits` is below 2, [`ErrorKind::Limit`] if it is above 65,536 or
/// the deadline passes, and [`ErrorKind::Platform`] if the random source is not available.
pub fn random_prime(
    bits: &BigInt,
    seed: Option<&str>,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    if *bits < 2.into() {
        return Err(mistake("the smallest prime has 2 bits", "ask for 2 bits or more"));
    }
    let bits = bits.to_u64().filter(|&bits| bits <= MAX_BITS).ok_or_else(|| {
        ErrorKind::Limit
            .because("the length is over the limit of 65,536 bits")
            .with_hint("give the number of bits, such as 512")
    })?;
    let mut random = generator_for(seed)?;

    heading!(observer, "A random prime");
    note!(
        observer,
        "Draw random bits. Set the highest to 1, so that the number has the full length. With \
         three bits or more, set the lowest to 1 too, because such a prime is odd. Look for a small \
         factor first. If there is none, use the Miller–Rabin test. If the number is composite, \
         draw again."
    );
    let mut draws = 0u64;
    loop {
        if !observer.is_listening() {
            draws += skip_composites(bits, &mut random, random_candidate, deadline)?;
        }
        deadline.check(|| format!("none of the {draws} numbers drawn was prime"))?;
        draws += 1;
        let x = random_candidate(bits, &mut random);
        if try_candidate(&x, deadline, observer)? {
            conclusion!(observer, "${}$ passes the test, so it is the prime that we wanted.", x);
            observer.diagnostic(&Diagnostic::new(
                Level::Note,
                Code::Named("for-teaching"),
                "this prime is for teaching; do not use it in a real key",
            ));
            return Ok(x);
        }
    }
}

/// Moves the generator past draws of `candidate` that are composite, and returns their number.
pub(crate) fn skip_composites(
    bits: u64,
    random: &mut ChaCha20Rng,
    candidate: fn(u64, &mut ChaCha20Rng) -> BigInt,
    deadline: Deadline,
) -> Result<u64> {
    let start = random.get_word_pos();
    let draws = std::iter::repeat_with(|| candidate(bits, random));
    let count = leading_composites(bits, draws, deadline)?;
    if random.get_word_pos() != start {
        random.set_word_pos(start);
        (0..count).for_each(|_| drop(candidate(bits, random)));
    }
    Ok(count)
}

/// The source of random bits for a seed, or a fresh one without. It is not for secrets.
pub(crate) fn generator_for(seed: Option<&str>) -> Result<ChaCha20Rng> {
    let mut key = Random::new()?.array();
    if let Some(seed) = seed {
        key.copy_from_slice(&Hash::Sha256.of(&[seed.as_bytes()]));
    }
    Ok(ChaCha20Rng::from_seed(key))
}

/// A number of exactly `bits` bits, odd from 3 bits up. Seeded primes and keys depend on every
/// detail of this.
pub(crate) fn random_candidate(bits: u64, random: &mut ChaCha20Rng) -> BigInt {
    let words = (0..bits.div_ceil(32)).map(|_| random.next_u32()).collect();
    let mut x = BigUint::new(words) >> (bits.wrapping_neg() % 32);
    x.set_bit(bits - 1, true);
    if bits > 2 {
        x.set_bit(0, true);
    }
    x.into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_prime::nt_funcs::is_prime;
    use std::collections::BTreeSet;

    fn drawn(bits: u64, seed: u32) -> BigInt {
        random_prime(&bits.into(), Some(&seed.to_string()), Deadline::never(), &mut ()).unwrap()
    }

    #[test]
    fn the_prime_has_exactly_the_length_asked_for() {
        for bits in 2..=130 {
            let p = drawn(bits, 0);
            assert_eq!(p.bits(), bits);
            assert!(is_prime(p.magnitude(), None).probably(), "{p}");
        }
    }

    #[test]
    fn every_prime_of_a_length_can_be_drawn() {
        for (bits, primes) in [(2, &[2, 3][..]), (3, &[5, 7]), (5, &[17, 19, 23, 29, 31])] {
            let found: BTreeSet<_> = (0..60).map(|seed| drawn(bits, seed)).collect();
            assert_eq!(found, primes.iter().map(|&p| p.into()).collect());
        }
    }
}
