//! Values that must not leak: masks, natural numbers and randomness.
//!
//! Lengths are public and contents are secret. Nothing here branches on, indexes by or divides a
//! secret, unless its name ends in `_vartime`.

mod carry;
mod divide;
mod mask;
mod nat;
mod random;
mod taint;

pub(crate) use carry::{add_carrying, mul_add, subtract_borrowing};
pub(crate) use divide::Reducer;
pub(crate) use mask::Mask;
pub(crate) use nat::{Nat, negated_inverse};
pub(crate) use random::Random;
pub(crate) use taint::{Public, classify, declassify};

/// Bytes that are wiped when dropped.
pub(crate) type Bytes = zeroize::Zeroizing<Vec<u8>>;
