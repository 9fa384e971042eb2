//! From bytes to characters.

use super::{Text, all_bytes, with_capacity};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// The character set that a byte order mark names. With no mark, it is UTF-8 or, failing that,
/// Windows-1252, which stands in for every legacy code page.
pub(crate) fn decode(bytes: &[u8]) -> Text {
    if let Ok(text) = str::from_utf8(bytes) {
        return Text::new(text.strip_prefix('\u{feff}').unwrap_or(text).into());
    }
    let (text, _, _) = WINDOWS_1252.decode(bytes);
    Text::new(text.into_owned())
}

/// Whether `bytes` starts with the byte order mark of UTF-16.
pub(crate) fn has_utf16_mark(bytes: &[u8]) -> bool {
    Encoding::for_bom(bytes).is_some_and(|(encoding, _)| encoding != UTF_8)
}

/// Each line with its end: LF, CR, CR LF, or the CR CR LF that a second conversion makes of that.
pub(crate) fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    // The search for one character is many times faster.
    let has_cr = text.contains('\r');
    std::iter::from_fn(move || {
        let start = if has_cr { text.find(['\r', '\n']) } else { text.find('\n') };
        let start = start.unwrap_or(text.len());
        let end = ["\r\r\n", "\r\n", "\r", "\n", ""]
            .into_iter()
            .find(|line_end| text[start..].starts_with(line_end))?;
        let (line, rest) = text.split_at(start + end.len());
        text = rest;
        (!line.is_empty()).then_some(line)
    })
}

/// Whether the start of a file is text: hardly anything but printable ASCII, once decoded.
pub(crate) fn looks_like_text(start: &[u8]) -> bool {
    let text = plain_characters(&decode(&start[..start.len().min(1024)]));
    let is_plain = |c: &char| c.is_ascii_graphic() || c.is_ascii_whitespace();
    let has_controls =
        text.trim_end_matches('\0').chars().any(|c| c.is_ascii_control() && !is_plain(&c));
    !has_controls && 4 * text.chars().filter(is_plain).count() >= 3 * text.chars().count()
}

/// Whether `text` has only printable ASCII characters and LF.
pub(crate) fn is_plain_ascii(text: &str) -> bool {
    all_bytes(text, |byte| (b' '..=b'~').contains(&byte) | (byte == b'\n'))
}

/// Turns line ends into LF, and typographic spaces, dashes and quotes into ASCII. Drops invisible characters.
pub(crate) fn plain_characters(text: &str) -> Text {
    if is_plain_ascii(text) {
        return Text::new(text.into());
    }
    let mut plain = with_capacity(text.len());
    let mut previous = '\0';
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
