//! The chunked stream (STREAM, of Hoang, Reyhanitabar, Rogaway and Vizár).
//!
//! A chunk's nonce is its position and whether it is the last. So a chunk opens only where it
//! belongs, and a file that is reordered, cut or extended fails like one that is altered.

use super::header::FRESH_COPY;
use crate::primitives::mac::hkdf_sha256;
use crate::secret::Bytes;
use crate::stream::pipeline::{self, Buffer, Layout};
use crate::{Error, ErrorKind, Result};
use ring::aead::{Aad, CHACHA20_POLY1305, LessSafeKey, Nonce, UnboundKey};
use std::io::{Read, Write};

pub const CHUNK: usize = 1 << 16;
pub const TAG: usize = 16;

const SEALING: Layout = Layout { before: 0, job_size: CHUNK, after: TAG };
/// A chunk is decrypted into the free space before it. That leaves the ciphertext intact, so that a
/// failure can be explained.
const OPENING: Layout = Layout { before: CHUNK, job_size: CHUNK + TAG, after: 1 };

/// Where a chunk is in the file. This determines its nonce.
#[derive(Clone, Copy)]
pub struct Position {
    pub counter: u64,
    pub is_last: bool,
}

impl Position {
    fn of(buffer: &Buffer) -> Self {
        Self { counter: buffer.index, is_last: buffer.is_last }
    }

    /// An 11-byte counter, then the flag.
    pub fn nonce_bytes(self) -> [u8; 12] {
        let mut nonce = [0; 12];
        nonce[3..11].copy_from_slice(&self.counter.to_be_bytes());
        nonce[11] = self.is_last.into();
        nonce
    }

    fn nonce(self) -> Nonce {
        Nonce::assume_unique_for_key(self.nonce_bytes())
    }
}

/// The key of the chunks. `nonce` is the 16 bytes after the header.
pub fn key(file_key: &[u8], nonce: &[u8]) -> Bytes {
    hkdf_sha256(file_key, nonce, b"payload")
}

pub struct Cipher(LessSafeKey);

type Input<'a> = &'a mut (dyn Read + Send);
type Output<'a> = &'a mut (dyn Write + Send);

impl Cipher {
    pub fn new(file_key: &[u8], nonce: &[u8]) -> Self {
        let key = UnboundKey::new(&CHACHA20_POLY1305, &key(file_key, nonce));
        #[expect(clippy::expect_used, reason = "the one error is a key that is not 32 bytes")]
        Self(LessSafeKey::new(key.expect("32 bytes")))
    }

    pub fn seal(&self, input: Input, output: Output) -> Result<()> {
        pipeline::run_in_place(input, output, SEALING, |buffer| {
            buffer.content.end += TAG;
            let position = Position::of(buffer);
            let end = buffer.content.end;
            self.seal_chunk(position, &mut buffer.bytes()[..end]);
            Ok(())
        })
    }

    /// Encrypts in place. `work` holds the plaintext, followed by [`TAG`] free bytes for the tag.
    pub fn seal_chunk(&self, position: Position, work: &mut [u8]) {
        let (chunk, room) = work.split_at_mut(work.len() - TAG);
        let tag = self.0.seal_in_place_separate_tag(position.nonce(), Aad::empty(), chunk);
        #[expect(clippy::expect_used, reason = "the one error is a chunk over 256 GiB")]
        room.copy_from_slice(tag.expect("64 KiB").as_ref());
    }

    pub fn open(&self, input: Input, output: Output) -> Result<()> {
        pipeline::run_in_place(input, output, OPENING, |buffer| {
            let position = Position::of(buffer);
            let end = buffer.content.end;
            let (length, outcome) = self.open_chunk(position, &mut buffer.bytes()[..end]);
            buffer.content = 0..length;
            outcome
        })
    }

    /// Opens each chunk, and seals it again under `new`. Nothing is written of a chunk that is not
    /// authentic, and no plaintext leaves its buffer.
    pub fn reseal(&self, new: &Self, input: Input, output: Output) -> Result<()> {
        pipeline::run_in_place(input, output, OPENING, |buffer| {
            let position = Position::of(buffer);
            let end = std::mem::take(&mut buffer.content).end;
            let (length, outcome) = self.open_chunk(position, &mut buffer.bytes()[..end]);
            outcome?;
            new.seal_chunk(position, &mut buffer.bytes()[..length + TAG]);
            buffer.content = 0..length + TAG;
            Ok(())
        })
    }

    /// Decrypts one chunk. `work` holds [`CHUNK`] free bytes, followed by the sealed chunk.
    ///
    /// Returns how many bytes of authentic plaintext are now at the start of `work`, and what is
    /// wrong with the chunk, if anything. There can be both plaintext and an error.
    pub fn open_chunk(&self, position: Position, work: &mut [u8]) -> (usize, Result<()>) {
        match self.try_open(position, work) {
            Some(0) if position.counter > 0 => {
                (0, Err(damaged("it ends with an empty chunk, which the format forbids".into())))
            }
            Some(length) => (length, Ok(())),
            None => {
                // If only the "last" flag is wrong, the chunk is authentic and the file was cut or
                // extended after it. So its plaintext is released before the error.
                let other_flag = Position { is_last: !position.is_last, ..position };
                if self.try_open(other_flag, work) != Some(CHUNK) {
                    return (0, Err(self.explain(position, work)));
                }
                let cut = format!("it is cut off (truncated) after chunk {}", position.counter + 1);
                (CHUNK, Err(damaged(if position.is_last { cut } else { TRAILING.into() })))
            }
        }
    }

    /// The plaintext's length, if the chunk is authentic at this position.
    fn try_open(&self, position: Position, work: &mut [u8]) -> Option<usize> {
        Some(self.0.open_within(position.nonce(), Aad::empty(), work, CHUNK..).ok()?.len())
    }

    /// Works out why a chunk failed, by trying it at other positions and lengths. The result is
    /// safe to show, since it reveals only what was done to the ciphertext.
    fn explain(&self, position: Position, work: &mut [u8]) -> Error {
        let number = position.counter + 1;
        let chunk = work[CHUNK..].to_vec();
        let mut opens = |counter, is_last, length: usize| {
            self.try_open(Position { counter, is_last }, &mut work[..CHUNK + length]).is_some()
        };
        // A moved chunk is looked for within 64 chunks of this one.
        let mut nearby = position.counter.saturating_sub(64)..position.counter + 64;
        // Try shorter lengths, in case bytes were appended, but process at most 256 MiB doing so.
        let shortest = chunk.len().saturating_sub((1 << 28) / chunk.len().max(1)).max(TAG);
        // Saving binary data as text turns invalid bytes into the replacement character.
        let replaced = chunk.windows(3).filter(|bytes| *bytes == "\u{fffd}".as_bytes()).count();
        damaged(if chunk.len() < TAG {
            format!("it is cut off (truncated) in chunk {number}")
        } else if let Some(origin) = nearby.find(|&at| {
            at != position.counter
                && (opens(at, false, chunk.len()) || opens(at, true, chunk.len()))
        }) {
            format!(
                "chunks are reordered, repeated or missing: chunk {} stands in place of chunk \
                 {number}",
                origin + 1
            )
        } else if (shortest..chunk.len()).rev().any(|length| opens(position.counter, true, length))
        {
            TRAILING.into()
        } else if replaced > 2 {
            "it was saved as text, as PowerShell's `>` does, which destroys binary data".into()
        } else if position.is_last {
            format!("its last chunk, number {number}, is altered or cut off (truncated)")
        } else {
            format!("chunk {number} is altered, and fails authentication")
        })
    }
}

const TRAILING: &str = "it has trailing bytes after its last chunk";

fn damaged(flaw: String) -> Error {
    ErrorKind::DamagedPayload.because(format!("the file is damaged: {flaw}")).with_hint(FRESH_COPY)
}
