//! The items of a key file, such as keys and certificates, and what the file says about each.

use super::allowed_signers::SignerLine;
use super::foreign::{self, Foreign};
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::key::Numbers;
use crate::key_encoding::Format;
use crate::key_encoding::errors::is_about_algorithm;
use crate::secret::Bytes;
pub(crate) use crate::x509::Certificate;
use crate::x509::{Crl, Time};
use crate::{Error, ErrorKind, Result};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// One entry of a key file: a key, a certificate, a damaged block, or something still to be read.
pub(crate) struct Item {
    pub content: Content,
    pub format: Option<Format>,
    /// Where it starts within its span, in bytes. A format sets this.
    pub offset: usize,
    /// Where it starts within the file. Binary data has no lines.
    pub line: Option<usize>,
    /// Its comment, key ID or subject.
    pub label: Option<String>,
    /// Other names that the file gives it, such as `tls.key` or the alias in a Java key store.
    pub aliases: Vec<String>,
    /// For an SSH line, its principals and the limits on its use.
    pub signer_line: Option<Box<SignerLine>>,
    /// Whether it comes from unframed base64 that shows no sign of being a key.
    pub is_stray: bool,
    /// Whether OpenSSL's trust settings say for which uses its certificate is or is not trusted.
    pub has_trust_settings: bool,
    /// A JWK's `kid`, `use`, `key_ops` and `alg`, as JSON.
    pub members: Vec<(&'static str, serde_json::Value)>,
    pub status: Status,
    pub usage: Option<Usage>,
    pub certificate: Option<Box<Certificate>>,
    /// For a revocation list that is a CRL, what it says, or why it cannot be read.
    pub crl: Option<Result<Crl>>,
    /// The dates of its X.509 or SSH certificate.
    pub validity: Option<RangeInclusive<Time>>,
    pub ssh_certificate: Option<Box<SshCertificate>>,
    /// The JWK set or SAML entity that it is in.
    pub key_set: Option<Arc<KeySet>>,
    /// The DER of a certificate request, for a key of any algorithm.
    pub request: Option<Vec<u8>>,
    /// The binary structures that it was read from, the outermost first. Only `lab explain` looks at them.
    pub structures: Vec<Arc<Bytes>>,
    /// Harmless faults in the way that it is written.
    pub warnings: Vec<Diagnostic>,
    /// Why it might not be the key that was meant. This completes a sentence about the key.
    pub doubt: Option<&'static str>,
}

/// What an OpenSSH certificate says beside its key and dates. Its signature is not checked.
pub(crate) struct SshCertificate {
    /// The key that signed it, if that is an RSA key.
    pub issuer: Option<Numbers>,
}

/// A set of keys that have one owner. Its items share one value of this type.
pub(crate) struct KeySet;

pub(crate) enum Content {
    /// An RSA key, not yet validated.
    Key(Numbers),
    Locked(Lock),
    /// A key of another algorithm, or anything else that is valid but that rsakit cannot use.
    Other(Error),
    /// An SSH revocation list or a CRL. Neither is applied to keys.
    RevocationList(Foreign),
    Damaged(Error),
    /// A long run of base64 that is not a readable key, under a name that does not suggest one.
    Unexplained,
    /// Data that is still to be read. A format returns this, so that it need not know other formats.
    Wrapped(Wrapped),
}

/// A key or bundle that is protected by a passphrase.
pub(crate) struct Lock {
    /// The public half, where the format keeps it in the clear.
    pub public: Option<Numbers>,
    /// Whether the format is often written with an empty passphrase, which then counts as none.
    pub may_be_empty: bool,
    /// Fails with `WrongPassphrase` unless it is given the right one.
    pub open: Box<Open>,
}

type Open = dyn Fn(&[u8]) -> Result<Vec<Item>> + Send + Sync;

/// The content of a wrapper, such as a PEM block, a JSON string or a run of base64.
pub(crate) struct Wrapped {
    /// The possible decodings of the content, likeliest first.
    pub readings: Vec<Bytes>,
    pub fallback: Fallback,
    /// Whether it must be a binary structure. If not, it may be any text.
    pub is_binary: bool,
    /// The name under which it stands, as that of a JSON member.
    pub name: Option<String>,
    /// The label of its PEM block.
    pub label: Option<String>,
}

/// What is reported if a wrapper turns out to hold no key, or only damaged ones.
pub(crate) enum Fallback {
    /// The damaged items that were found, if any.
    KeepFindings,
    /// This error.
    Damaged(Error),
    /// [`Content::Unexplained`].
    Unexplained,
    /// Nothing: the text only looked like base64 or hex.
    Nothing,
}

/// What a file says about an item. If two of these apply, the later one counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    /// An ordinary entry.
    Live,
    /// Marked as vouching for other keys, as by SSH's `cert-authority`.
    Issuer,
    Revoked,
    /// In another key's comment or options, or after a comment sign in the middle of a line.
    /// A lost line end may have put it there.
    InComment,
    CommentedOut,
}

impl Status {
    /// Whether it is neither revoked nor in any kind of comment.
    pub fn is_in_force(self) -> bool {
        self <= Self::Issuer
    }

    pub fn is_in_comment(self) -> bool {
        self >= Self::InComment
    }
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

    /// The DER of a CRL. It counts as a revocation list even if it is damaged.
    pub fn crl(der: &[u8]) -> Self {
        Self { crl: Some(Crl::from_der(der)), ..foreign::CRL_DER.into() }
    }

    /// Text that is still to be scanned.
    pub fn text(text: &str) -> Self {
        Wrapped::new(vec![Bytes::new(text.into())]).into()
    }

    pub fn labelled(self, label: &str) -> Self {
        Self { label: Some(label.trim().to_owned()).filter(|label| !label.is_empty()), ..self }
    }

    pub fn with_alias(mut self, alias: Option<&str>) -> Self {
        self.aliases.extend(alias.filter(|alias| !alias.is_empty()).map(String::from));
        self
    }

    pub fn with_status(self, status: Status) -> Self {
        Self { status: self.status.max(status), ..self }
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.warnings.push(Diagnostic::new(Level::Warning, Code::Irregular, message));
    }

    pub fn with_warning(mut self, message: impl Into<String>) -> Self {
        self.warn(message);
        self
    }

    pub fn read_from(self, structure: Arc<Bytes>) -> Self {
        Self { structures: vec![structure], ..self }
    }

    /// Sets its offset within its span.
    pub fn at(self, offset: usize) -> Self {
        Self { offset, ..self }
    }

    /// Inherits the line, names, stated use, warnings and status of the wrapper that held it.
    pub fn inside(mut self, wrapping: &Self) -> Self {
        self.line = wrapping.line;
        self.structures.splice(..0, wrapping.structures.iter().cloned());
        self.format = wrapping.format.filter(|format| format.is_container()).or(self.format);
        self.is_stray |= wrapping.is_stray;
        self.has_trust_settings |= wrapping.has_trust_settings;
        // A wrapping's label, such as a PKCS#12 friendly name, stays as an alias if the content has its own.
        self.aliases.extend(wrapping.label.clone().filter(|_| self.label.is_some()));
        self.aliases.extend_from_slice(&wrapping.aliases);
        self.members.extend_from_slice(&wrapping.members);
        self.label = self.label.or_else(|| wrapping.label.clone());
        self.usage = self.usage.into_iter().chain(wrapping.usage).reduce(Usage::and);
        self.warnings.extend_from_slice(&wrapping.warnings);
        self.doubt = self.doubt.or(wrapping.doubt);
        self.key_set = self.key_set.or_else(|| wrapping.key_set.clone());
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

    /// Whether it is an RSA key, protected or not, or a certificate or a request for any key.
    pub fn is_key(&self) -> bool {
        self.numbers().is_some()
            || self.is_locked()
            || self.certificate.is_some()
            || self.request.is_some()
    }

    /// Whether it is a key for another algorithm, as opposed to a file in another format.
    pub fn is_other_algorithm(&self) -> bool {
        matches!(&self.content, Content::Other(error) if is_about_algorithm(error))
    }

    /// Whether it is a public SSH line, or what may be left of one.
    pub fn may_be_ssh_line(&self) -> bool {
        match &self.content {
            Content::Key(_) => self.format == Some(Format::OpenSsh) && !self.is_private(),
            Content::Locked(_) | Content::RevocationList(_) => false,
            _ => self.certificate.is_none(),
        }
    }

    /// Whether it is a line of `allowed_signers` that nothing but its principals can pick.
    pub fn is_only_for_principals(&self) -> bool {
        self.signer_line.as_ref().is_some_and(|line| line.is_strict)
    }

    /// The value of a JWK's member, such as `kid`, if it is a string.
    pub fn member(&self, wanted: &str) -> Option<&str> {
        self.members.iter().find(|(name, _)| *name == wanted)?.1.as_str()
    }

    pub fn is_in_comment(&self) -> bool {
        self.status.is_in_comment()
    }

    /// Its label, and then its aliases.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.label.iter().chain(&self.aliases).map(String::as_str)
    }
}

impl Wrapped {
    pub fn new(readings: Vec<Bytes>) -> Self {
        Self {
            readings,
            fallback: Fallback::KeepFindings,
            is_binary: false,
            name: None,
            label: None,
        }
    }
}

impl From<Content> for Item {
    fn from(content: Content) -> Self {
        Self {
            content,
            format: None,
            offset: 0,
            line: None,
            label: None,
            aliases: Vec::new(),
            signer_line: None,
            is_stray: false,
            has_trust_settings: false,
            members: Vec::new(),
            status: Status::Live,
            usage: None,
            certificate: None,
            crl: None,
            validity: None,
            ssh_certificate: None,
            key_set: None,
            request: None,
            structures: Vec::new(),
            warnings: Vec::new(),
            doubt: None,
        }
    }
}

impl From<Foreign> for Item {
    fn from(file: Foreign) -> Self {
        match file.role {
            foreign::Role::RevocationList => Content::RevocationList(file).into(),
            _ => file.error(ErrorKind::Unsupported).into(),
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
