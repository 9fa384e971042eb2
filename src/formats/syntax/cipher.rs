//! The ciphers of protected keys, CMS envelopes and JWE. All but AES-GCM are in CBC mode.

use crate::primitives::aes_modes::{cbc_decrypt, cbc_decrypt_with as cbc};
use crate::secret::{Bytes, Mask, Public};
use aes::{Aes128, Aes192, Aes256};
use aes_gcm::KeyInit;
use aes_gcm::aead::consts::{U12, U16};
use aes_gcm::{AeadInOut, Aes256Gcm, AesGcm};
use cbc::cipher::{BlockModeEncrypt, KeyIvInit, block_padding::Pkcs7};

#[derive(Clone, Copy, PartialEq)]
pub enum Cipher {
    /// With the key's length in bytes.
    Aes(usize),
    AesGcm(usize),
    TripleDes,
    TwoKeyDes,
    Des,
    /// With the key's length in bytes, all of which is effective.
    Rc2(usize),
}

impl Cipher {
    pub fn key_size(self) -> usize {
        match self {
            Self::Aes(size) | Self::AesGcm(size) | Self::Rc2(size) => size,
            Self::TwoKeyDes => 16,
            Self::TripleDes => 24,
            Self::Des => 8,
        }
    }

    pub fn iv_size(self) -> usize {
        match self {
            Self::Aes(_) => 16,
            Self::AesGcm(_) => 12,
            _ => 8,
        }
    }

    /// Whether a ciphertext can have this length.
    pub fn fits(self, length: usize) -> bool {
        length > 0 && (matches!(self, Self::AesGcm(_)) || length.is_multiple_of(self.iv_size()))
    }

    /// None if the padding or the tag is wrong. It works in place, so no plaintext escapes the wiping.
    pub fn decrypt(self, key: &[u8], iv: &[u8], ciphertext: &[u8]) -> Option<Bytes> {
        let mut buffer = Bytes::new(ciphertext.into());
        let length = self.decrypt_in_place(key, iv, &mut buffer)?;
        buffer.truncate(length);
        Some(buffer)
    }

    /// Returns the length of the plaintext. For GCM, a tag of 16 bytes follows the ciphertext.
    pub fn decrypt_in_place(self, key: &[u8], iv: &[u8], buffer: &mut [u8]) -> Option<usize> {
        match self {
            Self::Aes(_) => cbc_decrypt(key, iv, buffer),
            Self::AesGcm(_) => {
                let (data, tag) = buffer.split_at_mut(buffer.len().checked_sub(16)?);
                gcm_decrypt(key, iv, &[], data, tag).map(|()| data.len())
            }
            Self::TripleDes => cbc(des::TdesEde3::new_from_slice(key).ok()?, iv, buffer),
            Self::TwoKeyDes => cbc(des::TdesEde2::new_from_slice(key).ok()?, iv, buffer),
            Self::Rc2(size) => cbc(rc2::Rc2::new_with_eff_key_len(key, 8 * size), iv, buffer),
            Self::Des => cbc(des::Des::new_from_slice(key).ok()?, iv, buffer),
        }
    }
}

/// Triple DES in CBC mode, for old readers of PKCS #12.
pub fn triple_des_encrypt(key: &[u8], iv: &[u8], plain: &[u8]) -> Option<Vec<u8>> {
    let mode = cbc::Encryptor::<des::TdesEde3>::new_from_slices(key, iv).ok()?;
    Some(mode.encrypt_padded_vec::<Pkcs7>(plain))
}

/// AES-GCM with a nonce of 12 bytes, and a tag of 12 or 16. If the tag is wrong, `data` is left as it was.
pub fn gcm_decrypt(
    key: &[u8],
    nonce: &[u8],
    associated_data: &[u8],
    data: &mut [u8],
    tag: &[u8],
) -> Option<()> {
    let open = match (key.len(), tag.len()) {
        (16, 12) => open_with::<AesGcm<Aes128, U12, U12>>,
        (24, 12) => open_with::<AesGcm<Aes192, U12, U12>>,
        (_, 12) => open_with::<AesGcm<Aes256, U12, U12>>,
        (16, _) => open_with::<AesGcm<Aes128, U12, U16>>,
        (24, _) => open_with::<AesGcm<Aes192, U12, U16>>,
        _ => open_with::<Aes256Gcm>,
    };
    open(key, nonce, associated_data, data, tag)
}

fn open_with<C: AeadInOut + KeyInit>(
    key: &[u8],
    nonce: &[u8],
    associated_data: &[u8],
    data: &mut [u8],
    tag: &[u8],
) -> Option<()> {
    let (nonce, tag) = (nonce.try_into().ok()?, tag.try_into().ok()?);
    C::new_from_slice(key)
        .ok()?
        .decrypt_inout_detached(nonce, associated_data, data.into(), tag)
        .ok()
}

/// Compares two keys or tags in constant time. Only their lengths and the answer leak.
pub fn is_same(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && Mask::equal_bytes(a, b).reveal(Public::PaddingVerdict)
}
