//! The text before and after a message. A greeting is harmless there, but another message would be lost.

use super::token::starts_token;
use crate::text::{decode_base64, find_marker};
use crate::{Error, ErrorKind, Result};

const MESSAGE_LABELS: [&str; 5] =
    ["AGE ENCRYPTED FILE", "CMS", "PKCS7", "PKCS #7 SIGNED DATA", "PGP MESSAGE"];
/// The version line of a binary age file, and the start of its first recipient.
const AGE_START: &str = "age-encryption.org/v1\n-> ";
/// 1.2.840.113549.1, with which the type of every CMS message starts.
const CMS_TYPE_START: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01";
/// The start of any message shows within so many bytes.
const OVERLAP: usize = 512;

/// Reads the text around a message, which may come in pieces.
#[derive(Default)]
pub(crate) struct Surroundings {
    /// The end of the piece before, in which a message may have started.
    tail: String,
}

impl Surroundings {
    /// Fails if another message starts in `piece`, which has been through [`crate::text::repair`].
    pub fn check(&mut self, piece: &str) -> Result<()> {
        let text = std::mem::take(&mut self.tail) + piece;
        if has_message(&text) {
            return Err(second_message());
        }
        self.tail = text[text.ceil_char_boundary(text.len().saturating_sub(OVERLAP))..].into();
        Ok(())
    }
}

/// The error for a file with more than one message.
pub(crate) fn second_message() -> Error {
    ErrorKind::DamagedPayload
        .because("the file holds a second message, or other binary data, beside the first")
        .with_hint("save each message as a file of its own, and open them separately")
}

/// Fails if `file` starts with a token, and has another message on a later line.
pub(crate) fn require_single_token(file: &[u8]) -> Result<()> {
    match crate::text::repair(file).trim_start().split_once('\n') {
        Some((first, rest)) if starts_token(first) => Surroundings::default().check(rest),
        _ => Ok(()),
    }
}

fn has_message(text: &str) -> bool {
    // Every DER structure has some of these bytes, and no text does.
    let has_binary_data = text.contains(|c| ('\u{1}'..='\u{6}').contains(&c));
    let has_json_token = text.contains("\"protected\":");
    has_binary_data
        || has_json_token
        || text.contains(AGE_START)
        || has_message_block(text)
        || text.lines().any(|line| starts_token(line) || starts_message_in_base64(line))
}

fn has_message_block(mut text: &str) -> bool {
    while let Some(begin) = find_marker(text, "BEGIN") {
        if MESSAGE_LABELS.contains(&begin.label.as_str()) {
            return true;
        }
        text = begin.after;
    }
    false
}

/// Whether `line` starts the base64 of an age file or of a CMS message, as in the body of a mail.
fn starts_message_in_base64(line: &str) -> bool {
    let Some(start) = line.trim_start().get(..24).and_then(decode_base64) else { return false };
    // A ContentInfo is a sequence, and its first member is its type.
    let first_member = match start[..] {
        [0x30, long @ 0x81..=0x84, ..] => start.get(2 + usize::from(long - 0x80)..),
        [0x30, _, ..] => start.get(2..),
        _ => None,
    };
    let is_cms = matches!(first_member, Some([6, _, oid @ ..]) if oid.starts_with(CMS_TYPE_START));
    is_cms || start.starts_with(b"age-encryption.org")
}
