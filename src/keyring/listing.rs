//! A list of what one key file holds. The list contains no secret.

use super::job::{Count, Job, Settings};
use super::policy::selector::Selector;
use super::source::Source;
use crate::formats::item::{Content, Status};
use crate::key::fingerprint;
use crate::key_encoding::Format;
use crate::x509::Certificate;
use std::collections::HashMap;

/// One thing in a key file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// What it is.
    pub state: State,
    /// The line on which it starts, unless the file is binary.
    pub line: Option<usize>,
    /// The position of its key among the file's usable keys, from 1, as [`super::Keyring::choose`] takes it.
    pub position: Option<usize>,
    /// Its format.
    pub format: Option<Format>,
    /// Whether it is a private key, protected or not.
    pub is_private: bool,
    /// The length of its modulus, if that can be seen.
    pub bits: Option<usize>,
    /// As [`crate::PublicKey::fingerprint`] gives it.
    pub fingerprint: Option<String>,
    /// Its comment, key ID or subject. This is untrusted text.
    pub label: Option<String>,
    /// What it says that it is for, in words.
    pub stated_use: Option<&'static str>,
    /// Why it cannot be used, if it is damaged or not an RSA key.
    pub reason: Option<String>,
    /// If it is an X.509 certificate, that certificate.
    pub certificate: Option<Certificate>,
}

/// The state of an [`Entry`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum State {
    /// An RSA key that can be used.
    Live,
    /// A key under a passphrase.
    Protected,
    /// A key that only vouches for others.
    Authority,
    /// A key that the file revokes.
    Revoked,
    /// A key in a comment.
    #[strum(serialize = "commented out")]
    CommentedOut,
    /// Something sound that is not an RSA key.
    #[strum(serialize = "not RSA")]
    Other,
    /// What may once have been a key.
    Damaged,
}

impl State {
    /// In lower-case words.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// All that looks like key material in a file, usable or not. Empty if it is not a key file.
pub fn entries(bytes: &[u8]) -> Vec<Entry> {
    let (sources, settings) = ([Source::unnamed(bytes)], Settings::default());
    let selector = Selector::new(&sources, &settings, Job::All, Count::Several);
    let positions: HashMap<_, _> =
        selector.keys.iter().map(|key| (key.public_numbers.identity(), key.position)).collect();
    let entries = selector.items.iter().map(|form| {
        let item = form.item;
        let (state, reason) = match &item.content {
            _ if form.status.is_in_comment() => (State::CommentedOut, None),
            Content::Other(error) => (State::Other, Some(error.to_string())),
            Content::RevocationList(list) => {
                (State::Other, Some(format!("{}, which rsakit does not apply", list.what)))
            }
            Content::Damaged(error) => (State::Damaged, Some(error.to_string())),
            Content::Unexplained => {
                (State::Other, Some("these digits are not a key that rsakit can read".into()))
            }
            _ if form.status == Status::Revoked => (State::Revoked, None),
            _ if selector.is_issuer(form) && !item.is_private() => (State::Authority, None),
            Content::Locked(_) => (State::Protected, None),
            _ => (State::Live, None),
        };
        let numbers = item.numbers();
        let position = numbers.and_then(|numbers| positions.get(&numbers.identity()));
        Entry {
            state,
            line: item.line,
            position: position.copied().filter(|_| form.status.is_in_force()),
            format: item.format,
            is_private: item.is_private() || item.is_locked(),
            bits: numbers.map(|numbers| numbers.n.bit_length()),
            fingerprint: numbers.map(|numbers| fingerprint(&numbers.n, &numbers.e)),
            label: item.names().next().map(String::from),
            stated_use: item.usage.map(|usage| usage.name()),
            reason,
            certificate: form.certificate().and_then(|certificate| certificate.well_formed().ok()),
        }
    });
    entries.collect()
}
