//! Reading and writing key files. The content decides the format, never the name.
//!
//! ```
//! use rsakit::keyfile::{self, Format, WriteOptions};
//!
//! let key = rsakit::keygen::generate(2048)?;
//! let pem = keyfile::write_private(&key, &WriteOptions::new(Format::Pkcs8))?;
//! assert_eq!(keyfile::read_private(&pem)?.public_key(), key.public_key());
//!
//! let line = keyfile::write_public(key.public_key(), &WriteOptions::new(Format::OpenSsh))?;
//! assert!(line.starts_with(b"ssh-rsa AAAA"));
//! assert_eq!(&keyfile::read_public(&line)?, key.public_key());
//! # Ok::<(), rsakit::Error>(())
//! ```
//!
//! Reading is lenient about how a key was spelled, and strict about which key was meant. [`KeyFile`]
//! picks the keys of one file, and [`crate::keyring`] those of several.

// What the stages share.
pub(crate) mod allowed_signers;
pub(crate) mod errors;
pub(crate) mod foreign;
mod format;
pub(crate) mod item;
mod passphrase;
pub(crate) mod syntax;

// The stages of reading: scan, parse and inventory. Each imports only those before it.
// The last stage, which selects keys, is the keyring.
mod scan;

pub(crate) mod formats;
mod parse;

pub(crate) mod inventory;

// Making key files.
mod build;
mod fingerprint;
mod write;

#[cfg(test)]
pub(crate) mod tests;

pub use build::{Parts, build};
pub use fingerprint::{Fingerprint, fingerprints};
pub use format::Format;
pub use inventory::MAX_SIZE;
pub use passphrase::Passphrase;
pub(crate) use scan::starts_like_binary_key;
pub use write::{SecretBytes, WriteOptions, write_private, write_public};

#[doc(no_inline)]
pub use crate::keyring::{
    Caution, Entry, Job, KeyFile, Selected, Selection, State, entries, read_private, read_public,
};
