//! Stage 3: every item of one file, and the opening of those that have a passphrase.

use super::{parse, scan};
use crate::formats::codecs::ssh_line;
use crate::formats::item::{Content, Item, Lock, Status};
use crate::key_encoding::Format;
use crate::key_encoding::Passphrase;
use crate::key_encoding::errors::{over_limit, wrong_passphrase};
use crate::{ErrorKind, Result, text};
use std::collections::HashSet;

/// Each protected key costs a run of its key derivation for every spelling of the passphrase.
const MAX_LOCKED: usize = 8;

#[derive(Default)]
pub(crate) struct Inventory {
    /// In the order of the file.
    pub items: Vec<Item>,
    /// Whether the file had a key under a passphrase, unlocked since or not.
    pub is_protected: bool,
    /// Whether the whole file is a comment around one key, as when it was pasted from source code.
    pub is_pasted_comment: bool,
    /// If the file is a list of signers, its lines as OpenSSH reads them.
    pub signer_lines: Option<Vec<Item>>,
}

impl Inventory {
    /// Fails only if the file is over a limit. A file with no key material has no items.
    pub fn of(bytes: &[u8]) -> Result<Self> {
        crate::key_encoding::check_size(bytes)?;
        Self::of_any_size(bytes)
    }

    /// As [`Self::of`], for a caller that has its own limit on the size.
    pub fn of_any_size(bytes: &[u8]) -> Result<Self> {
        let mut items = parse::file(bytes);
        let is_all_comments = items.iter().all(Item::is_in_comment);
        let pasted = if is_all_comments { pasted_from_source_code(bytes) } else { None };
        let is_pasted_comment = pasted.is_some();
        items = pasted.unwrap_or(items);
        // What is commented out and cannot be read is just a comment.
        items.retain(|item| {
            let is_unreadable = matches!(item.content, Content::Damaged(_) | Content::Unexplained);
            !(is_unreadable && item.status == Status::CommentedOut)
        });
        let may_list_signers =
            items.iter().any(Item::may_be_ssh_line) && scan::check_charset(bytes).is_ok();
        let signer_lines = may_list_signers.then(|| {
            ssh_line::read_signers(&text::decode(bytes), items.iter().all(Item::may_be_ssh_line))
        });
        let signer_lines = signer_lines.flatten();
        let mut inventory = Self { items, is_protected: false, is_pasted_comment, signer_lines };
        if inventory.locked().count() > MAX_LOCKED {
            return Err(over_limit("the file is over the limit of 8 protected keys"));
        }
        inventory.open(&Passphrase::new(""), |lock| lock.may_be_empty);
        inventory.is_protected = inventory.locked().count() > 0;
        Ok(inventory)
    }

    /// The protected keys that could be used, or could revoke another.
    pub fn locked(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| item.is_locked() && !item.is_in_comment())
    }

    /// Opens every protected key that it can, and fails if one stays locked.
    pub fn unlock(&mut self, passphrase: &Passphrase) -> Result<()> {
        self.open(passphrase, |_| true);
        match self.locked().next() {
            Some(_) => Err(wrong_passphrase()),
            None => Ok(()),
        }
    }

    /// Tries the passphrase on each lock that `should_try` accepts. One that opens is replaced by its content.
    fn open(&mut self, passphrase: &Passphrase, should_try: fn(&Lock) -> bool) {
        let is_wrong_passphrase = |outcome: &Result<Vec<Item>>| {
            outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::WrongPassphrase)
        };
        for item in std::mem::take(&mut self.items) {
            let opened = match &item.content {
                Content::Locked(lock) if !item.is_in_comment() && should_try(lock) => passphrase
                    .spellings()
                    .map(&lock.open)
                    .find(|outcome| !is_wrong_passphrase(outcome)),
                _ => None,
            };
            let Some(outcome) = opened else {
                self.items.push(item);
                continue;
            };
            let contents = outcome.unwrap_or_else(|error| vec![error.into()]);
            let contents = contents.into_iter().flat_map(parse::unwrapped);
            self.items.extend(contents.map(|inner| inner.inside(&item)));
        }
    }
}

/// One key with a comment sign on every line may have been pasted from source code, so it can be converted.
/// Several such keys, or an SSH line behind the `#` of its own format, were commented out on purpose.
fn pasted_from_source_code(bytes: &[u8]) -> Option<Vec<Item>> {
    let (sign, mut items) = parse::uncommented(bytes)?;
    let certificates = items.iter().filter_map(|item| item.certificate.as_deref());
    let issued = certificates.filter(|certificate| !certificate.is_self_issued());
    let issuer_names: HashSet<_> = issued.map(|certificate| certificate.issuer()).collect();
    let is_issuer = |item: &Item| {
        item.certificate
            .as_ref()
            .is_some_and(|certificate| issuer_names.contains(certificate.subject()))
    };
    let live = items.iter().filter(|item| item.status == Status::Live && !is_issuer(item));
    let keys: HashSet<_> =
        live.map(|item| item.numbers().map(|numbers| numbers.identity())).collect();
    let is_ssh_line = |item: &Item| {
        item.format == Some(Format::OpenSsh) && !item.is_private() && !item.is_locked()
    };
    if keys.len() > 1 || (sign.starts_with('#') && items.iter().any(is_ssh_line)) {
        return None;
    }
    for item in &mut items {
        item.warn(format!("the whole file is a comment (`{sign}`), and the key in it was read"));
    }
    Some(items)
}
