//! OpenSSH private keys, under any of OpenSSH's ciphers.

use crate::formats::item::Item;
use crate::key::Numbers;
use crate::key_encoding::Format;
use crate::key_encoding::errors::{unsupported_cipher, wrong_passphrase};
use crate::key_encoding::openssh::{File, damaged};
use crate::text::Text;
use crate::{Result, text};
use ssh_cipher::Cipher;

const TAG_SIZE: usize = 16;

pub fn read(bytes: &[u8]) -> Result<Item> {
    let mut file = File::parse(bytes)?;
    let Some(kdf) = file.kdf.take() else { return file.open(b"").map(item) };
    let cipher = file
        .cipher
        .parse::<Cipher>()
        .map_err(|_| unsupported_cipher(&text::quoted(&file.cipher), None))?;
    file.check_lengths(cipher.block_size(), if cipher.has_tag() { TAG_SIZE } else { 0 })?;
    let tag = file.tag[..].try_into().ok();
    let (key_size, iv_size) = cipher.key_and_iv_size().ok_or_else(damaged)?;
    Ok(Item::locked(Format::OpenSsh, Some(file.public.clone()), move |passphrase| {
        // ChaCha20-Poly1305 takes 64 bytes, of which a key file uses the first half and a zero nonce.
        let is_chacha = cipher == Cipher::ChaCha20Poly1305;
        let length = if is_chacha { 64 } else { key_size + iv_size };
        let keys = kdf.derive(passphrase, length).ok_or_else(wrong_passphrase)?;
        let mut plain = file.section.clone();
        let iv = if is_chacha { &[0; 8] } else { &keys[key_size..] };
        cipher.decrypt(&keys[..key_size], iv, &mut plain, tag).map_err(|_| wrong_passphrase())?;
        Ok(vec![item(file.read_section(&plain).ok_or_else(wrong_passphrase)?)])
    }))
}

fn item((numbers, comment): (Numbers, Text)) -> Item {
    Item::key(Format::OpenSsh, numbers).labelled(&comment)
}
