//! `ENCRYPTED PRIVATE KEY` with the usual protection: PBKDF2 and AES-CBC (RFC 8018, 6.2).

use super::asn1::{Node, damaged, is_one_sequence, sequence};
use super::errors::{malformed, needs_formats, unsupported_algorithm, wrong_passphrase};
use super::kdf::Pbkdf2;
use crate::primitives::aes_modes::{self, BLOCK_SIZE};
use crate::secret::{Bytes, Random};
use crate::{Error, Hash, Result};
use der::asn1::{Null, ObjectIdentifier as Oid, OctetStringRef};
use der::{Encode, Tag};

/// What OWASP recommends for PBKDF2 with SHA-256. scrypt would be harder still, but stock OpenSSL
/// refuses it above 32 MiB.
pub const ITERATIONS: u32 = 600_000;

pub const PBES2: &str = "1.2.840.113549.1.5.13";
pub const PBKDF2: &str = "1.2.840.113549.1.5.12";
const HMAC_SHA_256: &str = "1.2.840.113549.2.9";
const AES_256_CBC: &str = "2.16.840.1.101.3.4.1.42";

/// The length of the key in bytes, if `oid` names AES in CBC mode.
pub fn aes_cbc_key_size(oid: &str) -> Option<usize> {
    match oid {
        "2.16.840.1.101.3.4.1.2" => Some(16),
        "2.16.840.1.101.3.4.1.22" => Some(24),
        AES_256_CBC => Some(32),
        _ => None,
    }
}

/// An algorithm's OID, and its parameters, which it must have.
pub fn with_parameters<'a>(algorithm: &Node<'a>) -> Result<(String, Node<'a>)> {
    let (oid, parameters) = algorithm.algorithm()?;
    let oid = oid.to_string();
    let parameters = parameters.ok_or_else(|| unsupported_algorithm(&oid))?;
    Ok((oid, parameters))
}

pub fn mismatched_parameters() -> Error {
    malformed("the key's passphrase parameters do not match its cipher")
}

pub fn partial_block() -> Error {
    malformed("the protected key is damaged: its length is not a whole number of cipher blocks")
}

/// The PKCS #8 key in the two fields of an EncryptedPrivateKeyInfo (RFC 5958, 3).
pub fn decrypt(algorithm: &Node, ciphertext: &Node, passphrase: &[u8]) -> Result<Bytes> {
    let unusual = || needs_formats("the key is not protected with PBKDF2 and AES-CBC");
    let (scheme, parameters) = with_parameters(algorithm)?;
    if scheme != PBES2 {
        return Err(unusual());
    }
    let [kdf, cipher] = parameters.children()?[..] else { return Err(damaged()) };
    let (kdf, kdf_parameters) = with_parameters(&kdf)?;
    let (cipher, iv) = with_parameters(&cipher)?;
    let key_size = aes_cbc_key_size(&cipher).filter(|_| kdf == PBKDF2).ok_or_else(unusual)?;
    let kdf = Pbkdf2::read(&kdf_parameters)?;
    let iv = iv.content(Tag::OctetString)?;
    if iv.len() != BLOCK_SIZE || kdf.key_size.is_some_and(|stated| stated != key_size as u64) {
        return Err(mismatched_parameters());
    }
    let mut buffer = Bytes::new(ciphertext.content(Tag::OctetString)?.into());
    if buffer.is_empty() || !buffer.len().is_multiple_of(BLOCK_SIZE) {
        return Err(partial_block());
    }
    let key = kdf.derive(passphrase, key_size).ok_or_else(wrong_passphrase)?;
    let length = aes_modes::cbc_decrypt(&key, iv, &mut buffer).ok_or_else(wrong_passphrase)?;
    buffer.truncate(length);
    if is_one_sequence(&buffer) { Ok(buffer) } else { Err(wrong_passphrase()) }
}

/// An EncryptedPrivateKeyInfo, with PBKDF2-HMAC-SHA-256 and AES-256-CBC.
pub fn encrypt(plain: &[u8], passphrase: &[u8], random: &mut Random) -> Option<Bytes> {
    let (salt, iv) = (random.array::<16>(), random.array::<BLOCK_SIZE>());
    let kdf =
        Pbkdf2 { hash: Hash::Sha256, salt: salt.into(), iterations: ITERATIONS, key_size: None };
    let key = kdf.derive(passphrase, 32)?;
    let mut buffer = Bytes::new([plain, &[0; BLOCK_SIZE]].concat());
    let ciphertext = aes_modes::cbc_encrypt(&key, &iv, &mut buffer, plain.len())?;
    encode(&salt, &iv, ciphertext).ok()
}

fn encode(salt: &[u8], iv: &[u8], ciphertext: &[u8]) -> der::Result<Bytes> {
    let octets = |bytes| OctetStringRef::new(bytes)?.to_der();
    let algorithm = |oid, parameters: &[u8]| sequence(&[&Oid::new(oid)?.to_der()?, parameters]);
    let hmac = algorithm(HMAC_SHA_256, &Null.to_der()?)?;
    let kdf = algorithm(PBKDF2, &sequence(&[&octets(salt)?, &ITERATIONS.to_der()?, &hmac])?)?;
    let cipher = algorithm(AES_256_CBC, &octets(iv)?)?;
    sequence(&[&algorithm(PBES2, &sequence(&[&kdf, &cipher])?)?, &octets(ciphertext)?])
}
