//! Decryption as a [`Read`] that is also [`Seek`].

use crate::stream::age::envelope;
use crate::stream::age::payload::{CHUNK, Cipher, Place, TAG};
use crate::stream::input::source::{Route, Source};
use crate::stream::summary::Summary;
use crate::stream::support::retry;
use crate::{Error, PrivateKey, Result};
use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

const SEALED: u64 = (CHUNK + TAG) as u64;

/// Decrypts an age file as it is read, and returns no byte before its chunk is authenticated.
///
/// The end is authenticated too: reading returns 0, and seeking tells the length, only once the last
/// chunk has opened as the last.
///
/// Seeking takes the same time wherever it goes, except in armor that has lost its regular lines.
///
/// # Errors
///
/// Damage is [`io::ErrorKind::InvalidData`] around an [`Error`], and lasts until the next seek. A failure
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
    /// In the plaintext.
    position: u64,
    /// The chunk that `work` holds.
    held: Option<Place>,
    /// Room for a chunk's plaintext, which has `length` bytes, and then the sealed chunk.
    work: Vec<u8>,
    length: usize,
    /// How much of the next sealed chunk was read before the input failed.
    filled: usize,
    /// Damage or a failed seek stays until the next seek, so that reading on cannot pass it.
    failure: Option<Error>,
    route: Route,
}

impl<R: Read> Reader<R> {
    /// Reads and authenticates the header, with whichever of `keys` the file is for.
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
            held: None,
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

    /// Opens chunk number `counter`, at which the source stands.
    fn load(&mut self, counter: u64) -> Result<()> {
        self.held = None;
        self.length = 0;
        let is_last = self.read_sealed_chunk().map_err(Error::read)?;
        let length = std::mem::take(&mut self.filled);
        let place = Place { counter, is_last };
        let (length, outcome) = self.cipher.open_chunk(place, &mut self.work[..CHUNK + length]);
        self.length = outcome.map(|()| length)?;
        self.held = Some(place);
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
    fn failed(&mut self, error: Error) -> io::Error {
        self.failure = Some(retry::repeated(&error));
        error.into()
    }

    fn covers(&self, counter: u64) -> bool {
        self.held.is_some_and(|place| {
            place.counter == counter || (place.is_last && place.counter < counter)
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
            return Err(if retry::can_resume(&error) { error.into() } else { self.failed(error) });
        }
        let offset = self.position - self.held.map_or(0, |place| place.counter * CHUNK as u64);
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
    /// Holds chunk number `counter`, or the last if there are fewer.
    fn go_to(&mut self, counter: u64) -> Result<()> {
        if self.covers(counter) {
            return Ok(());
        }
        match self.go_by(self.route, counter) {
            // A jump into armor whose lines change their length looks like damage. Only a scan can tell.
            Err(error)
                if error.is_rejection()
                    && self.route == Route::Jump
                    && self.source.jumps_by_guess() =>
            {
                self.go_by(Route::Scan, counter)?;
                self.route = Route::Scan;
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn go_by(&mut self, route: Route, counter: u64) -> Result<()> {
        self.filled = 0;
        let offset =
            |counter: u64| self.header_length.saturating_add(counter.saturating_mul(SEALED));
        let reached = self.source.go_to(offset(counter), route).map_err(Error::read)?;
        if !self.source.fill_buf().map_err(Error::read)?.is_empty() {
            return self.load(counter);
        }
        let last = reached.saturating_sub(self.header_length + 1) / SEALED;
        self.source.go_to(offset(last), route).map_err(Error::read)?;
        self.load(last)
    }
}

impl<R: Read + Seek> Seek for Reader<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        if self.failure.take().is_some() {
            self.held = None;
        }
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(change) => self.position.checked_add_signed(change),
            SeekFrom::End(change) => {
                self.go_to(u64::MAX).map_err(|error| self.failed(error))?;
                let length =
                    self.held.map_or(0, |last| last.counter * CHUNK as u64) + self.length as u64;
                length.checked_add_signed(change)
            }
        };
        // Even a refused target must leave the source where the next read expects it.
        self.position = position.unwrap_or(self.position);
        self.go_to(self.position / CHUNK as u64).map_err(|error| self.failed(error))?;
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
