//! Choosing, among the items of a file, the key that a job needs.

use super::item::{Entry, Item, Purpose, wrong_passphrase};
use super::x509::{self, Certificate};
use super::{Format, MAX_SIZE, Passphrase, detect};
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};
use std::collections::HashSet;
use std::fmt;

/// Each costs a run of its key derivation for every spelling of the passphrase.
const MOST_LOCKED: usize = 8;

/// The contents of a key file in any supported format, with the damage of text in transit undone.
///
/// ```
/// use rsakit::keyfile::{self, Format, KeyFile, Passphrase, WriteOptions};
///
/// let key = rsakit::keygen::generate(2048)?;
/// let mut options = WriteOptions::new(Format::Pkcs8);
/// options.passphrase = Some(Passphrase::new("correct horse"));
/// let pem = keyfile::write_private(&key, &options)?;
///
/// let mut file = KeyFile::parse(&pem)?;
/// assert!(file.is_locked());
/// file.unlock(&Passphrase::new("correct horse"))?;
/// assert_eq!(file.private_key()?.public_key(), key.public_key());
/// # Ok::<(), rsakit::Error>(())
/// ```
pub struct KeyFile {
    items: Vec<Item>,
    is_protected: bool,
}

/// Keeps the items that are `better`, unless none is.
pub(super) fn prefer<T>(items: &mut Vec<T>, better: impl Fn(&T) -> bool) {
    if items.iter().any(&better) {
        items.retain(better);
    }
}

impl KeyFile {
    /// Finds what the file holds. Keys are validated when they are asked for.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let over = |what: &str| {
            Err(ErrorKind::Limit.because(what).with_hint("check that this is the key file"))
        };
        if bytes.len() > MAX_SIZE {
            return over("the file is over the limit of 1 MiB for a key file");
        }
        let items = detect::items(bytes);
        let locked = items.iter().filter(|item| matches!(item, Item::Locked(_))).count();
        if locked > MOST_LOCKED {
            return over("the file is over the limit of 8 protected keys");
        }
        let file = Self { items, is_protected: locked > 0 };
        if file.unusable().count() == file.items.len() {
            return Err(file.nothing_usable());
        }
        Ok(file)
    }

    /// Whether the file holds a key under a passphrase, unlocked since or not.
    pub fn is_protected(&self) -> bool {
        self.is_protected
    }

    /// Whether a key still waits for [`Self::unlock`].
    pub fn is_locked(&self) -> bool {
        self.items.iter().any(|item| matches!(item, Item::Locked(_)))
    }

    /// Decrypts the protected keys. After [`ErrorKind::WrongPassphrase`], another may be tried.
    pub fn unlock(&mut self, passphrase: &Passphrase) -> Result<()> {
        for item in &mut self.items {
            let Item::Locked(open) = item else { continue };
            let is_final = |outcome: &Result<Entry>| {
                !outcome.as_ref().is_err_and(|it| it.kind() == ErrorKind::WrongPassphrase)
            };
            *item = passphrase
                .spellings()
                .map(open)
                .find(is_final)
                .ok_or_else(wrong_passphrase)?
                .into();
        }
        Ok(())
    }

    /// The one private key.
    pub fn private_key(&self) -> Result<PrivateKey> {
        the_one(self.private_entries()?)?.numbers.private_key()
    }

    /// Every private key: one at least.
    pub fn private_keys(&self) -> Result<Vec<PrivateKey>> {
        self.private_entries()?.iter().map(|entry| entry.numbers.private_key()).collect()
    }

    /// The one public key: the half of a private key, or the leaf of a certificate chain.
    pub fn public_key(&self) -> Result<PublicKey> {
        the_one(self.public_entries(None)?)?.numbers.public_key()
    }

    /// As [`Self::public_key`], passing over the keys that a JWK set marks as for encryption.
    pub fn verifying_key(&self) -> Result<PublicKey> {
        the_one(self.public_entries(Some(Purpose::Encryption))?)?.numbers.public_key()
    }

    /// The keys to encrypt to: all of a plain list, but only the leaf of a certificate chain.
    pub fn recipients(&self) -> Result<Vec<PublicKey>> {
        let mut entries = self.public_entries(Some(Purpose::Signatures))?;
        if self.certificates().next().is_some() {
            entries = vec![the_one(entries)?];
        }
        entries.iter().map(|entry| entry.numbers.public_key()).collect()
    }

    /// The format of the file's main key, if there is one to be had without a passphrase.
    pub fn format(&self) -> Option<Format> {
        self.main_entry().map(|entry| entry.format)
    }

    /// The main key's comment, key ID or certificate subject. It is untrusted text.
    pub fn comment(&self) -> Option<&str> {
        self.main_entry()?.comment.as_deref()
    }

    /// What was wrong with the file but did not stop it from being read, and what was skipped.
    pub fn warnings(&self) -> Vec<String> {
        let flaws = self.entries().flat_map(|entry| entry.warnings.iter().cloned());
        let skipped = self.unusable().map(|error| format!("an item was skipped: {error}"));
        let mut seen = HashSet::new();
        flaws.chain(skipped).filter(|warning| seen.insert(warning.clone())).collect()
    }

    /// Every key but those of the issuers in a chain.
    pub(crate) fn own_entries(&self) -> Vec<&Entry> {
        let plain = self.entries().filter(|entry| entry.format != Format::Certificate);
        plain.chain(self.leaves().into_iter().flat_map(|leaf| &leaf.key)).collect()
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.items.iter().filter_map(|item| match item {
            Item::Key(entry) => Some(&**entry),
            Item::Certificate(certificate) => certificate.key.as_ref().ok(),
            _ => None,
        })
    }

    /// The certificates that issued none of the others.
    pub(crate) fn leaves(&self) -> Vec<&Certificate> {
        x509::leaves(&self.certificates().collect::<Vec<_>>())
    }

    fn certificates(&self) -> impl Iterator<Item = &Certificate> {
        self.items
            .iter()
            .filter_map(|item| if let Item::Certificate(it) = item { Some(&**it) } else { None })
    }

    fn unusable(&self) -> impl Iterator<Item = &Error> {
        self.items
            .iter()
            .filter_map(|item| if let Item::Unusable(error) = item { Some(error) } else { None })
    }

    fn main_entry(&self) -> Option<&Entry> {
        self.private_entries().or_else(|_| self.public_entries(None)).ok()?.first().copied()
    }

    fn private_entries(&self) -> Result<Vec<&Entry>> {
        let entries = distinct(self.entries().filter(|entry| entry.is_private()));
        if self.is_locked() || (entries.is_empty() && self.unusable().next().is_some()) {
            return Err(self.nothing_usable());
        }
        if entries.is_empty() {
            let what = if self.certificates().next().is_some() {
                "a certificate, with a public key"
            } else {
                "a public key"
            };
            return Err(ErrorKind::PrivateKeyNeeded
                .because(format!("this is {what}, but a private key is needed"))
                .with_hint("give the private half of the pair"));
        }
        Ok(entries)
    }

    fn public_entries(&self, unwanted: Option<Purpose>) -> Result<Vec<&Entry>> {
        let mut entries: Vec<_> =
            self.entries().filter(|entry| entry.format != Format::Certificate).collect();
        let has_private = entries.iter().any(|entry| entry.is_private());
        // The damaged item may be the leaf, or a recipient who would be dropped unnoticed.
        if let Some(damage) =
            self.unusable().find(|it| it.kind() != ErrorKind::Unsupported).filter(|_| !has_private)
        {
            return Err(damage.copy());
        }
        // An authority's certificate beside a key of any kind only vouches for that key.
        let has_own_key = self.items.iter().any(|item| !matches!(item, Item::Certificate(_)));
        for leaf in self.leaves().into_iter().filter(|leaf| !(has_own_key && leaf.is_authority)) {
            entries.push(leaf.key.as_ref().map_err(Error::copy)?);
        }
        prefer(&mut entries, |entry| unwanted.is_none() || entry.purpose != unwanted);
        entries.sort_by_key(|entry| !entry.is_private());
        if entries.is_empty() {
            Err(self.nothing_usable())
        } else {
            Ok(distinct(entries.into_iter()))
        }
    }

    fn nothing_usable(&self) -> Error {
        self.unusable().next().filter(|_| !self.is_locked()).map(Error::copy).unwrap_or_else(|| {
            ErrorKind::PassphraseNeeded
                .because("the key is protected by a passphrase")
                .with_hint("call `KeyFile::unlock` first")
        })
    }
}

fn distinct<'a>(entries: impl Iterator<Item = &'a Entry>) -> Vec<&'a Entry> {
    let mut seen = HashSet::new();
    entries.filter(|entry| seen.insert((&entry.numbers.n[..], &entry.numbers.e[..]))).collect()
}

fn the_one(entries: Vec<&Entry>) -> Result<&Entry> {
    match entries[..] {
        [entry] => Ok(entry),
        _ => Err(ErrorKind::AmbiguousKey
            .because(format!(
                "the file is ambiguous: it holds {} different keys, and one is needed",
                entries.len()
            ))
            .with_hint(
                "copy the key that you mean into a file of its own; `rsakit key check` lists them",
            )),
    }
}

impl fmt::Debug for KeyFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "KeyFile({} items)", self.items.len())
    }
}
