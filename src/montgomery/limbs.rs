//! Numbers as limbs that are shorter than a word, which leaves the vector kernels room for carries.

use crate::secret::Nat;

/// The least number of limbs for which R ≥ 2^spare_bits·n for every n.
pub(super) fn count(moduli: &[&Nat], limb_bits: usize, spare_bits: usize) -> usize {
    moduli.iter().map(|n| (64 * n.len() + spare_bits).div_ceil(limb_bits)).fold(1, usize::max)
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

/// x ← a + b in each of W lanes. This and [`subtract`] are plain Rust, which the compiler turns into
/// the vector instructions of the caller.
#[cfg(feature = "lab")]
#[inline(always)]
pub(super) fn add<const W: usize, V>(x: &mut [V], [a, b]: [&[V]; 2], limb_bits: usize)
where
    V: Copy + From<[u64; W]> + Into<[u64; W]>,
{
    let (mask, mut carry) = ((1 << limb_bits) - 1, [0; W]);
    for (x, (&a, &b)) in x.iter_mut().zip(a.iter().zip(b)) {
        let (mut limb, b): ([u64; W], [u64; W]) = (a.into(), b.into());
        for lane in 0..W {
            let sum = limb[lane].wrapping_add(b[lane]).wrapping_add(carry[lane]);
            (limb[lane], carry[lane]) = (sum & mask, sum >> limb_bits);
        }
        *x = limb.into();
    }
}

/// x ← a − b + offset in each of W lanes, where −b is ¬b + 1. Needs a result from 0 to R − 1.
#[cfg(feature = "lab")]
#[inline(always)]
pub(super) fn subtract<const W: usize, V>(x: &mut [V], [a, b, offset]: [&[V]; 3], limb_bits: usize)
where
    V: Copy + From<[u64; W]> + Into<[u64; W]>,
{
    let (mask, mut carry) = ((1 << limb_bits) - 1, [1; W]);
    for ((x, &offset), (&a, &b)) in x.iter_mut().zip(offset).zip(a.iter().zip(b)) {
        let [mut limb, b, offset]: [[u64; W]; 3] = [a.into(), b.into(), offset.into()];
        for lane in 0..W {
            let column = limb[lane].wrapping_add(b[lane] ^ mask).wrapping_add(offset[lane]);
            let sum = column.wrapping_add(carry[lane]);
            (limb[lane], carry[lane]) = (sum & mask, sum >> limb_bits);
        }
        *x = limb.into();
    }
}
