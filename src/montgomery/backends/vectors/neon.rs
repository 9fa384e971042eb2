//! ARM's NEON: two lanes. The compiler joins [`times`] and [`add`] into one instruction.

use super::LIMB_BITS;
use std::arch::aarch64::*;

pub type Register = uint64x2_t;
pub type Factor = uint32x2_t;

pub const LANES: usize = 2;
pub const STRIP: usize = 7;
/// The instruction that multiplies and adds overwrites its addend, so a loop would have to move each column.
pub const UNROLLS: bool = true;

/// Every CPU of this target has NEON. It is used on the cores for which estimates clearly favour it.
pub fn detect() -> Option<bool> {
    // The tests run every kernel that the CPU supports, even one that is slow on it.
    (cfg!(any(test, target_vendor = "apple")) || is_favoured_on_linux() == Some(true))
        .then_some(true)
}

fn is_favoured_on_linux() -> Option<bool> {
    const APPLE: u64 = 0x61;
    const ARM: u64 = 0x41;
    const CORTEX_A76: u64 = 0xd0b;
    const NEOVERSE_N1: u64 = 0xd0c;
    let text = std::fs::read_to_string("/sys/devices/system/cpu/cpu0/regs/identification/midr_el1")
        .ok()?;
    let id = u64::from_str_radix(text.trim().strip_prefix("0x")?, 16).ok()?;
    let (maker, part) = (id >> 24 & 0xff, id >> 4 & 0xfff);
    Some(matches!((maker, part), (APPLE, _) | (ARM, CORTEX_A76 | NEOVERSE_N1)))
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

#[inline(always)]
pub fn reload(x: &Factor) -> Factor {
    *x
}
