//! Where secrets begin and end. With the `valgrind` feature, memcheck follows them in between and
//! reports any branch or address that depends on one. Without it these functions do nothing.

/// The complete list of reasons for which something computed from a secret may become public.
#[derive(Clone, Copy)]
pub(crate) enum Public {
    /// How many bits a number has.
    Length,
    /// A value that is published by design: a modulus, a ciphertext, a signature.
    Output,
    /// Whether the numbers of a key are consistent.
    KeyValidity,
    /// Whether a random draw is thrown away. Draws are independent, so it says nothing of the next.
    Rejection,
    /// A value multiplied by a fresh uniform unit.
    Blinded,
    /// Whether the result of a private operation passed its check.
    FaultCheck,
    /// Whether OAEP padding or a MAC is good, as one bit for all causes.
    PaddingVerdict,
    /// A decrypted message and its length, as they are handed to the caller.
    Plaintext,
    /// Private numbers that the caller asked to save or show.
    Export,
}

/// Marks `values` as secret.
pub(crate) fn classify<T>(values: &mut [T]) {
    mark(values, true);
}

/// Marks `values` as public, for the reason given.
pub(crate) fn declassify<T>(values: &mut [T], _reason: Public) {
    mark(values, false);
}

#[cfg(feature = "valgrind")]
fn mark<T>(values: &mut [T], is_secret: bool) {
    use crabgrind::memcheck::{MemState, mark_memory};
    let state = if is_secret { MemState::Undefined } else { MemState::Defined };
    // The only error is that Valgrind is not running, which the check detects in another way:
    // it includes a deliberate leak that must be reported.
    let _ = mark_memory(values.as_mut_ptr().cast(), size_of_val(values), state);
}

#[cfg(not(feature = "valgrind"))]
fn mark<T>(_values: &mut [T], _is_secret: bool) {}
