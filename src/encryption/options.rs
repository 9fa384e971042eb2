//! The schemes, and their parameters.

use crate::diagnostic::{Advice, Task};
use crate::padding::{oaep::Oaep, pkcs1_encryption};
use crate::{Encoding, ErrorKind, Hash, PublicKey, Result};

/// The padding of each block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// RSAES-OAEP.
    #[default]
    Oaep,
    /// RSAES-PKCS1-v1_5. [`super::decrypt_with`] uses implicit rejection, so a wrong key or a damaged
    /// block yields garbage. [`crate::stream::blocks::decrypt`] gives an error, and needs [`Options::insecure`].
    Pkcs1,
    /// No padding: exactly one block, as long as the modulus and below it. Equal messages give equal
    /// ciphertexts, and worse, so encrypting needs [`Options::insecure`].
    None,
}

/// The parameters, on which both sides must agree: the ciphertext does not record them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The default is OAEP.
    pub scheme: Scheme,
    /// OAEP's hash. The default is SHA-256.
    pub hash: Hash,
    /// The hash in OAEP's mask generation function. The default is `hash`.
    pub mgf1_hash: Option<Hash>,
    /// OAEP's label. The default is empty.
    pub label: Vec<u8>,
    /// How the ciphertext is written. The default is raw bytes, but [`crate::stream::blocks::decrypt`] then detects it.
    pub encoding: Option<Encoding>,
    /// Allows encrypting to a key under 2048 bits, or with no padding, and decrypting a stream of
    /// PKCS #1 v1.5 blocks.
    pub insecure: bool,
    /// When decrypting OAEP, also tries what other tools use by default: SHA-256, SHA-1, and SHA-256 with
    /// SHA-1 in the mask. All are checked in constant time, after a single private operation.
    pub try_usual_hashes: bool,
}

/// The two hash functions of OAEP.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct OaepHashes {
    pub hash: Hash,
    pub mgf1_hash: Hash,
}

impl OaepHashes {
    /// The defaults of rsakit and Python, of OpenSSL and Node, and of Java.
    const USUAL: [Self; 3] = [
        Self::both(Hash::Sha256),
        Self::both(Hash::Sha1),
        Self { hash: Hash::Sha256, mgf1_hash: Hash::Sha1 },
    ];

    pub const fn both(hash: Hash) -> Self {
        Self { hash, mgf1_hash: hash }
    }
}

impl Options {
    pub(crate) fn hashes(&self) -> OaepHashes {
        OaepHashes { hash: self.hash, mgf1_hash: self.mgf1_hash.unwrap_or(self.hash) }
    }

    pub(crate) fn oaep(&self) -> Oaep<'_> {
        let OaepHashes { hash, mgf1_hash } = self.hashes();
        Oaep { hash, mgf1_hash, label: &self.label }
    }

    /// The parameters to try when decrypting with `key`. Those that leave no room for a message are left out.
    pub(super) fn oaep_candidates(&self, key: &PublicKey) -> Vec<Oaep<'_>> {
        let mut all = vec![self.hashes()];
        for usual in OaepHashes::USUAL.into_iter().filter(|_| self.try_usual_hashes) {
            let hashes =
                OaepHashes { mgf1_hash: self.mgf1_hash.unwrap_or(usual.mgf1_hash), ..usual };
            if !all.contains(&hashes) {
                all.push(hashes);
            }
        }
        let candidates = all.into_iter().map(|OaepHashes { hash, mgf1_hash }| Oaep {
            hash,
            mgf1_hash,
            label: &self.label,
        });
        candidates.filter(|oaep| oaep.overhead() < key.size()).collect()
    }

    /// The bytes of plaintext in a full block.
    pub(crate) fn capacity(&self, key: &PublicKey) -> Result<usize> {
        key.require_unrestricted()?;
        let overhead = match self.scheme {
            Scheme::Oaep => self.oaep().overhead(),
            Scheme::Pkcs1 => pkcs1_encryption::OVERHEAD,
            Scheme::None => 0,
        };
        key.size().checked_sub(overhead).filter(|&room| room > 0).ok_or_else(|| {
            ErrorKind::InvalidInput
                .because(format!(
                    "a {}-bit key has no room beside {overhead} bytes of padding",
                    key.bits()
                ))
                .with_hint(
                    Advice::text("use a longer key or a shorter hash").or(Task::ENCRYPT_TEXTBOOK),
                )
        })
    }
}
