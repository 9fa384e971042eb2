//! Turning armor that was quoted, indented or rewrapped back into its standard form, as a stream.

use super::syntax::{self, BEGIN, COLUMNS};
use crate::stream::support::refill::{Batches, Refill};
use crate::text::{self, Pieces};
use crate::wrapped::Surroundings;
use crate::{Error, Result};
use std::io::Read;

/// A reader that gives the armor in `pieces` in the exact form of the specification.
pub fn canonical_armor<R: Read>(pieces: Pieces<R>) -> Refill<Armor<R>> {
    let prefix = String::new();
    let stage = Stage::Before;
    let surroundings = Surroundings::default();
    Refill::new(Armor { pieces, prefix, stage, surroundings, has_trailing_text: false, column: 0 })
}

/// Where the reader is, relative to the BEGIN and END lines.
#[derive(PartialEq)]
enum Stage {
    Before,
    Inside,
    After,
}

pub struct Armor<R> {
    pieces: Pieces<R>,
    /// What stood before the BEGIN marker on its line, such as `> `. It is removed from every line.
    prefix: String,
    stage: Stage,
    surroundings: Surroundings,
    /// Whether text other than closing punctuation followed the END line, such as a greeting in a
    /// mail.
    pub has_trailing_text: bool,
    column: usize,
}

/// Appends base64 digits in lines of the standard length. `column` is how many the last line has.
fn append_digits(mut digits: &[u8], column: &mut usize, buffer: &mut Vec<u8>) {
    while !digits.is_empty() {
        let (part, rest) = digits.split_at(digits.len().min(COLUMNS - *column));
        digits = rest;
        buffer.extend_from_slice(part);
        *column = (*column + part.len()) % COLUMNS;
        buffer.extend((*column == 0).then_some(b'\n'));
    }
}

/// With no early exit, the loop is vectorised.
#[inline(always)]
pub fn are_digits(bytes: &[u8]) -> bool {
    let is_digit = |byte: u8| {
        ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'/') < 11) | (byte == b'+')
    };
    bytes.iter().fold(true, |all, &byte| all & is_digit(byte))
}

/// Appends the rest of the current line and the standard lines after it, which is much faster than repairing them.
/// Returns their length in `text`. If there are only a few, it leaves them for the repair, and returns 0.
fn append_standard_lines(text: &[u8], column: &mut usize, buffer: &mut Vec<u8>) -> usize {
    const FEWEST_LINES: usize = 64;
    let Some((first, rest)) = text.split_at_checked((COLUMNS - *column) % COLUMNS) else {
        return 0;
    };
    // The current line's end may have been taken already.
    let after_first = rest.strip_prefix(b"\n").or(rest.strip_prefix(b"\r\n")).unwrap_or(rest);
    let line_end: &[u8] = if after_first.get(COLUMNS) == Some(&b'\r') { b"\r\n" } else { b"\n" };
    let is_standard = |line: &&[u8]| {
        line[COLUMNS] == line_end[0] && line.last() == Some(&b'\n') && are_digits(&line[..COLUMNS])
    };
    let stride = COLUMNS + line_end.len();
    let count = after_first.chunks_exact(stride).take_while(is_standard).count();
    if count < FEWEST_LINES || !are_digits(first) {
        return 0;
    }
    append_digits(first, column, buffer);
    // The strict reader accepts both line ends.
    buffer.extend_from_slice(&after_first[..count * stride]);
    text.len() - after_first.len() + count * stride
}

impl<R: Read> Batches for Armor<R> {
    fn append_next(&mut self, buffer: &mut Vec<u8>) -> Result<bool> {
        if self.stage == Stage::Inside && self.prefix.is_empty() {
            let take = |text: &[u8]| append_standard_lines(text, &mut self.column, buffer);
            if self.pieces.offer_unrepaired(take).map_err(Error::read)? {
                return Ok(true);
            }
        }
        let Some(piece) = self.pieces.next().map_err(Error::read)? else {
            return if self.stage == Stage::After { Ok(false) } else { Err(syntax::cut_off()) };
        };
        let mut rest = piece.as_str();
        if self.stage == Stage::Before {
            let begin = find_begin(rest);
            let before = begin.as_ref().map_or(rest, |begin| text_before(begin, rest));
            self.surroundings.check(before)?;
            let Some(begin) = begin else { return Ok(true) };
            self.surroundings = Surroundings::default();
            self.prefix = begin.line_prefix().into();
            self.stage = Stage::Inside;
            rest = begin.after;
            buffer.extend([BEGIN, b"\n"].concat());
        }
        if self.stage == Stage::Inside {
            let end = if rest.contains('-') { text::find_marker(rest, "END") } else { None };
            let digits =
                text::strip_layout(end.as_ref().map_or(rest, |end| end.before), &self.prefix);
            append_digits(digits.as_bytes(), &mut self.column, buffer);
            let Some(end) = end else { return Ok(true) };
            buffer.extend((self.column > 0).then_some(b'\n'));
            buffer.extend(format!("-----END {}-----\n", end.label).bytes());
            self.stage = Stage::After;
            rest = end.after;
        }
        self.surroundings.check(rest)?;
        let is_punctuation = |c: char| c.is_whitespace() || "\"'`>#*/,;)]}".contains(c);
        self.has_trailing_text |= !rest.chars().all(is_punctuation);
        Ok(true)
    }
}

/// All of `text` before `marker`, with any other blocks in it.
fn text_before<'a>(marker: &text::Marker<'_>, text: &'a str) -> &'a str {
    let through_marker = &text[..text.len() - marker.after.len()];
    through_marker.rsplit_once("BEGIN").map_or("", |(before, _)| before)
}

/// The first BEGIN line of an age file. Other blocks, such as a key, may come before it.
pub fn find_begin(text: &str) -> Option<text::Marker<'_>> {
    let next = |marker: &text::Marker<'_>| {
        text::find_marker(&text[text.len() - marker.after.len()..], "BEGIN")
    };
    std::iter::successors(text::find_marker(text, "BEGIN"), next)
        .find(|marker| marker.label == syntax::LABEL)
}
