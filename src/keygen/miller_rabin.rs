//! Miller–Rabin for candidates w ≡ 3 (mod 4), in constant time.
//!
//! For such a w, w − 1 = 2·m with m odd. So the usual chain of squarings, whose length would be
//! secret, is not needed: w passes to base a exactly when aᵐ ≡ ±1 (mod w).

use crate::montgomery::{Backend, Rings};
use crate::secret::{Nat, Public, Random};

/// The rounds after which a random candidate is composite with probability below 2⁻¹⁰⁰, by the
/// bound of Damgård, Landrock and Pomerance (FIPS 186-5, table B.1 and C.1).
pub(super) fn rounds(prime_bits: usize) -> usize {
    match prime_bits {
        1536.. => 4,
        1024.. => 5,
        512.. => 8,
        _ => 27,
    }
}

/// The candidates that pass to base 2. This is a cheap filter, and does not count as one of the
/// required rounds.
pub(super) fn filter_by_base_two(backend: Backend, candidates: Vec<Nat>) -> Vec<Nat> {
    let halves: Vec<_> = candidates.iter().map(Nat::halved).collect();
    let rings = Rings::new(backend, &candidates.iter().collect::<Vec<_>>());
    let powers = rings.pow_of_two(&halves.iter().collect::<Vec<_>>());
    let tested = candidates.into_iter().zip(powers);
    tested.filter_map(|(w, power)| is_plus_or_minus_one(&power, &w).then_some(w)).collect()
}

/// Uniform in [2, w − 2].
pub(super) fn random_bases(w: &Nat, count: usize, random: &mut Random) -> Vec<Nat> {
    (0..count).map(|_| random.below(&w.minus(&[3])).plus(&[2]).resized(w.len())).collect()
}

/// Whether w passes to every base. The rounds share the lanes of the back end.
pub(super) fn passes(backend: Backend, w: &Nat, bases: &[Nat]) -> bool {
    let (rings, m) = (Rings::new(backend, &vec![w; bases.len()]), w.halved());
    rings.pow(bases, &vec![&m; bases.len()]).iter().all(|power| is_plus_or_minus_one(power, w))
}

/// Whether the power is 1 or −1 must stay secret: for a prime, that is the base's Legendre symbol.
fn is_plus_or_minus_one(x: &Nat, w: &Nat) -> bool {
    (x.equals(&[1]) | x.equals(&w.minus(&[1]))).reveal(Public::Rejection)
}
