//! OpenSSH private keys (`PROTOCOL.key`).

use super::errors::{malformed, needs_formats, unencodable, wrong_passphrase};
use super::kdf::Bcrypt;
use super::ssh::{PRIVATE_MAGIC, private_mpint, read_blob};
use crate::key::Numbers;
use crate::primitives::aes_modes::{self, BLOCK_SIZE};
use crate::primitives::ssh_wire::{string, take_field, take_fields};
use crate::secret::{Bytes, Random};
use crate::text::{self, Text};
use crate::{Error, Hash, PrivateKey, Result};

/// What `ssh-keygen` uses, and the length of its key.
const USUAL_CIPHER: &str = "aes256-ctr";
const KEY_SIZE: usize = 32;
const BCRYPT_ROUNDS: u32 = 32;
/// The block size of a section that is not encrypted.
const PLAIN_BLOCK_SIZE: usize = 8;
/// The number of keys in a file, which is always 1.
const ONE_KEY: [u8; 4] = 1u32.to_be_bytes();

pub fn damaged() -> Error {
    malformed("the OpenSSH private key is truncated or damaged")
}

/// The fields of a file.
pub struct File {
    pub public: Numbers,
    pub cipher: String,
    /// None if the key has no passphrase.
    pub kdf: Option<Bcrypt>,
    /// The private section, which is encrypted if the key has a passphrase.
    pub section: Bytes,
    /// What follows the section. Only an authenticated cipher puts anything there.
    pub tag: Vec<u8>,
}

impl File {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut rest = bytes.strip_prefix(PRIVATE_MAGIC).ok_or_else(damaged)?;
        let [cipher, kdf, mut options] = take_fields(&mut rest).ok_or_else(damaged)?;
        rest = rest.strip_prefix(&ONE_KEY).ok_or_else(damaged)?;
        let public = read_blob(take_field(&mut rest).ok_or_else(damaged)?)?;
        let kdf = match (kdf, take_field(&mut options), options.first_chunk()) {
            (b"none", ..) => None,
            (b"bcrypt", Some(salt), Some(rounds)) => {
                Some(Bcrypt::new(salt, u32::from_be_bytes(*rounds))?)
            }
            _ => return Err(damaged()),
        };
        if kdf.is_none() != (cipher == b"none") {
            return Err(damaged());
        }
        let section = Bytes::new(take_field(&mut rest).ok_or_else(damaged)?.into());
        let cipher = String::from_utf8_lossy(cipher).into_owned();
        Ok(Self { public, cipher, kdf, section, tag: rest.into() })
    }

    /// The key and its comment, if the file has no protection or the usual one. In a file with no
    /// protection, `passphrase` is not looked at.
    pub fn open(&self, passphrase: &[u8]) -> Result<(Numbers, Text)> {
        let Some(kdf) = &self.kdf else {
            self.check_lengths(PLAIN_BLOCK_SIZE, 0)?;
            return self.read_section(&self.section).ok_or_else(damaged);
        };
        if self.cipher != USUAL_CIPHER {
            let cipher = text::quoted(&self.cipher);
            return Err(needs_formats(format!("the key is protected with the cipher {cipher}")));
        }
        self.check_lengths(BLOCK_SIZE, 0)?;
        let mut plain = self.section.clone();
        apply_usual_cipher(kdf, passphrase, &mut plain).ok_or_else(wrong_passphrase)?;
        self.read_section(&plain).ok_or_else(wrong_passphrase)
    }

    /// Checks that the section and the tag suit a cipher.
    pub fn check_lengths(&self, block_size: usize, tag_size: usize) -> Result<()> {
        let fits = self.section.len().is_multiple_of(block_size) && self.tag.len() == tag_size;
        if fits { Ok(()) } else { Err(damaged()) }
    }

    /// Reads the decrypted section: one check number twice, the key, its comment, and the padding
    /// 1, 2, 3, … of any length. PuTTYgen at times writes a whole block of it.
    pub fn read_section(&self, section: &[u8]) -> Option<(Numbers, Text)> {
        let (checks, mut rest) = section.split_first_chunk::<8>()?;
        let [name, n, e, d, qinv, p, q, comment] = take_fields(&mut rest)?;
        let numbers = Numbers::private(n, e, d, [p, q, &[], &[], qinv]);
        let is_sound = checks[..4] == checks[4..]
            && name == b"ssh-rsa"
            && numbers.identity() == self.public.identity()
            && rest.iter().zip(1..).all(|(&byte, count)| usize::from(byte) == count);
        is_sound.then(|| (numbers, text::decode(comment)))
    }
}

/// Encrypts or decrypts the private section.
fn apply_usual_cipher(kdf: &Bcrypt, passphrase: &[u8], section: &mut [u8]) -> Option<()> {
    let derived = kdf.derive(passphrase, KEY_SIZE + BLOCK_SIZE)?;
    let (key, iv) = derived.split_at(KEY_SIZE);
    aes_modes::ctr(key, iv, section)
}

/// The binary content of a file.
pub fn write(key: &PrivateKey, comment: &str, passphrase: Option<&[u8]>) -> Result<Bytes> {
    let public = key.public_key().ssh_blob();
    let (header, section) = match passphrase {
        None => {
            // Any check number will do. With this one, a key always gives the same file.
            let check = &Hash::Sha256.of(&[&public])[..4];
            let section = write_section(key, comment, check, PLAIN_BLOCK_SIZE);
            ([string(b"none"), string(b"none"), string(b"")], section)
        }
        Some(passphrase) => {
            let mut random = Random::new()?;
            let salt = random.array::<16>();
            let mut section = write_section(key, comment, &random.array::<4>(), BLOCK_SIZE);
            apply_usual_cipher(&Bcrypt::new(&salt, BCRYPT_ROUNDS)?, passphrase, &mut section)
                .ok_or_else(|| unencodable("encryption failed"))?;
            let options = [string(&salt), BCRYPT_ROUNDS.to_be_bytes().into()].concat();
            ([string(USUAL_CIPHER.as_bytes()), string(b"bcrypt"), string(&options)], section)
        }
    };
    let section = Bytes::new(string(&section));
    Ok(Bytes::new([PRIVATE_MAGIC, &header.concat(), &ONE_KEY, &string(&public), &section].concat()))
}

fn write_section(key: &PrivateKey, comment: &str, check: &[u8], block_size: usize) -> Bytes {
    let public = key.public_key();
    let [d, p, q, _, _, qinv] = key.secrets();
    // There is room for everything, because growing would leave a copy that is not wiped.
    let mut section = Bytes::new(Vec::with_capacity(6 * public.size() + comment.len() + 128));
    section.extend([check, check, &string(b"ssh-rsa")].concat());
    for number in [public.modulus(), public.exponent(), d, qinv, p, q] {
        section.extend_from_slice(&Bytes::new(string(&private_mpint(number))));
    }
    section.extend(string(comment.as_bytes()));
    let padding = section.len().next_multiple_of(block_size) - section.len();
    section.extend((1u8..).take(padding));
    section
}
