//! The kernel on N words of 64 bits, R = 2^(64·N), for back ends that supply one step of a product.
//!
//! A product is cut into strips: eight words of one factor times all of the other. Along a strip the
//! eight columns in progress stay in registers, so memory is touched once for eight multiplications.
//! N is a multiple of eight, and residues are always fully reduced.

use super::kernel::{Buffer, Digits, Kernel};
use super::power::{Group, Powers};
#[cfg(feature = "lab")]
use super::registers::{Bank, Registers, Sums};
use crate::secret::{Mask, Nat, negated_inverse};

pub(super) const STRIP: usize = 8;
pub(super) type Block = [u64; STRIP];

/// The inner steps of schoolbook multiplication, with B = 2⁶⁴.
pub(super) trait Rows: Copy + Send + Sync + 'static {
    /// Adds a·b + addend to the window, and shifts its lowest word out. Only the first K words of
    /// the window and of a take part. The sum is at most Bᴷ⁺¹ − 1, so nothing is carried out.
    fn step<const K: usize>(self, window: &mut Block, a: &Block, b: u64, addend: u64) -> u64;

    /// t ← 2·t + Σ aᵢ²·B²ⁱ. Needs t twice as long as a, and a result that fits.
    fn double_and_add_squares(self, t: &mut [Block], a: &[Block]);

    /// x ← (a + b) mod n. Needs a + b < 2n, and one length for all.
    fn add_modulo(self, x: &mut [Block], a: &[Block], b: &[Block], n: &[Block]);

    /// x ← table\[index\], reading every entry.
    fn select(self, x: &mut [Block], table: &[Block], index: u64) {
        select(x, table, index);
    }
}

#[inline(always)]
pub(super) fn select(x: &mut [Block], table: &[Block], wanted: u64) {
    let masks: [Mask; 32] = std::array::from_fn(|index| Mask::equal(index as u64, wanted));
    let entries = table.chunks_exact(x.len());
    for (part, out) in x.iter_mut().enumerate() {
        let mut chosen = [0; STRIP];
        for (entry, mask) in entries.clone().zip(masks) {
            chosen.iter_mut().zip(entry[part]).for_each(|(word, value)| *word |= mask.keep(value));
        }
        *out = chosen;
    }
}

pub(super) fn prepare<R: Rows>(rows: R, n: &Nat) -> Box<dyn Powers> {
    let (n_prime, padded) =
        (negated_inverse(n[0]).into(), n.resized(n.len().next_multiple_of(STRIP)));
    Group::boxed(Words { rows, n: padded, n_prime }, &[n])
}

struct Words<R> {
    rows: R,
    n: Nat,
    /// −n⁻¹ mod 2⁶⁴.
    n_prime: Nat,
}

fn blocks(words: &[u64]) -> &[Block] {
    words.as_chunks().0
}

fn blocks_mut(words: &mut [u64]) -> &mut [Block] {
    words.as_chunks_mut().0
}

impl<R: Rows> Words<R> {
    /// t += window + a·b over the length of b. Returns the block above that.
    #[inline(always)]
    fn strip(&self, mut window: Block, t: &mut [Block], a: &Block, b: &[Block]) -> Block {
        for (t, b) in t.iter_mut().zip(b) {
            for i in 0..STRIP {
                t[i] = self.rows.step::<STRIP>(&mut window, a, b[i], t[i]);
            }
        }
        window
    }

    /// x ← t·R⁻¹ mod n. Needs t < n·R.
    ///
    /// Each strip first finds the block of quotients that clears a block of t. What it carries out
    /// belongs N words higher, where no later quotient looks, so it waits in the cleared block. The
    /// sum is below (n·R + R·n)/R = 2n.
    #[inline(never)]
    fn reduce(&self, x: &mut [u64], t: &mut [Block]) {
        let (n, n_prime) = (blocks(&self.n), self.n_prime[0]);
        for k in 0..n.len() {
            let Some((quotients, above)) = t[k..].split_first_mut() else { return };
            let mut window = *quotients;
            for quotient in quotients.iter_mut() {
                *quotient = window[0].wrapping_mul(n_prime);
                self.rows.step::<STRIP>(&mut window, &n[0], *quotient, 0);
            }
            *quotients = self.strip(window, above, quotients, &n[1..]);
        }
        let (carries, sum) = t.split_at(n.len());
        self.rows.add_modulo(blocks_mut(x), sum, carries, n);
    }
}

impl<R: Rows> Kernel for Words<R> {
    type Unit = u64;

    fn units(&self) -> usize {
        self.n.len()
    }

    fn radix_bits(&self) -> usize {
        64 * self.n.len()
    }

    fn window_bits(&self) -> usize {
        5
    }

    fn load(&self, values: &[Nat]) -> Buffer<u64> {
        let mut x = Buffer::zeroed(self.units());
        x.iter_mut().zip(values[0].iter()).for_each(|(word, &value)| *word = value);
        x
    }

    fn store(&self, x: &[u64], _way: usize) -> Nat {
        Nat::from_words(x)
    }

    fn multiply(&self, x: &mut [u64], y: &[u64], scratch: &mut [u64]) {
        let (a, b, t) = (blocks(x), blocks(y), blocks_mut(scratch));
        t[..b.len()].fill([0; STRIP]);
        for (k, a) in a.iter().enumerate() {
            t[k + b.len()] = self.strip([0; STRIP], &mut t[k..], a, b);
        }
        self.reduce(x, t);
    }

    /// x² = 2·Σ_{i<j} xᵢxⱼ·Bⁱ⁺ʲ + Σ xᵢ²·B²ⁱ. A strip begins with the triangle inside its own block,
    /// over which the window grows to its full width.
    fn square(&self, x: &mut [u64], scratch: &mut [u64]) {
        let (all, t) = (blocks(x), blocks_mut(scratch));
        t[..all.len()].fill([0; STRIP]);
        for (k, a) in all.iter().enumerate() {
            let (mut window, low) = ([0; STRIP], &mut t[2 * k]);
            macro_rules! triangle {
                ($($i:literal)*) => { $(low[$i] = self.rows.step::<$i>(&mut window, a, a[$i], low[$i]);)* };
            }
            triangle!(1 2 3 4 5 6 7);
            t[k + all.len()] = self.strip(window, &mut t[2 * k + 1..], a, &all[k + 1..]);
        }
        self.rows.double_and_add_squares(t, all);
        self.reduce(x, t);
    }

    fn double_if(&self, x: &mut [u64], bits: &Digits, scratch: &mut [u64]) {
        let (wanted, (copy, addend)) = (Mask::from_bit(bits[0]), scratch.split_at_mut(x.len()));
        copy.copy_from_slice(x);
        addend.iter_mut().zip(&*x).for_each(|(addend, &word)| *addend = wanted.keep(word));
        self.rows.add_modulo(blocks_mut(x), blocks(copy), blocks(addend), blocks(&self.n));
    }

    fn select(&self, x: &mut [u64], table: &[u64], indices: &Digits) {
        self.rows.select(blocks_mut(x), blocks(table), indices[0]);
    }
}

#[cfg(feature = "lab")]
pub(super) fn registers<R: Rows>(rows: R, n: &Nat) -> Box<dyn Registers> {
    let padded = n.resized(n.len().next_multiple_of(STRIP));
    Bank::boxed(Words { rows, n: padded, n_prime: negated_inverse(n[0]).into() }, n, n.clone())
}

#[cfg(feature = "lab")]
impl<R: Rows> Sums for Words<R> {
    const LANES: usize = 1;

    fn add(&self, x: &mut [u64], [a, b]: [&[u64]; 2]) {
        self.rows.add_modulo(blocks_mut(x), blocks(a), blocks(b), blocks(&self.n));
    }

    fn subtract(&self, x: &mut [u64], [a, b, n]: [&[u64]; 3], scratch: &mut [u64]) {
        let (negated, mut borrow) = (&mut scratch[..n.len()], 0);
        for (word, (&n, &b)) in negated.iter_mut().zip(n.iter().zip(b)) {
            (*word, borrow) = crate::secret::subtract_borrowing(n, b, borrow);
        }
        self.add(x, [a, negated]);
    }
}
