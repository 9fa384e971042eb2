//! The `signature` crate's traits, for code that is generic over the kind of key.

use super::{sign::sign, verify::verify_any_raw};
use crate::{PrivateKey, PublicKey};
use signature_traits::{Error, Keypair, SignatureEncoding, Signer, Verifier};

/// The raw bytes of a signature. [`Signer`] makes PSS with SHA-256, and [`Verifier`] accepts either
/// padding with any hash but SHA-1. Both refuse a key under 2048 bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature(Box<[u8]>);

impl Signer<Signature> for PrivateKey {
    fn try_sign(&self, message: &[u8]) -> Result<Signature, Error> {
        sign(self, message).map(|bytes| Signature(bytes.into())).map_err(Error::from_source)
    }
}

impl Verifier<Signature> for PublicKey {
    fn verify(&self, message: &[u8], signature: &Signature) -> Result<(), Error> {
        verify_any_raw(std::slice::from_ref(self), message, &signature.0, &Default::default())
            .map(drop)
            .map_err(Error::from_source)
    }
}

impl Keypair for PrivateKey {
    type VerifyingKey = PublicKey;

    fn verifying_key(&self) -> PublicKey {
        self.public_key().clone()
    }
}

impl SignatureEncoding for Signature {
    type Repr = Box<[u8]>;
}

impl From<&[u8]> for Signature {
    fn from(bytes: &[u8]) -> Self {
        Self(bytes.into())
    }
}

impl From<Signature> for Box<[u8]> {
    fn from(signature: Signature) -> Self {
        signature.0
    }
}
