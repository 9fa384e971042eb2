//! The one error type.

use std::{fmt, io};

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, as a sentence for people and an [`ErrorKind`] for programs.
///
/// No message contains a secret. The wording may improve between releases; the kind is stable.
#[derive(Debug)]
#[non_exhaustive]
pub struct Error {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
    source: Option<io::Error>,
}

/// The class of an [`Error`].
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
    /// The input is no age file at all.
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
    /// The question has no answer, such as the inverse of 2 modulo 6.
    NoAnswer,
    /// A private operation gave a wrong result, which was withheld.
    Fault,
    /// No key in the input goes by the name that was given.
    NoSuchKey,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), hint: None, source: None }
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// A failed read. Our own readers carry an `Error` inside `io::Error`, which is unwrapped here.
    pub(crate) fn read(cause: io::Error) -> Self {
        cause.downcast().unwrap_or_else(|cause| Self::io(ErrorKind::Read, "cannot be read", cause))
    }

    pub(crate) fn write(cause: io::Error) -> Self {
        Self::io(ErrorKind::Write, "cannot be written", cause)
    }

    fn io(kind: ErrorKind, what: &str, cause: io::Error) -> Self {
        Self { kind, message: format!("{what}: {cause}"), hint: None, source: Some(cause) }
    }

    /// The same error in other words, without its I/O cause.
    pub(crate) fn reworded(&self, message: String) -> Self {
        Self { kind: self.kind, message, hint: self.hint.clone(), source: None }
    }

    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The way forward, where one is known.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// Whether the request was carried out and the answer is no, as with a bad signature, a wrong
    /// key or a damaged file. Otherwise the request itself could not be carried out.
    pub fn is_rejection(&self) -> bool {
        use ErrorKind::*;
        let damaged = [DamagedHeader, HeaderMac, DamagedArmor, DamagedPayload];
        let refused = [WrongPassphrase, WrongKey, Decryption, BadSignature, NoAnswer];
        damaged.contains(&self.kind) || refused.contains(&self.kind)
    }
}

impl ErrorKind {
    /// An error of this kind.
    pub(crate) fn because(self, message: impl Into<String>) -> Error {
        Error::new(self, message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_ref().map(|cause| cause as _)
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        io::Error::other(error)
    }
}
