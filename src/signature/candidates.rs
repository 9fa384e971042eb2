//! The steps of verifying: find each key and padding that could explain a signature, hash the message
//! once, and accept the first candidate that signs its digest.

use super::claim::{Claim, is_unpadded, open};
use super::diagnose::{self, bad};
use super::extra_checks::ExtraChecks;
use super::hashed::HashedMessage;
use super::options::{Scheme, VerifyOptions};
use super::ssh::{self, Envelope};
use super::{decode::decode, verified::Verified};
use crate::diagnostic::{Advice, Setting};
use crate::{Encoding, Error, Hash, PublicKey, Result, text};
use std::io::Read;

/// How PKCS #1 v1.5 signature padding starts. A wrong key practically never produces this.
const PKCS1_START: [u8; 6] = [0, 1, 0xff, 0xff, 0xff, 0xff];

/// A key, and one way to parse the padding that it finds in the signature.
struct Candidate {
    key_index: usize,
    claim: Claim,
}

/// Every candidate for one signature.
pub(super) struct Candidates {
    /// Never empty. The most likely is first.
    list: Vec<Candidate>,
    encoding: Encoding,
    /// Present for an SSH signature.
    envelope: Option<Envelope>,
    /// The decoded signature, kept to explain a failure.
    signature: Vec<u8>,
}

impl Candidates {
    /// For a signature in any encoding. `message` is read only to explain a failure.
    pub fn of_file(
        keys: &[PublicKey],
        file: &[u8],
        message: &mut dyn Read,
        options: &VerifyOptions,
    ) -> Result<Self> {
        if is_raw(keys, file) {
            return Self::of_raw(keys, file, message, options);
        }
        match Envelope::read(file).transpose()? {
            Some(envelope) => Self::of_ssh(keys, envelope),
            None => Self::of_plain(keys, |key| decode(file, key.size()), message, options),
        }
    }

    /// For a signature that is known to be raw bytes.
    pub fn of_raw(
        keys: &[PublicKey],
        signature: &[u8],
        message: &mut dyn Read,
        options: &VerifyOptions,
    ) -> Result<Self> {
        Self::of_plain(keys, |_| Ok((signature.into(), Encoding::Raw)), message, options)
    }

    fn of_ssh(keys: &[PublicKey], envelope: Envelope) -> Result<Self> {
        let candidate = |(key_index, key): (usize, &PublicKey)| {
            // SSH allows a signature to leave out its leading zero bytes.
            let zeros = vec![0; key.size().checked_sub(envelope.signature.len())?];
            let block = open(key, &[zeros, envelope.signature.clone()].concat())
                .filter(|_| envelope.names(key))?;
            Some(Candidate { key_index, claim: Claim::Pkcs1 { hash: envelope.hash, block } })
        };
        let list: Vec<_> = keys.iter().enumerate().filter_map(candidate).collect();
        if list.is_empty() {
            let reason = format!(
                "the SSH signature was made with another key: it claims to be from {}",
                envelope.fingerprint()
            );
            return Err(bad(
                reason,
                "the key inside a signature cannot be trusted; get the signer's public key from a \
                 source that you trust",
            ));
        }
        let signature = envelope.signature.clone();
        Ok(Self { list, encoding: Encoding::Base64, envelope: Some(envelope), signature })
    }

    /// For a signature with no SSH envelope. `decode` gives its bytes, which depend on the key's size.
    fn of_plain(
        keys: &[PublicKey],
        decode: impl Fn(&PublicKey) -> Result<(Vec<u8>, Encoding)>,
        message: &mut dyn Read,
        options: &VerifyOptions,
    ) -> Result<Self> {
        let mut found = Self {
            list: Vec::new(),
            encoding: Encoding::Raw,
            envelope: None,
            signature: Vec::new(),
        };
        let mut decoding_errors = Vec::new();
        let mut has_usual_length = false;
        let is_only_key = keys.len() == 1;
        for (key_index, key) in keys.iter().enumerate() {
            let (signature, encoding) = match decode(key) {
                Ok(decoded) => decoded,
                // A wrapped signature is found by its length, so a key of another size may find it.
                Err(error) => {
                    decoding_errors.push(error);
                    continue;
                }
            };
            has_usual_length |= signature.len() == key.size() || signature.len().is_multiple_of(64);
            let Some(block) = open(key, &signature) else {
                if is_only_key {
                    return Err(diagnose::out_of_range(key, &signature));
                }
                continue;
            };
            let claims = Claim::all(key, &block);
            if claims.is_empty() {
                // Among several keys, explain the failure only for one that evidently signed.
                let has_signed = block.starts_with(&PKCS1_START) || is_unpadded(&signature, &block);
                if is_only_key || has_signed {
                    return Err(diagnose::bad_padding(
                        key,
                        &signature,
                        &block,
                        message,
                        options.extra_checks,
                    ));
                }
                continue;
            }
            found.signature = signature;
            found.encoding = encoding;
            found.list.extend(claims.into_iter().map(|claim| Candidate { key_index, claim }));
        }
        if decoding_errors.len() == keys.len()
            && let Some(error) = decoding_errors.into_iter().next()
        {
            return Err(error);
        }
        found.list.sort_by_key(|candidate| !candidate.claim.is_certain());
        match found.list.is_empty() {
            false => Ok(found),
            true if has_usual_length => Err(signed_by_none(keys)),
            true => Err(signed_by_none(keys).unreadable()),
        }
    }

    /// Verifies the signature against `message`, and returns the signer's index with the parameters.
    ///
    /// `rewind` moves the message back to its start if it can. It is used only to explain a failure.
    pub fn check<M: Read>(
        &self,
        keys: &[PublicKey],
        message: &mut M,
        rewind: impl FnOnce(&mut M) -> bool,
        options: &VerifyOptions,
    ) -> Result<(usize, Verified)> {
        let hashed = HashedMessage::read(&mut *message, self.likely_hashes(options))?;
        self.accept(keys, |hash| hashed.digest(hash), options).unwrap_or_else(|| {
            Err(self.explain_failure(keys, hashed.whole(), message, rewind, options.extra_checks))
        })
    }

    /// As [`Self::check`], given the message's digest under `hash`.
    pub fn check_digest(
        &self,
        keys: &[PublicKey],
        hash: Hash,
        digest: &[u8],
        options: &VerifyOptions,
    ) -> Result<(usize, Verified)> {
        let digest_by = |wanted| (wanted == hash).then(|| digest.into());
        if let Some(outcome) = self.accept(keys, digest_by, options) {
            return outcome;
        }
        let claim = &self.list[0].claim;
        let used = self.message_hash(claim);
        if used == hash {
            return Err(diagnose::message_changed(claim));
        }
        Err(bad(
            format!("the signature is over a {used} digest, but this is a {hash} digest"),
            Advice::text(format!("give the message's {used} digest"))
                .and(Advice::set(Setting::HASH, used.name())),
        ))
    }

    fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.list.iter().map(|candidate| &candidate.claim)
    }

    /// The hash that is applied to the message. An SSH signature then hashes that digest once more.
    fn message_hash(&self, claim: &Claim) -> Hash {
        self.envelope.as_ref().map_or(claim.hash(), |envelope| envelope.message_hash)
    }

    /// The hashes to compute while the message is read.
    fn likely_hashes(&self, options: &VerifyOptions) -> impl Iterator<Item = Hash> {
        let is_likely =
            move |claim: &&Claim| claim.is_usual() || options.hash == Some(claim.hash());
        Hash::ALL.into_iter().filter(move |&hash| {
            self.claims().filter(is_likely).any(|claim| self.message_hash(claim) == hash)
        })
    }

    /// Whether `claim` is a valid signature on the message that has this digest.
    fn signs(&self, claim: &Claim, digest: &[u8]) -> bool {
        let Some(envelope) = &self.envelope else { return claim.signs(digest) };
        let signed_data = ssh::signed_data(&envelope.namespace, envelope.message_hash, digest);
        claim.signs(&envelope.hash.of(&[&signed_data]))
    }

    /// Finds the first valid candidate, and checks that its parameters are allowed. Returns None if
    /// no candidate is valid. `digest_by` gives the message's digest under a hash, if it is known.
    fn accept(
        &self,
        keys: &[PublicKey],
        digest_by: impl Fn(Hash) -> Option<Vec<u8>>,
        options: &VerifyOptions,
    ) -> Option<Result<(usize, Verified)>> {
        let is_valid = |Candidate { claim, .. }: &&Candidate| {
            digest_by(self.message_hash(claim)).is_some_and(|digest| self.signs(claim, &digest))
        };
        let Candidate { key_index, claim } = self.list.iter().find(is_valid)?;
        let verified = Verified {
            scheme: if self.envelope.is_some() { Scheme::Ssh } else { claim.scheme() },
            hash: self.message_hash(claim),
            mgf1_hash: claim.mgf1_hash(),
            salt_length: claim.salt_length(),
            encoding: self.encoding,
            namespace: self.envelope.as_ref().map(|envelope| envelope.namespace.clone()),
        };
        Some(verified.check_against(&keys[*key_index], options).map(|()| (*key_index, verified)))
    }

    /// Why no candidate is valid. `whole` is the message, if it was short enough to keep.
    fn explain_failure<M: Read>(
        &self,
        keys: &[PublicKey],
        whole: Option<&[u8]>,
        message: &mut M,
        rewind: impl FnOnce(&mut M) -> bool,
        extra: ExtraChecks,
    ) -> Error {
        let best = &self.list[0];
        let key = &keys[best.key_index];
        if !best.claim.is_certain()
            && let Some(error) =
                diagnose::certain_cause(key, &self.signature, &mut whole.unwrap_or_default(), extra)
        {
            return error;
        }
        if self.envelope.is_some() {
            return bad(
                "the message has changed, or the SSH signature is damaged",
                "check that this is the file that was signed, and do not trust it as it is",
            );
        }
        let claims: Vec<_> = self.claims().cloned().collect();
        match whole {
            Some(whole) => diagnose::other_message(&claims, whole, extra),
            None if rewind(message) => {
                diagnose::other_message(&claims, message as &mut dyn Read, extra)
            }
            None => diagnose::message_changed(&best.claim),
        }
    }
}

/// Whether `file` is a raw signature. If it is raw for one key, it is treated as raw for all of them,
/// even if its first bytes resemble another format.
fn is_raw(keys: &[PublicKey], file: &[u8]) -> bool {
    let fits = |key: &PublicKey| key.size() == file.len();
    if keys.iter().all(fits) {
        // The usual case gets a cheap test, since the full one costs a fifth of a verification.
        !file.is_ascii()
    } else {
        keys.iter().any(fits) && !text::looks_like_text(file)
    }
}

fn signed_by_none(keys: &[PublicKey]) -> Error {
    bad(
        format!("the signature was made with none of the {} keys, or is damaged", keys.len()),
        "ask the signer for their public key",
    )
}
