//! What keys are wanted for, and what a choice of them consists of.

use super::format::Format;
use super::item::Usage;
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};
use std::fmt;

/// What keys are wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Job {
    /// Public keys that are fit for encryption.
    Encrypt,
    /// Private keys that are fit for encryption.
    Decrypt,
    /// Private keys that are fit for signatures.
    Sign,
    /// Public keys that are fit for signatures.
    Verify,
    /// As `Verify`, for the signature on a certificate, where an authority is what one expects.
    Issuer,
    /// Public keys, whatever they are for.
    Public,
    /// Private keys, whatever they are for.
    Private,
    /// The private key if the file has one, and else the public key.
    Either,
}

/// A key that was selected for a job.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Selected {
    /// Its public half.
    pub public: PublicKey,
    /// Its private half, if the file has it. A job that needs it always gets it.
    pub private: Option<PrivateKey>,
    /// The format in which the file has it.
    pub format: Format,
    /// The line on which it starts, unless the file is binary.
    pub line: Option<usize>,
    /// Its comment, key ID or certificate subject. This is untrusted text.
    pub label: Option<String>,
    /// Whether the label is a subject.
    pub(super) is_certified: bool,
    pub(super) usage: Option<Usage>,
    /// Of all the JWKs that hold it.
    pub(super) members: Vec<(&'static str, serde_json::Value)>,
}

/// What a file yields for a job, and what its user should be told.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Selection<T> {
    /// The key or keys.
    pub chosen: T,
    /// What bears on who can read a file, or whose signature counts. A strict caller refuses these.
    pub cautions: Vec<Caution>,
    /// Harmless flaws in the file.
    pub warnings: Vec<String>,
    /// What was passed over, as would be expected.
    pub notes: Vec<String>,
}

/// A reason to think that the keys selected are not quite those that were meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caution {
    /// The line that it is about, unless the file is binary.
    pub line: Option<usize>,
    /// It may quote untrusted text.
    pub message: String,
}

impl fmt::Display for Caution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.iter().try_for_each(|line| write!(f, "line {line}: "))?;
        f.write_str(&self.message)
    }
}

impl Selected {
    /// The name of its file, and its label or line where that tells more.
    pub fn name_in(&self, file: &str) -> String {
        match (&self.label, self.line) {
            (Some(label), _) => format!("{file} ({label})"),
            (None, Some(line @ 2..)) => format!("{file} (line {line})"),
            _ => file.into(),
        }
    }

    /// The key ID of each JWK that holds it.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.member("kid")
    }

    /// The `alg` of each JWK that holds it.
    pub fn algorithms(&self) -> impl Iterator<Item = &str> {
        self.member("alg")
    }

    fn member(&self, name: &'static str) -> impl Iterator<Item = &str> {
        self.members.iter().filter(move |it| it.0 == name).filter_map(|it| it.1.as_str())
    }

    /// The private half, or [`ErrorKind::PrivateKeyNeeded`].
    pub fn private_key(&self) -> Result<PrivateKey> {
        self.private.clone().ok_or_else(|| private_key_needed("a public key"))
    }
}

pub(super) fn private_key_needed(given: &str) -> Error {
    ErrorKind::PrivateKeyNeeded
        .because(format!("this is {given}, but a private key is needed"))
        .with_hint("give the private half of the pair")
}

impl<T> Selection<T> {
    /// The same remarks, about something made from the keys.
    pub fn map<U>(self, make: impl FnOnce(T) -> U) -> Selection<U> {
        let Self { chosen, cautions, warnings, notes } = self;
        Selection { chosen: make(chosen), cautions, warnings, notes }
    }
}
