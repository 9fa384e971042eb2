//! Modular powers by repeated squaring.

use super::quick::{check_time, quick_pow};
use crate::Result;
use crate::math::{BigInt, Deadline, Line, Observer};
use crate::working::steps::{note, row, show, text};
use num_traits::{One, Zero};

/// With a modulus up to this size, the working shows each product before it is reduced.
const MAX_BITS_BY_HAND: u64 = 20;

/// The sentences that introduce the steps of [`square_and_multiply`]. A working needs them once.
pub(crate) fn explain_squaring(observer: &mut dyn Observer) {
    note!(
        observer,
        "Repeated squaring reads the exponent in binary, from the left. For each bit after the \
         first, square the result so far, which doubles its exponent. If the bit is 1, also \
         multiply by the base, which adds 1 to the exponent."
    );
}

/// aᵉ mod n, reading the bits of e from the left. Needs 0 ≤ a < n and e ≥ 0.
pub(crate) fn square_and_multiply(
    a: &BigInt,
    e: &BigInt,
    n: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    if let Some(power) = trivial_power(a, e, n, observer) {
        return Ok(power);
    } else if !observer.is_listening() {
        check_time(deadline, e, 0)?;
        return quick_pow(a, e, n, deadline);
    }
    note!(
        observer,
        "In binary, the exponent ${}$ is {}. Start with ${}$ for its first bit.",
        e,
        e.to_str_radix(2),
        a
    );
    let mut x = a.clone();
    for position in (0..e.bits() - 1).rev() {
        check_time(deadline, e, e.bits() - 1 - position)?;
        // The exponent that has been reached once this bit is read.
        let reached = || e >> position;
        let square = &x * &x;
        let start = || match position + 2 == e.bits() {
            true => text!("{}^2", a),
            false => text!("{}^{} ≡ {}^2", a, (reached() >> 1u8 << 1u8), x),
        };
        let remark = if e.bit(position) { "the bit is 1: square" } else { "the bit is 0: square" };
        show!(observer, Equation(start().then(reduction(&square, n)), remark));
        x = square % n;
        if e.bit(position) {
            let product = &x * a;
            let start = || text!("{}^{} ≡ {}·{}", a, reached(), x, a);
            show!(observer, Equation(start().then(reduction(&product, n)), "and multiply"));
            x = product % n;
        }
    }
    Ok(x)
}

/// The end of an equation that reduces `product` modulo n.
fn reduction(product: &BigInt, n: &BigInt) -> Line {
    if product >= n && n.bits() <= MAX_BITS_BY_HAND {
        text!(" = {} ≡ {} (mod {})", product, (product % n), n)
    } else {
        text!(" ≡ {} (mod {})", (product % n), n)
    }
}

/// As [`square_and_multiply`], but reading the bits of e from the right.
pub(crate) fn right_to_left(
    a: &BigInt,
    e: &BigInt,
    n: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    if let Some(power) = trivial_power(a, e, n, observer) {
        return Ok(power);
    } else if !observer.is_listening() {
        check_time(deadline, e, 0)?;
        return quick_pow(a, e, n, deadline);
    }
    note!(
        observer,
        "The exponent ${}$ is {} in binary. Each row is for one bit, from the right, and $k$ \
         is the value of its place. With $a = {}$ and $n = {}$, each $a^k mod n$ is the square \
         of the one above it. Where the bit is 1, multiply it into the product, modulo $n$.",
        e,
        e.to_str_radix(2),
        a,
        n
    );
    let (mut x, mut power) = (BigInt::one(), a.clone());
    for position in 0..e.bits() {
        check_time(deadline, e, position)?;
        if position > 0 {
            power = &power * &power % n;
        }
        if e.bit(position) {
            x = x * &power % n;
        }
        row!(
            observer,
            &["bit", "k", "a^k mod n", "product"],
            u64::from(e.bit(position)),
            (BigInt::one() << position),
            power,
            x
        );
    }
    Ok(x)
}

/// aᵉ mod n, if e is 0 or 1.
fn trivial_power(
    a: &BigInt,
    e: &BigInt,
    n: &BigInt,
    observer: &mut dyn Observer,
) -> Option<BigInt> {
    if e.is_zero() {
        note!(observer, "Any number to the power 0 is 1.");
        Some(BigInt::one() % n)
    } else if e.is_one() {
        note!(observer, "Any number to the power 1 is that number itself.");
        Some(a.clone())
    } else {
        None
    }
}
