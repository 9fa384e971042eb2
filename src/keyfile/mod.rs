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
//! Reading is lenient about how a key was spelled, and strict about which key was meant. To choose
//! among the keys of a file, or of several, use [`crate::keyring`].

mod advice;
pub(crate) mod errors;
pub(crate) mod formats;
mod model;
pub(crate) mod other_programs;
mod read;
pub(crate) mod syntax;
#[cfg(test)]
pub(crate) mod tests;
mod write;

pub(crate) use model::{allowed_signers, foreign, item};
use model::{format, passphrase};
pub(crate) use read::{inventory, starts_like_binary_key};

pub use format::Format;
pub use inventory::MAX_SIZE;
pub use passphrase::Passphrase;
pub use write::build::{Parts, build};
pub(crate) use write::encode::write_jwk_set;
pub use write::encode::{SecretBytes, write_one_line, write_private, write_public};
pub(crate) use write::fingerprint::thumbprint;
pub use write::fingerprint::{Fingerprint, fingerprints};
pub use write::options::WriteOptions;

#[doc(inline)]
pub use crate::keyring::{read_private, read_protected, read_public, write_key_set};
