//! Four 64-bit lanes, and the few operations on them that both layouts share.

use std::arch::{asm, x86_64::*};

pub use std::arch::x86_64::{_mm256_add_epi64 as add, _mm256_setzero_si256 as zero};

pub const LIMB_BITS: usize = 28;

/// A vector in memory.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub struct Vector(pub [u64; 4]);

impl zeroize::DefaultIsZeroes for Vector {}

impl Vector {
    #[inline(always)]
    pub fn get(&self) -> __m256i {
        // SAFETY: both types are 32 bytes, for which every bit pattern is valid.
        unsafe { std::mem::transmute::<Self, __m256i>(*self) }
    }

    #[inline(always)]
    pub fn of(value: __m256i) -> Self {
        // SAFETY: both types are 32 bytes, for which every bit pattern is valid.
        unsafe { std::mem::transmute::<__m256i, Self>(value) }
    }

    #[inline(always)]
    pub fn set(&mut self, value: __m256i) {
        *self = Self::of(value);
    }
}

/// Returns x, and stops the compiler from regrouping the sum that made it. Each quotient depends on
/// the one before, so every addition that the compiler moves into that chain costs a cycle.
#[inline]
#[target_feature(enable = "avx2")]
pub fn opaque(mut x: __m256i) -> __m256i {
    // SAFETY: the assembly contains no instruction.
    unsafe { asm!("/* {} */", inout(ymm_reg) x, options(pure, nomem, nostack, preserves_flags)) };
    x
}

/// The product of the low 32 bits of each lane. This is assembly, because across a loop the
/// compiler
/// forgets that only those bits count, and multiplies all 64 in three steps.
#[inline]
#[target_feature(enable = "avx2")]
pub fn times(a: __m256i, b: __m256i) -> __m256i {
    let product;
    // SAFETY: the instruction is in AVX2, and touches only these registers.
    unsafe {
        asm!("vpmuludq {}, {}, {}", lateout(ymm_reg) product, in(ymm_reg) a, in(ymm_reg) b, options(pure, nomem, nostack, preserves_flags));
    }
    product
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn limb_of(x: __m256i) -> __m256i {
    _mm256_and_si256(x, _mm256_set1_epi64x((1 << LIMB_BITS) - 1))
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn carry_of(x: __m256i) -> __m256i {
    _mm256_srli_epi64::<{ LIMB_BITS as i32 }>(x)
}
