//! Eight independent numbers, one in each lane. Vector j holds limb j of all eight.
//!
//! This is schoolbook arithmetic with nothing crossing lanes. Numbers are cut into blocks of ten
//! limbs, because a 10 × 10 product just fills the 32 registers: 20 columns and 11 operands. Any
//! length is a loop over such products, and 1024, 1536 and 2048 bits are 2, 3 and 4 blocks.
//!
//! Storing a vector takes as long as two multiplications. So the products are taken by diagonals:
//! every pair of blocks with i + j = k is added while the columns stay in registers, and each limb is
//! stored once.

use super::instructions::{__m512i, _mm512_sllv_epi64};
use super::vector::{
    self, Vector, add, add_high, add_low, carry_of, limb_mask, limb_of, xor, zero,
};
use super::{Layout, Moduli};

const BLOCK: usize = 10;
type Block = [Vector; BLOCK];
type Columns = [__m512i; 2 * BLOCK];

/// Repeats the body for each limb of a block. Columns stay in registers only if every index is a
/// constant, and the optimiser does not unroll this much by itself.
macro_rules! each_limb {
    ($i:ident => $body:block) => { each_limb!($i, $body, 0 1 2 3 4 5 6 7 8 9) };
    ($i:ident, $body:block, $($value:literal)*) => { $({ let $i: usize = $value; $body })* };
}

/// Adds a·b(j) at column i + j, for each j from `first` on. The high halves land one column up, and
/// come second so that no instruction waits for the one before it.
macro_rules! add_row {
    ($columns:ident, $i:ident, $a:expr, $j:ident >= $first:expr => $b:expr) => {
        let a = $a;
        each_limb!($j => { if ($first..).contains(&$j) { $columns[$i + $j] = add_low($columns[$i + $j], a, $b) } });
        each_limb!($j => { if ($first..).contains(&$j) { $columns[$i + $j + 1] = add_high($columns[$i + $j + 1], a, $b) } });
    };
}

pub struct Lanes;

impl Layout for Lanes {
    const WAYS: usize = 8;
    const FOLDS: bool = false;
    const RESERVED_BITS: usize = 2;

    fn size(limbs: usize) -> (usize, usize) {
        let limbs = limbs.next_multiple_of(BLOCK);
        (limbs, limbs)
    }

    /// The table is read whole at each window, so it should stay in the first-level cache.
    fn window_bits(limbs: usize) -> usize {
        if limbs <= 30 { 4 } else { 5 }
    }

    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
    unsafe fn multiply(moduli: &Moduli, x: &mut [Vector], y: &[Vector], scratch: &mut [Vector]) {
        product::<false>(moduli, x, y, scratch);
        unblind(moduli, x, scratch);
    }

    /// x² = Σ xᵢ·(xᵢ + 2·(the limbs above i)), which takes each product of two different limbs once.
    /// The limbs of 2x serve for the second factor, and it fits because x < R/2.
    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
    unsafe fn square(moduli: &Moduli, x: &mut [Vector], scratch: &mut [Vector]) {
        let (quotient, doubled) = scratch.split_at_mut(x.len());
        let mut carry = zero();
        for (out, limb) in doubled.iter_mut().zip(&*x) {
            let twice = add(limb.get(), limb.get());
            out.set(add(twice, carry));
            carry = carry_of(twice);
        }
        product::<true>(moduli, x, doubled, quotient);
        unblind(moduli, x, quotient);
    }

    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
    unsafe fn double_if(x: &mut [Vector], bits: &Vector) {
        let mut carry = zero();
        for limb in x {
            let shifted = _mm512_sllv_epi64(limb.get(), bits.get());
            limb.set(add(limb_of(shifted), carry));
            carry = carry_of(shifted);
        }
    }

    #[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
    unsafe fn select(x: &mut [Vector], table: &[Vector], indices: &Vector) {
        vector::select::<BLOCK>(x, table, indices);
    }
}

/// w ← D·w − s·q mod R if the moduli are [blinded](super::blinded), where −q is ¬q + 1.
#[inline]
#[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
fn unblind(moduli: &Moduli, w: &mut [Vector], quotient: &[Vector]) {
    let Some(corrections) = &moduli.corrections else { return };
    let (divisor, excess) = (corrections.factors[0].get(), corrections.factors[1].get());
    let (mut high_halves, mut carry) = (zero(), excess);
    for (w, q) in w.iter_mut().zip(quotient) {
        let not_q = xor(q.get(), limb_mask());
        let column = add(add_low(add_low(high_halves, excess, not_q), divisor, w.get()), carry);
        high_halves = add_high(add_high(zero(), excess, not_q), divisor, w.get());
        w.set(limb_of(column));
        carry = carry_of(column);
    }
}

fn blocks(x: &[Vector]) -> &[Block] {
    x.as_chunks().0
}

/// x ← x·y·R⁻¹ with carries propagated, or x²·R⁻¹ for `SQUARE` with y = 2x. `q` receives the quotient.
///
/// With B blocks, diagonal k < B yields block k of the quotient q, and each later one block k − B of
/// the result. No later diagonal reads that block of x, so the result can take its place.
#[inline]
#[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
fn product<const SQUARE: bool>(moduli: &Moduli, x: &mut [Vector], y: &[Vector], q: &mut [Vector]) {
    let (n, n_prime) = (blocks(&moduli.n), moduli.n_prime[0].get());
    let count = n.len();
    let (x, y, q) =
        (&mut x.as_chunks_mut().0[..count], &blocks(y)[..count], &mut q.as_chunks_mut().0[..count]);
    let mut columns = [zero(); 2 * BLOCK];
    for k in 0..2 * count {
        let first = (k + 1).saturating_sub(count);
        for i in first..if SQUARE { k.div_ceil(2) } else { count.min(k + 1) } {
            let (a, b) = (&x[i], &y[k - i]);
            // The limb just above a must come without the bit that doubling carried out of a.
            let last_first =
                if SQUARE && k - i == i + 1 { twice(&x[i + 1][0]) } else { b[0].get() };
            add_product(&mut columns, a, b, last_first);
        }
        if SQUARE && k % 2 == 0 {
            add_triangle(&mut columns, &x[k / 2], &y[k / 2]);
        }
        for i in first..count.min(k) {
            add_product(&mut columns, &q[i], &n[k - i], n[k - i][0].get());
        }
        if k < count {
            // Each digit is chosen so that adding digit·n clears its column. That rounds the column up to a
            // multiple of 2⁵², so its carry is known without the product.
            each_limb!(i => {
                let digit = add_low(zero(), columns[i], n_prime);
                q[k][i].set(digit);
                columns[i + 1] = add(columns[i + 1], carry_of(add(columns[i], limb_mask())));
                add_row!(columns, i, digit, j >= 0 => n[0][j].get());
            });
        } else {
            each_limb!(i => {
                x[k - count][i].set(limb_of(columns[i]));
                columns[i + 1] = add(columns[i + 1], carry_of(columns[i]));
            });
        }
        each_limb!(i => { (columns[i], columns[i + BLOCK]) = (columns[i + BLOCK], zero()) });
    }
}

#[inline]
#[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f"))]
fn twice(limb: &Vector) -> __m512i {
    add(limb.get(), limb.get())
}

/// Adds a·b, with `last_first` in place of b's first limb where it meets a's last.
#[inline]
#[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
fn add_product(columns: &mut Columns, a: &Block, b: &Block, last_first: __m512i) {
    each_limb!(i => {
        add_row!(columns, i, a[i].get(), j >= 0 => if (i, j) == (BLOCK - 1, 0) { last_first } else { b[j].get() });
    });
}

/// Adds the part of a square that lies within the block a.
#[inline]
#[cfg_attr(not(feature = "ifma-model"), target_feature(enable = "avx512f,avx512ifma"))]
fn add_triangle(columns: &mut Columns, a: &Block, doubled: &Block) {
    each_limb!(i => {
        add_row!(columns, i, a[i].get(), j >= i => match j.wrapping_sub(i) {
            0 => a[j].get(),
            1 => twice(&a[j]),
            _ => doubled[j].get(),
        });
    });
}
