//! The inner steps of a multiplication ([`Rows`]) in plain Rust, for every CPU.

use crate::montgomery::words::{Block, Rows};
use crate::runtime::host;
use crate::secret::{Mask, add_carrying, subtract_borrowing};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

/// The low and high word of a·b + c + d.
#[inline(always)]
fn mul_add(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
    if host::IS_BROWSER { mul_add_in_halves(a, b, c, d) } else { a.carrying_mul_add(b, c, d) }
}

/// The same in base H = 2³², where each sum is at most (H − 1)² + 2·(H − 1) = H² − 1.
#[inline(always)]
fn mul_add_in_halves(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
    let (low, high) = (|x: u64| x & 0xffff_ffff, |x: u64| x >> 32);
    let first = low(a) * low(b) + low(c) + low(d);
    let second = high(a) * low(b) + high(c) + high(first);
    let third = low(a) * high(b) + high(d) + low(second);
    (third << 32 | low(first), high(a) * high(b) + high(second) + high(third))
}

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

#[test]
fn halves_give_the_whole_product() {
    let words = [0, 1, 0xffff_ffff, 1 << 32, 0x9e37_79b9_7f4a_7c15, u64::MAX << 32, u64::MAX];
    for case in 0..words.len().pow(4) {
        let [a, b, c, d] = [0, 1, 2, 3].map(|i| words[case / words.len().pow(i) % words.len()]);
        assert_eq!(mul_add_in_halves(a, b, c, d), a.carrying_mul_add(b, c, d));
    }
}
