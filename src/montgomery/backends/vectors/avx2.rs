//! AVX2: four lanes.

use super::LIMB_BITS;
use std::arch::{asm, x86_64::*};

pub use std::arch::x86_64::{
    _mm256_add_epi64 as add, _mm256_and_si256 as and, _mm256_or_si256 as or,
    _mm256_setzero_si256 as zero,
};

pub type Register = __m256i;
pub type Factor = __m256i;

pub const LANES: usize = 4;
/// Seven limbs of one factor, six columns and two more values fit in the 16 registers.
pub const STRIP: usize = 7;
pub const UNROLLS: bool = false;

/// None if the CPU lacks AVX2, or runs it too slowly. Otherwise, whether it is fast enough for only two numbers.
pub fn detect() -> Option<bool> {
    // The tests run every kernel that the CPU supports, even one that is slow on it.
    let products = if cfg!(test) { 8 } else { products_per_cycle() };
    (is_x86_feature_detected!("avx2") && products >= 4).then_some(products >= 8)
}

/// How many 32 × 32-bit products the vector units compute in one cycle. Zen 2 has one multiplier
/// where later cores have two.
/// AMD's earlier cores, and Hygon's, also split a 256-bit instruction into two halves.
fn products_per_cycle() -> usize {
    let signature = __cpuid(1).eax;
    let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
    let model = signature >> 4 & 0xf | signature >> 12 & 0xf0;
    match (family, model) {
        (0x15 | 0x18, _) | (0x17, ..0x30) => 2,
        (0x17, _) => 4,
        _ => 8,
    }
}

#[inline(always)]
pub fn factor(limb: Register) -> Factor {
    limb
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn equal(x: Register, value: u64) -> Register {
    _mm256_cmpeq_epi64(x, _mm256_set1_epi64x(value as i64))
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
/// compiler forgets that only those bits count, and multiplies all 64 in three steps.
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

#[inline(always)]
pub fn reload(x: &Factor) -> Factor {
    *x
}
