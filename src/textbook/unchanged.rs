//! The warning about a public exponent that hides nothing.

use crate::diagnostic::{Code, Diagnostic, Level};
use crate::math::{BigInt, Deadline, Observer, brief, quick_pow};

/// If the numbers below this are unchanged, so are their products, and in practice those are all numbers.
const MESSAGES_TRIED: u32 = 256;

/// For a key whose λ is not known. Almost every key is cleared by its first message, 2.
pub(super) fn warn_if_messages_are_unchanged(
    n: &BigInt,
    e: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) {
    let mut messages = (2..MESSAGES_TRIED).map(BigInt::from).take_while(|m| m < n);
    if messages.all(|m| quick_pow(&m, e, n, deadline).is_ok_and(|c| c == m)) {
        observer.diagnostic(&warning(e));
    }
}

pub(super) fn warning(e: &BigInt) -> Diagnostic {
    let message = format!(
        "e = {} leaves every message unchanged, because e − 1 is a multiple of λ(n)",
        brief(e)
    );
    Diagnostic::new(Level::Warning, Code::Named("messages-unchanged"), message)
        .with_advice("choose another e, or larger primes")
}
