//! The classes of errors.

/// The class of an [`Error`](crate::Error).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input could not be read.
    Read,
    /// The output could not be written.
    Write,
    /// The machine lacks something: a random source, or the back end asked for.
    Platform,
    /// An argument is outside what the operation accepts.
    InvalidInput,
    /// An input is over one of the documented limits, or the work would not finish.
    Limit,
    /// The operation is unsafe, and is allowed only when asked for as such.
    Insecure,
    /// The input is recognised, but is of a kind that rsakit does not handle.
    Unsupported,
    /// The input holds no readable key.
    MalformedKey,
    /// The numbers of a key do not form an RSA key.
    InvalidKey,
    /// The input holds several keys where one is needed.
    AmbiguousKey,
    /// The input holds a public key where a private one is needed.
    PrivateKeyNeeded,
    /// The key is protected, and no passphrase was given.
    PassphraseNeeded,
    /// The passphrase does not open the key.
    WrongPassphrase,
    /// The input is not an age file.
    NotAge,
    /// The age file is for other keys.
    WrongKey,
    /// The header of an age file is malformed.
    DamagedHeader,
    /// The header of an age file fails authentication.
    HeaderMac,
    /// The ASCII armor of an age file is malformed.
    DamagedArmor,
    /// The payload of an age file is cut, extended, reordered or altered.
    DamagedPayload,
    /// A block does not decrypt. The causes are deliberately not told apart.
    Decryption,
    /// The signature does not verify.
    BadSignature,
    /// The signature has not the length of the key, so a key of another size made it.
    WrongKeySize,
    /// The question has no answer, such as the inverse of 2 modulo 6.
    NoAnswer,
    /// A private operation gave a wrong result, which was withheld.
    Fault,
    /// No key in the input has the name that was given.
    NoSuchKey,
    /// No valid path leads from a certificate to a root.
    BadCertificate,
    /// A key that was given cannot be used for this job, or it is unclear whether it was meant.
    UnusableKey,
    /// A signature is good, but what it claims does not hold: a token has expired, or is for somebody else.
    BadClaim,
    /// The input can be read in more than one way.
    Ambiguous,
}

impl ErrorKind {
    /// The stable name of this kind, as in JSON reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Write => "write",
            Self::Platform => "platform",
            Self::InvalidInput => "invalid-input",
            Self::Limit => "limit",
            Self::Insecure => "insecure",
            Self::Unsupported => "unsupported",
            Self::MalformedKey => "malformed-key",
            Self::InvalidKey => "invalid-key",
            Self::AmbiguousKey => "ambiguous-key",
            Self::PrivateKeyNeeded => "private-key-needed",
            Self::PassphraseNeeded => "passphrase-needed",
            Self::WrongPassphrase => "wrong-passphrase",
            Self::NotAge => "not-age",
            Self::WrongKey => "wrong-key",
            Self::DamagedHeader => "damaged-header",
            Self::HeaderMac => "header-mac",
            Self::DamagedArmor => "damaged-armor",
            Self::DamagedPayload => "damaged-payload",
            Self::Decryption => "decryption",
            Self::BadSignature => "bad-signature",
            Self::WrongKeySize => "wrong-key-size",
            Self::NoAnswer => "no-answer",
            Self::Fault => "fault",
            Self::NoSuchKey => "no-such-key",
            Self::BadCertificate => "bad-certificate",
            Self::UnusableKey => "unusable-key",
            Self::BadClaim => "bad-claim",
            Self::Ambiguous => "ambiguous",
        }
    }
}
