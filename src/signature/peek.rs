//! What a signature holds, as far as that can be seen without its message.

use super::claim::{Claim, open};
use super::decode::decode;
use super::options::Scheme;
use super::ssh::Envelope;
use crate::padding::pkcs1_signature;
use crate::{Hash, PublicKey};

/// What a signature says about itself. It proves nothing about any message.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// The index of the key that finds valid padding in it. An SSH signature can be read without
    /// one.
    pub key: Option<usize>,
    /// Its scheme.
    pub scheme: Scheme,
    /// None if it holds other data than a known hash's digest.
    pub hash: Option<Hash>,
    /// The message's digest, which only PKCS #1 v1.5 shows.
    pub digest: Option<Vec<u8>>,
    /// For PSS, the salt length in bytes.
    pub salt_length: Option<usize>,
    /// For SSH, its namespace. This is untrusted text.
    pub namespace: Option<String>,
    /// For SSH, the fingerprint of the key that it claims to be from.
    pub claimed_signer: Option<String>,
}

/// Describes the signature in `file` without checking it. Returns None unless it is an SSH
/// signature, or one of `keys` finds valid padding in it.
pub fn peek(keys: &[PublicKey], file: &[u8]) -> Option<Description> {
    let described = |key, scheme, hash| Description {
        key,
        scheme,
        hash,
        digest: None,
        salt_length: None,
        namespace: None,
        claimed_signer: None,
    };
    if let Some(Ok(envelope)) = Envelope::read(file) {
        let opens = |key: &PublicKey| {
            open(key, &envelope.signature)
                .is_some_and(|block| pkcs1_signature::payload(&block).is_some())
        };
        let described =
            described(keys.iter().position(opens), Scheme::Ssh, Some(envelope.message_hash));
        return Some(Description {
            claimed_signer: Some(envelope.fingerprint()),
            namespace: Some(envelope.namespace),
            ..described
        });
    }
    let readings = keys.iter().enumerate().filter_map(|(index, key)| {
        let (signature, _) = decode(file, key.size()).ok()?;
        let block = open(key, &signature)?;
        let claims = Claim::all(key, &block);
        let reading = match claims.first() {
            Some(claim) if claim.scheme() == Scheme::Pss => Description {
                salt_length: claim.salt_length(),
                ..described(Some(index), Scheme::Pss, Some(claim.hash()))
            },
            Some(claim) => Description {
                digest: Some(block[block.len() - claim.hash().length()..].into()),
                ..described(Some(index), Scheme::Pkcs1, Some(claim.hash()))
            },
            None => pkcs1_signature::payload(&block)
                .map(|_| described(Some(index), Scheme::Pkcs1, None))?,
        };
        Some((claims.first().is_some_and(|claim| !claim.is_certain()), reading))
    });
    readings.min_by_key(|&(may_be_accident, _)| may_be_accident).map(|(_, reading)| reading)
}
