//! ASCII armor: a writer, and a strict reader. [`super::unframe`] repairs text for that reader.

use super::refill::{Batches, Refill};
use super::retry::uninterrupted;
use crate::{Error, ErrorKind, Result};
use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use std::io::{self, BufRead, Read, Write};

pub(super) const LABEL: &str = "AGE ENCRYPTED FILE";
pub(super) const BEGIN: &[u8] = b"-----BEGIN AGE ENCRYPTED FILE-----";
const END: &[u8] = b"-----END AGE ENCRYPTED FILE-----";
pub(super) const COLUMNS: usize = 64;
pub(super) const BYTES_PER_LINE: usize = 48;

pub(super) struct Writer<W> {
    output: W,
    /// Less than a line, once a write has returned.
    pending: Vec<u8>,
    text: Vec<u8>,
}

impl<W: Write> Writer<W> {
    pub fn new(output: W) -> Self {
        Self { output, pending: Vec::new(), text: [BEGIN, b"\n"].concat() }
    }

    fn write_lines(&mut self, length: usize) -> io::Result<()> {
        for line in BASE64.encode(&self.pending[..length]).as_bytes().chunks(COLUMNS) {
            self.text.extend_from_slice(line);
            self.text.push(b'\n');
        }
        self.pending.drain(..length);
        self.output.write_all(&self.text)?;
        self.text.clear();
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.write_lines(self.pending.len())?;
        self.output.write_all(&[END, b"\n"].concat()).map(|()| self.output)
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.extend_from_slice(bytes);
        self.write_lines(self.pending.len() - self.pending.len() % BYTES_PER_LINE)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

/// An output with armor or without.
pub(super) enum Either<W> {
    Binary(W),
    Armored(Writer<W>),
}

impl<W: Write> Either<W> {
    pub fn new(output: W, is_armored: bool) -> Self {
        if is_armored { Self::Armored(Writer::new(output)) } else { Self::Binary(output) }
    }

    /// Flushes it too.
    pub fn finish(self) -> io::Result<W> {
        let mut output = match self {
            Self::Binary(output) => output,
            Self::Armored(writer) => writer.finish()?,
        };
        uninterrupted(|| output.flush()).map(|()| output)
    }
}

impl<W: Write> Write for Either<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Binary(output) => output.write(bytes),
            Self::Armored(writer) => writer.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        let (Self::Binary(output) | Self::Armored(Writer { output, .. })) = self;
        output.flush()
    }
}

/// The bytes inside armor that is exactly as specified, but for CRLF and white space around it.
pub fn strict_reader<R: BufRead>(input: R) -> Refill<Strict<R>> {
    Refill::new(Strict {
        input,
        line: Vec::new(),
        is_line_unfinished: false,
        has_begun: false,
        must_end: false,
        has_ended: false,
    })
}

pub struct Strict<R> {
    input: R,
    line: Vec<u8>,
    /// A read failed, and `line` holds what came before that.
    is_line_unfinished: bool,
    has_begun: bool,
    /// The line before was short or padded.
    must_end: bool,
    /// The END line has been read.
    has_ended: bool,
}

impl<R> Strict<R> {
    pub(super) fn input(&self) -> &R {
        &self.input
    }
}

impl<R: BufRead> Strict<R> {
    /// Reads a line without its ending, and says whether there was one.
    fn read_line(&mut self) -> Result<bool> {
        if !self.is_line_unfinished {
            self.line.clear();
        }
        let room = 1024 - self.line.len() as u64;
        let outcome = (&mut self.input).take(room).read_until(b'\n', &mut self.line);
        self.is_line_unfinished = outcome.is_err();
        outcome.map_err(Error::read)?;
        let has_line = !self.line.is_empty();
        for ending in [b'\n', b'\r'] {
            self.line.pop_if(|byte| *byte == ending);
        }
        Ok(has_line)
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
        for _ in 0..1024 {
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

pub(super) fn damaged(flaw: &str) -> Error {
    ErrorKind::DamagedArmor
        .because(format!("the armor is damaged: {flaw}"))
        .with_hint("copy the text again, from the BEGIN line to the END line")
}

pub(super) fn cut_off() -> Error {
    damaged("it is cut off (truncated) before its END line")
}

pub(super) fn second_file() -> Error {
    damaged("a second age file follows its END line")
        .with_hint("save each one as a file of its own, and decrypt them separately")
}

fn trailing_text() -> Error {
    damaged("trailing text follows its END line")
        .with_hint("remove that text, or give it a file of its own")
}
