//! ARM's NEON: two lanes. The compiler joins [`times`] and [`add`] into one instruction.

use super::LIMB_BITS;
use std::arch::aarch64::*;

pub type Register = uint64x2_t;
pub type Factor = uint32x2_t;

pub const LANES: usize = 2;
pub const STRIP: usize = 7;

/// This file is compiled only for targets on which every CPU has NEON.
pub fn detect() -> Option<bool> {
    Some(true)
}

/// Defines functions that are each one NEON instruction.
macro_rules! instructions {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty = $call:expr;)*) => {
        $(#[inline(always)]
        pub fn $name($($argument: $type),*) -> $result {
            // SAFETY: the target has NEON, and the instruction touches only registers.
            unsafe { $call }
        })*
    };
}

instructions! {
    zero() -> Register = vdupq_n_u64(0);
    add(a: Register, b: Register) -> Register = vaddq_u64(a, b);
    and(a: Register, b: Register) -> Register = vandq_u64(a, b);
    or(a: Register, b: Register) -> Register = vorrq_u64(a, b);
    equal(x: Register, value: u64) -> Register = vceqq_u64(x, vdupq_n_u64(value));
    factor(limb: Register) -> Factor = vmovn_u64(limb);
    times(a: Factor, b: Factor) -> Register = vmull_u32(a, b);
    limb_of(x: Register) -> Register = vandq_u64(x, vdupq_n_u64((1 << LIMB_BITS) - 1));
    carry_of(x: Register) -> Register = vshrq_n_u64::<{ LIMB_BITS as i32 }>(x);
}

#[inline(always)]
pub fn opaque(x: Register) -> Register {
    x
}
