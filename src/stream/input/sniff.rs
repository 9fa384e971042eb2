//! Looking at the first bytes of an input, and explaining why it is not an age file.

use crate::diagnostic::{Advice, Setting};
use crate::encryption::pkcs1_settings;
use crate::file_type::{FileType, Kind};
use crate::stream::age::header::{self, VERSION_LINE};
use crate::stream::armor;
use crate::stream::other_programs;
use crate::text::{self, Charset};
use crate::{Error, ErrorKind, Result};
use std::io::{Cursor, Read};

pub(crate) use crate::file_type::is_age;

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

/// The first bytes of `input`, and a reader that still gives all of it.
pub fn peek(mut input: impl Read + Send) -> Result<(Vec<u8>, impl Read + Send)> {
    let start = start(&mut input)?;
    // A terminal can give more input after Ctrl-D, so an input that has ended is not read again.
    let rest = input.take(if start.len() < PEEK { 0 } else { u64::MAX });
    Ok((start.clone(), Cursor::new(start).chain(rest)))
}

/// What an input is, given what [`start`] read of it.
pub fn file_type(start: &[u8], block_sizes: &[usize]) -> FileType {
    if start.len() < PEEK { FileType::of(start, block_sizes) } else { FileType::of_start(start) }
}

/// Whether `start` matches `magic`, allowing for truncation and for one wrong byte in eight.
fn resembles(start: &[u8], magic: &[u8]) -> bool {
    let wrong = start.iter().zip(magic).filter(|(given, expected)| given != expected).count();
    !start.is_empty() && 8 * wrong <= start.len().min(magic.len())
}

/// Why an input that starts like this cannot be decrypted as an age file.
pub fn explain(start: &[u8]) -> Error {
    let file_type = file_type(start, &[]);
    if !matches!(file_type.kind, Kind::Block | Kind::Unknown) {
        return file_type.instead_of("an age file", ErrorKind::NotAge);
    }
    damaged_age_file(start).unwrap_or_else(|| {
        let error = file_type.instead_of("an age file", ErrorKind::NotAge);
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
        let how = if Charset::detect(start).is_utf16() {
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
