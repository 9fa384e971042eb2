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

mod asn1;
mod detect;
mod encrypted_pkcs8;
mod item;
mod jwk;
mod legacy_pem;
mod openssh;
mod passphrase;
mod pem;
mod pkcs;
mod putty;
mod select;
#[cfg(test)]
mod tests;
mod write;
pub(crate) mod x509;
mod xml;

pub(crate) use item::Entry;
pub use passphrase::Passphrase;
pub use select::KeyFile;
pub use write::{SecretBytes, WriteOptions, write_private, write_public};

use crate::{PrivateKey, PublicKey, Result};
use std::fmt;

/// The most bytes that a key file may have.
pub const MAX_SIZE: usize = 1 << 20;

/// The private key in an unprotected file. [`KeyFile`] also takes passphrases and gives warnings.
pub fn read_private(bytes: &[u8]) -> Result<PrivateKey> {
    KeyFile::parse(bytes)?.private_key()
}

/// The one public key in a file, which may be a private key file or a certificate.
pub fn read_public(bytes: &[u8]) -> Result<PublicKey> {
    KeyFile::parse(bytes)?.public_key()
}

/// A key file format. The first five can be written as well as read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `PRIVATE KEY` and `ENCRYPTED PRIVATE KEY` (RFC 5958).
    Pkcs8,
    /// `RSA PRIVATE KEY` and `RSA PUBLIC KEY` (RFC 8017).
    Pkcs1,
    /// `PUBLIC KEY`, a SubjectPublicKeyInfo (RFC 5280).
    Spki,
    /// `OPENSSH PRIVATE KEY`, and `ssh-rsa` lines.
    OpenSsh,
    /// A JSON Web Key or a set of them (RFC 7517).
    Jwk,
    /// An X.509 certificate.
    Certificate,
    /// A PKCS #10 certificate request.
    Request,
    /// `SSH2 PUBLIC KEY` (RFC 4716).
    Rfc4716,
    /// A PuTTY `.ppk` file, version 2 or 3.
    Putty,
    /// The `RSAKeyValue` XML of .NET.
    Xml,
}

impl Format {
    /// The short lower-case name, as in flags and JSON.
    pub fn name(self) -> &'static str {
        self.names().0
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Pkcs8 => ("pkcs8", "PKCS#8"),
            Self::Pkcs1 => ("pkcs1", "PKCS#1"),
            Self::Spki => ("spki", "SPKI"),
            Self::OpenSsh => ("openssh", "OpenSSH"),
            Self::Jwk => ("jwk", "JWK"),
            Self::Certificate => ("certificate", "X.509 certificate"),
            Self::Request => ("request", "certificate request"),
            Self::Rfc4716 => ("rfc4716", "RFC 4716"),
            Self::Putty => ("putty", "PuTTY"),
            Self::Xml => ("xml", ".NET XML"),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names().1)
    }
}
