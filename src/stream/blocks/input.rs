//! From a ciphertext as it arrives, which is raw, base64 or hex, to raw RSA blocks.

use crate::diagnostic::{Advice, Setting};
use crate::file_type::Kind;
use crate::keyfile::foreign::Foreign;
use crate::stream::input::sniff;
use crate::stream::support::refill::{Batches, Refill};
use crate::text::{self, Charset, Pieces};
use crate::{Encoding, Error, ErrorKind, Result};
use std::io::{Cursor, Read};

/// The ciphertext as raw bytes, and whether a leading zero had to be restored.
pub fn raw_blocks<'a>(
    input: impl Read + Send + 'a,
    size: usize,
    encoding: Option<Encoding>,
) -> Result<(Box<dyn Read + Send + 'a>, bool)> {
    let (start, input) = sniff::peek(input)?;
    if sniff::is_age(&start) {
        return Err(ErrorKind::InvalidInput
            .because("this is an age file, not plain RSA blocks")
            .with_hint(Advice::LeaveOut(Setting::Scheme)));
    }
    // One block in 256 starts with a zero byte, and one in 65,536 with two.
    let zeros_lost = |length| size.checked_sub(length).filter(|lost| (1..=2).contains(lost));
    let may_be_raw = start.len() == sniff::PEEK
        || start.len().is_multiple_of(size)
        || zeros_lost(start.len()).is_some();
    if !may_be_raw || text::looks_like_text(&start) || Foreign::of_possibly_random(&start).is_some()
    {
        let file_type = sniff::file_type(&start, &[size]);
        if !matches!(file_type.kind, Kind::Block | Kind::Unknown) {
            return Err(file_type.instead_of("plain RSA blocks", ErrorKind::Unsupported));
        }
    }
    // One decoder reads both alphabets.
    let encoding =
        encoding.map(|given| if given == Encoding::Base64Url { Encoding::Base64 } else { given });
    let is_text = encoding
        .map_or(!start.is_empty() && text::looks_like_text(&start), |given| given != Encoding::Raw);
    if start.len() == sniff::PEEK {
        if !is_text {
            return Ok((Box::new(input), false));
        }
        let is_hex = text::decode_hex(&text::repair(&start[..1024])).is_some();
        let encoding = encoding.unwrap_or(if is_hex { Encoding::Hex } else { Encoding::Base64 });
        return Ok((Box::new(decoded(Pieces::new(input, &start), encoding)), false));
    }

    let mut bytes = if is_text {
        let decoded = text::decode_value(&text::repair(&start), |length| length % size == 0);
        let decoded = decoded.filter(|(_, found)| encoding.is_none_or(|wanted| wanted == *found));
        decoded.ok_or_else(|| not_encoded(encoding.map_or("base64 or hex", Encoding::name)))?.0
    } else if Charset::detect(&start).is_utf16() && !may_be_raw {
        return Err(ErrorKind::Decryption
            .because(
                "the ciphertext was saved as UTF-16 text, as PowerShell's `>` does, and is \
                 destroyed",
            )
            .with_hint(Advice::text("encrypt it again").and(
                Advice::set(Setting::Output, "NEW").or(Advice::set(Setting::Encoding, "base64")),
            )));
    } else {
        start
    };
    let lost = zeros_lost(bytes.len()).unwrap_or(0);
    bytes.splice(..0, vec![0; lost]);
    Ok((Box::new(Cursor::new(bytes)), lost > 0))
}

/// The bytes that a long stream of base64 or hex encodes.
fn decoded(pieces: Pieces<impl Read + Send>, encoding: Encoding) -> impl Read + Send {
    Refill::new(Digits { pieces, encoding, pending: String::new() })
}

struct Digits<R> {
    pieces: Pieces<R>,
    encoding: Encoding,
    /// Digits that do not yet make whole bytes.
    pending: String,
}

impl<R: Read> Batches for Digits<R> {
    fn append_next(&mut self, buffer: &mut Vec<u8>) -> Result<bool> {
        let piece = self.pieces.next().map_err(Error::read)?;
        let digits = text::strip_layout(piece.as_ref().map_or("", |piece| piece), "");
        self.pending.extend(digits.split(':'));
        let since_padding = self.pending.len() - self.pending.rfind('=').map_or(0, |at| at + 1);
        let whole = self.pending.len() - if piece.is_some() { since_padding % 4 } else { 0 };
        let decode = if self.encoding == Encoding::Hex {
            text::decode_hex
        } else {
            text::decode_base64_parts
        };
        let bytes = self
            .pending
            .get(..whole)
            .and_then(decode)
            .ok_or_else(|| not_encoded(self.encoding.name()))?;
        buffer.extend_from_slice(&bytes);
        self.pending.drain(..whole);
        Ok(piece.is_some())
    }
}

fn not_encoded(expected: &str) -> Error {
    ErrorKind::Decryption
        .because(format!("the ciphertext is not well-formed {expected}"))
        .with_hint("check that this is the right file, and that all of it was copied")
}
