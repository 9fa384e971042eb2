//! Sums and differences in lanes. Products are below 2N, so both are below 4N, as a factor must be.

use super::lanes::Lanes;
use super::{LANES, LIMB_BITS, MAX_LIMBS, Simd, Vector, Vectors, interleave};
use crate::montgomery::limbs;
use crate::montgomery::registers::{Bank, Registers, Sums};
use crate::secret::{Nat, negated_inverse};
use std::{iter::repeat_n, marker::PhantomData};

impl Simd {
    /// None if vectors do not suit a modulus of this length, or this CPU.
    pub(in crate::montgomery) fn registers(self, n: &Nat) -> Option<Box<dyn Registers>> {
        // N is up to one limb longer than n.
        let count = limbs::count(&[n], LIMB_BITS, 4) + 1;
        if count > MAX_LIMBS || LANES == 2 && !self.takes_pairs {
            return None;
        }
        let multiple = n.mul(&[negated_inverse(n[0]) % (1 << LIMB_BITS)]);
        let kernel = Vectors::<Lanes> {
            successor: interleave::<Lanes>(repeat_n(&multiple.plus(&[1]), LANES), count),
            scaled: vec![n.mul(&[1 << LIMB_BITS]); LANES],
            layout: PhantomData,
        };
        Some(Bank::boxed(kernel, n, multiple.mul(&[2])))
    }
}

impl Sums for Vectors<Lanes> {
    const LANES: usize = LANES;

    fn add(&self, x: &mut [Vector], operands: [&[Vector]; 2]) {
        #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
        unsafe fn widened(x: &mut [Vector], operands: [&[Vector]; 2]) {
            limbs::add::<LANES, _>(x, operands, LIMB_BITS);
        }
        // SAFETY: `self` proves the CPU's features.
        unsafe { widened(x, operands) }
    }

    fn subtract(&self, x: &mut [Vector], operands: [&[Vector]; 3], _: &mut [Vector]) {
        #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
        unsafe fn widened(x: &mut [Vector], operands: [&[Vector]; 3]) {
            limbs::subtract::<LANES, _>(x, operands, LIMB_BITS);
        }
        // SAFETY: `self` proves the CPU's features.
        unsafe { widened(x, operands) }
    }
}

impl From<[u64; LANES]> for Vector {
    #[inline(always)]
    fn from(lanes: [u64; LANES]) -> Self {
        Self(lanes)
    }
}

impl From<Vector> for [u64; LANES] {
    #[inline(always)]
    fn from(vector: Vector) -> Self {
        vector.0
    }
}
