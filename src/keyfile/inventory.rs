//! Stage 3: every item of a file with its status, which for some depends on the others.

use super::errors::{malformed, over_limit, wrong_passphrase};
use super::format::Format;
use super::formats::pem;
use super::item::{Certificate, Content, Item, Lock, Status};
use super::parse;
use super::passphrase::Passphrase;
use crate::foreign::Foreign;
use crate::{Error, ErrorKind, Result, text};
use std::collections::{HashMap, HashSet};

/// Each costs a run of its key derivation for every spelling of the passphrase.
const MOST_LOCKED: usize = 8;

pub struct Inventory {
    /// In the order of the file. There is one at least.
    pub items: Vec<Item>,
    /// For each item, its status once the others are taken into account.
    statuses: Vec<Status>,
    pub is_protected: bool,
}

impl Inventory {
    pub fn of(bytes: &[u8]) -> Result<Self> {
        let mut items = parse::file(bytes);
        if items.iter().all(|item| item.status >= Status::InComment) {
            items = pasted_from_source(bytes).unwrap_or(items);
        }
        // Damage in a comment is no item: it is a comment.
        items.retain(|item| {
            item.status < Status::CommentedOut
                || !matches!(item.content, Content::Damaged(_) | Content::Unexplained)
        });
        let locked =
            items.iter().filter(|item| item.is_locked() && item.status < Status::InComment).count();
        if locked > MOST_LOCKED {
            return Err(over_limit("the file is over the limit of 8 protected keys"));
        } else if items.iter().all(|item| matches!(item.content, Content::Unexplained))
            || bytes.starts_with(b"age-encryption.org/")
        {
            return Err(no_key(bytes));
        } else if let Some(foreign) = Foreign::of(bytes).filter(|_| !items.iter().any(Item::is_key))
        {
            return Err(foreign.error(ErrorKind::Unsupported));
        }
        let mut inventory = Self { statuses: Vec::new(), items, is_protected: false };
        inventory.open(&Passphrase::new(""), |lock| lock.may_be_empty);
        let is_protected = inventory.locked().next().is_some();
        Ok(Self { is_protected, ..inventory })
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Item, Status)> + Clone {
        self.items.iter().zip(self.statuses.iter().copied())
    }

    /// The protected keys that could be used, or could revoke another.
    pub fn locked(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| item.is_locked() && item.status < Status::InComment)
    }

    /// Opens every protected key that it can, and fails if one stays locked.
    pub fn unlock(&mut self, passphrase: &Passphrase) -> Result<()> {
        self.open(passphrase, |_| true);
        self.locked().next().map_or(Ok(()), |_| Err(wrong_passphrase()))
    }

    fn open(&mut self, passphrase: &Passphrase, is_tried: fn(&Lock) -> bool) {
        for item in std::mem::take(&mut self.items) {
            let opened = match &item.content {
                Content::Locked(lock) if item.status < Status::InComment && is_tried(lock) => {
                    let is_wrong = |it: &Result<_>| {
                        it.as_ref().is_err_and(|it: &Error| it.kind() == ErrorKind::WrongPassphrase)
                    };
                    passphrase.spellings().map(&lock.open).find(|outcome| !is_wrong(outcome))
                }
                _ => None,
            };
            match opened {
                Some(outcome) => {
                    let inner = outcome.unwrap_or_else(|error| vec![error.into()]).into_iter();
                    self.items.extend(inner.flat_map(parse::unwrapped).map(|it| it.inside(&item)));
                }
                None => self.items.push(item),
            }
        }
        self.statuses = statuses(&self.items);
    }

    /// The subjects, in lower case, that issued a certificate to another.
    pub fn issuers(&self) -> HashSet<String> {
        let certificates = self
            .items
            .iter()
            .filter(|it| it.is_in_force())
            .filter_map(|it| it.certificate.as_deref());
        certificates.filter(|it| !it.is_self_issued()).map(|it| it.issuer.to_lowercase()).collect()
    }

    /// Whether a certificate in force names `certificate`'s subject as its issuer, or the reverse.
    pub fn is_in_chain(&self, certificate: &Certificate) -> bool {
        let others = self
            .items
            .iter()
            .filter(|it| it.is_in_force())
            .filter_map(|it| it.certificate.as_deref());
        others.filter(|other| other.key != certificate.key).any(|other| {
            other.subject.eq_ignore_ascii_case(&certificate.issuer)
                || other.issuer.eq_ignore_ascii_case(&certificate.subject)
        })
    }
}

/// One key with a comment sign on every line was pasted from source code. Several such keys, or an
/// SSH line behind its own format's sign, were switched off.
fn pasted_from_source(bytes: &[u8]) -> Option<Vec<Item>> {
    let (sign, mut items) = parse::uncommented(bytes)?;
    let live = items.iter().zip(statuses(&items)).filter(|it| it.1 == Status::Live).map(|it| it.0);
    let is_line = |item: &Item| {
        item.format == Some(Format::OpenSsh) && !item.is_private() && !item.is_locked()
    };
    let keys: HashSet<_> = live.map(|item| item.numbers().map(|it| it.identity())).collect();
    if keys.len() > 1 || (sign.starts_with('#') && items.iter().any(is_line)) {
        return None;
    }
    let doubt = format!("the whole file is a comment (`{sign}`), and the key in it was used");
    items.iter_mut().for_each(|item| item.cautions.push(doubt.clone()));
    Some(items)
}

fn statuses(items: &[Item]) -> Vec<Status> {
    let revoked = items.iter().filter(|item| item.status == Status::Revoked);
    let revoked: HashSet<_> = revoked.filter_map(|item| Some(&item.numbers()?.n[..])).collect();
    // A revoked leaf still shows who its issuer is.
    let certificates = || {
        items
            .iter()
            .filter(|it| it.status < Status::InComment)
            .filter_map(|it| it.certificate.as_deref())
    };
    let mut issued = HashMap::<_, HashSet<_>>::new();
    for certificate in certificates().filter(|it| !it.is_self_issued() || !it.may_issue) {
        issued.entry(certificate.issuer.to_lowercase()).or_default().insert(&certificate.key);
    }
    // OpenSSL marks all that it self-signs as an authority. That counts only in a bundle, where the
    // owner's private key or issued certificate stands beside it.
    let is_bundle = certificates().any(|it| !it.is_self_issued())
        || items.iter().any(|item| item.is_in_force() && (item.is_private() || item.is_locked()));
    let is_authority = |it: &Certificate| {
        let has_issued = issued
            .get(&it.subject.to_lowercase())
            .is_some_and(|keys| keys.iter().any(|key| **key != it.key));
        (has_issued && (it.may_issue || !it.is_self_issued() || is_bundle))
            || (it.may_issue && (it.is_meant_to_issue || is_bundle))
    };
    let status = |item: &Item| match item {
        _ if item.numbers().is_some_and(|it| revoked.contains(&it.n[..])) => Status::Revoked,
        _ if item.certificate.as_deref().is_some_and(is_authority) => Status::Issuer,
        _ => Status::Live,
    };
    items.iter().map(|item| item.status.max(status(item))).collect()
}

fn no_key(bytes: &[u8]) -> Error {
    let text = text::repair(bytes);
    match bytes {
        _ if text.trim().is_empty() => ErrorKind::MalformedKey
            .because("the file is empty")
            .with_hint("check the command that wrote it; `rsakit keygen NAME` makes a pair"),
        _ if text.starts_with("age-encryption.org/") => pem::encrypted_file(),
        _ if text.contains("BEGIN EC PARAMETERS") => super::errors::not_rsa("a set of EC (elliptic curve) parameters"),
        [0xff, 0xfe, 0x30, 0, ..] if !text::looks_like_text(bytes) => ErrorKind::MalformedKey
            .because("this binary key was saved as UTF-16 text, as PowerShell's `>` does, and is destroyed")
            .with_hint("write it again with the tool's own output option, or as PEM"),
        _ if text.contains("ssh-rsa") => malformed("the SSH public key is truncated, damaged or commented out"),
        _ => Foreign::of(bytes).map(|it| it.error(ErrorKind::Unsupported)).unwrap_or_else(|| {
            ErrorKind::MalformedKey
                .because(format!("no key was found in this {}", if text::looks_like_text(bytes) { "text" } else { "binary data" }))
                .with_hint("rsakit reads PEM, DER, OpenSSH, PuTTY, JWK, XML and PKCS#12 keys, and certificates")
        }),
    }
}
