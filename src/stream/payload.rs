//! The chunked stream (STREAM, of Hoang, Reyhanitabar, Rogaway and Vizár).
//!
//! A chunk's nonce is its position and whether it is the last. So a chunk opens only where it
//! belongs, and a file that is reordered, cut or extended fails like one that is altered.

use super::header::FRESH_COPY;
use super::pipeline::{self, Job};
use crate::mac::hkdf_sha256;
use crate::{Error, ErrorKind, Result};
use ring::aead::{Aad, CHACHA20_POLY1305, LessSafeKey, Nonce, UnboundKey};
use std::io::{Read, Write};

pub const CHUNK: usize = 1 << 16;
pub const TAG: usize = 16;
/// A job's input and output together should fit a core's second-level cache.
const CHUNKS_PER_JOB: usize = 4;

#[derive(Clone, Copy)]
pub struct Place {
    pub counter: u64,
    pub is_last: bool,
}

impl Place {
    /// An 11-byte counter, then the flag.
    fn nonce(self) -> Nonce {
        let mut nonce = [0; 12];
        nonce[3..11].copy_from_slice(&self.counter.to_be_bytes());
        nonce[11] = self.is_last.into();
        Nonce::assume_unique_for_key(nonce)
    }
}

/// A job's chunks with their places. Empty input is one empty chunk.
fn chunks<'a>(job: &Job<'a>, size: usize) -> impl Iterator<Item = (Place, &'a [u8])> {
    let (count, &Job { index, data, is_last }) = (job.data.len().div_ceil(size).max(1), job);
    (0..count).map(move |i| {
        let counter = index * CHUNKS_PER_JOB as u64 + i as u64;
        let place = Place { counter, is_last: is_last && i + 1 == count };
        (place, &data[i * size..data.len().min((i + 1) * size)])
    })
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
        pipeline::run(input, output, CHUNKS_PER_JOB * CHUNK, |job, sealed| {
            chunks(&job, CHUNK).for_each(|(place, chunk)| self.seal_chunk(place, chunk, sealed));
            Ok(())
        })
    }

    /// Appends the sealed chunk.
    pub fn seal_chunk(&self, place: Place, chunk: &[u8], sealed: &mut Vec<u8>) {
        let start = sealed.len();
        sealed.extend_from_slice(chunk);
        let tag =
            self.0.seal_in_place_separate_tag(place.nonce(), Aad::empty(), &mut sealed[start..]);
        #[expect(clippy::expect_used, reason = "the one error is a chunk over 256 GiB")]
        sealed.extend_from_slice(tag.expect("64 KiB").as_ref());
    }

    pub fn open(&self, input: Input, output: Output) -> Result<()> {
        pipeline::run(input, output, CHUNKS_PER_JOB * (CHUNK + TAG), |job, plain| {
            self.open_job(&job, plain)
        })
    }

    /// Copies the sealed chunks, each job only once all of it has been authenticated.
    pub fn copy(&self, input: Input, output: Output) -> Result<()> {
        pipeline::run(input, output, CHUNKS_PER_JOB * (CHUNK + TAG), |job, buffer| {
            let outcome = self.open_job(&job, buffer);
            buffer.clear();
            outcome.map(|()| buffer.extend_from_slice(job.data))
        })
    }

    fn open_job(&self, job: &Job, plain: &mut Vec<u8>) -> Result<()> {
        chunks(job, CHUNK + TAG).try_for_each(|(place, chunk)| self.open_chunk(place, chunk, plain))
    }

    /// Appends the plaintext, or says what is wrong with the chunk.
    pub fn open_chunk(&self, place: Place, chunk: &[u8], plain: &mut Vec<u8>) -> Result<()> {
        if !self.try_open(place, chunk, plain) {
            return Err(self.explain(place, chunk, plain));
        } else if chunk.len() == TAG && place.counter > 0 {
            return Err(damaged("it ends with an empty chunk, which the format forbids".into()));
        }
        Ok(())
    }

    /// Appends the plaintext if the chunk is authentic at this place, and else nothing.
    fn try_open(&self, place: Place, chunk: &[u8], plain: &mut Vec<u8>) -> bool {
        let start = plain.len();
        plain.extend_from_slice(chunk);
        let opened = self.0.open_in_place(place.nonce(), Aad::empty(), &mut plain[start..]);
        let length = opened.map(|opened| opened.len()).ok();
        plain.truncate(start + length.unwrap_or(0));
        length.is_some()
    }

    /// Finds out how the chunk would have opened. This is safe to tell, since it reveals only what
    /// was done to the ciphertext.
    fn explain(&self, place: Place, chunk: &[u8], plain: &mut Vec<u8>) -> Error {
        const TRAILING: &str = "it has trailing bytes after its last chunk";
        let number = place.counter + 1;
        // A full chunk in its right position is authentic, so it is released before the error.
        if chunk.len() == CHUNK + TAG
            && self.try_open(Place { is_last: !place.is_last, ..place }, chunk, plain)
        {
            return damaged(match place.is_last {
                true => format!("it is cut off (truncated) after chunk {number}"),
                false => TRAILING.into(),
            });
        }
        let mut scratch = Vec::new();
        let mut opens = |counter, is_last, chunk: &[u8]| {
            scratch.clear();
            self.try_open(Place { counter, is_last }, chunk, &mut scratch)
        };
        let mut nearby = place.counter.saturating_sub(64)..place.counter + 64;
        let shortest = chunk.len().saturating_sub((1 << 28) / chunk.len().max(1)).max(TAG);
        let replaced = chunk.windows(3).filter(|bytes| *bytes == "\u{fffd}".as_bytes()).count();
        damaged(if chunk.len() < TAG {
            format!("it is cut off (truncated) in chunk {number}")
        } else if let Some(home) = nearby
            .find(|&at| at != place.counter && (opens(at, false, chunk) || opens(at, true, chunk)))
        {
            format!(
                "chunks are reordered, repeated or missing: chunk {} stands in place of chunk {number}",
                home + 1
            )
        } else if (shortest..chunk.len())
            .rev()
            .any(|length| opens(place.counter, true, &chunk[..length]))
        {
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

fn damaged(flaw: String) -> Error {
    ErrorKind::DamagedPayload.because(format!("the file is damaged: {flaw}")).with_hint(FRESH_COPY)
}
