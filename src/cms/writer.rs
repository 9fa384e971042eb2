//! Writing a CMS structure as a stream: in DER if the length of its content is known, and otherwise
//! in BER, with indefinite lengths and the content in pieces.

use super::container::{MAX_SIZE, require_size, too_large};
use super::structure::{Frame, header};
use crate::stream::armor::MaybeArmored;
use crate::stream::fill;
use crate::{Error, Result};
use der::Tag;
use std::io::{self, BufWriter, Chain, Cursor, Read, Take, Write};

/// So much is read before anything is written. Shorter content thus always has a known length.
const READ_AHEAD: usize = 1 << 20;

/// What is to be signed or encrypted. Each read fills its buffer, unless the content ends.
pub struct Content<R> {
    input: Chain<Cursor<Vec<u8>>, Take<R>>,
    /// If this is known, reading fails unless it proves true.
    pub length: Option<usize>,
    count: usize,
    has_ended: bool,
}

impl<R: Read> Content<R> {
    pub fn new(mut input: R, stated_length: Option<u64>) -> Result<Self> {
        require_size(stated_length.unwrap_or(0))?;
        let mut start = Vec::new();
        (&mut input).take(READ_AHEAD as u64).read_to_end(&mut start).map_err(Error::read)?;
        let is_whole = start.len() < READ_AHEAD;
        // The files in /proc and /sys state lengths such as 0 and 4096, whatever they hold.
        let length = stated_length.map(|length| length as usize).filter(|&n| n >= READ_AHEAD);
        let length = length.or(is_whole.then_some(start.len()));
        // A terminal can give more input after Ctrl-D, so an input that has ended is not read again.
        let rest = input.take(if is_whole { 0 } else { u64::MAX });
        Ok(Self { input: Cursor::new(start).chain(rest), length, count: 0, has_ended: false })
    }
}

impl<R: Read> Read for Content<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.has_ended {
            return Ok(0);
        }
        let count = fill(&mut self.input, buffer)?;
        self.count += count;
        self.has_ended = count < buffer.len();
        match self.length {
            Some(length) if self.count > length || (self.has_ended && self.count < length) => {
                Err(io::Error::other(format!(
                    "it changed size while it was read, and no longer has {length} bytes"
                )))
            }
            _ if self.count > MAX_SIZE => Err(too_large().into()),
            _ => Ok(count),
        }
    }
}

pub struct Writer<W: Write> {
    output: MaybeArmored<BufWriter<W>>,
    is_in_pieces: bool,
}

impl<W: Write> Writer<W> {
    /// Writes what comes before the content, as PEM if there is a `label`.
    ///
    /// What comes after it is not known yet. In `frame`, any bytes of the same length stand for it.
    pub fn start(output: W, label: Option<&'static str>, frame: &Frame) -> Result<Self> {
        let mut output = MaybeArmored::with_label(BufWriter::new(output), label);
        output.write_all(&frame.before).map_err(Error::write)?;
        Ok(Self { output, is_in_pieces: frame.content_length.is_none() })
    }

    pub fn write(&mut self, piece: &[u8]) -> Result<()> {
        if self.is_in_pieces && !piece.is_empty() {
            let header = header(Tag::OctetString, piece.len())?;
            self.output.write_all(&header).map_err(Error::write)?;
        }
        self.output.write_all(piece).map_err(Error::write)
    }

    /// Writes what comes after the content.
    pub fn finish(mut self, frame: &Frame) -> Result<()> {
        self.output.write_all(&frame.after).map_err(Error::write)?;
        self.output.finish().map(drop).map_err(Error::write)
    }
}
