//! What several formats are built from.

pub mod cipher;
pub mod fields;
pub mod kdf;
pub mod pbe;
