//! PuTTY's `.ppk` files, versions 2 and 3 (PuTTY manual, appendix C).
//!
//! `ssh-key` reads the RSA ones only when it is built with another RSA library, so they are read here.

use crate::key::Numbers;
use crate::keyfile::errors::{malformed, wrong_passphrase};
use crate::keyfile::format::Format;
use crate::keyfile::item::{Item, Status};
use crate::keyfile::syntax::kdf::Kdf;
use crate::keyfile::syntax::ssh::{self, PUTTY_MAGIC, other_type};
use crate::primitives::mac::hmac_sha256;
use crate::primitives::ssh_wire::take_fields;
use crate::secret::{Bytes, Mask, Public};
use crate::{Error, ErrorKind, Hash, Result, text};
use cbc::cipher::{BlockModeDecrypt, KeyIvInit, block_padding::NoPadding};
use hmac::{Hmac, KeyInit, Mac};

fn damaged() -> Error {
    malformed("the PuTTY key is truncated or damaged")
}

struct File {
    is_version_3: bool,
    /// The cipher's name, which the MAC covers.
    encryption: String,
    argon2: Option<Kdf>,
    /// The comment as it may have been when the MAC was made.
    comments: Vec<Vec<u8>>,
    public: Bytes,
    private: Bytes,
    mac: Bytes,
}

/// `text` is the file after repair, and `original` before: a comment is free text, which the MAC
/// covers and a repair may change.
pub fn read(text: &str, original: &str) -> Vec<Item> {
    let comment = text.split_once("Comment:").and_then(|it| it.1.rsplit_once("Public-Lines:"));
    let comment = Item::text(comment.map_or("", |it| it.0)).with_status(Status::InComment);
    vec![read_key(text, original).into(), comment]
}

fn read_key(text: &str, original: &str) -> Result<Item> {
    let (version, kind) =
        text.split_once(PUTTY_MAGIC).and_then(|it| it.1.split_once(':')).ok_or_else(damaged)?;
    let field = |name: &str| {
        // The comment is free text, so the fields after it are looked for from the end.
        let name = format!("{name}:");
        let found =
            if name == "Encryption:" { text.split_once(&name) } else { text.rsplit_once(&name) };
        found.map(|it| it.1.split_whitespace()).ok_or_else(damaged)
    };
    let word = |name| {
        field(name)?.next().map(|it| it.trim_end_matches(['"', '\'', ','])).ok_or_else(damaged)
    };
    let number = |name| word(name)?.parse::<u64>().map_err(|_| damaged());
    let hex = |name| text::decode_hex(word(name)?).ok_or_else(damaged);
    let blob = |name| {
        let digits = field(name)?.skip(1).take_while(|word| !word.ends_with(':'));
        let mut joined = text::Text::new(String::with_capacity(text.len()));
        joined.extend(digits);
        text::decode_base64(&joined).ok_or_else(damaged)
    };
    match kind.split_whitespace().next().ok_or_else(damaged)? {
        "ssh-rsa" if ["2", "3"].contains(&version) => {}
        "ssh-rsa" => {
            return Err(ErrorKind::Unsupported
                .because(format!(
                    "this PuTTY key has version {}; rsakit reads 2 and 3",
                    text::quoted(version)
                ))
                .with_hint("load it and save it again in the program that made it"));
        }
        other if ssh::is_type(other) && text.contains("Private-MAC:") => {
            return Err(other_type(other));
        }
        _ => return Err(damaged()),
    }

    let (encryption, mut argon2) = (word("Encryption")?, None);
    if !["none", "aes256-cbc"].contains(&encryption) {
        return Err(damaged());
    } else if encryption != "none" && version == "3" {
        let (memory, passes) = (number("Argon2-Memory")?, number("Argon2-Passes")?);
        Kdf::check_argon2(memory, passes)?;
        let costs = [memory, passes, number("Argon2-Parallelism")?];
        argon2 = Some(Kdf::argon2(word("Key-Derivation")?, &hex("Argon2-Salt")?, costs)?);
    }
    let file = File {
        is_version_3: version == "3",
        encryption: encryption.into(),
        argon2,
        comments: [original, text].into_iter().flat_map(comment_spellings).collect(),
        public: blob("Public-Lines")?,
        private: blob("Private-Lines")?,
        mac: hex("Private-MAC")?,
    };
    Ok(match encryption {
        "none" => file.open(b"").map_err(|_| damaged())?,
        _ => {
            let (public, comment) =
                (ssh::read_blob(&file.public)?, text::decode(&file.comments[0]));
            Item::locked(Format::Putty, Some(public), move |it| Ok(vec![file.open(it)?]))
                .labelled(&comment)
        }
    })
}

fn comment_spellings(text: &str) -> Vec<Vec<u8>> {
    let rest = text.split_once("Comment:").map_or("", |it| it.1);
    let line = rest
        .split(['\r', '\n'])
        .next()
        .and_then(|it| it.split(" Public-Lines:").next())
        .unwrap_or_default();
    let spellings = [line.strip_prefix(' ').unwrap_or(line), line.trim()].into_iter();
    spellings.flat_map(|it| [it.into(), encoding_rs::WINDOWS_1252.encode(it).0.into()]).collect()
}

impl File {
    /// The cipher's key and IV, and the MAC's key.
    fn derive_keys(&self, passphrase: &[u8]) -> Result<(Bytes, Bytes)> {
        if !self.is_version_3 {
            let half = |index: u32| Bytes::new(Hash::Sha1.of(&[&index.to_be_bytes(), passphrase]));
            let mac_key = Hash::Sha1.of(&[b"putty-private-key-file-mac-key", passphrase]);
            return Ok(([&half(0)[..], &half(1)[..12], &[0; 16]].concat().into(), mac_key.into()));
        }
        let Some(argon2) = &self.argon2 else { return Ok(Default::default()) };
        let mut keys = argon2.derive(passphrase, 80).ok_or_else(damaged)?;
        let mac_key = keys.split_off(48).into();
        Ok((keys, mac_key))
    }

    fn is_authentic(&self, mac_key: &[u8], comment: &[u8], private: &[u8]) -> bool {
        let fields = [b"ssh-rsa", self.encryption.as_bytes(), comment, &self.public, private];
        let lengths = fields.map(|field| (field.len() as u32).to_be_bytes());
        let parts: Vec<&[u8]> =
            lengths.iter().zip(fields).flat_map(|(length, field)| [length, field]).collect();
        if self.is_version_3 {
            return self.mac.len() == 32
                && Mask::equal_bytes(&hmac_sha256(mac_key, &parts), &self.mac)
                    .reveal(Public::Output);
        }
        let absorb = |mac: Hmac<sha1::Sha1>| parts.iter().fold(mac, Mac::chain_update);
        Hmac::new_from_slice(mac_key).is_ok_and(|mac| absorb(mac).verify_slice(&self.mac).is_ok())
    }

    fn open(&self, passphrase: &[u8]) -> Result<Item> {
        let ((cipher_key, mac_key), mut private) =
            (self.derive_keys(passphrase)?, self.private.clone());
        if self.encryption != "none" {
            let cipher = cbc::Decryptor::<aes::Aes256>::new_from_slices(
                &cipher_key[..32],
                &cipher_key[32..],
            );
            cipher
                .map_err(|_| damaged())?
                .decrypt_padded::<NoPadding>(&mut private)
                .map_err(|_| damaged())?;
        }
        let comment = self.comments.iter().find(|it| self.is_authentic(&mac_key, it, &private));
        let comment = text::decode(comment.ok_or_else(wrong_passphrase)?);
        let [_, e, n] = take_fields(&mut &self.public[..]).ok_or_else(damaged)?;
        let [d, p, q, qinv] = take_fields(&mut &private[..]).ok_or_else(damaged)?;
        Ok(Item::key(Format::Putty, Numbers::private(n, e, d, [p, q, &[], &[], qinv]))
            .labelled(&comment))
    }
}
