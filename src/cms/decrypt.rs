//! Opening a CMS envelope.
//!
//! A bad wrapped key and bad content must look the same from outside, or an attacker who can submit
//! envelopes learns to decrypt them (RFC 3218). So there is one error, and the cipher runs in both cases.

use super::container;
use super::enveloped_data::{Envelope, WrappedKey};
use crate::cert::Certificate;
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::encryption::Rejection;
use crate::file_type::Kind;
use crate::formats::syntax::cipher::{self, Cipher};
use crate::secret::{Bytes, Random};
use crate::{Error, ErrorKind, PrivateKey, Result, encryption};
use std::io::Read;

/// What an envelope held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Opened {
    /// The plaintext.
    pub content: Vec<u8>,
    /// A warning if the envelope has no integrity check, and was opened all the same.
    pub diagnostics: Vec<Diagnostic>,
}

/// How to open an envelope.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DecryptOptions {
    /// Allows CBC and 3DES, which have no integrity check. A service must not set this: an attacker who
    /// sees which envelopes open can decrypt them.
    pub insecure: bool,
}

/// Opens an envelope in DER, BER, PEM or S/MIME, with whichever of `keys` it is for.
///
/// `certificates` may be empty. They only help to tell which recipient is which.
///
/// # Errors
///
/// - [`ErrorKind::Decryption`] if it is for none of `keys`, or was altered. The two are not told apart.
/// - [`ErrorKind::DamagedPayload`] if it cannot be decoded, and [`ErrorKind::Limit`] if it is too large.
/// - [`ErrorKind::Unsupported`] for another kind of file, or another cipher.
/// - [`ErrorKind::Insecure`] if it has no integrity check. [`decrypt_with`] can allow that.
pub fn decrypt(
    keys: &[PrivateKey],
    certificates: &[Certificate],
    input: impl Read,
) -> Result<Opened> {
    decrypt_with(keys, certificates, input, &DecryptOptions::default())
}

/// As [`decrypt`], with options.
///
/// # Errors
///
/// Those of [`decrypt`].
pub fn decrypt_with(
    keys: &[PrivateKey],
    certificates: &[Certificate],
    input: impl Read,
    options: &DecryptOptions,
) -> Result<Opened> {
    let mut envelope = Envelope::decode(&container::read(input, Kind::CmsEnvelope)?.structure)?;
    let is_authenticated = matches!(envelope.cipher, Cipher::AesGcm(_));
    if !is_authenticated && !options.insecure {
        return Err(Error::insecure(
            "this envelope uses CBC, which has no integrity check, so a change to its content may \
             go unnoticed",
            "ask the sender for AES-GCM",
        ));
    }
    // A tag tells the true content key from the substitutes of implicit rejection. CBC's padding cannot.
    let rejection = if is_authenticated { Rejection::Implicit } else { Rejection::Explicit };
    let mut content_keys = unwrap_keys(&envelope, keys, certificates, rejection)?;
    let has_real_key = !content_keys.is_empty();
    if !has_real_key {
        content_keys
            .push(Bytes::new(Random::new()?.array::<32>()[..envelope.cipher.key_size()].into()));
    }
    let length = if is_authenticated {
        open_gcm(&mut envelope, &content_keys)
    } else {
        open_cbc(&mut envelope, &content_keys)
    };
    let length = length.filter(|_| has_real_key).ok_or_else(failure)?;

    let mut content = envelope.ciphertext;
    content.truncate(length);
    let warning = "this envelope has no integrity check, so a change to its content may go \
                   unnoticed";
    let diagnostics =
        (!is_authenticated).then(|| Diagnostic::new(Level::Warning, Code::NoIntegrity, warning));
    Ok(Opened { content, diagnostics: diagnostics.into_iter().collect() })
}

fn failure() -> Error {
    ErrorKind::Decryption
        .because("the CMS envelope does not open: it is for another key, or it was altered")
        .with_hint("use the private key of a certificate that it was encrypted to")
}

/// Every content key of the right length that one of `keys` finds in the envelope.
///
/// A key without its certificate cannot tell which recipient it is, so it tries them all. Looking at the
/// length is safe with implicit rejection, whose substitute for bad v1.5 padding has a pseudo-random length.
fn unwrap_keys(
    envelope: &Envelope,
    keys: &[PrivateKey],
    certificates: &[Certificate],
    rejection: Rejection,
) -> Result<Vec<Bytes>> {
    let mut found = Vec::new();
    for key in keys {
        let public = key.public_key();
        let own: Vec<_> =
            certificates.iter().filter(|certificate| certificate.is_for(public)).collect();
        let is_named = |wrapped: &WrappedKey| {
            wrapped.recipient.names_key(public)
                || own.iter().any(|certificate| wrapped.recipient.names_certificate(certificate))
        };
        let has_named_entry = envelope.wrapped_keys.iter().any(is_named);
        for wrapped in
            envelope.wrapped_keys.iter().filter(|wrapped| !has_named_entry || is_named(wrapped))
        {
            let unwrapped =
                encryption::decrypt_block(key, &wrapped.block, &wrapped.options, rejection);
            match unwrapped.map(Bytes::new) {
                Ok(content_key) if content_key.len() == envelope.cipher.key_size() => {
                    found.push(content_key)
                }
                Err(error) if error.kind() == ErrorKind::Fault => return Err(error),
                _ => {}
            }
        }
    }
    Ok(found)
}

fn open_gcm(envelope: &mut Envelope, content_keys: &[Bytes]) -> Option<usize> {
    let Envelope { iv, associated_data, ciphertext, tag, .. } = envelope;
    content_keys
        .iter()
        .find_map(|key| cipher::gcm_decrypt(key, iv, associated_data, ciphertext, tag))?;
    Some(ciphertext.len())
}

/// CBC can check only its padding, which a wrong key passes once in 256 tries. So every key is tried on
/// the last block, and the content is decrypted only if all that pass are the same key.
fn open_cbc(envelope: &mut Envelope, content_keys: &[Bytes]) -> Option<usize> {
    let Envelope { cipher, iv, ciphertext, .. } = envelope;
    let (earlier, last_block) = ciphertext.split_at(ciphertext.len().checked_sub(iv.len())?);
    let previous_block = earlier.rchunks(iv.len()).next().unwrap_or(iv);
    let passing: Vec<_> = content_keys
        .iter()
        .filter(|key| cipher.decrypt(key, previous_block, last_block).is_some())
        .collect();
    let key = passing
        .first()
        .filter(|first| passing.iter().all(|other| cipher::is_same(first, other)))?;
    cipher.decrypt_in_place(key, iv, ciphertext)
}
