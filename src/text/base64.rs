//! Base64 as people write them.

use super::{Text, all_bytes, is_standard_digit, replaced, strip_layout, with_capacity};
use crate::secret::Bytes;
use base64ct::{Base64Unpadded, Encoding as _};

/// Standard or URL-safe, padded or not. Any `=` is dropped, which also undoes mail's soft line ends.
pub(crate) fn decode_base64(text: &str) -> Option<Bytes> {
    let unpadded = text.trim_end_matches('=');
    if all_bytes(unpadded, is_standard_digit) {
        return decode_standard_digits(unpadded);
    }
    let mut digits = with_capacity(text.len());
    digits.extend(text.chars().filter(|&c| c != '=' && !c.is_whitespace()).map(|c| match c {
        '-' => '+',
        '_' => '/',
        c => c,
    }));
    decode_standard_digits(&digits)
}

fn decode_standard_digits(digits: &str) -> Option<Bytes> {
    // The decoder's own buffer would not be wiped after a failure.
    let mut bytes = Bytes::new(vec![0; digits.len()]);
    let length = Base64Unpadded::decode(digits, &mut bytes).ok()?.len();
    bytes.truncate(length);
    Some(bytes)
}

/// Several values in a row, each with its own padding.
pub(crate) fn decode_base64_parts(text: &str) -> Option<Bytes> {
    let mut bytes = Bytes::new(Vec::with_capacity(text.len()));
    // Wiping a buffer for each empty part would make a long run of `=` slow.
    for part in text.split('=').filter(|part| !part.is_empty()) {
        bytes.extend_from_slice(&decode_base64(part)?);
    }
    Some(bytes)
}

/// What `text` may encode, likeliest first. The last reading takes spaces for the plus signs that
/// they were before a web form was decoded.
pub(crate) fn base64_readings(text: &str, prefix: &str) -> Vec<Bytes> {
    let digits = strip_layout(text, prefix);
    let with_plus = text.contains(' ').then(|| strip_layout(&replaced(text, ' ', '+'), prefix));
    let with_plus = with_plus.and_then(|digits| decode_base64(&digits));
    let has_several_parts = digits.trim_end_matches('=').contains('=');
    let as_parts = has_several_parts.then(|| decode_base64_parts(&digits)).flatten();
    let mut readings: Vec<_> =
        [as_parts, decode_base64(&digits), with_plus].into_iter().flatten().collect();
    readings.dedup();
    readings
}

/// Whether `c` is a digit in any of the alphabets.
pub(crate) fn is_base64_digit(c: char) -> bool {
    c.is_ascii_alphanumeric() || "+/-_~".contains(c)
}

/// Whether `word` stands by itself in `text`. Inside base64, any short word may occur by chance.
pub(crate) fn has_word(text: &str, word: &str) -> bool {
    text.split(|c| !is_base64_digit(c)).any(|found| found == word)
}

/// The standard character for one of CloudFront's alphabet, which has `-_~` in place of `+=/`.
pub(crate) fn cloudfront_digit(c: char) -> char {
    match c {
        '-' => '+',
        '_' => '=',
        '~' => '/',
        c => c,
    }
}

/// `digits` in the standard alphabet, if they can be CloudFront's. Each `_` must then stand where
/// padding does, at the end of a group of four.
pub(crate) fn from_cloudfront(digits: &str) -> Option<Text> {
    let is_valid = |group: &[u8]| {
        !matches!(group, [b'_', ..] | [_, b'_', ..])
            && !matches!(group, [_, _, b'_', last] if *last != b'_')
    };
    if digits.contains(['+', '/']) || !digits.as_bytes().chunks(4).all(is_valid) {
        return None;
    }
    let mut standard = with_capacity(digits.len());
    standard.extend(digits.chars().map(cloudfront_digit));
    Some(standard)
}

pub(crate) fn to_hex(bytes: &[u8]) -> String {
    base16ct::lower::encode_string(bytes)
}
