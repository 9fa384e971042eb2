//! Base64 and hex as people write them.

use super::hex::decode_hex;
use super::{Encoding, blocks, replaced, strip_layout, with_capacity};
use crate::secret::Bytes;
use base64ct::{Base64Unpadded, Encoding as _};

/// Standard or URL-safe, padded or not. Any `=` is dropped, which also undoes mail's soft line ends.
pub(crate) fn decode_base64(text: &str) -> Option<Bytes> {
    let mut digits = with_capacity(text.len());
    digits.extend(text.chars().filter(|&c| c != '=' && !c.is_whitespace()).map(|c| match c {
        '-' => '+',
        '_' => '/',
        c => c,
    }));
    // The decoder's own buffer would not be wiped after a failure.
    let mut bytes = Bytes::new(vec![0; digits.len()]);
    let length = Base64Unpadded::decode(&*digits, &mut bytes).ok()?.len();
    bytes.truncate(length);
    Some(bytes)
}

/// Several values in a row, each with its own padding.
pub(crate) fn decode_base64_parts(text: &str) -> Option<Bytes> {
    let mut bytes = Bytes::new(Vec::with_capacity(text.len()));
    for part in text.split('=') {
        bytes.extend_from_slice(&decode_base64(part)?);
    }
    Some(bytes)
}

/// What `text` may encode, likeliest first. The last reading takes spaces for the plus signs that
/// they were before a web form was decoded.
pub(crate) fn base64_readings(text: &str, prefix: &str) -> Vec<Bytes> {
    let digits = strip_layout(text, prefix);
    let with_plus = strip_layout(&replaced(text, ' ', '+'), prefix);
    let with_plus = if text.contains(' ') { decode_base64(&with_plus) } else { None };
    let mut readings: Vec<_> = [decode_base64_parts(&digits), decode_base64(&digits), with_plus]
        .into_iter()
        .flatten()
        .collect();
    readings.dedup();
    readings
}

/// The bytes of a signature or ciphertext that is written as base64 or hex, perhaps between BEGIN
/// and END lines or after a name. A reading whose length `fits` is preferred.
pub(crate) fn decode_value(
    text: &str,
    fits: impl Fn(usize) -> bool,
) -> Option<(Vec<u8>, Encoding)> {
    let framed = blocks(text).into_iter().next();
    let (body, prefix) = framed.map_or((text, ""), |block| (block.content, block.prefix));
    let body = body.trim_matches(['\0', '\n']);
    // `openssl dgst -hex` puts a name first, and so do configuration files.
    let unnamed = [body.rsplit_once(")= "), body.split_once(": "), body.split_once('=')];
    let bodies = || [body].into_iter().chain(unnamed.iter().flatten().map(|(_, value)| *value));
    let in_hex = bodies().filter_map(decode_hex).map(|bytes| (bytes, Encoding::Hex));
    let in_base64 = bodies()
        .flat_map(|body| base64_readings(body, prefix))
        .map(|bytes| (bytes, Encoding::Base64));
    let mut readings: Vec<_> =
        in_hex.chain(in_base64).filter(|(bytes, _)| !bytes.is_empty()).collect();
    // Hex digits are base64 digits too, but real base64 is very unlikely to have a long run of only
    // those.
    if readings.iter().any(|(bytes, encoding)| *encoding == Encoding::Hex && bytes.len() >= 16) {
        readings.retain(|(_, encoding)| *encoding == Encoding::Hex);
    }
    let best = readings.into_iter().min_by_key(|(bytes, _)| !fits(bytes.len()));
    best.map(|(bytes, encoding)| (bytes.to_vec(), encoding))
}

pub(crate) fn to_hex(bytes: &[u8]) -> String {
    base16ct::lower::encode_string(bytes)
}
