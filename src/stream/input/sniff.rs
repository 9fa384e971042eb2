//! Looking at the first bytes of an input, and explaining why it is not an age file.

use crate::diagnostic::{Advice, Setting};
use crate::encryption::pkcs1_settings;
use crate::stream::age::header::{self, VERSION_LINE};
use crate::stream::armor;
use crate::stream::other_programs;
use crate::{Error, ErrorKind, Result, text, wrapped};
use std::io::{self, Read, Seek, SeekFrom};

/// How many bytes are read to find out what an input is.
pub const PEEK: usize = 1 << 16;
/// The base64 of "age-encryption", with which every binary age file starts.
const VERSION_IN_BASE64: &str = "YWdlLWVuY3J5cHRpb24";

/// Reads the first [`PEEK`] bytes, or all of a shorter input.
pub fn start(input: &mut impl Read) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    input.take(PEEK as u64).read_to_end(&mut start).map_err(Error::read)?;
    Ok(start)
}

/// An input whose first bytes can be looked at. Reading still gives all of it.
pub struct Peeked<R> {
    start: Vec<u8>,
    /// How much of `start` has been read again.
    position: usize,
    rest: R,
    /// A terminal can give more input after Ctrl-D, so an input that has ended is not read again.
    has_ended: bool,
}

pub fn peek<R: Read>(mut input: R) -> Result<Peeked<R>> {
    let start = start(&mut input)?;
    Ok(Peeked { has_ended: start.len() < PEEK, start, position: 0, rest: input })
}

impl<R> Peeked<R> {
    /// The first [`PEEK`] bytes, or all of a shorter input.
    pub fn start(&self) -> &[u8] {
        &self.start
    }

    fn unread(&self) -> &[u8] {
        &self.start[self.position..]
    }
}

impl<R: Read> Read for Peeked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread().is_empty() && !self.has_ended {
            return self.rest.read(buffer);
        }
        let count = self.unread().read(buffer)?;
        self.position += count;
        Ok(count)
    }
}

impl<R: Seek> Seek for Peeked<R> {
    fn seek(&mut self, mut target: SeekFrom) -> io::Result<u64> {
        if let SeekFrom::Current(offset) = &mut target {
            *offset = offset.saturating_sub(self.unread().len() as i64);
        }
        let reached = self.rest.seek(target)?;
        self.position = self.start.len();
        self.has_ended = false;
        Ok(reached)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.rest.stream_position()?.saturating_sub(self.unread().len() as u64))
    }
}

/// Whether a file that starts like this is an age file, binary or armored. Armor shows itself within
/// [`PEEK`] bytes, even after a mail's greeting.
pub fn is_age(start: &[u8]) -> bool {
    let has_armor = || {
        let text = text::repair(&start[..start.len().min(PEEK)]);
        text::blocks(&text).iter().any(|block| block.label == armor::LABEL)
    };
    start.starts_with(b"age-encryption.org/v1\n") || has_armor()
}

/// Whether `start` matches `magic`, allowing for truncation and for one wrong byte in eight.
fn resembles(start: &[u8], magic: &[u8]) -> bool {
    let wrong = start.iter().zip(magic).filter(|(given, expected)| given != expected).count();
    !start.is_empty() && 8 * wrong <= start.len().min(magic.len())
}

/// Why an input that starts like this cannot be decrypted as an age file. Unless it is a damaged one,
/// the result is `error` with advice.
pub fn explain(start: &[u8], error: Error) -> Error {
    damaged_age_file(start).unwrap_or_else(|| {
        if start.is_empty() {
            return error.with_hint("check the command that wrote it");
        }
        let schemes = Advice::set(Setting::SCHEME, "oaep").or(Advice::Set(pkcs1_settings()));
        let advice = Advice::text(
            "it may not be encrypted at all, or it may be plain RSA blocks, as OpenSSL writes them",
        )
        .and(schemes);
        // No key is known here, so this allows for one block of a 2048-bit key.
        let may_be_hybrid = start.len() > 256 && !text::looks_like_text(start);
        error.with_hint(match may_be_hybrid {
            true => advice.and(
                "if only its first block is RSA and holds a session key, that also shows how to \
                 get the key",
            ),
            false => advice,
        })
    })
}

/// The error that explains the damage, if this looks like a damaged age file.
fn damaged_age_file(start: &[u8]) -> Option<Error> {
    let text = text::repair(start);
    if text.as_bytes().starts_with(VERSION_LINE) {
        let how = if wrapped::is_utf16(start) {
            "as UTF-16 text"
        } else {
            "as text, with other line ends"
        };
        let message = format!(
            "this binary age file was saved {how}, as PowerShell's `>` does, and cannot be \
             recovered"
        );
        let safe_ways = Advice::set(Setting::OUTPUT, "NEW").or(Advice::give(&[Setting::ARMOR]));
        Some(
            ErrorKind::DamagedHeader
                .because(message)
                .with_hint(Advice::text("encrypt it again").and(safe_ways)),
        )
    } else if resembles(start, VERSION_LINE) {
        Some(header::damaged(
            "its first line is altered or cut off, or names a later version than v1",
        ))
    } else if resembles(start, armor::BEGIN) || text.contains(armor::LABEL) {
        Some(armor::damaged("its BEGIN line is altered or missing"))
    } else if text.starts_with(VERSION_IN_BASE64) {
        let error =
            ErrorKind::NotAge.because("this is the base64 of an age file, and not the file itself");
        Some(error.with_hint(Advice::OtherProgram(other_programs::DECODE_BASE64)))
    } else {
        None
    }
}
