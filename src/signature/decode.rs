//! From a signature file to the signature's bytes.

use crate::diagnostic::{Advice, Setting};
use crate::file_type::{FileType, Kind};
use crate::text::{self, Charset};
use crate::{Encoding, ErrorKind, Result};

/// How far the length of a raw signature may be from the right one. It loses leading zeros when it
/// is written as a number, and may gain a sign byte or a line end.
pub(super) const LENGTH_TOLERANCE: usize = 4;

/// Decodes a signature that is raw, base64 or hex. `size` is the length that the key expects.
pub(super) fn decode(file: &[u8], size: usize) -> Result<(Vec<u8>, Encoding)> {
    let bad =
        |reason: &str, hint: Advice| Err(ErrorKind::BadSignature.because(reason).with_hint(hint));
    if file.is_empty() {
        return bad(
            "the signature is empty",
            "the command that wrote it probably failed; sign again".into(),
        );
    }
    let is_near_size = file.len().abs_diff(size) <= LENGTH_TOLERANCE;
    if file.len() == size || (is_near_size && !text::looks_like_text(file)) {
        return Ok((file.to_vec(), Encoding::Raw));
    }
    let file_type = FileType::of(file, &[size]);
    if !matches!(file_type.kind, Kind::Block | Kind::Unknown) {
        let error = file_type.instead_of("a plain RSA signature", ErrorKind::Unsupported);
        return Err(match file_type.kind {
            // Only `recover` gets here with an SSH signature. Verifying handles one earlier.
            Kind::SshSignature => error.with_hint(
                Advice::text("check it against its message")
                    .and(Advice::LeaveOut(Setting::Recover)),
            ),
            _ => error,
        });
    }
    if text::looks_like_text(file) {
        return text::decode_value(&text::repair(file), |length| length == size).map_or_else(
            || {
                bad(
                    "the signature is text, but neither base64 nor hex",
                    "check that this is the signature file".into(),
                )
            },
            Ok,
        );
    }
    if Charset::detect(file).is_utf16() {
        return bad(
            "the signature was saved as UTF-16 text, which destroys binary data",
            Advice::text("PowerShell's `>` does this, so sign again").and(
                Advice::set(Setting::Output, "NEW").or(Advice::set(Setting::Encoding, "base64")),
            ),
        );
    }
    Ok((file.to_vec(), Encoding::Raw))
}
