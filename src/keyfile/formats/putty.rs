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
use std::str::SplitWhitespace;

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
    let comment = after(text, "Comment:").and_then(|rest| rest.rsplit_once("Public-Lines:"));
    let comment =
        Item::text(comment.map_or("", |(comment, _)| comment)).with_status(Status::InComment);
    vec![read_key(text, original).into(), comment]
}

/// What follows the first occurrence of `name`.
fn after<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    text.split_once(name).map(|(_, rest)| rest)
}

/// The `Name: value` fields of a file, whose line ends may have become spaces.
struct Fields<'a> {
    text: &'a str,
}

impl<'a> Fields<'a> {
    /// The words after a field's name, up to the end of the file.
    fn words(&self, name: &str) -> Result<SplitWhitespace<'a>> {
        // The comment is free text, so the fields after it are looked for from the end.
        let name = format!("{name}:");
        let found = if name == "Encryption:" {
            self.text.split_once(&name)
        } else {
            self.text.rsplit_once(&name)
        };
        found.map(|(_, rest)| rest.split_whitespace()).ok_or_else(damaged)
    }

    fn word(&self, name: &str) -> Result<&'a str> {
        let word = self.words(name)?.next().ok_or_else(damaged)?;
        Ok(word.trim_end_matches(['"', '\'', ',']))
    }

    fn number(&self, name: &str) -> Result<u64> {
        self.word(name)?.parse().map_err(|_| damaged())
    }

    fn hex(&self, name: &str) -> Result<Bytes> {
        text::decode_hex(self.word(name)?).ok_or_else(damaged)
    }

    /// Decodes the base64 between a field's count of lines and the next field.
    fn blob(&self, name: &str) -> Result<Bytes> {
        let mut digits = text::with_capacity(self.text.len());
        digits.extend(self.words(name)?.skip(1).take_while(|word| !word.ends_with(':')));
        text::decode_base64(&digits).ok_or_else(damaged)
    }

    fn argon2(&self) -> Result<Kdf> {
        let memory = self.number("Argon2-Memory")?;
        let passes = self.number("Argon2-Passes")?;
        Kdf::check_argon2(memory, passes)?;
        let costs = [memory, passes, self.number("Argon2-Parallelism")?];
        Kdf::argon2(self.word("Key-Derivation")?, &self.hex("Argon2-Salt")?, costs)
    }
}

fn read_key(text: &str, original: &str) -> Result<Item> {
    let (version, kind) =
        after(text, PUTTY_MAGIC).and_then(|rest| rest.split_once(':')).ok_or_else(damaged)?;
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

    let fields = Fields { text };
    let encryption = fields.word("Encryption")?;
    let argon2 = match encryption {
        "aes256-cbc" if version == "3" => Some(fields.argon2()?),
        "aes256-cbc" | "none" => None,
        _ => return Err(damaged()),
    };
    let file = File {
        is_version_3: version == "3",
        encryption: encryption.into(),
        argon2,
        comments: [original, text].into_iter().flat_map(comment_spellings).collect(),
        public: fields.blob("Public-Lines")?,
        private: fields.blob("Private-Lines")?,
        mac: fields.hex("Private-MAC")?,
    };
    if encryption == "none" {
        return file.open(b"").map_err(|_| damaged());
    }
    let public = ssh::read_blob(&file.public)?;
    let comment = text::decode(&file.comments[0]);
    let open = move |passphrase: &[u8]| Ok(vec![file.open(passphrase)?]);
    Ok(Item::locked(Format::Putty, Some(public), open).labelled(&comment))
}

/// The bytes that the comment may have had: with or without outer spaces, in UTF-8 or Windows-1252.
fn comment_spellings(text: &str) -> Vec<Vec<u8>> {
    let rest = after(text, "Comment:").unwrap_or_default();
    let line = rest.split(['\r', '\n']).next().unwrap_or_default();
    let line = line.split(" Public-Lines:").next().unwrap_or_default();
    let in_both_charsets = |comment: &str| {
        let (legacy, ..) = encoding_rs::WINDOWS_1252.encode(comment);
        [comment.into(), legacy.into()]
    };
    [line.strip_prefix(' ').unwrap_or(line), line.trim()]
        .into_iter()
        .flat_map(in_both_charsets)
        .collect()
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
        let (cipher_key, mac_key) = self.derive_keys(passphrase)?;
        let mut private = self.private.clone();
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
        let comment =
            self.comments.iter().find(|comment| self.is_authentic(&mac_key, comment, &private));
        let comment = text::decode(comment.ok_or_else(wrong_passphrase)?);
        let [_, e, n] = take_fields(&mut &self.public[..]).ok_or_else(damaged)?;
        let [d, p, q, qinv] = take_fields(&mut &private[..]).ok_or_else(damaged)?;
        Ok(Item::key(Format::Putty, Numbers::private(n, e, d, [p, q, &[], &[], qinv]))
            .labelled(&comment))
    }
}
