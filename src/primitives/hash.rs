//! The hash functions, chosen at run time.

use super::pieces::for_each_piece;
use crate::{Error, ErrorKind, Result};
use der::asn1::ObjectIdentifier;
use der::oid::AssociatedOid;
use sha2::digest::DynDigest;
use std::io::Read;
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
    /// SHA-512/224.
    Sha512_224,
    /// SHA-512/256.
    Sha512_256,
    /// SHA3-224.
    Sha3_224,
    /// SHA3-256.
    Sha3_256,
    /// SHA3-384.
    Sha3_384,
    /// SHA3-512.
    Sha3_512,
}

pub(crate) type Hasher = Box<dyn DynDigest + Send>;

/// Evaluates `$body` with `$digest` naming the type that computes `$hash`.
macro_rules! with_digest {
    ($hash:expr, $digest:ident => $body:expr) => {
        with_digest!($hash, $digest, $body,
            Sha1: sha1, Sha224: sha2, Sha256: sha2, Sha384: sha2, Sha512: sha2,
            Sha512_224: sha2, Sha512_256: sha2,
            Sha3_224: sha3, Sha3_256: sha3, Sha3_384: sha3, Sha3_512: sha3)
    };
    ($hash:expr, $digest:ident, $body:expr, $($name:ident: $library:ident),+) => {
        match $hash {
            $($crate::Hash::$name => {
                type $digest = $library::$name;
                $body
            })+
        }
    };
}
pub(crate) use with_digest;

impl Hash {
    /// Among hashes with the same length, the most common comes first.
    /// Every hash.
    pub const ALL: [Self; 11] = [
        Self::Sha256,
        Self::Sha384,
        Self::Sha512,
        Self::Sha224,
        Self::Sha1,
        Self::Sha512_224,
        Self::Sha512_256,
        Self::Sha3_224,
        Self::Sha3_256,
        Self::Sha3_384,
        Self::Sha3_512,
    ];

    /// The name as a flag takes it, such as `sha256`.
    pub fn name(self) -> &'static str {
        let (name, _) = self.names();
        name
    }

    /// The name for a flag, and the name that the standard uses.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Sha1 => ("sha1", "SHA-1"),
            Self::Sha224 => ("sha224", "SHA-224"),
            Self::Sha256 => ("sha256", "SHA-256"),
            Self::Sha384 => ("sha384", "SHA-384"),
            Self::Sha512 => ("sha512", "SHA-512"),
            Self::Sha512_224 => ("sha512-224", "SHA-512/224"),
            Self::Sha512_256 => ("sha512-256", "SHA-512/256"),
            Self::Sha3_224 => ("sha3-224", "SHA3-224"),
            Self::Sha3_256 => ("sha3-256", "SHA3-256"),
            Self::Sha3_384 => ("sha3-384", "SHA3-384"),
            Self::Sha3_512 => ("sha3-512", "SHA3-512"),
        }
    }

    /// The length of a digest in bytes.
    pub fn length(self) -> usize {
        with_digest!(self, D => <D as sha2::Digest>::output_size())
    }

    /// The most common hash whose digest has this many bytes. It is SHA-1 or one of SHA-2.
    pub fn of_length(length: usize) -> Option<Self> {
        Self::ALL.into_iter().find(|hash| hash.length() == length)
    }

    pub(crate) fn oid(self) -> ObjectIdentifier {
        with_digest!(self, D => D::OID)
    }

    pub(crate) fn from_oid(oid: ObjectIdentifier) -> Option<Self> {
        Self::ALL.into_iter().find(|hash| hash.oid() == oid)
    }

    pub(crate) fn hasher(self) -> Hasher {
        with_digest!(self, D => Box::new(D::default()))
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

impl fmt::Display for Hash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (_, standard_name) = self.names();
        f.write_str(standard_name)
    }
}

impl FromStr for Hash {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let plain = |name: &str| {
            name.to_ascii_lowercase().replace("sha2-", "sha").replace(['-', '_', '/'], "")
        };
        Self::ALL.into_iter().find(|hash| plain(hash.name()) == plain(name)).ok_or_else(|| {
            let flaw = match plain(name).as_str() {
                "md5" => "MD5 is broken, and is never accepted".into(),
                _ => format!("{name:?} is not a hash that rsakit supports"),
            };
            let names = Self::ALL.map(Self::name).join(", ");
            ErrorKind::InvalidInput.because(flaw).with_hint(format!("choose one of {names}"))
        })
    }
}
