//! The sieve of Eratosthenes.

use crate::diagnostic::Task;
use crate::math::{BigInt, Observer, brief};
use crate::working::steps::{heading, note};
use crate::{ErrorKind, Result};
use num_traits::ToPrimitive;

const LARGEST_SIEVE: u64 = 100_000_000;

/// The primes up to and including `limit`, by the sieve of Eratosthenes. The limit is at most 10⁸.
///
/// # Errors
///
/// [`ErrorKind::Limit`] if `limit` is above 10⁸.
pub fn primes(limit: &BigInt, observer: &mut impl Observer) -> Result<Vec<BigInt>> {
    let Some(last) = limit.max(&BigInt::ZERO).to_u64().filter(|&last| last <= LARGEST_SIEVE) else {
        return Err(ErrorKind::Limit
            .because(format!("a sieve up to {} is over the limit of 10^8", brief(limit)))
            .with_hint(Task::TestPrime));
    };
    let last = last as usize;
    heading!(observer, "The sieve of Eratosthenes up to ${}$", limit);
    let mut is_struck = vec![false; last + 1];
    for p in 2..=last.isqrt() {
        if !is_struck[p] {
            note!(
                observer,
                "${}$ is still standing, so it is prime. Strike out its multiples from ${}$ on.",
                BigInt::from(p),
                BigInt::from(p * p)
            );
            (p * p..=last).step_by(p).for_each(|multiple| is_struck[multiple] = true);
        }
    }
    note!(
        observer,
        "Every composite has a factor up to its square root, so all that still stand are prime."
    );
    Ok((2..=last).filter(|&x| !is_struck[x]).map(BigInt::from).collect())
}
