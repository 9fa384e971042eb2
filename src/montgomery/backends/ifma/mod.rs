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
use vector::{LIMB_BITS, LIMB_MASK, Vector};
use zeroize::Zeroizing;

/// R ≥ 64n.
const SPARE_BITS: usize = 6;

/// Proof that the CPU has AVX-512 F and IFMA, or that a model stands in for them.
#[derive(Clone, Copy)]
pub(crate) struct Ifma(());

impl Ifma {
    pub fn detect() -> Option<Self> {
        use std::arch::is_x86_feature_detected as has;
        (cfg!(feature = "ifma-model") || has!("avx512f") && has!("avx512ifma")).then_some(Self(()))
    }

    /// Prepares the first eight, two or one of the moduli. With `random`, they are [`blinded`].
    pub(in crate::montgomery) fn prepare(
        self,
        moduli: &[&Nat],
        random: Option<&mut Random>,
    ) -> Box<dyn Powers> {
        // Blocks of ten limbs always have 8 bits to spare, but a spread number may need a limb more for D.
        let spare_bits = if random.is_some() { 16 } else { SPARE_BITS };
        let limbs = |count: usize| limbs::count(&moduli[..count], LIMB_BITS, spare_bits);
        match moduli.len().min(8) {
            // From five moduli up, eight lanes are faster than pairs, even with some lanes unused.
            count @ 5.. => {
                self.group::<Lanes>(&moduli[..count], limbs_for(&moduli[..count]), random)
            }
            2.. if limbs(2) <= 160 => self.spread::<2>(&moduli[..2], limbs(2), random),
            _ => self.spread::<1>(&moduli[..1], limbs(1), random),
        }
    }

    fn spread<const W: usize>(
        self,
        moduli: &[&Nat],
        limbs: usize,
        random: Option<&mut Random>,
    ) -> Box<dyn Powers> {
        match (limbs * W).div_ceil(8) {
            0..=3 => self.group::<Spread<W, 3>>(moduli, limbs, random),
            4..=5 => self.group::<Spread<W, 5>>(moduli, limbs, random),
            6..=8 => self.group::<Spread<W, 8>>(moduli, limbs, random),
            9..=10 => self.group::<Spread<W, 10>>(moduli, limbs, random),
            11..=20 => self.group::<Spread<W, 20>>(moduli, limbs, random),
            _ => self.group::<Spread<W, 40>>(moduli, limbs, random),
        }
    }

    fn group<L: Layout>(
        self,
        moduli: &[&Nat],
        limbs: usize,
        random: Option<&mut Random>,
    ) -> Box<dyn Powers> {
        match random {
            Some(random) => self.blinded::<L>(moduli, limbs, random),
            None => Group::boxed(self.kernel::<L>(moduli, limbs), moduli),
        }
    }

    fn kernel<L: Layout>(self, moduli: &[&Nat], limbs: usize) -> Vectors<L> {
        let (limbs, vectors) = L::size(limbs);
        let mut n_prime = Buffer::zeroed(1);
        let inverses = moduli.iter().map(|n| negated_inverse(n[0]));
        n_prime[0] = Vector::repeating(&Zeroizing::new(inverses.collect::<Vec<_>>()), L::WAYS);
        let n = interleave(moduli.iter().copied(), L::WAYS, limbs, vectors);
        let factors: Vec<_> =
            moduli.iter().filter(|_| L::FOLDS).map(|n| folding_factor(n, 1)).collect();
        let folding_factor =
            interleave(factors.iter(), L::WAYS, limbs, if L::FOLDS { vectors } else { 0 });
        let moduli = Moduli { n, n_prime, folding_factor, corrections: None, limbs };
        Vectors { moduli, layout: PhantomData }
    }
}

fn limbs_for(moduli: &[&Nat]) -> usize {
    limbs::count(moduli, LIMB_BITS, SPARE_BITS)
}

/// c·2⁻⁵² mod n, as (k·n + c)/2⁵² for the k that makes the division exact. Needs 0 < c < 2⁵².
fn folding_factor(n: &Nat, c: u64) -> Nat {
    let multiple = n.mul(&[negated_inverse(n[0]).wrapping_mul(c) & LIMB_MASK]).plus(&[c]);
    // Dividing by 2⁵² is multiplying by 2¹², and dropping the lowest word.
    Nat::from_words(&multiple.mul(&[1 << (64 - LIMB_BITS)])[1..])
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
    /// 2⁻⁵² mod n, if the layout folds.
    folding_factor: Buffer<Vector>,
    /// Set if the numbers above are stand-ins.
    corrections: Option<blinded::Corrections>,
    limbs: usize,
}

/// The methods of [`Kernel`] that depend on the layout. Calling one needs AVX-512 F and IFMA.
trait Layout: Send + Sync + 'static {
    const WAYS: usize;
    /// Whether it folds the lowest limb into the others, as [`spread`] describes.
    const FOLDS: bool;
    /// The spare bits of R that a [`blinded`] product needs for itself.
    const RESERVED_BITS: usize;

    /// The limbs and vectors used for numbers that need `limbs` limbs.
    fn size(limbs: usize) -> (usize, usize);
    fn window_bits(limbs: usize) -> usize;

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
