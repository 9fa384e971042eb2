//! One or two numbers, spread across the lanes of V vectors.
//!
//! The product takes one limb of y at a time: t ← (t + x·yᵢ)/B mod n, with B = 2⁵². Montgomery's step
//! first multiplies the lowest limb t₀ by n′, to find the multiple of n that makes the division exact.
//! Every other instruction waits for that. So all steps but the last *fold* that limb into the others:
//!
//! t/B ≡ ⌊t/B⌋ + t₀·m (mod n), where m = B⁻¹ mod n,
//!
//! which needs only t₀ itself. This is Orup's scaled modulus, since B·m − 1 = n·n′. The terms t₀·m add
//! less than n to the result. Two numbers, such as the halves of a CRT, take little longer than one.

use super::instructions::*;
use super::vector::{
    self, Vector, add, add_high, add_low, carry_of, limb_mask, limb_of, xor, zero,
};
use super::{Layout, Moduli, blinded::Corrections};
use std::hint::black_box;

pub struct Spread<const W: usize, const V: usize>;

impl<const W: usize, const V: usize> Layout for Spread<W, V> {
    const WAYS: usize = W;
    const FOLDS: bool = true;
    const RESERVED_BITS: usize = 4;

    fn size(limbs: usize) -> (usize, usize) {
        (limbs, V)
    }

    fn window_bits(_limbs: usize) -> usize {
        5
    }

    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
    unsafe fn multiply(moduli: &Moduli, x: &mut [Vector], y: &[Vector], scratch: &mut [Vector]) {
        let (t, kept) = Self::product(moduli, x, y, scratch);
        Self::normalise(t, kept, x);
    }

    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
    unsafe fn square(moduli: &Moduli, x: &mut [Vector], scratch: &mut [Vector]) {
        let (t, kept) = Self::product(moduli, x, x, scratch);
        Self::normalise(t, kept, x);
    }

    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
    unsafe fn double_if(x: &mut [Vector], bits: &Vector) {
        let mut t = Self::load(x);
        for limbs in &mut t {
            *limbs = _mm512_sllv_epi64(*limbs, bits.get());
        }
        Self::normalise(t, None, x);
    }

    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
    unsafe fn select(x: &mut [Vector], table: &[Vector], indices: &Vector) {
        vector::select::<V>(x, table, indices);
    }
}

impl<const W: usize, const V: usize> Spread<W, V> {
    /// The lanes that hold the lowest limb of each number.
    const LOWEST: u8 = (1 << W) - 1;

    #[inline(always)]
    fn load(x: &[Vector]) -> [__m512i; V] {
        let x = &x[..V];
        std::array::from_fn(|v| x[v].get())
    }

    /// Limb i of each number, repeated across a vector.
    #[inline]
    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
    fn broadcast(y: &[Vector], i: usize) -> __m512i {
        let limbs = &y[i * W / 8].0[i * W % 8..][..W];
        _mm512_broadcast_i32x4(_mm_set_epi64x(limbs[W - 1] as i64, limbs[0] as i64))
    }

    /// The lowest limb of each number, repeated across a vector.
    #[inline]
    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
    fn broadcast_lowest(x: __m512i) -> __m512i {
        let lowest = _mm512_castsi512_si128(x);
        if W == 1 { _mm512_broadcastq_epi64(lowest) } else { _mm512_broadcast_i32x4(lowest) }
    }

    /// Moves `x` down one limb, filling from the vector above.
    #[inline]
    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
    fn shift_down(above: __m512i, x: __m512i) -> __m512i {
        if W == 1 { _mm512_alignr_epi64::<1>(above, x) } else { _mm512_alignr_epi64::<2>(above, x) }
    }

    /// Moves `x` up one limb, filling from the vector below.
    #[inline]
    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
    fn shift_up(x: __m512i, below: __m512i) -> __m512i {
        if W == 1 { _mm512_alignr_epi64::<7>(x, below) } else { _mm512_alignr_epi64::<6>(x, below) }
    }

    /// x·y·R⁻¹, with carries not yet propagated, and which of its bits count if not all do. Limb i of
    /// `folded` receives the limb that was folded in step i.
    #[inline]
    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
    fn product<'a>(
        moduli: &'a Moduli,
        x: &[Vector],
        y: &[Vector],
        folded: &mut [Vector],
    ) -> ([__m512i; V], Option<&'a [Vector]>) {
        // With an aligned value on the stack, the vectors that do not fit in registers are aligned there too.
        black_box(Vector::default());
        let (x, m) = (Self::load(x), Self::load(&moduli.folding_factor));
        let mut y_now = Self::broadcast(y, 0);
        // Avoid `map`: it is compiled without the CPU's features, so it may not be inlined, and
        // then costs a function call for each vector.
        let mut t = [zero(); V];
        for v in 0..V {
            t[v] = add_low(zero(), x[v], y_now);
        }
        // The high half of a product belongs one limb up, so it is added after the next shift.
        let mut lowest_before = zero();
        for i in 1..moduli.limbs {
            let (y_next, lowest) = (Self::broadcast(y, i), Self::broadcast_lowest(t[0]));
            let mut carry = _mm512_maskz_mov_epi64(Self::LOWEST, carry_of(t[0]));
            let mut lanes = Vector::default();
            lanes.set(t[0]);
            folded[i * W / 8].0[i * W % 8..][..W].copy_from_slice(&lanes.0[..W]);
            for v in 0..V {
                let of_x = add_low(add_high(zero(), x[v], y_now), x[v], y_next);
                let products = add_low(add_high(of_x, m[v], lowest_before), m[v], lowest);
                let above = if v + 1 < V { t[v + 1] } else { zero() };
                t[v] = add(add(Self::shift_down(above, t[v]), carry), products);
                carry = zero();
            }
            (y_now, lowest_before) = (y_next, lowest);
        }

        // Montgomery's step, which brings t back to the length of n.
        let n = Self::load(&moduli.n);
        let q = add_low(zero(), Self::broadcast_lowest(t[0]), moduli.n_prime[0].get());
        let mut low = add_low(t[0], n[0], q);
        let mut carry = _mm512_maskz_mov_epi64(Self::LOWEST, carry_of(low));
        for v in 0..V {
            let earlier = add_high(add_high(zero(), x[v], y_now), m[v], lowest_before);
            let high_halves = add(add_high(earlier, n[v], q), carry);
            let above = if v + 1 < V { add_low(t[v + 1], n[v + 1], q) } else { zero() };
            t[v] = add(Self::shift_down(above, low), high_halves);
            (low, carry) = (above, zero());
        }
        match &moduli.corrections {
            Some(corrections) => {
                (Self::unblind(t, folded, q, corrections), Some(&corrections.rows[3]))
            }
            None => (t, None),
        }
    }

    /// The last step for [blinded](super::blinded) moduli: D·w − f·Z − s·q·Bᴸ⁻¹, which is right modulo R.
    ///
    /// Z has the folded limbs from limb 1 up, and f is the excess of the folding factor. q is the digit
    /// of Montgomery's step. −Z is ¬Z + B, with the lowest limb left at 0.
    #[inline]
    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
    fn unblind(
        mut w: [__m512i; V],
        folded: &[Vector],
        q: __m512i,
        corrections: &Corrections,
    ) -> [__m512i; V] {
        let Corrections { factors, rows } = corrections;
        let (f, f_times_base, minus_s) = (&rows[0][..V], &rows[1][..V], &rows[2][..V]);
        let (divisor, folded, mut below) = (factors[0].get(), &folded[..V], zero());
        for v in 0..V {
            let not_z = xor(folded[v].get(), limb_mask());
            let low =
                add_low(add_low(f_times_base[v].get(), f[v].get(), not_z), minus_s[v].get(), q);
            // A column of w is longer than a limb, and what it carries belongs with the high halves.
            let high = add_high(add_high(zero(), f[v].get(), not_z), divisor, w[v]);
            let high = add_low(high, divisor, carry_of(w[v]));
            w[v] = add(add_low(low, divisor, w[v]), Self::shift_up(high, below));
            below = high;
        }
        w
    }

    /// x ← t with every limb below 2⁵², and only with the bits that `kept` has.
    ///
    /// Moving each carry up one limb leaves limbs below 2⁵² + 2¹², so what remains is a carry of one
    /// bit. A limb above 2⁵² − 1 generates it and a limb equal to that passes it on. With those as bit
    /// masks G and P, the limbs that receive one are (2G + P) xor P: an integer addition does the
    /// rippling. The other number's lanes are set in P, so that a carry passes over them.
    #[inline]
    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
    fn normalise(t: [__m512i; V], kept: Option<&[Vector]>, x: &mut [Vector]) {
        let (mut below, mut ripples) = (zero(), [0u32; W]);
        for (v, (out, t)) in x[..V].iter_mut().zip(t).enumerate() {
            let sum = add(limb_of(t), Self::shift_up(carry_of(t), below));
            below = carry_of(t);
            let generates = u32::from(_mm512_cmpgt_epu64_mask(sum, limb_mask()));
            let passes = u32::from(_mm512_cmpeq_epu64_mask(sum, limb_mask()));
            let mut receives = 0;
            for (way, ripple) in ripples.iter_mut().enumerate() {
                let own = if W == 1 { 0xff } else { 0x55 << way };
                let passes = passes | (own ^ 0xff);
                let total = 2 * (generates & own) + passes + *ripple;
                receives |= (total ^ passes) & own;
                *ripple = total >> 8;
            }
            let limbs = _mm512_mask_add_epi64(sum, receives as u8, sum, _mm512_set1_epi64(1));
            out.set(_mm512_and_si512(
                limbs,
                if let Some(kept) = kept { kept[v].get() } else { limb_mask() },
            ));
        }
    }
}
