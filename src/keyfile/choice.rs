//! A selection under way: the keys that are still in the running, and what has been said of the rest.

use super::inventory::Inventory;
use super::item::{Content, Item, Status};
use super::job::{Caution, Job, Selection};
use super::roster::Key;
use crate::{Error, ErrorKind};

#[derive(Clone, Copy, PartialEq)]
pub enum Count {
    One,
    Several,
}

pub struct Choice<'a> {
    pub inventory: &'a Inventory,
    /// The key that the caller has named.
    pub which: Option<&'a str>,
    pub job: Job,
    pub count: Count,
    pub selection: Selection<Vec<Key<'a>>>,
}

pub fn switched_off(how: &str) -> Error {
    ErrorKind::MalformedKey
        .because(format!("the key is {how}, and the file has no other"))
        .with_hint("ask its owner for the key that is in use now")
}

pub fn passphrase_needed() -> Error {
    ErrorKind::PassphraseNeeded
        .because("the key is protected by a passphrase")
        .with_hint("call `KeyFile::unlock` first")
}

impl<'a> Choice<'a> {
    pub fn needs_private(&self) -> bool {
        matches!(self.job, Job::Decrypt | Job::Sign | Job::Private)
    }

    pub fn keys(&self) -> impl Iterator<Item = &Key<'a>> {
        self.selection.chosen.iter()
    }

    /// The live items that are sound, but no RSA keys. They do not matter once a key is named.
    pub fn others(&self) -> impl Iterator<Item = (&'a Item, &'a Error)> + use<'a> {
        let count = if self.which.is_some() { 0 } else { usize::MAX };
        self.inventory.iter().take(count).filter_map(|(item, status)| match &item.content {
            Content::Other(error) if status == Status::Live => Some((item, error)),
            _ => None,
        })
    }

    /// Keeps the keys that are `wanted`, and returns the rest.
    pub fn keep(&mut self, wanted: impl Fn(&Key) -> bool) -> Vec<Key<'a>> {
        self.selection.chosen.extract_if(.., |key| !wanted(key)).collect()
    }

    pub fn caution(&mut self, item: &Item, message: impl Into<String>) {
        self.selection.cautions.push(Caution { line: item.line, message: message.into() });
    }

    pub fn note(&mut self, item: &Item, message: String) {
        self.selection.notes.push(item.located(message));
    }
}
