//! A keyring of one file.

use super::candidate::Candidate;
use super::job::{Count, Job};
use super::ring::Keyring;
use super::rules::RULES;
use super::selection::{Selected, Selection};
use super::source::Source;
use crate::keyfile::{Format, Passphrase};
use crate::{PrivateKey, PublicKey, Result};
use std::fmt;

/// The private key in an unprotected file.
///
/// [`KeyFile`] also takes a passphrase.
///
/// # Errors
///
/// As for [`KeyFile::parse`] and [`KeyFile::key_for`].
pub fn read_private(bytes: &[u8]) -> Result<PrivateKey> {
    KeyFile::parse(bytes)?.private_key()
}

/// The one public key in a file, which may be a private key file or a certificate.
///
/// It refuses whatever would make the key unfit both to encrypt to and to verify with, such as an expired
/// certificate or a second key that cannot be read. It cannot know which use you will make of the key: to
/// have the stated use checked too, ask [`KeyFile::key_for`] for your job.
///
/// # Errors
///
/// As for [`KeyFile::parse`] and [`KeyFile::key_for`].
pub fn read_public(bytes: &[u8]) -> Result<PublicKey> {
    KeyFile::parse(bytes)?.public_key()
}

/// Reads a key in any text format, as [`read_public`] does.
impl std::str::FromStr for PublicKey {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self> {
        read_public(text.as_bytes())
    }
}

/// The contents of one key file in any supported format: a [`Keyring`] with a single source.
///
/// Short keys are handed out, since encrypting, signing and verifying refuse them later.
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
/// assert!(selection.diagnostics.is_empty());
/// assert_eq!(&selection.chosen.public, key.public_key());
/// # Ok::<(), rsakit::Error>(())
/// ```
pub struct KeyFile {
    /// Its first source is the file.
    keyring: Keyring,
}

impl KeyFile {
    /// Finds what the file holds. Keys are validated when they are asked for.
    ///
    /// # Errors
    ///
    /// If the file is over a limit, or holds no key that is in force. The error says what it holds.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        Self::of_source(Source::unnamed(bytes))
    }

    /// As [`Self::parse`], with a name that its errors and diagnostics carry.
    ///
    /// # Errors
    ///
    /// As for [`Self::parse`].
    pub fn parse_named(name: &str, bytes: &[u8]) -> Result<Self> {
        Self::of_source(Source::named(name, bytes))
    }

    fn of_source(source: Source) -> Result<Self> {
        let has_key = source.items().iter().any(|item| item.status.is_in_force() && item.is_key());
        let mut keyring = Keyring::new();
        keyring.allow_short_keys(true);
        keyring.add(source);
        if !has_key {
            keyring.keys_for(Job::Public)?;
        }
        Ok(Self { keyring })
    }

    pub(super) fn source(&self) -> &Source {
        &self.keyring.sources[0]
    }

    pub(crate) fn keyring(&self) -> &Keyring {
        &self.keyring
    }

    /// The keyring inside, so that a front end unlocks one file as it unlocks several.
    #[doc(hidden)]
    pub fn keyring_mut(&mut self) -> &mut Keyring {
        &mut self.keyring
    }

    /// Whether the file holds a key under a passphrase, unlocked since or not.
    pub fn is_protected(&self) -> bool {
        self.source().inventory.is_protected
    }

    /// Whether it has nothing to keep secret. Whoever encrypts such a file probably meant it as a recipient.
    pub fn is_only_public(&self) -> bool {
        !self.is_protected() && self.keys_for(Job::Private).is_err()
    }

    /// Whether a key still waits for [`Self::unlock`].
    pub fn is_locked(&self) -> bool {
        self.source().inventory.locked().next().is_some()
    }

    /// The format of the first such key.
    pub fn locked_format(&self) -> Option<Format> {
        self.source().inventory.locked().next()?.format
    }

    /// Decrypts the protected keys.
    ///
    /// # Errors
    ///
    /// [`WrongPassphrase`](crate::ErrorKind::WrongPassphrase) if one stays locked. Another passphrase may then be tried.
    pub fn unlock(&mut self, passphrase: &Passphrase) -> Result<()> {
        self.keyring.sources[0].inventory.unlock(passphrase)
    }

    /// See [`Keyring::choose`].
    pub fn choose(&mut self, which: Option<&str>) {
        self.keyring.choose(which);
    }

    /// How many different keys there are to choose from, as far as they can be seen. Issuers do not count.
    pub fn choices(&self) -> usize {
        let selector = self.keyring.selector(Job::Public, Count::Several);
        selector.keys.iter().filter(|key| !selector.is_issuer_key(key)).count()
    }

    /// The one key for a job.
    ///
    /// # Errors
    ///
    /// As for [`Keyring::key_for`].
    pub fn key_for(&self, job: Job) -> Result<Selection<Selected>> {
        self.keyring.key_for(job)
    }

    /// Every key for a job. There is at least one.
    ///
    /// # Errors
    ///
    /// As for [`Keyring::keys_for`].
    pub fn keys_for(&self, job: Job) -> Result<Selection<Vec<Selected>>> {
        self.keyring.keys_for(job)
    }

    /// The one private key.
    ///
    /// # Errors
    ///
    /// As for [`Keyring::key_for`].
    pub fn private_key(&self) -> Result<PrivateKey> {
        self.key_for(Job::Private)?.chosen.private_key()
    }

    /// Every private key.
    ///
    /// # Errors
    ///
    /// As for [`Keyring::keys_for`].
    pub fn private_keys(&self) -> Result<Vec<PrivateKey>> {
        Ok(self.keys_for(Job::Private)?.chosen.into_iter().filter_map(|key| key.private).collect())
    }

    /// The one public key: the half of a private key, or the leaf of a certificate chain.
    ///
    /// # Errors
    ///
    /// As for [`Keyring::key_for`].
    pub fn public_key(&self) -> Result<PublicKey> {
        Ok(self.key_for(Job::Publish)?.chosen.public)
    }

    /// The one key whose signature counts.
    ///
    /// # Errors
    ///
    /// As for [`Keyring::key_for`].
    pub fn verifying_key(&self) -> Result<PublicKey> {
        Ok(self.key_for(Job::Verify)?.chosen.public)
    }

    /// The keys to encrypt to.
    ///
    /// # Errors
    ///
    /// As for [`Keyring::keys_for`].
    pub fn recipients(&self) -> Result<Vec<PublicKey>> {
        Ok(self.keys_for(Job::Encrypt)?.chosen.into_iter().map(|key| key.public).collect())
    }

    /// The format of the file's main key, if there is one to be had without a passphrase.
    pub fn format(&self) -> Option<Format> {
        self.main_key()?.main_form().item.format
    }

    /// The main key's comment, key ID or certificate subject. It is untrusted text.
    pub fn comment(&self) -> Option<&str> {
        self.main_key()?.label()
    }

    fn main_key(&self) -> Option<Candidate<'_>> {
        let first =
            |job| self.keyring.apply(job, Count::Several, &RULES).ok()?.keys.into_iter().next();
        first(Job::Private).or_else(|| first(Job::Public))
    }
}

impl fmt::Debug for KeyFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "KeyFile({} items)", self.source().items().len())
    }
}
