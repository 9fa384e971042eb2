//! Turning a passphrase into a key, with PBKDF2 or bcrypt. Each is built only from parameters that are
//! within limits.

use super::asn1::{Node, damaged};
use super::errors::{malformed, over_limit, unsupported_algorithm};
use crate::primitives::hash::with_digest;
use crate::secret::Bytes;
use crate::{Error, Hash, Result};
use der::Tag;
use hmac::{Hmac, SimpleHmac};
use pbkdf2::pbkdf2;
use std::ops::RangeInclusive;

pub const ITERATIONS: RangeInclusive<u64> = 1..=10_000_000;
pub const SALT_BYTES: RangeInclusive<u64> = 0..=1024;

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

pub fn damaged_parameters(problem: &str) -> Error {
    malformed(format!("the key's passphrase parameters are damaged: {problem}"))
}

/// Refuses a parameter that makes no sense, or would only stall the machine.
pub fn within(what: &str, asked: u64, range: RangeInclusive<u64>) -> Result<u32> {
    let (least, most) = range.into_inner();
    match asked {
        _ if asked < least => Err(damaged_parameters(&format!(
            "they ask for {asked} {what}, and the minimum is {least}"
        ))),
        _ if asked > most => Err(over_limit(format!(
            "the passphrase work factor, {asked} {what}, is over the limit of {most}"
        ))),
        _ => Ok(asked as u32),
    }
}

pub fn read_hmac(algorithm: &Node) -> Result<Hash> {
    let oid = algorithm.algorithm()?.0.to_string();
    let found = HMACS.iter().find(|(name, _)| *name == oid);
    found.map(|&(_, hash)| hash).ok_or_else(|| unsupported_algorithm(&oid))
}

/// PBKDF2 (RFC 8018, 5.2).
pub struct Pbkdf2 {
    pub hash: Hash,
    pub salt: Vec<u8>,
    pub iterations: u32,
    /// The length of the key, if the file states it.
    pub key_size: Option<u64>,
}

impl Pbkdf2 {
    /// Reads PBKDF2-params (RFC 8018, A.2).
    pub fn read(parameters: &Node) -> Result<Self> {
        let [salt, iterations, ref rest @ ..] = parameters.children()?[..] else {
            return Err(damaged());
        };
        let salt = salt.content(Tag::OctetString)?;
        within("bytes of salt", salt.len() as u64, SALT_BYTES)?;
        let iterations = within("PBKDF2 iterations", iterations.count()?, ITERATIONS)?;
        let key_size = rest.first().and_then(|field| field.count().ok());
        let hash = rest.get(usize::from(key_size.is_some())).map_or(Ok(Hash::Sha1), read_hmac)?;
        Ok(Self { hash, salt: salt.into(), iterations, key_size })
    }

    pub fn derive(&self, passphrase: &[u8], length: usize) -> Option<Bytes> {
        let mut key = Bytes::new(vec![0; length]);
        // `Hmac` hashes the padded key once and not in each iteration, but it cannot take SHA-3.
        let derive = match self.hash {
            Hash::Sha1 => pbkdf2::<Hmac<sha1::Sha1>>,
            Hash::Sha256 => pbkdf2::<Hmac<sha2::Sha256>>,
            Hash::Sha384 => pbkdf2::<Hmac<sha2::Sha384>>,
            Hash::Sha512 => pbkdf2::<Hmac<sha2::Sha512>>,
            rare => with_digest!(rare, D => pbkdf2::<SimpleHmac<D>>),
        };
        derive(passphrase, &self.salt, self.iterations, &mut key).ok()?;
        Some(key)
    }
}

/// OpenSSH's `bcrypt_pbkdf`.
pub struct Bcrypt {
    salt: Vec<u8>,
    rounds: u32,
}

impl Bcrypt {
    pub fn new(salt: &[u8], rounds: u32) -> Result<Self> {
        within("bcrypt rounds", rounds.into(), 1..=4096)?;
        within("bytes of salt", salt.len() as u64, 1..=*SALT_BYTES.end())?;
        Ok(Self { salt: salt.into(), rounds })
    }

    /// None if the passphrase is empty.
    pub fn derive(&self, passphrase: &[u8], length: usize) -> Option<Bytes> {
        let mut key = Bytes::new(vec![0; length]);
        // The crate does not wipe the working memory that it provides itself.
        let mut memory = Bytes::new(vec![0; length.next_multiple_of(32)]);
        let Self { salt, rounds } = self;
        bcrypt_pbkdf::bcrypt_pbkdf_with_memory(passphrase, salt, *rounds, &mut key, &mut memory)
            .ok()?;
        Some(key)
    }
}

#[test]
fn pbkdf2_is_the_same_with_either_hmac() {
    let mut random = crate::secret::Random::seeded(1);
    for hash in Hash::ALL {
        for length in [0, 20, 64, 65, 200] {
            let (passphrase, salt) = (random.bytes(length), random.bytes(16));
            let mut plain = [0; 70];
            with_digest!(hash, D => pbkdf2::<SimpleHmac<D>>(&passphrase, &salt, 3, &mut plain))
                .unwrap();
            let function = Pbkdf2 { hash, salt, iterations: 3, key_size: None };
            assert_eq!(*function.derive(&passphrase, 70).unwrap(), plain, "{hash}");
        }
    }
}
