//! Decoding the base64 in PEM, in a mail or on its own, as a stream.

use super::structure::damaged;
use crate::stream::armor::{are_digits, vector_engine};
use crate::stream::{Batches, Refill};
use crate::text::{self, Pieces};
use crate::wrapped::Surroundings;
use crate::{Error, Result};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use std::io::Read;

/// The bytes that the text in `input` stands for. `start` is a copy of its beginning.
pub fn decoder<R: Read>(input: R, start: &[u8]) -> impl Read + use<R> {
    Refill::new(Decoder { pieces: Pieces::new(input, start), digits: Vec::new(), is_first: true })
}

struct Decoder<R> {
    pieces: Pieces<R>,
    /// Between batches, these are too few for a group of four.
    digits: Vec<u8>,
    is_first: bool,
}

impl<R: Read> Decoder<R> {
    /// Adds to `digits`, and says whether more may follow.
    fn read_digits(&mut self) -> Result<bool> {
        let take = |text: &[u8]| append_regular_lines(text, &mut self.digits).unwrap_or(0);
        if !self.is_first && self.pieces.offer_unrepaired(take).map_err(Error::read)? {
            return Ok(true);
        }
        let Some(piece) = self.pieces.next().map_err(Error::read)? else { return Ok(false) };
        let is_first = std::mem::take(&mut self.is_first);
        let (heading, body) = if is_first { split_heading(&piece) } else { ("", &piece[..]) };
        Surroundings::default().check(heading)?;
        let end = text::find_marker(body, "END");
        let digits = text::strip_layout(end.as_ref().map_or(body, |end| end.before), "");
        self.digits.extend(digits.bytes().filter(|&byte| byte != b'='));
        let Some(end) = end else { return Ok(true) };

        let mut surroundings = Surroundings::default();
        surroundings.check(end.after)?;
        while let Some(piece) = self.pieces.next().map_err(Error::read)? {
            surroundings.check(&piece)?;
        }
        Ok(false)
    }
}

impl<R: Read> Batches for Decoder<R> {
    fn append_next(&mut self, buffer: &mut Vec<u8>) -> Result<bool> {
        let has_more = self.read_digits()?;
        let whole_groups = self.digits.len() / 4 * 4;
        let mut decoded = vector_engine().decode_vec(&self.digits[..whole_groups], buffer);
        self.digits.drain(..whole_groups);
        if !has_more {
            decoded = decoded.and_then(|()| STANDARD_NO_PAD.decode_vec(&self.digits, buffer));
        }
        if decoded.is_err() {
            buffer.clear();
            return Err(damaged());
        }
        Ok(has_more)
    }
}

/// Appends the rest of the current line, and the lines of equal length after it, which is much faster
/// than repairing them. Returns their length in `text`. A few lines are left for the repair.
fn append_regular_lines(text: &[u8], digits: &mut Vec<u8>) -> Option<usize> {
    const FEWEST_LINES: usize = 64;
    let mut lines = text.split_inclusive(|&byte| byte == b'\n');
    let (first, second) = (lines.next()?, lines.next()?);
    let line_end: &[u8] = if second.ends_with(b"\r\n") { b"\r\n" } else { b"\n" };
    let first_digits = first.strip_suffix(line_end).filter(|first| are_digits(first))?;
    let width = second.strip_suffix(line_end)?.len();
    let lines = text[first.len()..].chunks_exact(second.len());
    let is_regular = |line: &&[u8]| {
        line[width] == line_end[0] && line.last() == Some(&b'\n') && are_digits(&line[..width])
    };
    let count = lines.clone().take_while(is_regular).count();
    if count < FEWEST_LINES {
        return None;
    }
    digits.extend_from_slice(first_digits);
    lines.take(count).for_each(|line| digits.extend_from_slice(&line[..width]));
    Some(first.len() + count * second.len())
}

/// The text before the BEGIN line or the headers of a mail, and then the base64.
fn split_heading(text: &str) -> (&str, &str) {
    if let Some(begin) = text::find_marker(text, "BEGIN") {
        return (begin.before, begin.after);
    }
    // Base64 has no colon, and every header has one.
    let after_last_header = text.rfind(':').and_then(|colon| text[colon..].split_once("\n\n"));
    text.split_at(text.len() - after_last_header.map_or(text, |(_, body)| body).len())
}
