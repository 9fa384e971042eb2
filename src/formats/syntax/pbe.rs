//! Password-based encryption as an AlgorithmIdentifier names it: PBES2 and PBES1 of RFC 8018, and the
//! schemes of PKCS #12.

use super::kdf::{Kdf, Purpose};
use crate::key_encoding::asn1::{Node, damaged, is_one_sequence};
use crate::key_encoding::errors::{CHANGE_CIPHER, malformed, unsupported_cipher};
use crate::primitives::cipher::Cipher;
use crate::secret::Bytes;
use crate::{Error, Hash, Result};
use der::Tag;

const PBES2: &str = "1.2.840.113549.1.5.13";
const PBKDF2: &str = "1.2.840.113549.1.5.12";
const SCRYPT: &str = "1.3.6.1.4.1.11591.4.11";

const RC2: &str = "1.2.840.113549.3.2";

/// The schemes of PBES1. The flag is true if the hash is MD5, and false if it is SHA-1.
const PBES1: [(&str, (bool, Cipher)); 4] = [
    ("1.2.840.113549.1.5.3", (true, Cipher::Des)),
    ("1.2.840.113549.1.5.6", (true, Cipher::Rc2(8))),
    ("1.2.840.113549.1.5.10", (false, Cipher::Des)),
    ("1.2.840.113549.1.5.11", (false, Cipher::Rc2(8))),
];

const PKCS12: [(&str, Cipher); 4] = [
    ("1.2.840.113549.1.12.1.3", Cipher::TripleDes),
    ("1.2.840.113549.1.12.1.4", Cipher::TwoKeyDes),
    ("1.2.840.113549.1.12.1.5", Cipher::Rc2(16)),
    ("1.2.840.113549.1.12.1.6", Cipher::Rc2(5)),
];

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
    iv: Iv,
}

enum Iv {
    Given(Vec<u8>),
    /// It follows the key in the output of the key derivation.
    AfterKey,
    Derived(Kdf),
}

fn unsupported(oid: &str) -> Error {
    unsupported_cipher(oid, Some(CHANGE_CIPHER))
}

fn named<T: Copy>(table: &[(&str, T)], oid: &str) -> Result<T> {
    let (_, value) = table.iter().find(|(name, _)| *name == oid).ok_or_else(|| unsupported(oid))?;
    Ok(*value)
}

/// An algorithm's OID, and its parameters, which it must have.
fn with_parameters<'a>(algorithm: &Node<'a>) -> Result<(String, Node<'a>)> {
    let (oid, parameters) = algorithm.algorithm()?;
    Ok((oid.to_string(), parameters.ok_or_else(|| unsupported(&oid.to_string()))?))
}

impl Scheme {
    pub fn read(algorithm: &Node) -> Result<Self> {
        let (oid, parameters) = with_parameters(algorithm)?;
        let [first, second] = parameters.children()?[..] else { return Err(damaged()) };
        if oid == PBES2 {
            return Self::read_pbes2(&first, &second);
        }
        let (salt, iterations) = (first.content(Tag::OctetString)?, second.count()?);
        if let Ok((is_md5, cipher)) = named(&PBES1, &oid) {
            return Ok(Self {
                kdf: Kdf::pbkdf1(is_md5, salt, iterations)?,
                cipher,
                iv: Iv::AfterKey,
            });
        }
        let kdf = |purpose| Kdf::pkcs12(Hash::Sha1, purpose, salt, iterations);
        Ok(Self {
            cipher: named(&PKCS12, &oid)?,
            kdf: kdf(Purpose::Key)?,
            iv: Iv::Derived(kdf(Purpose::Iv)?),
        })
    }

    fn read_pbes2(kdf: &Node, cipher: &Node) -> Result<Self> {
        let (kdf, key_size) = read_kdf(kdf)?;
        let (oid, parameters) = with_parameters(cipher)?;
        let cipher = match key_size {
            Some(size @ (5 | 8 | 16)) if oid == RC2 => Cipher::Rc2(size as usize),
            _ => named(&CIPHERS, &oid)?,
        };
        // RC2's IV and GCM's nonce stand in a sequence, though some writers give the nonce bare.
        let fields = parameters.children().unwrap_or(vec![parameters]);
        let iv = fields
            .iter()
            .find_map(|field| field.content(Tag::OctetString).ok())
            .ok_or_else(damaged)?;
        let is_key_size_right = key_size.is_none_or(|size| size == cipher.key_size() as u64);
        if iv.len() != cipher.iv_size() || !is_key_size_right {
            return Err(malformed("the key's passphrase parameters do not match its cipher"));
        }
        Ok(Self { kdf, cipher, iv: Iv::Given(iv.into()) })
    }

    /// Whether it is older than PBES2.
    pub fn is_old(&self) -> bool {
        !matches!(self.iv, Iv::Given(_))
    }

    /// The cost of its key derivation, as a fraction of the limit.
    pub fn work(&self) -> f64 {
        self.kdf.work
    }

    /// Whether `ciphertext` has a length that the cipher can produce.
    pub fn fits(&self, ciphertext: &[u8]) -> bool {
        self.cipher.fits(ciphertext.len())
    }

    /// The one ASN.1 sequence that `ciphertext` holds. None means that the passphrase is wrong.
    pub fn decrypt(&self, passphrase: &[u8], ciphertext: &[u8]) -> Option<Bytes> {
        let key_size = self.cipher.key_size();
        let iv_size = self.cipher.iv_size();
        let derived_size = key_size + if matches!(self.iv, Iv::AfterKey) { iv_size } else { 0 };
        self.kdf.spellings(passphrase).iter().find_map(|passphrase| {
            let key = self.kdf.derive(passphrase, derived_size)?;
            let iv = match &self.iv {
                Iv::Given(iv) => iv.clone(),
                Iv::AfterKey => key[key_size..].into(),
                Iv::Derived(kdf) => kdf.derive(passphrase, iv_size)?.to_vec(),
            };
            self.cipher
                .decrypt(&key[..key_size], &iv, ciphertext)
                .filter(|plain| is_one_sequence(plain))
        })
    }
}

/// Reads a key derivation function, and the length of its key if that is stated.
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
    let (oid, _) = algorithm.algorithm()?;
    named(&HMACS, &oid.to_string())
}
