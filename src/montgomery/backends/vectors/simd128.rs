//! WebAssembly's SIMD128: two lanes.

use super::LIMB_BITS;
use std::arch::wasm32::*;

pub use std::arch::wasm32::{
    i64x2_add as add, u64x2_extmul_low_u32x4 as times, v128_and as and, v128_or as or,
};

pub type Register = v128;
/// The two limbs stand side by side in the low half.
pub type Factor = v128;

pub const LANES: usize = 2;
pub const STRIP: usize = 7;
pub const UNROLLS: bool = false;

/// This file is compiled only if the module requires SIMD128.
pub fn detect() -> Option<bool> {
    Some(true)
}

#[inline(always)]
pub fn zero() -> Register {
    u64x2_splat(0)
}

#[inline(always)]
pub fn factor(limb: Register) -> Factor {
    u32x4_shuffle::<0, 2, 0, 2>(limb, limb)
}

#[inline(always)]
pub fn equal(x: Register, value: u64) -> Register {
    u64x2_eq(x, u64x2_splat(value))
}

#[inline(always)]
pub fn opaque(x: Register) -> Register {
    x
}

#[inline(always)]
pub fn limb_of(x: Register) -> Register {
    and(x, u64x2_splat((1 << LIMB_BITS) - 1))
}

#[inline(always)]
pub fn carry_of(x: Register) -> Register {
    u64x2_shr(x, LIMB_BITS as u32)
}

/// If the compiler sees that a factor stays the same in a loop, it widens it before the loop. It then
/// needs a full 64-bit multiplication, which is several times slower. A volatile read hides that.
#[inline(always)]
pub fn reload(x: &Factor) -> Factor {
    // SAFETY: a reference is valid and aligned.
    unsafe { std::ptr::read_volatile(x) }
}
