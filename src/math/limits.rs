//! Limits on the size of a result, and the errors that all algorithms share.

use crate::diagnostic::Advice;
use crate::working::Radix;
use crate::{Error, ErrorKind, Result};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

const LONGEST_LIST: u64 = 10_000_000;
const MAX_BITS_IN_A_LIST: u64 = 1 << 29;

pub(crate) fn check_modulus(n: &BigInt) -> Result<()> {
    if !n.is_positive() {
        return Err(ErrorKind::InvalidInput
            .because(format!("a modulus must be at least 1, and {} is not", brief(n)))
            .with_hint("check the order of the numbers: the modulus comes last"));
    }
    Ok(())
}

/// The count, if a list of that many numbers of `bits` bits is small enough to print.
pub(crate) fn check_list_size(count: &BigInt, bits: u64, what: &str) -> Result<u64> {
    let most = LONGEST_LIST.min(MAX_BITS_IN_A_LIST / bits.max(1));
    count.to_u64().filter(|&count| count <= most).ok_or_else(|| {
        ErrorKind::Limit
            .because(format!(
                "a list of {} {what} is over the limit of {most} numbers",
                brief(count)
            ))
            .with_hint("try a smaller number")
    })
}

/// A number for a message, with its middle left out if it is long. It is in the base of
/// [`Radix::scope`], and has the prefix `0x` where it could be mistaken for decimal.
pub(crate) fn brief(x: &BigInt) -> String {
    let radix = Radix::current();
    let digits = radix.format(&x.abs());
    let sign = if x.is_negative() { "-" } else { "" };
    let prefix = if radix == Radix::Hex && x.abs() > 9.into() { "0x" } else { "" };
    match digits.len() {
        0..=80 => format!("{sign}{prefix}{digits}"),
        length => {
            let (start, end) = (&digits[..12], &digits[length - 12..]);
            format!("{sign}{prefix}{start}…{end} ({length} digits)")
        }
    }
}

/// An error in the user's input.
pub(crate) fn mistake(reason: impl Into<String>, hint: impl Into<Advice>) -> Error {
    ErrorKind::InvalidInput.because(reason).with_hint(hint)
}
