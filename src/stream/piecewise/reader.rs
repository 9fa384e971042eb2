//! Decryption as a [`Read`] that is also [`Seek`].

use crate::stream::age::envelope;
use crate::stream::age::payload::{CHUNK, Cipher, Position, TAG};
use crate::stream::input::source::{Route, Source};
use crate::stream::summary::Summary;
use crate::stream::support::retry;
use crate::{Error, PrivateKey, Result};
use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

const SEALED_CHUNK: u64 = (CHUNK + TAG) as u64;

/// Decrypts an age file as it is read, and returns no byte before its chunk is authenticated.
///
/// The end is authenticated too: reading returns 0, and seeking tells the length, only after a
/// chunk has been authenticated as the last one.
///
/// A seek takes the same time for any target, except in armor whose lines differ in length.
///
/// # Errors
///
/// A damaged file gives an [`io::ErrorKind::InvalidData`] that wraps an [`Error`]. Every read
/// repeats it until the next seek. A failure
/// of the input keeps its own kind. After a read that failed in that way, as with
/// [`io::ErrorKind::WouldBlock`], the next one goes on where it stopped. After a seek that failed,
/// seek again. Interrupted calls are repeated, and never reported.
///
/// ```
/// use rsakit::{keygen, stream};
/// use std::io::{Cursor, Seek, SeekFrom};
///
/// let (key, mut sealed) = (keygen::generate(2048)?, Vec::new());
/// stream::encrypt(&[key.public_key().clone()], &b"attack at dawn"[..], &mut sealed)?;
/// let mut reader = stream::Reader::new(&[key], Cursor::new(sealed))?;
/// reader.seek(SeekFrom::End(-4))?;
/// assert_eq!(std::io::read_to_string(reader)?, "dawn");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Reader<R> {
    source: Source<R>,
    cipher: Cipher,
    header_length: u64,
    /// The offset in the plaintext of the next byte to return.
    position: u64,
    /// The chunk that `work` holds.
    loaded: Option<Position>,
    /// [`CHUNK`] bytes for the plaintext of a chunk, followed by the sealed chunk.
    work: Vec<u8>,
    /// How many bytes of plaintext `work` holds.
    length: usize,
    /// How much of the next sealed chunk was read before the input failed.
    filled: usize,
    /// Damage or a failed seek stays until the next seek, so that reading on cannot pass it.
    failure: Option<Error>,
    route: Route,
}

impl<R: Read> Reader<R> {
    /// Reads and authenticates the header, with whichever of `keys` the file is for.
    ///
    /// # Errors
    ///
    /// Those of [`decrypt`](crate::stream::decrypt) that concern the header and the keys.
    pub fn new(keys: &[PrivateKey], input: R) -> Result<Self> {
        let mut source = Source::new(input)?;
        let (header, file_key) = envelope::open(keys, &mut source)?;
        let cipher = Cipher::new(&file_key, &header.nonce);
        let header_length = header.length();
        Ok(Self {
            source,
            cipher,
            header_length,
            position: 0,
            loaded: None,
            work: vec![0; 2 * CHUNK + TAG],
            length: 0,
            filled: 0,
            failure: None,
            route: Route::Jump,
        })
    }

    /// What has been noticed so far. It is complete once reading has reached the end.
    pub fn summary(&self) -> Summary {
        Summary { has_trailing_text: self.source.has_trailing_text() }
    }

    /// Reads and decrypts chunk number `counter`. The source must be at the start of that chunk.
    fn load(&mut self, counter: u64) -> Result<()> {
        self.loaded = None;
        self.length = 0;
        let is_last = self.read_sealed_chunk().map_err(Error::read)?;
        let length = std::mem::take(&mut self.filled);
        let chunk = Position { counter, is_last };
        let (length, outcome) = self.cipher.open_chunk(chunk, &mut self.work[..CHUNK + length]);
        self.length = outcome.map(|()| length)?;
        self.loaded = Some(chunk);
        Ok(())
    }

    /// Reads the rest of a sealed chunk, and says whether the input ends with it.
    fn read_sealed_chunk(&mut self) -> io::Result<bool> {
        while self.filled < CHUNK + TAG {
            match self.source.read(&mut self.work[CHUNK + self.filled..])? {
                0 => return Ok(true),
                count => self.filled += count,
            }
        }
        Ok(self.source.fill_buf()?.is_empty())
    }

    /// Makes `error` last until the next seek.
    fn remember_failure(&mut self, error: Error) -> io::Error {
        self.failure = Some(retry::repeated(&error));
        error.into()
    }

    /// Whether chunk number `counter` is loaded, or is known to lie past the end of the file.
    fn covers(&self, counter: u64) -> bool {
        self.loaded.is_some_and(|chunk| {
            chunk.counter == counter || (chunk.is_last && chunk.counter < counter)
        })
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let counter = self.position / CHUNK as u64;
        if let Some(error) = &self.failure {
            return Err(retry::repeated(error).into());
        }
        if !self.covers(counter)
            && let Err(error) = self.load(counter)
        {
            return Err(if retry::can_resume(&error) {
                error.into()
            } else {
                self.remember_failure(error)
            });
        }
        let offset = self.position - self.loaded.map_or(0, |chunk| chunk.counter * CHUNK as u64);
        Ok(&self.work[offset.min(self.length as u64) as usize..self.length])
    }

    fn consume(&mut self, count: usize) {
        self.position += count as u64;
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read + Seek> Reader<R> {
    /// Loads chunk number `counter`, or the last chunk if the file has fewer.
    fn go_to(&mut self, counter: u64) -> Result<()> {
        if self.covers(counter) {
            return Ok(());
        }
        let outcome = self.go_to_by(self.route, counter);
        // In armor whose lines change length, a jump lands in the wrong place, which looks like
        // damage. Only a scan from the start can tell the two apart.
        let may_have_missed = self.route == Route::Jump && self.source.jumps_by_guess();
        if may_have_missed && outcome.as_ref().is_err_and(Error::is_rejection) {
            self.go_to_by(Route::Scan, counter)?;
            self.route = Route::Scan;
            return Ok(());
        }
        outcome
    }

    fn go_to_by(&mut self, route: Route, counter: u64) -> Result<()> {
        self.filled = 0;
        let offset =
            |counter: u64| self.header_length.saturating_add(counter.saturating_mul(SEALED_CHUNK));
        let reached = self.source.go_to(offset(counter), route).map_err(Error::read)?;
        if !self.source.fill_buf().map_err(Error::read)?.is_empty() {
            return self.load(counter);
        }
        // The file ends before that chunk.
        let last = reached.saturating_sub(self.header_length + 1) / SEALED_CHUNK;
        self.source.go_to(offset(last), route).map_err(Error::read)?;
        self.load(last)
    }
}

impl<R: Read + Seek> Seek for Reader<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        if self.failure.take().is_some() {
            self.loaded = None;
        }
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(change) => self.position.checked_add_signed(change),
            SeekFrom::End(change) => {
                self.go_to(u64::MAX).map_err(|error| self.remember_failure(error))?;
                let length =
                    self.loaded.map_or(0, |last| last.counter * CHUNK as u64) + self.length as u64;
                length.checked_add_signed(change)
            }
        };
        // Even a refused target must leave the source where the next read expects it.
        self.position = position.unwrap_or(self.position);
        self.go_to(self.position / CHUNK as u64).map_err(|error| self.remember_failure(error))?;
        position.ok_or_else(|| {
            io::Error::new(io::ErrorKind::InvalidInput, "the position is out of range")
        })
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Reader(at {})", self.position)
    }
}
