//! The three stages of reading a key file. Each imports only the stages before it.
//!
//! 1. `scan` cuts the file into spans, such as a PEM block, an SSH line or a comment.
//! 2. `parse` gives each span to its format, and gets items back.
//! 3. `inventory` lists the items of one file, and unlocks those that have a passphrase.
//!
//! Choosing which of the keys to use is the job of `crate::keyring`.

pub mod inventory;
mod parse;
mod scan;

pub use scan::starts_like_binary_key;
