//! The extent of bare base64 and hex, which may be wrapped, indented, quoted or joined by operators.
//!
//! DER states its length, so exactly that many digits are taken. Other digits go by their shape.

use super::span::{Shape, base64_word, is_base64, leading};
use super::ssh;
use super::start::{first_bytes, starts_like_key, stated_length};
use crate::text::{self, Text};

/// A word this long is not one of a sentence.
const WIDE: usize = 16;

/// The length of the run that starts `text`.
pub fn run(text: &str) -> Option<(usize, Shape)> {
    if let Some(length) = hex(text) {
        return Some((length, Shape::Hex));
    }
    let first = base64_word(text);
    // A form may have put a space for a plus among the first digits.
    let start = text::replaced(&text[..text.floor_char_boundary(8)], ' ', '+');
    let stated = first_bytes(&start).and_then(|bytes| stated_length(&bytes));
    let exact = |spaces_count| counted(text, (4 * stated?).div_ceil(3), spaces_count);
    match exact(false).or_else(|| exact(true)) {
        _ if first.is_empty() => None,
        Some(length) => Some((length, Shape::Base64)),
        None if stated.is_some() => Some((shaped(text).max(first.len()), Shape::Miscounted)),
        None if first.len() >= WIDE || first.ends_with("IDAQAB") => {
            Some((shaped(text).max(first.len()), Shape::Base64))
        }
        None => None,
    }
}

/// What may stand between two words of one value: white space, and the joint of two string literals.
fn joint(text: &str) -> &str {
    let space = leading(text, |byte| byte.is_ascii_whitespace());
    let rest = &text[space.len()..];
    let quote = |byte: &u8| b"\"'`".contains(byte);
    if !rest.as_bytes().first().is_some_and(quote) {
        return space;
    }
    let operators =
        leading(&rest[1..], |byte| byte.is_ascii_whitespace() || b"+.,&_".contains(&byte));
    let is_reopened = rest.as_bytes().get(1 + operators.len()).is_some_and(quote);
    if is_reopened { &text[..space.len() + operators.len() + 2] } else { space }
}

/// Each word of base64, with the joint before it and the place where it ends.
fn words(text: &str) -> impl Iterator<Item = (&str, &str, usize)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let joint = joint(&text[at..]);
        let word = base64_word(&text[at + joint.len()..]);
        let is_other = word.is_empty() || ssh::starts(&text[at + joint.len()..]);
        at += joint.len() + word.len();
        (!is_other).then_some((joint, word, at))
    })
}

/// The end of exactly `wanted` digits, if a word ends there.
fn counted(text: &str, wanted: usize, spaces_count: bool) -> Option<usize> {
    let mut count = 0;
    for (joint, word, end) in words(text) {
        let spaces = joint.bytes().filter(|&byte| spaces_count && byte == b' ').count();
        count += spaces + word.trim_end_matches('=').len();
        if count >= wanted {
            return (count == wanted).then_some(end);
        }
    }
    None
}

/// Wide words, and a short one that completes them. A name or the start of a key begins another run.
fn shaped(text: &str) -> usize {
    let (mut length, mut digits, mut width) = (0, 0, 0);
    for (joint, word, end) in words(text) {
        let rest = &text[end..];
        let is_last_on_line = rest
            .trim_start_matches(['"', '\'', '`', ',', ';', ')', ']', ' '])
            .chars()
            .next()
            .is_none_or(|c| c == '\n');
        let is_wide = word.len() >= WIDE
            && (is_last_on_line || !rest.starts_with([':', '.', '@']) && !word.ends_with('='));
        let completes = (digits + word.len()) % 4 == 0 || rest.trim_start().is_empty();
        // Text that is wrapped this wide shows it by a second line as wide.
        let was_one_line = width > 128
            && width == digits
            && word.len() != width
            && joint.trim().is_empty()
            && joint.contains('\n');
        let is_other = was_one_line || (starts_like_key(word) && !word.starts_with("LS0t"));
        if length > 0 && (is_other || !(is_wide || (completes && is_last_on_line))) {
            break;
        }
        (length, digits, width) = (end, digits + word.len(), word.len());
        // One `=` at the end of a line may be mail's soft line end.
        let is_soft = word.ends_with('=') && digits % 4 != 0 && rest.starts_with('\n');
        digits -= usize::from(is_soft);
        if !is_wide || (word.ends_with('=') && !is_soft) {
            break;
        }
    }
    length
}

/// Pairs of hex digits with any separators, if there are enough of them to be a key.
fn hex(text: &str) -> Option<usize> {
    let (mut length, mut at, mut count) = (0, 0, 0);
    let mut start = Text::new(String::with_capacity(12));
    loop {
        let word = leading(&text[at..], |byte| is_base64(byte) && byte != b'-');
        let digits = word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or(word);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            break;
        }
        let room = 12 - start.len();
        start.extend(digits.chars().take(room));
        (length, count) = (at + word.len(), count + digits.len());
        let stated = text::decode_hex(&start)
            .filter(|_| start.len() == 12)
            .and_then(|it| stated_length(&it));
        if stated.is_some_and(|bytes| 2 * bytes == count) {
            break;
        }
        at = length
            + leading(&text[length..], |byte| {
                byte.is_ascii_whitespace() || b":,-\"'".contains(&byte)
            })
            .len();
    }
    (count >= 16).then_some(length)
}
