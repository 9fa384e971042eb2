//! From a signature file to the signature's bytes.

use crate::diagnostic::{Advice, Setting};
use crate::text::{self};
use crate::wrapped::{self, NoValue, Value};
use crate::{Encoding, Error, ErrorKind, Result};

/// How far the length of a raw signature may be from the right one. It loses leading zeros when it
/// is written as a number, and may gain a sign byte or a line end.
pub(super) const LENGTH_TOLERANCE: usize = 4;

/// Decodes a signature that is raw, base64 or hex. `size` is the length that the key expects.
pub(crate) fn decode(file: &[u8], size: usize) -> Result<(Vec<u8>, Encoding)> {
    let bad = |reason: &str, hint: Advice| Err(unreadable(reason, hint));
    if file.is_empty() {
        return bad(
            "the signature is empty",
            "the command that wrote it probably failed; sign again".into(),
        );
    }
    if is_raw(file, size) {
        return Ok((file.to_vec(), Encoding::Raw));
    }
    if text::looks_like_text(file) {
        return decode_text(file, size);
    }
    if wrapped::is_utf16(file) {
        return bad(
            "the signature was saved as UTF-16 text, which destroys binary data",
            Advice::text("PowerShell's `>` does this, so sign again").and(
                Advice::set(Setting::OUTPUT, "NEW").or(Advice::set(Setting::ENCODING, "base64")),
            ),
        );
    }
    Ok((file.to_vec(), Encoding::Raw))
}

fn decode_text(file: &[u8], size: usize) -> Result<(Vec<u8>, Encoding)> {
    const COPY_ONE: &str = "copy the right one into a file of its own";
    let text = text::repair(file);
    let mut decoded = wrapped::decode_value(&text, |length| length == size);
    if !decoded.as_ref().is_ok_and(|value| value.bytes.len() == size) {
        refuse_other_blocks(&text)?;
        if !wrapped::is_json(&text) {
            decoded = among_words(&text, size).map_or(decoded, Ok);
        }
    }
    let (reason, hint) = match decoded {
        Ok(value) if value.pieces == 1 => return Ok((value.bytes.to_vec(), value.encoding)),
        Ok(value) => (
            format!("the signature file holds {} values that could be the signature", value.pieces),
            COPY_ONE,
        ),
        Err(NoValue::NotEncoded) => (
            "the signature is text, but neither base64 nor hex".into(),
            "check that the signature and the message are not swapped",
        ),
        Err(NoValue::NoMember) => (
            format!(
                "no member of this JSON is base64 or hex of {size} bytes, as this key's \
                 signatures are"
            ),
            "check that this is the signature file, and the signer's key",
        ),
        Err(NoValue::SeveralMembers(names)) => {
            (format!("several members of this JSON could be the signature: {names}"), COPY_ONE)
        }
    };
    Err(unreadable(&reason, hint.into()))
}

/// The signature in a text such as a mail. Its `pieces` count the values that could be it.
fn among_words(text: &str, size: usize) -> Option<Value> {
    let mut values = wrapped::values_in_prose(text, |length| length == size);
    let pieces = values.len();
    values.pop().map(|value| Value { pieces, ..value })
}

fn unreadable(reason: &str, hint: Advice) -> Error {
    ErrorKind::BadSignature.because(reason).with_hint(hint).unreadable()
}

/// Whether `file` is a raw signature for a key of this size, perhaps with a few bytes lost or added.
pub(crate) fn is_raw(file: &[u8], size: usize) -> bool {
    let is_near_size = file.len().abs_diff(size) <= LENGTH_TOLERANCE;
    file.len() == size || (is_near_size && !text::looks_like_text(file))
}

/// Refuses text with a PEM block that is evidently something else than a plain signature.
fn refuse_other_blocks(text: &str) -> Result<()> {
    const OTHERS: [&str; 8] = [
        "PUBLIC KEY",
        "PRIVATE KEY",
        "CERTIFICATE",
        "CMS",
        "PKCS7",
        "PGP ",
        "AGE ENCRYPTED FILE",
        "SSH SIGNATURE",
    ];
    let is_other = |label: &str| OTHERS.iter().any(|other| label.contains(other));
    match text::blocks(text).iter().find(|block| is_other(&block.label)) {
        Some(block) if !wrapped::is_json(text) => Err(ErrorKind::Unsupported
            .because(format!(
                "this is not a plain RSA signature: it is labelled {}",
                text::quoted(&block.label)
            ))
            .with_hint("check that this is the signature file")),
        _ => Ok(()),
    }
}
