//! The signatures of `ssh-keygen -Y` (`PROTOCOL.sshsig`): PKCS #1 v1.5 over a digest and a namespace.

use super::diagnose::bad;
use crate::primitives::ssh_wire::{string, take_fields};
use crate::{Error, Hash, PublicKey, Result, text};
use base64ct::{Base64Unpadded, Encoding};

pub const LABEL: &str = "SSH SIGNATURE";
pub const DEFAULT_NAMESPACE: &str = "file";
const MAGIC: &[u8] = b"SSHSIG";
const VERSION: [u8; 4] = 1u32.to_be_bytes();
const RSA_SHA512: &[u8] = b"rsa-sha2-512";
const ALGORITHMS: [(&[u8], Hash); 2] =
    [(RSA_SHA512, Hash::Sha512), (b"rsa-sha2-256", Hash::Sha256)];

/// A parsed SSH signature.
pub struct Envelope {
    /// The public key that the signature claims to be from. It is never trusted: only keys that the
    /// caller gives can verify.
    pub key: Vec<u8>,
    pub namespace: String,
    pub message_hash: Hash,
    /// The hash of the RSA signature, over [`signed_data`].
    pub hash: Hash,
    pub signature: Vec<u8>,
}

pub fn allows(hash: Hash) -> bool {
    ALGORITHMS.iter().any(|&(_, allowed)| allowed == hash)
}

/// The bytes that the RSA signature covers, given the message's digest.
pub fn signed_data(namespace: &str, message_hash: Hash, digest: &[u8]) -> Vec<u8> {
    [
        MAGIC.into(),
        string(namespace.as_bytes()),
        string(b""),
        string(message_hash.name().as_bytes()),
        string(digest),
    ]
    .concat()
}

/// The text of an SSH signature. The RSA signature must use SHA-512, as `ssh-keygen` always does.
pub fn write(key: &PublicKey, namespace: &str, message_hash: Hash, signature: &[u8]) -> Vec<u8> {
    let inner = [string(RSA_SHA512), string(signature)].concat();
    let fields =
        [&key.ssh_blob(), namespace.as_bytes(), b"", message_hash.name().as_bytes(), &inner]
            .map(string);
    text::framed(LABEL, &[MAGIC, &VERSION, &fields.concat()].concat(), 70)
}

fn damaged() -> Error {
    bad("the SSH signature is truncated or damaged", "get a fresh copy of it").unreadable()
}

impl Envelope {
    /// None if `file` is not an SSH signature.
    pub fn read(file: &[u8]) -> Option<Result<Self>> {
        if file.starts_with(MAGIC) {
            return Some(Self::of_blob(file));
        }
        let text = text::repair(file);
        let mut blocks = text::blocks(&text).into_iter().filter(|block| block.label == LABEL);
        let block = blocks.next()?;
        if blocks.next().is_some() {
            return Some(Err(crate::ErrorKind::Ambiguous
                .because("the file holds more than one SSH signature")
                .with_hint("put each into a file of its own")));
        }
        let readings = text::base64_readings(block.content, block.prefix);
        Some(
            readings
                .iter()
                .map(|blob| Self::of_blob(blob))
                .reduce(Result::or)
                .unwrap_or_else(|| Err(damaged())),
        )
    }

    fn of_blob(blob: &[u8]) -> Result<Self> {
        let mut rest = blob
            .strip_prefix(MAGIC)
            .and_then(|rest| rest.strip_prefix(&VERSION))
            .ok_or_else(damaged)?;
        let [key, namespace, _reserved, message_hash, mut inner] =
            take_fields(&mut rest).ok_or_else(damaged)?;
        let [algorithm, signature] = take_fields(&mut inner).ok_or_else(damaged)?;
        let Some(&(_, hash)) = ALGORITHMS.iter().find(|&&(name, _)| name == algorithm) else {
            let name = text::quoted(&String::from_utf8_lossy(algorithm));
            return Err(bad(
                format!("the SSH signature is of the kind {name}, not RSA with SHA-2"),
                "ask for one made with an RSA key",
            ));
        };
        let message_hash = ALGORITHMS
            .iter()
            .map(|&(_, hash)| hash)
            .find(|hash| hash.name().as_bytes() == message_hash);
        match (message_hash, str::from_utf8(namespace), rest, inner) {
            (Some(message_hash), Ok(namespace), [], []) => Ok(Self {
                key: key.into(),
                namespace: namespace.into(),
                message_hash,
                hash,
                signature: signature.into(),
            }),
            _ => Err(damaged()),
        }
    }

    /// Whether the key inside is `key`, or a certificate for it.
    ///
    /// A certificate's dates and issuer are not looked at. The signature does not cover this field,
    /// so anyone can put the bare key or another certificate in its place.
    pub fn names(&self, key: &PublicKey) -> bool {
        let own = key.ssh_blob();
        let mut rest = &self.key[..];
        let is_certificate = take_fields(&mut rest)
            .is_some_and(|[kind, _nonce]| kind == b"ssh-rsa-cert-v01@openssh.com");
        self.key == own || (is_certificate && rest.starts_with(&own[string(b"ssh-rsa").len()..]))
    }

    pub fn fingerprint(&self) -> String {
        format!("SHA256:{}", Base64Unpadded::encode_string(&Hash::Sha256.of(&[&self.key])))
    }
}
