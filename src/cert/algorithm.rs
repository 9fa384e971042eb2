// SHIM: use signature::Algorithm, x509::algorithm, Certificate::algorithm and Request::own_signature
#![allow(dead_code, unused_imports)]

use crate::signature::{self, Algorithm, Scheme, SignOptions, Verified, VerifyOptions};
pub(crate) use crate::x509::algorithm::{PaddingParameters, unencodable, with_null};
use crate::{Hash, PrivateKey, PublicKey, Result};
pub(crate) use der::oid::db::rfc5912::RSA_ENCRYPTION;
use x509_cert::spki::AlgorithmIdentifierOwned;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SignatureAlgorithm {
    Pkcs1(Hash),
    Pss { hash: Hash, mgf1_hash: Hash, salt_length: usize },
}

impl From<Algorithm> for SignatureAlgorithm {
    fn from(Algorithm { hash, mgf1_hash, salt_length, .. }: Algorithm) -> Self {
        match mgf1_hash.zip(salt_length) {
            Some((mgf1_hash, salt_length)) => Self::Pss { hash, mgf1_hash, salt_length },
            None => Self::Pkcs1(hash),
        }
    }
}

impl From<SignatureAlgorithm> for Algorithm {
    fn from(old: SignatureAlgorithm) -> Self {
        match old {
            SignatureAlgorithm::Pkcs1(hash) => Self::new(Scheme::Pkcs1, hash),
            SignatureAlgorithm::Pss { hash, mgf1_hash, salt_length } => {
                Self::pss(hash, mgf1_hash, salt_length)
            }
        }
    }
}

impl SignatureAlgorithm {
    pub fn for_key(key: &PublicKey, options: &SignOptions) -> Self {
        Algorithm::for_key(key, options).into()
    }

    pub fn decode(identifier: &AlgorithmIdentifierOwned) -> Result<Self> {
        Algorithm::decode(identifier).map(Self::from)
    }

    pub fn encode(self) -> der::Result<AlgorithmIdentifierOwned> {
        Algorithm::from(self).encode()
    }

    pub fn hash(self) -> Hash {
        Algorithm::from(self).hash
    }

    pub fn pinned(self) -> VerifyOptions {
        Algorithm::from(self).pinned()
    }

    pub fn sign(self, key: &PrivateKey, message: &[u8], insecure: bool) -> Result<Vec<u8>> {
        signature::sign_with(key, message, &Algorithm::from(self).sign_options(insecure))
    }

    pub fn verify(self, key: &PublicKey, message: &[u8], signature: &[u8]) -> Result<Verified> {
        Algorithm::from(self).verify(key, message, signature)
    }
}

impl std::fmt::Display for SignatureAlgorithm {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Algorithm::from(*self).fmt(f)
    }
}

pub struct SignedBytes {
    pub bytes: Vec<u8>,
    pub algorithm: SignatureAlgorithm,
    pub signature: Vec<u8>,
}

impl super::Certificate {
    pub(crate) fn signature_algorithm(&self) -> Result<SignatureAlgorithm> {
        self.algorithm().map(Into::into)
    }
}

impl super::Request {
    pub(crate) fn self_signature(&self) -> Result<(PublicKey, SignedBytes)> {
        let (key, signed) = self.own_signature()?;
        let algorithm = signed.algorithm.into();
        Ok((key, SignedBytes { bytes: signed.bytes, algorithm, signature: signed.signature }))
    }
}
