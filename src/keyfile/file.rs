//! The way in to reading: a file's inventory, and the selections made from it.

use super::choice::Count;
use super::format::Format;
use super::inventory::Inventory;
use super::item::{Certificate, Content, Item, Status};
use super::job::{Job, Selected, Selection};
use super::passphrase::Passphrase;
use super::roster::{self, Key};
use super::select::{RULES, select};
use crate::{ErrorKind, PrivateKey, PublicKey, Result};
use std::collections::HashSet;
use std::fmt;

/// The most bytes that a key file may have.
pub const MAX_SIZE: usize = 1 << 20;

/// The private key in an unprotected file. [`KeyFile`] also takes passphrases and gives cautions.
pub fn read_private(bytes: &[u8]) -> Result<PrivateKey> {
    KeyFile::parse(bytes)?.private_key()
}

/// The one public key in a file, which may be a private key file or a certificate.
pub fn read_public(bytes: &[u8]) -> Result<PublicKey> {
    KeyFile::parse(bytes)?.public_key()
}

/// The contents of a key file in any supported format, with the damage of text in transit undone.
///
/// [`Self::key_for`] and [`Self::keys_for`] return keys together with the cautions about them. The
/// other ways to a key are shorthands for those two, and drop the cautions.
///
/// ```
/// use rsakit::keyfile::{self, Format, Job, KeyFile, Passphrase, WriteOptions};
///
/// let key = rsakit::keygen::generate(2048)?;
/// let mut options = WriteOptions::new(Format::Pkcs8);
/// options.passphrase = Some(Passphrase::new("correct horse"));
/// let pem = keyfile::write_private(&key, &options)?;
///
/// let mut file = KeyFile::parse(&pem)?;
/// assert!(file.is_locked());
/// file.unlock(&Passphrase::new("correct horse"))?;
/// let selection = file.key_for(Job::Sign)?;
/// assert!(selection.cautions.is_empty());
/// assert_eq!(&selection.chosen.public, key.public_key());
/// # Ok::<(), rsakit::Error>(())
/// ```
pub struct KeyFile {
    pub(super) inventory: Inventory,
    which: Option<String>,
}

impl KeyFile {
    /// Finds what the file holds. Keys are validated when they are asked for.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        if bytes.len() > MAX_SIZE {
            return Err(ErrorKind::Limit
                .because("the file is over the limit of 1 MiB for a key file")
                .with_hint("check that this is the key file"));
        }
        let file = Self { inventory: Inventory::of(bytes)?, which: None };
        if !file.inventory.items.iter().any(|item| item.is_in_force() && item.is_key()) {
            file.select(Job::Public, Count::Several)?;
        }
        Ok(file)
    }

    /// Whether the file holds a key under a passphrase, unlocked since or not.
    pub fn is_protected(&self) -> bool {
        self.inventory.is_protected
    }

    /// Whether a key still waits for [`Self::unlock`].
    pub fn is_locked(&self) -> bool {
        self.inventory.locked().next().is_some()
    }

    /// The format of the first such key.
    pub fn locked_format(&self) -> Option<Format> {
        self.inventory.locked().next()?.format
    }

    /// Decrypts the protected keys. After [`ErrorKind::WrongPassphrase`], another may be tried.
    pub fn unlock(&mut self, passphrase: &Passphrase) -> Result<()> {
        self.inventory.unlock(passphrase)
    }

    /// Narrows every later selection to the key that goes by `which`: its key ID, comment, subject,
    /// fingerprint or position. With None, all keys count again.
    pub fn choose(&mut self, which: Option<&str>) {
        self.which = which.map(Into::into);
    }

    /// How many different keys there are to choose from, as far as they can be seen.
    pub fn choices(&self) -> usize {
        roster::keys(&self.inventory).iter().filter(|key| !key.is_authority).count()
    }

    /// The one key for a job. A file with several gives [`ErrorKind::AmbiguousKey`], which lists them.
    pub fn key_for(&self, job: Job) -> Result<Selection<Selected>> {
        Ok(self.validated(job, Count::One)?.map(|mut keys| keys.swap_remove(0)))
    }

    /// Every key for a job: one at least.
    pub fn keys_for(&self, job: Job) -> Result<Selection<Vec<Selected>>> {
        self.validated(job, Count::Several)
    }

    /// The one private key.
    pub fn private_key(&self) -> Result<PrivateKey> {
        self.key_for(Job::Private)?.chosen.private_key()
    }

    /// Every private key: one at least.
    pub fn private_keys(&self) -> Result<Vec<PrivateKey>> {
        Ok(self.keys_for(Job::Private)?.chosen.into_iter().filter_map(|key| key.private).collect())
    }

    /// The one public key: the half of a private key, or the leaf of a certificate chain.
    pub fn public_key(&self) -> Result<PublicKey> {
        Ok(self.key_for(Job::Public)?.chosen.public)
    }

    /// As [`Self::public_key`], passing over the keys that are marked as for encryption.
    pub fn verifying_key(&self) -> Result<PublicKey> {
        Ok(self.key_for(Job::Verify)?.chosen.public)
    }

    /// The keys to encrypt to: all that are live, and so of a certificate chain only the leaf.
    pub fn recipients(&self) -> Result<Vec<PublicKey>> {
        Ok(self.keys_for(Job::Encrypt)?.chosen.into_iter().map(|key| key.public).collect())
    }

    /// The format of the file's main key, if there is one to be had without a passphrase.
    pub fn format(&self) -> Option<Format> {
        self.main_key()?.item.format
    }

    /// The main key's comment, key ID or certificate subject. It is untrusted text.
    pub fn comment(&self) -> Option<&str> {
        self.main_key()?.label()
    }

    /// What was wrong with the file but did not stop it from being read, and what was skipped.
    pub fn warnings(&self) -> Vec<String> {
        let remarks = |item: &Item| match &item.content {
            Content::Other(error) | Content::Damaged(error) => {
                vec![item.located(format!("an item was skipped: {error}"))]
            }
            _ => item.warnings.iter().chain(&item.cautions).map(|it| item.located(it)).collect(),
        };
        let mut seen = HashSet::new();
        let items = self.inventory.items.iter().filter(|item| item.is_in_force());
        items.flat_map(remarks).filter(|warning| seen.insert(warning.clone())).collect()
    }

    /// Every form of every key, valid or not, but of a chain only the leaf.
    pub(crate) fn own_items(&self) -> Vec<&Item> {
        let up_to = |most| {
            self.inventory.iter().filter(move |it| it.1 <= most && !it.0.is_locked()).map(|it| it.0)
        };
        let most = if up_to(Status::Live).next().is_some() { Status::Live } else { Status::Issuer };
        up_to(most).filter(|item| item.numbers().is_some()).collect()
    }

    /// The certificates that issued none of the others, and of those, the ones that are no authorities.
    pub(crate) fn leaves(&self) -> Vec<&Certificate> {
        let issuers = self.inventory.issuers();
        let certificates = self.inventory.iter().filter(|it| it.1 <= Status::Issuer);
        let certificates =
            certificates.filter_map(|(item, status)| Some((item.certificate.as_deref()?, status)));
        let rank = |&(it, status): &(&Certificate, Status)| {
            (issuers.contains(&it.subject.to_lowercase()), status)
        };
        let lowest = certificates.clone().map(|it| rank(&it)).min();
        certificates.filter(|it| Some(rank(it)) == lowest).map(|it| it.0).collect()
    }

    fn select(&self, job: Job, count: Count) -> Result<Selection<Vec<Key<'_>>>> {
        select(&self.inventory, self.which.as_deref(), job, count, &RULES)
    }

    fn validated(&self, job: Job, count: Count) -> Result<Selection<Vec<Selected>>> {
        let selection = self.select(job, count)?;
        let keys = selection.chosen.iter().map(Key::validated).collect::<Result<_>>()?;
        Ok(selection.map(|_| keys))
    }

    fn main_key(&self) -> Option<Key<'_>> {
        let first = |job, count| self.select(job, count).ok()?.chosen.into_iter().next();
        first(Job::Private, Count::Several).or_else(|| first(Job::Public, Count::Several))
    }
}

impl fmt::Debug for KeyFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "KeyFile({} items)", self.inventory.items.len())
    }
}
