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
    /// Says how an input was read, where another reading is possible.
    InputReading,
    /// A certificate was issued without something that its request asked for.
    RequestNotGranted,
    /// A new certificate is valid for longer than its issuer.
    OutlivesIssuer,
    /// Says which alternative names were copied from a request.
    NamesCopied,
    /// A certificate lacks the alternative name that a browser demands.
    NoAltName,
    /// Another signature on the same message does not count.
    OtherSigner,
    /// What was decrypted has no integrity check.
    NoIntegrity,
    /// Text after the end of armor was ignored.
    TrailingText,
    /// The public exponent of a textbook key maps each message to itself.
    MessagesUnchanged,
    /// A modulus is not a product of two different primes.
    OddModulus,
    /// The format that a key is written in cannot record its restriction to PSS.
    RestrictionLost,
    /// An id on a roster may have been changed by a spreadsheet.
    DoubtfulId,
    /// Something that was handed in was not marked, or a task has no answer at all.
    NotMarked,
    /// A student has no score in the gradebook.
    NoScore,
    /// A code that belongs to a front end, such as one about output files.
    FrontEnd(&'static str),
}

impl From<&'static str> for Code {
    fn from(name: &'static str) -> Self {
        Self::FrontEnd(name)
    }
}

impl Code {
    /// The code as JSON reports have it, such as `issuer-passed-over`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error(kind) => kind.name(),
            Self::DoubtfulId => "doubtful-id",
            Self::NotMarked => "not-marked",
            Self::NoScore => "no-score",
            Self::Revoked => "revoked",
            Self::IssuerPassedOver => "issuer-passed-over",
            Self::OtherAlgorithm => "other-algorithm",
            Self::OtherUse => "other-use",
            Self::NotAllowed => "not-allowed",
            Self::Locked => "locked",
            Self::Unreadable => "unreadable",
            Self::KeyInComment => "key-in-comment",
            Self::PublicKeyOnly => "public-key-only",
            Self::SmallExponent => "small-exponent",
            Self::InSubfolder => "in-subfolder",
            Self::Expired => "expired",
            Self::PublishedKey => "published-key",
            Self::ShortKey => "short-key",
            Self::Irregular => "irregular",
            Self::WeakProtection => "weak-protection",
            Self::FormatUpgraded => "format-upgraded",
            Self::AlgorithmMismatch => "algorithm-mismatch",
            Self::KeysUsed => "keys-used",
            Self::NotAKey => "not-a-key",
            Self::InputReading => "input-reading",
            Self::RequestNotGranted => "request-not-granted",
            Self::OutlivesIssuer => "outlives-issuer",
            Self::NamesCopied => "names-copied",
            Self::NoAltName => "no-alt-name",
            Self::OtherSigner => "other-signer",
            Self::NoIntegrity => "no-integrity",
            Self::TrailingText => "trailing-text",
            Self::MessagesUnchanged => "messages-unchanged",
            Self::OddModulus => "odd-modulus",
            Self::RestrictionLost => "restriction-lost",
            Self::FrontEnd(name) => name,
        }
    }
}
