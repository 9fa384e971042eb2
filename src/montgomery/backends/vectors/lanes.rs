//! Independent numbers, one in each lane. Vector j holds limb j of them all.

use super::register::{LANES, add, carry_of, factor, limb_of, opaque, zero};
use super::strips::{self, STRIP, each_limb, each_strip, factors, first, normalise, step, strip};
use super::{Layout, Vector};

pub struct Lanes;

impl Layout for Lanes {
    const WAYS: usize = LANES;

    #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
    unsafe fn multiply(successor: &[Vector], x: &mut [Vector], y: &[Vector], t: &mut [Vector]) {
        strips::product(t, x, y);
        reduce(successor, x, t);
    }

    #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
    unsafe fn square(successor: &[Vector], x: &mut [Vector], t: &mut [Vector]) {
        strips::square(t, x, STRIP);
        reduce(successor, x, t);
    }
}

/// x ← t·R⁻¹, where `successor` is N + 1.
#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
fn reduce(successor: &[Vector], x: &mut [Vector], t: &mut [Vector]) {
    /// Finds the K quotients that clear the lowest columns of t, and adds their multiple of N.
    #[inline]
    #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
    fn part<const K: usize>(t: &mut [Vector], successor: &[Vector]) {
        let ((low, above), (mut columns, mut carry)) = (t.split_at_mut(K), ([zero(); K], zero()));
        each_limb!(i < K => {
            let sum = add(opaque(add(low[i].get(), carry)), opaque(columns[0]));
            low[i].set(limb_of(sum));
            step(&mut columns, &factors(first(successor)), factor(limb_of(sum)));
            carry = carry_of(sum);
        });
        let sum = add(above[0].get(), carry);
        above[0].set(sum);
        strip(columns, above, &factors(first(low)), &successor[K..]);
    }
    each_strip!(start in successor.len(), by STRIP => part(&mut t[start..], successor));
    normalise(x, t[successor.len()..].iter().map(Vector::get));
}
