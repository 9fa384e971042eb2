use super::*;
use crate::secret::Random;
use crate::testing::travelled;
use crate::wrapped::decode_value;

#[test]
fn values_survive_every_journey() {
    let bytes = Random::seeded(1).bytes(256);
    for encoding in [Encoding::Base64, Encoding::Hex] {
        let digits = encoding.encode_part(&bytes);
        let lines: String =
            digits.chunks(76).map(|line| format!("{}\n", str::from_utf8(line).unwrap())).collect();
        for (journey, file) in travelled(&lines) {
            assert!(looks_like_text(&file), "{journey}");
            let decoded = decode_value(&repair(&file), |length| length == 256).unwrap();
            assert_eq!((&*decoded.bytes, decoded.encoding), (&bytes, encoding), "{journey}");
        }
    }
}

#[test]
fn values_are_found_after_a_name_and_without_their_pluses() {
    let bytes = [0xfb, 0xef, 0xbe, 0x00, 0x10, 0x83];
    for text in [
        "++++ABCD",
        "----ABCD",
        "SIG=++++ABCD",
        "    ABCD",
        "f(a=b)= fbefbe001083",
        "FB:EF:BE:00:10:83",
    ] {
        let decoded = decode_value(text, |length| length == 6).unwrap();
        assert_eq!(*decoded.bytes, bytes, "{text}");
    }
}

#[test]
fn random_bytes_are_not_text() {
    let mut random = Random::seeded(2);
    assert!(!(0..5000).any(|_| looks_like_text(&random.bytes(64))));
}

#[test]
fn cloudfront_and_base64url_are_told_apart_without_a_tilde() {
    for size in [255, 256, 257] {
        // All ones is `_` in base64url and `~` in CloudFront's alphabet. Zeros need neither.
        let ends_in_ones = [vec![0; size - 3], vec![0xff; 3]].concat();
        for bytes in [vec![0; size], vec![0xff; size], ends_in_ones] {
            let bytes = [&[0xfb, 0xe1, 0x10], &bytes[3..]].concat();
            let text = |encoding: Encoding| String::from_utf8(encoding.encode(&bytes)).unwrap();
            let cloudfront =
                text(Encoding::Base64).replace('+', "-").replace('=', "_").replace('/', "~");
            for text in [cloudfront, text(Encoding::Base64Url)] {
                let decoded = decode_value(&text, |length| length == size).unwrap();
                assert_eq!(*decoded.bytes, bytes, "{text}");
            }
        }
    }
}

#[test]
fn a_damaged_first_block_is_not_dropped_as_a_name() {
    let block =
        String::from_utf8(Encoding::Base64.encode_part(&Random::seeded(3).bytes(256))).unwrap();
    for separator in ["", "\n", ": ", ":", "|"] {
        let text = format!("{}{separator}{block}", &block[4..]);
        let decoded = decode_value(&text, |length| length % 256 == 0);
        assert!(!decoded.is_ok_and(|value| value.bytes.len() % 256 == 0), "{separator:?}");
    }
}

#[test]
fn standard_digits_are_the_64_of_the_alphabet() {
    for byte in 0..=u8::MAX {
        assert_eq!(is_standard_digit(byte), byte.is_ascii_alphanumeric() || b"+/".contains(&byte));
    }
}

/// A last character that needs repair, and is dropped by it, keeps a text from the quick paths.
#[test]
fn clean_text_reads_as_it_would_with_repair() {
    let mut random = Random::seeded(4);
    for length in 0..300 {
        let bytes = random.mutated(&Encoding::Base64.encode(&Random::seeded(5).bytes(length + 1)));
        let text = String::from_utf8_lossy(&bytes);
        let text = text.trim_end();
        assert_eq!(decode_base64(text), decode_base64(&format!("{text} ")), "{text:?}");
        assert_eq!(strip_layout(text, ""), strip_layout(&format!("{text} "), ""), "{text:?}");
        assert_eq!(plain_characters(text), plain_characters(&format!("{text}\u{ad}")), "{text:?}");
    }
}
