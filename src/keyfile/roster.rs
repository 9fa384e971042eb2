//! The distinct keys of an inventory. One key twice, or with its certificate or private half, is one.

use super::inventory::Inventory;
use super::item::{Item, Standing, Usage};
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
    /// Whether it stands only as an authority.
    pub is_authority: bool,
}

pub fn keys(inventory: &Inventory) -> Vec<Key<'_>> {
    let (mut keys, mut places) = (Vec::<Key>::new(), HashMap::new());
    for (item, standing) in inventory.iter().filter(|it| it.1 <= Standing::Authority) {
        let Some(numbers) = item.numbers() else { continue };
        let place = *places.entry(numbers.identity()).or_insert(keys.len());
        if place == keys.len() {
            keys.push(Key { numbers, item, forms: Vec::new(), is_authority: true });
        }
        let key = &mut keys[place];
        let rank = |item: &Item| (item.is_private(), !item.is_locked());
        if rank(item) > rank(key.item) {
            (key.numbers, key.item) = (numbers, item);
        }
        key.forms.push(item);
        key.is_authority &= standing == Standing::Authority;
    }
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
        self.label().map_or_else(|| self.fingerprint(), text::quoted)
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
            format: self.item.format.unwrap_or(super::format::Format::Spki),
            line: self.item.line,
            label: self.label().map(Into::into),
        })
    }
}

/// For an error that has to list them.
pub fn listed(keys: &[Key]) -> String {
    const MOST: usize = 12;
    let entry = |key: &Key| {
        key.item.line.map_or(key.name(), |line| format!("{} on line {line}", key.name()))
    };
    let mut entries: Vec<_> = keys.iter().take(MOST).map(entry).collect();
    entries.extend((keys.len() > MOST).then(|| format!("{} more", keys.len() - MOST)));
    entries.join(", ")
}
