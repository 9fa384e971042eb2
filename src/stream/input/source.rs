//! Reading and seeking in the binary age file that an input holds, whether or not it is armored.

use super::sniff::{self, PEEK};
use crate::stream::age::header::VERSION_LINE;
use crate::stream::armor::repair::{self, Armor};
use crate::stream::armor::{self, BEGIN, BYTES_PER_LINE, COLUMNS, Strict};
use crate::stream::support::refill::Refill;
use crate::stream::support::retry::uninterrupted;
use crate::text::Pieces;
use crate::{ErrorKind, Result, runtime::threads};
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read, Seek, SeekFrom, Take};
use std::sync::{Arc, Mutex, MutexGuard};

pub struct Source<R> {
    input: Shared<R>,
    decoded: Decoded<R>,
    /// The length of a line of armor, including its line end, if the first lines are all regular.
    line_length: Option<u64>,
    /// Where in the input the file starts. The first seek finds that out.
    origin: Option<u64>,
    /// Whether an earlier decoder, since replaced by a seek, found text after the END line.
    had_trailing_text: bool,
}

/// How to find a place in armor.
#[derive(Clone, Copy, PartialEq)]
pub enum Route {
    /// Assume that all lines are as long as the first ones. If they are not, the seek lands at the
    /// wrong offset.
    Jump,
    /// Decode everything before the place.
    Scan,
}

/// The bytes that were read ahead, followed by the rest of the input.
type Rejoined<R> = Chain<Cursor<Vec<u8>>, Take<Shared<R>>>;
type Dearmored<R> = Strict<Refill<Armor<Rejoined<R>>>>;

enum Decoded<R> {
    Binary(BufReader<Rejoined<R>>),
    Armored(Box<Refill<Dearmored<R>>>),
}

/// The input, shared between the decoders, which read it, and [`Source::go_to`], which seeks in it.
struct Shared<R>(Arc<Mutex<Counted<R>>>);

struct Counted<R> {
    input: R,
    bytes_read: u64,
}

impl<R> Shared<R> {
    fn lock(&self) -> MutexGuard<'_, Counted<R>> {
        threads::lock(&self.0)
    }

    fn share(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<R: Read> Read for Shared<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Counted { input, bytes_read } = &mut *self.lock();
        uninterrupted(|| input.read(buffer)).inspect(|&count| *bytes_read += count as u64)
    }
}

/// Where decoding starts again after a seek.
#[derive(Default)]
struct Restart {
    /// Counted from the start of the age file in the input.
    input_offset: u64,
    /// The offset in the binary file that corresponds to it.
    binary_offset: u64,
    /// What the decoder must see first: a BEGIN line, if it starts in the middle of armor.
    prefix: Vec<u8>,
}

impl<R: Read> Source<R> {
    pub fn new(input: R) -> Result<Self> {
        let mut input = Shared(Arc::new(Mutex::new(Counted { input, bytes_read: 0 })));
        let start = sniff::start(&mut input)?;
        if !sniff::is_age(&start) {
            return Err(sniff::explain(
                &start,
                ErrorKind::NotAge.because("this is not an age file"),
            ));
        }
        let is_armored = !start.starts_with(VERSION_LINE);
        let line_length = line_length(&start);
        let has_ended = start.len() < PEEK;
        Ok(Self {
            decoded: Self::decode(&input, start, is_armored, has_ended),
            input,
            line_length,
            origin: None,
            had_trailing_text: false,
        })
    }

    pub fn is_armored(&self) -> bool {
        matches!(self.decoded, Decoded::Armored(_))
    }

    /// Whether [`Route::Jump`] rests on an assumption that may be wrong.
    pub fn jumps_by_guess(&self) -> bool {
        self.line_length.is_some()
    }

    /// Whether text has been met after the END line of armor.
    pub fn has_trailing_text(&self) -> bool {
        let Decoded::Armored(reader) = &self.decoded else { return false };
        self.had_trailing_text || reader.batches().input().batches().has_trailing_text
    }

    /// A terminal can give more input after Ctrl-D, so an input that has ended is not read again.
    fn decode(input: &Shared<R>, start: Vec<u8>, is_armored: bool, has_ended: bool) -> Decoded<R> {
        let first = start[..start.len().min(256)].to_vec();
        let rest = input.share().take(if has_ended { 0 } else { u64::MAX });
        let rejoined = Cursor::new(start).chain(rest);
        if !is_armored {
            return Decoded::Binary(BufReader::new(rejoined));
        }
        let repaired = repair::canonical_armor(Pieces::new(rejoined, &first));
        Decoded::Armored(Box::new(armor::strict_reader(repaired)))
    }
}

/// The length of a line with its line end, if `start` is the beginning of long, regular armor.
fn line_length(start: &[u8]) -> Option<u64> {
    let body = start.strip_prefix(BEGIN)?;
    let end = [&b"\n"[..], b"\r\n"].into_iter().find(|end| body.starts_with(end))?;
    let mut lines = body[end.len()..].chunks_exact(COLUMNS + end.len());
    let is_regular = |line: &[u8]| {
        line.strip_suffix(end).is_some_and(|digits| {
            digits.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+/".contains(byte))
        })
    };
    (start.len() == PEEK && lines.all(is_regular)).then_some((COLUMNS + end.len()) as u64)
}

impl<R: Read + Seek> Source<R> {
    /// Moves to `offset` in the binary file, or to its end if that comes first, and returns where it is.
    pub fn go_to(&mut self, offset: u64, route: Route) -> io::Result<u64> {
        self.had_trailing_text = self.has_trailing_text();
        let mut guard = self.input.lock();
        let Counted { input, bytes_read } = &mut *guard;
        let origin = match self.origin {
            Some(origin) => origin,
            None => uninterrupted(|| input.stream_position())?.saturating_sub(*bytes_read),
        };
        self.origin = Some(origin);
        let length = uninterrupted(|| input.seek(SeekFrom::End(0)))?.saturating_sub(origin);
        let restart = self.restart_before(offset, length, route);
        uninterrupted(|| input.seek(SeekFrom::Start(origin + restart.input_offset)))?;
        drop(guard);
        let mut start = restart.prefix;
        if self.is_armored() && start.is_empty() {
            start = sniff::start(&mut self.input)?;
        }
        self.decoded = Self::decode(&self.input, start, self.is_armored(), false);
        let skipped = io::copy(&mut self.take(offset - restart.binary_offset), &mut io::sink())?;
        Ok(restart.binary_offset + skipped)
    }

    /// The nearest point at or before the binary `offset` from which decoding can start.
    fn restart_before(&self, offset: u64, input_length: u64, route: Route) -> Restart {
        if !self.is_armored() {
            let offset = offset.min(input_length);
            return Restart { input_offset: offset, binary_offset: offset, prefix: Vec::new() };
        }
        let Some(line_length) = self.line_length.filter(|_| route == Route::Jump) else {
            return Restart::default();
        };
        // Stay 64 lines before the end, where a line may be short, blank or the END line.
        let last_safe_line = (input_length / line_length).saturating_sub(64);
        let line = (offset / BYTES_PER_LINE as u64).min(last_safe_line);
        let begin_line_length = BEGIN.len() as u64 + line_length - COLUMNS as u64;
        Restart {
            input_offset: begin_line_length + line * line_length,
            binary_offset: line * BYTES_PER_LINE as u64,
            prefix: [BEGIN, b"\n"].concat(),
        }
    }
}

impl<R: Read> Source<R> {
    fn reader(&mut self) -> &mut dyn BufRead {
        match &mut self.decoded {
            Decoded::Binary(reader) => reader,
            Decoded::Armored(reader) => reader,
        }
    }
}

impl<R: Read> Read for Source<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader().read(buffer)
    }
}

impl<R: Read> BufRead for Source<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader().fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.reader().consume(count);
    }
}
