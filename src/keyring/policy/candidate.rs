//! The items of all sources side by side, and the distinct keys among them.
//!
//! One key may stand in several forms: twice, or beside its certificate or its private half.

use crate::diagnostic::{Code, Diagnostic, Level};
use crate::formats::item::{Item, KeySet, Status, Usage};
use crate::key::{Numbers, fingerprint};
use crate::key_encoding::Format;
use crate::keyring::selection::Selected;
use crate::keyring::source::Source;
use crate::x509::Certificate;
use crate::{Error, Result, text};
use std::collections::{HashMap, HashSet};

/// An item, and the source that it is in.
#[derive(Clone, Copy)]
pub struct Located<'a> {
    pub source: &'a Source,
    pub item: &'a Item,
    /// The item's own status, or `Revoked` if any source revokes its key.
    pub status: Status,
}

/// What tells one key from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum KeyId<'a> {
    /// n and e.
    Rsa(&'a [u64], &'a [u64]),
    /// The SubjectPublicKeyInfo in a certificate for another algorithm.
    Other(&'a [u8]),
}

/// Every item of `sources`, in order, with revocations applied across all of them.
pub fn locate(sources: &[Source]) -> Vec<Located<'_>> {
    locate_with(sources, |source| source.items().iter().collect())
}

/// As [`locate`], with the items that `items_of` gives for each source.
pub fn locate_with<'a>(
    sources: &'a [Source],
    items_of: fn(&'a Source) -> Vec<&'a Item>,
) -> Vec<Located<'a>> {
    let mut all = Vec::new();
    for source in sources {
        let place = |item: &'a Item| Located { source, item, status: item.status };
        all.extend(items_of(source).into_iter().map(place));
    }
    let revocations = all.iter().filter(|form| form.status == Status::Revoked);
    let revoked: HashSet<_> = revocations.filter_map(|form| modulus(form.item)).collect();
    for form in
        all.iter_mut().filter(|form| modulus(form.item).is_some_and(|n| revoked.contains(n)))
    {
        form.status = form.status.max(Status::Revoked);
    }
    all
}

/// A revocation holds for the modulus, whatever the exponent: whoever has one private key has them all.
pub fn modulus(item: &Item) -> Option<&[u64]> {
    item.numbers().map(|numbers| &numbers.n[..])
}

pub fn key_id(item: &Item) -> Option<KeyId<'_>> {
    match (item.numbers(), &item.certificate) {
        (Some(numbers), _) => Some(KeyId::Rsa(&numbers.n, &numbers.e)),
        (None, Some(certificate)) => Some(KeyId::Other(certificate.key_info())),
        (None, None) => None,
    }
}

impl<'a> Located<'a> {
    pub fn certificate(&self) -> Option<&'a Certificate> {
        self.item.certificate.as_deref()
    }

    /// The key that signed it, if it is an SSH certificate.
    pub fn ssh_issuer(&self) -> Option<&'a Numbers> {
        self.item.ssh_certificate.as_ref()?.issuer.as_ref()
    }

    /// What tells its JWK set or SAML entity from any other, if it is in one.
    pub fn key_set(&self) -> Option<*const KeySet> {
        self.item.key_set.as_ref().map(std::sync::Arc::as_ptr)
    }

    pub fn is_in(&self, source: &Source) -> bool {
        std::ptr::eq(self.source, source)
    }

    /// Its label in quotes, or else its fingerprint.
    pub fn name(&self) -> String {
        match (self.item.names().next(), self.item.numbers()) {
            (Some(label), _) => text::quoted(label),
            (None, Some(numbers)) => fingerprint(&numbers.n, &numbers.e),
            (None, None) => "this key".into(),
        }
    }

    pub fn diagnostic(&self, level: Level, code: Code, message: impl Into<String>) -> Diagnostic {
        self.place(Diagnostic::new(level, code, message))
    }

    /// `diagnostic`, with this item's source and line.
    pub fn place(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.source = self.source.name.clone();
        diagnostic.line = self.item.line;
        diagnostic
    }

    /// `error`, with this item's source and line.
    pub fn blame(&self, error: &Error) -> Error {
        error.duplicate().at(self.source.name.as_deref(), self.item.line)
    }
}

/// One RSA key that a job might use.
#[derive(Clone)]
pub struct Candidate<'a> {
    pub public_numbers: &'a Numbers,
    /// Each place where it is in force. There is at least one.
    pub forms: Vec<Located<'a>>,
    /// Its place among all the distinct keys, from 1.
    pub position: usize,
    /// Whether the user picked it by name.
    pub was_picked: bool,
}

/// The distinct RSA keys that are neither revoked, nor in a comment, nor in a subfolder.
pub fn candidates<'a>(items: &[Located<'a>]) -> Vec<Candidate<'a>> {
    let mut keys = Vec::<Candidate>::new();
    let mut indices = HashMap::new();
    let is_offered = |form: &&Located| form.status.is_in_force() && !form.source.is_in_subfolder;
    for &form in items.iter().filter(is_offered) {
        let Some(public_numbers) = form.item.numbers() else { continue };
        let index = *indices.entry(public_numbers.identity()).or_insert(keys.len());
        if index == keys.len() {
            keys.push(Candidate {
                public_numbers,
                forms: Vec::new(),
                position: index + 1,
                was_picked: false,
            });
        }
        keys[index].forms.push(form);
    }
    keys
}

impl<'a> Candidate<'a> {
    pub fn id(&self) -> KeyId<'a> {
        KeyId::Rsa(&self.public_numbers.n, &self.public_numbers.e)
    }

    /// The form that speaks for the key: the first of those that tell the most.
    pub fn main_form(&self) -> Located<'a> {
        let rank = |form: &Located| {
            let item = form.item;
            (
                item.is_private(),
                !item.is_locked(),
                form.status == Status::Live,
                principals(item).is_some(),
            )
        };
        self.forms
            .iter()
            .fold(self.forms[0], |best, form| if rank(form) > rank(&best) { *form } else { best })
    }

    /// Its forms, without those that are marked as an issuer if it is also listed as an ordinary key.
    pub fn forms_in_use(&self) -> impl Iterator<Item = &Located<'a>> {
        let is_listed = self.forms.iter().any(|form| form.status == Status::Live);
        self.forms.iter().filter(move |form| form.status == Status::Live || !is_listed)
    }

    pub fn is_private(&self) -> bool {
        self.forms.iter().any(|form| form.item.is_private())
    }

    /// All that any of its forms allows. None if none of them states a use.
    pub fn usage(&self) -> Option<Usage> {
        self.forms_in_use().filter_map(|form| form.item.usage).reduce(Usage::or)
    }

    /// The form that gives the key its label.
    fn labelled_form(&self) -> Located<'a> {
        let main = self.main_form();
        let with_principals = self.forms_in_use().find(|form| principals(form.item).is_some());
        let with_label =
            [&main].into_iter().chain(self.forms_in_use()).find(|form| form.item.label.is_some());
        *with_principals.or(with_label).unwrap_or(&main)
    }

    /// Its label in quotes, or else its fingerprint.
    pub fn name(&self) -> String {
        self.labelled_form().name()
    }

    /// The key itself, if its numbers make one.
    pub fn validated(&self) -> Result<Selected> {
        let main = self.main_form();
        let numbers = main.item.numbers().unwrap_or(self.public_numbers);
        let blame = |error| main.blame(&error);
        let private =
            main.item.is_private().then(|| numbers.private_key()).transpose().map_err(blame)?;
        let public = match &private {
            Some(private) => private.public_key().clone(),
            None => numbers.public_half().map_err(blame)?,
        };
        let labelled = self.labelled_form().item;
        let items = || self.forms_in_use().map(|form| form.item);
        Ok(Selected {
            public,
            private,
            format: main.item.format.unwrap_or(Format::Spki),
            source: main.source.name.clone(),
            line: main.item.line,
            label: labelled.label.clone(),
            certificate: items().find_map(|item| item.certificate.as_ref()?.well_formed().ok()),
            is_label_a_subject: labelled.certificate.is_some()
                || labelled.format == Some(Format::Request),
            aliases: items().flat_map(|item| item.aliases.clone()).collect(),
            usage: self.usage(),
            members: items().flat_map(|item| item.members.clone()).collect(),
        })
    }
}

pub fn principals(item: &Item) -> Option<&str> {
    item.signer_line.as_ref()?.principals.as_deref()
}

/// The first few of `keys` with their positions, labels and places, for an error that offers a choice.
pub fn listed(keys: &[Candidate]) -> String {
    const MAX_LISTED: usize = 12;
    let has_one_source = keys.iter().all(|key| key.main_form().is_in(keys[0].main_form().source));
    let describe = |key: &Candidate| {
        let form = key.main_form();
        let place = match (&form.source.name, form.item.line) {
            (Some(name), _) if !has_one_source => format!(" in {name}"),
            (_, Some(line)) => format!(" on line {line}"),
            _ => String::new(),
        };
        format!("#{} {}{place}", key.position, key.name())
    };
    let mut entries: Vec<_> = keys.iter().take(MAX_LISTED).map(describe).collect();
    if keys.len() > MAX_LISTED {
        entries.push(format!("{} more", keys.len() - MAX_LISTED));
    }
    entries.join(", ")
}
