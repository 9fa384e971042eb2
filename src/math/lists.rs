//! Lists of numbers, where a comma or a hyphen may be part of a number or may stand between two.

use super::BigInt;
use super::parse::{list, parse, to_ascii};
use crate::working::Radix;
use crate::{Error, ErrorKind, Result, text};

/// A reading is cut off after this many characters in a message.
const LONGEST_READING: usize = 200;

/// One number or a list of them, separated by white space, commas or semicolons, as in `[12, 345]`
/// or `(12, 345)`.
///
/// # Errors
///
/// As for [`parse`], for the first entry that cannot be read. An empty list is an error too.
/// [`ErrorKind::Ambiguous`] if a comma could also group digits, as in `5,101`.
pub fn parse_list(text: impl AsRef<[u8]>, radix: Radix) -> Result<Vec<BigInt>> {
    let text = text.as_ref();
    let numbers = list(text, radix)?;
    match split_at(&[','], text, radix).filter(|parts| parts.len() > numbers.len()) {
        Some(parts) => Err(two_readings(text, &numbers, &parts, radix)),
        None => Ok(numbers),
    }
}

/// One number, in a place where several could have been meant, such as an argument of `crt`.
///
/// # Errors
///
/// As for [`parse`]. [`ErrorKind::Ambiguous`] if the text could also be a list, as `5,101` can.
pub fn parse_entry(text: impl AsRef<[u8]>, radix: Radix) -> Result<BigInt> {
    let text = text.as_ref();
    let number = parse(text, radix)?;
    // A long number may be broken into lines.
    let is_grouped = to_ascii(text).contains([',', ' ']);
    let Some(parts) = split_at(&[','], text, radix).filter(|parts| is_grouped && parts.len() > 1)
    else {
        return Ok(number);
    };
    let [one, several] = [&[number][..], &parts].map(|numbers| spelled(numbers, radix));
    let error = ErrorKind::Ambiguous.because(format!(
        "{} could mean the number {one}, or the {} numbers {several}",
        text::quoted(&to_ascii(text)),
        parts.len()
    ));
    Err(error.with_hint(format!("write {one} in plain digits, or give {several} one by one")))
}

/// Each way to read a list of blocks, the literal one first. Books join blocks as in `0981-0461`.
pub(crate) fn readings_of_blocks(text: &[u8], radix: Radix) -> Result<Vec<Vec<BigInt>>> {
    let literal = list(text, radix)?;
    let ascii = to_ascii(text);
    let is_plain =
        |c: char| c.is_digit(radix.base()) || c.is_whitespace() || ",;[]()-/:".contains(c);
    // Colons between pairs of digits are the usual way to write bytes.
    let has_long_groups = ascii.split(':').any(|group| group.trim().len() > 2);
    let separators: &[char] = match ascii.chars().all(is_plain) && !ascii.starts_with('-') {
        true if has_long_groups => &[',', '-', '/', ':'],
        true => &[',', '-', '/'],
        false => &[','],
    };
    let parts = split_at(separators, text, radix).filter(|parts| parts.len() > literal.len());
    Ok([literal].into_iter().chain(parts).collect())
}

/// The numbers in `text` if each of the `separators` stands between two of them.
fn split_at(separators: &[char], text: &[u8], radix: Radix) -> Option<Vec<BigInt>> {
    list(to_ascii(text).replace(separators, " ").as_bytes(), radix).ok()
}

/// The refusal of a list that has two meanings. Its hint spells each so that it has only one.
pub(crate) fn two_readings(
    text: &[u8],
    first: &[BigInt],
    second: &[BigInt],
    radix: Radix,
) -> Error {
    let [first, second] = [first, second].map(|numbers| {
        let what = match numbers.len() {
            1 => "the number".into(),
            count => format!("the {count} numbers"),
        };
        (what, spelled(numbers, radix))
    });
    let typed = text::quoted(&to_ascii(text));
    ErrorKind::Ambiguous
        .because(format!(
            "{typed} could mean {} {}, or {} {}",
            first.0, first.1, second.0, second.1
        ))
        .with_hint(format!(
            "write plain digits, with only spaces between numbers: \"{}\" or \"{}\"",
            first.1, second.1
        ))
}

fn spelled(numbers: &[BigInt], radix: Radix) -> String {
    let shown = numbers.iter().take(LONGEST_READING).map(|number| radix.format(number));
    let mut spelled = shown.collect::<Vec<_>>().join(" ");
    if spelled.len() > LONGEST_READING {
        spelled.replace_range(LONGEST_READING.., "…");
    }
    spelled
}
