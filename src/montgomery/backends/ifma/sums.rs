//! Sums and differences in eight lanes. Products are below 2n, so both are below 4n, as a factor must be.

use super::{Ifma, LIMB_BITS, Lanes, Vector, Vectors, limbs_for};
use crate::montgomery::registers::{Bank, Registers, Sums};
use crate::montgomery::{MAX_BITS, limbs};
use crate::secret::Nat;

impl Ifma {
    /// None if n is too long.
    pub(in crate::montgomery) fn registers(self, n: &Nat) -> Option<Box<dyn Registers>> {
        if n.bit_length() > MAX_BITS {
            return None;
        }
        Some(Bank::boxed(self.kernel::<Lanes>(&[n; 8], limbs_for(&[n])), n, n.mul(&[2])))
    }
}

impl Sums for Vectors<Lanes> {
    const LANES: usize = 8;

    fn add(&self, x: &mut [Vector], operands: [&[Vector]; 2]) {
        #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
        unsafe fn widened(x: &mut [Vector], operands: [&[Vector]; 2]) {
            limbs::add::<8, _>(x, operands, LIMB_BITS);
        }
        // SAFETY: `self` proves the CPU's features.
        unsafe { widened(x, operands) }
    }

    fn subtract(&self, x: &mut [Vector], operands: [&[Vector]; 3], _: &mut [Vector]) {
        #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
        unsafe fn widened(x: &mut [Vector], operands: [&[Vector]; 3]) {
            limbs::subtract::<8, _>(x, operands, LIMB_BITS);
        }
        // SAFETY: `self` proves the CPU's features.
        unsafe { widened(x, operands) }
    }
}

impl From<[u64; 8]> for Vector {
    #[inline(always)]
    fn from(lanes: [u64; 8]) -> Self {
        Self(lanes)
    }
}

impl From<Vector> for [u64; 8] {
    #[inline(always)]
    fn from(vector: Vector) -> Self {
        vector.0
    }
}
