//! Addition and subtraction of secret words, with a carry that is a word too.
//!
//! The standard library's carry is a `bool`, and on ARM the optimiser turns adding one into a branch.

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
