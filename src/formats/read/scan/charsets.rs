//! The character set of a key file. A file that was joined from UTF-16 and other text is refused,
//! because decoding it as either one would hide the keys in the other.

use crate::text::{self, Text};
use crate::{ErrorKind, Result};

/// Every key is longer than this many characters, and text in the right character set is hardly ever
/// mistaken for as long.
const TELLING_RUN: usize = 16;

/// The lines of 8-bit text are decoded one by one, since each may have come from a file of its own.
pub fn decode(bytes: &[u8]) -> Text {
    if bytes.is_ascii() || text::has_utf16_mark(bytes) {
        return text::decode(bytes);
    }
    let mut decoded = text::with_capacity(3 * bytes.len());
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        decoded.push_str(&text::decode(line));
    }
    decoded
}

pub fn check_charset(bytes: &[u8]) -> Result<()> {
    let problem = match text::has_utf16_mark(bytes) {
        true if hides_ascii(&text::decode(bytes)) => {
            "the file mixes character sets: it starts as UTF-16, and goes on in another"
        }
        false if has_utf16_inside(bytes) => {
            "the file mixes character sets, or is UTF-16 with no byte order mark"
        }
        _ => return Ok(()),
    };
    Err(ErrorKind::Unsupported.because(problem).with_hint(
        "save the text as UTF-8; if it was joined from several files, save each one first",
    ))
}

fn is_plain(byte: u8) -> bool {
    byte.is_ascii_graphic() || byte.is_ascii_whitespace()
}

/// Whether text that was decoded as UTF-16 has a part that was something else. Such a part gives
/// characters whose two bytes are both ASCII, or are one ASCII character in the wrong order.
fn hides_ascii(decoded: &str) -> bool {
    let is_misread = |c: char| match u32::from(c).to_be_bytes() {
        [0, 0, high, low] => is_plain(high) && (is_plain(low) || low == 0),
        _ => false,
    };
    let (mut previous, mut run) = ('\0', 0);
    for c in decoded.chars() {
        // The mark of a joined file follows a misread part of any length, or is in the wrong order.
        if (c == '\u{feff}' && run > 0) || c == '\u{fffe}' || run == TELLING_RUN {
            return true;
        }
        // A ruled line repeats one character, which counts once.
        run = if is_misread(c) { run + usize::from(c != previous) } else { 0 };
        previous = c;
    }
    false
}

/// Whether a text has a part in UTF-16, which shows by a zero beside each ASCII character.
/// Binary files have such parts too, and are not meant.
fn has_utf16_inside(bytes: &[u8]) -> bool {
    if !bytes.contains(&0) {
        return false;
    }
    let is_wide = |run: &[u8]| run.chunks(2).all(|unit| is_plain(unit[0]) && unit[1] == 0);
    let is_marked =
        |start: &[u8]| matches!(start, [0xff, 0xfe, 1..0x7f, 0] | [0xfe, 0xff, 0, 1..0x7f]);
    let has_part = bytes.windows(2 * TELLING_RUN).any(is_wide) || bytes.windows(4).any(is_marked);
    let mut narrowed = crate::secret::Bytes::new(bytes.to_vec());
    narrowed.retain(|&byte| byte != 0);
    has_part && text::looks_like_text(&narrowed)
}
