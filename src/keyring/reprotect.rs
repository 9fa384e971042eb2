//! Changing the passphrase of a key where it stands, and leaving every other byte of its file alone.

use super::job::Job;
use super::ring::Keyring;
use super::selection::Selection;
use crate::diagnostic::{Advice, Code, Level, Task};
use crate::formats::inventory::Inventory;
use crate::formats::item::Item;
use crate::formats::write_private;
use crate::key_encoding::ssh::PUTTY_MAGIC;
use crate::key_encoding::{Format, Passphrase, SecretBytes, WriteOptions};
use crate::secret::Bytes;
use crate::text::{self, Text};
use crate::{Error, ErrorKind, Result};
use std::ops::Range;

const BEGIN: &str = "-----BEGIN ";

impl Keyring {
    /// The file again, with its one private key under `passphrase`, or under none. Unlock it first.
    ///
    /// `original` is what it was parsed from. The key keeps its format, which must be PKCS #8,
    /// OpenSSH or PuTTY, or PKCS #1 to take a passphrase off. A PuTTY key is written as version 3.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the key cannot be replaced where it stands, [`ErrorKind::InvalidInput`] if
    /// the file would still show it in the clear beside the protected key, and the errors of [`Self::key_for`].
    pub fn with_passphrase(
        &self,
        original: &[u8],
        passphrase: Option<&Passphrase>,
    ) -> Result<Selection<SecretBytes>> {
        let selection = self.key_for(Job::Private)?;
        let key = selection.chosen.private_key()?;
        let mut file = Bytes::new(original.into());
        let [source] = &self.sources[..] else {
            return Err(ErrorKind::InvalidInput.because("only one file can be rewritten at a time"));
        };
        let refuse =
            |reason: &str| cannot_rewrite(reason, passphrase).at(source.name.as_deref(), None);
        let is_copy = |item: &&Item| {
            item.is_private()
                && item.numbers().is_some_and(|numbers| *numbers.n == **key.public_key().modulus())
        };
        // From the last to the first, so that each line number still holds.
        for item in
            source.items().iter().rev().filter(is_copy).filter(|item| item.status.is_in_force())
        {
            let mut options = WriteOptions::new(item.format.unwrap_or(Format::Pkcs8));
            options.der = item.line.is_none();
            options.passphrase = passphrase.cloned();
            options.comment = item.label.clone().unwrap_or_default();
            let can_rewrite = match options.format {
                Format::Pkcs8 | Format::OpenSsh | Format::Putty => true,
                Format::Pkcs1 => passphrase.is_none(),
                _ => false,
            };
            if !can_rewrite {
                return Err(refuse(&format!(
                    "rsakit cannot safely change the passphrase of this {} file in place",
                    options.format
                )));
            }
            let written = write_private(&key, &options)?;
            let replaced = match item.line {
                None if source.items().len() == 1 => Some(Bytes::new(written.to_vec())),
                None => None,
                Some(line) => with_block(&file, line, options.format, &written),
            };
            file = replaced.ok_or_else(|| {
                refuse("the key is embedded in other data, so it cannot be replaced in place")
            })?;
        }
        let after = Inventory::of(&file)?;
        if after.items.len() != source.items().len() {
            return Err(refuse(
                "the key cannot be replaced without changing what else the file holds",
            ));
        }
        let is_still_readable = || {
            after.items.iter().any(|item| is_copy(&item))
                || key.is_listed_in_vartime(&CodeUnits::of(&file).to_ascii(&file))
        };
        if passphrase.is_some() && is_still_readable() {
            return Err(ErrorKind::InvalidInput
                .because(
                    "the file also shows the private key in a comment or as a list of numbers, \
                     which would stay in the clear",
                )
                .with_hint(Advice::text("remove that copy first").or(Task::WRITE_PROTECTED_COPY))
                .at(source.name.as_deref(), None));
        }
        // The warnings were about the old file.
        let mut diagnostics = selection.diagnostics;
        diagnostics.retain(|diagnostic| diagnostic.level != Level::Warning);
        if old_putty_keys(&file) < old_putty_keys(original) {
            let message =
                "the file now has version 3 of PuTTY's format, which needs PuTTY 0.75 or later";
            diagnostics.push(source.diagnostic(Level::Warning, Code::FormatUpgraded, message));
        }
        Ok(Selection::new(SecretBytes(file), diagnostics))
    }
}

/// An error whose advice is to write the key to a new file.
fn cannot_rewrite(reason: &str, passphrase: Option<&Passphrase>) -> Error {
    let task = if passphrase.is_some() {
        Task::WRITE_PROTECTED_COPY
    } else {
        Task::WRITE_UNPROTECTED_COPY
    };
    ErrorKind::Unsupported.because(reason).with_hint(task)
}

/// `file` with `block` in place of the private key that begins on `line`, in the same layout.
fn with_block(file: &[u8], line: usize, format: Format, block: &[u8]) -> Option<Bytes> {
    let units = CodeUnits::of(file);
    let ascii = units.to_ascii(file);
    let (old, separator) = if format == Format::Putty {
        find_putty_key(&ascii, line)?
    } else {
        let old = find_private_block(&ascii, line)?;
        (old.clone(), line_separator(&ascii[old])?)
    };

    let room = file.len() + units.width * block.len() * (1 + separator.len());
    let mut replaced = Bytes::new(Vec::with_capacity(room));
    replaced.extend_from_slice(&file[..units.width * old.start]);
    for (index, line) in str::from_utf8(block).ok()?.lines().enumerate() {
        if index > 0 {
            units.append(&mut replaced, separator);
        }
        units.append(&mut replaced, line);
    }
    replaced.extend_from_slice(&file[units.width * old.end..]);
    Some(replaced)
}

/// How a file stores an ASCII character: as one byte, or as two in UTF-16.
struct CodeUnits {
    /// The bytes in one unit.
    width: usize,
    /// The index of the byte that holds the character. Any other byte is zero.
    low_byte: usize,
}

impl CodeUnits {
    fn of(file: &[u8]) -> Self {
        let (width, low_byte) = match file {
            // With no byte order mark, UTF-16 shows by the zero byte of its first character.
            [0xff, 0xfe, ..] | [1..0x80, 0, ..] => (2, 0),
            [0xfe, 0xff, ..] | [0, 1..0x80, ..] => (2, 1),
            _ => (1, 0),
        };
        Self { width, low_byte }
    }

    /// One character for each unit, with `?` for what is not ASCII. So an offset in the result,
    /// times `width`, is an offset in the file.
    fn to_ascii(&self, file: &[u8]) -> Text {
        let mut ascii = text::with_capacity(file.len());
        for unit in file.chunks_exact(self.width) {
            let byte = unit[self.low_byte];
            let is_ascii = byte.is_ascii() && (self.width == 1 || unit[1 - self.low_byte] == 0);
            ascii.push(if is_ascii { char::from(byte) } else { '?' });
        }
        ascii
    }

    fn append(&self, file: &mut Bytes, text: &str) {
        match (self.width, self.low_byte) {
            (1, _) => file.extend_from_slice(text.as_bytes()),
            (_, 0) => file.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            _ => file.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
        }
    }
}

/// The PEM block of a private key that begins on `line`, from its first dash to its last.
fn find_private_block(text: &str, line: usize) -> Option<Range<usize>> {
    let line_start: usize = text::lines(text).take(line - 1).map(str::len).sum();
    let first_line = text::lines(&text[line_start..]).next()?;
    let is_private = |at: usize| {
        let label = first_line[at + BEGIN.len()..].split("-----").next().unwrap_or_default();
        label.contains("PRIVATE")
    };
    let (offset, _) = first_line.match_indices(BEGIN).find(|&(at, _)| is_private(at))?;
    let start = line_start + offset;
    let end = text.len() - text::find_marker(&text[start..], "END")?.after.len();
    Some(start..end)
}

/// The PuTTY key that begins on `line`, up to the last digit of its MAC, and what separates its lines.
/// None unless each field starts a line.
fn find_putty_key(text: &str, line: usize) -> Option<(Range<usize>, &str)> {
    let line_start: usize = text::lines(text).take(line - 1).map(str::len).sum();
    let start = line_start + text::lines(&text[line_start..]).next()?.find(PUTTY_MAGIC)?;
    let (_, after_type) = text[start..].split_once("ssh-rsa")?;
    let (separator, fields) = after_type.split_once("Encryption:")?;
    if !separator.trim().is_empty() || !separator.contains(['\r', '\n']) {
        return None;
    }
    let (_, mac) = fields.split_once(&format!("{separator}Private-MAC:"))?;
    let after_mac = mac.trim_start().trim_start_matches(|c: char| c.is_ascii_hexdigit());
    Some((start..text.len() - after_mac.len(), separator))
}

/// How many PuTTY keys of version 2 the file has.
fn old_putty_keys(file: &[u8]) -> usize {
    CodeUnits::of(file).to_ascii(file).matches(&format!("{PUTTY_MAGIC}2")).count()
}

/// What separates the lines of `block`, such as CR LF and an indent, or an escaped `\n`.
/// None if there is nothing, or if the block is cut into string literals or URL-encoded.
fn line_separator(block: &str) -> Option<&str> {
    let (_label, after_begin) = block.strip_prefix(BEGIN)?.split_once("-----")?;
    let body = after_begin.trim_start_matches(|c: char| c.is_whitespace() || "\\nr".contains(c));
    let separator = &after_begin[..after_begin.len() - body.len()];
    (!separator.is_empty() && !block.contains(['"', '\'', '%'])).then_some(separator)
}
