//! Every way of turning a passphrase into a key. A function is built only from parameters that are
//! within limits.

use crate::key_encoding::kdf::{
    ITERATIONS, Pbkdf2, SALT_BYTES, damaged_parameters as damaged, within,
};
use crate::secret::Bytes;
use crate::{Hash, Result, primitives::hash::Hasher, primitives::hash::with_digest};
use argon2::{Algorithm, Argon2, Version};
use pkcs12::kdf::Pkcs12KeyType;
use zeroize::Zeroizing;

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
    Pbkdf2(Pbkdf2),
    Scrypt(scrypt::Params),
    Argon2(Argon2<'static>),
}

impl Function {
    /// None for the functions whose cost is memory.
    fn rounds(&self) -> Option<u32> {
        match *self {
            Self::Pbkdf1 { rounds, .. }
            | Self::Pkcs12(.., rounds)
            | Self::Pbkdf2(Pbkdf2 { iterations: rounds, .. }) => Some(rounds),
            Self::Scrypt(_) | Self::Argon2(_) => None,
        }
    }
}

impl Kdf {
    fn new(function: Function, salt: &[u8]) -> Result<Self> {
        within("bytes of salt", salt.len() as u64, SALT_BYTES)?;
        let share_of_limit = |rounds| f64::from(rounds) / *ITERATIONS.end() as f64;
        let work = function.rounds().map_or(1.0, share_of_limit);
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

    pub fn pbkdf2(function: Pbkdf2) -> Result<Self> {
        let salt = function.salt.clone();
        Self::new(Function::Pbkdf2(function), &salt)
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

    /// Whether it takes far longer than starting a thread, and needs so little memory that several
    /// may run at once.
    pub fn is_worth_a_thread(&self) -> bool {
        self.function.rounds().is_some_and(|rounds| rounds >= 10_000)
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

    /// Derives `length` bytes. Returns None if the function refuses its input.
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
            Function::Pbkdf2(function) => return function.derive(passphrase, length),
            Function::Scrypt(costs) => scrypt::scrypt(passphrase, salt, costs, &mut key).ok()?,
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
