//! The inner steps of a multiplication ([`Rows`]) in plain Rust, for every CPU.

use crate::montgomery::words::{Block, Rows};
use crate::secret::{Mask, add_carrying, mul_add, subtract_borrowing};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Rows for Portable {
    /// Each column is at most (B − 1)² + 2·(B − 1) = B² − 1.
    #[inline(always)]
    fn step<const K: usize>(self, window: &mut Block, a: &Block, b: u64, addend: u64) -> u64 {
        let (lowest, mut carry) = mul_add(a[0], b, window[0], addend);
        for j in 1..K {
            (window[j - 1], carry) = mul_add(a[j], b, window[j], carry);
        }
        window[K - 1] = carry;
        lowest
    }

    fn double_and_add_squares(self, t: &mut [Block], a: &[Block]) {
        let (mut shifted_out, mut carry) = (0, 0);
        for (pair, &word) in
            t.as_flattened_mut().as_chunks_mut::<2>().0.iter_mut().zip(a.as_flattened())
        {
            let (low, high) = mul_add(word, word, 0, 0);
            let doubled = [pair[0] << 1 | shifted_out, pair[1] << 1 | pair[0] >> 63];
            shifted_out = pair[1] >> 63;
            (pair[0], carry) = add_carrying(doubled[0], low, carry);
            (pair[1], carry) = add_carrying(doubled[1], high, carry);
        }
    }

    fn add_modulo(self, x: &mut [Block], a: &[Block], b: &[Block], n: &[Block]) {
        let (mut carry, mut borrow, mut unused) = (0, 0, 0);
        for ((x, n), (a, b)) in x.iter_mut().zip(n).zip(a.iter().zip(b)) {
            (0..x.len()).for_each(|i| (x[i], carry) = add_carrying(a[i], b[i], carry));
            (0..x.len()).for_each(|i| (x[i], borrow) = subtract_borrowing(x[i], n[i], borrow));
        }
        let went_below = Mask::from_bit(borrow & !carry);
        for (x, n) in x.iter_mut().zip(n) {
            let addend = n.map(|word| went_below.keep(word));
            (0..x.len()).for_each(|i| (x[i], unused) = add_carrying(x[i], addend[i], unused));
        }
    }
}
