//! Telling from its first bytes what an input is.

use super::header::{self, VERSION_LINE};
use super::{armor, unframe};
use crate::foreign::Foreign;
use crate::text::{self, Charset};
use crate::{Error, ErrorKind, Result};
use std::io::{Cursor, Read};

const DECODING: &str = match cfg!(windows) {
    true => "decode it with `certutil -decode FILE NEW` first; ",
    false => "decode it with `base64 -d FILE` first; ",
};

pub(super) const PEEK: usize = 1 << 16;

pub(super) fn start(input: &mut impl Read) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    input.take(PEEK as u64).read_to_end(&mut start).map_err(Error::read)?;
    Ok(start)
}

/// The first bytes of `input`, and a reader that still gives all of it.
pub(super) fn peek(mut input: impl Read + Send) -> Result<(Vec<u8>, impl Read + Send)> {
    let start = start(&mut input)?;
    // A terminal can give more after its end, so an input that has ended is not read again.
    let rest = input.take(if start.len() < PEEK { 0 } else { u64::MAX });
    Ok((start.clone(), Cursor::new(start).chain(rest)))
}

pub(crate) fn is_age(start: &[u8]) -> bool {
    start.starts_with(VERSION_LINE)
        || unframe::find_begin(&text::repair(&start[..start.len().min(PEEK)])).is_some()
}

/// Whether `start` is `magic` but for a cut or a few wrong bytes.
fn resembles(start: &[u8], magic: &[u8]) -> bool {
    let wrong = start.iter().zip(magic).filter(|(a, b)| a != b).count();
    !start.is_empty() && 8 * wrong <= start.len().min(magic.len())
}

pub(super) fn explain(start: &[u8]) -> Error {
    if let Some(foreign) = Foreign::of(start) {
        return foreign.error(ErrorKind::NotAge);
    }
    let text = text::repair(start);
    if text.as_bytes().starts_with(VERSION_LINE) {
        let how = if Charset::detect(start).is_utf16() {
            "as UTF-16 text"
        } else {
            "as text, with other line ends"
        };
        return ErrorKind::DamagedHeader
            .because(format!(
                "this binary age file was saved {how}, as PowerShell's `>` does, and is destroyed"
            ))
            .with_hint("encrypt it again with `-o FILE` in place of `>`, or with `--armor`");
    }
    if resembles(start, VERSION_LINE) {
        return header::damaged(
            "its first line is altered or cut off, or names a later version than v1",
        );
    }
    if resembles(start, armor::BEGIN) || text.contains(armor::LABEL) {
        return armor::damaged("its BEGIN line is altered or missing");
    }
    let schemes = "for plain RSA blocks, as `openssl pkeyutl` writes, add `--scheme oaep` or `--scheme pkcs1`";
    let label = text::find_marker(&text, "BEGIN").map(|marker| marker.label).unwrap_or_default();
    let (looks_like, advice) = match start {
        [] => ("is empty".into(), "check the command that wrote it; "),
        _ if label.contains("KEY") => {
            ("is a key".into(), "the key goes after `-k`, and the encrypted file last; ")
        }
        _ if !label.is_empty() => (format!("is PEM text labelled {label}"), ""),
        _ if text.starts_with("YWdlLWVuY3J5cHRpb24") => ("is the base64 of one".into(), DECODING),
        _ if text::looks_like_text(start) => {
            match text::decode_value(&text, |length| length % 64 == 0) {
                Some((bytes, encoding)) if bytes.len() >= 63 => {
                    (format!("looks like {} text", encoding.name()), "")
                }
                _ => ("looks like plain text, which may not be encrypted at all".into(), ""),
            }
        }
        _ if start.len() < PEEK && start.len().is_multiple_of(64) => (
            format!("is {} bytes of binary data, which looks like raw RSA blocks", start.len()),
            "",
        ),
        _ => ("looks like other binary data".into(), ""),
    };
    ErrorKind::NotAge
        .because(format!("this is not an age file: it {looks_like}"))
        .with_hint(format!("{advice}{schemes}"))
}
