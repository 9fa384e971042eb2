//! Opening an encrypted file of unknown origin. This adds to [`stream`] the other formats, and what a
//! wrong file is.

use super::key_order::KeyOrder;
use crate::cms::{Held, Holder, Sealed};
use crate::diagnostic::{Diagnostic, Level};
use crate::file_type::{self, FileType, Kind};
use crate::jose::jwe;
use crate::keyring::Selected;
use crate::stream::{self, blocks, sniff};
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result, cms, text, wrapped};
use std::io::{self, Read, Seek, SeekFrom, Write};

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
    output: impl Write + Send,
    options: &cms::DecryptOptions,
) -> Result<Vec<Diagnostic>> {
    Decryptor::new(keys, options).decrypt(Unseekable(input), output, false)
}

struct Unseekable<R>(R);

impl<R: Read> Read for Unseekable<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R> Seek for Unseekable<R> {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(io::ErrorKind::NotSeekable.into())
    }
}

/// Keys that are ready for many messages, on any thread.
pub struct Decryptor {
    keys: Vec<PrivateKey>,
    /// One for each key.
    holders: Vec<Holder>,
    order: KeyOrder,
    options: cms::DecryptOptions,
}

impl Decryptor {
    /// Keys without a private half are left out.
    pub fn new(selected: &[Selected], options: &cms::DecryptOptions) -> Self {
        let (mut keys, mut holders, order) = (Vec::new(), Vec::new(), KeyOrder::default());
        for one in selected {
            let Some(key) = &one.private else { continue };
            order.remember(&one.ids().map(Vec::from).collect::<Vec<_>>(), keys.len());
            holders.push(Holder::new(key.clone(), one.certificate.iter().cloned().collect()));
            keys.push(key.clone());
        }
        Self { keys, holders, order, options: options.clone() }
    }

    /// As [`decrypt`], but a stream need not be held in memory if `input` can seek or `is_draft` is set. That says that
    /// `output` is as [`Held::in_draft`] needs it.
    ///
    /// # Errors
    ///
    /// Those of [`decrypt`] and [`Held::release`].
    pub fn decrypt(
        &self,
        input: impl Read + Seek + Send,
        mut output: impl Write + Send,
        is_draft: bool,
    ) -> Result<Vec<Diagnostic>> {
        let mut input = sniff::peek(input)?;
        match FileType::of_peeked(input.start(), &[]).kind {
            Kind::CmsEnvelope => {
                let mut held = match is_draft {
                    true => Held::in_draft(&mut output),
                    false => Held::new(&mut input, &mut output),
                };
                let diagnostics = self.open_envelope(&mut input, &mut held)?;
                held.release(&mut input, |input, held| self.open_envelope(input, held))?;
                Ok(diagnostics)
            }
            Kind::Jwe => {
                let content = self.open_token(input)?;
                output.write_all(&content).and_then(|()| output.flush()).map_err(Error::write)?;
                Ok(Vec::new())
            }
            _ => {
                wrapped::require_single_token(input.start())?;
                require_age(input.start())?;
                Ok(stream::open(&self.keys, input, output)?.diagnostics())
            }
        }
    }

    fn open_envelope(&self, input: &mut dyn Read, held: &mut Held) -> Result<Vec<Diagnostic>> {
        let sealed = Sealed::read(input)?;
        let names = sealed.names();
        let order = self.order.for_names(&names, self.keys.len());
        let holders = order.iter().map(|&index| &self.holders[index]);
        let (position, diagnostics) = sealed.open(holders, held, &self.options)?;
        self.order.remember(&names, order[position]);
        Ok(diagnostics)
    }

    fn open_token(&self, input: impl Read) -> Result<Vec<u8>> {
        let mut file = Vec::new();
        input.take(jwe::MAX_SIZE as u64 + 1).read_to_end(&mut file).map_err(Error::read)?;
        let token = jwe::read(&file)?;
        let ids = token.entries.iter().filter_map(|entry| entry.key_id.as_deref());
        let names: Vec<_> = ids.map(Vec::from).collect();
        let order = self.order.for_names(&names, self.keys.len());
        let (position, content) = jwe::open(order.iter().map(|&index| &self.keys[index]), &token)?;
        self.order.remember(&names, order[position]);
        Ok(content)
    }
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
