//! Checking signatures.

use super::claim::{Claim, open};
use super::{Scheme, decode::decode, diagnose};
use crate::hash::for_each_piece;
use crate::key::PssOnly;
use crate::{Encoding, ErrorKind, Hash, PublicKey, Result};
use std::fmt;
use std::io::{Read, Seek, SeekFrom};

/// So much of a stream is kept, to explain a failure without reading it again.
const REMEMBERED: usize = 4 << 20;

/// What to insist on. Whatever is `None` is worked out from the signature.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The scheme.
    pub scheme: Option<Scheme>,
    /// The hash. SHA-1 is accepted only when it is named here.
    pub hash: Option<Hash>,
    /// The salt length in bytes, which implies PSS.
    pub salt_length: Option<usize>,
}

/// What a good signature turned out to be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified {
    /// Its scheme.
    pub scheme: Scheme,
    /// The hash of the message.
    pub hash: Hash,
    /// For PSS, the hash in the mask generation function.
    pub mgf1_hash: Option<Hash>,
    /// For PSS, the salt length in bytes.
    pub salt_length: Option<usize>,
    /// How it was written down.
    pub encoding: Encoding,
}

/// Checks a signature that is raw, base64 or hex, under either scheme and any SHA-2 or SHA-3 hash.
///
/// One that does not verify gives [`ErrorKind::BadSignature`], with the likeliest cause.
pub fn verify(key: &PublicKey, message: impl Read, signature: &[u8]) -> Result<Verified> {
    verify_with(key, message, signature, &VerifyOptions::default())
}

/// As [`verify`], insisting on `options`.
pub fn verify_with(
    key: &PublicKey,
    message: impl Read,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<Verified> {
    check(key, message, |_| false, signature, options)
}

/// As [`verify_with`], but able to explain a failure on a message over 4 MiB, by one more reading.
pub fn verify_seekable<M: Read + Seek>(
    key: &PublicKey,
    mut message: M,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<Verified> {
    let start = message.stream_position().ok();
    let rewind =
        |message: &mut M| start.is_some_and(|at| message.seek(SeekFrom::Start(at)).is_ok());
    check(key, message, rewind, signature, options)
}

fn check<M: Read>(
    key: &PublicKey,
    mut message: M,
    rewind: impl FnOnce(&mut M) -> bool,
    file: &[u8],
    options: &VerifyOptions,
) -> Result<Verified> {
    let (signature, encoding) = decode(file, key.size())?;
    let Some(block) = open(key, &signature) else {
        return Err(diagnose::unopened(key, &signature));
    };
    let claims = Claim::all(key, &block);
    if claims.is_empty() {
        return Err(diagnose::unpadded(key, &signature, &block, message));
    }

    let is_likely = |claim: &&Claim| claim.is_usual() || options.hash == Some(claim.hash());
    let hashes = Hash::ALL
        .into_iter()
        .filter(|&hash| claims.iter().filter(is_likely).any(|it| it.hash() == hash));
    let mut hashers: Vec<_> = hashes.map(|hash| (hash, hash.hasher())).collect();
    let mut remembered = Some(Vec::new());
    for_each_piece(&mut message, |piece| {
        hashers.iter_mut().for_each(|(_, hasher)| hasher.update(piece));
        remembered = remembered.take().filter(|start| start.len() + piece.len() <= REMEMBERED);
        remembered.iter_mut().for_each(|start| start.extend_from_slice(piece));
    })?;
    let digests: Vec<_> =
        hashers.into_iter().map(|(hash, hasher)| (hash, hasher.finalize())).collect();
    let holds = |claim: &&Claim| match digests.iter().find(|(hash, _)| *hash == claim.hash()) {
        Some((_, digest)) => claim.signs(digest),
        None => remembered.as_ref().is_some_and(|whole| claim.signs(&claim.hash().of(&[whole]))),
    };
    let Some(claim) = claims.iter().find(holds) else {
        return Err(match remembered {
            Some(whole) => diagnose::other_message(&claims, &whole[..]),
            None if rewind(&mut message) => diagnose::other_message(&claims, message),
            None => diagnose::changed(&claims[0]),
        });
    };
    let (scheme, hash) = (claim.scheme(), claim.hash());
    let verified = Verified {
        scheme,
        hash,
        mgf1_hash: claim.mgf1_hash(),
        salt_length: claim.salt_length(),
        encoding,
    };
    verified.check_against(key, options)?;
    Ok(verified)
}

impl Verified {
    /// The mathematics holds. This asks whether the caller and the key allow such a signature.
    fn check_against(&self, key: &PublicKey, options: &VerifyOptions) -> Result<()> {
        let refuse = |demand: String, hint: String| {
            Err(ErrorKind::BadSignature
                .because(format!("the signature is {self}, but {demand}"))
                .with_hint(hint))
        };
        if let Some(scheme) = options.scheme.filter(|&scheme| scheme != self.scheme) {
            let hint = format!("it verifies with `--scheme {}`", self.scheme.name());
            return refuse(format!("{scheme} was asked for"), hint);
        }
        if let Some(hash) = options.hash.filter(|&hash| hash != self.hash) {
            return refuse(
                format!("{hash} was asked for"),
                format!("it verifies with `--hash {}`", self.hash.name()),
            );
        }
        if let Some(length) = options.salt_length.filter(|&length| Some(length) != self.salt_length)
        {
            return refuse(
                format!("a salt of {length} bytes was asked for"),
                "it verifies without `--salt-length`".into(),
            );
        }
        if self.hash == Hash::Sha1 && options.hash.is_none() {
            let hint = "ask for a SHA-256 signature, or accept this one with `--hash sha1`";
            return refuse("SHA-1 is broken and is not accepted by default".into(), hint.into());
        }
        let allowed = key.pss_only().is_none_or(|PssOnly(parameters)| {
            self.scheme == Scheme::Pss
                && parameters.as_ref().is_none_or(|fixed| {
                    (fixed.hash, Some(fixed.mgf1_hash)) == (self.hash, self.mgf1_hash)
                        && self.salt_length >= Some(fixed.salt_length)
                })
        });
        if !allowed {
            let hint = "ask for a signature within the key's restrictions";
            return refuse(
                "the key is typed as RSASSA-PSS and restricted to other parameters".into(),
                hint.into(),
            );
        }
        Ok(())
    }
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} with {}", self.scheme, self.hash)?;
        if let Some(mgf1_hash) = self.mgf1_hash.filter(|&hash| hash != self.hash) {
            write!(f, ", MGF1 with {mgf1_hash}")?;
        }
        self.salt_length.map_or(Ok(()), |length| write!(f, " and a {length}-byte salt"))
    }
}
