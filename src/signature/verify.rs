//! Checking signatures.

use super::candidates::Candidates;
use super::options::{Scheme, VerifyOptions, hash_of_digest};
use super::verified::Verified;
use crate::diagnostic::Diagnostic;
use crate::{Error, ErrorKind, Hash, PublicKey, Result};
use std::io::{self, Read, Seek, SeekFrom};
use std::slice::from_ref;

/// Checks a raw signature under exactly this scheme and hash, as a protocol that fixes them must.
///
/// Nothing is detected: the signature is as long as the modulus, and PSS has `hash` in its mask too.
/// Any salt length is accepted, and the result says which it was.
///
/// # Errors
///
/// - [`ErrorKind::WrongKeySize`] if a key of another size made the signature. Any other failure, such
///   as a changed message, is [`ErrorKind::BadSignature`] with the likeliest cause.
/// - [`ErrorKind::Insecure`] for a key under 2048 bits.
/// - [`ErrorKind::InvalidInput`] for [`Scheme::Ssh`], which has no raw form.
/// - [`ErrorKind::Read`] if the message cannot be read.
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
    check_raw(from_ref(key), message, signature, &options).map(|(_, verified)| verified)
}

/// Checks a signature, and detects its encoding (raw, base64, hex or SSH's), its scheme, and its SHA-2
/// or SHA-3 hash. Use it when you do not know how the signature was made. A protocol should use
/// [`verify_exact`].
///
/// # Errors
///
/// Those of [`verify_exact`], and [`ErrorKind::Unsupported`] if `signature` is a key, a certificate or
/// a message in PEM. [`verify_with`] can allow a key under 2048 bits.
pub fn verify(key: &PublicKey, message: impl Read, signature: &[u8]) -> Result<Verified> {
    verify_with(key, message, signature, &VerifyOptions::default())
}

/// As [`verify`], but accepts only a signature that matches `options`.
///
/// # Errors
///
/// Those of [`verify`]. A valid signature that does not match `options` is
/// [`ErrorKind::BadSignature`].
pub fn verify_with(
    key: &PublicKey,
    mut message: impl Read,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<Verified> {
    let keys = from_ref(key);
    let candidates = Candidates::of_file(keys, signature, &mut message, options)?;
    let (_, verified) = candidates.check(keys, &mut message, |_| false, options)?;
    Ok(verified)
}

/// As [`verify_with`], for a signature by any of `keys`, and returns the signer's index too. It can also
/// explain a failure on a message over 4 MiB, by reading it again.
///
/// # Errors
///
/// Those of [`verify_with`].
pub fn verify_any<M: Read + Seek>(
    keys: &[PublicKey],
    mut message: M,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<(usize, Verified)> {
    let start = message.stream_position().ok();
    let rewind =
        |message: &mut M| start.is_some_and(|at| message.seek(SeekFrom::Start(at)).is_ok());
    Candidates::of_file(keys, signature, &mut message, options)?.check(
        keys,
        &mut message,
        rewind,
        options,
    )
}

/// As [`verify_any`], given the message's digest. Its length tells the hash unless `options` names one.
///
/// # Errors
///
/// Those of [`verify_with`], and [`ErrorKind::InvalidInput`] if the digest's length does not fit
/// the hash.
pub fn verify_digest(
    keys: &[PublicKey],
    digest: &[u8],
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<(usize, Verified)> {
    let hash = hash_of_digest(digest, options.hash)?;
    let candidates = Candidates::of_file(keys, signature, &mut io::empty(), options)?;
    candidates.check_digest(keys, hash, digest, options)
}

/// As [`verify_exact`], with every parameter in `options`. The caller must judge the size of the key.
pub(crate) fn verify_raw(
    key: &PublicKey,
    message: impl Read,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<Verified> {
    Ok(verify_any_raw(from_ref(key), message, signature, &for_any_size(options))?.1)
}

/// As [`verify_raw`], given the message's digest under the hash in `options`.
pub(crate) fn verify_raw_digest(
    key: &PublicKey,
    digest: &[u8],
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<Verified> {
    let hash = hash_of_digest(digest, options.hash)?;
    let candidates = Candidates::of_raw(from_ref(key), signature, &mut io::empty(), options)?;
    Ok(candidates.check_digest(from_ref(key), hash, digest, &for_any_size(options))?.1)
}

fn for_any_size(options: &VerifyOptions) -> VerifyOptions {
    VerifyOptions { insecure: true, ..options.clone() }
}

/// For the raw signature in a token or a certificate. It returns the signer's index. Such a file names
/// its signer itself, so a signature of the wrong size is simply a bad one.
pub(crate) fn verify_any_raw(
    keys: &[PublicKey],
    message: impl Read,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<(usize, Verified)> {
    check_raw(keys, message, signature, options).map_err(|error| {
        if error.kind() != ErrorKind::WrongKeySize {
            return error;
        }
        let Diagnostic { message, advice, .. } = error.diagnostic();
        advice.into_iter().fold(ErrorKind::BadSignature.because(message), Error::with_hint)
    })
}

fn check_raw(
    keys: &[PublicKey],
    mut message: impl Read,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<(usize, Verified)> {
    let candidates = Candidates::of_raw(keys, signature, &mut message, options)?;
    candidates.check(keys, &mut message, |_| false, options)
}
