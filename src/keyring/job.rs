//! What keys are wanted for.

use crate::x509::Time;

/// What keys are wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Job {
    /// Public keys that are fit for encryption.
    Encrypt,
    /// Private keys, whatever use they state.
    Decrypt,
    /// Private keys that are fit for signatures.
    Sign,
    /// Public keys that are fit for signatures.
    Verify,
    /// Public keys that others will rely on, as in a JWK set. They may state any use.
    Publish,
    /// The public key that signed a certificate.
    Issuer,
    /// Public keys to show or convert, whatever they are for and whatever their dates.
    Public,
    /// Private keys, whatever they are for.
    Private,
    /// The private key if there is one, and otherwise the public key.
    Either,
    /// Every key that is not revoked, issuers too. This is for naming and checking keys, not for trusting them.
    All,
}

impl Job {
    pub(super) fn needs_private_key(self) -> bool {
        matches!(self, Self::Decrypt | Self::Sign | Self::Private)
    }

    /// Whether the choice of keys decides who can read a file, or whose signature counts.
    pub fn grants_trust(self) -> bool {
        matches!(self, Self::Encrypt | Self::Verify | Self::Publish)
    }

    /// Whether the result is wrong if somebody is left out. A signature, in contrast, is good whichever
    /// other keys could not be used.
    pub(super) fn needs_everyone(self) -> bool {
        matches!(self, Self::Encrypt | Self::Publish)
    }
}

/// How many keys a job takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Count {
    One,
    Several,
}

/// What the user has asked for, besides the job.
#[derive(Clone, Default)]
pub(super) struct Settings {
    /// The name of the one key to use.
    pub wanted_name: Option<String>,
    /// The namespace of the signature to be verified. None means `file`.
    pub namespace: Option<String>,
    /// None means now.
    pub time: Option<Time>,
    pub allows_short_keys: bool,
    pub allows_insecure: bool,
    pub skips_unusable: bool,
}
