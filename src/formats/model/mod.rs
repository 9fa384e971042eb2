//! The types that describe what a key file holds. Reading, writing and the keyring share them.

pub mod allowed_signers;
pub mod foreign;
pub mod item;
