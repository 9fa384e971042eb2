//! Checking signatures.

use super::claim::{Claim, open};
use super::diagnose::{self, bad};
use super::options::{Scheme, VerifyOptions, hash_of_digest};
use super::ssh::{self, Envelope};
use super::{decode::decode, verified::Verified};
use crate::diagnostic::{Advice, Setting};
use crate::primitives::hash::for_each_piece;
use crate::{Encoding, Error, ErrorKind, Hash, PublicKey, Result, text};
use std::io::{self, Read, Seek, SeekFrom};
use std::slice::from_ref;

/// So much of a stream is kept, to explain a failure without reading it again.
const REMEMBERED: usize = 4 << 20;

/// Checks a raw signature under exactly this scheme and hash, as a protocol that fixes them must.
///
/// Nothing is detected: the signature is as long as the modulus, and PSS has `hash` in its mask too.
/// Any salt length is accepted, and the result says which it was.
///
/// # Errors
///
/// [`ErrorKind::BadSignature`] with the likeliest cause, or [`ErrorKind::Read`]. [`Scheme::Ssh`] has no
/// raw form, and is [`ErrorKind::InvalidInput`].
pub fn verify_exact(
    key: &PublicKey,
    message: impl Read,
    signature: &[u8],
    scheme: Scheme,
    hash: Hash,
) -> Result<Verified> {
    if scheme == Scheme::Ssh {
        return Err(ErrorKind::InvalidInput
            .because("an SSH signature is text, and has no raw form")
            .with_hint("check it with `signature::verify_with`"));
    }
    let mgf1_hash = (scheme == Scheme::Pss).then_some(hash);
    let options =
        VerifyOptions { scheme: Some(scheme), hash: Some(hash), mgf1_hash, ..Default::default() };
    verify_any_raw(from_ref(key), message, signature, &options).map(|(_, verified)| verified)
}

/// Checks a signature, and detects its encoding (raw, base64, hex or SSH's), its scheme, and its SHA-2
/// or SHA-3 hash. This suits a file from a person. A protocol should use [`verify_exact`].
///
/// # Errors
///
/// [`ErrorKind::BadSignature`] with the likeliest cause, [`ErrorKind::Unsupported`] if `signature` is
/// another kind of file, or [`ErrorKind::Read`].
pub fn verify(key: &PublicKey, message: impl Read, signature: &[u8]) -> Result<Verified> {
    verify_with(key, message, signature, &VerifyOptions::default())
}

/// As [`verify`], insisting on `options`.
pub fn verify_with(
    key: &PublicKey,
    mut message: impl Read,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<Verified> {
    let keys = from_ref(key);
    let readings = Readings::of_file(keys, signature, &mut message)?;
    Ok(readings.check(keys, &mut message, |_| false, options)?.1)
}

/// As [`verify_with`], but able to explain a failure on a message over 4 MiB, by one more reading.
pub fn verify_seekable<M: Read + Seek>(
    key: &PublicKey,
    message: M,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<Verified> {
    Ok(verify_any(from_ref(key), message, signature, options)?.1)
}

/// As [`verify_seekable`], for a signature by any of `keys`. It also returns the signer's index.
pub fn verify_any<M: Read + Seek>(
    keys: &[PublicKey],
    mut message: M,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<(usize, Verified)> {
    let start = message.stream_position().ok();
    let rewind =
        |message: &mut M| start.is_some_and(|at| message.seek(SeekFrom::Start(at)).is_ok());
    Readings::of_file(keys, signature, &mut message)?.check(keys, &mut message, rewind, options)
}

/// As [`verify_any`], given the message's digest. Its length tells the hash unless `options` names one.
pub fn verify_digest(
    keys: &[PublicKey],
    digest: &[u8],
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<(usize, Verified)> {
    let hash = hash_of_digest(digest, options.hash)?;
    let readings = Readings::of_file(keys, signature, &mut io::empty())?;
    readings.accept(keys, |wanted| (wanted == hash).then(|| digest.into()), options).unwrap_or_else(
        || {
            let claim = &readings.claims[0].1;
            Err(match readings.message_hash(claim) {
                used if used != hash => bad(
                    format!("the signature is over a {used} digest, but this is one of {hash}"),
                    Advice::text(format!("give the message's {used} digest"))
                        .and(Advice::set(Setting::Hash, used.name())),
                ),
                _ => diagnose::changed(claim),
            })
        },
    )
}

/// For a signature that must be raw bytes. It returns the signer's index.
pub(super) fn verify_any_raw(
    keys: &[PublicKey],
    mut message: impl Read,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<(usize, Verified)> {
    let readings = Readings::new(keys, |_| Ok((signature.into(), Encoding::Raw)), &mut message)?;
    readings.check(keys, &mut message, |_| false, options)
}

/// Every way in which one of the keys opens a signature. There is one at least.
struct Readings {
    claims: Vec<(usize, Claim)>,
    encoding: Encoding,
    envelope: Option<Envelope>,
    /// As it was decoded. Its claims may be accidents, and then a failure needs a second look at it.
    signature: Vec<u8>,
}

impl Readings {
    /// `message` is read only to explain a failure.
    fn of_file(keys: &[PublicKey], file: &[u8], message: &mut dyn Read) -> Result<Self> {
        // What is raw for one key is raw for all, whatever its first bytes look like.
        // Looking closer than at its length costs a fifth of a verification.
        let fits = |key: &PublicKey| key.size() == file.len();
        let is_raw = match keys.iter().all(fits) {
            true => !file.is_ascii(),
            false => keys.iter().any(fits) && !text::looks_like_text(file),
        };
        if is_raw {
            return Self::new(keys, |_| Ok((file.into(), Encoding::Raw)), message);
        }
        let Some(envelope) = Envelope::read(file).transpose()? else {
            return Self::new(keys, |key| decode(file, key.size()), message);
        };
        let claim = |(index, key): (usize, &PublicKey)| {
            let zeros = vec![0; key.size().checked_sub(envelope.signature.len())?];
            let block = open(key, &[zeros, envelope.signature.clone()].concat())
                .filter(|_| envelope.names(key))?;
            Some((index, Claim::Pkcs1 { hash: envelope.hash, block }))
        };
        let claims: Vec<_> = keys.iter().enumerate().filter_map(claim).collect();
        if claims.is_empty() {
            let reason = format!(
                "the SSH signature was made with another key: it claims to be from {}",
                envelope.fingerprint()
            );
            return Err(bad(
                reason,
                "a signature cannot vouch for its own key; get the signer's from a source that \
                 you trust",
            ));
        }
        let signature = envelope.signature.clone();
        Ok(Self { claims, encoding: Encoding::Base64, envelope: Some(envelope), signature })
    }

    fn new(
        keys: &[PublicKey],
        decode: impl Fn(&PublicKey) -> Result<(Vec<u8>, Encoding)>,
        message: &mut dyn Read,
    ) -> Result<Self> {
        let mut readings = Self {
            claims: Vec::new(),
            encoding: Encoding::Raw,
            envelope: None,
            signature: Vec::new(),
        };
        for (index, key) in keys.iter().enumerate() {
            let (signature, encoding) = decode(key)?;
            let block = open(key, &signature);
            let claims = block.as_ref().map_or(Vec::new(), |block| Claim::all(key, block));
            match block {
                Some(_) if !claims.is_empty() => {
                    readings.signature = signature;
                    readings.encoding = encoding;
                }
                // Among many keys, only one whose padding shows that it signed has anything to explain.
                Some(block)
                    if keys.len() == 1 || block.starts_with(&[0, 1, 0xff, 0xff, 0xff, 0xff]) =>
                {
                    return Err(diagnose::unpadded(key, &signature, &block, message));
                }
                None if keys.len() == 1 => return Err(diagnose::unopened(key, &signature)),
                _ => {}
            }
            readings.claims.extend(claims.into_iter().map(|claim| (index, claim)));
        }
        readings.claims.sort_by_key(|(_, claim)| !claim.is_certain());
        if readings.claims.is_empty() { Err(by_none(keys)) } else { Ok(readings) }
    }

    fn message_hash(&self, claim: &Claim) -> Hash {
        self.envelope.as_ref().map_or(claim.hash(), |envelope| envelope.message_hash)
    }

    /// None if no claim signs the digest that `digest_by` gives for its hash.
    fn accept(
        &self,
        keys: &[PublicKey],
        digest_by: impl Fn(Hash) -> Option<Vec<u8>>,
        options: &VerifyOptions,
    ) -> Option<Result<(usize, Verified)>> {
        let holds = |(_, claim): &&(usize, Claim)| {
            digest_by(self.message_hash(claim)).is_some_and(|digest| match &self.envelope {
                Some(envelope) => claim.signs(&envelope.hash.of(&[&ssh::signed_data(
                    &envelope.namespace,
                    envelope.message_hash,
                    &digest,
                )])),
                None => claim.signs(&digest),
            })
        };
        let (index, claim) = self.claims.iter().find(holds)?;
        let verified = Verified {
            scheme: self.envelope.as_ref().map_or(claim.scheme(), |_| Scheme::Ssh),
            hash: self.message_hash(claim),
            mgf1_hash: claim.mgf1_hash(),
            salt_length: claim.salt_length(),
            encoding: self.encoding,
            namespace: self.envelope.as_ref().map(|envelope| envelope.namespace.clone()),
        };
        Some(verified.check_against(&keys[*index], options).map(|()| (*index, verified)))
    }

    fn check<M: Read>(
        &self,
        keys: &[PublicKey],
        message: &mut M,
        rewind: impl FnOnce(&mut M) -> bool,
        options: &VerifyOptions,
    ) -> Result<(usize, Verified)> {
        let claims = || self.claims.iter().map(|(_, claim)| claim);
        let is_likely = |claim: &&Claim| claim.is_usual() || options.hash == Some(claim.hash());
        let hashes = Hash::ALL.into_iter().filter(|&hash| {
            claims().filter(is_likely).any(|claim| self.message_hash(claim) == hash)
        });
        let mut hashers: Vec<_> = hashes.map(|hash| (hash, hash.hasher())).collect();
        let mut remembered = Some(Vec::new());
        for_each_piece(&mut *message, |piece| {
            hashers.iter_mut().for_each(|(_, hasher)| hasher.update(piece));
            remembered = remembered.take().filter(|start| start.len() + piece.len() <= REMEMBERED);
            remembered.iter_mut().for_each(|start| start.extend_from_slice(piece));
        })?;
        let digests: Vec<_> =
            hashers.into_iter().map(|(hash, hasher)| (hash, hasher.finalize())).collect();
        let digest_by = |hash: Hash| match digests.iter().find(|(used, _)| *used == hash) {
            Some((_, digest)) => Some(digest.to_vec()),
            None => remembered.as_ref().map(|whole| hash.of(&[whole])),
        };
        self.accept(keys, digest_by, options).unwrap_or_else(|| {
            let claims: Vec<_> = claims().cloned().collect();
            let key = &keys[self.claims[0].0];
            let whole = remembered.as_deref().unwrap_or_default();
            Err(match &remembered {
                _ if !claims[0].is_certain()
                    && let Some(error) = diagnose::certain_cause(key, &self.signature, whole) =>
                {
                    error
                }
                _ if self.envelope.is_some() => bad(
                    "the message has changed, or the SSH signature is damaged",
                    "check that this is the file that was signed, and do not trust it as it is",
                ),
                Some(whole) => diagnose::other_message(&claims, &whole[..]),
                None if rewind(message) => {
                    diagnose::other_message(&claims, message as &mut dyn Read)
                }
                None => diagnose::changed(&claims[0]),
            })
        })
    }
}

fn by_none(keys: &[PublicKey]) -> Error {
    bad(
        format!("the signature was made with none of the {} keys, or is damaged", keys.len()),
        "ask the signer for their public key",
    )
}
