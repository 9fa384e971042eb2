//! From a signature file to the signature's bytes.

use crate::diagnostic::{Advice, Setting};
use crate::file_type::{FileType, Kind};
use crate::text::{self, Charset};
use crate::wrapped::NoValue;
use crate::{Encoding, ErrorKind, Result};

/// How far the length of a raw signature may be from the right one. It loses leading zeros when it
/// is written as a number, and may gain a sign byte or a line end.
pub(super) const LENGTH_TOLERANCE: usize = 4;

/// Decodes a signature that is raw, base64 or hex. `size` is the length that the key expects.
pub(crate) fn decode(file: &[u8], size: usize) -> Result<(Vec<u8>, Encoding)> {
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
    let is_sent_with_key = file_type.kind.holds_keys() && has_signature_member(file, size);
    if !matches!(file_type.kind, Kind::Block | Kind::Unknown) && !is_sent_with_key {
        let error = file_type.instead_of("a plain RSA signature", ErrorKind::Unsupported);
        return Err(match file_type.kind {
            // Only `recover` gets here with an SSH signature. Verifying handles one earlier.
            Kind::SshSignature => error.with_hint(
                Advice::text("check it against its message")
                    .and(Advice::LeaveOut(Setting::RECOVER)),
            ),
            _ => error,
        });
    }
    if text::looks_like_text(file) {
        return decode_text(file, size);
    }
    if Charset::detect(file).is_utf16() {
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
    let (reason, hint) = match crate::wrapped::decode_value(&text::repair(file), |length| {
        length == size
    }) {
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
    Err(ErrorKind::BadSignature.because(reason).with_hint(hint))
}

/// Whether `file` is JSON with a member that is named like a signature and as long as one. In a file
/// that also holds a key the length is not enough, because a modulus has that length too.
fn has_signature_member(file: &[u8], size: usize) -> bool {
    let text = text::repair(file);
    crate::wrapped::is_json(&text)
        && crate::wrapped::fitting_members(&text, &|length| length == size)
            .iter()
            .any(|member| member.name.to_ascii_lowercase().contains("sig"))
}
