//! Turning armor that was quoted, indented or rewrapped back into its standard form, as a stream.

use super::syntax::{self, BEGIN, COLUMNS};
use crate::stream::support::refill::{Batches, Refill};
use crate::text::{self, Pieces};
use crate::{Error, Result};
use std::io::Read;

/// The version line of a binary age file, and the start of its first recipient.
const BINARY_START: &str = "age-encryption.org/v1\n-> ";

/// A reader that gives the armor in `pieces` in the exact form of the specification.
pub fn canonical_armor<R: Read>(pieces: Pieces<R>) -> Refill<Armor<R>> {
    let prefix = String::new();
    let stage = Stage::Before;
    Refill::new(Armor { pieces, prefix, stage, has_trailing_text: false, column: 0 })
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
    /// Whether text other than closing punctuation followed the END line, such as a greeting in a
    /// mail.
    pub has_trailing_text: bool,
    column: usize,
}

impl<R> Armor<R> {
    /// Appends the base64 digits in `body`, in lines of the standard length.
    fn append_body(&mut self, body: &str, buffer: &mut Vec<u8>) {
        let digits = text::strip_layout(body, &self.prefix);
        let mut rest = digits.as_bytes();
        while !rest.is_empty() {
            let (part, after) = rest.split_at(rest.len().min(COLUMNS - self.column));
            rest = after;
            buffer.extend_from_slice(part);
            self.column = (self.column + part.len()) % COLUMNS;
            buffer.extend((self.column == 0).then_some(b'\n'));
        }
    }
}

impl<R: Read> Batches for Armor<R> {
    fn append_next(&mut self, buffer: &mut Vec<u8>) -> Result<bool> {
        let Some(piece) = self.pieces.next().map_err(Error::read)? else {
            return if self.stage == Stage::After { Ok(false) } else { Err(syntax::cut_off()) };
        };
        let mut rest = piece.as_str();
        if self.stage == Stage::Before {
            let Some(begin) = find_begin(rest) else { return Ok(true) };
            self.prefix = begin.line_prefix().into();
            self.stage = Stage::Inside;
            rest = begin.after;
            buffer.extend([BEGIN, b"\n"].concat());
        }
        if self.stage == Stage::Inside {
            let end = if rest.contains('-') { text::find_marker(rest, "END") } else { None };
            self.append_body(end.as_ref().map_or(rest, |end| end.before), buffer);
            let Some(end) = end else { return Ok(true) };
            buffer.extend((self.column > 0).then_some(b'\n'));
            buffer.extend(format!("-----END {}-----\n", end.label).bytes());
            self.stage = Stage::After;
            rest = end.after;
        }
        if find_begin(rest).is_some() || rest.contains(BINARY_START) {
            return Err(syntax::second_file());
        }
        let is_punctuation = |c: char| c.is_whitespace() || "\"'`>#*/,;)]}".contains(c);
        self.has_trailing_text |= !rest.chars().all(is_punctuation);
        Ok(true)
    }
}

/// The first BEGIN line of an age file. Other blocks, such as a key, may come before it.
pub fn find_begin(text: &str) -> Option<text::Marker<'_>> {
    let next = |marker: &text::Marker<'_>| {
        text::find_marker(&text[text.len() - marker.after.len()..], "BEGIN")
    };
    std::iter::successors(text::find_marker(text, "BEGIN"), next)
        .find(|marker| marker.label == syntax::LABEL)
}
