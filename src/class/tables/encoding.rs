//! The character set of a CSV file. Spreadsheets still save in the code page of their country.

use crate::Result;
use crate::math::mistake;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How a file's text is stored.
#[derive(Clone, Copy)]
pub struct FileEncoding<'a> {
    encoding: &'static Encoding,
    /// The byte order mark, which may be empty.
    bom: &'a [u8],
}

impl<'a> FileEncoding<'a> {
    pub fn of(file: &'a [u8]) -> Self {
        let (encoding, bom_length) = Encoding::for_bom(file).unwrap_or_else(|| (guess(file), 0));
        Self { encoding, bom: &file[..bom_length] }
    }

    /// An encoding in which [`Self::encode`] gives back every byte of `file`.
    pub fn without_loss(file: &'a [u8]) -> Result<Self> {
        let likely = Self::of(file);
        if likely.encode(&likely.decode(file)) == file {
            Ok(likely)
        } else if [UTF_16LE, UTF_16BE].contains(&likely.encoding) {
            Err(mistake("this UTF-16 file is damaged", "export it again"))
        } else {
            // Windows-1252 has a character for every byte.
            Ok(Self { encoding: WINDOWS_1252, ..likely })
        }
    }

    pub fn decode(self, file: &[u8]) -> String {
        self.encoding.decode_without_bom_handling(&file[self.bom.len()..]).0.into()
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        // `encoding_rs` reads UTF-16, but does not write it.
        let bytes: Vec<u8> = if self.encoding == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            self.encoding.encode(&self.with_symbols_spelled(text)).0.into()
        };
        [self.bom, &bytes].concat()
    }

    /// Spells out the symbols of our comments, where the code page lacks them.
    fn with_symbols_spelled(self, text: &str) -> String {
        let mut text = text.to_owned();
        for (symbol, spelling) in [("φ", "phi"), ("−", "-")] {
            let (_, _, is_lacking) = self.encoding.encode(symbol);
            if is_lacking {
                text = text.replace(symbol, spelling);
            }
        }
        text
    }
}

/// For a file with no byte order mark.
fn guess(file: &[u8]) -> &'static Encoding {
    match file {
        // Only UTF-16 has a zero byte in its first character.
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(file).is_ok() => UTF_8,
        _ => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(file, true);
            detector.guess(None, Utf8Detection::Deny)
        }
    }
}
