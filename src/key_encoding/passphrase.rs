//! Passphrases, and the ways in which tools disagree about their bytes.

use crate::secret::Bytes;
use crate::text;
use std::fmt;

/// A passphrase. It is wiped when dropped, and absent from `Debug`.
#[derive(Clone)]
pub struct Passphrase {
    /// The byte strings that the user may mean. New keys are protected with the first, and all are
    /// tried when a key is unlocked.
    spellings: Vec<Bytes>,
}

impl Passphrase {
    /// Exactly these bytes.
    pub fn new(bytes: impl Into<Vec<u8>>) -> Self {
        Self { spellings: vec![Bytes::new(bytes.into())] }
    }

    /// The first line of a text file, in UTF-8 and without its line end.
    ///
    /// OpenSSL takes that line as raw bytes, with any CR and byte order mark, and other tools keep the
    /// LF too. So when a key is unlocked, those readings are tried as well, and so is the line without
    /// the spaces that pasting leaves around it.
    pub fn from_file(content: &[u8]) -> Self {
        let mut text = text::decode(content);
        // In UTF-16 with no byte order mark, every other byte is zero. Nobody could type those.
        let is_all_zeros = |first| content.iter().skip(first).step_by(2).all(|&byte| byte == 0);
        if is_all_zeros(0) || is_all_zeros(1) {
            text.retain(|c| c != '\0');
        }
        let line = text.split(['\r', '\n']).next().unwrap_or_default();
        let raw_line = content.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let is_utf16 = text::has_utf16_mark(content);
        let mut spellings = Vec::new();
        let mut add = |parts: &[&[u8]]| {
            let spelling = Bytes::new(parts.concat());
            if !spellings.contains(&spelling) {
                spellings.push(spelling);
            }
        };
        add(&[line.as_bytes()]);
        add(&[line.as_bytes(), b"\r"]);
        if !is_utf16 {
            add(&[raw_line.strip_suffix(b"\r").unwrap_or(raw_line)]);
            add(&[raw_line]);
        }
        add(&[text.as_bytes()]);
        add(&[line.trim().as_bytes()]);
        Self { spellings }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.spellings[0]
    }

    pub(crate) fn spellings(&self) -> impl Iterator<Item = &[u8]> {
        self.spellings.iter().map(|spelling| &spelling[..])
    }
}

impl fmt::Debug for Passphrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Passphrase(..)")
    }
}
