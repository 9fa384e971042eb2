//! PuTTY's `.ppk` files, versions 2 and 3 (PuTTY manual, appendix C).

use crate::formats::item::{Item, Status};
use crate::formats::syntax::fields;
use crate::formats::syntax::kdf::Kdf;
use crate::key::Numbers;
use crate::key_encoding::Format;
use crate::key_encoding::errors::{malformed, wrong_passphrase};
use crate::key_encoding::ssh::{self, PUTTY_MAGIC, other_type};
use crate::primitives::mac::hmac_sha256;
use crate::primitives::ssh_wire::take_fields;
use crate::secret::{Bytes, Mask, Public, Random};
use crate::{Error, ErrorKind, Hash, PrivateKey, Result, text};
use cbc::cipher::{BlockModeDecrypt, BlockModeEncrypt, KeyIvInit, block_padding::NoPadding};
use hmac::{Hmac, KeyInit, Mac};
use std::str::SplitWhitespace;

/// KiB of memory, passes and lanes for a new file: the second choice of RFC 9106, section 4.
const ARGON2_COSTS: [u64; 3] = [65_536, 3, 4];
const AES_BLOCK: usize = 16;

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
    // If the line ends became spaces, the next field is on this line too.
    let before_next_field = line.split(" Public-Lines:").next().unwrap_or_default();
    let in_both_charsets = |comment: &str| {
        let (legacy, ..) = encoding_rs::WINDOWS_1252.encode(comment);
        [comment.into(), legacy.into()]
    };
    [before_next_field, line]
        .into_iter()
        .flat_map(|line| [line.strip_prefix(' ').unwrap_or(line), line.trim()])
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
        match &self.argon2 {
            Some(argon2) => version_3_keys(argon2, passphrase).ok_or_else(damaged),
            None => Ok(Default::default()),
        }
    }

    fn is_authentic(&self, mac_key: &[u8], comment: &[u8], private: &[u8]) -> bool {
        let covered = covered_by_mac(&self.encryption, comment, &self.public, private);
        if self.is_version_3 {
            return self.mac.len() == 32
                && Mask::equal_bytes(&hmac_sha256(mac_key, &[&covered]), &self.mac)
                    .reveal(Public::Output);
        }
        Hmac::<sha1::Sha1>::new_from_slice(mac_key)
            .is_ok_and(|mac| mac.chain_update(&covered).verify_slice(&self.mac).is_ok())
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

/// The cipher's key and IV, and the MAC's key.
fn version_3_keys(argon2: &Kdf, passphrase: &[u8]) -> Option<(Bytes, Bytes)> {
    let mut keys = argon2.derive(passphrase, 80)?;
    let mac_key = keys.split_off(48).into();
    Some((keys, mac_key))
}

fn covered_by_mac(encryption: &str, comment: &[u8], public: &[u8], private: &[u8]) -> Bytes {
    joined_fields(&[b"ssh-rsa", encryption.as_bytes(), comment, public, private])
}

/// Each field after its length. There is room for a block of padding, so that adding it leaves no copy.
fn joined_fields(fields: &[&[u8]]) -> Bytes {
    let length: usize = fields.iter().map(|field| 4 + field.len()).sum();
    let mut joined = Bytes::new(Vec::with_capacity(length + AES_BLOCK));
    for field in fields {
        joined.extend((field.len() as u32).to_be_bytes());
        joined.extend_from_slice(field);
    }
    joined
}

/// A file of version 3. With a passphrase, it uses Argon2id and AES-256-CBC.
pub fn write(key: &PrivateKey, comment: &str, passphrase: Option<&[u8]>) -> Result<Bytes> {
    let public = key.public_key().ssh_blob();
    let [d, p, q, _, _, qinv] = key.secrets();
    let [d, p, q, qinv] = [d, p, q, qinv].map(ssh::private_mpint);
    let mut private = joined_fields(&[&d, &p, &q, &qinv]);

    let encryption = if passphrase.is_some() { "aes256-cbc" } else { "none" };
    let mac_of = |mac_key: &[u8], private: &[u8]| {
        hmac_sha256(mac_key, &[&covered_by_mac(encryption, comment.as_bytes(), &public, private)])
    };
    let (derivation, mac) = match passphrase {
        None => (String::new(), mac_of(b"", &private)),
        Some(passphrase) => {
            let mut random = Random::new()?;
            let salt = random.array::<16>();
            let argon2 = Kdf::argon2("Argon2id", &salt, ARGON2_COSTS)?;
            let (cipher_key, mac_key) =
                version_3_keys(&argon2, passphrase).ok_or_else(encryption_failed)?;
            let padding = private.len().next_multiple_of(AES_BLOCK) - private.len();
            private.extend_from_slice(&random.array::<AES_BLOCK>()[..padding]);
            // The MAC covers the plaintext, with its padding.
            let mac = mac_of(&mac_key, &private);
            encrypt(&cipher_key, &mut private).ok_or_else(encryption_failed)?;
            (derivation_fields(&salt), mac)
        }
    };

    let header = format!("{PUTTY_MAGIC}3: ssh-rsa\nEncryption: {encryption}\nComment: {comment}\n");
    let parts = [
        header.as_bytes(),
        &blob_field("Public-Lines", &public),
        derivation.as_bytes(),
        &blob_field("Private-Lines", &private),
        b"Private-MAC: ",
        &text::to_hex(&mac).into_bytes(),
        b"\n",
    ];
    Ok(Bytes::new(parts.concat()))
}

fn encryption_failed() -> Error {
    ErrorKind::Limit
        .because("the key could not be encrypted, for which Argon2 needs 64 MiB of memory")
        .with_hint("free some memory, or use the format pkcs8")
}

fn encrypt(key_and_iv: &[u8], blocks: &mut [u8]) -> Option<()> {
    let (key, iv) = key_and_iv.split_at(32);
    let cipher = cbc::Encryptor::<aes::Aes256>::new_from_slices(key, iv).ok()?;
    cipher.encrypt_padded::<NoPadding>(blocks, blocks.len()).ok().map(drop)
}

fn derivation_fields(salt: &[u8]) -> String {
    let [memory, passes, lanes] = ARGON2_COSTS;
    [
        "Key-Derivation: Argon2id\n".into(),
        format!("Argon2-Memory: {memory}\n"),
        format!("Argon2-Passes: {passes}\n"),
        format!("Argon2-Parallelism: {lanes}\n"),
        format!("Argon2-Salt: {}\n", text::to_hex(salt)),
    ]
    .concat()
}

/// A count of lines, and then `blob` in base64 with 64 digits on each line.
fn blob_field(name: &str, blob: &[u8]) -> Bytes {
    let digits = fields::encode(blob);
    let lines = digits.as_bytes().chunks(64);
    let count = format!("{name}: {}\n", lines.len());
    let mut parts = vec![count.as_bytes()];
    parts.extend(lines.flat_map(|line| [line, b"\n"]));
    Bytes::new(parts.concat())
}
