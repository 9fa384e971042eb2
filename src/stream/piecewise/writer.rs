//! Encryption as a [`Write`].

use crate::stream::age::envelope;
use crate::stream::age::payload::{CHUNK, Cipher, Position, TAG};
use crate::stream::armor;
use crate::stream::options::Options;
use crate::stream::support::retry;
use crate::{Error, PublicKey, Result};
use std::fmt;
use std::io::{self, Write};

/// Encrypts what is written to it, on the caller's thread. [`encrypt`](crate::stream::encrypt) is faster for a whole stream.
///
/// Only [`Self::finish`] writes the last chunk, so a writer that is dropped leaves a file that fails to
/// decrypt, and never one that passes for a shorter message. An error of the output keeps its
/// [`io::ErrorKind`], and every later call fails too.
///
/// ```
/// use std::io::Write;
///
/// let key = rsakit::keygen::generate(2048)?;
/// let mut writer = rsakit::stream::Writer::new(&[key.public_key().clone()], Vec::new())?;
/// writeln!(writer, "Lab {} is due on Friday.", 4)?;
/// let sealed = writer.finish()?;
/// assert!(sealed.starts_with(b"age-encryption.org/v1"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Writer<W> {
    output: armor::MaybeArmored<W>,
    cipher: Cipher,
    /// A full chunk waits here until it is known not to be the last.
    chunk: Vec<u8>,
    counter: u64,
    /// After a failed write, the output has an unknown part of a chunk, so nothing more may follow.
    failure: Option<io::ErrorKind>,
}

impl<W: Write> Writer<W> {
    /// Writes the header immediately.
    ///
    /// # Errors
    ///
    /// Those of [`encrypt`](crate::stream::encrypt).
    pub fn new(recipients: &[PublicKey], output: W) -> Result<Self> {
        Self::with(recipients, output, &Options::default())
    }

    /// As [`Self::new`], with options.
    ///
    /// # Errors
    ///
    /// Those of [`encrypt_with`](crate::stream::encrypt_with).
    pub fn with(recipients: &[PublicKey], output: W, options: &Options) -> Result<Self> {
        let (header, cipher) = envelope::create(recipients, options.insecure)?;
        let mut output = armor::MaybeArmored::new(output, options.armor);
        output.write_all(&header).map_err(Error::write)?;
        Ok(Self { output, cipher, chunk: Vec::new(), counter: 0, failure: None })
    }

    /// Writes the last chunk, flushes, and gives the output back.
    ///
    /// # Errors
    ///
    /// [`Write`](crate::ErrorKind::Write) if the output fails, or has failed before.
    pub fn finish(mut self) -> Result<W> {
        self.write_chunk(true).and_then(|()| self.output.finish()).map_err(Error::write)
    }

    fn require_no_failure(&self) -> io::Result<()> {
        self.failure.map_or(Ok(()), |kind| Err(io::Error::new(kind, "an earlier write failed")))
    }

    fn write_chunk(&mut self, is_last: bool) -> io::Result<()> {
        self.require_no_failure()?;
        // Set first, so that not even a panic in the output lets a nonce be used twice.
        self.failure = Some(io::ErrorKind::Other);
        self.chunk.extend([0; TAG]);
        self.cipher.seal_chunk(Position { counter: self.counter, is_last }, &mut self.chunk);
        let written = self.output.write_all(&self.chunk);
        self.failure = written.as_ref().err().map(retry::lasting_kind);
        self.chunk.clear();
        self.counter += u64::from(written.is_ok());
        written
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.require_no_failure()?;
        if self.chunk.len() == CHUNK && !bytes.is_empty() {
            self.write_chunk(false)?;
        }
        let count = bytes.len().min(CHUNK - self.chunk.len());
        self.chunk.extend_from_slice(&bytes[..count]);
        Ok(count)
    }

    /// Flushes the chunks that are complete. The format has no short chunk but the last.
    fn flush(&mut self) -> io::Result<()> {
        self.require_no_failure()?;
        self.output.flush()
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Writer({} chunks)", self.counter)
    }
}
