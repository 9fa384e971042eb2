//! Opening a CMS envelope.
//!
//! A bad wrapped key and bad content must look the same from outside, or an attacker who can submit
//! envelopes learns to decrypt them (RFC 3218). So there is one error, and the cipher runs in both cases.
//! With several keys, the time shows which one gave a content key. That tells an attacker only that OAEP
//! was valid, or that implicit rejection gave a value of the right length, and neither helps.

use super::enveloped_data::{Envelope, Trailer, WrappedKey};
use super::held::{Held, Memory};
use super::identifier::Identifier;
use super::reader::Reader;
use super::structure::damaged;
use super::{container, gcm};
use crate::cert::Certificate;
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::encryption::{Rejection, Scheme};
use crate::file_type::Kind;
use crate::formats::syntax::cipher;
use crate::primitives::pieces::transform;
use crate::secret::{Bytes, Random};
use crate::x509::subject_key::key_identifier;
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
    let subjects: Vec<_> = certificates.iter().map(|one| one.public_key().ok()).collect();
    let holder = |key: &PrivateKey| {
        let pairs = certificates.iter().zip(&subjects);
        let own = pairs.filter(|(_, subject)| subject.as_ref() == Some(key.public_key()));
        Holder::new(key.clone(), own.map(|(certificate, _)| certificate.clone()).collect())
    };
    let holders: Vec<_> = keys.iter().map(holder).collect();
    let mut content = Vec::new();
    let (_, diagnostics) = Sealed::read(input)?.open(
        &holders,
        &mut Held::in_draft(&mut Memory(&mut content)),
        options,
    )?;
    Ok(Opened { content, diagnostics })
}

/// A private key, with the names by which an envelope may know it.
pub struct Holder {
    key: PrivateKey,
    key_id: Vec<u8>,
    certificates: Vec<Certificate>,
}

impl Holder {
    /// The certificates must be for this key.
    pub fn new(key: PrivateKey, certificates: Vec<Certificate>) -> Self {
        Self { key_id: key_identifier(key.public_key()), key, certificates }
    }

    fn is_named_by(&self, recipient: &Identifier) -> bool {
        let mut certificates = self.certificates.iter();
        match recipient {
            Identifier::Key(id) => {
                *id == self.key_id || certificates.any(|own| own.key_id() == Some(id))
            }
            Identifier::Certificate { .. } => {
                certificates.any(|own| recipient.names_certificate(own))
            }
        }
    }
}

/// An envelope that has been read as far as its content.
pub struct Sealed<'a> {
    envelope: Envelope,
    reader: Reader<'a>,
}

impl<'a> Sealed<'a> {
    pub fn read(input: impl Read + 'a) -> Result<Self> {
        let mut reader = Reader::new(container::open(input, Kind::CmsEnvelope)?.structure)?;
        Ok(Self { envelope: Envelope::read(&mut reader)?, reader })
    }

    /// How it names its recipients.
    pub fn names(&self) -> Vec<Vec<u8>> {
        self.envelope.wrapped_keys.iter().map(|wrapped| wrapped.name.clone()).collect()
    }

    /// Tries the holders that it names, and then the others in their order. Returns the position of the
    /// one that opened it, and any warning. After an error, `held` must not be released.
    pub fn open<'h>(
        self,
        holders: impl IntoIterator<Item = &'h Holder>,
        held: &mut Held,
        options: &DecryptOptions,
    ) -> Result<(usize, Vec<Diagnostic>)> {
        let Self { envelope, reader } = self;
        if !envelope.is_authenticated() && !options.insecure {
            return Err(Error::insecure(
                "this envelope uses CBC, which has no integrity check, so a change to its content \
                 may go unnoticed",
                "ask the sender for AES-GCM",
            ));
        }
        let attempt = |(position, holder): (usize, &'h Holder)| {
            let is_named =
                envelope.wrapped_keys.iter().any(|one| holder.is_named_by(&one.recipient));
            Attempt { envelope: &envelope, position, holder, is_named }
        };
        let mut attempts: Vec<_> = holders.into_iter().enumerate().map(attempt).collect();
        attempts.sort_by_key(|attempt| !attempt.is_named);
        if envelope.is_authenticated() {
            return Ok((open_gcm(&envelope, reader, &attempts, held)?, Vec::new()));
        }
        let position = open_cbc(&envelope, reader, &attempts, held)?;
        let warning = "this envelope has no integrity check, so a change to its content may go \
                       unnoticed";
        Ok((position, vec![Diagnostic::new(Level::Warning, Code::NoIntegrity, warning)]))
    }
}

fn failure() -> Error {
    ErrorKind::Decryption
        .because("the CMS envelope does not open: it is for another key, or it was altered")
        .with_hint("use the private key of a certificate that it was encrypted to")
}

/// One private key's turn at an envelope.
struct Attempt<'a> {
    envelope: &'a Envelope,
    position: usize,
    holder: &'a Holder,
    is_named: bool,
}

impl Attempt<'_> {
    /// A key without its certificate cannot tell which recipient it is, so it tries them all.
    fn entries(&self) -> impl Iterator<Item = &WrappedKey> {
        let may_be_own =
            |one: &&WrappedKey| !self.is_named || self.holder.is_named_by(&one.recipient);
        self.envelope.wrapped_keys.iter().filter(may_be_own)
    }

    /// Every content key of the right length that the key finds. Looking at the length is safe with
    /// implicit rejection, whose substitute for bad v1.5 padding has a pseudo-random length.
    fn content_keys(&self, rejection: Rejection) -> Result<Vec<Bytes>> {
        let mut found = Vec::new();
        for WrappedKey { block, options, .. } in self.entries() {
            let unwrapped = encryption::decrypt_block(&self.holder.key, block, options, rejection);
            match unwrapped.map(Bytes::new) {
                Ok(key) if key.len() == self.envelope.cipher.key_size() => found.push(key),
                Err(error) if error.kind() == ErrorKind::Fault => return Err(error),
                _ => {}
            }
        }
        Ok(found)
    }
}

/// What the cipher runs with if no content key was found.
fn substitute_key(envelope: &Envelope) -> Result<Bytes> {
    Ok(Bytes::new(Random::new()?.array::<32>()[..envelope.cipher.key_size()].into()))
}

/// A stream can be decrypted with only one content key. If implicit rejection leaves a choice, the
/// ciphertext is kept in memory, and the tag tells the true key from the substitutes.
fn open_gcm(
    envelope: &Envelope,
    mut reader: Reader,
    attempts: &[Attempt],
    held: &mut Held,
) -> Result<usize> {
    let mut rest = attempts.iter();
    let (mut attempt, mut keys) = loop {
        let Some(attempt) = rest.next() else {
            stream_gcm(envelope, reader, &substitute_key(envelope)?, held)?;
            return Err(failure());
        };
        let keys = attempt.content_keys(Rejection::Implicit)?;
        if !keys.is_empty() {
            break (attempt, keys);
        }
    };
    // The stream can take this key if it cannot be a substitute, or if no other key could be the right one.
    let has_no_substitutes = attempt.entries().all(|one| one.options.scheme == Scheme::Oaep);
    let is_only_named_key = attempt.is_named && !rest.clone().any(|other| other.is_named);
    let is_last_key = rest.len() == 0;
    if let [key] = &keys[..]
        && (has_no_substitutes || is_only_named_key || is_last_key)
    {
        return stream_gcm(envelope, reader, key, held).map(|()| attempt.position);
    }
    let mut content = reader.content()?;
    let Trailer { tag, associated_data } = envelope.read_trailer(reader)?;
    let mut opens = |key: &Bytes| {
        cipher::gcm_decrypt(key, &envelope.iv, &associated_data, &mut content, &tag).is_some()
    };
    while !keys.iter().any(&mut opens) {
        attempt = rest.next().ok_or_else(failure)?;
        keys = attempt.content_keys(Rejection::Implicit)?;
    }
    held.push_whole(content).map(|()| attempt.position)
}

fn stream_gcm(envelope: &Envelope, mut reader: Reader, key: &[u8], held: &mut Held) -> Result<()> {
    let (mut keystream, mut authenticator) = gcm::start(key, &envelope.iv).ok_or_else(damaged)?;
    let open = |piece: &mut [u8]| {
        authenticator.update(piece);
        keystream.apply_keystream(piece);
    };
    transform(&mut reader, open, |piece| held.push(piece))?;
    let Trailer { tag, associated_data } = envelope.read_trailer(reader)?;
    // A shorter tag is the start of the full one, and has the length that the parameters state.
    let is_authentic = cipher::is_same(&authenticator.tag(&associated_data)[..tag.len()], &tag);
    if is_authentic { Ok(()) } else { Err(failure()) }
}

/// CBC can check only its padding, which a wrong key passes once in 256 tries. So the rejection is explicit,
/// and a private key opens the envelope only if all its content keys that pass are the same.
///
/// Whether the next private key is tried depends on that verdict alone, and not on why it was no.
fn open_cbc(
    envelope: &Envelope,
    mut reader: Reader,
    attempts: &[Attempt],
    held: &mut Held,
) -> Result<usize> {
    let Envelope { cipher, iv, .. } = envelope;
    let mut content = reader.content()?;
    envelope.read_trailer(reader)?;
    let (earlier, last_block) = content.split_at(content.len().saturating_sub(iv.len()));
    let previous_block = earlier.rchunks(iv.len()).next().unwrap_or(iv).to_vec();
    let last_block = last_block.to_vec();
    for attempt in attempts {
        let substitute = substitute_key(envelope)?;
        let mut keys = attempt.content_keys(Rejection::Explicit)?;
        let has_real_key = !keys.is_empty();
        if !has_real_key {
            keys.push(substitute);
        }
        keys.retain(|key| cipher.decrypt(key, &previous_block, &last_block).is_some());
        if let [key, others @ ..] = &keys[..]
            && others.iter().all(|other| cipher::is_same(key, other))
            && has_real_key
        {
            let length = cipher.decrypt_in_place(key, iv, &mut content).ok_or_else(failure)?;
            content.truncate(length);
            return held.push_whole(content).map(|()| attempt.position);
        }
    }
    Err(failure())
}
