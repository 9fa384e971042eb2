//! The schemes, and the choices in signing and verifying.

use super::extra_checks::ExtraChecks;
use crate::{ErrorKind, Hash, Result};
use std::fmt;

/// A signature scheme.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// RSASSA-PSS: randomised, and with a proof of security.
    #[default]
    Pss,
    /// RSASSA-PKCS1-v1_5: deterministic, and what most other tools assume.
    Pkcs1,
    /// The format of `ssh-keygen -Y`: text that wraps PKCS #1 v1.5 over the message and a namespace.
    Ssh,
}

impl Scheme {
    /// The scheme's name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pss => "pss",
            Self::Pkcs1 => "pkcs1",
            Self::Ssh => "ssh",
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Pss => "PSS",
            Self::Pkcs1 => "PKCS#1 v1.5",
            Self::Ssh => "SSH",
        })
    }
}

/// How to sign.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SignOptions {
    /// The default is PSS.
    pub scheme: Scheme,
    /// The default is SHA-256, SHA-512 for SSH, or the hash to which the key is restricted.
    pub hash: Option<Hash>,
    /// In bytes, for PSS. The default is the digest's length.
    pub salt_length: Option<usize>,
    /// Allows a key under 2048 bits, and SHA-1.
    pub insecure: bool,
    /// For PSS, the hash in the mask generation function. The default is `hash`.
    pub mgf1_hash: Option<Hash>,
    /// For SSH, what the signature is for. The default is `file`.
    pub namespace: Option<String>,
}

/// What a signature must use to be accepted. Whatever is `None` is detected from the signature.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The scheme.
    pub scheme: Option<Scheme>,
    /// The hash. SHA-1 is accepted only when it is named here.
    pub hash: Option<Hash>,
    /// The salt length in bytes, which implies PSS.
    pub salt_length: Option<usize>,
    /// The hash in the mask generation function, which implies PSS.
    pub mgf1_hash: Option<Hash>,
    /// The namespace, which implies SSH. If it is `None`, an SSH signature must have `file`.
    pub namespace: Option<String>,
    /// Allows a signer's key under 2048 bits, and a CMS signer whose certificate states another use.
    pub insecure: bool,
    pub(crate) extra_checks: ExtraChecks,
}

/// The hash that produced `digest`: `named` if it is given, and otherwise the hash with that digest
/// length.
pub(super) fn hash_of_digest(digest: &[u8], named: Option<Hash>) -> Result<Hash> {
    let length = digest.len();
    named.or(Hash::of_length(length)).filter(|hash| hash.length() == length).ok_or_else(|| {
        let flaw = match named {
            Some(hash) => {
                format!("the digest has {length} bytes, but a {hash} digest has {}", hash.length())
            }
            None if length == 16 => {
                "a digest of 16 bytes is MD5, which is broken and is never accepted".into()
            }
            None => format!("no hash has a digest of {length} bytes"),
        };
        ErrorKind::InvalidInput
            .because(flaw)
            .with_hint("give the whole digest, as `sha256sum` or `Get-FileHash` prints it")
    })
}
