//! Turning a passphrase into a key. A function is built only from parameters that are within limits.

use crate::key_encoding::errors::{malformed, over_limit};
use crate::secret::Bytes;
use crate::{Error, Hash, Result, primitives::hash::Hasher, primitives::hash::with_digest};
use argon2::{Algorithm, Argon2, Version};
use pkcs12::kdf::Pkcs12KeyType;
use std::ops::RangeInclusive;
use zeroize::Zeroizing;

const ITERATIONS: RangeInclusive<u64> = 1..=10_000_000;
const SALT_BYTES: RangeInclusive<u64> = 0..=1024;

pub struct Kdf {
    function: Function,
    salt: Vec<u8>,
    /// Its cost, as a share of its limit.
    pub work: f64,
}

/// What PKCS #12's function is asked for.
#[derive(Clone, Copy)]
pub enum Purpose {
    Key,
    Iv,
    Mac,
}

enum Function {
    Pbkdf1 { is_md5: bool, rounds: u32 },
    Pkcs12(Hash, Purpose, u32),
    Pbkdf2(Hash, u32),
    Scrypt(scrypt::Params),
    Bcrypt(u32),
    Argon2(Argon2<'static>),
}

fn damaged(problem: &str) -> Error {
    malformed(format!("the key's passphrase parameters are damaged: {problem}"))
}

/// Refuses a parameter that makes no sense, or would only stall the machine.
fn within(what: &str, asked: u64, range: RangeInclusive<u64>) -> Result<u32> {
    let (least, most) = range.into_inner();
    match asked {
        _ if asked < least => {
            Err(damaged(&format!("they ask for {asked} {what}, and the minimum is {least}")))
        }
        _ if asked > most => Err(over_limit(format!(
            "the passphrase work factor, {asked} {what}, is over the limit of {most}"
        ))),
        _ => Ok(asked as u32),
    }
}

impl Kdf {
    fn new(function: Function, salt: &[u8]) -> Result<Self> {
        within("bytes of salt", salt.len() as u64, SALT_BYTES)?;
        let work = match &function {
            Function::Pbkdf1 { rounds, .. }
            | Function::Pkcs12(.., rounds)
            | Function::Pbkdf2(_, rounds) => f64::from(*rounds) / *ITERATIONS.end() as f64,
            _ => 1.0,
        };
        Ok(Self { function, salt: salt.into(), work })
    }

    pub fn pbkdf1(is_md5: bool, salt: &[u8], iterations: u64) -> Result<Self> {
        Self::new(
            Function::Pbkdf1 {
                is_md5,
                rounds: within("PBKDF1 iterations", iterations, ITERATIONS)?,
            },
            salt,
        )
    }

    pub fn pkcs12(hash: Hash, purpose: Purpose, salt: &[u8], iterations: u64) -> Result<Self> {
        Self::new(
            Function::Pkcs12(hash, purpose, within("PKCS#12 iterations", iterations, ITERATIONS)?),
            salt,
        )
    }

    pub fn pbkdf2(hash: Hash, salt: &[u8], iterations: u64) -> Result<Self> {
        Self::new(
            Function::Pbkdf2(hash, within("PBKDF2 iterations", iterations, ITERATIONS)?),
            salt,
        )
    }

    /// It keeps 128·r·N bytes and 128·r·p more, and mixes N·r·p blocks (RFC 7914).
    pub fn scrypt(salt: &[u8], [n, r, p]: [u64; 3]) -> Result<Self> {
        within("MiB of scrypt memory", n.max(p).saturating_mul(r) / 8192, 0..=1024)?;
        within("scrypt steps (N·r·p)", n.saturating_mul(r).saturating_mul(p), 1..=1 << 25)?;
        if n < 2 || !n.is_power_of_two() {
            return Err(damaged(&format!("scrypt's N is {n}, not a power of two above 1")));
        }
        let costs = scrypt::Params::new(n.ilog2() as u8, r as u32, p as u32);
        Self::new(
            Function::Scrypt(
                costs.map_err(|_| damaged("scrypt does not accept these values of N, r and p"))?,
            ),
            salt,
        )
    }

    pub fn bcrypt(salt: &[u8], rounds: u64) -> Result<Self> {
        let rounds = within("bcrypt rounds", rounds, 1..=4096)?;
        within("bytes of salt", salt.len() as u64, 1..=*SALT_BYTES.end())?;
        Self::new(Function::Bcrypt(rounds), salt)
    }

    /// Checks the limits on memory and passes alone, so that they are reported even if other fields are missing.
    pub fn check_argon2(kibibytes: u64, passes: u64) -> Result<()> {
        within("KiB of Argon2 memory", kibibytes, 8..=1 << 20)?;
        let work = kibibytes.max(1024).saturating_mul(passes);
        within("KiB of Argon2 memory times passes", work, 1..=1 << 24).map(drop)
    }

    pub fn argon2(
        flavour: &str,
        salt: &[u8],
        [kibibytes, passes, lanes]: [u64; 3],
    ) -> Result<Self> {
        Self::check_argon2(kibibytes, passes)?;
        within("bytes of salt", salt.len() as u64, 8..=*SALT_BYTES.end())?;
        let lanes = within("Argon2 lanes", lanes, 1..=1024)?;
        let costs = argon2::Params::new(kibibytes as u32, passes as u32, lanes, None);
        let costs = costs.map_err(|_| damaged("Argon2 needs 8 KiB for each lane"))?;
        let flavour = Algorithm::new(flavour.to_lowercase());
        let flavour = flavour.map_err(|_| damaged("the kind of Argon2 is unknown"))?;
        Self::new(Function::Argon2(Argon2::new(flavour, Version::V0x13, costs)), salt)
    }

    /// The ways in which other programs encode a passphrase for this function, likeliest first.
    ///
    /// PKCS #12 wants UTF-16 with a zero at its end. OpenSSL before 1.1 widened each byte instead, and
    /// for no passphrase Windows gives no bytes at all.
    pub fn spellings(&self, passphrase: &[u8]) -> Vec<Bytes> {
        let wide = |units: &mut dyn Iterator<Item = u16>| {
            let mut bytes = Bytes::new(Vec::with_capacity(2 * passphrase.len() + 2));
            bytes.extend(units.chain([0]).flat_map(u16::to_be_bytes));
            bytes
        };
        let widened = wide(&mut passphrase.iter().map(|&byte| byte.into()));
        match str::from_utf8(passphrase) {
            _ if !matches!(self.function, Function::Pkcs12(..)) => {
                vec![Bytes::new(passphrase.into())]
            }
            Ok("") => vec![widened, Bytes::default()],
            Ok(text) if !text.is_ascii() => vec![wide(&mut text.encode_utf16()), widened],
            _ => vec![widened],
        }
    }

    /// Derives `length` bytes. Returns None if the function refuses the passphrase, as bcrypt does an empty one.
    pub fn derive(&self, passphrase: &[u8], length: usize) -> Option<Bytes> {
        let mut key = Bytes::new(vec![0; length]);
        let salt = &self.salt[..];
        match &self.function {
            // The hash of passphrase || salt, hashed again and again (RFC 8018, 5.1). No crate has it.
            &Function::Pbkdf1 { is_md5, rounds } => {
                let mut hasher: Hasher =
                    if is_md5 { Box::new(md5::Md5::default()) } else { Hash::Sha1.hasher() };
                let mut digest = Bytes::new(vec![0; hasher.output_size()]);
                [passphrase, salt].iter().for_each(|part| hasher.update(part));
                for _ in 0..rounds {
                    hasher.finalize_into_reset(&mut digest).ok()?;
                    hasher.update(&digest);
                }
                key.copy_from_slice(digest.get(..length)?);
            }
            &Function::Pkcs12(hash, purpose, rounds) => {
                let id = match purpose {
                    Purpose::Key => Pkcs12KeyType::EncryptionKey,
                    Purpose::Iv => Pkcs12KeyType::Iv,
                    Purpose::Mac => Pkcs12KeyType::Mac,
                };
                let derive = with_digest!(hash, D => pkcs12::kdf::derive_key::<D> as fn(&[u8], &[u8], _, _, _) -> der::Result<Vec<u8>>);
                key = Bytes::new(derive(passphrase, salt, id, rounds as i32, length).ok()?);
            }
            Function::Pbkdf2(hash, rounds) => with_digest!(*hash, D => {
                pbkdf2::pbkdf2::<hmac::SimpleHmac<D>>(passphrase, salt, *rounds, &mut key).ok()?
            }),
            Function::Scrypt(costs) => scrypt::scrypt(passphrase, salt, costs, &mut key).ok()?,
            &Function::Bcrypt(rounds) => ssh_key::Kdf::Bcrypt { salt: salt.into(), rounds }
                .derive(passphrase, &mut key)
                .ok()?,
            Function::Argon2(argon2) => {
                // The key follows from the last blocks of this memory, and the crate does not wipe its own.
                let mut memory = Zeroizing::new(Vec::new());
                let blocks = argon2.params().block_count();
                memory.try_reserve_exact(blocks).ok()?;
                memory.resize(blocks, argon2::Block::new());
                argon2
                    .hash_password_into_with_memory(passphrase, salt, &mut key, &mut memory[..])
                    .ok()?
            }
        }
        Some(key)
    }
}
