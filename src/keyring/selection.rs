//! The result of a selection: the keys, and what the user should be told.

use crate::diagnostic::Diagnostic;
use crate::formats::item::Usage;
use crate::key_encoding::{Format, WriteOptions};
use crate::x509::Certificate;
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};

/// A key that was selected for a job.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Selected {
    /// Its public half.
    pub public: PublicKey,
    /// Its private half, if a source has it. A job that needs it always gets it.
    pub private: Option<PrivateKey>,
    /// The format in which its source has it.
    pub format: Format,
    /// The name of its source. Bare bytes have none.
    pub source: Option<String>,
    /// The line on which it starts, unless the source is binary.
    pub line: Option<usize>,
    /// Its principals, comment, key ID or certificate subject. This is untrusted text.
    pub label: Option<String>,
    /// A certificate for it that a source holds. It has not been verified.
    pub certificate: Option<Certificate>,
    pub(super) is_label_a_subject: bool,
    pub(crate) aliases: Vec<String>,
    pub(super) usage: Option<Usage>,
    /// The `kid`, `use`, `key_ops` and `alg` of all the JWKs that hold it.
    pub(super) members: Vec<(&'static str, serde_json::Value)>,
}

/// What a keyring yields for a job, and what its user should be told.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Selection<T> {
    /// The key or keys.
    pub chosen: T,
    /// Warnings and notes. None of them means that the choice is wrong.
    pub diagnostics: Vec<Diagnostic>,
}

impl<T> Selection<T> {
    pub(crate) fn new(chosen: T, diagnostics: Vec<Diagnostic>) -> Self {
        Self { chosen, diagnostics }
    }

    /// The same diagnostics, about something made from the keys.
    pub fn map<U>(self, make: impl FnOnce(T) -> U) -> Selection<U> {
        Selection { chosen: make(self.chosen), diagnostics: self.diagnostics }
    }
}

impl Selected {
    /// The name of its source, with its label or line where that tells more.
    pub fn name(&self) -> String {
        let file = self.source.as_deref().unwrap_or("the key file");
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

    fn member(&self, wanted: &'static str) -> impl Iterator<Item = &str> {
        self.members
            .iter()
            .filter(move |(name, _)| *name == wanted)
            .filter_map(|(_, value)| value.as_str())
    }

    /// The private half.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::PrivateKeyNeeded`] if the source has only the public half.
    pub fn private_key(&self) -> Result<PrivateKey> {
        self.private.clone().ok_or_else(|| private_key_needed("a public key"))
    }
}

pub(super) fn private_key_needed(given: &str) -> Error {
    ErrorKind::PrivateKeyNeeded
        .because(format!("this is {given}, but a private key is needed"))
        .with_hint("give the private half of the pair")
}

impl WriteOptions {
    /// As [`Self::new`], keeping the ID, comment and stated use of `key` where `format` has room.
    pub fn keeping(key: &Selected, format: Format) -> Self {
        let mut options = Self::new(format);
        // A certificate's subject is a fair comment, but a poor key ID.
        let is_only_a_subject = key.is_label_a_subject && key.ids().next().is_none();
        if format == Format::JwkSet {
            // Tokens name a key of a set by its ID, and comments are seldom unique.
            options.comment = key.ids().next().unwrap_or_default().into();
        } else if !(is_only_a_subject && format == Format::Jwk) {
            options.comment = key.label.clone().unwrap_or_default();
        }
        for wanted in ["use", "key_ops", "alg"] {
            options.members.extend(key.members.iter().find(|(name, _)| *name == wanted).cloned());
        }
        match key.usage {
            _ if !options.members.is_empty() => {}
            Some(Usage::SIGNATURES) => options.members.push(("use", "sig".into())),
            Some(Usage::ENCRYPTION) => options.members.push(("use", "enc".into())),
            _ => {}
        }
        options
    }
}
