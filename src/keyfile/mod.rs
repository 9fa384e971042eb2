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
//! Reading is lenient about how a key was spelled, and strict about which key was meant. Whatever
//! looks like key material ends as a key that is used, an item that the caller is told about, or an
//! error. Only what is commented out or revoked is passed over in silence.

// What the stages share.
mod errors;
mod format;
mod item;
mod passphrase;
mod syntax;

// The four stages. Each imports only those before it.
mod scan;

mod formats;
mod parse;

mod inventory;

mod choice;
mod fingerprint;
mod job;
mod roster;
mod select;

// The ways in.
mod build;
mod entry;
mod file;
mod reprotect;
mod write;

#[cfg(test)]
mod tests;

pub use build::{Parts, build};
pub use entry::{Entry, State, entries};
pub use file::{KeyFile, MAX_SIZE, read_private, read_public};
pub use fingerprint::{Fingerprint, fingerprints};
pub use format::Format;
pub use job::{Caution, Job, Selected, Selection};
pub use passphrase::Passphrase;
pub use write::{SecretBytes, WriteOptions, write_private, write_public};
