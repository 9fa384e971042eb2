//! AVX2: four 32 × 32-bit multiplications in each instruction.
//!
//! A number is L limbs of 28 bits, and R = 2^(28·L). [`lanes`] works on four numbers and has the
//! best throughput, and [`pair`] on two.
//!
//! The kernels work modulo a multiple N of n that is −1 modulo 2²⁸ (Orup, 1995). There the quotient
//! that clears a column is just the column's low limb, which takes a multiplication out of the one
//! long chain of dependent steps. They hold N + 1, whose lowest limb is 0.
//!
//! **Bounds.** L is chosen so that R ≥ 16N. For a, b < 4N a product is below (16N² + R·N)/R ≤ 2N,
//! so no subtraction is needed between products, even after a doubling. Limbs are at most 2²⁸, so a
//! column sums at most 2L terms of up to 2⁵⁶ and a carry below 2³⁶. L ≤ 127 keeps that below 2⁶⁴.

mod lanes;
mod pair;
mod strips;
mod vector;

use crate::montgomery::kernel::{Buffer, Digits, Kernel};
use crate::montgomery::limbs;
use crate::montgomery::power::{Group, Powers};
use crate::montgomery::words::{self, Block};
use crate::secret::{Mask, Nat, negated_inverse};
use std::arch::x86_64::__cpuid;
use std::marker::PhantomData;
use vector::{LIMB_BITS, Vector};

const MAX_LIMBS: usize = 127;
/// Each number of a pair has two lanes, and each lane needs at least one whole strip.
const MIN_LIMBS_OF_A_PAIR: usize = 2 * strips::STRIP;

/// Proof that the CPU has AVX2.
#[derive(Clone, Copy)]
pub(crate) struct Avx2 {
    takes_pairs: bool,
}

impl Avx2 {
    pub const LANES: usize = 4;

    pub fn detect() -> Option<Self> {
        // The tests run every kernel that the CPU supports, even one that is slow on it.
        let products = if cfg!(test) { 8 } else { products_per_cycle() };
        (is_x86_feature_detected!("avx2") && products >= 4)
            .then_some(Self { takes_pairs: products >= 8 })
    }

    /// Prepares the first four, three or two of the moduli, if vectors suit their number and length.
    pub(in crate::montgomery) fn prepare(self, moduli: &[&Nat]) -> Option<Box<dyn Powers>> {
        let moduli = &moduli[..moduli.len().min(Self::LANES)];
        match (moduli.len(), limbs::count(moduli, LIMB_BITS) + 1) {
            (3.., count @ ..=MAX_LIMBS) => Some(self.group::<lanes::Lanes>(moduli, count)),
            (2, count @ MIN_LIMBS_OF_A_PAIR..=MAX_LIMBS) if self.takes_pairs => {
                Some(self.group::<pair::Pair>(moduli, count))
            }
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

    /// The table look-up [`words::select`], compiled to use AVX2 registers.
    pub(in crate::montgomery) fn select_words(self, x: &mut [Block], table: &[Block], index: u64) {
        #[target_feature(enable = "avx2")]
        fn widened(x: &mut [Block], table: &[Block], index: u64) {
            words::select(x, table, index);
        }
        // SAFETY: `self` proves the CPU's features.
        unsafe { widened(x, table, index) }
    }
}

/// How many 32 × 32-bit products the vector units compute in one cycle. Zen 2 has one multiplier
/// where later
/// cores have two. AMD's earlier cores, and Hygon's, also split a 256-bit instruction into two
/// halves.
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

/// The methods of [`Kernel`] that depend on the layout. Calling one needs AVX2.
trait Layout: Send + Sync + 'static {
    const WAYS: usize;
    const LANES_EACH: usize = Avx2::LANES / Self::WAYS;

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

/// Built only by [`Avx2::group`], so its existence proves the CPU's features.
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

    fn double_if(&self, x: &mut [Vector], bits: &Digits, _: &mut [Vector]) {
        // SAFETY: `self` proves the CPU's features.
        unsafe { strips::double_if(x, &L::in_lanes(bits)) }
    }

    fn select(&self, x: &mut [Vector], table: &[Vector], indices: &Digits) {
        // SAFETY: `self` proves the CPU's features.
        unsafe { strips::select(x, table, &L::in_lanes(indices)) }
    }
}
