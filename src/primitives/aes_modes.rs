//! AES in CBC and CTR mode, which protect the common key files. Each function works in place.

use aes::{Aes128, Aes192, Aes256};
use cbc::cipher::block_padding::Pkcs7;
use cbc::cipher::{
    BlockCipherDecrypt, BlockModeDecrypt, BlockModeEncrypt, InnerIvInit, KeyInit, KeyIvInit,
    StreamCipher,
};

pub(crate) const BLOCK_SIZE: usize = 16;

/// Returns the length of the plaintext, or None if the padding is wrong.
pub(crate) fn cbc_decrypt(key: &[u8], iv: &[u8], buffer: &mut [u8]) -> Option<usize> {
    match key.len() {
        16 => cbc_decrypt_with(Aes128::new_from_slice(key).ok()?, iv, buffer),
        24 => cbc_decrypt_with(Aes192::new_from_slice(key).ok()?, iv, buffer),
        _ => cbc_decrypt_with(Aes256::new_from_slice(key).ok()?, iv, buffer),
    }
}

/// As [`cbc_decrypt`], with any block cipher.
pub(crate) fn cbc_decrypt_with(
    cipher: impl BlockCipherDecrypt,
    iv: &[u8],
    buffer: &mut [u8],
) -> Option<usize> {
    let mode = cbc::Decryptor::inner_iv_slice_init(cipher, iv).ok()?;
    mode.decrypt_padded::<Pkcs7>(buffer).ok().map(<[u8]>::len)
}

/// Encrypts the first `length` bytes with AES-256. `buffer` needs one more block for the padding.
pub(crate) fn cbc_encrypt<'a>(
    key: &[u8],
    iv: &[u8],
    buffer: &'a mut [u8],
    length: usize,
) -> Option<&'a [u8]> {
    CbcEncryptor::new(key, iv)?.finish(buffer, length)
}

/// As [`cbc_encrypt`], for a message that comes in pieces.
pub(crate) struct CbcEncryptor(cbc::Encryptor<Aes256>);

impl CbcEncryptor {
    pub fn new(key: &[u8], iv: &[u8]) -> Option<Self> {
        cbc::Encryptor::new_from_slices(key, iv).ok().map(Self)
    }

    /// Needs a whole number of blocks.
    pub fn encrypt(&mut self, piece: &mut [u8]) {
        let (blocks, rest) = aes::Block::slice_as_chunks_mut(piece);
        debug_assert!(rest.is_empty());
        self.0.encrypt_blocks(blocks);
    }

    /// Pads and encrypts the last piece, which is the first `length` bytes of `buffer`.
    pub fn finish(self, buffer: &mut [u8], length: usize) -> Option<&[u8]> {
        self.0.encrypt_padded::<Pkcs7>(buffer, length).ok()
    }
}

/// Encrypts or decrypts with AES-256.
pub(crate) fn ctr(key: &[u8], iv: &[u8], buffer: &mut [u8]) -> Option<()> {
    ctr::Ctr128BE::<Aes256>::new_from_slices(key, iv).ok()?.try_apply_keystream(buffer).ok()
}
