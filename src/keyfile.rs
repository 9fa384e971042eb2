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
//! The base reads and writes a file with one key: PKCS #1, PKCS #8 or SPKI as PEM or DER, or OpenSSH's.
//! With the feature `formats`, the same functions take every format, certificates too, and repair damaged
//! text. To choose among several keys, use the module `keyring`.

pub use crate::key_encoding::{Format, Passphrase, SecretBytes, WriteOptions};

#[cfg(not(feature = "formats"))]
pub use crate::key_encoding::{
    read_private, read_protected, read_public, write_private, write_public,
};

#[cfg(feature = "formats")]
#[doc(inline)]
pub use crate::{
    formats::{write_private, write_public},
    keyring::key_set::write_key_set,
    keyring::one_file::{read_private, read_protected, read_public},
};

/// Reads a key in any text format, as [`read_public`] does.
impl std::str::FromStr for crate::PublicKey {
    type Err = crate::Error;

    fn from_str(text: &str) -> crate::Result<Self> {
        read_public(text.as_bytes())
    }
}
