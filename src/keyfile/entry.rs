//! The inventory of a file as a caller may see it. It holds no secret.

use super::format::Format;
use super::inventory::Inventory;
use super::item::{Content, Status};
use super::roster;
use crate::key::fingerprint;
use std::collections::HashMap;

/// One thing in a key file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// What it is.
    pub state: State,
    /// The line on which it starts, unless the file is binary.
    pub line: Option<usize>,
    /// The position of its key among the file's usable keys, from 1, as [`super::KeyFile::choose`] takes it.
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
    /// Why it cannot be used, if it is damaged or no RSA key.
    pub reason: Option<String>,
}

/// The status of an [`Entry`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    CommentedOut,
    /// Something sound that is no RSA key.
    Other,
    /// What may once have been a key.
    Damaged,
}

impl State {
    /// In lower-case words.
    pub fn name(self) -> &'static str {
        match self {
            Self::Live => "live",
            Self::Protected => "protected",
            Self::Authority => "authority",
            Self::Revoked => "revoked",
            Self::CommentedOut => "commented out",
            Self::Other => "not RSA",
            Self::Damaged => "damaged",
        }
    }
}

/// All that looks like key material in a file, usable or not. Empty if it is no key file.
pub fn entries(bytes: &[u8]) -> Vec<Entry> {
    let Ok(inventory) = Inventory::of(bytes) else { return Vec::new() };
    let positions: HashMap<_, _> =
        roster::keys(&inventory).iter().map(|key| (key.numbers.identity(), key.position)).collect();
    let entries = inventory.iter().map(|(item, status)| {
        let (state, reason) = match (&item.content, status) {
            (_, Status::InComment | Status::CommentedOut) => (State::CommentedOut, None),
            (Content::Other(error), _) => (State::Other, Some(error.to_string())),
            (Content::Damaged(error), _) => (State::Damaged, Some(error.to_string())),
            (Content::Unexplained, _) => {
                (State::Other, Some("these digits are no key that rsakit can read".into()))
            }
            (_, Status::Revoked) => (State::Revoked, None),
            (_, Status::Issuer) => (State::Authority, None),
            (Content::Locked(_), _) => (State::Protected, None),
            _ => (State::Live, None),
        };
        let numbers = item.numbers();
        Entry {
            state,
            line: item.line,
            position: numbers
                .and_then(|it| positions.get(&it.identity()))
                .copied()
                .filter(|_| status <= Status::Issuer),
            format: item.format,
            is_private: item.is_private() || item.is_locked(),
            bits: numbers.map(|it| it.n.bit_length()),
            fingerprint: numbers.map(|it| fingerprint(&it.n, &it.e)),
            label: item.label.clone().or_else(|| item.name.clone()),
            stated_use: item.usage.map(|usage| usage.name()),
            reason,
        }
    });
    entries.collect()
}
