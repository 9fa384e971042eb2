//! OpenSSL's traditional encrypted PEM, with a `DEK-Info` header. It is read, never written: its key
//! is one round of MD5, which hardly slows down guessing.

use crate::formats::item::Item;
use crate::formats::syntax::cipher::Cipher;
use crate::key_encoding::Format;
use crate::key_encoding::asn1::is_one_sequence;
use crate::key_encoding::errors::{CHANGE_CIPHER, malformed, unsupported_cipher, wrong_passphrase};
use crate::secret::Bytes;
use crate::{Result, text};
use md5::{Digest, Md5};

pub const HEADER: &str = "DEK-Info:";

/// `content` is what stands between the BEGIN and END lines.
pub fn read(content: &str, prefix: &str) -> Result<Item> {
    let damaged = || malformed("the key's DEK-Info header is damaged");
    let (_, header) = content.split_once(HEADER).ok_or_else(damaged)?;
    let (name, rest) = header.split_once(',').ok_or_else(damaged)?;
    let cipher = match name.trim().to_ascii_uppercase().as_str() {
        "AES-128-CBC" => Cipher::Aes(16),
        "AES-192-CBC" => Cipher::Aes(24),
        "AES-256-CBC" => Cipher::Aes(32),
        "DES-EDE3-CBC" => Cipher::TripleDes,
        "DES-CBC" => Cipher::Des,
        other => {
            let remedy = CHANGE_CIPHER;
            return Err(unsupported_cipher(&text::quoted(other), Some(remedy)));
        }
    };
    // Line ends may have become spaces or nothing, so the header ends where its IV does.
    let (iv, body) =
        rest.trim_start().split_at_checked(2 * cipher.iv_size()).ok_or_else(damaged)?;
    let iv = text::decode_hex(iv).filter(|iv| iv.len() == cipher.iv_size()).ok_or_else(damaged)?;
    let ciphertext =
        text::base64_readings(body, prefix).into_iter().find(|bytes| cipher.fits(bytes.len()));
    let ciphertext = ciphertext.ok_or_else(|| {
        malformed(
            "the protected key is truncated or damaged: its length is not a whole number of \
             cipher blocks",
        )
    })?;
    Ok(Item::locked(Format::Pkcs1, None, move |passphrase| {
        // EVP_BytesToKey: D₁ = MD5(passphrase || salt), D₂ = MD5(D₁ || passphrase || salt).
        let mut key = Bytes::new(Vec::with_capacity(32));
        for _ in 0..2 {
            let digest =
                Md5::new().chain_update(&key).chain_update(passphrase).chain_update(&iv[..8]);
            key.extend(digest.finalize());
        }
        let plain = cipher.decrypt(&key[..cipher.key_size()], &iv, &ciphertext);
        Ok(vec![Item::binary(
            plain.filter(|plain| is_one_sequence(plain)).ok_or_else(wrong_passphrase)?,
        )])
    }))
}
