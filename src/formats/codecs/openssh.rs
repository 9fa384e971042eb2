//! OpenSSH private keys (`PROTOCOL.key`).
//!
//! `ssh-key` refuses a whole block of padding, which PuTTYgen writes and OpenSSH accepts. So the
//! fields are read here, and the crate supplies the ciphers.

use crate::formats::item::Item;
use crate::formats::syntax::kdf::Kdf;
use crate::key::Numbers;
use crate::key_encoding::Format;
use crate::key_encoding::errors::{malformed, unsupported_cipher, wrong_passphrase};
use crate::key_encoding::rsa::{private_bytes, public_bytes};
use crate::key_encoding::ssh::{PRIVATE_MAGIC, read_blob};
use crate::primitives::ssh_wire::{take_field, take_fields};
use crate::secret::Bytes;
use crate::{Error, PrivateKey, Result, text};
use ssh_key::private::{RsaKeypair, RsaPrivateKey};
use ssh_key::public::RsaPublicKey;
use ssh_key::{Cipher, Mpint};

fn damaged() -> Error {
    malformed("the OpenSSH private key is truncated or damaged")
}

pub fn read(bytes: &[u8]) -> Result<Item> {
    let mut rest = bytes.strip_prefix(PRIVATE_MAGIC).ok_or_else(damaged)?;
    let [cipher, kdf, mut options] = take_fields(&mut rest).ok_or_else(damaged)?;
    // The number of keys, which is always 1.
    rest = rest.strip_prefix(&1u32.to_be_bytes()).ok_or_else(damaged)?;
    let public = read_blob(take_field(&mut rest).ok_or_else(damaged)?)?;
    let kdf = match (kdf, take_field(&mut options), options.first_chunk()) {
        (b"none", ..) => None,
        (b"bcrypt", Some(salt), Some(rounds)) => {
            Some(Kdf::bcrypt(salt, u32::from_be_bytes(*rounds).into())?)
        }
        _ => return Err(damaged()),
    };
    let name = String::from_utf8_lossy(cipher);
    let cipher = Cipher::new(&name).map_err(|_| unsupported_cipher(&text::quoted(&name), None))?;
    let section = take_field(&mut rest).filter(|section| section.len() % cipher.block_size() == 0);
    let section = Bytes::new(section.ok_or_else(damaged)?.into());
    let tag = match cipher.has_tag() {
        true => Some(rest.try_into().map_err(|_| damaged())?),
        false if rest.is_empty() => None,
        false => return Err(damaged()),
    };
    let (kdf, (key_size, iv_size)) = match (kdf, cipher.key_and_iv_size()) {
        (None, None) => return read_section(&section, &public).ok_or_else(damaged),
        (Some(kdf), Some(sizes)) => (kdf, sizes),
        _ => return Err(damaged()),
    };
    Ok(Item::locked(Format::OpenSsh, Some(public.clone()), move |passphrase| {
        // ChaCha20-Poly1305 takes 64 bytes, of which a key file uses the first half and a zero nonce.
        let is_chacha = cipher == Cipher::ChaCha20Poly1305;
        let length = if is_chacha { 64 } else { key_size + iv_size };
        let keys = kdf.derive(passphrase, length).ok_or_else(wrong_passphrase)?;
        let mut plain = section.clone();
        let iv = if is_chacha { &[0; 8] } else { &keys[key_size..] };
        cipher.decrypt(&keys[..key_size], iv, &mut plain, tag).map_err(|_| wrong_passphrase())?;
        Ok(vec![read_section(&plain, &public).ok_or_else(wrong_passphrase)?])
    }))
}

/// Reads the private section: one check number twice, the key, its comment, and the padding
/// 1, 2, 3, … of any length.
fn read_section(section: &[u8], public: &Numbers) -> Option<Item> {
    let (checks, mut rest) = section.split_first_chunk::<8>()?;
    let [name, n, e, d, qinv, p, q, comment] = take_fields(&mut rest)?;
    let numbers = Numbers::private(n, e, d, [p, q, &[], &[], qinv]);
    let is_sound = checks[..4] == checks[4..]
        && name == b"ssh-rsa"
        && numbers.identity() == public.identity()
        && rest.iter().zip(1..).all(|(&byte, count)| usize::from(byte) == count);
    is_sound.then(|| Item::key(Format::OpenSsh, numbers).labelled(&text::decode(comment)))
}

pub fn write(key: &PrivateKey, comment: &str, passphrase: Option<&[u8]>) -> ssh_key::Result<Bytes> {
    let [n, e] = public_bytes(key.public_key()).map(|bytes| Mpint::from_bytes(&bytes));
    let [d, p, q, _, _, qinv] = private_bytes(key);
    let [d, p, q, qinv] = [d, p, q, qinv].map(|bytes| Mpint::from_bytes(&bytes));
    let pair = RsaKeypair::new(RsaPublicKey::new(e?, n?)?, RsaPrivateKey::new(d?, qinv?, p?, q?)?)?;
    let mut file = ssh_key::PrivateKey::new(pair.into(), comment)?;
    if let Some(passphrase) = passphrase {
        file = file.encrypt(&mut rand::rngs::SysRng, passphrase)?;
    }
    Ok(Bytes::new(file.to_openssh(ssh_key::LineEnding::LF)?.as_bytes().to_vec()))
}
