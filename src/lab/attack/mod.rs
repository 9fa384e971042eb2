//! The classroom attacks on textbook RSA. Each works on the numbers that it is given, and no others.
//!
//! Where an attack does not apply, it fails with [`ErrorKind::NoAnswer`](crate::ErrorKind::NoAnswer).

mod catalogue;
mod eavesdropper;
mod oracle;
mod outcome;

pub use catalogue::{Attack, Evidence, Input};
pub use eavesdropper::{broadcast, common_modulus, small_message, table};
pub use oracle::{blinding, fault, parity};
pub use outcome::Success;
