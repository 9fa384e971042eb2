//! The ways to split a composite, by name, and the order in which `auto` tries them.

use super::ecm::{Effort, ecm};
use super::split::{self, Search};
use super::{rho::rho, sieve};
use crate::math::{BigInt, Deadline, Observer};
use crate::working::steps::note;

/// A method with its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attempt {
    /// Trial division up to this divisor.
    Trial(u64),
    /// Fermat's method, for this many steps.
    Fermat(u64),
    /// Fermat's method for primes near a ratio i/j, with i·j up to this.
    Ratio(u64),
    /// Wiener's attack on a small d.
    Wiener,
    /// Pollard's p − 1, for factors of p − 1 up to this.
    PMinusOne(u64),
    /// Pollard's rho, for this many steps.
    Rho(u64),
    /// Lenstra's elliptic-curve method.
    Ecm(Effort),
    /// The quadratic sieve, with a factor base up to this prime, or else one that suits n.
    Sieve(Option<u64>),
}

pub(crate) const UNBOUNDED: u64 = u64::MAX;

impl Attempt {
    pub fn name(self) -> &'static str {
        match self {
            Self::Trial(_) => "trial division, for a small factor",
            Self::Fermat(UNBOUNDED) => "Fermat's method, with no bound",
            Self::Fermat(_) => "Fermat's method, for close primes",
            Self::Ratio(_) => "Fermat's method on multiples of n, for primes near a simple ratio",
            Self::Wiener => "Wiener's attack, for a small d",
            Self::PMinusOne(UNBOUNDED) => "Pollard's p-1, with no bound",
            Self::PMinusOne(_) => "Pollard's p-1, for a smooth p-1",
            Self::Rho(_) => "Pollard's rho",
            Self::Ecm(_) => "the elliptic-curve method",
            Self::Sieve(_) => "the quadratic sieve",
        }
    }

    /// Needs an odd composite that is not a perfect power. Only Wiener's attack looks at e.
    pub fn run(
        self,
        n: &BigInt,
        e: &BigInt,
        deadline: Deadline,
        observer: &mut dyn Observer,
    ) -> Search {
        match self {
            Self::Trial(last) => {
                split::explain_trial(observer);
                split::trial(n, 2, last, deadline, observer)
            }
            Self::Fermat(steps) => split::fermat(n, steps, deadline, observer),
            Self::Ratio(most) => split::near_ratio(n, most, deadline, observer),
            Self::Wiener => split::wiener(n, e, deadline, observer),
            Self::PMinusOne(bound) => split::p_minus_one(n, bound, deadline, observer),
            Self::Rho(steps) => rho(n, steps, deadline, observer),
            Self::Ecm(effort) => ecm(n, effort, deadline, observer),
            Self::Sieve(bound) => sieve::sieve(n, bound, deadline, observer),
        }
    }

    /// As `run`, with the working shown only if there is a factor. The methods are deterministic,
    /// so the run that is shown repeats the run that succeeded.
    pub fn run_quietly(
        self,
        n: &BigInt,
        e: &BigInt,
        deadline: Deadline,
        observer: &mut dyn Observer,
    ) -> Search {
        // These two show their working only once they have a factor.
        if let Self::Sieve(_) | Self::Ecm(_) = self {
            return self.run(n, e, deadline, observer);
        }
        match self.run(n, e, deadline, &mut ()) {
            Search::Found(factor) if observer.is_listening() => {
                // Building the steps is slower, so the second run may not get as far.
                let second = self.run(n, e, deadline, observer);
                if let Search::Found(_) = second {
                    return second;
                }
                note!(
                    observer,
                    "There is no time to show the remaining steps. They end at the factor ${}$.",
                    factor
                );
                Search::Found(factor)
            }
            search => search,
        }
    }
}

/// The attempts that `auto` makes, in order.
///
/// First come the methods that find special primes, each bounded to a few percent of the time that
/// the sieve would take. The sieve comes last. If it cannot finish before the deadline, the other
/// methods first run without a bound, and [`first_success`] gives them a third of the time in all.
pub(crate) fn automatic(n: &BigInt, deadline: Deadline) -> Vec<Attempt> {
    if n.bits() <= 64 {
        return vec![Attempt::Rho(UNBOUNDED)];
    }
    // A bound in proportion to the sieve's estimated time: `per_second` steps for each second of it.
    let scaled = |per_second: f64, most: u64| {
        ((sieve::one_core_seconds(n) * per_second) as u64).clamp(100, most)
    };
    let mut attempts = vec![
        Attempt::Fermat(scaled(5e5, split::FERMAT_STEPS)),
        Attempt::Ratio(scaled(200.0, split::MAX_RATIO)),
        Attempt::PMinusOne(scaled(2e4, split::SMOOTH_BOUND)),
    ];
    if sieve::is_within_reach(n, deadline) {
        attempts.push(Attempt::Rho(1 << 13));
        let effort = Effort::Rising(scaled(2e4, 1 << 32));
        attempts.extend(effort.has_curves().then_some(Attempt::Ecm(effort)));
    } else {
        attempts.extend([
            Attempt::Ecm(Effort::Rising(UNBOUNDED)),
            Attempt::PMinusOne(UNBOUNDED),
            Attempt::Fermat(UNBOUNDED),
        ]);
    }
    attempts.push(Attempt::Sieve(None));
    attempts
}

/// The first of `attempts` that finds a factor, or how the last one ended.
/// `failed` is called for each attempt that finds none.
pub(crate) fn first_success(
    attempts: &[Attempt],
    (n, e): (&BigInt, &BigInt),
    deadline: Deadline,
    observer: &mut dyn Observer,
    mut failed: impl FnMut(Attempt, &mut dyn Observer),
) -> (Attempt, Search) {
    use Attempt::*;
    let mut outcome = (Sieve(None), Search::Exhausted);
    for (index, &attempt) in attempts.iter().enumerate() {
        // This attempt may use 1/parts of the time that is left.
        let parts = match attempt {
            _ if index + 1 == attempts.len() => 1,
            Ecm(Effort::Rising(UNBOUNDED)) => 5,
            PMinusOne(UNBOUNDED) => 8,
            Fermat(UNBOUNDED) => 30,
            _ => 3,
        };
        let run = if attempts.len() == 1 { Attempt::run } else { Attempt::run_quietly };
        let search = run(attempt, n, e, deadline.share(parts), observer);
        if let Search::Found(_) = search {
            return (attempt, search);
        }
        failed(attempt, observer);
        outcome = (attempt, search);
    }
    outcome
}
