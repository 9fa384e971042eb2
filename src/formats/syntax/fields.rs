//! A key that is written as named numbers in base64, as in JWK and XML.
//!
//! Such a number has no length or checksum, so misreading it gives a different key. A value that could
//! be read in two ways is therefore refused. One that can only be hex or decimal is read with a warning.

use crate::Result;
use crate::formats::item::Item;
use crate::key::Numbers;
use crate::key_encoding::Format;
use crate::key_encoding::errors::malformed;
use crate::secret::Bytes;
use crate::text::{self, Text};
use base64ct::{Base64, Encoding};
use num_bigint::BigUint;

/// Base64 this long has only hex digits once in 26 million times.
const SHORTEST_HEX: usize = 16;

/// Builds a key from the names and values of n, e, d, p, q, dp, dq and qinv. Those that are absent are empty.
pub fn read(format: Format, names: [&str; 8], values: [Text; 8]) -> Result<Item> {
    let mut warnings = Vec::new();
    let numbers = std::array::from_fn(|index| {
        let name = names[index];
        let value = text::unescape(&values[index]);
        let to_error = |problem| malformed(format!("the {format} key's \"{name}\" {problem}"));
        let (bytes, radix) = number(value.trim(), index).map_err(to_error)?;
        warnings.extend(
            radix.map(|radix| format!("\"{name}\" should be base64, but was read as {radix}")),
        );
        Ok(bytes)
    });
    let [n, e, d, p, q, dp, dq, qinv]: [Result<Bytes>; 8] = numbers;
    let (n, e, d) = (n?, e?, d?);
    if n.is_empty() || e.is_empty() {
        return Err(malformed(format!("the {format} key has no modulus or no exponent")));
    }
    let numbers = match d.is_empty() {
        true => Numbers::public(&n, &e),
        false => Numbers::private(&n, &e, &d, [&p?, &q?, &dp?, &dq?, &qinv?]),
    };
    Ok(warnings.into_iter().fold(Item::key(format, numbers), Item::with_warning))
}

/// A number's bytes with its radix, if that was not base64. The error completes a sentence about it.
type Reading = std::result::Result<(Bytes, Option<&'static str>), &'static str>;

// The positions of n and e among the values.
const MODULUS: usize = 0;
const EXPONENT: usize = 1;

/// Decodes the value at `index`. It should be base64, but people also write decimal and hex.
fn number(value: &str, index: usize) -> Reading {
    let digits = text::without_hex_prefix(value);
    let is_hex = digits.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b':');
    let is_decimal = value.bytes().all(|byte| byte.is_ascii_digit());
    match index {
        EXPONENT if is_hex && value.starts_with(|c: char| c.is_ascii_digit()) => exponent(value),
        _ if !is_hex || value.len() < SHORTEST_HEX => Ok((base64(value)?, None)),
        MODULUS if is_decimal && value.len() <= 5000 => {
            let n = value.parse::<BigUint>().map_err(|_| "is not a number")?;
            Ok((n.to_bytes_be().into(), Some("decimal")))
        }
        _ if is_decimal => Err("is in decimal, not base64"),
        _ => Ok((text::decode_hex(value).ok_or("is not a number")?, Some("hex"))),
    }
}

/// Short digits could be decimal or hex, so only the exponents in common use are recognised.
fn exponent(value: &str) -> Reading {
    match text::without_hex_prefix(value).replace(':', "").trim_start_matches('0') {
        "65537" => Ok((vec![1, 0, 1].into(), Some("decimal"))),
        "10001" => Ok((vec![1, 0, 1].into(), Some("hex"))),
        "17" if value == "17" => Ok((vec![17].into(), Some("decimal"))),
        "3" => Ok((vec![3].into(), Some("decimal"))),
        _ => Err("is ambiguous: it could be decimal, hex or base64"),
    }
}

/// Decodes base64, in which a space may once have been a line end or a `+`. If that is unclear, the
/// reading that gives a usual size is taken: a multiple of 16 bytes, apart from a leading zero.
fn base64(value: &str) -> std::result::Result<Bytes, &'static str> {
    let is_wrapped = value.contains('\n') || !value.contains(' ') || value.contains('+');
    let pieces: Vec<_> = value.split(' ').map(str::len).collect();
    let is_regular =
        pieces[..pieces.len() - 1].iter().all(|&length| length == pieces[0] && length % 4 == 0);
    let plain = text::decode_base64(value);
    let with_plus = || text::decode_base64(&text::replaced(value, ' ', '+'));
    let has_usual_size = |bytes: &Bytes| bytes.len() % 16 == usize::from(bytes.first() == Some(&0));
    let bytes = match plain {
        _ if is_wrapped => plain,
        Some(bytes) if is_regular && has_usual_size(&bytes) => Some(bytes),
        _ => with_plus().filter(has_usual_size).or(plain.filter(has_usual_size)),
    };
    let bytes = bytes.ok_or("is not base64, or has lost characters")?;
    if bytes.len() >= 32 && bytes.iter().all(u8::is_ascii_hexdigit) {
        return Err("is the base64 of hex or decimal digits, not of the number's bytes");
    }
    Ok(bytes)
}

/// Standard base64 with padding, in constant time and in memory that is wiped.
pub fn encode(bytes: &[u8]) -> Text {
    Text::new(Base64::encode_string(bytes))
}
