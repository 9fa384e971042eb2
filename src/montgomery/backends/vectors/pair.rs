//! Two numbers, such as the halves of a CRT, with two of AVX2's four lanes each.
//!
//! A residue has each limb in both lanes. For a product, one factor is *staggered*: its second lane
//! runs some limbs ahead of its first, so each lane does half of the strips. If it runs k limbs
//! ahead, the second lane of column j is part of column j + k of the product.

use super::register::{add, limb_of, opaque, zero};
use super::strips::{self, STRIP, each_limb, each_strip, first, normalise, step, strip};
use super::{LIMB_BITS, Layout, Vector};
use std::arch::x86_64::*;
use std::cell::Cell;

pub struct Pair;

impl Layout for Pair {
    const WAYS: usize = 2;

    #[target_feature(enable = "avx2")]
    unsafe fn arrange_modulus(n: &mut [Vector]) {
        stagger(n, n.len().div_ceil(2));
    }

    #[target_feature(enable = "avx2")]
    unsafe fn multiply(successor: &[Vector], x: &mut [Vector], y: &[Vector], t: &mut [Vector]) {
        let half = x.len().div_ceil(2);
        stagger(x, half);
        strips::product(t, &x[..half], y);
        reduce(successor, x, t);
    }

    /// The lanes take the even and the odd strips, whose squares lie two strips apart.
    #[target_feature(enable = "avx2")]
    unsafe fn square(successor: &[Vector], x: &mut [Vector], t: &mut [Vector]) {
        stagger(x, STRIP);
        strips::square(t, x, 2 * STRIP);
        let (length, cells) = (t.len() - 2 * STRIP, Cell::from_mut(t).as_slice_of_cells());
        for (column, below) in cells[2 * STRIP..].iter().zip(&cells[..length]).rev() {
            column.set(Vector::of(add(
                first_lane(column.get().get()),
                second_lane(below.get().get()),
            )));
        }
        t[..2 * STRIP].iter_mut().for_each(|column| column.set(first_lane(column.get())));
        reduce(successor, x, t);
    }
}

/// (a, b) ↦ (a, 0).
#[inline]
#[target_feature(enable = "avx2")]
fn first_lane(x: __m256i) -> __m256i {
    _mm256_blend_epi32::<0b1100_1100>(x, zero())
}

/// (a, b) ↦ (b, 0).
#[inline]
#[target_feature(enable = "avx2")]
fn second_lane(x: __m256i) -> __m256i {
    _mm256_bsrli_epi128::<8>(x)
}

/// (a, b) ↦ (a, a).
#[inline]
#[target_feature(enable = "avx2")]
fn in_both_lanes(x: __m256i) -> __m256i {
    _mm256_unpacklo_epi64(x, x)
}

/// Vector j becomes (limb j, limb j + distance).
#[inline]
#[target_feature(enable = "avx2")]
fn stagger(x: &mut [Vector], distance: usize) {
    let cells = Cell::from_mut(x).as_slice_of_cells();
    for (own, ahead) in cells.iter().zip(&cells[distance..]) {
        own.set(Vector::of(_mm256_blend_epi32::<0b1100_1100>(own.get().get(), ahead.get().get())));
    }
    x.iter_mut().rev().take(distance).for_each(|limb| limb.set(first_lane(limb.get())));
}

/// x ← t·R⁻¹, where t and `successor`, which is N + 1, are staggered by half of the limbs. Needs that half
/// to have at least [`STRIP`] limbs.
#[target_feature(enable = "avx2")]
fn reduce(successor: &[Vector], x: &mut [Vector], t: &mut [Vector]) {
    /// Clears K columns, as in [`super::lanes`]. Here the full value of column j is its first lane
    /// plus the second lane of column j − `first_half.len()`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn part<const K: usize>(t: &mut [Vector], start: usize, first_half: &[Vector]) {
        let (mut quotients, mut columns, mut carry) = ([zero(); K], [zero(); K], zero());
        let (done, t) = t.split_at_mut(start);
        let (low, above) = t.split_at_mut(K);
        each_limb!(i < K => {
            let below = done.get((start + i).wrapping_sub(first_half.len())).map_or(zero(), Vector::get);
            let sum = add(opaque(add(add(low[i].get(), second_lane(below)), carry)), opaque(columns[0]));
            quotients[i] = limb_of(in_both_lanes(sum));
            low[i].set(add(sum, step(&mut columns, &first(first_half), quotients[i])));
            // A shift by 64 leaves nothing of the second lane.
            carry = _mm256_srlv_epi64(sum, _mm256_set_epi64x(64, LIMB_BITS as i64, 64, LIMB_BITS as i64));
        });
        let sum = add(above[0].get(), carry);
        above[0].set(sum);
        strip(columns, above, &quotients, &first_half[K..]);
    }
    let (count, half) = (successor.len(), successor.len().div_ceil(2));
    each_strip!(start in count, by STRIP => part(t, start, &successor[..half]));
    let whole =
        |(own, below): (&Vector, &Vector)| in_both_lanes(add(own.get(), second_lane(below.get())));
    normalise(x, t[count..].iter().zip(&t[count - half..]).map(whole));
}
