//! Rows in plain Rust, for every CPU.

use crate::montgomery::words::Rows;

#[derive(Clone, Copy)]
pub(crate) struct Portable;

/// t += a·b over the length of `a`. Each step is at most (2⁶⁴ − 1)² + 2·(2⁶⁴ − 1) = 2¹²⁸ − 1.
#[inline(always)]
fn add_row(t: &mut [u64], a: &[u64], b: u64) -> u64 {
    let mut carry = 0;
    for (sum, &word) in t[..a.len()].iter_mut().zip(a) {
        (*sum, carry) = word.carrying_mul_add(b, *sum, carry);
    }
    carry
}

impl Rows for Portable {
    #[inline(always)]
    fn add_row<const N: usize>(self, t: &mut [u64], a: &[u64; N], b: u64) -> u64 {
        add_row(t, a, b)
    }

    /// a² = 2·Σ_{i<j} aᵢaⱼ·B^(i+j) + Σ aᵢ²·B^(2i), with B = 2⁶⁴.
    fn square<const N: usize>(self, t: &mut [u64], a: &[u64; N]) {
        let t = &mut t[..2 * N];
        t[..N].fill(0);
        for i in 0..N {
            t[i + N] = add_row(&mut t[2 * i + 1..], &a[i + 1..], a[i]);
        }
        let (mut shifted_out, mut carry) = (0, false);
        for (pair, &word) in t.as_chunks_mut::<2>().0.iter_mut().zip(a) {
            let (low, high) = word.carrying_mul(word, 0);
            let doubled = [pair[0] << 1 | shifted_out, pair[1] << 1 | pair[0] >> 63];
            shifted_out = pair[1] >> 63;
            (pair[0], carry) = doubled[0].carrying_add(low, carry);
            (pair[1], carry) = doubled[1].carrying_add(high, carry);
        }
    }
}
