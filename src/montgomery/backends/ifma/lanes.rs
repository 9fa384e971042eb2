//! Eight independent numbers, one in each lane. Vector j holds limb j of all eight.
//!
//! This is schoolbook arithmetic with nothing crossing lanes. Numbers are cut into blocks of ten
//! limbs, because a 10 × 10 product just fills the 32 registers: 20 columns and 11 operands. Any
//! length is a loop over such products, and 1024, 1536 and 2048 bits are 2, 3 and 4 blocks.

use super::vector::{self, Vector, add, add_high, add_low, carry_of, limb_of, zero};
use super::{Layout, Moduli};
use std::arch::x86_64::{__m512i, _mm512_sllv_epi64};

const BLOCK: usize = 10;
type Block = [Vector; BLOCK];
type Columns = [__m512i; 2 * BLOCK];

/// Repeats the body for each limb of a block. Columns stay in registers only if every index is a
/// constant, and the optimiser does not unroll this much by itself.
macro_rules! each_limb {
    ($i:ident => $body:block) => { each_limb!($i, $body, 0 1 2 3 4 5 6 7 8 9) };
    ($i:ident, $body:block, $($value:literal)*) => { $({ let $i: usize = $value; $body })* };
}

pub struct Lanes;

impl Layout for Lanes {
    const WAYS: usize = 8;

    fn size(limbs: usize) -> (usize, usize) {
        let limbs = limbs.next_multiple_of(BLOCK);
        (limbs, limbs)
    }

    /// The table is read whole at each window, so it should stay in the first-level cache.
    fn window_bits(limbs: usize) -> usize {
        if limbs <= 30 { 4 } else { 5 }
    }

    #[target_feature(enable = "avx512f,avx512ifma")]
    unsafe fn multiply(moduli: &Moduli, x: &mut [Vector], y: &[Vector], t: &mut [Vector]) {
        for (i, a) in blocks(x).iter().enumerate() {
            for (j, b) in blocks(y).iter().enumerate() {
                add_product(&mut t[(i + j) * BLOCK..], a, b);
            }
        }
        reduce(moduli, x, t);
    }

    /// Each product of two different limbs is computed once and doubled.
    #[target_feature(enable = "avx512f,avx512ifma")]
    unsafe fn square(moduli: &Moduli, x: &mut [Vector], t: &mut [Vector]) {
        for (i, a) in blocks(x).iter().enumerate() {
            for (j, b) in blocks(x).iter().enumerate().skip(i + 1) {
                add_product(&mut t[(i + j) * BLOCK..], a, b);
            }
        }
        for (i, a) in blocks(x).iter().enumerate() {
            double_and_add_square(&mut t[2 * i * BLOCK..], a);
        }
        reduce(moduli, x, t);
    }

    #[target_feature(enable = "avx512f")]
    unsafe fn double_if(x: &mut [Vector], bits: &Vector) {
        let mut carry = zero();
        for limb in x {
            let shifted = _mm512_sllv_epi64(limb.get(), bits.get());
            limb.set(add(limb_of(shifted), carry));
            carry = carry_of(shifted);
        }
    }

    #[target_feature(enable = "avx512f")]
    unsafe fn select(x: &mut [Vector], table: &[Vector], indices: &Vector) {
        vector::select::<BLOCK>(x, table, indices);
    }
}

fn blocks(x: &[Vector]) -> &[Block] {
    x.as_chunks().0
}

#[inline(always)]
fn load(t: &[Vector]) -> Columns {
    let t = &t[..2 * BLOCK];
    std::array::from_fn(|column| t[column].get())
}

#[inline(always)]
fn store(t: &mut [Vector], columns: &Columns) {
    t[..2 * BLOCK].iter_mut().zip(columns).for_each(|(vector, &column)| vector.set(column));
}

/// Adds a·b at column k, which puts its high half in column k + 1.
#[inline]
#[target_feature(enable = "avx512f,avx512ifma")]
fn add_at(columns: &mut Columns, k: usize, a: __m512i, b: __m512i) {
    columns[k] = add_low(columns[k], a, b);
    columns[k + 1] = add_high(columns[k + 1], a, b);
}

/// t\[..20\] += a·b.
#[inline(never)]
#[target_feature(enable = "avx512f,avx512ifma")]
fn add_product(t: &mut [Vector], a: &Block, b: &Block) {
    let mut columns = load(t);
    each_limb!(i => {
        each_limb!(j => { add_at(&mut columns, i + j, a[i].get(), b[j].get()) });
    });
    store(t, &columns);
}

/// t\[..20\] ← 2·t\[..20\] + a².
#[inline(never)]
#[target_feature(enable = "avx512f,avx512ifma")]
fn double_and_add_square(t: &mut [Vector], a: &Block) {
    let mut columns = load(t);
    each_limb!(i => {
        each_limb!(j => {
            if i < j {
                add_at(&mut columns, i + j, a[i].get(), a[j].get());
            }
        });
        // Later rows start at column 2i + 3, so these two are complete.
        columns[2 * i] = add(columns[2 * i], columns[2 * i]);
        columns[2 * i + 1] = add(columns[2 * i + 1], columns[2 * i + 1]);
        add_at(&mut columns, 2 * i, a[i].get(), a[i].get());
    });
    store(t, &columns);
}

/// Finds the q for which adding q·n clears t\[..10\], and adds q times the lowest block of n.
#[inline(never)]
#[target_feature(enable = "avx512f,avx512ifma")]
fn clear_block(t: &mut [Vector], n: &Block, n_prime: __m512i, q: &mut Block) {
    let mut columns = load(t);
    each_limb!(i => {
        let digit = add_low(zero(), columns[i], n_prime);
        q[i].set(digit);
        each_limb!(j => { add_at(&mut columns, i + j, digit, n[j].get()) });
        columns[i + 1] = add(columns[i + 1], carry_of(columns[i]));
        columns[i] = zero();
    });
    store(t, &columns);
}

/// x ← t·R⁻¹ with carries propagated. Leaves t zero, as the next product needs it.
#[inline]
#[target_feature(enable = "avx512f,avx512ifma")]
fn reduce(moduli: &Moduli, x: &mut [Vector], t: &mut [Vector]) {
    let n = blocks(&moduli.n);
    // The old x is no longer needed, so its first block holds the quotient digits.
    let q = &mut x.as_chunks_mut().0[0];
    for i in 0..n.len() {
        clear_block(&mut t[i * BLOCK..], &n[0], moduli.n_prime[0].get(), q);
        for (j, n_block) in n.iter().enumerate().skip(1) {
            add_product(&mut t[(i + j) * BLOCK..], q, n_block);
        }
    }
    let mut carry = zero();
    for (limb, column) in x.iter_mut().zip(&mut t[moduli.limbs..]) {
        let sum = add(column.get(), carry);
        limb.set(limb_of(sum));
        carry = carry_of(sum);
        column.set(zero());
    }
}
