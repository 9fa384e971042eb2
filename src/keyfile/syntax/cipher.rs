//! The ciphers under which PEM, PKCS #8 and PKCS #12 keys are found. All but one are in CBC mode.

use crate::secret::Bytes;
use aes_gcm::{AeadInOut, Aes128Gcm, Aes256Gcm};
use cbc::cipher::{
    BlockCipherDecrypt, BlockModeDecrypt, InnerIvInit, KeyInit, block_padding::Pkcs7,
};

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
        let length = match self {
            Self::Aes(16) => cbc(aes::Aes128::new_from_slice(key).ok()?, iv, &mut buffer),
            Self::Aes(24) => cbc(aes::Aes192::new_from_slice(key).ok()?, iv, &mut buffer),
            Self::Aes(_) => cbc(aes::Aes256::new_from_slice(key).ok()?, iv, &mut buffer),
            Self::AesGcm(16) => gcm(Aes128Gcm::new_from_slice(key).ok()?, iv, &mut buffer),
            Self::AesGcm(_) => gcm(Aes256Gcm::new_from_slice(key).ok()?, iv, &mut buffer),
            Self::TripleDes => cbc(des::TdesEde3::new_from_slice(key).ok()?, iv, &mut buffer),
            Self::TwoKeyDes => cbc(des::TdesEde2::new_from_slice(key).ok()?, iv, &mut buffer),
            Self::Rc2(size) => cbc(rc2::Rc2::new_with_eff_key_len(key, 8 * size), iv, &mut buffer),
            Self::Des => cbc(des::Des::new_from_slice(key).ok()?, iv, &mut buffer),
        }?;
        buffer.truncate(length);
        Some(buffer)
    }
}

fn cbc(cipher: impl BlockCipherDecrypt, iv: &[u8], buffer: &mut [u8]) -> Option<usize> {
    let mode = cbc::Decryptor::inner_iv_slice_init(cipher, iv).ok()?;
    mode.decrypt_padded::<Pkcs7>(buffer).ok().map(<[u8]>::len)
}

/// The tag follows the ciphertext.
fn gcm(cipher: impl AeadInOut, nonce: &[u8], buffer: &mut [u8]) -> Option<usize> {
    let length = buffer.len().checked_sub(16)?;
    let (data, tag) = buffer.split_at_mut(length);
    let (nonce, tag) = (nonce.try_into().ok()?, (&*tag).try_into().ok()?);
    cipher.decrypt_inout_detached(nonce, &[], data.into(), tag).ok().map(|()| length)
}
