//! What the first digits of a run tell about it.

use crate::{secret::Bytes, text};

/// The first bytes of `digits`, if they are base64.
pub fn first_bytes(digits: &str) -> Option<Bytes> {
    digits.get(..8).and_then(text::decode_base64)
}

/// The whole length of the DER sequence that starts with these bytes, if it could be a key's.
pub fn stated_length(bytes: &[u8]) -> Option<usize> {
    match *bytes {
        [0x30, 0x82, high, low, 0x30 | 2 | 6, ..] => {
            Some(4 + usize::from(u16::from_be_bytes([high, low])))
        }
        [0x30, 0x81, length, 0x30 | 2 | 6, ..] => Some(3 + usize::from(length)),
        [0x30, length @ ..=0x7f, 0x30 | 2, ..] => Some(2 + usize::from(length)),
        _ => None,
    }
}

/// Whether base64 starts as that of a binary key, an SSH line or a PEM block does.
pub fn starts_like_key(digits: &str) -> bool {
    [
        "AAAAB3Nz",
        "AAAAC3Nz",
        "b3BlbnNzaC1r",
        "LS0tLS1C",
        "c3NoLXJz",
        "BgIAAA",
        "BwIAAA",
        "UlNBM",
        "MIACAQM",
        "MIAGCS",
    ]
    .iter()
    .any(|it| digits.starts_with(it))
        || first_bytes(digits).is_some_and(|bytes| stated_length(&bytes).is_some())
}
