//! Passing quickly over the composite candidates of a search for a long prime.

use crate::Result;
use crate::math::modular::quick::MIN_BITS_FOR_THREADS;
use crate::math::{BigInt, Deadline};
use crate::montgomery::{Backend, Rings};
use crate::runtime::threads::{self, lock};
use crate::secret::Nat;
use num_prime::nt_funcs::primes;
use num_traits::ToPrimitive;
use std::ops::RangeInclusive;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Shorter candidates gain nothing. The test of longer ones could run well past a deadline.
const SCREENED_BITS: RangeInclusive<u64> = 256..=8192;

/// How many of the first `candidates`, which have about `bits` bits, are shown to be composite.
///
/// It uses trial division and then Fermat's test with base 2, with one candidate in each lane and on
/// all threads. No prime is passed over, so a search finds the same prime with and without this.
pub(crate) fn leading_composites(
    bits: u64,
    candidates: impl Iterator<Item = BigInt> + Send,
    deadline: Deadline,
) -> Result<u64> {
    if !SCREENED_BITS.contains(&bits) {
        return Ok(0);
    }
    let (backend, divisors) = (Backend::current()?, Divisors::up_to(bits * bits / 256));
    let (numbered, first_left) = (Mutex::new((0..).zip(candidates)), AtomicU64::new(u64::MAX));
    let workers = if bits < 2 * MIN_BITS_FOR_THREADS { 1 } else { threads::count() };
    // A worker decides every candidate that it takes, so the threads leave no gap.
    threads::team(workers, &|| {
        while first_left.load(Relaxed) == u64::MAX && !deadline.has_passed() {
            let (indices, moduli): (Vec<u64>, Vec<_>) =
                std::iter::from_fn(|| lock(&numbered).next())
                    .filter(|(_, x)| !divisors.divide(x))
                    .map(|(index, x)| (index, Nat::from_big_vartime(x.magnitude())))
                    .take(backend.lanes())
                    .unzip();
            if moduli.is_empty() {
                return;
            }
            // A prime x has 2ˣ ≡ 2 (mod x).
            let moduli: Vec<_> = moduli.iter().collect();
            let powers = Rings::new(backend, &moduli).pow_of_two(&moduli);
            let passes = |power: &Nat| power.to_big_vartime() == 2u8.into();
            if let Some(lane) = powers.iter().position(passes) {
                first_left.fetch_min(indices[lane], Relaxed);
            }
        }
    });
    let first_untried = lock(&numbered).next().map_or(0, |(index, _)| index);
    Ok(first_left.into_inner().min(first_untried))
}

/// Small primes, in groups that each have a product of one word. A group takes one long division.
struct Divisors(Vec<(u64, Vec<u64>)>);

impl Divisors {
    fn up_to(bound: u64) -> Self {
        let mut groups: Vec<(u64, Vec<u64>)> = Vec::new();
        for prime in primes(bound) {
            match groups.last_mut() {
                Some((product, members)) if product.checked_mul(prime).is_some() => {
                    *product *= prime;
                    members.push(prime);
                }
                _ => groups.push((prime, vec![prime])),
            }
        }
        Self(groups)
    }

    /// Whether one of the primes divides x.
    fn divide(&self, x: &BigInt) -> bool {
        self.0.iter().any(|(product, members)| {
            let residue = (x.magnitude() % product).to_u64().unwrap_or(1);
            members.iter().any(|&prime| residue.is_multiple_of(prime))
        })
    }
}
