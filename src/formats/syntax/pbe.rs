//! Password-based encryption as an AlgorithmIdentifier names it: PBES2 and PBES1 of RFC 8018, and the
//! schemes of PKCS #12.

use super::kdf::{Kdf, Purpose};
use crate::formats::syntax::cipher::Cipher;
use crate::key_encoding::asn1::{Node, damaged, is_one_sequence};
use crate::key_encoding::errors::unsupported_algorithm;
use crate::key_encoding::kdf::Pbkdf2;
use crate::key_encoding::pbes2::{self, PBES2, PBKDF2, with_parameters};
use crate::secret::Bytes;
use crate::{Hash, Result};
use der::Tag;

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

/// The ciphers of PBES2, other than AES-CBC and RC2.
const CIPHERS: [(&str, Cipher); 4] = [
    ("2.16.840.1.101.3.4.1.6", Cipher::AesGcm(16)),
    ("2.16.840.1.101.3.4.1.46", Cipher::AesGcm(32)),
    ("1.2.840.113549.3.7", Cipher::TripleDes),
    ("1.3.14.3.2.7", Cipher::Des),
];

pub struct Scheme {
    pub kdf: Kdf,
    cipher: Cipher,
    iv: Iv,
}

enum Iv {
    Given(Vec<u8>),
    /// It follows the key in the output of the key derivation.
    AfterKey,
    Derived(Kdf),
}

fn named<T: Copy>(table: &[(&str, T)], oid: &str) -> Result<T> {
    let (_, value) =
        table.iter().find(|(name, _)| *name == oid).ok_or_else(|| unsupported_algorithm(oid))?;
    Ok(*value)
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
        let cipher = match (pbes2::aes_cbc_key_size(&oid), key_size) {
            (Some(size), _) => Cipher::Aes(size),
            (_, Some(size @ (5 | 8 | 16))) if oid == RC2 => Cipher::Rc2(size as usize),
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
            return Err(pbes2::mismatched_parameters());
        }
        Ok(Self { kdf, cipher, iv: Iv::Given(iv.into()) })
    }

    /// Whether it is older than PBES2.
    pub fn is_old(&self) -> bool {
        !matches!(self.iv, Iv::Given(_))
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
    if oid == PBKDF2 {
        let function = Pbkdf2::read(&parameters)?;
        let key_size = function.key_size;
        return Ok((Kdf::pbkdf2(function)?, key_size));
    } else if oid != SCRYPT {
        return Err(unsupported_algorithm(&oid));
    }
    let [salt, n, r, p, ref rest @ ..] = parameters.children()?[..] else { return Err(damaged()) };
    let kdf = Kdf::scrypt(salt.content(Tag::OctetString)?, [n.count()?, r.count()?, p.count()?])?;
    Ok((kdf, rest.first().map(Node::count).transpose()?))
}
