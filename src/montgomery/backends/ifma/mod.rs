//! AVX-512 IFMA: eight 52 × 52-bit multiplications in each instruction.
//!
//! A number is L limbs of 52 bits, and R = 2^(52·L). W numbers are interleaved, limb j of number w
//! in lane j·W + w. Two layouts use that: [`lanes`] has W = 8 and the best throughput, and
//! [`spread`] has W = 1 or 2 and the best latency.
//!
//! **Bounds.** L is chosen so that R ≥ 64n. In lanes, a product of a, b < 4n is below
//! (16n² + R·n)/R < 2n. A spread product may be larger by n, so for a, b < 6n it is below 3n. So no
//! subtraction is needed between products, even after a doubling. Within a product a column sums at
//! most 4L + 1 terms below 2⁵², and L ≤ 320, so it stays below 2⁶³.

mod blinded;
mod lanes;
#[cfg(feature = "ifma-model")]
mod model;
mod spread;
#[cfg(feature = "lab")]
mod sums;
mod vector;

use crate::montgomery::kernel::{Buffer, Digits, Kernel};
use crate::montgomery::limbs;
use crate::montgomery::power::{Group, Powers};
use crate::secret::{Nat, Random, negated_inverse};
use lanes::Lanes;
#[cfg(feature = "ifma-model")]
use model as instructions;
use spread::Spread;
#[cfg(not(feature = "ifma-model"))]
use std::arch::x86_64 as instructions;
use std::marker::PhantomData;
use vector::{LIMB_BITS, Vector};
use zeroize::Zeroizing;

/// From this many moduli up, eight lanes are faster than pairs, even with some lanes unused.
const FEWEST_IN_LANES: usize = 5;

/// Proof that the CPU has AVX-512 F and IFMA, or that a model stands in for them.
#[derive(Clone, Copy)]
pub(crate) struct Ifma(());

impl Ifma {
    pub fn detect() -> Option<Self> {
        use std::arch::is_x86_feature_detected as has;
        (cfg!(feature = "ifma-model") || has!("avx512f") && has!("avx512ifma")).then_some(Self(()))
    }

    /// Prepares the first eight, two or one of the moduli.
    pub(in crate::montgomery) fn prepare(self, moduli: &[&Nat]) -> Box<dyn Powers> {
        match moduli.len() {
            FEWEST_IN_LANES.. => self.group::<Lanes>(&moduli[..moduli.len().min(8)]),
            2.. if limbs_for(&moduli[..2]) <= 160 => self.spread::<2>(&moduli[..2]),
            _ => self.spread::<1>(&moduli[..1]),
        }
    }

    /// As [`Self::prepare`], but eight lanes are [`blinded`].
    pub(in crate::montgomery) fn prepare_blinded(
        self,
        moduli: &[&Nat],
        random: &mut Random,
    ) -> Box<dyn Powers> {
        match moduli.len() {
            FEWEST_IN_LANES.. => self.blinded_lanes(&moduli[..moduli.len().min(8)], random),
            _ => self.prepare(moduli),
        }
    }

    fn spread<const W: usize>(self, moduli: &[&Nat]) -> Box<dyn Powers> {
        match (limbs_for(moduli) * W).div_ceil(8) {
            0..=3 => self.group::<Spread<W, 3>>(moduli),
            4..=5 => self.group::<Spread<W, 5>>(moduli),
            6..=8 => self.group::<Spread<W, 8>>(moduli),
            9..=10 => self.group::<Spread<W, 10>>(moduli),
            11..=20 => self.group::<Spread<W, 20>>(moduli),
            _ => self.group::<Spread<W, 40>>(moduli),
        }
    }

    fn group<L: Layout>(self, moduli: &[&Nat]) -> Box<dyn Powers> {
        Group::boxed(self.kernel::<L>(moduli, limbs_for(moduli)), moduli)
    }

    fn kernel<L: Layout>(self, moduli: &[&Nat], limbs: usize) -> Vectors<L> {
        let (limbs, vectors) = L::size(limbs);
        let mut n_prime = Buffer::zeroed(1);
        let inverses = moduli.iter().map(|n| negated_inverse(n[0]));
        n_prime[0] = Vector::repeating(&Zeroizing::new(inverses.collect::<Vec<_>>()), L::WAYS);
        let n = interleave(moduli.iter().copied(), L::WAYS, limbs, vectors);
        let base_inverse = L::base_inverse(moduli, limbs);
        Vectors { moduli: Moduli { n, n_prime, base_inverse, limbs }, layout: PhantomData }
    }
}

fn limbs_for(moduli: &[&Nat]) -> usize {
    limbs::count(moduli, LIMB_BITS, 6)
}

fn interleave<'a>(
    values: impl Iterator<Item = &'a Nat>,
    ways: usize,
    limbs: usize,
    vectors: usize,
) -> Buffer<Vector> {
    let mut x = Buffer::<Vector>::zeroed(vectors);
    for (way, value) in values.enumerate() {
        for (lane, limb) in (way..limbs * ways).step_by(ways).zip(limbs::split(value, LIMB_BITS)) {
            x[lane / 8].0[lane % 8] = limb;
        }
    }
    x
}

/// The moduli of one kernel. Unused ways hold zero, and compute zero.
struct Moduli {
    n: Buffer<Vector>,
    /// −n⁻¹ mod 2⁵², repeated across one vector. IFMA ignores the bits above.
    n_prime: Buffer<Vector>,
    /// 2⁻⁵² mod n, if the layout uses it.
    base_inverse: Buffer<Vector>,
    limbs: usize,
}

/// The methods of [`Kernel`] that depend on the layout. Calling one needs AVX-512 F and IFMA.
trait Layout: Send + Sync + 'static {
    const WAYS: usize;

    /// The limbs and vectors used for numbers that need `limbs` limbs.
    fn size(limbs: usize) -> (usize, usize);
    fn window_bits(limbs: usize) -> usize;

    /// See [`Moduli::base_inverse`].
    fn base_inverse(_moduli: &[&Nat], _limbs: usize) -> Buffer<Vector> {
        Buffer::zeroed(0)
    }

    unsafe fn multiply(moduli: &Moduli, x: &mut [Vector], y: &[Vector], scratch: &mut [Vector]);
    unsafe fn square(moduli: &Moduli, x: &mut [Vector], scratch: &mut [Vector]);
    unsafe fn double_if(x: &mut [Vector], bits: &Vector);
    unsafe fn select(x: &mut [Vector], table: &[Vector], indices: &Vector);
}

/// Built only by an [`Ifma`], so its existence proves the CPU's features.
struct Vectors<L> {
    moduli: Moduli,
    layout: PhantomData<L>,
}

impl<L: Layout> Kernel for Vectors<L> {
    type Unit = Vector;

    fn units(&self) -> usize {
        self.moduli.n.len()
    }

    fn radix_bits(&self) -> usize {
        LIMB_BITS * self.moduli.limbs
    }

    fn window_bits(&self) -> usize {
        L::window_bits(self.moduli.limbs)
    }

    fn load(&self, values: &[Nat]) -> Buffer<Vector> {
        interleave(values.iter(), L::WAYS, self.moduli.limbs, self.units())
    }

    fn store(&self, x: &[Vector], way: usize) -> Nat {
        let lanes = (0..self.moduli.limbs).map(|limb| limb * L::WAYS + way);
        limbs::join(lanes.map(|lane| x[lane / 8].0[lane % 8]), LIMB_BITS)
    }

    fn multiply(&self, x: &mut [Vector], y: &[Vector], scratch: &mut [Vector]) {
        // SAFETY: `self` proves the CPU's features.
        unsafe { L::multiply(&self.moduli, x, y, scratch) }
    }

    fn square(&self, x: &mut [Vector], scratch: &mut [Vector]) {
        // SAFETY: `self` proves the CPU's features.
        unsafe { L::square(&self.moduli, x, scratch) }
    }

    fn double_if(&self, x: &mut [Vector], bits: &Digits, _: &mut [Vector]) {
        // SAFETY: `self` proves the CPU's features.
        unsafe { L::double_if(x, &Vector::repeating(bits, L::WAYS)) }
    }

    fn select(&self, x: &mut [Vector], table: &[Vector], indices: &Digits) {
        // SAFETY: `self` proves the CPU's features.
        unsafe { L::select(x, table, &Vector::repeating(indices, L::WAYS)) }
    }
}
