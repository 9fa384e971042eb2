//! Every key format: finding the keys in a file however they were spelled, and writing the rarer formats.
//!
//! The common formats are in `key_encoding`, which this module calls for them.

mod advice;
pub(crate) mod codecs;
mod input;
mod model;
pub(crate) mod other_programs;
mod read;
pub(crate) mod syntax;
#[cfg(test)]
pub(crate) mod tests;
mod write;

pub use input::read_wiped;
pub(crate) use model::{allowed_signers, foreign, item};
pub(crate) use read::{inventory, starts_like_binary_key};

pub use write::build::{Parts, build};
pub(crate) use write::encode::write_jwk_set;
pub use write::encode::{write_private, write_public};
pub(crate) use write::fingerprint::thumbprint;
pub use write::fingerprint::{Fingerprint, fingerprints};
