//! A secret truth value.

use super::{Public, declassify};
use std::hint::black_box;
use std::ops::{BitAnd, BitOr, Not};

/// All ones for true, all zeros for false. Only [`Mask::reveal`] turns it into a `bool`.
#[derive(Clone, Copy)]
pub(crate) struct Mask(u64);

impl Mask {
    pub const TRUE: Self = Self(u64::MAX);

    /// Needs `bit` ∈ {0, 1}. The barrier keeps the optimiser from learning that the mask has only
    /// two values, which would invite it to branch.
    #[inline]
    pub fn from_bit(bit: u64) -> Self {
        Self(black_box(bit).wrapping_neg())
    }

    #[inline]
    pub fn is_zero(x: u64) -> Self {
        Self::from_bit((!x & x.wrapping_sub(1)) >> 63)
    }

    #[inline]
    pub fn equal(a: u64, b: u64) -> Self {
        Self::is_zero(a ^ b)
    }

    #[inline]
    pub fn less(a: u64, b: u64) -> Self {
        let (_, borrow) = a.overflowing_sub(b);
        Self::from_bit(borrow.into())
    }

    /// Needs equal lengths.
    pub fn equal_bytes(a: &[u8], b: &[u8]) -> Self {
        debug_assert_eq!(a.len(), b.len());
        Self::is_zero(a.iter().zip(b).fold(0, |difference, (a, b)| difference | (a ^ b)).into())
    }

    /// `x` if true, else 0.
    #[inline]
    pub fn keep(self, x: u64) -> u64 {
        self.0 & x
    }

    #[inline]
    pub fn select(self, if_true: u64, if_false: u64) -> u64 {
        if_false ^ self.keep(if_true ^ if_false)
    }

    /// The point at which branching becomes safe.
    pub fn reveal(self, reason: Public) -> bool {
        let mut value = [self.0];
        declassify(&mut value, reason);
        value[0] != 0
    }
}

impl Not for Mask {
    type Output = Self;
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl BitAnd for Mask {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Mask {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
