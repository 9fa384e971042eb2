//! Building a key from its numbers, and writing a key as a file or as a fingerprint.

pub mod build;
pub mod encode;
pub mod fingerprint;
pub mod options;
