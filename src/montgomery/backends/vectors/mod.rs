//! Vectors of 32 × 32-bit multiplications: AVX2 on x86-64, NEON on ARM, and SIMD128 in WebAssembly.
//!
//! A number is L limbs of 28 bits, and R = 2^(28·L). [`lanes`] has one number in each lane. With AVX2,
//! `pair` shares the four lanes between two numbers.
//!
//! The logic is written once. Each target has one file, here called [`register`], with these items:
//!
//! | Item | Meaning |
//! | --- | --- |
//! | `Register`, `LANES` | A vector of 64-bit lanes, and their number |
//! | `Factor`, `factor`, `times` | A limb in the form that the multiplication takes, and that multiplication |
//! | `zero`, `add`, `and`, `or`, `equal` | The usual operations on each lane. `equal` gives a mask |
//! | `limb_of`, `carry_of` | The low 28 bits of each lane, and the rest |
//! | `opaque`, `reload` | Hints that a sum must not be regrouped, and that a factor must not be rearranged |
//! | `STRIP`, `UNROLLS` | How many limbs fit in the registers, up to 7, and whether to unroll the inner loop |
//! | `detect` | None if the CPU does not suit. Otherwise, whether vectors are worth using for only two numbers |
//!
//! The kernels work modulo a multiple N of n that is −1 modulo 2²⁸ (Orup, 1995). There the quotient
//! that clears a column is just the column's low limb, which takes a multiplication out of the one
//! long chain of dependent steps. They hold N + 1, whose lowest limb is 0.
//!
//! **Bounds.** L is chosen so that R ≥ 16N. For a, b < 4N a product is below (16N² + R·N)/R ≤ 2N,
//! so no subtraction is needed between products, even after a doubling. Limbs are at most 2²⁸, so a
//! column sums at most 2L terms of up to 2⁵⁶ and a carry below 2³⁶. L ≤ 127 keeps that below 2⁶⁴.

mod lanes;
#[cfg(target_arch = "x86_64")]
mod pair;
#[cfg_attr(target_arch = "x86_64", path = "avx2.rs")]
#[cfg_attr(target_arch = "aarch64", path = "neon.rs")]
#[cfg_attr(target_arch = "wasm32", path = "simd128.rs")]
mod register;
mod strips;
#[cfg(feature = "lab")]
mod sums;

use crate::montgomery::kernel::{Buffer, Digits, Kernel};
use crate::montgomery::limbs;
use crate::montgomery::power::{Group, Powers};
use crate::secret::{Mask, Nat, negated_inverse};
use register::{LANES, Register};
use std::marker::PhantomData;

const LIMB_BITS: usize = 28;
const MAX_LIMBS: usize = 127;

/// A vector in memory.
#[derive(Clone, Copy, Default)]
#[repr(C, align(16))]
#[cfg_attr(target_arch = "x86_64", repr(align(32)))]
struct Vector([u64; LANES]);

impl zeroize::DefaultIsZeroes for Vector {}

impl Vector {
    #[inline(always)]
    fn get(&self) -> Register {
        // SAFETY: both types have the same size, and every bit pattern is valid for both.
        unsafe { std::mem::transmute::<Self, Register>(*self) }
    }

    #[inline(always)]
    fn of(value: Register) -> Self {
        // SAFETY: both types have the same size, and every bit pattern is valid for both.
        unsafe { std::mem::transmute::<Register, Self>(value) }
    }

    #[inline(always)]
    fn set(&mut self, value: Register) {
        *self = Self::of(value);
    }
}

/// Proof that the CPU has this target's vector instructions.
#[derive(Clone, Copy)]
pub(crate) struct Simd {
    takes_pairs: bool,
}

impl Simd {
    pub const LANES: usize = LANES;

    pub fn detect() -> Option<Self> {
        register::detect().map(|takes_pairs| Self { takes_pairs })
    }

    /// Prepares as many of the first moduli as there are lanes, if vectors suit their number and length.
    pub(in crate::montgomery) fn prepare(self, moduli: &[&Nat]) -> Option<Box<dyn Powers>> {
        let moduli = &moduli[..moduli.len().min(LANES)];
        // N is up to one limb longer than n.
        let count = limbs::count(moduli, LIMB_BITS, 4) + 1;
        match moduli.len() {
            _ if count > MAX_LIMBS => None,
            2 if !self.takes_pairs => None,
            // One number in each lane pays if more than half of the lanes are filled.
            used if 2 * used > LANES => Some(self.group::<lanes::Lanes>(moduli, count)),
            // Each number of a pair has two lanes, and each lane needs at least one whole strip.
            #[cfg(target_arch = "x86_64")]
            2 if count >= 2 * strips::STRIP => Some(self.group::<pair::Pair>(moduli, count)),
            _ => None,
        }
    }

    fn group<L: Layout>(self, moduli: &[&Nat], count: usize) -> Box<dyn Powers> {
        let multiplier = |n: &Nat| negated_inverse(n[0]) % (1 << LIMB_BITS);
        let successors: Vec<_> =
            moduli.iter().map(|n| n.mul(&[multiplier(n)]).plus(&[1])).collect();
        let mut successor = interleave::<L>(successors.iter(), count);
        // SAFETY: `self` proves the CPU's features.
        unsafe { L::arrange_modulus(&mut successor) };
        let scaled = moduli.iter().map(|n| n.mul(&[1 << LIMB_BITS])).collect();
        Group::boxed(Vectors::<L> { successor, scaled, layout: PhantomData }, moduli)
    }

    /// The table look-up of the kernel on words, compiled to use AVX2 registers.
    #[cfg(target_arch = "x86_64")]
    pub(in crate::montgomery) fn select_words(
        self,
        x: &mut [[u64; 8]],
        table: &[[u64; 8]],
        index: u64,
    ) {
        #[target_feature(enable = "avx2")]
        fn widened(x: &mut [[u64; 8]], table: &[[u64; 8]], index: u64) {
            crate::montgomery::words::select(x, table, index);
        }
        // SAFETY: `self` proves the CPU's features.
        unsafe { widened(x, table, index) }
    }
}

fn interleave<'a, L: Layout>(
    values: impl Iterator<Item = &'a Nat>,
    count: usize,
) -> Buffer<Vector> {
    let mut x = Buffer::<Vector>::zeroed(count);
    for (way, value) in values.enumerate() {
        for (vector, limb) in x.iter_mut().zip(limbs::split(value, LIMB_BITS)) {
            vector.0[way * L::LANES_EACH..][..L::LANES_EACH].fill(limb);
        }
    }
    x
}

/// The methods of [`Kernel`] that depend on the layout. Calling one needs a [`Simd`].
trait Layout: Send + Sync + 'static {
    const WAYS: usize;
    const LANES_EACH: usize = LANES / Self::WAYS;

    unsafe fn arrange_modulus(_n: &mut [Vector]) {}
    unsafe fn multiply(
        successor: &[Vector],
        x: &mut [Vector],
        y: &[Vector],
        scratch: &mut [Vector],
    );
    unsafe fn square(successor: &[Vector], x: &mut [Vector], scratch: &mut [Vector]);

    fn in_lanes(digits: &Digits) -> Vector {
        Vector(std::array::from_fn(|lane| digits[lane / Self::LANES_EACH]))
    }
}

/// Built only by a [`Simd`], so its existence proves the CPU's features.
struct Vectors<L> {
    /// N + 1. Unused ways hold zero, and compute zero.
    successor: Buffer<Vector>,
    /// 2²⁸·n, which is above N.
    scaled: Vec<Nat>,
    layout: PhantomData<L>,
}

impl<L: Layout> Kernel for Vectors<L> {
    type Unit = Vector;

    fn units(&self) -> usize {
        self.successor.len()
    }

    fn radix_bits(&self) -> usize {
        LIMB_BITS * self.units()
    }

    fn window_bits(&self) -> usize {
        4
    }

    fn load(&self, values: &[Nat]) -> Buffer<Vector> {
        interleave::<L>(values.iter(), self.units())
    }

    fn store(&self, x: &[Vector], way: usize) -> Nat {
        let mut value =
            limbs::join(x.iter().map(|vector| vector.0[way * L::LANES_EACH]), LIMB_BITS);
        // Reduce the value from below 2N to below 2n, one bit at a time.
        let mut multiple = self.scaled[way].clone();
        for _ in 0..LIMB_BITS {
            value.reduce_once(&multiple);
            multiple.halve_if(Mask::TRUE);
        }
        value
    }

    fn multiply(&self, x: &mut [Vector], y: &[Vector], scratch: &mut [Vector]) {
        // SAFETY: `self` proves the CPU's features.
        unsafe { L::multiply(&self.successor, x, y, scratch) }
    }

    fn square(&self, x: &mut [Vector], scratch: &mut [Vector]) {
        // SAFETY: `self` proves the CPU's features.
        unsafe { L::square(&self.successor, x, scratch) }
    }

    #[allow(unused_unsafe, reason = "only AVX2 is a feature that a CPU may lack")]
    fn double_if(&self, x: &mut [Vector], bits: &Digits, _: &mut [Vector]) {
        // SAFETY: `self` proves the CPU's features.
        unsafe { strips::double_if(x, &L::in_lanes(bits)) }
    }

    #[allow(unused_unsafe, reason = "only AVX2 is a feature that a CPU may lack")]
    fn select(&self, x: &mut [Vector], table: &[Vector], indices: &Digits) {
        // SAFETY: `self` proves the CPU's features.
        unsafe { strips::select(x, table, &L::in_lanes(indices)) }
    }
}
