//! Eight lanes that multiply by random stand-ins for their moduli.
//!
//! With every multiplier busy, a CPU runs measurably faster on operands whose bits seldom change. The
//! other operands are blinded, and so average out. But a modulus is the same in every product, so the mean
//! time would tell something of the bits of a secret prime.
//!
//! So each lane draws a random odd D, and works with the stand-in A = n·D⁻¹ mod R in place of n. Then
//! D·A = n + s·R for some s < D. The ordinary product for the modulus A gives a quotient q and
//! w = (x·y + q·A)/R, and from those
//!
//! D·w − s·q = (D·x·y + q·n)/R ≡ x·y·D·R⁻¹ (mod n).
//!
//! That is a Montgomery product for the radix R/D, and costs two more rows of multiplications.
//!
//! **What may leak.** D fills the spare bits of R, so it has 14 bits for a 1024-bit prime, and it stays
//! for as long as the key is loaded. The mean time is then one number that depends on eight secret D's,
//! and no longer follows the primes' own bits. A must stay secret: with it, n is found by trying each D.
//!
//! **Bounds.** D is chosen so that R ≥ 4·D·n. For x, y < 2n the result is below 4·D·n²/R + n ≤ 2n. It
//! fits in R, so w and the sum are needed only modulo R. There is no room for a doubling.

use super::instructions::_mm512_xor_si512 as xor;
use super::vector::{
    LIMB_BITS, Vector, add, add_high, add_low, carry_of, limb_mask, limb_of, zero,
};
use super::{Ifma, Lanes, Layout, Vectors, limbs_for};
use crate::montgomery::kernel::{Buffer, Digits, Kernel};
use crate::montgomery::limbs;
use crate::montgomery::power::{Group, Powers};
use crate::secret::{Mask, Nat, Random, negated_inverse};

impl Ifma {
    /// Prepares at most eight moduli, for every operation but `pow_of_two`.
    pub(super) fn blinded_lanes(self, moduli: &[&Nat], random: &mut Random) -> Box<dyn Powers> {
        let (limbs, _) = Lanes::size(limbs_for(moduli));
        // 520·blocks − 64·words is a multiple of 8, and is not 0. Leaving two of them makes R ≥ 4·D·n.
        let spare_bits = |n: &Nat| LIMB_BITS * limbs - 64 * n.len();
        let draw = |n: &&Nat| Blinding::new(n, limbs, LIMB_BITS.min(spare_bits(n) - 2), random);
        let blindings: Vec<_> = moduli.iter().map(draw).collect();

        let stand_ins: Vec<_> = blindings.iter().map(|blinding| &blinding.stand_in).collect();
        let mut factors = Buffer::<Vector>::zeroed(2);
        for (lane, blinding) in blindings.iter().enumerate() {
            (factors[0].0[lane], factors[1].0[lane]) = (blinding.divisor[0], blinding.excess[0]);
        }
        let kernel = Blinded { lanes: self.kernel(&stand_ins, limbs), factors };

        // The moduli themselves take part only in these few products, which give R/D and its square.
        let plain = self.group::<Lanes>(moduli);
        let inverses: Vec<_> = blindings.iter().map(|blinding| blinding.inverse.clone()).collect();
        let radices = plain.to_montgomery(&inverses);
        let squares = plain.product(&plain.to_montgomery(&radices), &radices);
        Group::with_radices(kernel, moduli, &radices, &squares)
    }
}

/// The secret numbers of one lane.
struct Blinding {
    /// D.
    divisor: Nat,
    /// D⁻¹ mod n.
    inverse: Nat,
    /// A.
    stand_in: Nat,
    /// s.
    excess: Nat,
}

impl Blinding {
    /// Draws a D of `bits` bits. If it shares a factor with n, as only a very small prime can, D is 1.
    fn new(n: &Nat, limbs: usize, bits: usize, random: &mut Random) -> Self {
        let drawn = random.bits(bits)[0] | 1 << (bits - 1) | 1;
        let (u, exists) = word_inverse(n.rem(&drawn.into())[0], drawn);
        let (divisor, u) = (exists.select(drawn, 1), exists.select(u, 1));
        // With u = n⁻¹ mod D, the number 1 + n·(D − u) is a multiple of D.
        let (inverse, _) =
            n.mul(&[divisor.wrapping_sub(u)]).plus(&[1]).div_rem_bitwise(&divisor.into());

        // Division from the lowest limb up: each limb of A is the one that makes a limb of D·A right.
        let (reciprocal, mut carry) = (negated_inverse(divisor).wrapping_neg(), 0);
        let mut dividend = limbs::split(n, LIMB_BITS);
        let quotient_limbs = (0..limbs).map(|_| {
            let wanted = dividend.next().unwrap_or(0).wrapping_sub(carry);
            let limb = wanted.wrapping_mul(reciprocal) & ((1 << LIMB_BITS) - 1);
            let (low, high) = limb.carrying_mul(divisor, carry);
            carry = high << (64 - LIMB_BITS) | low >> LIMB_BITS;
            limb
        });
        let stand_in = limbs::join(quotient_limbs, LIMB_BITS);
        Self {
            divisor: divisor.into(),
            inverse: inverse.resized(n.len()),
            stand_in,
            excess: carry.into(),
        }
    }
}

/// x⁻¹ mod m and whether it exists, by the binary gcd in a fixed number of steps. Needs an odd m, and
/// x < m < 2⁵².
///
/// Each step keeps a ≡ u·x and b ≡ v·x (mod m), keeps b odd, and at least halves a·b.
fn word_inverse(x: u64, m: u64) -> (u64, Mask) {
    let (mut a, mut b, mut u, mut v) = (x, m, 1, 0);
    for _ in 0..2 * LIMB_BITS {
        let is_odd = Mask::from_bit(a & 1);
        let swaps = is_odd & Mask::less(a, b);
        (a, b) = (swaps.select(b, a), swaps.select(a, b));
        (u, v) = (swaps.select(v, u), swaps.select(u, v));
        a = a.wrapping_sub(is_odd.keep(b)) >> 1;
        let subtracted = is_odd.keep(v);
        u = u.wrapping_sub(subtracted).wrapping_add(Mask::less(u, subtracted).keep(m));
        u = u.wrapping_add(Mask::from_bit(u & 1).keep(m)) >> 1;
    }
    (v, Mask::equal(b, 1))
}

struct Blinded {
    /// The kernel for the stand-ins. It leaves the quotient of a product at the start of its scratch space.
    lanes: Vectors<Lanes>,
    /// D, and then s.
    factors: Buffer<Vector>,
}

/// w ← D·w − s·q mod R, where −q is ¬q + 1.
#[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
unsafe fn correct(w: &mut [Vector], quotient: &[Vector], factors: &[Vector]) {
    let (divisor, excess) = (factors[0].get(), factors[1].get());
    let (mut high_halves, mut carry) = (zero(), excess);
    for (w, q) in w.iter_mut().zip(quotient) {
        let not_q = xor(q.get(), limb_mask());
        let column = add(add_low(add_low(high_halves, excess, not_q), divisor, w.get()), carry);
        high_halves = add_high(add_high(zero(), excess, not_q), divisor, w.get());
        w.set(limb_of(column));
        carry = carry_of(column);
    }
}

impl Kernel for Blinded {
    type Unit = Vector;

    fn units(&self) -> usize {
        self.lanes.units()
    }

    /// This is not the radix R/D. [`Group::with_radices`] is given that, and never asks for this.
    fn radix_bits(&self) -> usize {
        self.lanes.radix_bits()
    }

    fn window_bits(&self) -> usize {
        self.lanes.window_bits()
    }

    fn load(&self, values: &[Nat]) -> Buffer<Vector> {
        self.lanes.load(values)
    }

    fn store(&self, x: &[Vector], way: usize) -> Nat {
        self.lanes.store(x, way)
    }

    fn multiply(&self, x: &mut [Vector], y: &[Vector], scratch: &mut [Vector]) {
        self.lanes.multiply(x, y, scratch);
        // SAFETY: `self.lanes` proves the CPU's features.
        unsafe { correct(x, scratch, &self.factors) }
    }

    fn square(&self, x: &mut [Vector], scratch: &mut [Vector]) {
        self.lanes.square(x, scratch);
        // SAFETY: `self.lanes` proves the CPU's features.
        unsafe { correct(x, scratch, &self.factors) }
    }

    /// Only `pow_of_two` doubles, and `BlindedRings` does not offer that.
    fn double_if(&self, x: &mut [Vector], bits: &Digits, scratch: &mut [Vector]) {
        self.lanes.double_if(x, bits, scratch);
    }

    fn select(&self, x: &mut [Vector], table: &[Vector], indices: &Digits) {
        self.lanes.select(x, table, indices);
    }
}
