//! Modular powers by repeated squaring.

use super::congruence::reduced;
use crate::Result;
use crate::math::{BigInt, Deadline, Observer, check_modulus, inverse};
use crate::montgomery::{Backend, MAX_BITS, Ring};
use crate::secret::Nat;
use crate::working::steps::{equation, heading, note, row};
use num_integer::Integer;
use num_traits::{One, Signed};

/// The order in which [`pow`] reads the exponent's bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PowMethod {
    /// From the top: square, and multiply by the base at each 1.
    #[default]
    LeftToRight,
    /// From the bottom: keep squaring the base, and multiply it in at each 1.
    RightToLeft,
}

/// aᵉ mod n, in [0, n). A negative e needs a to have an inverse.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if n is below 1,
/// [`NoAnswer`](crate::ErrorKind::NoAnswer) if e is negative and a has no inverse, and
/// [`Limit`](crate::ErrorKind::Limit) if the deadline passes.
pub fn pow(
    a: &BigInt,
    e: &BigInt,
    n: &BigInt,
    method: PowMethod,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<BigInt> {
    check_modulus(n)?;
    let inverted = e.is_negative().then(|| inverse(a, n, observer)).transpose()?;
    let (a, e) = (inverted.as_ref().unwrap_or(a), &e.abs());
    heading!(observer, "${}^{} mod {}$ by repeated squaring", a, e, n);
    let a = reduced(a, n, observer);
    let x = square_and_multiply(&a, e, n, method, deadline, observer)?;
    count_multiplications(e, observer);
    equation!(observer, "{}^{} ≡ {} (mod {})", a, e, x, n);
    Ok(x)
}

/// The working of [`pow`] without its first and last lines. Needs 0 ≤ a < n and e ≥ 0.
pub(crate) fn square_and_multiply(
    a: &BigInt,
    e: &BigInt,
    n: &BigInt,
    method: PowMethod,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<BigInt> {
    note!(observer, "The exponent in binary is {}.", e.to_str_radix(2));
    match method {
        PowMethod::LeftToRight => left_to_right(a, e, n, deadline, observer),
        PowMethod::RightToLeft => right_to_left(a, e, n, deadline, observer),
    }
}

fn left_to_right(
    a: &BigInt,
    e: &BigInt,
    n: &BigInt,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<BigInt> {
    let mut x = BigInt::one() % n;
    for position in (0..e.bits()).rev() {
        check_time(deadline, e, e.bits() - 1 - position)?;
        if position + 1 == e.bits() {
            x = a.clone();
            equation!(observer, "{}^1 ≡ {} (mod {})", a, x, n; "the leading 1");
            continue;
        }
        let square = &x * &x % n;
        // The bits of the exponent that have been read.
        let so_far = || e >> position;
        equation!(observer, "{}^{} ≡ {}^2 ≡ {} (mod {})", a, (so_far() >> 1u8 << 1u8), x, square, n; if e.bit(position) { "bit 1: square" } else { "bit 0: square" });
        x = if e.bit(position) { &square * a % n } else { square.clone() };
        if e.bit(position) {
            equation!(observer, "{}^{} ≡ {}·{} ≡ {} (mod {})", a, so_far(), square, a, x, n; "and multiply");
        }
    }
    Ok(x)
}

fn right_to_left(
    a: &BigInt,
    e: &BigInt,
    n: &BigInt,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<BigInt> {
    let mut x = BigInt::one() % n;
    note!(
        observer,
        "Each power is the square of the one above it, and joins the product where the bit is 1."
    );
    let mut power = a.clone();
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

fn check_time(deadline: Deadline, e: &BigInt, bits_done: u64) -> Result<()> {
    if deadline.has_passed() {
        let progress = format!("{bits_done} of the exponent's {} bits were done", e.bits());
        return Err(deadline.stopped(&progress));
    }
    Ok(())
}

/// Reports how many multiplications the exponent e costs.
pub(crate) fn count_multiplications(e: &BigInt, observer: &mut impl Observer) {
    if e.is_positive() {
        let (squarings, others) = (e.bits() - 1, e.magnitude().count_ones() - 1);
        note!(
            observer,
            "Squarings: {}. Other multiplications: {}. That makes {}, against ${}$ by the naive method.",
            squarings,
            others,
            (squarings + others),
            (e - 1u8)
        );
    }
}

/// aᵉ mod n for e ≥ 0 and n ≥ 1, by the fastest way for its size, and with no steps.
pub(crate) fn quick_pow(a: &BigInt, e: &BigInt, n: &BigInt, deadline: Deadline) -> Result<BigInt> {
    if n.bits() < 256 {
        return Ok(a.modpow(e, n));
    }
    if n.is_even() || n.bits() > MAX_BITS as u64 {
        return pow(a, e, n, PowMethod::LeftToRight, deadline, &mut ());
    }
    let [a, e, n] = [&a.mod_floor(n), e, n].map(|x| Nat::from_big_vartime(x.magnitude()));
    Ok(Ring::new(Backend::current()?, &n).pow(&a, &e).to_big_vartime().into())
}
