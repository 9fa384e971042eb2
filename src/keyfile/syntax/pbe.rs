//! Password-based encryption as an AlgorithmIdentifier names it: PBES2, of RFC 8018.

use super::asn1::{Node, damaged};
use super::cipher::Cipher;
use super::kdf::Kdf;
use crate::keyfile::errors::{malformed, unsupported_cipher};
use crate::secret::Bytes;
use crate::{Error, Hash, Result};
use der::Tag;

const PBES2: &str = "1.2.840.113549.1.5.13";
const PBKDF2: &str = "1.2.840.113549.1.5.12";
const SCRYPT: &str = "1.3.6.1.4.1.11591.4.11";

const CIPHERS: [(&str, Cipher); 7] = [
    ("2.16.840.1.101.3.4.1.2", Cipher::Aes(16)),
    ("2.16.840.1.101.3.4.1.22", Cipher::Aes(24)),
    ("2.16.840.1.101.3.4.1.42", Cipher::Aes(32)),
    ("2.16.840.1.101.3.4.1.6", Cipher::AesGcm(16)),
    ("2.16.840.1.101.3.4.1.46", Cipher::AesGcm(32)),
    ("1.2.840.113549.3.7", Cipher::TripleDes),
    ("1.3.14.3.2.7", Cipher::Des),
];

const HMACS: [(&str, Hash); 12] = [
    ("1.2.840.113549.2.7", Hash::Sha1),
    ("1.3.6.1.5.5.8.1.2", Hash::Sha1),
    ("1.2.840.113549.2.8", Hash::Sha224),
    ("1.2.840.113549.2.9", Hash::Sha256),
    ("1.2.840.113549.2.10", Hash::Sha384),
    ("1.2.840.113549.2.11", Hash::Sha512),
    ("1.2.840.113549.2.12", Hash::Sha512_224),
    ("1.2.840.113549.2.13", Hash::Sha512_256),
    ("2.16.840.1.101.3.4.2.13", Hash::Sha3_224),
    ("2.16.840.1.101.3.4.2.14", Hash::Sha3_256),
    ("2.16.840.1.101.3.4.2.15", Hash::Sha3_384),
    ("2.16.840.1.101.3.4.2.16", Hash::Sha3_512),
];

pub struct Scheme {
    kdf: Kdf,
    cipher: Cipher,
    iv: Vec<u8>,
}

fn unsupported(oid: &str) -> Error {
    unsupported_cipher(
        oid,
        "openssl pkcs8 -provider legacy -provider default -topk8 -in FILE -out NEW",
    )
}

fn named<T: Copy>(table: &[(&str, T)], oid: &str) -> Result<T> {
    table.iter().find(|(name, _)| *name == oid).map(|it| it.1).ok_or_else(|| unsupported(oid))
}

/// An algorithm's OID, and its parameters, which it must have.
fn with_parameters<'a>(algorithm: &Node<'a>) -> Result<(String, Node<'a>)> {
    let (oid, parameters) = algorithm.algorithm()?;
    Ok((oid.to_string(), parameters.ok_or_else(|| unsupported(&oid.to_string()))?))
}

impl Scheme {
    pub fn read(algorithm: &Node) -> Result<Self> {
        let (oid, parameters) = with_parameters(algorithm)?;
        if oid != PBES2 {
            return Err(unsupported(&oid));
        }
        let [kdf, cipher] = parameters.children()?[..] else { return Err(damaged()) };
        let (kdf, key_size) = read_kdf(&kdf)?;
        let (oid, parameters) = with_parameters(&cipher)?;
        let cipher = named(&CIPHERS, &oid)?;
        // RFC 5084 puts GCM's nonce first in a sequence. Some writers give it bare, like an IV.
        let iv =
            parameters.children().ok().and_then(|it| it.first().copied()).unwrap_or(parameters);
        let iv = iv.content(Tag::OctetString)?.to_vec();
        if iv.len() != cipher.iv_size() || key_size.is_some_and(|it| it != cipher.key_size() as u64)
        {
            return Err(malformed("the key's passphrase parameters do not fit its cipher"));
        }
        Ok(Self { kdf, cipher, iv })
    }

    pub fn fits(&self, ciphertext: &[u8]) -> bool {
        self.cipher.fits(ciphertext.len())
    }

    pub fn decrypt(&self, passphrase: &[u8], ciphertext: &[u8]) -> Option<Bytes> {
        let key = self.kdf.derive(passphrase, self.cipher.key_size())?;
        self.cipher.decrypt(&key, &self.iv, ciphertext)
    }
}

/// The function, and the length of its key if that is stated.
pub fn read_kdf(algorithm: &Node) -> Result<(Kdf, Option<u64>)> {
    let (oid, parameters) = with_parameters(algorithm)?;
    let fields = parameters.children()?;
    let salt = fields.first().ok_or_else(damaged)?.content(Tag::OctetString)?;
    let counts: Vec<_> = fields[1..].iter().map_while(|field| field.count().ok()).collect();
    match (oid.as_str(), &counts[..]) {
        (PBKDF2, &[iterations] | &[iterations, _]) => {
            let hash = match fields.get(1 + counts.len()) {
                Some(hmac) => read_hmac(hmac)?,
                None => Hash::Sha1,
            };
            Ok((Kdf::pbkdf2(hash, salt, iterations)?, counts.get(1).copied()))
        }
        (SCRYPT, &[n, r, p] | &[n, r, p, _]) => {
            Ok((Kdf::scrypt(salt, [n, r, p])?, counts.get(3).copied()))
        }
        (PBKDF2 | SCRYPT, _) => Err(damaged()),
        _ => Err(unsupported(&oid)),
    }
}

pub fn read_hmac(algorithm: &Node) -> Result<Hash> {
    named(&HMACS, &algorithm.algorithm()?.0.to_string())
}
