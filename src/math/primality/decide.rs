//! Deciding whether a number is prime by the chosen test, and finding the next prime.

use super::screen::leading_composites;
use super::witness::{Bases, with_bases};
use super::{
    aks,
    trial::{explain_trial, trial},
    verdict::Primality,
};
use crate::Result;
use crate::math::search::Search;
use crate::math::{BigInt, Deadline, Observer, brief};
use crate::working::steps::{conclusion, equation, heading, note};
use num_integer::Integer;
use num_prime::nt_funcs::is_prime64;
use num_traits::{One, ToPrimitive};
use strum::{EnumString, VariantNames};

/// The test that [`is_prime`] runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum PrimalityMethod {
    /// Fermat's test, which also looks for a square root of 1 other than ±1.
    #[default]
    MillerRabin,
    /// Division by 2 and every odd number up to √n.
    Trial,
    /// aⁿ⁻¹ ≡ 1 alone, which Carmichael numbers pass.
    Fermat,
    /// The polynomial test of Agrawal, Kayal and Saxena, for n below 2²⁴.
    Aks,
}

/// Tests whether n is prime. Trial division and AKS take no bases, and ignore them.
///
/// # Errors
///
/// [`Limit`](crate::ErrorKind::Limit) if the deadline passes or n is too large for AKS,
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if there is no usable base, and
/// [`Platform`](crate::ErrorKind::Platform) if the random source or the chosen back end is not
/// available.
pub fn is_prime(
    n: &BigInt,
    method: PrimalityMethod,
    bases: &Bases,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Primality> {
    heading!(observer, "Is ${}$ prime?", n);
    let verdict = test(n, method, bases, deadline, observer)?;
    let words = match verdict {
        Primality::Neither => "neither prime nor composite".into(),
        other => other.to_string(),
    };
    conclusion!(observer, format!("So ${{}}$ is {words}."), n);
    Ok(verdict)
}

fn test(
    n: &BigInt,
    method: PrimalityMethod,
    bases: &Bases,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Primality> {
    if *n < 2.into() {
        note!(observer, "Primes and composites are the whole numbers from 2 up.");
        return Ok(Primality::Neither);
    }
    match method {
        PrimalityMethod::Aks => aks::test(n, deadline, observer),
        PrimalityMethod::Trial => {
            explain_trial(observer);
            match trial(n, 2, u64::MAX, deadline, observer) {
                Search::Found(_) => Ok(Primality::Composite),
                Search::Exhausted => Ok(Primality::Prime),
                Search::Stopped(stop) => Err(stop
                    .error(deadline)
                    .with_hint("Miller–Rabin, the default method, is much faster")),
            }
        }
        _ if *n <= 3.into() => {
            note!(
                observer,
                "The test needs a number above 3. But 2 and 3 have no divisor except 1 and \
                 themselves."
            );
            Ok(Primality::Prime)
        }
        PrimalityMethod::MillerRabin if n.is_even() => {
            equation!(observer, "{} = 2·{}", n, (n / 2u8); "it is even");
            Ok(Primality::Composite)
        }
        _ => with_bases(n, method == PrimalityMethod::MillerRabin, bases, deadline, observer),
    }
}

/// The usual Miller–Rabin test, for the algorithms that only need its verdict.
pub(crate) fn seems_prime(n: &BigInt, deadline: Deadline) -> Result<bool> {
    if let Some(word) = n.to_u64() {
        return Ok(is_prime64(word));
    }
    let verdict = is_prime(n, PrimalityMethod::MillerRabin, &Bases::Usual, deadline, &mut ())?;
    Ok(matches!(verdict, Primality::Prime | Primality::ProbablyPrime))
}

/// [`seems_prime`] after a little trial division, which rejects most composites sooner.
pub(crate) fn is_prime_candidate(x: &BigInt, deadline: Deadline) -> Result<bool> {
    try_candidate(x, deadline, &mut ())
}

/// The least prime above n. Above 2⁶⁴ it is a probable prime.
///
/// # Errors
///
/// [`Limit`](crate::ErrorKind::Limit) if the deadline passes, and
/// [`Platform`](crate::ErrorKind::Platform) if the random source or the chosen back end is not
/// available.
pub fn next_prime(n: &BigInt, deadline: Deadline, observer: &mut dyn Observer) -> Result<BigInt> {
    heading!(observer, "The least prime above ${}$", n);
    note!(
        observer,
        "Try each number in turn. Look for a small factor first. If there is none, use the \
         Miller–Rabin test."
    );
    let mut x = n.max(&BigInt::one()) + 1u8;
    loop {
        if !observer.is_listening() {
            x += leading_composites(x.bits(), (0u64..).map(|offset| &x + offset), deadline)?;
        }
        if deadline.has_passed() {
            return Err(deadline.stopped(&format!(
                "the next prime is at least {} above the given number",
                brief(&(x - n))
            )));
        } else if try_candidate(&x, deadline, observer)? {
            conclusion!(
                observer,
                "${}$ passes the test, so it is the next prime after ${}$.",
                x,
                n
            );
            return Ok(x);
        }
        x += 1u8;
    }
}

/// [`is_prime_candidate`] as a step of a search, which shows why a composite x is passed over.
pub(super) fn try_candidate(
    x: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<bool> {
    if let Search::Found(factor) = trial(x, 2, 2 * x.bits(), deadline, &mut ()) {
        equation!(observer, "{} = {}·{}", x, factor, (x / &factor));
        return Ok(false);
    }
    let passes = seems_prime(x, deadline)?;
    if !passes {
        note!(observer, "${}$ fails the test, so it is composite.", x);
    }
    Ok(passes)
}
