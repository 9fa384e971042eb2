//! The classroom attacks on textbook RSA. Each works on the numbers that it is given, and no others.
//!
//! Where an attack does not apply, it fails with [`ErrorKind::NoAnswer`](crate::ErrorKind::NoAnswer).

mod catalogue;
pub(super) mod eavesdropper;
pub(super) mod oracle;
mod outcome;
pub(super) mod recover;

pub use catalogue::{Attack, Evidence, Input};
