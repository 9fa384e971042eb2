//! From a ciphertext as it arrives, which is raw, base64 or hex, to raw RSA blocks.

use crate::diagnostic::{Advice, Setting};
use crate::stream::input::sniff;
use crate::stream::support::refill::{Batches, Refill};
use crate::text::{self, Pieces};
use crate::wrapped::{self, LongValue, NoValue};
use crate::{Encoding, Error, ErrorKind, Result};
use std::io::{Cursor, Read};

/// JSON is held in memory, because every member must be seen before one is chosen.
const MAX_JSON: usize = 64 << 20;

/// A ciphertext as raw bytes.
pub struct RawBlocks<'a> {
    pub reader: Box<dyn Read + Send + 'a>,
    pub was_text: bool,
    pub restored_leading_zero: bool,
}

/// Decodes a ciphertext whose blocks have `size` bytes. If `encoding` is None, it is detected.
pub fn raw_blocks<'a>(
    input: impl Read + Send + 'a,
    size: usize,
    encoding: Option<Encoding>,
) -> Result<RawBlocks<'a>> {
    let input = sniff::peek(input)?;
    let start = input.start().to_vec();
    let is_long = start.len() == sniff::PEEK;
    if sniff::is_age(&start) {
        return Err(ErrorKind::InvalidInput
            .because("this is an age file, not plain RSA blocks")
            .with_hint(Advice::LeaveOut(Setting::SCHEME)));
    }

    // One decoder reads both base64 alphabets.
    let encoding =
        encoding.map(|given| if given == Encoding::Base64Url { Encoding::Base64 } else { given });
    let is_text = match encoding {
        Some(given) => given != Encoding::Raw,
        None => !start.is_empty() && text::looks_like_text(&start),
    };
    if is_long {
        let reader =
            if is_text { decode_long(input, &start, size, encoding)? } else { Box::new(input) };
        return Ok(RawBlocks { reader, was_text: is_text, restored_leading_zero: false });
    }

    // From here on, `start` is the whole input.
    if !is_text && !may_be_raw(&start, size) && wrapped::is_utf16(&start) {
        return Err(saved_as_utf16());
    }
    let mut bytes = if is_text { decode_whole(&start, size, encoding)? } else { start };
    let lost = zeros_lost(bytes.len(), size).unwrap_or(0);
    bytes.splice(..0, vec![0; lost]);
    Ok(RawBlocks {
        reader: Box::new(Cursor::new(bytes)),
        was_text: is_text,
        restored_leading_zero: lost > 0,
    })
}

/// How many leading zero bytes a block has lost, if `length` suggests that it was written as a
/// number. One block in 256 starts with a zero byte, and one in 65,536 with two.
fn zeros_lost(length: usize, size: usize) -> Option<usize> {
    size.checked_sub(length).filter(|lost| (1..=2).contains(lost))
}

/// Whether the length of an input that starts like this suits raw blocks of `size` bytes.
pub fn may_be_raw(start: &[u8], size: usize) -> bool {
    let length = start.len();
    length == sniff::PEEK || length.is_multiple_of(size) || zeros_lost(length, size).is_some()
}

/// Decodes text that is short enough to be in memory.
fn decode_whole(file: &[u8], size: usize, encoding: Option<Encoding>) -> Result<Vec<u8>> {
    let fail =
        |reason: String, hint: &str| Err(ErrorKind::Decryption.because(reason).with_hint(hint));
    match wrapped::decode_value(&text::repair(file), |length| length % size == 0) {
        Ok(value) if encoding.is_none_or(|wanted| wanted == value.encoding) => {
            Ok(value.bytes.to_vec())
        }
        Ok(_) | Err(NoValue::NotEncoded) => {
            Err(not_encoded(encoding.map_or("base64 or hex", Encoding::name)))
        }
        Err(NoValue::NoMember) => fail(
            format!(
                "no member of this JSON is base64 or hex of whole blocks, which have {size} \
                 bytes for this key"
            ),
            "check that this is the right file and the right key",
        ),
        Err(NoValue::SeveralMembers(names)) => fail(
            format!("several members of this JSON could be the ciphertext: {names}"),
            "copy the right one into a file of its own",
        ),
    }
}

/// Decodes text that goes on after `start`. `input` gives all of it.
fn decode_long<'a>(
    input: impl Read + Send + 'a,
    start: &[u8],
    size: usize,
    encoding: Option<Encoding>,
) -> Result<Box<dyn Read + Send + 'a>> {
    // The first piece, unlike `start`, does not end in the middle of an escape or a character.
    let first_piece = Pieces::new(start, start).next().map_err(Error::read)?.unwrap_or_default();
    if !wrapped::is_json(&first_piece) {
        let value = LongValue::new(&first_piece, size, encoding);
        return Ok(Box::new(Refill::new(LongText { pieces: Pieces::new(input, start), value })));
    }
    let mut file = Vec::new();
    input.take(MAX_JSON as u64 + 1).read_to_end(&mut file).map_err(Error::read)?;
    if file.len() > MAX_JSON {
        return Err(ErrorKind::Unsupported
            .because(format!("this JSON is longer than the limit of {} MiB", MAX_JSON >> 20))
            .with_hint("copy the ciphertext into a file of its own, which may have any length"));
    }
    Ok(Box::new(Cursor::new(decode_whole(&file, size, encoding)?)))
}

fn saved_as_utf16() -> Error {
    let safe_ways =
        Advice::set(Setting::OUTPUT, "NEW").or(Advice::set(Setting::ENCODING, "base64"));
    ErrorKind::Decryption
        .because(
            "the ciphertext was saved as UTF-16 text, as PowerShell's `>` does, and cannot be \
             recovered",
        )
        .with_hint(Advice::text("encrypt it again").and(safe_ways))
}

struct LongText<R> {
    pieces: Pieces<R>,
    value: LongValue,
}

impl<R: Read> Batches for LongText<R> {
    fn append_next(&mut self, buffer: &mut Vec<u8>) -> Result<bool> {
        let piece = self.pieces.next().map_err(Error::read)?;
        let bytes = self.value.decode(piece.as_ref().map_or("", |piece| piece), piece.is_none());
        buffer.extend_from_slice(&bytes.ok_or_else(|| not_encoded(self.value.encoding().name()))?);
        Ok(piece.is_some())
    }
}

fn not_encoded(expected: &str) -> Error {
    ErrorKind::Decryption
        .because(format!("the ciphertext is not well-formed {expected}"))
        .with_hint("check that this is the right file, and that all of it was copied")
}
