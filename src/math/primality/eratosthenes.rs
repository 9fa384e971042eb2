//! The sieve of Eratosthenes.

use crate::diagnostic::Task;
use crate::math::{BigInt, Deadline, Observer, brief};
use crate::working::steps::{conclusion, heading, note};
use crate::{ErrorKind, Result};
use num_traits::ToPrimitive;

const LARGEST_SIEVE: u64 = 100_000_000;

/// The primes up to and including `limit`, by the sieve of Eratosthenes. The limit is at most 10⁸.
///
/// # Errors
///
/// [`ErrorKind::Limit`] if `limit` is above 10⁸, or if the deadline passes.
pub fn primes(
    limit: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<BigInt>> {
    let Some(last) = limit.max(&BigInt::ZERO).to_u64().filter(|&last| last <= LARGEST_SIEVE) else {
        return Err(ErrorKind::Limit
            .because(format!("a sieve up to {} is over the limit of 10^8", brief(limit)))
            .with_hint(Task::TEST_PRIME));
    };
    let last = last as usize;
    heading!(observer, "The sieve of Eratosthenes up to ${}$", limit);
    if last < 2 {
        conclusion!(observer, "The smallest prime is 2, so there are none up to ${}$.", limit);
        return Ok(Vec::new());
    }
    note!(
        observer,
        "Write down the numbers from 2 to ${}$. The first one that is not crossed out is \
         prime. Cross out its multiples, and repeat. You can start at its square, since its \
         smaller multiples are already crossed out.",
        limit
    );
    let mut is_crossed_out = vec![false; last + 1];
    for p in 2..=last.isqrt() {
        if !is_crossed_out[p] {
            deadline.check(|| format!("the sieve had reached the prime {}", brief(&p.into())))?;
            note!(
                observer,
                "${}$ is prime. Cross out its multiples from ${}$ on.",
                BigInt::from(p),
                BigInt::from(p * p)
            );
            (p * p..=last).step_by(p).for_each(|multiple| is_crossed_out[multiple] = true);
        }
    }
    let mut primes = Vec::new();
    for x in (2..=last).filter(|&x| !is_crossed_out[x]) {
        if primes.len() % 4096 == 4095 {
            deadline.check(|| {
                format!("there are {} primes below {}", primes.len(), brief(&x.into()))
            })?;
        }
        primes.push(x.into());
    }
    conclusion!(
        observer,
        "The square of the next prime is above ${}$, so all the numbers that are left are \
         prime. Their count is ${}$.",
        limit,
        BigInt::from(primes.len())
    );
    Ok(primes)
}
