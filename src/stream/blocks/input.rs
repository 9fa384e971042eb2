//! From a ciphertext as it arrives, which is raw, base64 or hex, to raw RSA blocks.

use crate::diagnostic::{Advice, Setting};
use crate::file_type::Kind;
use crate::keyfile::foreign::Foreign;
use crate::stream::input::sniff;
use crate::stream::support::refill::{Batches, Refill};
use crate::text::{self, Charset, Pieces};
use crate::{Encoding, Error, ErrorKind, Result};
use std::io::{Cursor, Read};

/// Returns the ciphertext as raw bytes, and whether leading zeros had to be restored. A block has
/// `size` bytes. If `encoding` is None, it is detected.
pub fn raw_blocks<'a>(
    input: impl Read + Send + 'a,
    size: usize,
    encoding: Option<Encoding>,
) -> Result<(Box<dyn Read + Send + 'a>, bool)> {
    let (start, input) = sniff::peek(input)?;
    let is_long = start.len() == sniff::PEEK;
    let may_be_raw =
        is_long || start.len().is_multiple_of(size) || zeros_lost(start.len(), size).is_some();
    refuse_other_formats(&start, size, may_be_raw)?;

    // One decoder reads both base64 alphabets.
    let encoding =
        encoding.map(|given| if given == Encoding::Base64Url { Encoding::Base64 } else { given });
    let is_text = match encoding {
        Some(given) => given != Encoding::Raw,
        None => !start.is_empty() && text::looks_like_text(&start),
    };
    if is_long {
        if !is_text {
            return Ok((Box::new(input), false));
        }
        let is_hex = text::decode_hex(&text::repair(&start[..1024])).is_some();
        let encoding = encoding.unwrap_or(if is_hex { Encoding::Hex } else { Encoding::Base64 });
        return Ok((Box::new(decoded(Pieces::new(input, &start), encoding)), false));
    }

    // From here on, `start` is the whole input.
    if !is_text && !may_be_raw && Charset::detect(&start).is_utf16() {
        return Err(saved_as_utf16());
    }
    let mut bytes = if is_text { decode_whole(&start, size, encoding)? } else { start };
    let lost = zeros_lost(bytes.len(), size).unwrap_or(0);
    bytes.splice(..0, vec![0; lost]);
    Ok((Box::new(Cursor::new(bytes)), lost > 0))
}

/// How many leading zero bytes a block has lost, if `length` suggests that it was written as a
/// number. One block in 256 starts with a zero byte, and one in 65,536 with two.
fn zeros_lost(length: usize, size: usize) -> Option<usize> {
    size.checked_sub(length).filter(|lost| (1..=2).contains(lost))
}

fn refuse_other_formats(start: &[u8], size: usize, may_be_raw: bool) -> Result<()> {
    if sniff::is_age(start) {
        return Err(ErrorKind::InvalidInput
            .because("this is an age file, not plain RSA blocks")
            .with_hint(Advice::LeaveOut(Setting::Scheme)));
    }
    // Raw blocks are random bytes, which can resemble another format by accident.
    let may_be_other_format =
        !may_be_raw || text::looks_like_text(start) || Foreign::of_possibly_random(start).is_some();
    if may_be_other_format {
        let file_type = sniff::file_type(start, &[size]);
        if !matches!(file_type.kind, Kind::Block | Kind::Unknown) {
            return Err(file_type.instead_of("plain RSA blocks", ErrorKind::Unsupported));
        }
    }
    Ok(())
}

/// Decodes base64 or hex that is short enough to be in memory.
fn decode_whole(file: &[u8], size: usize, encoding: Option<Encoding>) -> Result<Vec<u8>> {
    match text::decode_value(&text::repair(file), |length| length % size == 0) {
        Some((bytes, found)) if encoding.is_none_or(|wanted| wanted == found) => Ok(bytes),
        _ => Err(not_encoded(encoding.map_or("base64 or hex", Encoding::name))),
    }
}

fn saved_as_utf16() -> Error {
    let safe_ways =
        Advice::set(Setting::Output, "NEW").or(Advice::set(Setting::Encoding, "base64"));
    ErrorKind::Decryption
        .because(
            "the ciphertext was saved as UTF-16 text, as PowerShell's `>` does, and cannot be \
             recovered",
        )
        .with_hint(Advice::text("encrypt it again").and(safe_ways))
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
        // Decode whole groups of four digits, and keep the rest until the next piece.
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
