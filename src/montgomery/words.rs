//! The kernel on N words of 64 bits, R = 2^(64·N), for back ends that supply rows of a product.
//!
//! Residues are always fully reduced.

use super::kernel::{Buffer, Digits, Kernel};
use super::power::{Group, Powers};
use crate::secret::{Mask, Nat, negated_inverse};

/// The inner loops of schoolbook multiplication. N is even, and `t` has at least the words written.
pub(super) trait Rows: Copy + Send + Sync + 'static {
    /// t\[..N\] += a·b. Returns the word carried out.
    fn add_row<const N: usize>(self, t: &mut [u64], a: &[u64; N], b: u64) -> u64;

    /// t\[..2N\] ← a².
    fn square<const N: usize>(self, t: &mut [u64], a: &[u64; N]);

    /// t\[..2N\] ← a·b.
    fn product<const N: usize>(self, t: &mut [u64], a: &[u64; N], b: &[u64; N]) {
        t[..N].fill(0);
        for (row, &word) in b.iter().enumerate() {
            t[row + N] = self.add_row(&mut t[row..], a, word);
        }
    }
}

/// Prepares `n` in the smallest size that holds it. Fixed sizes let the rows be unrolled.
pub(super) fn prepare<R: Rows>(rows: R, n: &Nat) -> Box<dyn Powers> {
    let prepare = match n.len() {
        0..=8 => Words::<R, 8>::prepare,
        9..=16 => Words::<R, 16>::prepare,
        17..=24 => Words::<R, 24>::prepare,
        25..=32 => Words::<R, 32>::prepare,
        33..=48 => Words::<R, 48>::prepare,
        49..=64 => Words::<R, 64>::prepare,
        65..=128 => Words::<R, 128>::prepare,
        _ => Words::<R, 256>::prepare,
    };
    prepare(rows, n)
}

struct Words<R, const N: usize> {
    rows: R,
    n: Nat,
    /// −n⁻¹ mod 2⁶⁴.
    n_prime: Nat,
}

fn fixed<const N: usize>(words: &[u64]) -> &[u64; N] {
    &words.as_chunks().0[0]
}

impl<R: Rows, const N: usize> Words<R, N> {
    fn prepare(rows: R, n: &Nat) -> Box<dyn Powers> {
        Group::boxed(Self { rows, n: n.resized(N), n_prime: negated_inverse(n[0]).into() }, &[n])
    }

    /// x ← t·R⁻¹ mod n. Needs t < n·R.
    ///
    /// Row i adds the multiple of n that clears t\[i\]. The row's carry belongs at t\[i + N\], which no
    /// later quotient reads, so it waits in the cleared word. The sum is below (n·R + R·n)/R = 2n.
    fn reduce(&self, x: &mut [u64], t: &mut [u64]) {
        let (t, n, n_prime) = (&mut t[..2 * N], fixed::<N>(&self.n), self.n_prime[0]);
        for row in 0..N {
            let quotient = t[row].wrapping_mul(n_prime);
            t[row] = self.rows.add_row(&mut t[row..], n, quotient);
        }
        let (carries, sum) = t.split_at_mut(N);
        let mut carry = false;
        for (word, &addend) in sum.iter_mut().zip(&*carries) {
            (*word, carry) = word.carrying_add(addend, carry);
        }
        self.reduce_once(x, fixed(sum), carry);
    }

    /// x ← (carry·R + sum) mod n, for a value below 2n.
    #[inline]
    fn reduce_once(&self, x: &mut [u64], sum: &[u64; N], carry: bool) {
        let (x, n) = (&mut x[..N], fixed::<N>(&self.n));
        let mut borrow = false;
        for index in 0..N {
            (x[index], borrow) = sum[index].borrowing_sub(n[index], borrow);
        }
        let was_reduced = Mask::from_bit((borrow & !carry).into());
        for (word, &original) in x.iter_mut().zip(sum) {
            *word = was_reduced.select(original, *word);
        }
    }
}

impl<R: Rows, const N: usize> Kernel for Words<R, N> {
    type Unit = u64;

    fn units(&self) -> usize {
        N
    }

    fn radix_bits(&self) -> usize {
        64 * N
    }

    fn window_bits(&self) -> usize {
        5
    }

    fn load(&self, values: &[Nat]) -> Buffer<u64> {
        let mut x = Buffer::zeroed(N);
        x.iter_mut().zip(values[0].iter()).for_each(|(word, &value)| *word = value);
        x
    }

    fn store(&self, x: &[u64], _way: usize) -> Nat {
        Nat::from_words(x)
    }

    fn multiply(&self, x: &mut [u64], y: &[u64], scratch: &mut [u64]) {
        self.rows.product::<N>(scratch, fixed(x), fixed(y));
        self.reduce(x, scratch);
    }

    fn square(&self, x: &mut [u64], scratch: &mut [u64]) {
        self.rows.square::<N>(scratch, fixed(x));
        self.reduce(x, scratch);
    }

    fn double_if(&self, x: &mut [u64], bits: &Digits) {
        let (wanted, mut sum, mut carry) = (Mask::from_bit(bits[0]), [0; N], false);
        for (total, &word) in sum.iter_mut().zip(fixed::<N>(x)) {
            (*total, carry) = word.carrying_add(wanted.keep(word), carry);
        }
        self.reduce_once(x, &sum, carry);
    }

    fn select(&self, x: &mut [u64], table: &[u64], indices: &Digits) {
        let mut chosen = [0; N];
        for (index, entry) in (0..).zip(table.as_chunks::<N>().0) {
            let wanted = Mask::equal(index, indices[0]);
            chosen.iter_mut().zip(entry).for_each(|(word, &value)| *word |= wanted.keep(value));
        }
        x.copy_from_slice(&chosen);
    }
}
