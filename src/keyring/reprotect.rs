//! Changing the passphrase of a key where it stands, and leaving every other byte of its file alone.

use super::job::Job;
use super::key_file::KeyFile;
use super::selection::Selection;
use crate::diagnostic::{Code, Level, Task};
use crate::keyfile::inventory::Inventory;
use crate::keyfile::item::Item;
use crate::keyfile::{Format, Passphrase, SecretBytes, WriteOptions, write_private};
use crate::secret::{Bytes, Public};
use crate::text::{self, Charset, Text};
use crate::{Error, ErrorKind, PrivateKey, Result};

impl KeyFile {
    /// The file again, with its one private key under `passphrase`, or under none. Unlock it first.
    ///
    /// `original` is what it was parsed from. The key keeps its format, which must be PKCS #8 or
    /// OpenSSH, or PKCS #1 to take a passphrase off.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the key cannot be replaced where it stands, and the errors of [`Self::key_for`].
    pub fn with_passphrase(
        &self,
        original: &[u8],
        passphrase: Option<&Passphrase>,
    ) -> Result<Selection<SecretBytes>> {
        let selection = self.key_for(Job::Private)?;
        let key = selection.chosen.private_key()?;
        let mut file = Bytes::new(original.into());
        let source = self.source();
        let convert_it =
            |reason: &str| convert_it(reason, passphrase).at(source.name.as_deref(), None);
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
            if ![Format::Pkcs8, Format::OpenSsh, Format::Pkcs1].contains(&options.format)
                || (options.format == Format::Pkcs1 && passphrase.is_some())
            {
                return Err(convert_it(&format!(
                    "rsakit cannot protect {} soundly in place",
                    options.format
                )));
            }
            let written = write_private(&key, &options)?;
            let replaced = match item.line {
                None if source.items().len() == 1 => Some(Bytes::new(written.to_vec())),
                None => None,
                Some(line) => with_block(&file, line, &written),
            };
            file = replaced.ok_or_else(|| {
                convert_it("the key is not a plain block of its file, and cannot be replaced there")
            })?;
        }
        let after = Inventory::of(&file)?;
        if after.items.len() != source.items().len() {
            return Err(convert_it(
                "the key cannot be replaced without changing what else the file holds",
            ));
        }
        // The warnings were about the old file.
        let mut diagnostics = selection.diagnostics;
        diagnostics.retain(|diagnostic| diagnostic.level != Level::Warning);
        if passphrase.is_some()
            && (after.items.iter().any(|item| is_copy(&item)) || lists_prime(&file, &key))
        {
            let message = "the file still shows the private key in the clear, in a comment or a \
                           listing; remove that";
            diagnostics.push(source.diagnostic(Level::Caution, Code::StillInTheClear, message));
        }
        Ok(Selection::new(SecretBytes(file), diagnostics))
    }
}

fn convert_it(reason: &str, passphrase: Option<&Passphrase>) -> Error {
    let task =
        if passphrase.is_some() { Task::WriteProtectedCopy } else { Task::WriteUnprotectedCopy };
    ErrorKind::Unsupported.because(reason).with_hint(task)
}

/// `file` with `block` in place of the private key that begins on `line`, in the same layout.
fn with_block(file: &[u8], line: usize, block: &[u8]) -> Option<Bytes> {
    // One byte for each unit of the file, so that a place in this text is a place in the file.
    let charset = Charset::detect(file);
    let (width, low) = (
        1 + usize::from(charset.is_utf16()),
        usize::from(charset.encoding == encoding_rs::UTF_16BE),
    );
    let mut ascii = text::with_capacity(file.len());
    ascii.extend(file.chunks_exact(width).map(|unit| match unit[low] {
        byte @ ..0x80 if width == 1 || unit[1 - low] == 0 => char::from(byte),
        _ => '?',
    }));
    let line_start: usize = text::lines(&ascii).take(line - 1).map(str::len).sum();
    let first_line = text::lines(&ascii[line_start..]).next()?;
    let mut begins = first_line.match_indices("-----BEGIN ").map(|it| it.0);
    let start = line_start
        + begins.find(|&at| {
            first_line[at + 11..].split("-----").next().is_some_and(|it| it.contains("PRIVATE"))
        })?;
    let end = ascii.len() - text::find_marker(&ascii[start..], "END")?.after.len();
    // What stands between the BEGIN line and the first digit parts all the lines.
    let after_begin = &ascii[start + 11..end].split_once("-----")?.1;
    let gap = after_begin.len()
        - after_begin.trim_start_matches(|c: char| c.is_whitespace() || "\\nr".contains(c)).len();
    let separator = Some(&after_begin[..gap])
        .filter(|it| !it.is_empty() && !ascii[start..end].contains(['"', '\'', '%']))?;

    let mut replaced =
        Bytes::new(Vec::with_capacity(file.len() + width * (block.len() * (1 + gap))));
    replaced.extend_from_slice(&file[..width * start]);
    for (index, line) in block.trim_ascii_end().split(|&byte| byte == b'\n').enumerate() {
        for &byte in separator.as_bytes().iter().filter(|_| index > 0).chain(line) {
            replaced.extend_from_slice(&[0, byte, 0][1 - low..][..width]);
        }
    }
    replaced.extend_from_slice(&file[width * end..]);
    Some(replaced)
}

/// Whether the file has p in hex, as `openssl rsa -text` leaves it.
fn lists_prime(file: &[u8], key: &PrivateKey) -> bool {
    let mut digits = text::with_capacity(file.len());
    digits.extend(
        file.iter()
            .filter(|it| it.is_ascii_hexdigit())
            .map(|it| char::from(it.to_ascii_lowercase())),
    );
    digits
        .contains(Text::new(text::to_hex(&key.secrets()[1].reveal_bytes(Public::Export))).as_str())
}
