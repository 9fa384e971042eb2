//! Encrypting one short message with RSA itself: OAEP or PKCS #1 v1.5, from bytes to bytes.
//!
//! This is what other libraries call RSA encryption. A 2048-bit key holds up to 190 bytes, such as a
//! session key. For data of any length, use [`crate::stream`].
//!
//! ```
//! use rsakit::encryption::{self, Options, Scheme};
//!
//! let key = rsakit::keygen::generate(2048)?;
//! let ciphertext = encryption::encrypt(key.public_key(), b"a session key")?;
//! assert_eq!(ciphertext.len(), key.public_key().size());
//! assert_eq!(encryption::decrypt(&key, &ciphertext)?, b"a session key");
//!
//! let mut options = Options::default();
//! options.scheme = Scheme::Pkcs1;
//! let ciphertext = encryption::encrypt_with(key.public_key(), b"for an old system", &options)?;
//! assert_eq!(encryption::decrypt_with(&key, &ciphertext, &options)?, b"for an old system");
//! # Ok::<(), rsakit::Error>(())
//! ```

mod block;
mod options;
#[cfg(test)]
mod tests;

pub(crate) use block::{Decryptor, Encryptor, Rejection, pkcs1_settings};
pub(crate) use options::OaepHashes;
pub use options::{Options, Scheme};

use crate::secret::Random;
use crate::{Encoding, ErrorKind, PrivateKey, PublicKey, Result, text};

/// RSAES-OAEP with SHA-256, MGF1 with SHA-256, and no label. The result is as long as the modulus.
///
/// # Errors
///
/// As for [`encrypt_with`].
pub fn encrypt(key: &PublicKey, message: &[u8]) -> Result<Vec<u8>> {
    encrypt_with(key, message, &Options::default())
}

/// As [`encrypt`], with another scheme, hash, label or encoding.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if the message does not fit in one block, [`ErrorKind::Insecure`] for a
/// short key or no padding, and [`ErrorKind::Unsupported`] for a key that is restricted to PSS.
pub fn encrypt_with(key: &PublicKey, message: &[u8], options: &Options) -> Result<Vec<u8>> {
    let encryptor = Encryptor::new(key, options)?;
    if message.len() > encryptor.capacity {
        return Err(ErrorKind::InvalidInput
            .because(format!(
                "the message has {} bytes, but one block of this key holds at most {}",
                message.len(),
                encryptor.capacity
            ))
            .with_hint("encrypt longer data as a stream, in the age format"));
    }
    let block = encryptor.encrypt(message, &mut Random::new()?)?;
    Ok(options.encoding.unwrap_or_default().encode_part(&block))
}

/// Undoes [`encrypt`].
///
/// # Errors
///
/// As for [`decrypt_with`].
pub fn decrypt(key: &PrivateKey, ciphertext: &[u8]) -> Result<Vec<u8>> {
    decrypt_with(key, ciphertext, &Options::default())
}

/// Undoes [`encrypt_with`]. Nothing is detected: the ciphertext is raw unless `options` names an encoding.
///
/// # Errors
///
/// [`ErrorKind::Decryption`], whatever is wrong with the ciphertext. With [`Scheme::Pkcs1`], bad padding
/// is not an error and gives a pseudo-random message, so that nobody can use the error as an oracle.
/// That suits a service, which must then check the message in some other way.
pub fn decrypt_with(key: &PrivateKey, ciphertext: &[u8], options: &Options) -> Result<Vec<u8>> {
    decrypt_block(key, ciphertext, options, Rejection::Implicit)
}

/// As [`decrypt_with`], with a choice of what bad PKCS #1 v1.5 padding gives.
pub(crate) fn decrypt_block(
    key: &PrivateKey,
    ciphertext: &[u8],
    options: &Options,
    rejection: Rejection,
) -> Result<Vec<u8>> {
    let decryptor = Decryptor::new(key, options, rejection)?;
    let size = key.public_key().size();
    let block = match options.encoding.unwrap_or_default() {
        Encoding::Raw => Some(ciphertext.to_vec()),
        Encoding::Hex => text::decode_hex(&text::repair(ciphertext)).map(|bytes| bytes.to_vec()),
        Encoding::Base64 | Encoding::Base64Url => {
            text::decode_base64(&text::repair(ciphertext)).map(|bytes| bytes.to_vec())
        }
    };
    let block = block.filter(|block| block.len() == size).ok_or_else(|| {
        ErrorKind::Decryption
            .because(format!("the ciphertext is not one block of {size} bytes"))
            .with_hint("check its encoding, and that it is whole and for a key of this size")
    })?;
    let mut message = Vec::with_capacity(size);
    decryptor.decrypt(&block, &mut message)?;
    Ok(message)
}
