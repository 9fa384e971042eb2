//! What several formats are built from.

pub mod asn1;

pub mod fields;
pub mod kdf;
pub mod pbe;
pub mod rsa;
pub mod ssh;
