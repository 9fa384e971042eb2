//! Decrypting JSON Web Encryption (RFC 7516) with the `RSA-OAEP` family of RFC 7518.

pub(crate) mod parse;
#[cfg(test)]
mod tests;

use crate::formats::syntax::cipher::{self, Cipher};
use crate::primitives::mac;
use crate::secret::{Bytes, Random};
use crate::{Error, ErrorKind, Hash, PrivateKey, Result, encryption, text};
use parse::{Entry, Token};

/// The most bytes in a token.
pub const MAX_SIZE: usize = 16 << 20;

/// The plaintext of `token`, with whichever of `keys` it is for.
///
/// # Errors
///
/// - [`ErrorKind::Decryption`] if it is for none of `keys`, or was altered. The two are not told apart.
/// - [`ErrorKind::DamagedPayload`] if it cannot be decoded, and [`ErrorKind::Limit`] if it is too large.
/// - [`ErrorKind::Unsupported`] names an algorithm or header that is refused.
pub fn decrypt(keys: &[PrivateKey], token: &[u8]) -> Result<Vec<u8>> {
    open(keys, &read(token)?).map(|(_, plaintext)| plaintext)
}

pub(crate) fn read(token: &[u8]) -> Result<Token> {
    if token.len() > MAX_SIZE {
        return Err(ErrorKind::Limit
            .because(format!("the token is over the limit of {} MiB", MAX_SIZE >> 20))
            .with_hint("ask the sender for the age format, which has no limit"));
    }
    Token::parse(token)
}

/// Tries `keys` in their order. Returns the position of the one that opens the token, and the plaintext.
pub(crate) fn open<'a>(
    keys: impl IntoIterator<Item = &'a PrivateKey>,
    token: &Token,
) -> Result<(usize, Vec<u8>)> {
    let mut refusal = None;
    let mut usable = Vec::new();
    for entry in &token.entries {
        match Algorithms::of(entry) {
            Ok(algorithms) => usable.push((entry, algorithms)),
            Err(error) => refusal = refusal.or(Some(error)),
        }
    }
    for (position, key) in keys.into_iter().enumerate() {
        for (entry, algorithms) in &usable {
            if let Some(plaintext) = algorithms.open(token, &algorithms.content_key(key, entry)?) {
                return Ok((position, plaintext));
            }
        }
    }
    Err(refusal.filter(|_| usable.is_empty()).unwrap_or_else(|| {
        ErrorKind::Decryption
            .because("the token does not open: it is for another key, or it was altered")
            .with_hint("use the private key that it was encrypted to")
    }))
}

/// What `alg` and `enc` stand for.
pub(crate) struct Algorithms {
    pub oaep_hash: Hash,
    aes_key_size: usize,
    /// With a hash, the cipher is CBC with an HMAC (RFC 7518, 5.2). Without, it is GCM.
    hmac_hash: Option<Hash>,
}

fn refuse(what: String, hint: &'static str) -> Error {
    ErrorKind::Unsupported.because(format!("the token {what}")).with_hint(hint)
}

impl Algorithms {
    pub fn of(entry: &Entry) -> Result<Self> {
        let name = |member: &str| {
            entry.header.get(member).and_then(|value| value.as_str()).unwrap_or_default()
        };
        if let Some(extensions) = entry.header.get("crit") {
            let what = format!(
                "has a `crit` header with {}, which rsakit does not know",
                crate::file_type::names_in(extensions)
            );
            return Err(refuse(what, "open it with the program that it was made for"));
        }
        if entry.header.contains_key("zip") {
            let what = format!(
                "is compressed (`zip` is {}), which rsakit refuses",
                text::quoted(name("zip"))
            );
            return Err(refuse(
                what,
                "compression can leak the plaintext; ask the sender to turn \
                                     it off",
            ));
        }
        let oaep_hash = match name("alg") {
            "RSA-OAEP" => Hash::Sha1,
            "RSA-OAEP-256" => Hash::Sha256,
            "RSA-OAEP-384" => Hash::Sha384,
            "RSA-OAEP-512" => Hash::Sha512,
            "RSA1_5" => {
                return Err(refuse(
                    "uses RSA1_5, which is open to padding oracle attacks".into(),
                    "ask the sender for RSA-OAEP-256",
                ));
            }
            other => {
                return Err(refuse(
                    format!("has the algorithm {}, which is not RSA-OAEP", text::quoted(other)),
                    "open it with a JOSE library",
                ));
            }
        };
        let (aes_key_size, hmac_hash) = match name("enc") {
            "A128GCM" => (16, None),
            "A192GCM" => (24, None),
            "A256GCM" => (32, None),
            "A128CBC-HS256" => (16, Some(Hash::Sha256)),
            "A192CBC-HS384" => (24, Some(Hash::Sha384)),
            "A256CBC-HS512" => (32, Some(Hash::Sha512)),
            other => {
                return Err(refuse(
                    format!("has the cipher {}, which rsakit does not know", text::quoted(other)),
                    "open it with a JOSE library",
                ));
            }
        };
        Ok(Self { oaep_hash, aes_key_size, hmac_hash })
    }

    /// A key that does not unwrap is replaced by a random one, so that it fails in the same way as
    /// altered content does (RFC 7516, 11.5).
    fn content_key(&self, key: &PrivateKey, entry: &Entry) -> Result<Bytes> {
        let size = if self.hmac_hash.is_some() { 2 * self.aes_key_size } else { self.aes_key_size };
        let substitute = Bytes::new(Random::new()?.array::<64>()[..size].into());
        let options = encryption::Options { hash: self.oaep_hash, ..Default::default() };
        match encryption::decrypt_with(key, &entry.wrapped_key, &options).map(Bytes::new) {
            Ok(content_key) if content_key.len() == size => Ok(content_key),
            Err(error) if error.kind() == ErrorKind::Fault => Err(error),
            _ => Ok(substitute),
        }
    }

    fn open(&self, token: &Token, content_key: &[u8]) -> Option<Vec<u8>> {
        let Token { associated_data, iv, ciphertext, tag, .. } = token;
        let mut content = ciphertext.clone();
        let Some(hash) = self.hmac_hash else {
            // A shorter tag would be easier to forge, and JOSE allows none.
            return cipher::gcm_decrypt(content_key, iv, associated_data, &mut content, tag)
                .filter(|()| tag.len() == 16)
                .map(|()| content);
        };
        let (mac_key, aes_key) = content_key.split_at(self.aes_key_size);
        let bit_length = (8 * associated_data.len() as u64).to_be_bytes();
        let expected =
            mac::hmac_sha2(hash, mac_key, &[associated_data, iv, ciphertext, &bit_length])?;
        if !cipher::is_same(&expected[..self.aes_key_size], tag) {
            return None;
        }
        let length = Cipher::Aes(self.aes_key_size).decrypt_in_place(aes_key, iv, &mut content)?;
        content.truncate(length);
        Some(content)
    }
}
