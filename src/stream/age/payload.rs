//! The chunked stream (STREAM, of Hoang, Reyhanitabar, Rogaway and Vizár).
//!
//! A chunk's nonce is its position and whether it is the last. So a chunk opens only where it
//! belongs, and a file that is reordered, cut or extended fails like one that is altered.

use super::header::FRESH_COPY;
use crate::primitives::mac::hkdf_sha256;
use crate::stream::pipeline::{self, Buffer, Layout};
use crate::{Error, ErrorKind, Result};
use ring::aead::{Aad, CHACHA20_POLY1305, LessSafeKey, Nonce, UnboundKey};
use std::io::{Read, Write};

pub const CHUNK: usize = 1 << 16;
pub const TAG: usize = 16;

const SEALING: Layout = Layout { before: 0, job_size: CHUNK, after: TAG };
/// A chunk is opened into the room before it, so that it is still there to explain a failure.
const OPENING: Layout = Layout { before: CHUNK, job_size: CHUNK + TAG, after: 1 };

#[derive(Clone, Copy)]
pub struct Place {
    pub counter: u64,
    pub is_last: bool,
}

impl Place {
    fn of(buffer: &Buffer) -> Self {
        Self { counter: buffer.index, is_last: buffer.is_last }
    }

    /// An 11-byte counter, then the flag.
    fn nonce(self) -> Nonce {
        let mut nonce = [0; 12];
        nonce[3..11].copy_from_slice(&self.counter.to_be_bytes());
        nonce[11] = self.is_last.into();
        Nonce::assume_unique_for_key(nonce)
    }
}

pub struct Cipher(LessSafeKey);

type Input<'a> = &'a mut (dyn Read + Send);
type Output<'a> = &'a mut (dyn Write + Send);

impl Cipher {
    pub fn new(file_key: &[u8], nonce: &[u8]) -> Self {
        let key = UnboundKey::new(&CHACHA20_POLY1305, &hkdf_sha256(file_key, nonce, b"payload"));
        #[expect(clippy::expect_used, reason = "the one error is a key that is not 32 bytes")]
        Self(LessSafeKey::new(key.expect("32 bytes")))
    }

    pub fn seal(&self, input: Input, output: Output) -> Result<()> {
        pipeline::run_in_place(input, output, SEALING, |buffer| {
            buffer.content.end += TAG;
            let place = Place::of(buffer);
            let end = buffer.content.end;
            self.seal_chunk(place, &mut buffer.bytes()[..end]);
            Ok(())
        })
    }

    /// `work` is the plaintext, and then room for the tag.
    pub fn seal_chunk(&self, place: Place, work: &mut [u8]) {
        let (chunk, room) = work.split_at_mut(work.len() - TAG);
        let tag = self.0.seal_in_place_separate_tag(place.nonce(), Aad::empty(), chunk);
        #[expect(clippy::expect_used, reason = "the one error is a chunk over 256 GiB")]
        room.copy_from_slice(tag.expect("64 KiB").as_ref());
    }

    pub fn open(&self, input: Input, output: Output) -> Result<()> {
        pipeline::run_in_place(input, output, OPENING, |buffer| {
            let place = Place::of(buffer);
            let end = buffer.content.end;
            let (length, outcome) = self.open_chunk(place, &mut buffer.bytes()[..end]);
            buffer.content = 0..length;
            outcome
        })
    }

    /// Copies the sealed chunks, each only once it has been authenticated.
    pub fn copy(&self, input: Input, output: Output) -> Result<()> {
        pipeline::run_in_place(input, output, OPENING, |buffer| {
            let place = Place::of(buffer);
            let end = buffer.content.end;
            self.open_chunk(place, &mut buffer.bytes()[..end])
                .1
                .inspect_err(|_| buffer.content = 0..0)
        })
    }

    /// `work` is [`CHUNK`] bytes of room, and then a sealed chunk. Returns how much authentic
    /// plaintext is now in that room, and what is wrong with the chunk, if anything.
    pub fn open_chunk(&self, place: Place, work: &mut [u8]) -> (usize, Result<()>) {
        match self.try_open(place, work) {
            Some(0) if place.counter > 0 => {
                (0, Err(damaged("it ends with an empty chunk, which the format forbids".into())))
            }
            Some(length) => (length, Ok(())),
            // A full chunk in its right position is authentic, so it is released before the error.
            None if self.try_open(Place { is_last: !place.is_last, ..place }, work)
                == Some(CHUNK) =>
            {
                let cut = format!("it is cut off (truncated) after chunk {}", place.counter + 1);
                (CHUNK, Err(damaged(if place.is_last { cut } else { TRAILING.into() })))
            }
            None => (0, Err(self.explain(place, work))),
        }
    }

    /// The plaintext's length, if the chunk is authentic at this place.
    fn try_open(&self, place: Place, work: &mut [u8]) -> Option<usize> {
        Some(self.0.open_within(place.nonce(), Aad::empty(), work, CHUNK..).ok()?.len())
    }

    /// Finds out how the chunk would have opened. This is safe to tell, since it reveals only what
    /// was done to the ciphertext.
    fn explain(&self, place: Place, work: &mut [u8]) -> Error {
        let number = place.counter + 1;
        let chunk = work[CHUNK..].to_vec();
        let mut opens = |counter, is_last, length: usize| {
            self.try_open(Place { counter, is_last }, &mut work[..CHUNK + length]).is_some()
        };
        let mut nearby = place.counter.saturating_sub(64)..place.counter + 64;
        let shortest = chunk.len().saturating_sub((1 << 28) / chunk.len().max(1)).max(TAG);
        let replaced = chunk.windows(3).filter(|bytes| *bytes == "\u{fffd}".as_bytes()).count();
        damaged(if chunk.len() < TAG {
            format!("it is cut off (truncated) in chunk {number}")
        } else if let Some(home) = nearby.find(|&at| {
            at != place.counter && (opens(at, false, chunk.len()) || opens(at, true, chunk.len()))
        }) {
            format!(
                "chunks are reordered, repeated or missing: chunk {} stands in place of chunk \
                 {number}",
                home + 1
            )
        } else if (shortest..chunk.len()).rev().any(|length| opens(place.counter, true, length)) {
            TRAILING.into()
        } else if replaced > 2 {
            "it was saved as text, as PowerShell's `>` does, which destroys binary data".into()
        } else if place.is_last {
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
