//! Opening an encrypted file of unknown origin. This adds to [`stream`] the other formats, and what a
//! wrong file is.

use crate::diagnostic::{Diagnostic, Level};
use crate::file_type::{self, FileType, Kind};
use crate::jose::jwe;
use crate::keyring::Selected;
use crate::stream::{self, blocks, sniff};
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result, cms, text, wrapped};
use std::io::{Read, Seek, Write};

/// Decrypts an age file, a CMS envelope or a JWE, and returns what the user should be told about it.
///
/// An age file is a stream, so an error can follow some of its output. The others write all or nothing.
/// Only an envelope has `options`.
///
/// # Errors
///
/// Those of [`stream::decrypt`], [`cms::decrypt_with`] and [`jwe::decrypt`].
pub fn decrypt(
    keys: &[Selected],
    input: impl Read + Send,
    mut output: impl Write + Send,
    options: &cms::DecryptOptions,
) -> Result<Vec<Diagnostic>> {
    let private_keys: Vec<_> = keys.iter().filter_map(|key| key.private.clone()).collect();
    let input = sniff::peek(input)?;
    let (content, diagnostics) = match FileType::of_peeked(input.start(), &[]).kind {
        Kind::CmsEnvelope => {
            let certificates: Vec<_> =
                keys.iter().filter_map(|key| key.certificate.clone()).collect();
            let opened = cms::decrypt_with(&private_keys, &certificates, input, options)?;
            (opened.content, opened.diagnostics)
        }
        Kind::Jwe => {
            let mut token = Vec::new();
            input.take(jwe::MAX_SIZE as u64 + 1).read_to_end(&mut token).map_err(Error::read)?;
            (jwe::decrypt(&private_keys, &token)?, Vec::new())
        }
        _ => {
            wrapped::require_single_token(input.start())?;
            require_age(input.start())?;
            return Ok(stream::open(&private_keys, input, output)?.diagnostics());
        }
    };
    output.write_all(&content).and_then(|()| output.flush()).map_err(Error::write)?;
    Ok(diagnostics)
}

/// As [`stream::decrypt_range`], and returns what the user should be told. A `length` of [`u64::MAX`]
/// means all that follows `start`.
///
/// # Errors
///
/// Those of [`stream::decrypt_range`].
pub fn decrypt_range(
    keys: &[PrivateKey],
    input: impl Read + Seek,
    start: u64,
    length: u64,
    output: impl Write,
) -> Result<Vec<Diagnostic>> {
    let input = sniff::peek(input)?;
    require_age(input.start())?;
    let (count, summary) = stream::decrypt_range(keys, input, start, length, output)?;
    let mut diagnostics = summary.diagnostics();
    if count < length && length != u64::MAX {
        let message = format!("the data ends before the range does, so {count} bytes were written");
        diagnostics.push(Diagnostic::new(Level::Note, "short-range".into(), message));
    }
    Ok(diagnostics)
}

/// As [`stream::rewrap`], and returns what the user should be told.
///
/// # Errors
///
/// Those of [`stream::rewrap`].
pub fn rewrap(
    keys: &[PrivateKey],
    recipients: &[PublicKey],
    input: impl Read + Send,
    output: impl Write + Send,
    options: &stream::Options,
) -> Result<Vec<Diagnostic>> {
    let input = sniff::peek(input)?;
    require_age(input.start())?;
    Ok(stream::rewrap(keys, recipients, input, output, options)?.diagnostics())
}

/// As [`blocks::decrypt`], and returns what the user should be told.
///
/// # Errors
///
/// Those of [`blocks::decrypt`]. [`ErrorKind::Unsupported`] says what the input is, if it is another
/// kind of file.
pub fn decrypt_blocks(
    key: &PrivateKey,
    input: impl Read + Send,
    output: impl Write + Send,
    options: &blocks::Options,
) -> Result<Vec<Diagnostic>> {
    let input = sniff::peek(input)?;
    require_blocks(input.start(), key.public_key().size())?;
    Ok(blocks::decrypt(key, input, output, options)?.diagnostics)
}

/// Says what the input is, if it is not an age file.
fn require_age(start: &[u8]) -> Result<()> {
    if file_type::is_age(start) {
        return Ok(());
    }
    let file_type = FileType::of_peeked(start, &[]);
    let error = file_type.instead_of("an age file", ErrorKind::NotAge);
    Err(match file_type.kind {
        Kind::Block | Kind::Unknown => sniff::explain(start, error),
        _ => error,
    })
}

/// Says what the input is, if it is of a known kind. [`blocks::decrypt`] knows an age file itself.
fn require_blocks(start: &[u8], size: usize) -> Result<()> {
    // Raw blocks are random bytes, which can resemble another format by accident.
    let may_be_other_format = !blocks::may_be_raw(start, size)
        || text::looks_like_text(start)
        || file_type::has_telling_start(start);
    if !may_be_other_format {
        return Ok(());
    }
    let file_type = FileType::of_peeked(start, &[size]);
    match file_type.kind {
        Kind::Block | Kind::Unknown | Kind::Age => Ok(()),
        _ => Err(file_type.instead_of("plain RSA blocks", ErrorKind::Unsupported)),
    }
}
