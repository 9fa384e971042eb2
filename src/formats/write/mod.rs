//! Building a key from its numbers, finding them in a text, and writing a key as a file or as a fingerprint.

pub mod build;
pub mod encode;
pub mod fingerprint;
mod listing;
mod members;
