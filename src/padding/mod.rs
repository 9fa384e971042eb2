//! The encodings of PKCS #1 v2.2 (RFC 8017), as pure functions on bytes.
//!
//! Randomness comes in as an argument. k is the length of the modulus in bytes, and step numbers
//! are those of the RFC.

mod message;
mod mgf1;
pub mod oaep;
pub mod observer;
pub mod pkcs1_encryption;
pub mod pkcs1_signature;
pub mod pss;
#[cfg(test)]
mod tests;

pub use mgf1::mask_with;
