//! What the format readers find in a file, and the errors that they share.

use super::{Format, x509::Certificate};
use crate::key::Numbers;
use crate::{Error, ErrorKind, Result};

pub(crate) enum Item {
    Key(Box<Entry>),
    Certificate(Box<Certificate>),
    Locked(Box<Unlock>),
    Unusable(Error),
}

/// Opens a key with the right passphrase, and fails with `WrongPassphrase` otherwise.
type Unlock = dyn Fn(&[u8]) -> Result<Entry> + Send + Sync;

/// An RSA key that has been read but not yet validated.
#[derive(Clone)]
pub(crate) struct Entry {
    pub numbers: Numbers,
    pub format: Format,
    pub comment: Option<String>,
    /// What a JWK says that the key is for.
    pub purpose: Option<Purpose>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Signatures,
    Encryption,
}

impl Entry {
    pub fn new(format: Format, numbers: Numbers) -> Self {
        Self { numbers, format, comment: None, purpose: None, warnings: Vec::new() }
    }

    pub fn with_comment(self, comment: &str) -> Self {
        Self { comment: Some(comment.trim().to_owned()).filter(|it| !it.is_empty()), ..self }
    }

    pub fn is_private(&self) -> bool {
        self.numbers.private.is_some()
    }
}

impl Item {
    pub fn locked(open: impl Fn(&[u8]) -> Result<Entry> + Send + Sync + 'static) -> Self {
        Self::Locked(Box::new(open))
    }

    pub fn warn(mut self, warning: String) -> Self {
        match &mut self {
            Self::Key(entry) => entry.warnings.push(warning),
            Self::Certificate(it) => {
                it.key.iter_mut().for_each(|key| key.warnings.push(warning.clone()))
            }
            _ => {}
        }
        self
    }
}

impl From<Entry> for Item {
    fn from(entry: Entry) -> Self {
        Self::Key(Box::new(entry))
    }
}

impl<T: Into<Item>> From<Result<T>> for Item {
    fn from(result: Result<T>) -> Self {
        result.map_or_else(Self::Unusable, Into::into)
    }
}

pub(super) fn malformed(flaw: impl Into<String>) -> Error {
    ErrorKind::MalformedKey.because(flaw).with_hint("get a fresh copy of the whole key file")
}

pub(super) fn not_rsa(what: &str) -> Error {
    ErrorKind::Unsupported
        .because(format!("this is {what}, not an RSA key"))
        .with_hint("rsakit works with RSA alone; `rsakit keygen NAME` makes a pair")
}

pub(super) fn multi_prime() -> Error {
    ErrorKind::Unsupported
        .because("this is a multi-prime RSA key, and rsakit takes keys with two primes")
        .with_hint("make a new pair; `openssl pkey -pubout` extracts the public half, which rsakit can use")
}

pub(super) fn unsupported_cipher(name: &str, remedy: &str) -> Error {
    ErrorKind::Unsupported
        .because(format!("the key is protected with an unsupported cipher, {name}"))
        .with_hint(format!("protect it anew with `{remedy}`"))
}

pub(super) fn wrong_passphrase() -> Error {
    ErrorKind::WrongPassphrase
        .because("wrong passphrase, or the key file is damaged")
        .with_hint("check the keyboard layout, and any spaces around the passphrase")
}

/// Refuses a work factor that would only stall the machine.
pub(super) fn check_work(what: &str, asked: u64, limit: u64) -> Result<()> {
    if asked > limit {
        return Err(ErrorKind::Limit
            .because(format!(
                "the passphrase work factor, {asked} {what}, is over the limit of {limit}"
            ))
            .with_hint("no real tool writes that; check where the file came from"));
    }
    Ok(())
}
