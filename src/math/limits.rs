//! Limits on time and on the size of a result, and the errors that all algorithms share.

use crate::diagnostic::Advice;
use crate::runtime::host::Instant;
use crate::{Error, ErrorKind, Result};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use std::time::Duration;

const LONGEST_LIST: u64 = 10_000_000;
const MAX_BITS_IN_A_LIST: u64 = 1 << 29;

/// When to give up. Work that reaches it fails with [`ErrorKind::Limit`], and says what it found.
#[derive(Clone, Copy, Debug)]
pub struct Deadline {
    start: Instant,
    allowed: Duration,
}

impl Deadline {
    /// A deadline that passes this long from now.
    pub fn after(allowed: Duration) -> Self {
        Self { start: Instant::now(), allowed }
    }

    /// A deadline that never passes.
    pub fn never() -> Self {
        Self::after(Duration::MAX)
    }

    pub(crate) fn has_passed(self) -> bool {
        self.start.elapsed() >= self.allowed
    }

    /// An earlier deadline, which allows 1/`parts` of the time that is left.
    pub(crate) fn share(self, parts: u32) -> Self {
        Self::after(self.left() / parts)
    }

    pub(crate) fn left(self) -> Duration {
        self.allowed.saturating_sub(self.start.elapsed())
    }

    /// The error for giving up. `progress` says how far the work got.
    pub(crate) fn stopped(self, progress: &str) -> Error {
        let seconds = self.allowed.as_secs_f64();
        let when = if self.allowed == Duration::MAX {
            "stopped".into()
        } else if self.has_passed() {
            format!("stopped at the time limit of {seconds} s")
        } else {
            format!("stopped, since the time limit of {seconds} s is too short")
        };
        ErrorKind::Limit
            .because(format!("{when}: {progress}"))
            .with_hint(Advice::AllowMoreTime.or("try a smaller number"))
    }
}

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

/// A number for a message, with its middle left out if it is long.
pub(crate) fn brief(x: &BigInt) -> String {
    let digits = x.to_string();
    match digits.len() {
        0..=80 => digits,
        length => format!("{}…{} ({length} digits)", &digits[..12], &digits[length - 12..]),
    }
}

/// An error in the user's input.
pub(crate) fn mistake(reason: impl Into<String>, hint: impl Into<Advice>) -> Error {
    ErrorKind::InvalidInput.because(reason).with_hint(hint)
}
