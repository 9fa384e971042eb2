//! Finding where bare base64 or hex ends. It may be wrapped, indented, quoted or joined by operators.
//!
//! DER states its own length, so exactly that many digits are taken. For other data, the end is
//! guessed from the layout of the lines.

use super::span::Shape;
use super::ssh;
use super::start::{der_length, der_length_in_base64, starts_like_key};
use super::words::{base64_word, is_base64, leading};
use crate::text;

/// A word of this many characters is taken for data, and not for prose.
const LONG_WORD: usize = 16;
/// The number of hex digits that is enough to read a DER header.
const HEX_HEADER: usize = 12;

pub struct Run {
    /// In bytes of text, separators included.
    pub length: usize,
    pub shape: Shape,
}

/// The run of digits that starts `text`, if there is one.
pub fn run(text: &str) -> Option<Run> {
    if let Some(length) = hex_length(text) {
        return Some(Run { length, shape: Shape::Hex });
    }
    let first_word = base64_word(text);
    // Padding by itself starts nothing.
    if first_word.is_empty() || first_word.starts_with('=') {
        return None;
    }
    let guessed = |shape| Run { length: length_by_layout(text).max(first_word.len()), shape };
    // A web form may have turned each `+` into a space.
    let start = text::replaced(&text[..text.floor_char_boundary(8)], ' ', '+');
    let Some(byte_count) = der_length_in_base64(&start) else {
        // A public key with e = 65537 often ends in IDAQAB.
        let is_data = first_word.len() >= LONG_WORD || first_word.ends_with("IDAQAB");
        return is_data.then(|| guessed(Shape::Base64));
    };
    let digit_count = (4 * byte_count).div_ceil(3);
    let exact = |spaces_are_digits| length_by_count(text, digit_count, spaces_are_digits);
    Some(match exact(false).or_else(|| exact(true)) {
        Some(length) => Run { length, shape: Shape::Base64 },
        None => guessed(Shape::WrongLength),
    })
}

/// One unbroken piece of base64.
struct Word<'a> {
    /// What stands between the previous word and this one.
    separator: &'a str,
    digits: &'a str,
    /// The offset just after it.
    end: usize,
}

/// The words of base64 at the start of `text`, up to any SSH or age key.
fn words(text: &str) -> impl Iterator<Item = Word<'_>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let separator = separator(&text[end..]);
        let rest = &text[end + separator.len()..];
        let digits = base64_word(rest);
        end += separator.len() + digits.len();
        (!digits.is_empty() && !ssh::starts_span(rest)).then_some(Word { separator, digits, end })
    })
}

/// White space, and any `" + "` that closes one string literal and opens the next.
fn separator(text: &str) -> &str {
    const QUOTES: [char; 3] = ['"', '\'', '`'];
    let space = leading(text, |byte| byte.is_ascii_whitespace());
    let Some(after_quote) = text[space.len()..].strip_prefix(QUOTES) else { return space };
    let operators =
        leading(after_quote, |byte| byte.is_ascii_whitespace() || b"+.,&_".contains(&byte));
    let is_reopened = after_quote[operators.len()..].starts_with(QUOTES);
    if is_reopened { &text[..space.len() + operators.len() + 2] } else { space }
}

/// The length of text that holds exactly `wanted` digits, if a word ends there.
fn length_by_count(text: &str, wanted: usize, spaces_are_digits: bool) -> Option<usize> {
    let mut count = 0;
    for word in words(text) {
        if spaces_are_digits {
            count += word.separator.matches(' ').count();
        }
        count += word.digits.trim_end_matches('=').len();
        if count >= wanted {
            return (count == wanted).then_some(word.end);
        }
    }
    None
}

/// Takes long words, and then one short word if it completes them. It stops before a name, and
/// before the start of another key.
fn length_by_layout(text: &str) -> usize {
    let mut length = 0;
    let mut digit_count = 0;
    let mut previous_width = 0;
    for Word { separator, digits, end } in words(text) {
        let rest = &text[end..];
        let ends_line = is_at_line_end(rest);
        let is_padded = digits.ends_with('=');
        let may_be_name = !ends_line && (is_padded || rest.starts_with([':', '.', '@']));
        let is_full_line = digits.len() >= LONG_WORD && !may_be_name;
        let completes_base64 =
            (digit_count + digits.len()) % 4 == 0 || rest.trim_start().is_empty();
        let is_last_line = completes_base64 && ends_line;

        // A very long first line is a whole value, unless the second line is just as long.
        let follows_long_first_line = previous_width > 128 && previous_width == digit_count;
        let is_on_new_line = separator.trim().is_empty() && separator.contains('\n');
        let follows_whole_value =
            follows_long_first_line && is_on_new_line && digits.len() != previous_width;
        // `LS0t` is the base64 of `---`, which also occurs in the middle of an encoded PEM file.
        let starts_other_key = starts_like_key(digits) && !digits.starts_with("LS0t");

        let belongs = (is_full_line || is_last_line) && !follows_whole_value && !starts_other_key;
        if length > 0 && !belongs {
            break;
        }
        length = end;
        digit_count += digits.len();
        previous_width = digits.len();

        // In quoted-printable mail, `=` at the end of a line means that the line continues.
        let is_soft_break = is_padded && digit_count % 4 != 0 && rest.starts_with('\n');
        if is_soft_break {
            digit_count -= 1;
        }
        if !is_full_line || (is_padded && !is_soft_break) {
            break;
        }
    }
    length
}

/// Whether only closing punctuation is left on the line.
fn is_at_line_end(rest: &str) -> bool {
    let rest = rest.trim_start_matches(['"', '\'', '`', ',', ';', ')', ']', ' ']);
    rest.is_empty() || rest.starts_with('\n')
}

/// The length of the hex that starts `text`, with any separators, if it is long enough to be data.
fn hex_length(text: &str) -> Option<usize> {
    let is_separator = |byte: u8| byte.is_ascii_whitespace() || b":,-\"'".contains(&byte);
    let mut length = 0;
    let mut word_start = 0;
    let mut digit_count = 0;
    let mut header = text::with_capacity(HEX_HEADER);
    loop {
        let word = leading(&text[word_start..], |byte| is_base64(byte) && byte != b'-');
        let digits = text::without_hex_prefix(word);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            break;
        }
        length = word_start + word.len();
        digit_count += digits.len();

        let missing = HEX_HEADER - header.len();
        header.extend(digits.chars().take(missing));
        let header_bytes = text::decode_hex(&header).filter(|_| header.len() == HEX_HEADER);
        let byte_count = header_bytes.and_then(|bytes| der_length(&bytes));
        if byte_count.is_some_and(|byte_count| 2 * byte_count == digit_count) {
            break;
        }
        word_start = length + leading(&text[length..], is_separator).len();
    }
    (digit_count >= LONG_WORD).then_some(length)
}
