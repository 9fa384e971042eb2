//! HMAC and HKDF over SHA-2, with outputs that are wiped.

use crate::Hash;
use crate::secret::Bytes;
use hmac::{Hmac, KeyInit, Mac};
use sha2::{Sha256, Sha384, Sha512};

/// The MAC of the parts joined together.
pub(crate) fn hmac_sha256(key: &[u8], parts: &[&[u8]]) -> Bytes {
    hmac::<Hmac<Sha256>>(key, parts)
}

/// As [`hmac_sha256`]. None unless `hash` is SHA-256, SHA-384 or SHA-512.
pub(crate) fn hmac_sha2(hash: Hash, key: &[u8], parts: &[&[u8]]) -> Option<Bytes> {
    match hash {
        Hash::Sha256 => Some(hmac_sha256(key, parts)),
        Hash::Sha384 => Some(hmac::<Hmac<Sha384>>(key, parts)),
        Hash::Sha512 => Some(hmac::<Hmac<Sha512>>(key, parts)),
        _ => None,
    }
}

fn hmac<M: Mac + KeyInit>(key: &[u8], parts: &[&[u8]]) -> Bytes {
    #[expect(clippy::expect_used, reason = "HMAC takes a key of any length")]
    let mut mac = M::new_from_slice(key).expect("any key length");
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
