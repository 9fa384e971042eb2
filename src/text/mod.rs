//! Undoing what editors, shells, mail, web forms and configuration files do to text.
//!
//! Keys, armor, encoded signatures and passphrase files all come through here. The data that is
//! encrypted or signed never does.

pub(crate) mod base64;
pub(crate) mod charset;
mod escapes;
mod frame;
pub(crate) mod hex;
mod shell;
#[cfg(test)]
mod tests;

pub(crate) use base64::{base64_readings, decode_base64, decode_base64_parts, has_word, to_hex};
pub(crate) use charset::{
    decode, has_utf16_mark, is_plain_ascii, lines, looks_like_text, plain_characters,
};
pub(crate) use escapes::{has_no_escapes, unescape, unescape_backslashes, without_mail_quoting};
pub(crate) use frame::{
    Marker, Pieces, before_next_block, blocks, find_marker, framed, strip_layout,
};

pub use hex::decode_hex_bytes;
pub(crate) use hex::{decode_hex, strip_hex_prefix, without_hex_prefix};
pub use shell::Shell;

/// Text that is wiped when dropped.
pub(crate) type Text = zeroize::Zeroizing<String>;

/// An empty buffer that is wiped when dropped. Give it room for all that it will hold: growing
/// would free the old memory without wiping it.
pub(crate) fn with_capacity(capacity: usize) -> Text {
    Text::new(String::with_capacity(capacity))
}

/// The whole repair: character set, then look-alike characters, then escapes.
pub(crate) fn repair(bytes: &[u8]) -> Text {
    unescape(&plain_characters(&decode(bytes)))
}

/// `str::replace` for two ASCII characters, with no copy left behind by growing.
pub(crate) fn replaced(text: &str, from: char, to: char) -> Text {
    let mut replaced = with_capacity(text.len());
    for (index, part) in text.split(from).enumerate() {
        replaced.extend((index > 0).then_some(to));
        replaced.push_str(part);
    }
    replaced
}

/// Whether `holds` is true of every byte. With no early exit, the loop is vectorised.
pub(crate) fn all_bytes(text: &str, holds: impl Fn(u8) -> bool) -> bool {
    text.bytes().fold(true, |all, byte| all & holds(byte))
}

/// Whether `byte` is a digit of standard base64. It has no branch, since digits are random.
pub(crate) fn is_standard_digit(byte: u8) -> bool {
    let is_letter = (byte | 0x20).wrapping_sub(b'a') < 26;
    // The slash comes just before the decimal digits.
    is_letter | (byte.wrapping_sub(b'/') < 11) | (byte == b'+')
}

/// Whether this is only lines of base64, with no padding.
fn is_clean(text: &str) -> bool {
    all_bytes(text, |byte| is_standard_digit(byte) | (byte == b'\n'))
}

/// Text from a file, fit for a message: short, and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.chars().take(60).flat_map(char::escape_debug).collect::<String>())
}

/// How bytes are written down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// As they are.
    #[default]
    Raw,
    /// Standard padded base64, on one line.
    Base64,
    /// Lower-case hexadecimal, on one line.
    Hex,
    /// The base64 of URLs and JSON Web Tokens: `-` and `_`, no padding, on one line.
    Base64Url,
}

impl Encoding {
    /// The name as a flag takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Raw => "raw",
            Self::Base64 => "base64",
            Self::Hex => "hex",
            Self::Base64Url => "base64url",
        }
    }

    /// `bytes` in this encoding. The text encodings end with a newline.
    pub fn encode(self, bytes: &[u8]) -> Vec<u8> {
        [self.encode_part(bytes), self.ending().into()].concat()
    }

    /// Parts join up if all but the last have a multiple of 3 bytes.
    pub(crate) fn encode_part(self, bytes: &[u8]) -> Vec<u8> {
        use ::base64::{
            Engine,
            engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD},
        };
        match self {
            Self::Raw => bytes.to_vec(),
            Self::Base64 => STANDARD.encode(bytes).into_bytes(),
            Self::Base64Url => URL_SAFE_NO_PAD.encode(bytes).into_bytes(),
            Self::Hex => to_hex(bytes).into_bytes(),
        }
    }

    pub(crate) fn ending(self) -> &'static [u8] {
        if self == Self::Raw { b"" } else { b"\n" }
    }
}
