//! Products that multiply by random stand-ins for their moduli.
//!
//! A CPU multiplies measurably faster when the bits of its operands seldom change. The other operands
//! are blinded, and so average out. But a modulus is the same in every product, so the mean time would
//! tell something of the bits of a secret prime.
//!
//! So each way draws a random odd D, and works with the stand-in A = n·D⁻¹ mod R in place of n. Then
//! D·A = n + s·R for some s < D. The ordinary product for the modulus A gives a quotient q and
//! w = (x·y + q·A)/R, and from those
//!
//! D·w − s·q = (D·x·y + q·n)/R ≡ x·y·D·R⁻¹ (mod n).
//!
//! That is a Montgomery product for the radix R/D. It fits in R, so everything is needed only modulo R.
//! Each layout has this last step as its function `unblind`.
//!
//! **Bounds.** D fills the bits of R that a layout can spare. In lanes, R ≥ 4·D·n keeps products below
//! 2n. For a spread product, R ≥ 16·D·n keeps them below 3n. Neither has room for a doubling.
//!
//! **What may leak.** D has 12 or 14 bits for a 1024-bit prime, and stays for as long as the key is
//! loaded. The mean time is then one number that depends on two or eight secret D's, and no longer follows
//! the primes' own bits. A must stay secret: with it, n is found by trying each D.

use super::vector::{LIMB_BITS, LIMB_MASK, Vector};
use super::{Ifma, Layout, folding_factor, interleave};
use crate::montgomery::kernel::Buffer;
use crate::montgomery::limbs;
use crate::montgomery::power::{Group, Powers};
use crate::secret::{Mask, Nat, Random, negated_inverse};

/// D times the carry of a column must fit in one limb.
const MAX_DIVISOR_BITS: usize = 40;

/// What `unblind` needs.
pub struct Corrections {
    /// D and then s, each repeated across a vector.
    pub factors: Buffer<Vector>,
    /// If the layout folds, the four [`Blinding::rows`].
    pub rows: Vec<Buffer<Vector>>,
}

impl Ifma {
    /// Prepares the moduli for every operation but `pow_of_two`.
    pub(super) fn blinded<L: Layout>(
        self,
        moduli: &[&Nat],
        limbs: usize,
        random: &mut Random,
    ) -> Box<dyn Powers> {
        let (limbs, vectors) = L::size(limbs);
        let draw = |n: &&Nat| {
            let spare_bits = LIMB_BITS * limbs - 64 * n.len();
            Blinding::new(n, limbs, MAX_DIVISOR_BITS.min(spare_bits - L::RESERVED_BITS), random)
        };
        let blindings: Vec<_> = moduli.iter().map(draw).collect();

        let stand_ins: Vec<_> = blindings.iter().map(|one| &one.modulus.quotient).collect();
        let mut kernel = self.kernel::<L>(&stand_ins, limbs);
        let mut corrections = Corrections { factors: Buffer::zeroed(2), rows: Vec::new() };
        for (way, one) in blindings.iter().enumerate() {
            for lane in (way..8).step_by(L::WAYS) {
                corrections.factors[0].0[lane] = one.divisor[0];
                corrections.factors[1].0[lane] = one.modulus.excess[0];
            }
        }
        if L::FOLDS {
            let factors = blindings.iter().map(|one| &one.folding_factor.quotient);
            kernel.moduli.folding_factor = interleave(factors, L::WAYS, limbs, vectors);
            let rows: Vec<_> = blindings.iter().map(|one| one.rows(limbs)).collect();
            let row = |index: usize| {
                interleave(rows.iter().map(|own| &own[index]), L::WAYS, limbs, vectors)
            };
            corrections.rows = (0..4).map(row).collect();
        }
        kernel.moduli.corrections = Some(corrections);

        // The moduli themselves take part only in these few products, which give R/D and its square.
        let plain = Group::boxed(self.kernel::<L>(moduli, limbs), moduli);
        let inverses: Vec<_> = blindings.iter().map(|one| one.inverse.clone()).collect();
        let radices = plain.to_montgomery(&inverses);
        let squares = plain.product(&plain.to_montgomery(&radices), &radices);
        Group::with_radices(kernel, moduli, &radices, &squares)
    }
}

/// The secret numbers of one way.
struct Blinding {
    /// D.
    divisor: Nat,
    /// D⁻¹ mod n.
    inverse: Nat,
    /// A and s.
    modulus: StandIn,
    /// The same for the factor with which a spread product folds.
    folding_factor: StandIn,
}

impl Blinding {
    /// Draws a D of `bits` bits. If it shares a factor with n, as only a very small prime can, D is 1.
    fn new(n: &Nat, limbs: usize, bits: usize, random: &mut Random) -> Self {
        let drawn = random.bits(bits)[0] | 1 << (bits - 1) | 1;
        let (u, exists) = word_inverse(n.rem(&drawn.into())[0], drawn);
        let (divisor, u) = (exists.select(drawn, 1), exists.select(u, 1));
        // With u = n⁻¹ mod D, the number 1 + n·(D − u) is a multiple of D.
        let multiple = n.mul(&[divisor.wrapping_sub(u)]).plus(&[1]);
        let (inverse, _) = multiple.div_rem_bitwise(&divisor.into());
        Self {
            divisor: divisor.into(),
            inverse: inverse.resized(n.len()),
            modulus: StandIn::new(n, divisor, limbs),
            folding_factor: StandIn::new(&folding_factor(n, divisor), divisor, limbs),
        }
    }

    /// Four numbers for a spread product, where f is the excess of the folding factor: f in every limb but
    /// the lowest, f in limb 1, −s in the top limb, and R − 1.
    fn rows(&self, limbs: usize) -> [Nat; 4] {
        let (f, minus_s) = (self.folding_factor.excess[0], self.modulus.excess[0].wrapping_neg());
        let row = |value: u64, first: usize, last: usize| {
            let limb = |index| if (first..=last).contains(&index) { value & LIMB_MASK } else { 0 };
            limbs::join((0..limbs).map(limb), LIMB_BITS)
        };
        let top = limbs - 1;
        [row(f, 1, top), row(f, 1, 1), row(minus_s, top, top), row(LIMB_MASK, 0, top)]
    }
}

/// For a number x < R: D·quotient = x + excess·R, where the quotient is below R, and the excess below D.
struct StandIn {
    quotient: Nat,
    excess: Nat,
}

impl StandIn {
    /// Division from the lowest limb up: each limb of the quotient is the one that makes a limb of x right.
    fn new(x: &Nat, divisor: u64, limbs: usize) -> Self {
        let (reciprocal, mut carry) = (negated_inverse(divisor).wrapping_neg(), 0);
        let quotient_limbs = (0..limbs).map(|index| {
            let wanted = x.bits_at(index * LIMB_BITS, LIMB_BITS).wrapping_sub(carry);
            let limb = wanted.wrapping_mul(reciprocal) & LIMB_MASK;
            let (low, high) = limb.carrying_mul(divisor, carry);
            carry = high << (64 - LIMB_BITS) | low >> LIMB_BITS;
            limb
        });
        Self { quotient: limbs::join(quotient_limbs, LIMB_BITS), excess: carry.into() }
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
