//! How the numbers of a ciphertext stand in a file.

use crate::diagnostic::{Advice, Setting};
use crate::math::BigInt;
use crate::textbook::message::byte_length;
use crate::{Error, ErrorKind, Result, text};
use num_bigint::Sign;
use std::io::{BufRead, Bytes};
use strum::{IntoStaticStr, VariantArray};

/// What may stand between two numbers, besides white space. Programs often print a list.
const SEPARATORS: &[u8] = b",;[]";
/// How many zeros a program may put before a number.
const MAX_LEADING_ZEROS: usize = 4096;

/// How the numbers of a ciphertext are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Layout {
    /// One decimal number on each line.
    #[default]
    Decimal,
    /// One hex number on each line.
    Hex,
    /// Hex with no separator. Each block has two digits for each byte of n.
    Joined,
    /// Bytes. Each block has as many as n.
    Raw,
}

/// The bytes of `x`, with zeros before them up to `length`.
pub(super) fn widened(x: &BigInt, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length.saturating_sub(byte_length(x))];
    bytes.extend(x.magnitude().to_bytes_be().into_iter().take(byte_length(x)));
    bytes
}

impl Layout {
    /// Every layout, with the default first.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// As in `--layout NAME`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub(super) fn written(self, c: &BigInt, n: &BigInt) -> Vec<u8> {
        match self {
            Self::Decimal => format!("{c}\n").into(),
            Self::Hex => format!("{c:x}\n").into(),
            Self::Joined => text::to_hex(&widened(c, byte_length(n))).into(),
            Self::Raw => widened(c, byte_length(n)),
        }
    }

    /// The first layout in which `sample` is a list of numbers below n. Unless it `is_whole`, its
    /// last number may be cut off.
    pub(super) fn likely(sample: &[u8], is_whole: bool, n: &BigInt) -> Option<Self> {
        let is_text =
            sample.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
        let candidates = Self::ALL.iter().filter(|&&layout| layout != Self::Raw || !is_text);
        candidates.copied().find(|&layout| {
            let mut reader = Reader::new(sample, layout, n);
            let has_failed = reader.any(|block| block.is_err());
            !has_failed || (!is_whole && reader.has_ended)
        })
    }

    /// The advice to use this layout.
    pub(super) fn advice(self) -> Advice {
        Advice::set(Setting::LAYOUT, self.name())
    }
}

/// The numbers in a ciphertext, each below n.
pub(super) struct Reader<'a, R> {
    bytes: Bytes<R>,
    layout: Layout,
    n: &'a BigInt,
    blocks_read: u64,
    is_at_start: bool,
    is_utf16: bool,
    has_ended: bool,
}

impl<'a, R: BufRead> Reader<'a, R> {
    pub fn new(input: R, layout: Layout, n: &'a BigInt) -> Self {
        let bytes = input.bytes();
        Self {
            bytes,
            layout,
            n,
            blocks_read: 0,
            is_at_start: true,
            is_utf16: false,
            has_ended: false,
        }
    }

    fn byte(&mut self) -> Result<Option<u8>> {
        let byte = self.bytes.next().transpose().map_err(Error::read)?;
        self.has_ended = byte.is_none();
        Ok(byte)
    }

    /// The next character, after any byte order mark. Digits in UTF-16 are ASCII with zero bytes between.
    fn character(&mut self) -> Result<Option<u8>> {
        let mut byte = self.byte()?;
        if std::mem::take(&mut self.is_at_start) {
            let rest_of_mark: &[u8] = match byte {
                Some(0xef) => &[0xbb, 0xbf],
                Some(0xff) => &[0xfe],
                Some(0xfe) => &[0xff],
                _ => return Ok(byte),
            };
            for &expected in rest_of_mark {
                if self.byte()? != Some(expected) {
                    return Ok(byte);
                }
            }
            self.is_utf16 = byte != Some(0xef);
            byte = self.byte()?;
        }
        while self.is_utf16 && byte == Some(0) {
            byte = self.byte()?;
        }
        Ok(byte)
    }

    fn fault(&self, what: &str) -> Error {
        ErrorKind::Decryption.because(format!("block {} {what}", self.blocks_read + 1))
    }

    fn raw_block(&mut self) -> Result<Option<BigInt>> {
        let (mut bytes, length) = (Vec::new(), byte_length(self.n));
        while bytes.len() < length
            && let Some(byte) = self.byte()?
        {
            bytes.push(byte);
        }
        match bytes.len() {
            0 => Ok(None),
            found if found < length => {
                Err(self.fault(&format!("has {found} of its {length} bytes")))
            }
            _ => Ok(Some(BigInt::from_bytes_be(Sign::Plus, &bytes))),
        }
    }

    fn text_block(&mut self) -> Result<Option<BigInt>> {
        let is_joined = self.layout == Layout::Joined;
        let width = 2 * byte_length(self.n);
        let mut radix = if self.layout == Layout::Decimal { 10 } else { 16 };
        let (mut digits, mut has_prefix) = (Vec::new(), false);
        while !(is_joined && digits.len() == width)
            && let Some(character) = self.character()?
        {
            if character.is_ascii_whitespace() || SEPARATORS.contains(&character) {
                if !is_joined && (has_prefix || !digits.is_empty()) {
                    break;
                }
            } else if digits == b"0" && !has_prefix && character.eq_ignore_ascii_case(&b'x') {
                (radix, has_prefix) = (16, true);
                digits.clear();
            } else if !char::from(character).is_digit(radix) {
                return Err(self.fault(if radix == 10 {
                    "is not a decimal number"
                } else {
                    "is not a hex number"
                }));
            } else if digits.len() > 2 * width + MAX_LEADING_ZEROS {
                return Err(self.fault("is not below n"));
            } else {
                digits.push(character);
            }
        }
        match digits.len() {
            0 if has_prefix => Err(self.fault("has no digits after 0x")),
            0 => Ok(None),
            found if is_joined && found < width => {
                Err(self.fault(&format!("has {found} of its {width} hex digits")))
            }
            _ => Ok(BigInt::parse_bytes(&digits, radix)),
        }
    }
}

impl<R: BufRead> Iterator for Reader<'_, R> {
    type Item = Result<BigInt>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_ended {
            return None;
        }
        let block = if self.layout == Layout::Raw { self.raw_block() } else { self.text_block() };
        let block = match block.transpose()? {
            Ok(c) if c >= *self.n => Err(self.fault("is not below n")),
            block => block,
        };
        self.blocks_read += 1;
        Some(block)
    }
}

/// Adds the likely cause to an error about a ciphertext that was read in `layout`.
pub(super) fn with_likely_cause(error: Error, layout: Layout, likely: Option<Layout>) -> Error {
    match likely {
        _ if error.kind() != ErrorKind::Decryption => error,
        Some(other) if other != layout => error
            .with_hint(Advice::text("the file seems to have another layout").and(other.advice())),
        _ if error.advice().is_some() => error,
        _ => error.with_hint(
            "no layout gives numbers below this n, so the key is probably wrong; or else the file \
             is not a ciphertext, is cut off, or holds more than the ciphertext",
        ),
    }
}
