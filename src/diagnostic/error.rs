//! The one error type.

use super::advice::Advice;
use super::code::Code;
use super::kind::ErrorKind;
use super::record::{Diagnostic, Level};
use super::setting::Setting;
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
    /// Boxed, to keep every `Result` small.
    diagnostic: Box<Diagnostic>,
    cause: Option<io::Error>,
    setting: Option<Setting>,
    /// Whether a check stopped because its input could not be read, or lacks what the check needs.
    is_unreadable: bool,
}

impl Error {
    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The way forward, where one is known.
    pub fn advice(&self) -> Option<&Advice> {
        self.diagnostic.advice.as_ref()
    }

    /// Which of a job's inputs is at fault, if the job has several and that is known.
    #[doc(hidden)]
    pub fn setting(&self) -> Option<Setting> {
        self.setting
    }

    /// This error in the same form as warnings and notes.
    pub fn diagnostic(&self) -> Diagnostic {
        (*self.diagnostic).clone()
    }

    /// Whether the request was carried out and the answer is no, as with a bad signature, a wrong
    /// key or a damaged file. Otherwise the request itself could not be carried out.
    pub fn is_rejection(&self) -> bool {
        use ErrorKind::*;
        let damaged = [DamagedHeader, HeaderMac, DamagedArmor, DamagedPayload];
        let refused = [
            WrongPassphrase,
            WrongKey,
            WrongKeySize,
            Decryption,
            BadSignature,
            BadCertificate,
            BadClaim,
            NoAnswer,
        ];
        damaged.contains(&self.kind) || refused.contains(&self.kind)
    }

    /// Whether a signature, a certificate or a token was read and checked, and is not valid. Input
    /// that could not be read is no verdict, because a clean copy of it may well be valid.
    #[doc(hidden)]
    pub fn is_verdict(&self) -> bool {
        use ErrorKind::{BadCertificate, BadClaim, BadSignature, WrongKeySize};
        matches!(self.kind, BadSignature | WrongKeySize | BadCertificate | BadClaim)
            && !self.is_unreadable
    }

    /// Marks the error as one that is not [a verdict](Self::is_verdict).
    pub(crate) fn unreadable(self) -> Self {
        Self { is_unreadable: true, ..self }
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let diagnostic = Diagnostic::new(Level::Error, Code::Error(kind), message);
        Self {
            kind,
            diagnostic: Box::new(diagnostic),
            cause: None,
            setting: None,
            is_unreadable: false,
        }
    }

    /// A failed read. Our own readers carry an `Error` inside `io::Error`, which is unwrapped here.
    pub(crate) fn read(cause: io::Error) -> Self {
        cause.downcast().unwrap_or_else(|cause| Self::io(ErrorKind::Read, "cannot be read", cause))
    }

    pub(crate) fn write(cause: io::Error) -> Self {
        Self::io(ErrorKind::Write, "cannot be written", cause)
    }

    fn io(kind: ErrorKind, what: &str, cause: io::Error) -> Self {
        let error = Self::new(kind, format!("{what}: {cause}"));
        Self { cause: Some(cause), ..error }
    }

    /// A refusal of something unsafe, which the user may override. `safer` says what to do instead.
    pub(crate) fn insecure(message: impl Into<String>, safer: impl Into<Advice>) -> Self {
        let advice = safer.into().or(Advice::Override(Setting::INSECURE));
        Self::new(ErrorKind::Insecure, message).with_hint(advice)
    }

    pub(crate) fn with_hint(mut self, advice: impl Into<Advice>) -> Self {
        self.diagnostic.advice = Some(advice.into());
        self
    }

    /// The same error, about this place in a file.
    pub(crate) fn at(mut self, source: Option<&str>, line: Option<usize>) -> Self {
        self.diagnostic.source = source.map(String::from);
        self.diagnostic.line = line;
        self
    }

    /// The same error, with the input that is at fault, unless one is named already.
    pub(crate) fn caused_by(self, setting: Setting) -> Self {
        Self { setting: self.setting.or(Some(setting)), ..self }
    }

    /// A copy. Of an I/O cause, which cannot be cloned, it keeps only the kind.
    pub(crate) fn duplicate(&self) -> Self {
        let cause = self.cause.as_ref().map(|cause| cause.kind().into());
        Self { diagnostic: self.diagnostic.clone(), cause, ..*self }
    }

    /// A copy with another message.
    pub(crate) fn reworded(&self, message: String) -> Self {
        let mut copy = self.duplicate();
        copy.diagnostic.message = message;
        copy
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
        self.diagnostic.fmt(f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.cause.as_ref().map(|cause| cause as _)
    }
}

/// An I/O failure keeps its kind, and damaged or rejected data is [`io::ErrorKind::InvalidData`].
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match &error.cause {
            Some(cause) => cause.kind(),
            None if error.is_rejection() => io::ErrorKind::InvalidData,
            None => io::ErrorKind::Other,
        };
        io::Error::new(kind, error)
    }
}
