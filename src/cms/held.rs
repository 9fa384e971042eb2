//! Holding content back until the tag or the signature that follows it has been checked.

use crate::secret::Random;
use crate::{Error, ErrorKind, Result};
use ghash::GHash;
use ghash::universal_hash::UniversalHash;
use std::io::{self, Seek, SeekFrom, Write};

/// Longer content is read a second time, if its input can seek.
const MAX_KEPT: usize = if cfg!(test) { 1 << 20 } else { 16 << 20 };
/// The second reading is compared with the first in pieces of this size.
const PIECE: usize = 1 << 18;

/// Content on its way to an output, which nobody sees before [`Self::release`].
pub struct Held<'a> {
    output: &'a mut dyn Write,
    state: State,
    /// Where the message starts in its input, if that can seek.
    origin: Option<u64>,
}

enum State {
    /// The output hides it.
    InDraft,
    InMemory(Vec<u8>),
    /// Only the fingerprints of its pieces are kept.
    FirstReading(Pieces, Vec<Fingerprint>),
    /// Each piece is written if it has the next of these fingerprints.
    SecondReading(Pieces, std::vec::IntoIter<Fingerprint>),
}

/// A piece's length and its GHASH. The key is random, and neither it nor a fingerprint is ever shown. So
/// whoever changes a piece keeps its fingerprint with a probability of at most 2⁻¹¹⁴.
type Fingerprint = (usize, ghash::Tag);

/// Cuts content into pieces of one size, however it arrives.
struct Pieces {
    hash: GHash,
    partial: Vec<u8>,
}

impl Pieces {
    fn cut(
        &mut self,
        mut bytes: &[u8],
        mut take: impl FnMut(&[u8], Fingerprint) -> Result<()>,
    ) -> Result<()> {
        while let Some((end, rest)) = bytes.split_at_checked(PIECE - self.partial.len()) {
            self.partial.extend_from_slice(end);
            take(&self.partial, self.fingerprint())?;
            self.partial.clear();
            bytes = rest;
        }
        self.partial.extend_from_slice(bytes);
        Ok(())
    }

    fn fingerprint(&self) -> Fingerprint {
        let mut hash = self.hash.clone();
        hash.update_padded(&self.partial);
        (self.partial.len(), hash.finalize())
    }
}

/// Appends to a vector. Where that would panic, as above 1 GiB on a 32-bit system, this is an error.
pub(super) struct Memory<'a>(pub &'a mut Vec<u8>);

impl Write for Memory<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn changed() -> Error {
    Error::read(io::Error::other(
        "it changed after it was checked, so the output may lack the end of the content",
    ))
}

impl<'a> Held<'a> {
    /// For an output that nobody else can read, and that the caller discards after an error.
    pub fn in_draft(output: &'a mut dyn Write) -> Self {
        Self { output, state: State::InDraft, origin: None }
    }

    /// For any output. `input` must be at the start of the message.
    pub fn new(input: &mut impl Seek, output: &'a mut dyn Write) -> Self {
        Self { output, state: State::InMemory(Vec::new()), origin: input.stream_position().ok() }
    }

    pub(super) fn push(&mut self, bytes: &[u8]) -> Result<()> {
        match &mut self.state {
            State::InDraft => self.output.write_all(bytes).map_err(Error::write),
            State::InMemory(kept) => {
                Memory(kept).write_all(bytes).map_err(Error::write)?;
                if kept.len() <= MAX_KEPT || self.origin.is_none() {
                    return Ok(());
                }
                let kept = std::mem::take(kept);
                let hash = GHash::new(&Random::new()?.array::<16>().into());
                self.state = State::FirstReading(Pieces { hash, partial: Vec::new() }, Vec::new());
                self.push(&kept)
            }
            State::FirstReading(pieces, fingerprints) => pieces.cut(bytes, |_, fingerprint| {
                fingerprints.push(fingerprint);
                Ok(())
            }),
            State::SecondReading(pieces, expected) => pieces.cut(bytes, |piece, fingerprint| {
                if expected.next() != Some(fingerprint) {
                    return Err(changed());
                }
                self.output.write_all(piece).map_err(Error::write)
            }),
        }
    }

    /// As [`Self::push`], for all of the content when it is in memory anyway.
    pub(super) fn push_whole(&mut self, content: Vec<u8>) -> Result<()> {
        let State::InMemory(kept) = &mut self.state else { return self.push(&content) };
        *kept = content;
        Ok(())
    }

    /// Completes the output. Call this only if the check has succeeded. If the content was too long to
    /// keep, `open_again` must do once more what produced it. The fingerprints vouch for that reading, so its result is unused.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Write`], and [`ErrorKind::Read`] if the input fails or has changed. The output then
    /// has only a first part of the content that was checked.
    pub fn release<R: Seek, T>(
        mut self,
        input: &mut R,
        open_again: impl FnOnce(&mut R, &mut Self) -> Result<T>,
    ) -> Result<()> {
        if let (State::FirstReading(pieces, fingerprints), Some(origin)) =
            (&mut self.state, self.origin)
        {
            // The last piece is always short, and may be empty. It is written below, after the reading has ended.
            fingerprints.push(pieces.fingerprint());
            let pieces = Pieces { hash: pieces.hash.clone(), partial: Vec::new() };
            self.state = State::SecondReading(pieces, std::mem::take(fingerprints).into_iter());
            input.seek(SeekFrom::Start(origin)).map_err(Error::read)?;
            open_again(input, &mut self).map_err(|error| match error.kind() {
                ErrorKind::Read | ErrorKind::Write | ErrorKind::Fault => error,
                _ => changed(),
            })?;
        }
        let rest: &[u8] = match &self.state {
            State::InDraft => &[],
            State::InMemory(kept) => kept,
            State::SecondReading(last, expected) if expected.as_slice() == [last.fingerprint()] => {
                &last.partial
            }
            _ => return Err(changed()),
        };
        self.output.write_all(rest).and_then(|()| self.output.flush()).map_err(Error::write)
    }
}
