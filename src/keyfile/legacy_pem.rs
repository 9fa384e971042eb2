//! OpenSSL's traditional encrypted PEM, with a `DEK-Info` header. It is read, never written: its key
//! is one round of MD5, which hardly slows down guessing.

use super::asn1;
use super::item::{Item, malformed, unsupported_cipher, wrong_passphrase};
use crate::secret::Bytes;
use crate::{Result, text};
use cbc::cipher::{BlockCipherDecrypt, BlockModeDecrypt, KeyInit, KeyIvInit, block_padding::Pkcs7};
use md5::{Digest, Md5};

/// `info` is the header's value, as in `AES-256-CBC,0123…`.
pub(super) fn read(info: &str, ciphertext: Bytes) -> Result<Item> {
    let (name, iv) = info.split_once(',').unwrap_or((info, ""));
    let (key_size, decrypt): (_, Decrypt) = match name.to_ascii_uppercase().as_str() {
        "AES-128-CBC" => (16, decrypt_cbc::<aes::Aes128>),
        "AES-192-CBC" => (24, decrypt_cbc::<aes::Aes192>),
        "AES-256-CBC" => (32, decrypt_cbc::<aes::Aes256>),
        "DES-EDE3-CBC" => (24, decrypt_cbc::<des::TdesEde3>),
        _ => {
            return Err(unsupported_cipher(
                &text::quoted(name),
                "openssl pkey -aes256 -in OLD -out NEW",
            ));
        }
    };
    let iv = text::decode_hex(iv)
        .filter(|iv| iv.len() == if name.starts_with(['D', 'd']) { 8 } else { 16 });
    let iv = iv.ok_or_else(|| malformed("the key's DEK-Info header is damaged"))?;
    if ciphertext.is_empty() || !ciphertext.len().is_multiple_of(iv.len()) {
        return Err(malformed(
            "the protected key is truncated or damaged: it is no whole number of blocks",
        ));
    }
    Ok(Item::locked(move |passphrase| {
        // EVP_BytesToKey: D₁ = MD5(passphrase || salt), D₂ = MD5(D₁ || passphrase || salt).
        let mut key = Bytes::new(Vec::with_capacity(32));
        for _ in 0..2 {
            let digest =
                Md5::new().chain_update(&key).chain_update(passphrase).chain_update(&iv[..8]);
            key.extend(digest.finalize());
        }
        let plain = decrypt(&key[..key_size], &iv, &ciphertext).ok_or_else(wrong_passphrase)?;
        asn1::read_decrypted(&plain)
    }))
}

type Decrypt = fn(&[u8], &[u8], &[u8]) -> Option<Bytes>;

fn decrypt_cbc<C: BlockCipherDecrypt + KeyInit>(
    key: &[u8],
    iv: &[u8],
    ciphertext: &[u8],
) -> Option<Bytes> {
    cbc::Decryptor::<C>::new_from_slices(key, iv)
        .ok()?
        .decrypt_padded_vec::<Pkcs7>(ciphertext)
        .ok()
        .map(Bytes::new)
}
