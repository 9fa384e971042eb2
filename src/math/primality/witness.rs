//! The Miller–Rabin and Fermat tests, which look for a base that proves n composite: a witness.

use super::verdict::Primality;
use crate::Result;
use crate::math::{BigInt, Deadline, Observer, brief, mistake, quick_pow};
use crate::secret::{Nat, Random};
use crate::working::steps::{equation, note};
use num_integer::Integer;
use num_traits::{One, Zero};

/// No composite below 2⁶⁴ passes Miller–Rabin to all of these (Jiang and Deng 2014).
const PROVING_BASES: [u8; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// For a number that someone else chose, the error is then below 2⁻¹²⁸.
const DEFAULT_ROUNDS: u64 = 64;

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
    observer: &mut impl Observer,
) -> Result<Primality> {
    let is_fixed_set = *bases == Bases::Usual && n.bits() <= 64;
    let chosen: Box<dyn Iterator<Item = BigInt>> = match bases {
        Bases::Given(given) => Box::new(given.iter().cloned()),
        Bases::Usual if is_fixed_set => {
            Box::new(PROVING_BASES.into_iter().map(BigInt::from).filter(|a| a < n))
        }
        Bases::Usual => Box::new(random_bases(n, DEFAULT_ROUNDS)?),
        Bases::Random(count) => Box::new(random_bases(n, *count)?),
    };
    let (r, d) = if is_strong { odd_part(n - 1u8) } else { (0, n - 1u8) };
    if is_strong {
        equation!(observer, "{} − 1 = 2^{}·{}", n, BigInt::from(r), d);
        note!(
            observer,
            "If it is prime, then for every base $a$ the chain of squares from $a^{}$ starts at 1 \
             or meets $−1$.",
            d
        );
    } else {
        note!(
            observer,
            "If $n$ is prime, then $a^(n−1) ≡ 1 (mod n)$ for every $a$ that it does not divide."
        );
    }

    let mut passed = 0u64;
    for a in chosen {
        if a.is_multiple_of(n) {
            note!(observer, "The base ${}$ is a multiple of $n$, and says nothing.", a);
            continue;
        }
        let stopped = || {
            deadline.stopped(&format!("{} has passed the test for {passed} bases so far", brief(n)))
        };
        let x = quick_pow(&a, &d, n, deadline)
            .map_err(|error| if deadline.has_passed() { stopped() } else { error })?;
        if deadline.has_passed() {
            return Err(stopped());
        }
        equation!(observer, "{}^{} ≡ {} (mod {})", a, d, x, n);
        let passes =
            x.is_one() || chain_meets_minus_one(x, r, n, deadline, observer).ok_or_else(stopped)?;
        if !passes {
            note!(observer, "The base ${}$ is a witness: ${}$ is composite.", a, n);
            return Ok(Primality::Composite);
        }
        note!(observer, "The base ${}$ passes.", a);
        passed += 1;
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
    observer: &mut impl Observer,
) -> Primality {
    match bases {
        _ if !is_strong => note!(
            observer,
            "This has no error bound: a Carmichael number passes to every base coprime to it."
        ),
        _ if is_fixed_set => {
            note!(
                observer,
                "No composite below $2^(64)$ passes to these bases, so this is a proof."
            );
            return Primality::Prime;
        }
        Bases::Given(_) => note!(
            observer,
            "Had the bases been random, the error would be at most $4^(−{})$. Chosen ones prove \
             nothing.",
            passed
        ),
        _ => note!(
            observer,
            "A composite passes to at most a quarter of all bases, so the error is at most \
             $4^(−{})$.",
            passed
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
    observer: &mut impl Observer,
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
                "${}$ is a square root of 1 other than $±1$, which gives a factor away: $gcd({} − \
                 1, {}) = {}$.",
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
