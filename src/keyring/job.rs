//! What keys are wanted for.

/// What keys are wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Job {
    /// Public keys that are fit for encryption.
    Encrypt,
    /// Private keys that are fit for encryption.
    Decrypt,
    /// Private keys that are fit for signatures.
    Sign,
    /// Public keys that are fit for signatures.
    Verify,
    /// As `Verify`, for the signature on a certificate, where an issuer is what one expects.
    Issuer,
    /// Public keys, whatever they are for.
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
    pub(super) fn grants_trust(self) -> bool {
        matches!(self, Self::Encrypt | Self::Verify)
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
    pub time: Option<crate::cert::Time>,
    pub allows_short_keys: bool,
}
