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

pub use crate::key_encoding::{
    Format, MAX_SIZE, Passphrase, SecretBytes, WriteOptions, write_one_line, write_pem,
};

// Without the feature `formats`: one key in a common format.
#[cfg(any())]
pub use crate::key_encoding::{
    read_private, read_protected, read_public, write_private, write_public,
};

// With the feature `formats`: every format.
#[doc(inline)]
pub use crate::{
    formats::{Fingerprint, Parts, build, fingerprints, write_private, write_public},
    keyring::{read_private, read_protected, read_public, write_key_set},
};
