//! HMAC and HKDF over SHA-256, with outputs that are wiped.

use crate::secret::Bytes;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

/// The MAC of the parts joined together.
pub(crate) fn hmac_sha256(key: &[u8], parts: &[&[u8]]) -> Bytes {
    #[expect(clippy::expect_used, reason = "HMAC takes a key of any length")]
    let mut mac = Hmac::<Sha256>::new_from_slice(key).expect("any key length");
    parts.iter().for_each(|part| mac.update(part));
    Bytes::new(mac.finalize().as_bytes().to_vec())
}

/// 32 bytes derived from `key`.
pub(crate) fn hkdf_sha256(key: &[u8], salt: &[u8], info: &[u8]) -> Bytes {
    let mut output = Bytes::new(vec![0; 32]);
    #[expect(clippy::expect_used, reason = "HKDF gives up to 8,160 bytes")]
    hkdf::Hkdf::<Sha256>::new(Some(salt), key).expand(info, &mut output).expect("32 bytes");
    output
}
