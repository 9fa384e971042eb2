//! The distinct keys of an inventory. One key twice, or with its certificate or private half, is one.

use super::fingerprint::fingerprints;
use super::format::Format;
use super::inventory::Inventory;
use super::item::{Item, Status, Usage};
use super::job::Selected;
use crate::key::{Numbers, fingerprint};
use crate::{Result, text};
use std::collections::HashMap;

/// One key, in all the forms in which it is in force.
#[derive(Clone)]
pub struct Key<'a> {
    pub numbers: &'a Numbers,
    /// The item that `numbers` are from: a private one if there is one, and else the first.
    pub item: &'a Item,
    pub forms: Vec<&'a Item>,
    /// Its place in the roster, from 1.
    pub position: usize,
    /// Whether it stands only as an authority.
    pub is_authority: bool,
    /// The item in which it stands as one, if any does.
    pub as_authority: Option<&'a Item>,
}

pub fn keys(inventory: &Inventory) -> Vec<Key<'_>> {
    let (mut keys, mut places) = (Vec::<Key>::new(), HashMap::new());
    for (item, status) in inventory.iter().filter(|it| it.1 <= Status::Issuer) {
        let Some(numbers) = item.numbers() else { continue };
        let place = *places.entry(numbers.identity()).or_insert(keys.len());
        if place == keys.len() {
            keys.push(Key {
                numbers,
                item,
                forms: Vec::new(),
                position: place + 1,
                is_authority: true,
                as_authority: None,
            });
        }
        let key = &mut keys[place];
        let rank =
            |item: &Item| (item.is_private(), !item.is_locked(), item.status == Status::Live);
        if rank(item) > rank(key.item) {
            (key.numbers, key.item) = (numbers, item);
        }
        key.forms.push(item);
        key.as_authority = key.as_authority.or((status == Status::Issuer).then_some(item));
        key.is_authority &= status == Status::Issuer;
    }
    // What is doubtful about a key as an authority does not touch the same key in its own right.
    keys.iter_mut()
        .filter(|key| !key.is_authority)
        .for_each(|key| key.forms.retain(|it| it.status == Status::Live));
    keys
}

impl<'a> Key<'a> {
    /// All that any of its forms allows. None if none of them says.
    pub fn usage(&self) -> Option<Usage> {
        self.forms.iter().filter_map(|item| item.usage).reduce(Usage::or)
    }

    pub fn label(&self) -> Option<&'a str> {
        [self.item]
            .into_iter()
            .chain(self.forms.iter().copied())
            .find_map(|item| item.label.as_deref())
    }

    pub fn fingerprint(&self) -> String {
        fingerprint(&self.numbers.n, &self.numbers.e)
    }

    /// Its label, or else its fingerprint.
    pub fn name(&self) -> String {
        self.label().or(self.item.name.as_deref()).map_or_else(|| self.fingerprint(), text::quoted)
    }

    /// Whether `which` is exactly its label, its position or a fingerprint. `#2` is only a position.
    pub fn is_called(&self, which: &str) -> bool {
        // Hex may come in either case, with or without colons, and base64 with or without padding.
        let plain = |text: &str| {
            let text = ["SHA256:", "MD5:", "sha256//"]
                .iter()
                .fold(text, |text, it| text.trim_start_matches(it));
            let text = text.replace([':', '='], "");
            if text.bytes().all(|it| it.is_ascii_hexdigit()) { text.to_lowercase() } else { text }
        };
        let has_fingerprint = || {
            self.numbers.public_half().is_ok_and(|key| {
                fingerprints(&key).iter().any(|it| plain(&it.value) == plain(which))
            })
        };
        self.names().any(|name| name == which)
            || which.strip_prefix('#').unwrap_or(which).parse() == Ok(self.position)
            || (which.len() >= 6 && has_fingerprint())
    }

    /// Whether `which` is a label in another letter case, or one part of a subject, such as its CN.
    pub fn resembles(&self, which: &str) -> bool {
        let plain =
            |text: &str| text.trim().trim_start_matches('/').replace(" = ", "=").to_lowercase();
        let parts = |name: &'a str| {
            name.split(',')
                .flat_map(|part| [part, part.split_once('=').map_or(part, |it| it.1)])
                .chain([name])
        };
        self.names().flat_map(parts).any(|part| plain(part) == plain(which))
    }

    fn names(&self) -> impl Iterator<Item = &'a str> {
        self.forms.iter().flat_map(|item| [&item.label, &item.name]).filter_map(Option::as_deref)
    }

    pub fn validated(&self) -> Result<Selected> {
        let blame = |error| self.item.blame(&error);
        let private = self
            .item
            .is_private()
            .then(|| self.numbers.private_key())
            .transpose()
            .map_err(blame)?;
        Ok(Selected {
            public: private
                .as_ref()
                .map_or_else(|| self.numbers.public_half(), |it| Ok(it.public_key().clone()))
                .map_err(blame)?,
            private,
            format: self.item.format.unwrap_or(Format::Spki),
            line: self.item.line,
            label: self.label().map(Into::into),
            is_certified: self.forms.iter().any(|it| {
                it.label.as_deref() == self.label()
                    && (it.certificate.is_some() || it.format == Some(Format::Request))
            }),
            usage: self.usage(),
            members: self.forms.iter().flat_map(|item| item.members.clone()).collect(),
        })
    }
}

/// For an error that has to list them.
pub fn listed(keys: &[Key]) -> String {
    const MOST: usize = 12;
    let entry = |key: &Key| {
        let place = key.item.line.map_or(String::new(), |line| format!(" on line {line}"));
        format!("#{} {}{place}", key.position, key.name())
    };
    let mut entries: Vec<_> = keys.iter().take(MOST).map(entry).collect();
    entries.extend((keys.len() > MOST).then(|| format!("{} more", keys.len() - MOST)));
    entries.join(", ")
}
