//! The keys of a keyring as the audit wants them: every one, valid or not, in each place where it stands.

use super::job::{Count, Job};
use super::policy::candidate::{Located, key_id};
use super::ring::Keyring;
use super::source::{Source, has_key_extension, still_locked};
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::formats::item::{Content, Item, Status};
use std::collections::HashSet;

/// The RSA keys of one source.
pub(crate) struct KeysOfSource<'a> {
    pub name: Option<&'a str>,
    pub items: Vec<&'a Item>,
}

impl Keyring {
    /// The keys to check, and what could not be checked. A source that gives no key at all is an error.
    pub(crate) fn review(&self) -> (Vec<KeysOfSource<'_>>, Vec<Diagnostic>) {
        let selector = self.selector(Job::All, Count::Several);
        let is_checked = |form: &Located| {
            matches!(form.item.content, Content::Key(_)) && form.item.status.is_in_force()
        };
        let identity = |form: &Located<'_>| {
            (form.item.numbers().map(|numbers| numbers.n.to_vec()), form.item.label.clone())
        };

        // An issuer comes along in every chain that it is part of. It is checked once, and is not a repeated modulus.
        let accompanies_leaf = |form: &Located| {
            selector.is_issuer(form) && !form.item.is_private() && form.source.items().len() > 1
        };
        let lone_issuers = selector
            .items
            .iter()
            .filter(|form| is_checked(form) && selector.is_issuer(form) && !accompanies_leaf(form));
        let mut seen_issuers: HashSet<_> = lone_issuers.map(identity).collect();

        let (mut keys, mut diagnostics) = (Vec::new(), Vec::new());
        let mut remaining = &selector.items[..];
        for source in &self.sources {
            let forms;
            (forms, remaining) = remaining.split_at(source.items().len());
            let checked: Vec<_> = forms.iter().filter(|form| is_checked(form)).collect();
            let is_new = |form: &&&Located| {
                !(accompanies_leaf(form) && seen_issuers.contains(&identity(form)))
            };
            // A private key and its own certificate are one key.
            let private_keys: HashSet<_> = checked
                .iter()
                .filter(|form| form.item.is_private())
                .map(|form| key_id(form.item))
                .collect();
            let is_public_half =
                |item: &Item| !item.is_private() && private_keys.contains(&key_id(item));
            let items = checked
                .iter()
                .filter(is_new)
                .map(|form| form.item)
                .filter(|item| !is_public_half(item))
                .collect();
            seen_issuers.extend(
                checked.iter().filter(|form| accompanies_leaf(form)).map(|form| identity(form)),
            );
            keys.push(KeysOfSource { name: source.name.as_deref(), items });
            diagnostics.extend(unchecked(source, forms, !checked.is_empty()));
        }
        (keys, diagnostics)
    }
}

/// What must be said about one source, since the verdicts on its keys would not show it.
fn unchecked(source: &Source, forms: &[Located], has_checked_key: bool) -> Vec<Diagnostic> {
    if let Some(error) = &source.not_a_key {
        return vec![match source.was_named() {
            true => error.duplicate().at(source.name.as_deref(), None).diagnostic(),
            false => source.diagnostic(Level::Note, Code::NotAKey, format!("skipped: {error}")),
        }];
    }
    let should_hold_key =
        source.was_named() || source.name.as_deref().is_some_and(has_key_extension);
    let mut diagnostics = Vec::new();
    for form in forms {
        let not_checked = |level, code, why: &dyn std::fmt::Display| {
            form.diagnostic(level, code, format!("not checked: {why}"))
        };
        match &form.item.content {
            _ if form.item.status == Status::CommentedOut
                && (has_checked_key || !should_hold_key) => {}
            _ if form.item.status == Status::Revoked => diagnostics.push(not_checked(
                Level::Note,
                Code::Revoked,
                &"this entry revokes a key",
            )),
            _ if form.item.is_in_comment() => diagnostics.push(not_checked(
                Level::Warning,
                Code::KeyInComment,
                &"the key is in a comment",
            )),
            Content::Locked(_) => return vec![form.blame(&still_locked(source)).diagnostic()],
            Content::Other(error) | Content::Damaged(error)
                if should_hold_key && !has_checked_key =>
            {
                return vec![form.blame(error).diagnostic()];
            }
            Content::Other(error) => {
                diagnostics.push(not_checked(Level::Warning, Code::OtherAlgorithm, error))
            }
            Content::Damaged(error) => {
                diagnostics.push(not_checked(Level::Warning, Code::Unreadable, error))
            }
            Content::RevocationList(list) => diagnostics.push(not_checked(
                Level::Note,
                Code::NotAKey,
                &format!("this is {}", list.what),
            )),
            Content::Unexplained => diagnostics.push(not_checked(
                Level::Warning,
                Code::Unreadable,
                &"these digits are not a key that rsakit can read",
            )),
            Content::Key(_) | Content::Wrapped(_) => {
                diagnostics
                    .extend(form.item.warnings.iter().map(|warning| form.place(warning.clone())));
            }
        }
    }
    diagnostics
}
