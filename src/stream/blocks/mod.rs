//! Encrypting data with RSA alone, block by block, as in a classroom exercise. For a single block,
//! see [`crate::encryption`].
//!
//! The input is cut into the largest pieces that fit, and each becomes one block as long as the
//! modulus. Nothing binds the blocks together, so they can be dropped or reordered unnoticed. For
//! anything longer than one block, prefer the age format of [the parent module](super).
//!
//! ```
//! use rsakit::{keygen, stream::blocks};
//!
//! let (key, options) = (keygen::generate(2048)?, blocks::Options::default());
//! let (mut block, mut opened) = (Vec::new(), Vec::new());
//! blocks::encrypt(key.public_key(), &b"a session key"[..], &mut block, &options)?;
//! assert_eq!(block.len(), 256);
//! blocks::decrypt(&key, &block[..], &mut opened, &options)?;
//! assert_eq!(opened, b"a session key");
//! # Ok::<(), rsakit::Error>(())
//! ```

mod hybrid;
mod input;

use super::pipeline;
use crate::diagnostic::{Advice, Diagnostic, Level, Task};
use crate::encryption::{Decryptor, Encryptor, Rejection};
use crate::padding::pkcs1_signature;
use crate::secret::Random;
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};
pub(crate) use input::{RawBlocks, may_be_raw, raw_blocks};
use std::io::{Cursor, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub use crate::encryption::{Options, Scheme};

/// A multiple of 3, so that no job but the last needs base64 padding, and the outputs can be
/// joined.
const ENCRYPTIONS_PER_JOB: usize = 96;
/// A multiple of the batch size of every arithmetic back end.
const DECRYPTIONS_PER_JOB: usize = 16;

/// A summary of one encryption or decryption.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// How many blocks there were.
    pub blocks: u64,
    /// Whether the input was one block that had lost its leading zero bytes, which were restored.
    pub restored_leading_zero: bool,
    /// What the user should be told.
    pub diagnostics: Vec<Diagnostic>,
}

/// Encrypts `input` block by block. Empty input makes one block.
///
/// # Errors
///
/// Those of [`crate::encryption::encrypt_with`] about the key and the options, and failures to read or write.
pub fn encrypt(
    key: &PublicKey,
    mut input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> Result<Summary> {
    let encryptor = Encryptor::new(key, options)?;
    let encoding = options.encoding.unwrap_or_default();
    // With no padding the input must be a single block, so it is not cut.
    let piece_length = if options.scheme == Scheme::None { usize::MAX } else { encryptor.capacity };
    let count = AtomicU64::new(0);
    pipeline::run(
        &mut input,
        &mut output,
        ENCRYPTIONS_PER_JOB * encryptor.capacity,
        |job, result| {
            let mut random = Random::new()?;
            let mut blocks = Vec::new();
            // An empty input has no pieces, but still makes one block.
            let empty_piece = job.data.is_empty().then_some(job.data);
            for piece in job.data.chunks(piece_length).chain(empty_piece) {
                blocks.extend(encryptor.encrypt(piece, &mut random)?);
                count.fetch_add(1, Relaxed);
            }
            result.extend(encoding.encode_part(&blocks));
            Ok(())
        },
    )?;
    output.write_all(encoding.ending()).and_then(|()| output.flush()).map_err(Error::write)?;
    let blocks = count.into_inner();
    let mut diagnostics = Vec::new();
    if blocks > 1 {
        let message = format!(
            "it takes {blocks} blocks, which can be dropped or reordered unnoticed; the default \
             scheme, age, prevents that"
        );
        diagnostics.push(Diagnostic::new(Level::Warning, "several-blocks".into(), message));
    }
    Ok(Summary { blocks, restored_leading_zero: false, diagnostics })
}

/// Decrypts blocks in batches, on all threads and SIMD lanes.
///
/// With [`Scheme::Pkcs1`], bad padding is an error. An attacker who can submit many blocks and see that
/// error can decrypt, so a service must use [`crate::encryption::decrypt_with`].
///
/// # Errors
///
/// [`ErrorKind::Decryption`] for a damaged block or a wrong key, [`ErrorKind::InvalidInput`] for an
/// age file, and failures to read or write. A file that seems to be one block with a session
/// key, followed by data under another cipher, is [`ErrorKind::Decryption`] with nothing written.
/// [`Scheme::Pkcs1`] is [`ErrorKind::Insecure`] unless [`Options::insecure`] is set.
pub fn decrypt(
    key: &PrivateKey,
    input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> Result<Summary> {
    let public = key.public_key();
    let size = key.public_key().size();
    let decryptor = Decryptor::new(key, options, Rejection::Explicit)?;
    let RawBlocks { mut reader, was_text, restored_leading_zero } =
        raw_blocks(input, size, options.encoding)?;
    let mut start = Vec::new();
    (&mut reader).take(hybrid::LOOKAHEAD as u64).read_to_end(&mut start).map_err(Error::read)?;
    if let Some(first_block) = start.get(..size).filter(|_| options.scheme != Scheme::None) {
        refuse_signature(public, first_block)?;
    }
    if options.scheme == Scheme::Pkcs1 && !options.insecure {
        return Err(Error::insecure(
            "PKCS#1 v1.5 encryption has no integrity check, so a wrong key or a change may go \
             unnoticed",
            "ask the sender for an age file or for OAEP",
        ));
    }
    if let Some(error) =
        hybrid::explain(&hybrid::Start { bytes: &start, was_text }, public, &decryptor, options)
    {
        return Err(error);
    }
    // A terminal can give more input after Ctrl-D, so an input that has ended is not read again.
    let rest = reader.take(if start.len() < hybrid::LOOKAHEAD { 0 } else { u64::MAX });
    let mut input = Cursor::new(start).chain(rest);
    let count = AtomicU64::new(0);
    pipeline::run(&mut input, &mut output, DECRYPTIONS_PER_JOB * size, |job, plaintext| {
        if job.data.is_empty() || !job.data.len().is_multiple_of(size) {
            let length = job.index * (DECRYPTIONS_PER_JOB * size) as u64 + job.data.len() as u64;
            return Err(ErrorKind::Decryption
                .because(format!(
                    "the ciphertext has {length} bytes, but this key's blocks have {size} each"
                ))
                .with_hint("it is cut off, has trailing bytes, or is for a key of another size"));
        }

        count.fetch_add((job.data.len() / size) as u64, Relaxed);
        decryptor.decrypt(job.data, plaintext)
    })?;
    output.flush().map_err(Error::write)?;
    let mut diagnostics = Vec::new();
    if restored_leading_zero {
        let message = "the block had lost its leading zero byte, which was put back";
        diagnostics.push(Diagnostic::new(Level::Warning, "leading-zero".into(), message));
    }
    if options.scheme == Scheme::None {
        let message = "with no padding nothing is checked: any key turns a block into some bytes";
        diagnostics.push(Diagnostic::new(Level::Warning, "no-padding".into(), message));
    }
    Ok(Summary { blocks: count.into_inner(), restored_leading_zero, diagnostics })
}

/// Refuses a block that was made with the private key. Anyone can tell that, so saying it leaks nothing.
fn refuse_signature(key: &PublicKey, block: &[u8]) -> Result<()> {
    let opened = key.integer_below_n(block).map(|s| key.block(key.public_op(&s)));
    if opened.is_some_and(|opened| pkcs1_signature::payload(&opened).is_some()) {
        return Err(ErrorKind::Decryption
            .because(
                "this block was made with the private key, so it is a signature and not a \
                 ciphertext",
            )
            .with_hint(Advice::text("the public key opens it").and(Task::RECOVER)));
    }
    Ok(())
}
