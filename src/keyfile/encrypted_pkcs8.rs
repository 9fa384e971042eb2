//! `ENCRYPTED PRIVATE KEY`: PKCS #8 under the PBES2 scheme of RFC 8018.

use super::asn1::{self, Node, damaged};
use super::item::{Item, check_work, unsupported_cipher, wrong_passphrase};
use crate::Result;
use crate::secret::{Bytes, Random};
use der::asn1::OctetStringRef;
use der::{Decode, Encode, Tag};
use pkcs8::pkcs5::pbes2::{self, Parameters};

/// What OWASP recommends for PBKDF2 with SHA-256. scrypt would be harder still, but stock OpenSSL
/// refuses it above 32 MiB.
const ITERATIONS: u32 = 600_000;
const REMEDY: &str = "openssl pkcs8 -topk8 -v2 aes-256-cbc -in OLD -out NEW";

pub(super) fn read(fields: &[Node]) -> Result<Item> {
    let [algorithm, ciphertext] = fields else { return Err(damaged()) };
    let (oid, parameters) = algorithm.algorithm()?;
    if oid != pbes2::PBES2_OID {
        return Err(unsupported_cipher(&format!("the old PBES1 or PKCS#12 scheme {oid}"), REMEDY));
    }
    let parameters = parameters.ok_or_else(damaged)?;
    let [kdf, cipher] = parameters.children()?[..] else { return Err(damaged()) };
    check_cost(&kdf)?;
    let Ok(parameters) = Parameters::from_der(parameters.encoded) else {
        let (kdf, cipher) = (kdf.algorithm()?.0, cipher.algorithm()?.0);
        return Err(unsupported_cipher(&format!("{cipher} keyed by {kdf}"), REMEDY));
    };
    let ciphertext = ciphertext.content(Tag::OctetString)?.to_vec();
    Ok(Item::locked(move |passphrase| {
        let mut buffer = Bytes::new(ciphertext.clone());
        match parameters.decrypt_in_place(passphrase, &mut buffer) {
            Ok(plain) => asn1::read_decrypted(plain),
            Err(pkcs8::pkcs5::Error::DecryptFailed) => Err(wrong_passphrase()),
            Err(other) => Err(unsupported_cipher(&other.to_string(), REMEDY)),
        }
    }))
}

/// Reads the costs itself, so that one too large for the `pkcs5` crate's types is still named.
fn check_cost(kdf: &Node) -> Result<()> {
    let (oid, parameters) = kdf.algorithm()?;
    let fields = parameters.ok_or_else(damaged)?.children()?;
    let cost = |index: usize| {
        fields.get(index).map_or(0, |it| it.any.decode_as::<u64>().unwrap_or(u64::MAX))
    };
    if oid == pbes2::SCRYPT_OID {
        let [n, r, p] = [1, 2, 3].map(cost);
        check_work("MiB of scrypt memory", n.max(p).saturating_mul(r) / 8192, 1024)?;
        check_work("scrypt steps (N·r·p)", n.saturating_mul(r).saturating_mul(p), 1 << 25)
    } else {
        check_work("PBKDF2 iterations", cost(1), 10_000_000)
    }
}

/// PBKDF2-HMAC-SHA-256 and AES-256-CBC.
pub(super) fn write(pkcs8: &[u8], passphrase: &[u8], random: &mut Random) -> Option<Bytes> {
    let (salt, iv) = (random.array::<16>(), random.array());
    let parameters = Parameters::generate_pbkdf2_sha256_aes256cbc(ITERATIONS, &salt, iv).ok()?;
    let ciphertext = parameters.encrypt(passphrase, pkcs8).ok()?;
    let encrypted_data = OctetStringRef::new(&ciphertext).ok()?;
    let info = pkcs8::EncryptedPrivateKeyInfoRef {
        encryption_algorithm: parameters.into(),
        encrypted_data,
    };
    info.to_der().ok().map(Bytes::new)
}
