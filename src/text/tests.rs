use super::*;
use crate::secret::Random;
use crate::testing::travelled;

#[test]
fn values_survive_every_journey() {
    let bytes = Random::seeded(1).bytes(256);
    for encoding in [Encoding::Base64, Encoding::Hex] {
        let digits = encoding.encode_part(&bytes);
        let lines: String =
            digits.chunks(76).map(|line| format!("{}\n", str::from_utf8(line).unwrap())).collect();
        for (journey, file) in travelled(&lines) {
            assert!(looks_like_text(&file), "{journey}");
            let decoded = decode_value(&repair(&file), |length| length == 256);
            assert_eq!(decoded, Some((bytes.clone(), encoding)), "{journey}");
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
        let (decoded, _) = decode_value(text, |length| length == 6).unwrap();
        assert_eq!(decoded, bytes, "{text}");
    }
}

#[test]
fn random_bytes_are_not_text() {
    let mut random = Random::seeded(2);
    assert!(!(0..5000).any(|_| looks_like_text(&random.bytes(64))));
}
