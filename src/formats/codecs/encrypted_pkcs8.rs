//! `ENCRYPTED PRIVATE KEY`: PKCS #8 under a passphrase (RFC 5958, 3).

use crate::Result;
use crate::diagnostic::{Code, Diagnostic, Level, Task};
use crate::formats::item::Item;
use crate::formats::syntax::pbe::Scheme;
use crate::key_encoding::Format;
use crate::key_encoding::asn1::{Node, damaged};
use crate::key_encoding::errors::{malformed, wrong_passphrase};
use crate::secret::{Bytes, Random};
use der::asn1::OctetStringRef;
use der::{Encode, Tag};
use pkcs8::pkcs5::pbes2::Parameters;

/// What OWASP recommends for PBKDF2 with SHA-256. scrypt would be harder still, but stock OpenSSL
/// refuses it above 32 MiB.
pub const ITERATIONS: u32 = 600_000;

pub fn read(fields: &[Node]) -> Result<Item> {
    let [algorithm, ciphertext] = fields else { return Err(damaged()) };
    let scheme = Scheme::read(algorithm)?;
    let ciphertext = ciphertext.content(Tag::OctetString)?.to_vec();
    if !scheme.fits(&ciphertext) {
        return Err(malformed(
            "the protected key is damaged: its length is not a whole number of cipher blocks",
        ));
    }
    let is_old = scheme.is_old();
    let mut item = Item::locked(Format::Pkcs8, None, move |passphrase| {
        Ok(vec![Item::binary(
            scheme.decrypt(passphrase, &ciphertext).ok_or_else(wrong_passphrase)?,
        )])
    });
    if is_old {
        let warning = Diagnostic::new(
            Level::Warning,
            Code::WeakProtection,
            "the key is protected by an old and weak scheme",
        );
        item.warnings.push(warning.with_advice(Task::RENEW_PASSPHRASE));
    }
    Ok(item)
}

/// PBKDF2-HMAC-SHA-256 and AES-256-CBC.
pub fn write(pkcs8: &[u8], passphrase: &[u8], random: &mut Random) -> Option<Bytes> {
    let salt = random.array::<16>();
    let iv = random.array();
    let parameters = Parameters::generate_pbkdf2_sha256_aes256cbc(ITERATIONS, &salt, iv).ok()?;
    let mut buffer = Bytes::new([pkcs8, &[0; 16]].concat());
    let ciphertext = parameters.encrypt_in_place(passphrase, &mut buffer, pkcs8.len()).ok()?;
    let encrypted_data = OctetStringRef::new(ciphertext).ok()?;
    let info = pkcs8::EncryptedPrivateKeyInfoRef {
        encryption_algorithm: parameters.into(),
        encrypted_data,
    };
    info.to_der().ok().map(Bytes::new)
}
