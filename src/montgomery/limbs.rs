//! Numbers as limbs that are shorter than a word, which leaves the vector kernels room for carries.

use crate::secret::Nat;

/// The least number of limbs for which R ≥ 16n for every n.
pub(super) fn count(moduli: &[&Nat], limb_bits: usize) -> usize {
    moduli.iter().map(|n| (64 * n.len() + 4).div_ceil(limb_bits)).fold(1, usize::max)
}

/// The limbs of a number, lowest first, followed by endless zeros.
pub(super) fn split(value: &Nat, limb_bits: usize) -> impl Iterator<Item = u64> {
    (0..).map(move |index| value.bits_at(index * limb_bits, limb_bits))
}

/// Needs each limb below 2^limb_bits.
pub(super) fn join(limbs: impl ExactSizeIterator<Item = u64>, limb_bits: usize) -> Nat {
    let mut value = Nat::zero(limbs.len() * limb_bits / 64 + 2);
    for (position, limb) in (0..).step_by(limb_bits).zip(limbs) {
        let shifted = u128::from(limb) << (position % 64);
        value[position / 64] |= shifted as u64;
        value[position / 64 + 1] |= (shifted >> 64) as u64;
    }
    value
}
