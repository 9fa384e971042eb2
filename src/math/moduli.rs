//! A file with one modulus on each line.

use super::parse::from_digits;
use super::{BigInt, mistake};
use crate::{ErrorKind, Result, text};

/// A hex number of this many digits has no letter with a chance of (10/16)³², about 3 in 10⁷.
const SURELY_DECIMAL: usize = 32;

/// A line that holds a modulus.
struct Entry<'a> {
    line: usize,
    digits: &'a str,
    /// Whether `0x` or OpenSSL's `Modulus=` stands before the digits.
    is_marked_as_hex: bool,
}

impl<'a> Entry<'a> {
    /// `None` for a blank line or a comment.
    fn read(line: usize, whole: &'a str) -> Result<Option<Self>> {
        let content = whole.split('#').next().unwrap_or_default().trim();
        if content.is_empty() {
            return Ok(None);
        }
        let digits = match content.split_once('=') {
            Some(("Modulus", value)) => text::without_hex_prefix(value.trim()),
            _ => text::without_hex_prefix(content),
        };
        if digits.is_empty() || !digits.chars().all(|c| c.is_ascii_hexdigit()) {
            return Err(mistake(
                format!("line {line} is not a modulus: {}", text::quoted(content)),
                "write one number on each line, in hex or decimal, and start other lines with #",
            ));
        }
        Ok(Some(Self { line, digits, is_marked_as_hex: digits.len() < content.len() }))
    }

    fn has_letters(&self) -> bool {
        self.digits.chars().any(|c| c.is_ascii_alphabetic())
    }
}

/// The moduli in a file that has one on each line, each after the number of its line, from 1.
///
/// Blank lines and `#` comments are passed over. A number after `0x` or `Modulus=` is hex. All the
/// others are in one base: hex if any of them has a letter, and otherwise decimal.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if a line is not a number or there is no modulus,
/// [`ErrorKind::Ambiguous`] if the file seems to mix the bases, and [`ErrorKind::Limit`] if a
/// number is too long.
pub fn parse_moduli(bytes: impl AsRef<[u8]>) -> Result<Vec<(usize, BigInt)>> {
    let decoded = text::decode(bytes.as_ref());
    let plain_lines: Vec<_> = text::lines(&decoded).map(text::plain_characters).collect();
    let mut entries = Vec::new();
    for (number, line) in (1..).zip(&plain_lines) {
        entries.extend(Entry::read(number, line)?);
    }
    if entries.is_empty() {
        return Err(mistake(
            "the file holds no modulus",
            "write one number on each line, in hex or decimal",
        ));
    }
    let usual_base = base_of_unmarked(&entries)?;
    let value = |entry: &Entry| {
        let base = if entry.is_marked_as_hex { 16 } else { usual_base };
        let n = from_digits(entry.digits, base, entry.digits).map_err(|_| {
            ErrorKind::Limit
                .because(format!("the number on line {} is too long for a modulus", entry.line))
                .with_hint("check that each modulus has a line of its own")
        })?;
        Ok((entry.line, n))
    };
    entries.iter().map(value).collect()
}

fn base_of_unmarked(entries: &[Entry]) -> Result<u32> {
    let unmarked = || entries.iter().filter(|entry| !entry.is_marked_as_hex);
    let Some(hex) = unmarked().find(|entry| entry.has_letters()) else { return Ok(10) };
    match unmarked().find(|entry| !entry.has_letters() && entry.digits.len() >= SURELY_DECIMAL) {
        None => Ok(16),
        Some(decimal) => Err(ErrorKind::Ambiguous
            .because(format!(
                "line {} looks like hex, but line {} looks like decimal",
                hex.line, decimal.line
            ))
            .with_hint("write 0x before every number that is in hex")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_base_is_decided_for_the_whole_file() {
        let read = |file: &[u8], expected: &[(usize, u32)]| {
            let expected: Vec<_> = expected.iter().map(|&(line, n)| (line, n.into())).collect();
            assert_eq!(parse_moduli(file).unwrap(), expected);
        };
        read(b"21\n33", &[(1, 21), (2, 33)]);
        read(b"21\rCA1\r", &[(1, 33), (2, 3233)]);
        read(b"0xca1\n21\nModulus=21\n", &[(1, 3233), (2, 21), (3, 33)]);
        read(b"\xef\xbb\xbf# class\r\n\r\n 77 # bea\r\n", &[(3, 77)]);
        read(b"\xff\xfe7\x007\0\r\0\n\0", &[(1, 77)]);
    }

    #[test]
    fn a_refusal_names_the_line() {
        let refusal = |file: &str| parse_moduli(file).unwrap_err().to_string();
        for line in ["-15", "15 21", "15,21", "0x", "Modulus=", "1.5e10", "n"] {
            assert!(refusal(&format!("15\n\n{line}")).starts_with("line 3 is not"), "{line}");
        }
        let mixed = format!("{}\nca1", "7".repeat(40));
        assert_eq!(refusal(&mixed), "line 2 looks like hex, but line 1 looks like decimal");
        assert!(refusal(&"7".repeat(50_000)).contains("line 1 is too long"));
        assert_eq!(refusal("# none\n"), "the file holds no modulus");
    }
}
