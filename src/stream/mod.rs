//! Encrypting data of any length, in the [age v1](https://c2sp.org/age) format with RSA recipients.
//!
//! RSA-OAEP wraps a fresh file key for each recipient, and ChaCha20-Poly1305 seals the data in
//! chunks of 64 KiB, on all threads and in bounded memory. [`blocks`] has RSA on every chunk.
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

pub(crate) mod armor;
pub mod blocks;
pub(crate) mod header;
pub(crate) mod payload;
mod pipeline;
mod recipient;
mod refill;
mod sniff;
#[cfg(test)]
mod tests;
mod unframe;

use crate::secret::{Bytes, Random};
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};
use header::Header;
use payload::Cipher;
use std::io::{Read, Write};

/// How to write an age file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Writes text between BEGIN and END lines, a third longer than the binary form.
    pub armor: bool,
    /// Allows recipients with keys under 2048 bits.
    pub insecure: bool,
}

/// Encrypts `input` so that the private key of any one of `recipients` opens it.
pub fn encrypt(
    recipients: &[PublicKey],
    input: impl Read + Send,
    output: impl Write + Send,
) -> Result<()> {
    encrypt_with(recipients, input, output, &Options::default())
}

/// As [`encrypt`], with options.
pub fn encrypt_with(
    recipients: &[PublicKey],
    mut input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> Result<()> {
    let (mut random, mut file_key) =
        (Random::new()?, Bytes::new(vec![0; recipient::FILE_KEY_SIZE]));
    random.fill(&mut file_key);
    let (stanzas, nonce) =
        (recipient::wrap(recipients, &file_key, options.insecure)?, random.array());
    write_file(&mut output, options.armor, &header::write(&stanzas, &file_key, &nonce), |output| {
        Cipher::new(&file_key, &nonce).seal(&mut input, output)
    })
}

/// Decrypts an age file, binary or armored, with whichever of `keys` it is for.
///
/// Only authenticated chunks reach `output`, but an error can follow some of them: until this
/// returns `Ok`, the output may be just the start of the message.
pub fn decrypt(
    keys: &[PrivateKey],
    input: impl Read + Send,
    mut output: impl Write + Send,
) -> Result<()> {
    let (mut input, _) = sniff::binary_stream(input)?;
    let (header, file_key) = open_header(keys, &mut input)?;
    Cipher::new(&file_key, &header.nonce).open(&mut input, &mut output)?;
    output.flush().map_err(Error::write)
}

/// Replaces an age file's recipients, and copies its payload while authenticating it.
///
/// The file key stays the same, so a removed recipient who kept the old header can still read the
/// file. Armored input gives armored output.
pub fn rewrap(
    keys: &[PrivateKey],
    recipients: &[PublicKey],
    input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> Result<()> {
    let (mut input, was_armored) = sniff::binary_stream(input)?;
    let (Header { nonce, .. }, file_key) = open_header(keys, &mut input)?;
    let header = header::write(
        &recipient::wrap(recipients, &file_key, options.insecure)?,
        &file_key,
        &nonce,
    );
    write_file(&mut output, options.armor || was_armored, &header, |output| {
        Cipher::new(&file_key, &nonce).copy(&mut input, output)
    })
}

fn open_header(keys: &[PrivateKey], input: &mut impl std::io::BufRead) -> Result<(Header, Bytes)> {
    if keys.is_empty() {
        return Err(ErrorKind::InvalidInput.because("decrypting needs at least one private key"));
    }
    let header = Header::read(input)?;
    let file_key = recipient::unwrap(keys, &header.stanzas)?;
    header.authenticate(&file_key)?;
    Ok((header, file_key))
}

fn write_file(
    output: &mut (dyn Write + Send),
    armored: bool,
    header: &[u8],
    payload: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
) -> Result<()> {
    let write_all = |output: &mut (dyn Write + Send)| {
        output.write_all(header).map_err(Error::write)?;
        payload(output)
    };
    if armored {
        let mut writer = armor::Writer::new(&mut *output);
        write_all(&mut writer)?;
        writer.finish().map_err(Error::write)?;
    } else {
        write_all(output)?;
    }
    output.flush().map_err(Error::write)
}
