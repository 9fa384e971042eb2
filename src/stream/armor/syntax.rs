//! The fixed parts of armor, and the errors for armor that is damaged.

use crate::{Error, ErrorKind};

pub const LABEL: &str = "AGE ENCRYPTED FILE";
pub const BEGIN: &[u8] = b"-----BEGIN AGE ENCRYPTED FILE-----";
pub const END: &[u8] = b"-----END AGE ENCRYPTED FILE-----";
pub const COLUMNS: usize = 64;
pub const BYTES_PER_LINE: usize = 48;

pub fn damaged(flaw: &str) -> Error {
    ErrorKind::DamagedArmor
        .because(format!("the armor is damaged: {flaw}"))
        .with_hint("copy the text again, from the BEGIN line to the END line")
}

pub fn cut_off() -> Error {
    damaged("it is cut off (truncated) before its END line")
}

pub fn trailing_text() -> Error {
    damaged("trailing text follows its END line")
        .with_hint("remove that text, or give it a file of its own")
}

/// Standard base64, with vector instructions where the crate has them.
pub fn vector_engine() -> impl base64::Engine {
    #[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
    return base64::engine::Simd::standard(base64::engine::general_purpose::PAD);
    #[cfg(not(any(
        target_arch = "x86_64",
        all(target_arch = "aarch64", target_feature = "neon")
    )))]
    return base64::engine::general_purpose::STANDARD;
}
