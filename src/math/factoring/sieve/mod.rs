//! The self-initialising quadratic sieve.
//!
//! A *relation* is a u for which u² − kn has only the small primes of a *factor base*. Once there
//! are more relations than primes, some of them multiply to a square, so X² ≡ Y² (mod n), and
//! gcd(X − Y, n) is a proper factor at least half of the time.

mod base;
mod block;
mod effort;
mod matrix;
mod polynomial;
mod relations;

pub(crate) use effort::{is_within_reach, one_core_seconds};

use crate::math::search::{Outlook, Search, Stop};
use crate::math::{BigInt, Deadline, Observer};
use crate::runtime::host::Instant;
use crate::runtime::threads;
use base::Base;
use effort::{Sizes, estimate, in_words};
use polynomial::Polynomials;
use relations::Relations;
use std::time::Duration;

/// After this many jobs in a row with no new relation, the factor base counts as too small.
const MAX_IDLE_JOBS: u64 = 300;

/// Needs an odd composite that is not a perfect power. For a small n the factor base ends at
/// `bound`, if that is given. For a large n it reaches at least that far.
pub(crate) fn sieve(
    n: &BigInt,
    bound: Option<u64>,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Search {
    if !is_within_reach(n, deadline) {
        return Search::Stopped(estimate(n));
    }
    let mut sizes = Sizes::of(n.bits(), bound);
    // If the factor base is too small it is doubled, unless the caller chose its size.
    let tries = if bound.is_some() { 1 } else { 8 };
    for _ in 0..tries {
        match gather(n, &sizes, deadline, observer) {
            Search::Exhausted => sizes.primes *= 2,
            search => return search,
        }
    }
    Search::Exhausted
}

/// Collects relations until they give a factor.
///
/// Jobs are numbered and their relations taken in order, so the working is the same on any machine.
fn gather(n: &BigInt, sizes: &Sizes, deadline: Deadline, observer: &mut dyn Observer) -> Search {
    let (start, base) = (Instant::now(), Base::new(n, sizes));
    let polynomials = Polynomials::new(&base, sizes);
    let mut relations = Relations::new(n, &base);
    let mut jobs_done = 0;
    let mut idle_jobs = 0;
    let mut jobs_per_round = 1;
    while idle_jobs < MAX_IDLE_JOBS {
        let numbers: Vec<u64> = (jobs_done..jobs_done + jobs_per_round).collect();
        for found in threads::map(&numbers, |&job| polynomials.sieve(job)) {
            let before = relations.seen();
            if let Some(factor) = found.into_iter().find_map(|relation| relations.add(relation)) {
                relations.show(observer);
                return Search::Found(factor);
            }
            idle_jobs = if relations.seen() > before { 0 } else { idle_jobs + 1 };
        }
        jobs_done += jobs_per_round;

        let (elapsed, done) = (start.elapsed().as_secs_f64(), relations.share_done());
        let left = Duration::from_secs_f64(elapsed * (1.0 - done) / done);
        observer.progress(done, left);
        let is_estimate_reliable = elapsed > 1.0 && done > 0.01;
        let cannot_finish = is_estimate_reliable && left / 2 > deadline.left();
        if deadline.has_passed() || cannot_finish {
            let progress = format!(
                "the quadratic sieve had done {:.0}%, and would take about {} in all",
                100.0 * done,
                in_words((elapsed / done).log10())
            );
            return Search::Stopped(Stop { progress, outlook: Outlook::Needs(elapsed / done) });
        }
        // Keep each round to a small part of the whole time, so that little work is wasted in the last.
        let seconds = (elapsed / done / 40.0).min(0.2);
        let cores = if sizes.is_plain { 1 } else { threads::count() as u64 };
        jobs_per_round = ((seconds * jobs_done as f64 / elapsed) as u64)
            .clamp(1, 2 * jobs_done)
            .next_multiple_of(cores);
    }
    Search::Exhausted
}
