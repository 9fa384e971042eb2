//! Decrypting JSON Web Encryption (RFC 7516) with the `RSA-OAEP` family of RFC 7518.
//!
//! Both the compact form and the JSON forms are read. `RSA1_5`, compression and `crit` are refused.

pub use crate::jose::jwe::decrypt;
