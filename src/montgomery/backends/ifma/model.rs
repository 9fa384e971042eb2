//! The AVX-512 instructions that the kernels use, in plain Rust and under their own names.
//!
//! With the feature `ifma-model` the kernels run on these, so a CPU without IFMA can test them and
//! Valgrind can follow them. Nothing here branches on a lane. Sums use `+` where the hardware wraps,
//! so a build with overflow checks also tests that no column outgrows its 64 bits.

#![allow(non_camel_case_types)]

use super::vector::{LIMB_BITS, LIMB_MASK};
use crate::secret::Mask;
use std::array::from_fn;

pub type __m512i = [u64; 8];
pub type __m128i = [u64; 2];

/// The low and the high 52 bits of the product of two limbs. Moving one limb to the top of its word
/// puts the cut between them at bit 64.
#[inline(always)]
fn product(a: u64, b: u64) -> (u64, u64) {
    const SPARE_BITS: usize = 64 - LIMB_BITS;
    let (low, high) = (a << SPARE_BITS).carrying_mul(b & LIMB_MASK, 0);
    (low >> SPARE_BITS, high)
}

/// Bit i is `bit(i)`.
fn mask_of(bit: impl Fn(usize) -> bool) -> u8 {
    (0..8).fold(0, |mask, lane| mask | u8::from(bit(lane)) << lane)
}

/// Lane i comes from `chosen` if bit i is set, and from `otherwise` if not.
fn blend(mask: u8, chosen: __m512i, otherwise: __m512i) -> __m512i {
    from_fn(|i| Mask::from_bit(u64::from(mask >> i & 1)).select(chosen[i], otherwise[i]))
}

#[inline(always)]
pub fn _mm512_madd52lo_epu64(sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
    from_fn(|i| sum[i] + product(a[i], b[i]).0)
}

#[inline(always)]
pub fn _mm512_madd52hi_epu64(sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
    from_fn(|i| sum[i] + product(a[i], b[i]).1)
}

pub fn _mm512_add_epi64(a: __m512i, b: __m512i) -> __m512i {
    from_fn(|i| a[i] + b[i])
}

pub fn _mm512_and_si512(a: __m512i, b: __m512i) -> __m512i {
    from_fn(|i| a[i] & b[i])
}

pub fn _mm512_or_si512(a: __m512i, b: __m512i) -> __m512i {
    from_fn(|i| a[i] | b[i])
}

pub fn _mm512_xor_si512(a: __m512i, b: __m512i) -> __m512i {
    from_fn(|i| a[i] ^ b[i])
}

pub fn _mm512_srli_epi64<const BITS: u32>(a: __m512i) -> __m512i {
    a.map(|lane| lane >> BITS)
}

/// Needs each count to be 0 or 1. This avoids `<<`, because Valgrind's Memcheck reports a shift by
/// a secret count.
pub fn _mm512_sllv_epi64(a: __m512i, counts: __m512i) -> __m512i {
    debug_assert!(counts.iter().all(|&count| count <= 1));
    from_fn(|i| a[i] + Mask::from_bit(counts[i]).keep(a[i]))
}

pub fn _mm512_cmpeq_epu64_mask(a: __m512i, b: __m512i) -> u8 {
    mask_of(|i| a[i] == b[i])
}

pub use _mm512_cmpeq_epu64_mask as _mm512_cmpeq_epi64_mask;

pub fn _mm512_cmpgt_epu64_mask(a: __m512i, b: __m512i) -> u8 {
    mask_of(|i| a[i] > b[i])
}

pub fn _mm512_mask_add_epi64(otherwise: __m512i, mask: u8, a: __m512i, b: __m512i) -> __m512i {
    blend(mask, _mm512_add_epi64(a, b), otherwise)
}

pub fn _mm512_maskz_mov_epi64(mask: u8, a: __m512i) -> __m512i {
    blend(mask, a, [0; 8])
}

pub fn _mm512_maskz_set1_epi64(mask: u8, value: i64) -> __m512i {
    blend(mask, _mm512_set1_epi64(value), [0; 8])
}

pub fn _mm512_setzero_si512() -> __m512i {
    [0; 8]
}

pub fn _mm512_set1_epi64(value: i64) -> __m512i {
    [value as u64; 8]
}

pub fn _mm_set_epi64x(high: i64, low: i64) -> __m128i {
    [low as u64, high as u64]
}

pub fn _mm512_castsi512_si128(a: __m512i) -> __m128i {
    [a[0], a[1]]
}

pub fn _mm512_broadcastq_epi64(a: __m128i) -> __m512i {
    [a[0]; 8]
}

pub fn _mm512_broadcast_i32x4(a: __m128i) -> __m512i {
    from_fn(|i| a[i % 2])
}

/// Eight lanes of `high`‖`low`, from lane `SKIPPED` up.
pub fn _mm512_alignr_epi64<const SKIPPED: usize>(high: __m512i, low: __m512i) -> __m512i {
    from_fn(|i| [low, high][(i + SKIPPED) / 8][(i + SKIPPED) % 8])
}
