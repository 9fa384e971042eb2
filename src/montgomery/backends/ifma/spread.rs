//! One or two numbers, spread across the lanes of V vectors.
//!
//! The product takes one limb of y at a time: t ← (t + x·yᵢ + n·qᵢ) / 2⁵², where qᵢ makes the
//! division exact. Finding qᵢ is a chain of slow instructions that leaves the multipliers idle, so
//! two numbers, such as the halves of a CRT, take little longer than one.

use super::instructions::*;
use super::vector::{self, Vector, add, add_high, add_low, carry_of, limb_mask, limb_of, zero};
use super::{Layout, Moduli};

pub struct Spread<const W: usize, const V: usize>;

impl<const W: usize, const V: usize> Layout for Spread<W, V> {
    const WAYS: usize = W;

    fn size(limbs: usize) -> (usize, usize) {
        (limbs, V)
    }

    fn window_bits(_limbs: usize) -> usize {
        5
    }

    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
    unsafe fn multiply(moduli: &Moduli, x: &mut [Vector], y: &[Vector], _: &mut [Vector]) {
        Self::normalise(Self::product(moduli, x, y), x);
    }

    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
    unsafe fn square(moduli: &Moduli, x: &mut [Vector], _: &mut [Vector]) {
        Self::normalise(Self::product(moduli, x, x), x);
    }

    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
    unsafe fn double_if(x: &mut [Vector], bits: &Vector) {
        let mut t = Self::load(x);
        for limbs in &mut t {
            *limbs = _mm512_sllv_epi64(*limbs, bits.get());
        }
        Self::normalise(t, x);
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

    /// Limb i of each number, repeated across a vector. Zero past the end.
    #[inline]
    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
    fn broadcast(y: &[Vector], i: usize) -> __m512i {
        let Some(vector) = y.get(i * W / 8) else { return zero() };
        let limbs = &vector.0[i * W % 8..][..W];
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

    /// x·y·R⁻¹, with carries not yet propagated.
    #[inline]
    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
    fn product(moduli: &Moduli, x: &[Vector], y: &[Vector]) -> [__m512i; V] {
        let (x, n, n_prime) = (Self::load(x), Self::load(&moduli.n), moduli.n_prime[0].get());
        let mut y_now = Self::broadcast(y, 0);
        // Avoid `map`: it is compiled without the CPU's features, so it may not be inlined, and
        // then costs a function call for each vector.
        let mut t = [zero(); V];
        for v in 0..V {
            t[v] = add_low(zero(), x[v], y_now);
        }
        for i in 0..moduli.limbs {
            let y_next = Self::broadcast(y, i + 1);
            let q = add_low(zero(), Self::broadcast_lowest(t[0]), n_prime);
            let mut low = add_low(t[0], n[0], q);
            let mut carry = _mm512_maskz_mov_epi64(Self::LOWEST, carry_of(low));
            for v in 0..V {
                // High halves belong one limb up, which is where they land after the shift.
                let ahead = add_low(add_high(zero(), x[v], y_now), x[v], y_next);
                let ahead = add(add_high(ahead, n[v], q), carry);
                let above = if v + 1 < V { add_low(t[v + 1], n[v + 1], q) } else { zero() };
                t[v] = add(Self::shift_down(above, low), ahead);
                (low, carry) = (above, zero());
            }
            y_now = y_next;
        }
        t
    }

    /// x ← t with every limb below 2⁵².
    ///
    /// Moving each carry up one limb leaves limbs below 2⁵² + 2¹², so what remains is a carry of one
    /// bit. A limb above 2⁵² − 1 generates it and a limb equal to that passes it on. With those as bit
    /// masks G and P, the limbs that receive one are (2G + P) xor P: an integer addition does the
    /// rippling. The other number's lanes are set in P, so that a carry passes over them.
    #[inline]
    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
    fn normalise(t: [__m512i; V], x: &mut [Vector]) {
        let (mut below, mut ripples) = (zero(), [0u32; W]);
        for (out, t) in x[..V].iter_mut().zip(t) {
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
            out.set(limb_of(_mm512_mask_add_epi64(sum, receives as u8, sum, _mm512_set1_epi64(1))));
        }
    }
}
