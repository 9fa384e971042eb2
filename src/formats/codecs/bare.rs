//! Base64 or hex with no frame around it: a binary key, a whole text file, or a piece of either.

use crate::formats::item::{Fallback, Item, Wrapped};
use crate::key_encoding::errors::malformed;
use crate::text;

/// A line of PEM has 64 digits. A hash or a fingerprint has fewer.
const LINE: usize = 60;
/// A 1024-bit number.
const SMALLEST_MODULUS: usize = 171;
/// Base64 that shows a key: RSA's OID in its three alignments, the usual end of a public key, and `ssh-rsa`.
const SIGNS: [&str; 5] = ["KoZIhvcNAQ", "qGSIb3DQE", "hkiG9w0B", "IDAQAB", "NzaC1yc2E"];
const KEY_NAMES: [&str; 10] =
    ["key", "cert", "crt", "pub", "rsa", "x5c", "modulus", "pem", "chain", "recipient"];

/// `name` is None for digits that start their line. `is_key` says that they start like a key, or
/// are followed by the END line of one.
pub fn read_base64(digits: &str, name: Option<&str>, is_key: bool) -> Item {
    let joined = text::strip_layout(digits, "");
    let count = |is: fn(&u8) -> bool| joined.bytes().filter(is).count();
    // Random base64 has many letters of each case, which words and hex do not.
    let is_random =
        8 * count(u8::is_ascii_uppercase).min(count(u8::is_ascii_lowercase)) > joined.len();
    let is_key_name =
        |name: &str| name == "n" || KEY_NAMES.iter().any(|word| name.to_lowercase().contains(word));
    let has_signs_of_key = is_key
        || name.is_some_and(|name| name.starts_with("ssh-rsa") && is_random)
        || SIGNS.iter().any(|sign| joined.contains(sign));
    let could_be_key = has_signs_of_key
        || (is_random && name.is_none() && joined.len() >= LINE)
        || (is_random && name.is_some_and(is_key_name) && joined.len() >= SMALLEST_MODULUS);
    let readings = text::base64_readings(digits, "");
    let is_text =
        readings.first().is_some_and(|bytes| bytes.len() >= 8 && text::looks_like_text(bytes));
    let fallback = if is_text {
        Fallback::KeepFindings
    } else if could_be_key {
        damage("base64")
    } else if is_random && joined.len() >= SMALLEST_MODULUS {
        Fallback::Unexplained
    } else {
        Fallback::Nothing
    };
    let item = Item::from(Wrapped { fallback, ..Wrapped::new(readings) }).with_alias(name);
    Item { is_stray: !has_signs_of_key && !is_text, ..item }
}

/// Listings of keys and certificates are full of hex, so it counts only if it starts as a key does.
pub fn read_hex(digits: &str, name: Option<&str>) -> Option<Item> {
    let bytes = text::decode_hex(digits)?;
    // An odd count shifts every digit, so the start is looked at by itself.
    let start: String = digits[..digits.len().min(80)]
        .replace("0x", "")
        .chars()
        .filter(char::is_ascii_hexdigit)
        .take(10)
        .collect();
    let fallback = match text::decode_hex(&start)?[..] {
        [0x30, 0x82, _, _, 0x30 | 2, ..] | [0x30, 0x81, _, 0x30 | 2, ..] => damage("hex"),
        _ if text::looks_like_text(&bytes) => Fallback::KeepFindings,
        _ => Fallback::Nothing,
    };
    let wrapped = Wrapped { fallback, ..Wrapped::new(vec![bytes]) };
    Some(Item::from(wrapped).with_alias(name))
}

fn damage(radix: &str) -> Fallback {
    let problem =
        format!("this {radix} is not a complete key; it may be a key that is truncated or damaged");
    Fallback::Damaged(malformed(problem).with_hint(
        "get a fresh copy of the key; if this is not a key, remove it or put `#` before each of \
         its lines",
    ))
}
