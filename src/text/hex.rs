//! Reading hexadecimal. Every reader uses these functions, so all accept the same prefix and digits.
//!
//! Hex may hold a private key, so the digits are decoded in constant time into memory that is wiped.

use super::Text;
use crate::secret::Bytes;

/// What follows `0x` or `0X`, if `text` starts with one of them.
pub(crate) fn strip_hex_prefix(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or(text.strip_prefix("0X"))
}

/// `text` without `0x` or `0X`, whether or not it has one.
pub(crate) fn without_hex_prefix(text: &str) -> &str {
    strip_hex_prefix(text).unwrap_or(text)
}

/// Hex as it is found in files: in either case, with any of `0x`, colons, commas, hyphens, quotes and
/// white space. An odd number of digits is read with a zero in front.
pub(crate) fn decode_hex(text: &str) -> Option<Bytes> {
    let mut digits = Text::new(String::with_capacity(text.len() + 1));
    for word in text.split(|c: char| c.is_whitespace() || ":,-\"'".contains(c)) {
        digits.push_str(without_hex_prefix(word));
    }
    if digits.len() % 2 == 1 {
        digits.insert(0, '0');
    }
    decode_digits(&digits)
}

/// The bytes of a list such as `{0x3f, 0x5, (byte) 0xA0}`, in any brackets or none. Words before and
/// after the list, such as a declaration, are ignored. A word inside it gives None.
pub(crate) fn decode_byte_list(text: &str) -> Option<Bytes> {
    let mut digits = Text::new(String::with_capacity(text.len()));
    let mut has_ended = false;
    let words = text.split(|c: char| !c.is_ascii_alphanumeric());
    for word in words.filter(|word| !["", "byte"].contains(word)) {
        match strip_hex_prefix(word).filter(|byte| (1..=2).contains(&byte.len())) {
            Some(_) if has_ended => return None,
            Some(byte) => digits.extend([&"00"[byte.len()..], byte]),
            None => has_ended = !digits.is_empty(),
        }
    }
    decode_digits(&digits)
}

/// A public byte string that a user types, such as a digest or a label: in either case, perhaps
/// after `0x`, and perhaps with colons or spaces. An odd number of digits is a typing error.
pub fn decode_hex_bytes(text: &str) -> Option<Vec<u8>> {
    let digits = without_hex_prefix(text.trim()).replace([':', ' '], "");
    decode_digits(&digits).map(|bytes| bytes.to_vec())
}

fn decode_digits(digits: &str) -> Option<Bytes> {
    let mut bytes = Bytes::new(vec![0; digits.len() / 2]);
    base16ct::mixed::decode(digits.as_bytes(), &mut bytes).ok()?;
    Some(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::internal::keyfile::{self, Parts};
    use crate::math::{self, Radix};
    use crate::signature::Digest;

    #[test]
    fn every_reader_takes_the_same_spellings() {
        let bytes = [0x0c, 0xa1];
        for text in ["0x0ca1", "0X0CA1", "0X0ca1", "0c:a1", "0x0c:a1", "0X0C:A1"] {
            assert_eq!(decode_hex(text).unwrap()[..], bytes, "{text}");
            assert_eq!(decode_hex_bytes(text).unwrap(), bytes, "{text}");
            assert_eq!(math::parse(text, Radix::Decimal).unwrap(), 3233.into(), "{text}");
            assert_eq!(text.parse::<Digest>().unwrap().bytes, bytes, "{text}");
            let parts = Parts { n: Some(text.as_bytes()), e: Some(b"0X11"), ..Parts::default() };
            let (key, _) = keyfile::build(&parts).unwrap();
            assert_eq!([key.n(), key.e()], [3233u32.into(), 17u32.into()], "{text}");
        }
    }

    #[test]
    fn the_numbers_of_a_json_key_may_have_either_prefix() {
        let n = math::BigUint::from(u128::MAX);
        for prefix in ["0x", "0X"] {
            let json = format!(r#"{{"kty":"RSA","n":"{prefix}{n:x}","e":"{prefix}10001"}}"#);
            let key = keyfile::read_public(json.as_bytes()).unwrap();
            assert_eq!([key.n(), key.e()], [n.clone(), 65_537u32.into()], "{prefix}");
        }
    }

    #[test]
    fn typed_bytes_need_two_digits_each_and_one_prefix_at_most() {
        for text in ["0X1", "abc", "0x0x10", "1g", "-10"] {
            assert_eq!(decode_hex_bytes(text), None, "{text}");
        }
    }
}
