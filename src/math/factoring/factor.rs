//! Complete factorisation.

use super::ecm::Effort;
use super::method::{self, Attempt, UNBOUNDED};
pub(crate) use super::notation::{as_product, with_exponents};
use super::split::{self, Search};
use crate::math::primality::seems_prime;
use crate::math::search::{Outlook, Stop};
use crate::math::{BigInt, Deadline, Observer, brief, mistake};
use crate::working::steps::{conclusion, heading, note, show, text};
use crate::{Error, ErrorKind, Result};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use strum::{EnumString, VariantNames};

/// How [`factor`] splits a composite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum FactorMethod {
    /// A short try of each other method, and then the quadratic sieve.
    #[default]
    Auto,
    /// Division by 2 and the odd numbers.
    Trial,
    /// Fermat's difference of squares, which finds factors that are close together.
    Fermat,
    /// Pollard's rho, which finds a factor p in about √p steps.
    Rho,
    /// Pollard's p − 1, which finds p when p − 1 has only small factors.
    #[strum(serialize = "p-1")]
    PMinusOne,
    /// The quadratic sieve, whose time depends only on the size of n.
    Sieve,
    /// Lenstra's elliptic-curve method, whose time depends mostly on the size of the smallest prime.
    Ecm,
}

/// The prime factors of n, ascending and with repeats. A negative n has −1 first.
///
/// Factors above 2⁶⁴ are probable primes, after 64 rounds of Miller–Rabin.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if n is 0. [`ErrorKind::Limit`] if the deadline passes, or if
/// the method cannot split n. [`ErrorKind::Platform`] if the random source or the chosen back
/// end is not available.
pub fn factor(
    n: &BigInt,
    method: FactorMethod,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<BigInt>> {
    if n.is_zero() {
        return Err(mistake(
            "0 has no factorisation: every prime divides it",
            "give any other number",
        ));
    }
    heading!(observer, "Factoring ${}$", n);
    let mut primes: Vec<_> = n.is_negative().then(|| BigInt::from(-1)).into_iter().collect();
    let trial_bound = match method {
        FactorMethod::Trial => u64::MAX,
        FactorMethod::Auto if n.bits() > 128 => 1 << 16,
        FactorMethod::Auto => 100,
        // The other methods need an odd number.
        _ => 2,
    };
    let skips_trial_division = trial_bound == 2 && n.is_odd() && n.abs() > 8.into();
    let rest = if skips_trial_division {
        Some(n.abs())
    } else {
        if trial_bound == 2 {
            note!(observer, "This method needs an odd number, so divide by 2 first.");
        } else if !n.abs().is_one() {
            split::explain_trial(observer);
        }
        divide_out(n.abs(), trial_bound, &mut primes, deadline, observer)?
    };
    // The factors that may still be composite, each with the number of times that it occurs in n.
    let mut pending = Vec::from_iter(rest.map(|rest| (rest, 1)));
    while let Some((m, copies)) = pending.pop() {
        let stopped =
            |progress: String, outlook| stopped(deadline, &primes, &m, Stop { progress, outlook });
        if let Some((root, k)) = split::perfect_power(&m, observer) {
            pending.push((root, copies * k as usize));
        } else if seems_prime(&m, deadline).map_err(|error| {
            if deadline.has_passed() {
                stopped("it may be prime".into(), Outlook::Unknown)
            } else {
                error
            }
        })? {
            note!(observer, "The Miller–Rabin test finds that ${}$ is prime.", m);
            observer.keep_last();
            primes.extend(std::iter::repeat_n(m, copies));
        } else {
            let found = match split_composite(&m, method, deadline, observer) {
                Search::Found(found) => found,
                Search::Stopped(Stop { progress, outlook }) => {
                    return Err(stopped(format!("it is composite, but {progress}"), outlook));
                }
                Search::Exhausted => {
                    let reason = format!(
                        "this method cannot split {}: it finds all the factors at once, or none \
                         of them",
                        brief(&m)
                    );
                    return Err(ErrorKind::Limit.because(reason).with_hint("try the method auto"));
                }
            };
            note!(
                observer,
                "That gives the factor ${}$, and ${} = {}·{}$.",
                found,
                m,
                found,
                (&m / &found)
            );
            observer.keep_last();
            pending.extend([(m / &found, copies), (found, copies)]);
        }
    }
    primes.sort();
    show_factorisation(n, &primes, observer);
    Ok(primes)
}

/// States the result. `primes` is sorted, and has its repeats.
pub(crate) fn show_factorisation(n: &BigInt, primes: &[BigInt], observer: &mut dyn Observer) {
    match primes {
        _ if n.abs().is_one() => conclusion!(observer, "${}$ has no prime factors.", n),
        [_] => conclusion!(observer, "So the only prime factor is ${}$ itself.", n),
        _ => {
            let product = || as_product(&with_exponents(primes)).then(text!("$."));
            show!(observer, Note(text!("So the factorisation is ${} = ", n).then(product())));
            observer.keep_last();
        }
    }
}

/// Moves the prime factors up to `bound` from n into `primes`. Returns what is left, if that may be
/// composite.
fn divide_out(
    mut n: BigInt,
    bound: u64,
    primes: &mut Vec<BigInt>,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Option<BigInt>> {
    let mut first = 2;
    while !n.is_one() {
        if first > 2 && deadline.has_passed() {
            let progress = format!("it has no factor below {}", brief(&first.into()));
            return Err(stopped(
                deadline,
                primes,
                &n,
                Stop { progress, outlook: Outlook::Unknown },
            ));
        }
        match split::trial(&n, first, bound, deadline, observer) {
            Search::Found(prime) => {
                first = prime.to_u64().unwrap_or(first);
                n /= &prime;
                primes.push(prime.clone());
                // `trial` takes a square root each time, which would be slow for a high power.
                while n > prime && n.is_multiple_of(&prime) {
                    split::show_factor(&n, &prime, observer);
                    n /= &prime;
                    primes.push(prime.clone());
                }
            }
            Search::Exhausted if n.sqrt() <= bound.into() => {
                primes.push(std::mem::replace(&mut n, BigInt::one()))
            }
            Search::Exhausted => {
                if bound > 2 {
                    note!(
                        observer,
                        "No prime up to ${}$ divides ${}$. For larger factors, other methods \
                         are faster.",
                        BigInt::from(bound),
                        n
                    );
                }
                return Ok(Some(n));
            }
            Search::Stopped(stop) => return Err(stopped(deadline, primes, &n, stop)),
        }
    }
    Ok(None)
}

/// Needs an odd composite that is not a perfect power.
fn split_composite(
    n: &BigInt,
    method: FactorMethod,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Search {
    let attempts = match method {
        FactorMethod::Fermat => vec![Attempt::Fermat(UNBOUNDED)],
        FactorMethod::PMinusOne => vec![Attempt::PMinusOne(UNBOUNDED)],
        FactorMethod::Sieve => vec![Attempt::Sieve(None)],
        FactorMethod::Ecm => vec![Attempt::Ecm(Effort::Rising(UNBOUNDED))],
        FactorMethod::Auto => method::automatic(n, deadline),
        _ => vec![Attempt::Rho(UNBOUNDED)],
    };
    // None of these attempts uses e, so n stands in for it.
    let (_, search) = method::first_success(&attempts, (n, n), deadline, observer, |_, _| {});
    search
}

/// The error for running out of time, with the factors found so far and the number that is left.
fn stopped(deadline: Deadline, primes: &[BigInt], rest: &BigInt, stop: Stop) -> Error {
    let found: Vec<_> = with_exponents(primes)
        .iter()
        .map(
            |(p, k)| {
                if *k == 1 { brief(p) } else { format!("{}^{}", brief(p), brief(&(*k).into())) }
            },
        )
        .collect();
    let found = if found.is_empty() { "no factor".into() } else { found.join(" · ") };
    let progress = format!("found {found}; {} is left, and {}", brief(rest), stop.progress);
    Stop { progress, ..stop }.error(deadline)
}

/// The factorisation of n as pairs of a prime and its exponent.
pub(crate) fn prime_powers(
    n: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<(BigInt, u32)>> {
    Ok(with_exponents(&factor(n, FactorMethod::Auto, deadline, observer)?))
}
