//! Encrypting data of any length, in the [age v1](https://c2sp.org/age) format with RSA recipients.
//!
//! RSA-OAEP wraps a fresh file key for each recipient, and ChaCha20-Poly1305 seals the data in
//! chunks of 64 KiB, on all threads and in bounded memory. [`Writer`] and [`Reader`] do the same
//! piece by piece, and [`blocks`] applies RSA to every block of the data instead.
//!
//! ```
//! use rsakit::{keygen, stream};
//!
//! let key = keygen::generate(2048)?;
//! let (mut sealed, mut opened) = (Vec::new(), Vec::new());
//! stream::encrypt(&[key.public_key().clone()], &b"attack at dawn"[..], &mut sealed)?;
//! stream::decrypt(&[key], &sealed[..], &mut opened)?;
//! assert_eq!(opened, b"attack at dawn");
//! # Ok::<(), rsakit::Error>(())
//! ```

mod age;
pub(crate) mod armor;
pub mod blocks;
mod input;
mod options;
pub(crate) mod other_programs;
mod piecewise;
mod pipeline;
mod summary;
mod support;
#[cfg(test)]
mod tests;

pub use age::recipient::Recipient;
pub(crate) use age::{header, payload, recipient};
pub(crate) use input::sniff;
pub(crate) use input::source::Source;
pub use options::Options;
pub use piecewise::{Reader, Writer};
pub use summary::Summary;
#[allow(unused_imports)]
pub(crate) use support::{
    refill::{Batches, Refill},
    retry::fill,
};

use crate::{Error, PrivateKey, PublicKey, Result, runtime::threads};
use age::envelope;
use header::Header;
use payload::Cipher;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use support::retry::uninterrupted;

/// Encrypts `input` so that the private key of any one of `recipients` opens it.
///
/// # Errors
///
/// - [`InvalidInput`](crate::ErrorKind::InvalidInput) if there is no recipient, or a key is too
///   short to hold the file key.
/// - [`Insecure`](crate::ErrorKind::Insecure) for a key under 2048 bits, and
///   [`Unsupported`](crate::ErrorKind::Unsupported) for one that is restricted to PSS.
/// - [`Limit`](crate::ErrorKind::Limit) for more than 1,024 recipients.
/// - [`Read`](crate::ErrorKind::Read) or [`Write`](crate::ErrorKind::Write) if a stream fails, and
///   [`Platform`](crate::ErrorKind::Platform) if the system gives no random numbers.
pub fn encrypt(
    recipients: &[PublicKey],
    input: impl Read + Send,
    output: impl Write + Send,
) -> Result<()> {
    encrypt_with(recipients, input, output, &Options::default())
}

/// As [`encrypt`], with options.
///
/// # Errors
///
/// Those of [`encrypt`]. [`Options::insecure`] allows keys under 2048 bits.
pub fn encrypt_with(
    recipients: &[PublicKey],
    mut input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> Result<()> {
    let (header, cipher) = envelope::create(recipients, options.insecure)?;
    write_file(&mut output, options.armor, &header, |output| cipher.seal(&mut input, output))
}

/// Decrypts an age file, binary or armored, with whichever of `keys` it is for.
///
/// Only authenticated chunks reach `output`, but an error can follow some of them: until this
/// returns `Ok`, the output may be just the start of the message. Text around armor is ignored,
/// unless it holds another message. [`Reader::summary`] says whether any text followed.
///
/// # Errors
///
/// - [`WrongKey`](crate::ErrorKind::WrongKey) if the file is for none of `keys`, and
///   [`InvalidInput`](crate::ErrorKind::InvalidInput) if `keys` is empty.
/// - [`NotAge`](crate::ErrorKind::NotAge) if the input is another kind of file.
/// - [`DamagedArmor`](crate::ErrorKind::DamagedArmor),
///   [`DamagedHeader`](crate::ErrorKind::DamagedHeader), [`HeaderMac`](crate::ErrorKind::HeaderMac)
///   or [`DamagedPayload`](crate::ErrorKind::DamagedPayload) if it was altered or cut off.
/// - [`Limit`](crate::ErrorKind::Limit) if the header is too large, and
///   [`Unsupported`](crate::ErrorKind::Unsupported) if the key is restricted to PSS.
/// - [`Read`](crate::ErrorKind::Read) or [`Write`](crate::ErrorKind::Write) if a stream fails, and
///   [`Fault`](crate::ErrorKind::Fault) if a private operation fails its check.
pub fn decrypt(
    keys: &[PrivateKey],
    input: impl Read + Send,
    output: impl Write + Send,
) -> Result<()> {
    open(keys, input, output).map(drop)
}

/// Does the work of [`decrypt`].
pub(crate) fn open(
    keys: &[PrivateKey],
    input: impl Read + Send,
    mut output: impl Write + Send,
) -> Result<Summary> {
    let mut input = source(input)?;
    let (header, file_key) = envelope::open(keys, &mut input)?;
    Cipher::new(&file_key, &header.nonce).open(&mut input, &mut output)?;
    uninterrupted(|| output.flush()).map_err(Error::write)?;
    Ok(Summary { has_trailing_text: input.has_trailing_text() })
}

/// Encrypts an age file again, for other recipients. Armored input gives armored output.
///
/// The new file has a new file key, so the header of the old file does not open it. Each chunk is
/// authenticated before it is encrypted again.
///
/// # Errors
///
/// Those of [`decrypt`] for the old file, and those of [`encrypt_with`] for the new one.
pub fn rewrap(
    keys: &[PrivateKey],
    recipients: &[PublicKey],
    input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> Result<Summary> {
    let mut input = source(input)?;
    let (old_header, old_key) = envelope::open(keys, &mut input)?;
    let (header, cipher) = envelope::create(recipients, options.insecure)?;
    write_file(&mut output, options.armor || input.is_armored(), &header, |output| {
        Cipher::new(&old_key, &old_header.nonce).reseal(&cipher, &mut input, output)
    })?;
    Ok(Summary { has_trailing_text: input.has_trailing_text() })
}

/// Decrypts up to `length` bytes, starting at offset `start` of the plaintext, and returns how many
/// bytes were written, with what was noticed in the part of the file that was read.
///
/// Only the chunks that hold the range are read, and each is authenticated. If the range reaches
/// the end of the file, the end is authenticated too. An input that cannot seek, such as a pipe, is
/// read from its start.
///
/// # Errors
///
/// Those of [`decrypt`]. Damage outside the chunks that are read is not noticed.
pub fn decrypt_range(
    keys: &[PrivateKey],
    mut input: impl Read + Seek,
    start: u64,
    length: u64,
    mut output: impl Write,
) -> Result<(u64, Summary)> {
    let can_seek = uninterrupted(|| input.stream_position()).is_ok();
    let mut reader = Reader::new(keys, input)?;
    if can_seek {
        reader.seek(SeekFrom::Start(start)).map_err(Error::read)?;
    } else {
        io::copy(&mut (&mut reader).take(start), &mut io::sink()).map_err(Error::read)?;
    }
    let mut range = reader.take(length);
    while let piece @ [_, ..] = range.fill_buf().map_err(Error::read)? {
        output.write_all(piece).map_err(Error::write)?;
        let count = piece.len();
        range.consume(count);
    }
    uninterrupted(|| output.flush()).map_err(Error::write)?;
    Ok((length - range.limit(), range.get_ref().summary()))
}

/// Lists the recipients in the header of an age file, and matches them to the `known` keys. The
/// list is not authenticated, since that would need a private key.
///
/// # Errors
///
/// [`NotAge`](crate::ErrorKind::NotAge) for another kind of file,
/// [`DamagedArmor`](crate::ErrorKind::DamagedArmor) or
/// [`DamagedHeader`](crate::ErrorKind::DamagedHeader) if the header cannot be parsed,
/// [`Limit`](crate::ErrorKind::Limit) if it is too large, and [`Read`](crate::ErrorKind::Read) if
/// the input fails.
pub fn recipients(input: impl Read, known: &[PublicKey]) -> Result<Vec<Recipient>> {
    Ok(recipient::describe(&Header::read(&mut Source::new(input)?)?.stanzas, known))
}

/// Does `work` for each job on all threads, and returns the results in order. This is the way to
/// encrypt or decrypt many files: the streams inside share the threads, and so the memory stays bounded.
pub fn for_each<J: Sync, T: Send>(jobs: &[J], work: impl Fn(&J) -> T + Sync) -> Vec<T> {
    let threads_per_job = (threads::count() / jobs.len().max(1)).max(2);
    threads::map(jobs, |job| threads::at_most(threads_per_job, || work(job)))
}

/// The input is boxed, so that the decoders are compiled once and not for each type of input.
fn source<'a>(input: impl Read + Send + 'a) -> Result<Source<Box<dyn Read + Send + 'a>>> {
    Source::new(Box::new(input))
}

fn write_file(
    output: &mut (dyn Write + Send),
    armored: bool,
    header: &[u8],
    payload: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
) -> Result<()> {
    let mut output = armor::MaybeArmored::new(output, armored);
    output.write_all(header).map_err(Error::write)?;
    payload(&mut output)?;
    output.finish().map(drop).map_err(Error::write)
}
