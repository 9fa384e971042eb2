//! Decoding a value that is too long to hold in memory. Its start shows how all of it is written.

use super::value::{Separators, byte_list, strip_prefix};
use crate::secret::Bytes;
use crate::text::base64::{cloudfront_digit, from_cloudfront};
use crate::text::hex::{decode_byte_list, decode_hex};
use crate::text::{Encoding, decode_base64_parts, strip_layout};

/// The most text that may wait for a separator.
const MAX_PENDING: usize = 1 << 20;

#[derive(Clone, Copy)]
enum Layout {
    Hex,
    Base64,
    CloudFront,
    ByteList,
    Separated(Separators),
}

/// Decodes repaired text a piece at a time. It reads what `decode_value` reads, except JSON, whose
/// members must all be seen before one is chosen.
pub(crate) struct LongValue {
    layout: Layout,
    encoding: Encoding,
    block_size: usize,
    is_at_start: bool,
    /// Text that does not yet make whole bytes or blocks.
    pending: String,
}

impl LongValue {
    /// `start` is the repaired start of the text. If `encoding` is None, it is detected.
    pub fn new(start: &str, block_size: usize, encoding: Option<Encoding>) -> Self {
        let with = |layout, encoding| Self {
            layout,
            encoding,
            block_size,
            is_at_start: true,
            pending: String::new(),
        };
        let allows = |found| encoding.is_none_or(|wanted| wanted == found);
        // The last word may be cut short, so it is left out.
        let whole_words = start.trim_end_matches(|c: char| c.is_ascii_alphanumeric());
        if allows(Encoding::Hex) && byte_list(whole_words).is_some() {
            return with(Layout::ByteList, Encoding::Hex);
        }

        let digits = strip_prefix(start).unwrap_or(start);
        let sample = &digits[..digits.floor_char_boundary(1024)];
        let is_hex = encoding.map_or(decode_hex(sample).is_some(), |given| given == Encoding::Hex);
        // A long text in CloudFront's alphabet is sure to have a `~`, which base64url lacks.
        let unbroken = || match is_hex {
            true => with(Layout::Hex, Encoding::Hex),
            false
                if digits.contains('~') && from_cloudfront(&strip_layout(sample, "")).is_some() =>
            {
                with(Layout::CloudFront, Encoding::Base64)
            }
            false => with(Layout::Base64, Encoding::Base64),
        };

        let separated = Separators::ALL.into_iter().find_map(|between| {
            let whole_blocks = &start[..start.rfind(|c| between.contains(c))?];
            let value = between.decode(whole_blocks, &|length| length % block_size == 0)?;
            // Where the separators make no difference, later lines are free to be laid out otherwise.
            let is_needed = unbroken().decode(whole_blocks, true).as_ref() != Some(&value.bytes);
            (is_needed && allows(value.encoding))
                .then(|| with(Layout::Separated(between), value.encoding))
        });
        separated.unwrap_or_else(unbroken)
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The bytes that the next piece completes, or None if the text is malformed.
    pub fn decode(&mut self, piece: &str, is_last: bool) -> Option<Bytes> {
        self.append(piece);
        let complete = if is_last { self.pending.len() } else { self.complete_length() };
        let text = self.pending.get(..complete)?;
        let bytes = match self.layout {
            Layout::Hex => decode_hex(text)?,
            Layout::Base64 | Layout::CloudFront => decode_base64_parts(text)?,
            Layout::ByteList => decode_byte_list(text)?,
            Layout::Separated(between) if between.pieces(text).next().is_none() => Bytes::default(),
            Layout::Separated(between) => {
                between.decode(text, &|length| length % self.block_size == 0)?.bytes
            }
        };
        self.pending.drain(..complete);
        (self.pending.len() <= MAX_PENDING).then_some(bytes)
    }

    fn append(&mut self, piece: &str) {
        let is_first = std::mem::take(&mut self.is_at_start);
        let digits = || strip_layout(strip_prefix(piece).filter(|_| is_first).unwrap_or(piece), "");
        match self.layout {
            Layout::Hex | Layout::Base64 => self.pending.extend(digits().split(':')),
            Layout::CloudFront => self.pending.extend(digits().chars().map(cloudfront_digit)),
            Layout::ByteList | Layout::Separated(_) => self.pending.push_str(piece),
        }
    }

    /// How much of the pending text can be decoded without seeing what follows.
    fn complete_length(&self) -> usize {
        let pending = &self.pending;
        match self.layout {
            Layout::Hex | Layout::Base64 | Layout::CloudFront => {
                let since_padding = pending.len() - pending.rfind('=').map_or(0, |at| at + 1);
                pending.len() - since_padding % 4
            }
            Layout::ByteList => pending.trim_end_matches(|c: char| c.is_ascii_alphanumeric()).len(),
            Layout::Separated(between) => pending.rfind(|c| between.contains(c)).unwrap_or(0),
        }
    }
}
