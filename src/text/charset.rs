//! From bytes to characters.

use super::Text;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The character set of some text, and the length of its byte order mark.
#[derive(Clone, Copy)]
pub(crate) struct Charset {
    pub encoding: &'static Encoding,
    pub bom: usize,
}

impl Charset {
    /// Decides by the first bytes. UTF-16 without a mark shows by the zero half of each ASCII unit.
    pub fn detect(start: &[u8]) -> Self {
        let units = start[..start.len().min(256)].as_chunks::<2>().0;
        let mostly_zero = |half: usize| {
            let is_ascii_unit = |unit: &&[u8; 2]| unit[half] == 0 && unit[1 - half] != 0;
            2 * units.iter().filter(is_ascii_unit).count() > units.len()
        };
        let (encoding, bom) = match Encoding::for_bom(start) {
            Some(marked) => marked,
            None if mostly_zero(1) => (UTF_16LE, 0),
            None if mostly_zero(0) => (UTF_16BE, 0),
            None => match str::from_utf8(start) {
                Err(flaw) if flaw.error_len().is_some() => (WINDOWS_1252, 0),
                _ => (UTF_8, 0),
            },
        };
        Self { encoding, bom }
    }

    pub fn is_utf16(self) -> bool {
        [UTF_16LE, UTF_16BE].contains(&self.encoding)
    }
}

/// UTF-8, UTF-16 or, failing those, Windows-1252, which stands in for every legacy code page.
pub(crate) fn decode(bytes: &[u8]) -> Text {
    let Charset { mut encoding, bom } = Charset::detect(bytes);
    if encoding == UTF_8 && str::from_utf8(bytes).is_err() && bom == 0 {
        encoding = WINDOWS_1252;
    }
    Text::new(encoding.decode_without_bom_handling(&bytes[bom..]).0.into_owned())
}

/// Whether the start of a file is text: hardly anything but printable ASCII, once decoded.
pub(crate) fn looks_like_text(start: &[u8]) -> bool {
    let text = plain_characters(&decode(&start[..start.len().min(1024)]));
    let is_plain = |c: &char| c.is_ascii_graphic() || c.is_ascii_whitespace();
    let has_controls =
        text.trim_end_matches('\0').chars().any(|c| c.is_ascii_control() && !is_plain(&c));
    !has_controls && 4 * text.chars().filter(is_plain).count() >= 3 * text.chars().count()
}

/// Every line end as LF, typographic spaces, dashes and quotes as ASCII, and nothing invisible.
pub(crate) fn plain_characters(text: &str) -> Text {
    let (mut plain, mut previous) = (Text::new(String::with_capacity(text.len())), '\0');
    for c in text.chars() {
        match c {
            // CR CR LF is what a second conversion makes of CR LF.
            '\n' | '\r' if previous == '\r' => {}
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => plain.push('\n'),
            '\u{1a}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' => {}
            '\u{2060}'..='\u{2069}' | '\u{feff}' => {}
            '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}' => {
                plain.push(' ')
            }
            '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe63}' | '\u{ff0d}' => plain.push('-'),
            '\u{2018}'..='\u{201b}' => plain.push('\''),
            '\u{201c}'..='\u{201f}' => plain.push('"'),
            _ => plain.push(c),
        }
        previous = c;
    }
    plain
}
