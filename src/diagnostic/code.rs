//! The stable codes of diagnostics.

use super::kind::ErrorKind;

/// What a [`Diagnostic`](super::Diagnostic) is about. Wording may change between releases; a code does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Code {
    /// An error of this kind.
    Error(ErrorKind),
    /// A key was not used because a source revokes it.
    Revoked,
    /// A key that certifies other keys was not used.
    IssuerPassedOver,
    /// Something that is not an RSA key was left out.
    OtherAlgorithm,
    /// A key states another use.
    OtherUse,
    /// A key was left out because its SSH options do not allow it now, or for this namespace.
    NotAllowed,
    /// A protected key was left out because its passphrase was not given.
    Locked,
    /// A file or an entry was left out because it is damaged, invalid or too large.
    Unreadable,
    /// A key was left out because it stands in a comment that may be an accident.
    KeyInComment,
    /// A public key was left out of a job that needs private keys.
    PublicKeyOnly,
    /// A key was left out because it is in a subfolder.
    InSubfolder,
    /// The certificate of a key is outside its dates.
    Expired,
    /// A key's private half is published.
    PublishedKey,
    /// A key has fewer than 2048 bits.
    ShortKey,
    /// A new key has a public exponent below 65537.
    SmallExponent,
    /// A key file breaks the rules of its format in a harmless way.
    Irregular,
    /// A key is protected by an old and weak scheme.
    WeakProtection,
    /// A key file was rewritten in a newer version of its format.
    FormatUpgraded,
    /// An option or a signature contradicts the `alg` of a JWK.
    AlgorithmMismatch,
    /// Says how many keys, or which, were taken.
    KeysUsed,
    /// Files in a folder were skipped because they hold no key.
    NotAKey,
    /// Another signature on the same message does not count.
    OtherSigner,
    /// What was decrypted has no integrity check.
    NoIntegrity,
    /// Text after the end of armor was ignored.
    TrailingText,
    /// The format that a key is written in cannot record its restriction to PSS.
    RestrictionLost,
    /// A code that a single job has, such as `no-score` in a gradebook.
    Named(&'static str),
}

impl From<&'static str> for Code {
    fn from(name: &'static str) -> Self {
        Self::Named(name)
    }
}

impl Code {
    /// The code as JSON reports have it, such as `issuer-passed-over`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error(kind) => kind.name(),
            Self::Named(name) => name,
            Self::Revoked => "revoked",
            Self::IssuerPassedOver => "issuer-passed-over",
            Self::OtherAlgorithm => "other-algorithm",
            Self::OtherUse => "other-use",
            Self::NotAllowed => "not-allowed",
            Self::Locked => "locked",
            Self::Unreadable => "unreadable",
            Self::KeyInComment => "key-in-comment",
            Self::PublicKeyOnly => "public-key-only",
            Self::InSubfolder => "in-subfolder",
            Self::Expired => "expired",
            Self::PublishedKey => "published-key",
            Self::ShortKey => "short-key",
            Self::SmallExponent => "small-exponent",
            Self::Irregular => "irregular",
            Self::WeakProtection => "weak-protection",
            Self::FormatUpgraded => "format-upgraded",
            Self::AlgorithmMismatch => "algorithm-mismatch",
            Self::KeysUsed => "keys-used",
            Self::NotAKey => "not-akey",
            Self::OtherSigner => "other-signer",
            Self::NoIntegrity => "no-integrity",
            Self::TrailingText => "trailing-text",
            Self::RestrictionLost => "restriction-lost",
        }
    }
}
