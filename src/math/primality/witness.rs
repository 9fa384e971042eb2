//! The Miller–Rabin and Fermat tests, which look for a base that proves n composite: a witness.

use super::verdict::Primality;
use crate::Result;
use crate::math::{
    BigInt, Deadline, Observer, bases_at_once, brief, mistake, quick_pow, quick_pows,
};
use crate::secret::{Nat, Random};
use crate::working::steps::{equation, note};
use num_integer::Integer;
use num_traits::{One, Zero};

/// No composite below 2⁶⁴ passes Miller–Rabin to all of these (Jiang and Deng 2014).
const PROVING_BASES: [u8; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// For a number that someone else chose, the error is then below 2⁻¹²⁸.
const DEFAULT_ROUNDS: u64 = 64;

/// With no working, only this many of the last squarings are looked at one by one.
const SQUARINGS_WATCHED: u64 = 16;

/// The bases for the Miller–Rabin and Fermat tests.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bases {
    /// For n below 2⁶⁴, the first twelve primes, which make Miller–Rabin a proof. For a larger n,
    /// 64 random bases.
    #[default]
    Usual,
    /// This many random bases.
    Random(u64),
    /// Exactly these bases.
    Given(Vec<BigInt>),
}

/// Miller–Rabin if `is_strong`, and otherwise Fermat's test. Needs n > 3, and an odd n for Miller–Rabin.
pub(super) fn with_bases(
    n: &BigInt,
    is_strong: bool,
    bases: &Bases,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Primality> {
    let is_fixed_set = *bases == Bases::Usual && n.bits() <= 64;
    let mut chosen: Box<dyn Iterator<Item = BigInt>> = match bases {
        Bases::Given(given) => Box::new(given.iter().cloned()),
        Bases::Usual if is_fixed_set => {
            Box::new(PROVING_BASES.into_iter().map(BigInt::from).filter(|a| a < n))
        }
        Bases::Usual => Box::new(random_bases(n, DEFAULT_ROUNDS)?),
        Bases::Random(count) => Box::new(random_bases(n, *count)?),
    };
    let (r, d) = if is_strong { odd_part(n - 1u8) } else { (0, n - 1u8) };
    if is_strong {
        note!(
            observer,
            "The Miller–Rabin test first takes every factor 2 out of $n − 1$, for $n = {}$:",
            n
        );
        equation!(observer, "{} − 1 = 2^{}·{}", n, BigInt::from(r), d);
        note!(
            observer,
            "Then it picks a base $a$, computes $a^{} mod n$, and squares that again and \
             again, up to $a^(n − 1)$. If $n$ is prime, either the first number is 1, or $−1$ \
             comes up on the way. A base for which this fails is a witness: it proves that $n$ \
             is composite.",
            d
        );
    } else {
        note!(
            observer,
            "By Fermat's little theorem, a prime $n$ has $a^(n − 1) ≡ 1 (mod n)$ for every \
             base $a$ that it does not divide. A base with another result is a witness: it \
             proves that $n$ is composite."
        );
    }

    let skipped = if observer.is_listening() { 0 } else { r.saturating_sub(SQUARINGS_WATCHED) };
    let (exponent, mut passed) = (&d << skipped, 0u64);
    loop {
        let stopped = |passed| {
            deadline.stopped(&format!("{} has passed the test for {passed} bases so far", brief(n)))
        };
        // Nearly every composite fails for the first base, so that one goes alone.
        let count = if passed == 0 { 1 } else { bases_at_once()? };
        let batch: Vec<_> = chosen.by_ref().take(count).collect();
        if batch.is_empty() {
            break;
        }
        let powers = quick_pows(&batch, &exponent, n, deadline);
        if deadline.has_passed() {
            return Err(stopped(passed));
        }
        for (a, x) in batch.iter().zip(powers?) {
            if a.is_multiple_of(n) {
                note!(observer, "The base ${}$ is a multiple of $n$, so it cannot be used.", a);
                continue;
            }
            // Only if the skipped squarings reached 1 can there be a 1 or a −1 among them.
            let (x, squarings) = match skipped > 0 && x.is_one() {
                true => (quick_pow(a, &d, n, deadline).map_err(|_| stopped(passed))?, r),
                false => (x, r - skipped),
            };
            equation!(observer, "{}^{} ≡ {} (mod {})", a, d, x, n);
            let passes = x.is_one()
                || chain_meets_minus_one(x, squarings, n, deadline, observer)
                    .ok_or_else(|| stopped(passed))?;
            if !passes {
                note!(observer, "The base ${}$ fails the test, so it is a witness.", a);
                return Ok(Primality::Composite);
            }
            note!(observer, "The base ${}$ passes.", a);
            passed += 1;
        }
    }

    if passed == 0 {
        return Err(mistake(
            "there is no base to test with",
            "give at least one round, or a base between 2 and n − 2",
        ));
    }
    Ok(verdict_without_witness(is_strong, is_fixed_set, bases, passed, observer))
}

/// What follows when n has passed the test for all `passed` bases.
fn verdict_without_witness(
    is_strong: bool,
    is_fixed_set: bool,
    bases: &Bases,
    passed: u64,
    observer: &mut dyn Observer,
) -> Primality {
    match bases {
        _ if !is_strong => note!(
            observer,
            "No base was a witness. That is not a proof: a Carmichael number is composite, but \
             passes for every base that shares no factor with it."
        ),
        _ if is_fixed_set => {
            note!(
                observer,
                "It is known that no composite number below $2^{}$ passes for all of these \
                 bases, so this is a proof.",
                BigInt::from(64)
            );
            return Primality::Prime;
        }
        Bases::Given(_) => note!(
            observer,
            "No base was a witness. That is not a proof. With as many random bases, a \
             composite number would pass with a chance of at most $4^(−{})$.",
            BigInt::from(passed)
        ),
        _ => note!(
            observer,
            "No base was a witness. A composite number passes for at most a quarter of all \
             bases, so it would pass for all of these with a chance of at most $4^(−{})$.",
            BigInt::from(passed)
        ),
    }
    Primality::ProbablyPrime
}

/// (r, d) with x = 2ʳ·d and d odd.
fn odd_part(x: BigInt) -> (u64, BigInt) {
    let r = x.trailing_zeros().unwrap_or(0);
    (r, x >> r)
}

/// Whether −1 is among x, x², x⁴, … in r steps. Needs x ≠ 1. None if time runs out.
fn chain_meets_minus_one(
    mut x: BigInt,
    r: u64,
    n: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Option<bool> {
    for _ in 0..r {
        if (&x + 1u8 - n).is_zero() {
            equation!(observer, "{} ≡ −1 (mod {})", x, n);
            return Some(true);
        } else if deadline.has_passed() {
            return None;
        }
        let square = &x * &x % n;
        equation!(observer, "{}^2 ≡ {} (mod {})", x, square, n);
        if square.is_one() {
            note!(
                observer,
                "The squares reached 1 without $−1$. So ${}$ is a square root of 1 other than \
                 $±1$, and no prime has such a root. It even gives a factor: $gcd({} − 1, {}) \
                 = {}$.",
                x,
                x,
                n,
                (&x - 1u8).gcd(n)
            );
            break;
        }
        x = square;
    }
    Some(false)
}

/// Uniform in [2, n − 2].
fn random_bases(n: &BigInt, count: u64) -> Result<impl Iterator<Item = BigInt> + use<>> {
    let (mut random, range) = (Random::new()?, Nat::from_big_vartime((n - 3u8).magnitude()));
    Ok((0..count).map(move |_| BigInt::from(random.below(&range).to_big_vartime()) + 2u8))
}
