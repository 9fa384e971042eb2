//! The search for two primes, on all threads and lanes.
//!
//! Every candidate is a fresh draw. Stepping from one to the next would be a little faster, but then
//! the time spent on the rejected ones would leak information about the prime that follows them.

use super::{miller_rabin, trial::Sieve};
use crate::montgomery::Backend;
use crate::secret::{Nat, Random};
use crate::{Result, runtime::threads};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

struct Search {
    backend: Backend,
    sieve: Sieve,
    sizes: [usize; 2],
    /// One slot for p and one for q. A worker claims a slot before its final Miller–Rabin rounds, so
    /// that the other workers can move on to the other slot, or stop.
    claimed: [AtomicBool; 2],
}

/// Primes of the given sizes in bits, each with gcd(e, p − 1) = 1.
pub(super) fn two_primes(
    backend: Backend,
    sizes: [usize; 2],
    e: u64,
    new_random: fn() -> Result<Random>,
) -> Result<[Nat; 2]> {
    let sieve = Sieve::new(trial_bound(backend, sizes[0]), e);
    let search = Search { backend, sieve, sizes, claimed: Default::default() };
    let mut primes = [Nat::zero(0), Nat::zero(0)];
    for found in threads::map(&vec![(); threads::count()], |()| search.work(new_random)) {
        found?.into_iter().for_each(|(slot, prime)| primes[slot] = prime);
    }
    Ok(primes)
}

/// Trial division by one more prime P takes time linear in the candidate's length. For one
/// candidate in P it saves an exponentiation, which takes cubic time. So the best bound grows with
/// the square of the length.
fn trial_bound(backend: Backend, bits: usize) -> u64 {
    let scale = match backend.lanes() {
        1 => 400,
        2 => 200,
        4 => 130,
        _ => 80,
    };
    (scale * bits.div_ceil(64).pow(2) as u64).min(2_000_000)
}

impl Search {
    /// Searches until both slots are claimed, and returns the primes that this worker found, with
    /// their slots.
    fn work(&self, new_random: fn() -> Result<Random>) -> Result<Vec<(usize, Nat)>> {
        let (mut random, mut found) = (new_random()?, Vec::new());
        while let Some(open) = self.claimed.iter().position(|slot| !slot.load(Relaxed)) {
            let bits = self.sizes[open];
            let batch = (0..self.backend.lanes()).map(|_| self.candidate(bits, &mut random));
            for w in miller_rabin::filter_by_base_two(self.backend, batch.collect()) {
                let Some(slot) = self.claim(bits) else { break };
                let bases = miller_rabin::random_bases(&w, miller_rabin::rounds(bits), &mut random);
                if miller_rabin::passes(self.backend, &w, &bases) {
                    found.push((slot, w));
                } else {
                    self.claimed[slot].store(false, Relaxed);
                }
            }
        }
        Ok(found)
    }

    fn claim(&self, bits: usize) -> Option<usize> {
        (0..2).find(|&slot| self.sizes[slot] == bits && !self.claimed[slot].swap(true, Relaxed))
    }

    /// A number that passes trial division. Its top two bits are set, which makes the product of
    /// two such numbers full length, and it is 3 modulo 4.
    fn candidate(&self, bits: usize, random: &mut Random) -> Nat {
        let mut w = Nat::zero(bits.div_ceil(64));
        loop {
            random.refill(&mut w, bits);
            [0, 1, bits - 2, bits - 1].into_iter().for_each(|position| w.set_bit(position));
            if self.sieve.admits(&w) {
                return w;
            }
        }
    }
}
