//! One thing in a key file, and what the file says about it.

use super::format::Format;
use crate::key::{Numbers, PssParameters};
use crate::secret::Bytes;
use crate::{Error, ErrorKind, Result};
use der::asn1::ObjectIdentifier;

pub(crate) struct Item {
    pub content: Content,
    pub format: Option<Format>,
    /// Where it starts within its span, in bytes. A format sets this.
    pub offset: usize,
    /// Where it starts within the file. Binary data has no lines.
    pub line: Option<usize>,
    /// Its comment, key ID or subject.
    pub label: Option<String>,
    /// The name under which it stands, such as `tls.key`.
    pub name: Option<String>,
    /// A JWK's `kid`, `use`, `key_ops` and `alg`, as JSON.
    pub members: Vec<(&'static str, serde_json::Value)>,
    pub status: Status,
    pub usage: Option<Usage>,
    pub certificate: Option<Box<Certificate>>,
    /// Harmless warnings in its spelling.
    pub warnings: Vec<String>,
    /// Reasons why it might not be the key that was meant.
    pub cautions: Vec<String>,
}

pub(crate) enum Content {
    /// An RSA key, not yet validated.
    Key(Numbers),
    Locked(Lock),
    /// A key of another algorithm, or something else that is sound but of no use here.
    Other(Error),
    Damaged(Error),
    /// Long digits under a name that suggests no key.
    Unexplained,
    /// More to be read. This is how a format hands on what it wraps without knowing what that is.
    Wrapped(Wrapped),
}

pub(crate) struct Lock {
    /// The public half, where the format keeps it in the clear.
    pub public: Option<Numbers>,
    /// Whether the format is often written with an empty passphrase, which then counts as none.
    pub may_be_empty: bool,
    /// Fails with `WrongPassphrase` unless it is given the right one.
    pub open: Box<Open>,
}

type Open = dyn Fn(&[u8]) -> Result<Vec<Item>> + Send + Sync;

pub(crate) struct Wrapped {
    /// What the wrapping may hold, likeliest first.
    pub readings: Vec<Bytes>,
    pub otherwise: Otherwise,
    /// Whether it must be a binary structure. If not, it may be any text.
    pub is_binary: bool,
    /// The name under which it stands, as that of a JSON member.
    pub name: Option<String>,
    /// The label of its PEM block.
    pub label: Option<String>,
}

/// What a wrapping becomes if it holds no key, or only damaged ones.
pub(crate) enum Otherwise {
    /// That damage, if any.
    AsFound,
    Damaged(Error),
    Unexplained,
    /// It only looked like digits.
    Nothing,
}

/// Of two statuses that apply to one item, the later in this list counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Live,
    Issuer,
    Revoked,
    /// In another key's comment or options, or after a comment sign in mid-line.
    InComment,
    CommentedOut,
}

/// What a key says that it is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Usage {
    pub signs: bool,
    pub encrypts: bool,
}

impl Usage {
    pub const SIGNATURES: Self = Self { signs: true, encrypts: false };
    pub const ENCRYPTION: Self = Self { signs: false, encrypts: true };

    pub fn or(self, other: Self) -> Self {
        Self { signs: self.signs | other.signs, encrypts: self.encrypts | other.encrypts }
    }

    pub fn and(self, other: Self) -> Self {
        Self { signs: self.signs & other.signs, encrypts: self.encrypts & other.encrypts }
    }

    pub fn name(self) -> &'static str {
        match (self.signs, self.encrypts) {
            (true, true) => "signatures and encryption",
            (true, false) => "signatures only",
            (false, true) => "encryption only",
            (false, false) => "neither signatures nor encryption",
        }
    }
}

pub(crate) struct Certificate {
    pub subject: String,
    pub issuer: String,
    /// Its SubjectPublicKeyInfo, which tells keys apart whatever their algorithm.
    pub key: Vec<u8>,
    /// Basic constraints say CA, as they do by default in whatever OpenSSL self-signs.
    pub may_issue: bool,
    /// Key usage says keyCertSign, as it does in a real authority.
    pub is_meant_to_issue: bool,
    /// The tbsCertificate, exactly as it stands in the file.
    pub signed_bytes: Vec<u8>,
    pub algorithm: ObjectIdentifier,
    pub pss: Option<PssParameters>,
    pub signature: Vec<u8>,
}

impl Certificate {
    pub fn is_self_issued(&self) -> bool {
        self.subject == self.issuer
    }
}

impl Item {
    pub fn key(format: Format, numbers: Numbers) -> Self {
        let usage = numbers.pss_only.as_ref().map(|_| Usage::SIGNATURES);
        Self { format: Some(format), usage, ..Content::Key(numbers).into() }
    }

    pub fn locked(
        format: Format,
        public: Option<Numbers>,
        open: impl Fn(&[u8]) -> Result<Vec<Item>> + Send + Sync + 'static,
    ) -> Self {
        Self {
            format: Some(format),
            ..Content::Locked(Lock { public, may_be_empty: false, open: Box::new(open) }).into()
        }
    }

    /// A binary structure that is still to be read.
    pub fn binary(bytes: Bytes) -> Self {
        Wrapped { is_binary: true, ..Wrapped::new(vec![bytes]) }.into()
    }

    /// Text that is still to be scanned.
    pub fn text(text: &str) -> Self {
        Wrapped::new(vec![Bytes::new(text.into())]).into()
    }

    pub fn labelled(self, label: &str) -> Self {
        Self { label: Some(label.trim().to_owned()).filter(|it| !it.is_empty()), ..self }
    }

    pub fn named(self, name: Option<&str>) -> Self {
        Self { name: name.filter(|it| !it.is_empty()).map(Into::into), ..self }
    }

    pub fn with_status(self, status: Status) -> Self {
        Self { status: self.status.max(status), ..self }
    }

    pub fn with_warning(mut self, flaw: impl Into<String>) -> Self {
        self.warnings.push(flaw.into());
        self
    }

    pub fn at(self, offset: usize) -> Self {
        Self { offset, ..self }
    }

    /// Takes on what the wrapping says about its content.
    pub fn inside(mut self, wrapping: &Self) -> Self {
        self.line = wrapping.line;
        self.format = wrapping.format.filter(|it| it.is_container()).or(self.format);
        self.name = self.name.or_else(|| wrapping.name.clone());
        self.members.extend_from_slice(&wrapping.members);
        self.label = self.label.or_else(|| wrapping.label.clone());
        self.usage = self.usage.into_iter().chain(wrapping.usage).reduce(Usage::and);
        self.warnings.extend_from_slice(&wrapping.warnings);
        self.cautions.extend_from_slice(&wrapping.cautions);
        self.with_status(wrapping.status)
    }

    /// Its RSA numbers, as far as they can be seen without a passphrase.
    pub fn numbers(&self) -> Option<&Numbers> {
        match &self.content {
            Content::Key(numbers) => Some(numbers),
            Content::Locked(lock) => lock.public.as_ref(),
            _ => None,
        }
    }

    pub fn is_private(&self) -> bool {
        self.numbers().is_some_and(|numbers| numbers.private.is_some())
    }

    pub fn is_locked(&self) -> bool {
        matches!(self.content, Content::Locked(_))
    }

    /// Whether it is an RSA key, protected or not, or a certificate for any key.
    pub fn is_key(&self) -> bool {
        self.numbers().is_some() || self.is_locked() || self.certificate.is_some()
    }

    /// Whether it is neither revoked nor in any kind of comment.
    pub fn is_in_force(&self) -> bool {
        self.status <= Status::Issuer
    }

    /// `message`, led by this item's line.
    pub fn located(&self, message: impl std::fmt::Display) -> String {
        self.line.map_or_else(|| message.to_string(), |line| format!("line {line}: {message}"))
    }

    /// `error`, led by this item's line.
    pub fn blame(&self, error: &Error) -> Error {
        error.reworded(self.located(error))
    }
}

impl Wrapped {
    pub fn new(readings: Vec<Bytes>) -> Self {
        Self { readings, otherwise: Otherwise::AsFound, is_binary: false, name: None, label: None }
    }
}

impl From<Content> for Item {
    fn from(content: Content) -> Self {
        let (format, line, label, name, members, usage, certificate, warnings, cautions) =
            Default::default();
        let (offset, status) = (0, Status::Live);
        Self {
            content,
            format,
            offset,
            line,
            label,
            name,
            members,
            status,
            usage,
            certificate,
            warnings,
            cautions,
        }
    }
}

impl From<Wrapped> for Item {
    fn from(wrapped: Wrapped) -> Self {
        Content::Wrapped(wrapped).into()
    }
}

impl From<Error> for Item {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Unsupported => Content::Other(error).into(),
            _ => Content::Damaged(error).into(),
        }
    }
}

impl From<Result<Item>> for Item {
    fn from(result: Result<Item>) -> Self {
        result.unwrap_or_else(Self::from)
    }
}
