//! Eight 64-bit lanes, and the few operations on them that both layouts share.

use super::instructions::*;
use std::hint::black_box;

pub const LIMB_BITS: usize = 52;
pub const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;

/// A vector in memory.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Vector(pub [u64; 8]);

impl zeroize::DefaultIsZeroes for Vector {}

impl Vector {
    /// Lane i holds `values[i mod ways]`, or 0 if there is none.
    #[inline]
    pub fn repeating(values: &[u64], ways: usize) -> Self {
        Self(std::array::from_fn(|lane| values.get(lane % ways).copied().unwrap_or(0)))
    }

    #[inline(always)]
    pub fn get(&self) -> __m512i {
        // SAFETY: both types are 64 bytes, for which every bit pattern is valid.
        unsafe { std::mem::transmute::<Self, __m512i>(*self) }
    }

    #[inline(always)]
    pub fn set(&mut self, value: __m512i) {
        // SAFETY: both types are 64 bytes, for which every bit pattern is valid.
        *self = unsafe { std::mem::transmute::<__m512i, Self>(value) };
    }
}

/// `add_low(s, a, b)` is s + (a·b mod 2⁵²) and `add_high(s, a, b)` is s + ⌊a·b / 2⁵²⌋, in each lane.
/// Both read only the low 52 bits of a and b.
pub use super::instructions::{
    _mm512_add_epi64 as add, _mm512_madd52hi_epu64 as add_high, _mm512_madd52lo_epu64 as add_low,
    _mm512_setzero_si512 as zero, _mm512_xor_si512 as xor,
};

#[inline]
#[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
pub fn limb_mask() -> __m512i {
    _mm512_set1_epi64(LIMB_MASK as i64)
}

/// x mod 2⁵².
#[inline]
#[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
pub fn limb_of(x: __m512i) -> __m512i {
    _mm512_and_si512(x, limb_mask())
}

/// ⌊x / 2⁵²⌋.
#[inline]
#[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
pub fn carry_of(x: __m512i) -> __m512i {
    _mm512_srli_epi64::<52>(x)
}

/// x ← table\[index\] in each lane, C vectors at a time. Needs at most 32 entries.
///
/// The barrier hides that the masks come from comparisons. Otherwise the compiler would fold them
/// into masked loads, and the hardware may skip the memory that such a load leaves out.
#[inline]
#[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
pub fn select<const C: usize>(x: &mut [Vector], table: &[Vector], indices: &Vector) {
    let masks: [__m512i; 32] = std::array::from_fn(|index| {
        let wanted = _mm512_cmpeq_epi64_mask(indices.get(), _mm512_set1_epi64(index as i64));
        _mm512_maskz_set1_epi64(wanted, -1)
    });
    let (masks, entries) = (black_box(&masks), table.chunks_exact(x.len()));
    for (part, out) in x.as_chunks_mut::<C>().0.iter_mut().enumerate() {
        let mut chosen = [zero(); C];
        for (entry, &mask) in entries.clone().zip(masks) {
            for (sum, vector) in chosen.iter_mut().zip(&entry[part * C..][..C]) {
                *sum = _mm512_or_si512(*sum, _mm512_and_si512(vector.get(), mask));
            }
        }
        out.iter_mut().zip(chosen).for_each(|(vector, value)| vector.set(value));
    }
}
