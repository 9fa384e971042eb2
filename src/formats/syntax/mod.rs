//! What several formats are built from.

pub mod fields;
pub mod kdf;
pub mod pbe;
