//! The `ssh-rsa` stanza: a file key under RSA-OAEP.

use super::header::{Stanza, check_recipient_count, damaged};
use crate::diagnostic::{Advice, Task};
use crate::padding::oaep::Oaep;
use crate::secret::{Bytes, Nat, Random};
use crate::stream::other_programs;
use crate::{Error, ErrorKind, Hash, PrivateKey, PublicKey, Result, text};
use std::fmt;

pub const FILE_KEY_SIZE: usize = 16;
const SSH_RSA: &str = "ssh-rsa";
pub const OAEP: Oaep =
    Oaep { hash: Hash::Sha256, mgf1_hash: Hash::Sha256, label: b"age-encryption.org/v1/ssh-rsa" };

/// The arguments of the stanza for `key`: its type, and a tag that identifies the key.
fn arguments(key: &PublicKey) -> String {
    format!("{SSH_RSA} {}", key.age_tag())
}

/// The first stanza that names `key`.
pub fn stanza_for<'a>(key: &PublicKey, stanzas: &'a [Stanza]) -> Option<&'a Stanza> {
    let wanted = arguments(key);
    stanzas.iter().find(|stanza| stanza.arguments == wanted)
}

fn check_usable(key: &PublicKey) -> Result<()> {
    key.require_unrestricted()?;
    if key.size() < OAEP.overhead() + FILE_KEY_SIZE {
        return Err(ErrorKind::InvalidInput
            .because(format!("a {}-bit key is too short to hold a padded file key", key.bits()))
            .with_hint(Advice::text("use a longer key").or(Task::ENCRYPT_TEXTBOOK)));
    }
    Ok(())
}

/// A stanza for each distinct recipient.
pub fn wrap(recipients: &[PublicKey], file_key: &[u8], insecure: bool) -> Result<Vec<Stanza>> {
    if recipients.is_empty() {
        return Err(ErrorKind::InvalidInput.because("encrypting needs at least one recipient"));
    }
    let mut distinct = Vec::new();
    for key in recipients {
        key.require_safe_size(insecure)?;
        check_usable(key)?;
        if !distinct.contains(&key) {
            distinct.push(key);
            check_recipient_count(distinct.len())?;
        }
    }
    let mut random = Random::new()?;
    let stanza = |key: &PublicKey| {
        let block = OAEP.encode(file_key, &random.array::<32>(), key.size());
        Stanza {
            arguments: arguments(key),
            body: key.block(key.public_op(&Nat::from_be_bytes(&block))),
        }
    };
    Ok(distinct.into_iter().map(stanza).collect())
}

/// The file key, from the first stanza that one of `keys` opens.
pub fn unwrap(keys: &[PrivateKey], stanzas: &[Stanza]) -> Result<Bytes> {
    if stanzas
        .iter()
        .any(|stanza| stanza.kind() == SSH_RSA && stanza.arguments.split(' ').count() != 2)
    {
        return Err(damaged("an ssh-rsa line has the wrong number of arguments"));
    }
    let mut failure = None;
    for key in keys {
        let public = key.public_key();
        // Try only one stanza for each key, so that a hostile header cannot force a thousand
        // private operations.
        let Some(stanza) = stanza_for(public, stanzas) else {
            continue;
        };
        check_usable(public)?;
        let decrypted =
            public.integer_below_n(&stanza.body).map(|c| key.private_op(&c)).transpose()?;
        match decrypted.and_then(|m| OAEP.decode(m.to_be_bytes(public.size()))) {
            Some(file_key) if file_key.len() == FILE_KEY_SIZE => return Ok(file_key),
            _ => {
                failure =
                    Some(damaged("it names this key, but the wrapped file key does not decrypt"))
            }
        }
    }
    Err(failure.unwrap_or_else(|| wrong_key(keys, stanzas)))
}

/// A recipient that is listed in the header of an age file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recipient {
    /// The type of its stanza, such as `ssh-rsa` or `X25519`.
    pub kind: String,
    /// For an SSH key, the first 32 bits of its fingerprint.
    pub tag: Option<String>,
    /// The index of the known key that has this tag.
    pub key: Option<usize>,
}

pub fn describe(stanzas: &[Stanza], known: &[PublicKey]) -> Vec<Recipient> {
    let known: Vec<_> = known.iter().map(arguments).collect();
    let recipient = |stanza: &Stanza| Recipient {
        kind: stanza.kind().into(),
        tag: stanza
            .arguments
            .split(' ')
            .nth(1)
            .filter(|tag| stanza.kind().starts_with("ssh-") && tag.len() == 6)
            .map(Into::into),
        key: known.iter().position(|arguments| *arguments == stanza.arguments),
    };
    stanzas.iter().filter(|stanza| !stanza.is_grease()).map(recipient).collect()
}

impl fmt::Display for Recipient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.kind.as_str(), &self.tag) {
            // Only the first five base64 characters of a tag match the fingerprint. The sixth holds
            // just two of the fingerprint's bits.
            (SSH_RSA, Some(tag)) => write!(f, "the RSA key SHA256:{}… (tag {tag})", &tag[..5]),
            ("ssh-ed25519", _) => f.write_str("an ssh-ed25519 key"),
            ("X25519", _) => f.write_str("an age X25519 key (age1…)"),
            ("scrypt", _) => f.write_str("a passphrase"),
            (kind, _) => write!(f, "a recipient of type {}", text::quoted(kind)),
        }
    }
}

/// The error for a file that is for none of `keys`. It says whom the file is for.
fn wrong_key(keys: &[PrivateKey], stanzas: &[Stanza]) -> Error {
    if stanzas.iter().any(|stanza| stanza.kind() == "scrypt") {
        return ErrorKind::WrongKey
            .because("the file is encrypted with a passphrase, not to a key")
            .with_hint(Advice::OtherProgram(other_programs::DECRYPT_AGE_PASSPHRASE));
    }
    let recipients = describe(stanzas, &[]);
    let mut names: Vec<_> = recipients.iter().take(5).map(Recipient::to_string).collect();
    match recipients.len() {
        0 => return damaged("it names no recipient"),
        6.. => names.push(format!("{} more", recipients.len() - 5)),
        _ => {}
    }
    let given: Vec<_> = keys.iter().take(5).map(|key| key.public_key().fingerprint()).collect();
    let advice = if recipients.iter().any(|recipient| recipient.kind == SSH_RSA) {
        Advice::Run(Task::SHOW_FINGERPRINT)
    } else {
        Advice::OtherProgram(other_programs::DECRYPT_AGE_IDENTITY)
    };
    ErrorKind::WrongKey
        .because(format!("wrong key: the file is for {}", names.join(" and ")))
        .with_hint(Advice::text(format!("you gave {}", given.join(" and "))).and(advice))
}
