//! From a signature file to the signature's bytes.

use crate::foreign::Foreign;
use crate::text::{self, Charset};
use crate::{Encoding, Error, ErrorKind, Result};

/// The most bytes that a raw signature loses as a number, or gains as a line.
pub(super) const SLIP: usize = 4;

/// Raw, base64 or hex, as the content shows. `size` is the length that the key expects.
pub(super) fn decode(file: &[u8], size: usize) -> Result<(Vec<u8>, Encoding)> {
    let bad =
        |reason: &str, hint: &str| Err(ErrorKind::BadSignature.because(reason).with_hint(hint));
    if file.is_empty() {
        return bad(
            "the signature is empty",
            "the command that wrote it probably failed; sign again",
        );
    }
    if file.len() == size || file.len().abs_diff(size) <= SLIP && !text::looks_like_text(file) {
        return Ok((file.to_vec(), Encoding::Raw));
    }
    if let Some(foreign) = Foreign::of(file) {
        return Err(foreign.error(ErrorKind::Unsupported));
    }
    if text::looks_like_text(file) {
        let text = text::repair(file);
        if let Some(error) = text::blocks(&text).first().and_then(|block| misplaced(&block.label)) {
            return Err(error);
        }
        return text::decode_value(&text, |length| length == size).map_or_else(
            || {
                bad(
                    "the signature is text, but neither base64 nor hex",
                    "check that this is the signature file",
                )
            },
            Ok,
        );
    }
    if Charset::detect(file).is_utf16() {
        return bad(
            "the signature was saved as UTF-16 text, which destroys binary data",
            "PowerShell's `>` does this; sign again with `-o FILE` or `--encoding base64`",
        );
    }
    Ok((file.to_vec(), Encoding::Raw))
}

fn misplaced(label: &str) -> Option<Error> {
    let (what, hint) = match label {
        "SSH SIGNATURE" => {
            ("an SSH signature", "check it against its message, without `--recover`")
        }
        "PKCS7" => {
            ("a bundle of certificates", "the key goes after `-k`, and the signature after `-s`")
        }
        _ if label.contains("KEY") || label.contains("CERTIFICATE") => {
            ("a key or certificate", "the key goes after `-k`, and the signature after `-s`")
        }
        _ => return None,
    };
    Some(
        ErrorKind::Unsupported
            .because(format!("this is {what}, not a plain RSA signature"))
            .with_hint(hint),
    )
}
