//! The hash functions, chosen at run time.

use crate::{Error, ErrorKind, Result};
use der::asn1::ObjectIdentifier;
use der::oid::AssociatedOid;
use sha2::digest::DynDigest;
use std::io::{self, Read};
use std::{fmt, str::FromStr};

/// A hash function. Parses from names such as `sha256` and `SHA-256`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hash {
    /// SHA-1. Collisions are practical, so it is unsafe in signatures. It is harmless in OAEP.
    Sha1,
    /// SHA-224.
    Sha224,
    /// SHA-256.
    #[default]
    Sha256,
    /// SHA-384.
    Sha384,
    /// SHA-512.
    Sha512,
}

pub(crate) type Hasher = Box<dyn DynDigest>;

impl Hash {
    pub(crate) const ALL: [Self; 5] =
        [Self::Sha256, Self::Sha384, Self::Sha512, Self::Sha224, Self::Sha1];

    /// The name as a flag takes it, such as `sha256`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sha1 => "sha1",
            Self::Sha224 => "sha224",
            Self::Sha256 => "sha256",
            Self::Sha384 => "sha384",
            Self::Sha512 => "sha512",
        }
    }

    /// The length of a digest in bytes.
    pub fn length(self) -> usize {
        match self {
            Self::Sha1 => 20,
            Self::Sha224 => 28,
            Self::Sha256 => 32,
            Self::Sha384 => 48,
            Self::Sha512 => 64,
        }
    }

    pub(crate) fn oid(self) -> ObjectIdentifier {
        match self {
            Self::Sha1 => sha1::Sha1::OID,
            Self::Sha224 => sha2::Sha224::OID,
            Self::Sha256 => sha2::Sha256::OID,
            Self::Sha384 => sha2::Sha384::OID,
            Self::Sha512 => sha2::Sha512::OID,
        }
    }

    pub(crate) fn from_oid(oid: ObjectIdentifier) -> Option<Self> {
        Self::ALL.into_iter().find(|hash| hash.oid() == oid)
    }

    pub(crate) fn hasher(self) -> Hasher {
        match self {
            Self::Sha1 => Box::new(sha1::Sha1::default()),
            Self::Sha224 => Box::new(sha2::Sha224::default()),
            Self::Sha256 => Box::new(sha2::Sha256::default()),
            Self::Sha384 => Box::new(sha2::Sha384::default()),
            Self::Sha512 => Box::new(sha2::Sha512::default()),
        }
    }

    /// The digest of the parts joined together.
    pub(crate) fn of(self, parts: &[&[u8]]) -> Vec<u8> {
        let mut hasher = self.hasher();
        parts.iter().for_each(|part| hasher.update(part));
        hasher.finalize().into()
    }

    pub(crate) fn of_stream(self, input: impl Read) -> Result<Vec<u8>> {
        let mut hasher = self.hasher();
        for_each_piece(input, |piece| hasher.update(piece))?;
        Ok(hasher.finalize().into())
    }
}

/// Reads `input` to its end in constant memory.
pub(crate) fn for_each_piece(mut input: impl Read, mut take: impl FnMut(&[u8])) -> Result<()> {
    // A short message should not pay for clearing a long buffer.
    let mut buffer = vec![0; 1 << 10];
    loop {
        match input.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(length) => {
                take(&buffer[..length]);
                if length == buffer.len() {
                    buffer.resize(1 << 17, 0);
                }
            }
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(Error::read(cause)),
        }
    }
}

impl fmt::Display for Hash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SHA-{}", self.name().trim_start_matches("sha"))
    }
}

impl FromStr for Hash {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let plain = name.to_ascii_lowercase().replace(['-', '_'], "");
        Self::ALL.into_iter().find(|hash| hash.name() == plain).ok_or_else(|| {
            ErrorKind::InvalidInput
                .because(format!("{name:?} is not a hash that rsakit has"))
                .with_hint("choose sha1, sha224, sha256, sha384 or sha512")
        })
    }
}
