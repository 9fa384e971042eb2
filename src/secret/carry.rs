//! Arithmetic on secret words, with a carry that is a word too.
//!
//! The standard library's carry is a `bool`, and on ARM the optimiser turns adding one into a branch.

use crate::runtime::host;

/// The low and high word of a + b + carry.
#[inline(always)]
pub(crate) fn add_carrying(a: u64, b: u64, carry: u64) -> (u64, u64) {
    let sum = u128::from(a) + u128::from(b) + u128::from(carry);
    (sum as u64, (sum >> 64) as u64)
}

/// a − b − borrow mod 2⁶⁴, and the next borrow. Needs `borrow` ∈ {0, 1}.
#[inline(always)]
pub(crate) fn subtract_borrowing(a: u64, b: u64, borrow: u64) -> (u64, u64) {
    let difference = u128::from(a).wrapping_sub(u128::from(b) + u128::from(borrow));
    (difference as u64, ((difference >> 64) as u64).wrapping_neg())
}

/// The low and high word of a·b + c + d.
#[inline(always)]
pub(crate) fn mul_add(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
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

#[test]
fn halves_give_the_whole_product() {
    let words = [0, 1, 0xffff_ffff, 1 << 32, 0x9e37_79b9_7f4a_7c15, u64::MAX << 32, u64::MAX];
    for case in 0..words.len().pow(4) {
        let [a, b, c, d] = [0, 1, 2, 3].map(|i| words[case / words.len().pow(i) % words.len()]);
        assert_eq!(mul_add_in_halves(a, b, c, d), a.carrying_mul_add(b, c, d));
    }
}

#[test]
fn both_agree_with_the_standard_library() {
    let words = [0, 1, 1 << 63, u64::MAX - 1, u64::MAX];
    for (a, b) in words.into_iter().flat_map(|a| words.map(|b| (a, b))) {
        let as_words = |(word, bit): (u64, bool)| (word, u64::from(bit));
        for bit in [false, true] {
            assert_eq!(add_carrying(a, b, bit.into()), as_words(a.carrying_add(b, bit)));
            assert_eq!(subtract_borrowing(a, b, bit.into()), as_words(a.borrowing_sub(b, bit)));
        }
    }
}
