//! Decoding armor that follows the specification. [`super::repair`] prepares text for it.

use super::syntax::{
    BEGIN, BYTES_PER_LINE, COLUMNS, END, cut_off, damaged, trailing_text, vector_engine,
};
use crate::stream::support::refill::{Batches, Refill};
use crate::{Error, Result};
use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use std::io::{BufRead, Read};

/// Bounds the memory used for input that has no line ends.
const MAX_LINE_LENGTH: u64 = 1024;
/// So many lines are read one at a time, before full lines are looked for again.
const LINES_PER_BATCH: usize = 64;

/// A reader of the bytes inside armor. The armor must follow the specification exactly, except that
/// it may have CRLF line ends and white space around it.
pub fn strict_reader<R: BufRead>(input: R) -> Refill<Strict<R>> {
    Refill::new(Strict {
        input,
        line: Vec::new(),
        digits: Vec::new(),
        is_line_unfinished: false,
        has_begun: false,
        must_end: false,
        has_ended: false,
    })
}

pub struct Strict<R> {
    input: R,
    line: Vec<u8>,
    /// The digits of many full lines, without their line ends.
    digits: Vec<u8>,
    /// A read failed, and `line` holds what came before that.
    is_line_unfinished: bool,
    has_begun: bool,
    /// The previous line was short or padded, so the next one must be the END line.
    must_end: bool,
    /// The END line has been read.
    has_ended: bool,
}

impl<R> Strict<R> {
    pub fn input(&self) -> &R {
        &self.input
    }
}

impl<R: BufRead> Strict<R> {
    /// Reads a line without its ending, and says whether there was one.
    fn read_line(&mut self) -> Result<bool> {
        if !self.is_line_unfinished {
            self.line.clear();
        }
        let room = MAX_LINE_LENGTH - self.line.len() as u64;
        let outcome = (&mut self.input).take(room).read_until(b'\n', &mut self.line);
        self.is_line_unfinished = outcome.is_err();
        outcome.map_err(Error::read)?;
        let has_line = !self.line.is_empty();
        for ending in [b'\n', b'\r'] {
            self.line.pop_if(|byte| *byte == ending);
        }
        Ok(has_line)
    }

    /// Decodes the full lines that the input has ready in one go, and says whether there were any. If one of them
    /// is damaged or padded, all are left to be read one at a time, which gives the verdict.
    fn append_full_lines(&mut self, buffer: &mut Vec<u8>) -> Result<bool> {
        let text = self.input.fill_buf().map_err(Error::read)?;
        let is_crlf = text.get(COLUMNS) == Some(&b'\r');
        let (stride, first_of_end) =
            if is_crlf { (COLUMNS + 2, b'\r') } else { (COLUMNS + 1, b'\n') };
        self.digits.clear();
        for line in text
            .chunks_exact(stride)
            .take_while(|line| line[COLUMNS] == first_of_end && line[stride - 1] == b'\n')
        {
            self.digits.extend_from_slice(&line[..COLUMNS]);
        }
        let (lines, length_before) = (self.digits.len() / COLUMNS, buffer.len());
        let is_decoded = vector_engine().decode_vec(&self.digits, buffer).is_ok();
        if lines == 0 || !is_decoded || buffer.len() - length_before != lines * BYTES_PER_LINE {
            buffer.truncate(length_before);
            return Ok(false);
        }
        self.input.consume(lines * stride);
        Ok(true)
    }

    /// Stops at the first line that is not blank, and says whether there was one.
    fn skip_blank_lines(&mut self) -> Result<bool> {
        while self.read_line()? {
            if !self.line.trim_ascii().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl<R: BufRead> Batches for Strict<R> {
    fn append_next(&mut self, buffer: &mut Vec<u8>) -> Result<bool> {
        if self.has_ended {
            return if self.skip_blank_lines()? { Err(trailing_text()) } else { Ok(false) };
        }
        if !self.has_begun && (!self.skip_blank_lines()? || self.line != BEGIN) {
            return Err(damaged("its BEGIN line is malformed"));
        }
        self.has_begun = true;
        let is_at_full_line = !self.must_end && !self.is_line_unfinished;
        if is_at_full_line && self.append_full_lines(buffer)? {
            return Ok(true);
        }
        for _ in 0..LINES_PER_BATCH {
            if !self.read_line()? {
                return Err(cut_off());
            }
            if self.line == END {
                self.has_ended = true;
                break;
            }
            if self.must_end || !(1..=COLUMNS).contains(&self.line.len()) {
                return Err(damaged("a line has the wrong length, or the END line is malformed"));
            }
            let mut bytes = [0; BYTES_PER_LINE];
            let count = BASE64.decode_slice(&self.line, &mut bytes);
            let count = count.map_err(|_| damaged("characters were changed, lost or added"))?;
            buffer.extend_from_slice(&bytes[..count]);
            self.must_end = count < BYTES_PER_LINE;
        }
        Ok(true)
    }
}
