//! Reading the one key in one file.

use super::job::Job;
use super::ring::Keyring;
use super::source::Source;
use crate::key_encoding::Passphrase;
use crate::{PrivateKey, PublicKey, Result};

/// The private key in an unprotected file.
///
/// # Errors
///
/// As for [`Keyring::key_for`].
pub fn read_private(bytes: &[u8]) -> Result<PrivateKey> {
    Keyring::of_bytes(bytes)?.private_key()
}

/// The private key in a file that `passphrase` protects. A file with no protection is read too.
///
/// # Errors
///
/// [`WrongPassphrase`](crate::ErrorKind::WrongPassphrase), and otherwise as for [`Keyring::key_for`].
pub fn read_protected(bytes: &[u8], passphrase: &str) -> Result<PrivateKey> {
    let mut keyring = Keyring::of_bytes(bytes)?;
    keyring.unlock_with(&Passphrase::new(passphrase))?;
    keyring.private_key()
}

/// The one public key in a file, which may be a private key file or a certificate.
///
/// It refuses whatever would make the key unfit both to encrypt to and to verify with, such as an expired
/// certificate or a second key that cannot be read. It cannot know which use you will make of the key: to
/// have the stated use checked too, ask [`Keyring::key_for`] for your job.
///
/// # Errors
///
/// As for [`Keyring::key_for`].
pub fn read_public(bytes: &[u8]) -> Result<PublicKey> {
    Keyring::of_bytes(bytes)?.public_key()
}

impl Keyring {
    /// A keyring of the file called `name`. It hands out short keys, since encrypting, signing and
    /// verifying refuse them later.
    ///
    /// # Errors
    ///
    /// If the file is over a limit, or holds no key that is in force. The error says what it holds.
    pub fn of_file(name: &str, bytes: &[u8]) -> Result<Self> {
        Self::of_source(Source::named(name, bytes))
    }

    /// As [`Self::of_file`], for a file with no name.
    ///
    /// # Errors
    ///
    /// As for [`Self::of_file`].
    pub fn of_bytes(bytes: &[u8]) -> Result<Self> {
        Self::of_source(Source::unnamed(bytes))
    }

    pub(super) fn of_source(source: Source) -> Result<Self> {
        let has_key = source.items().iter().any(|item| item.status.is_in_force() && item.is_key());
        let mut keyring = Self::new();
        keyring.allow_short_keys(true);
        keyring.add(source);
        if !has_key {
            keyring.keys_for(Job::Public)?;
        }
        Ok(keyring)
    }

    pub(crate) fn private_key(&self) -> Result<PrivateKey> {
        self.key_for(Job::Private)?.chosen.private_key()
    }

    pub(crate) fn public_key(&self) -> Result<PublicKey> {
        Ok(self.key_for(Job::Publish)?.chosen.public)
    }
}
