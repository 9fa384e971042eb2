//! A signature algorithm with all its parameters, as a certificate, a CMS message or a token names it.

use super::options::{Scheme, SignOptions, VerifyOptions};
use crate::{Hash, PublicKey};
use std::fmt;

/// The `alg` values of RFC 7518, 3.3 and 3.5.
const JOSE_NAMES: [(&str, Scheme, Hash); 6] = [
    ("RS256", Scheme::Pkcs1, Hash::Sha256),
    ("RS384", Scheme::Pkcs1, Hash::Sha384),
    ("RS512", Scheme::Pkcs1, Hash::Sha512),
    ("PS256", Scheme::Pss, Hash::Sha256),
    ("PS384", Scheme::Pss, Hash::Sha384),
    ("PS512", Scheme::Pss, Hash::Sha512),
];

/// A signature algorithm with all its parameters. The last two are None unless the scheme is PSS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Algorithm {
    pub scheme: Scheme,
    pub hash: Hash,
    pub mgf1_hash: Option<Hash>,
    pub salt_length: Option<usize>,
}

impl Algorithm {
    /// PSS gets the usual mask and salt, which are the ones that JOSE demands.
    pub fn new(scheme: Scheme, hash: Hash) -> Self {
        match scheme {
            Scheme::Pss => Self::pss(hash, hash, hash.length()),
            _ => Self { scheme, hash, mgf1_hash: None, salt_length: None },
        }
    }

    pub fn pss(hash: Hash, mgf1_hash: Hash, salt_length: usize) -> Self {
        Self {
            scheme: Scheme::Pss,
            hash,
            mgf1_hash: Some(mgf1_hash),
            salt_length: Some(salt_length),
        }
    }

    /// What `options` come to for this key, which may be restricted to PSS with set parameters.
    pub fn for_key(key: &PublicKey, options: &SignOptions) -> Self {
        let fixed = key.pss_only().and_then(|restriction| restriction.0.as_ref());
        let usual_hash = if options.scheme == Scheme::Ssh { Hash::Sha512 } else { Hash::Sha256 };
        let hash = options.hash.or(fixed.map(|fixed| fixed.hash)).unwrap_or(usual_hash);
        if options.scheme != Scheme::Pss && !key.is_pss_only() {
            return Self::new(options.scheme, hash);
        }
        Self::pss(
            hash,
            options.mgf1_hash.or(fixed.map(|fixed| fixed.mgf1_hash)).unwrap_or(hash),
            options.salt_length.or(fixed.map(|fixed| fixed.salt_length)).unwrap_or(hash.length()),
        )
    }

    /// The algorithm that an `alg` such as `PS256` stands for. The spelling must be exact.
    pub fn from_jose_name(name: &str) -> Option<Self> {
        let &(_, scheme, hash) = JOSE_NAMES.iter().find(|(known, ..)| *known == name)?;
        Some(Self::new(scheme, hash))
    }

    /// None if JOSE has no name for these parameters.
    pub fn jose_name(self) -> Option<&'static str> {
        let entry = JOSE_NAMES.iter().find(|&&(_, scheme, hash)| Self::new(scheme, hash) == self);
        entry.map(|&(name, ..)| name)
    }

    /// The options that accept this algorithm and no other.
    pub fn pinned(self) -> VerifyOptions {
        let Self { scheme, hash, mgf1_hash, salt_length } = self;
        let (scheme, hash) = (Some(scheme), Some(hash));
        VerifyOptions { scheme, hash, mgf1_hash, salt_length, ..Default::default() }
    }

    /// The options that sign with this algorithm.
    pub fn sign_options(self, insecure: bool) -> SignOptions {
        let Self { scheme, hash, mgf1_hash, salt_length } = self;
        SignOptions { scheme, hash: Some(hash), mgf1_hash, salt_length, insecure, namespace: None }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} with {}", self.scheme, self.hash)
    }
}
