//! Lenstra's elliptic-curve method, whose time depends mostly on the size of the smallest prime p.
//!
//! It is Pollard's p − 1 with the number of points on a curve modulo p in place of p − 1. A curve
//! finds p if that number has only factors up to a bound B1, and at most one more up to B2. Each
//! curve has another number of points, so each is a new chance.

mod affine;
mod bounds;
mod curves;
#[cfg(test)]
#[cfg(not(feature = "ifma-model"))]
mod tests;

use crate::math::search::Search;
use crate::math::{BigInt, BigUint, Deadline, Observer};
use crate::montgomery::Backend;
use crate::runtime::threads::{self, lock};
use crate::working::steps::note;
use bounds::Bounds;
use curves::{Hit, Stage};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// The largest B1. Its tables take about 25 MB.
pub(crate) const MAX_B1: u64 = 3_000_000;
/// Up to here the method is that of a textbook.
const MAX_TEXTBOOK_BITS: u64 = 40;
/// Curves are numbered by Suyama's σ, from this one.
const FIRST_SIGMA: u64 = 6;
/// Curves are counted in groups of this many. Every back end's number of lanes divides it.
const GROUP: u64 = 8;

/// Each row has a B1 and its number of groups. A row suits primes about 8 bits longer than the row
/// before it: 2500 suits 55 bits, and 50 000 suits 83.
const SCHEDULE: [(u64, u64); 12] = [
    (150, 1),
    (500, 2),
    (1200, 2),
    (2500, 4),
    (5000, 6),
    (11_000, 10),
    (25_000, 20),
    (50_000, 40),
    (110_000, 70),
    (250_000, 130),
    (1_000_000, 320),
    (MAX_B1, u64::MAX),
];

/// Which curves to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Rising bounds, until the B1 of all curves add up to this. Time is in proportion to that sum.
    Rising(u64),
    /// This B1, up to [`MAX_B1`], for several times as many curves as it usually needs.
    Fixed(u64),
}

impl Effort {
    /// Whether this is enough for one group of curves.
    pub fn has_curves(self) -> bool {
        !self.schedule().is_empty()
    }

    /// Each B1, with its number of curves.
    fn schedule(self) -> Vec<(u64, u64)> {
        match self {
            Self::Fixed(b1) => vec![(b1.max(1), GROUP * b1.max(1).isqrt())],
            Self::Rising(mut left) => {
                let affordable = |(b1, groups): (u64, u64)| {
                    let curves = GROUP * groups.min(left / (GROUP * b1));
                    left -= curves * b1;
                    (curves > 0).then_some((b1, curves))
                };
                SCHEDULE.into_iter().map_while(affordable).collect()
            }
        }
    }
}

/// Needs an odd composite that is not a perfect power. Shows a working only if there is a factor.
pub(crate) fn ecm(
    n: &BigInt,
    effort: Effort,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Search {
    if n.bits() <= MAX_TEXTBOOK_BITS {
        let bound = if let Effort::Fixed(bound) = effort { Some(bound) } else { None };
        return affine::search(n, bound, deadline, observer);
    }
    // Every back end gives the same result.
    let backend = Backend::current().unwrap_or(Backend::Portable);
    match search(backend, n.magnitude(), &effort.schedule(), deadline) {
        Ok(success) => {
            success.show(n, observer);
            Search::Found(success.hit.divisor.into())
        }
        Err(curves) if deadline.has_passed() => stopped(curves),
        Err(_) => Search::Exhausted,
    }
}

/// Whether one group of curves with a tiny bound splits n, which needs a prime of about 30 bits or
/// fewer. It stays on this thread. Needs an odd n of at least 3.
pub(crate) fn splits_quickly(backend: Backend, n: &BigUint) -> bool {
    threads::at_most(1, || search(backend, n, &[(40, GROUP)], Deadline::never()).is_ok())
}

fn stopped(curves: u64) -> Search {
    Search::stopped(format!("the elliptic-curve method found no factor on {curves} curves"))
}

/// A hit that is a proper factor, with the bounds that gave it.
#[derive(Debug, PartialEq, Eq)]
struct Success {
    hit: Hit,
    b1: u64,
    b2: u64,
}

/// The first curve that gives a factor, or else how many curves were finished.
///
/// Curves before a success are always finished, so neither lanes nor threads change the result.
fn search(
    backend: Backend,
    n: &BigUint,
    schedule: &[(u64, u64)],
    deadline: Deadline,
) -> Result<Success, u64> {
    let lanes = backend.registers(n).lanes() as u64;
    let batches = schedule
        .iter()
        .map_while(|&(b1, curves)| Some((Arc::new(Bounds::new(b1, deadline)?), curves / lanes)))
        .flat_map(|(bounds, batches)| (0..batches).map(move |_| bounds.clone()));
    let batches = Mutex::new(batches.zip((FIRST_SIGMA..).step_by(lanes as usize)));
    let (best_sigma, finished) = (AtomicU64::new(u64::MAX), AtomicU64::new(0));
    let successes = Mutex::new(Vec::new());
    threads::team(threads::count(), &|| {
        while best_sigma.load(Relaxed) == u64::MAX {
            let Some((bounds, first)) = lock(&batches).next() else { return };
            let must_stop = || best_sigma.load(Relaxed) < first || deadline.has_passed();
            let run = |first, bounds: &Bounds| {
                curves::run(backend.registers(n), n, first, bounds, &must_stop)
            };
            let Some(hits) = run(first, &bounds) else { return };
            finished.fetch_add(lanes, Relaxed);
            let separate = |mut hit: Hit| {
                let Bounds { mut b1, mut b2, .. } = *bounds;
                // A curve that finds every prime at once may find only some with lower bounds.
                while hit.divisor == *n {
                    let lower = Bounds::new((b1 > 1).then_some(b1 / 2)?, deadline)?;
                    hit = run(hit.sigma, &lower)?.into_iter().find(|h| h.sigma == hit.sigma)?;
                    (b1, b2) = (lower.b1, lower.b2);
                }
                Some(Success { hit, b1, b2 })
            };
            if let Some(success) = hits.into_iter().find_map(separate) {
                best_sigma.fetch_min(success.hit.sigma, Relaxed);
                lock(&successes).push(success);
            }
        }
    });
    let first = lock(&successes).drain(..).min_by_key(|success| success.hit.sigma);
    first.ok_or(finished.into_inner())
}

impl Success {
    fn show(&self, n: &BigInt, observer: &mut dyn Observer) {
        let Hit { sigma, stage, divisor } = &self.hit;
        let [b1, b2, sigma, number] =
            [self.b1, self.b2, *sigma, sigma - FIRST_SIGMA + 1].map(BigInt::from);
        note!(
            observer,
            "Lenstra's elliptic-curve method works on curves modulo $n = {}$. Stage 1 multiplies a \
             point by every prime power up to a bound $B_1$. Stage 2 tries one more prime, up to \
             $B_2$. If the result is the point at infinity modulo a prime factor of $n$, then a \
             denominator is a multiple of that prime. Each curve is a new chance.",
            n
        );
        note!(
            observer,
            "The first that works is curve number ${}$, which is Suyama's curve for the parameter \
             ${}$, with $B_1 = {}$ and $B_2 = {}$.",
            number,
            sigma,
            b1,
            b2
        );
        let place = match stage {
            Stage::Setup => "In the equation of the curve",
            Stage::One => "After stage 1",
            Stage::Two => "In stage 2",
        };
        let divisor = BigInt::from(divisor.clone());
        note!(observer, "{}, the gcd of a denominator and $n$ is ${}$.", place, divisor);
    }
}
