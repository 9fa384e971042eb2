//! Recognising a key by its first few bytes.

use super::words::starts_with_any;
use crate::text;

/// How keys start in base64, apart from DER with a definite length.
const BASE64_STARTS: [&str; 10] = [
    "AAAAB3Nz",     // an SSH blob of type ssh-rsa or ssh-dss
    "AAAAC3Nz",     // an SSH blob of type ssh-ed25519
    "b3BlbnNzaC1r", // "openssh-k"
    "LS0tLS1C",     // "-----B"
    "c3NoLXJz",     // "ssh-rs"
    "BgIAAA",       // a public CryptoAPI blob
    "BwIAAA",       // a private CryptoAPI blob
    "UlNBM",        // a CNG blob
    "MIACAQM",      // PKCS #12 with an indefinite length
    "MIAGCS",       // PKCS #7 with an indefinite length
];

/// The total length that a DER header states, if it could be the header of a key.
///
/// That is a sequence (0x30) whose first member is a sequence, an integer (2) or an OID (6).
pub fn der_length(bytes: &[u8]) -> Option<usize> {
    match *bytes {
        [0x30, 0x82, high, low, 0x30 | 2 | 6, ..] => {
            Some(4 + usize::from(u16::from_be_bytes([high, low])))
        }
        [0x30, 0x81, length, 0x30 | 2 | 6, ..] => Some(3 + usize::from(length)),
        [0x30, length @ ..=0x7f, 0x30 | 2, ..] => Some(2 + usize::from(length)),
        _ => None,
    }
}

/// As [`der_length`], for DER that is written in base64.
pub fn der_length_in_base64(digits: &str) -> Option<usize> {
    der_length(&text::decode_base64(digits.get(..8)?)?)
}

/// Whether `digits` starts like the base64 of a binary key, an SSH line or a PEM block.
pub fn starts_like_key(digits: &str) -> bool {
    starts_with_any(digits, &BASE64_STARTS) || der_length_in_base64(digits).is_some()
}
