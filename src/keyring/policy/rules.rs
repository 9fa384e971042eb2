//! The policy: which keys a job uses. The table in `docs/formats.md` says the same in words.
//!
//! The candidates start as every distinct RSA key that is neither revoked nor in a comment. A rule may
//! pass over a key that the user plainly did not mean, record one as unusable, or refuse the job.

use super::candidate::{self, Candidate, Located, modulus};
use super::selector::Selector;
use super::{fitness, names};
use crate::diagnostic::{Advice, Code, Setting};
use crate::formats::item::{Content, Status};
use crate::formats::other_programs;
use crate::keyring::job::{Count, Job};
use crate::keyring::selection::private_key_needed;
use crate::keyring::source::still_locked;
use crate::x509::Certificate;
use crate::{Error, ErrorKind, Result, text};
use std::collections::{HashMap, HashSet};

pub type Rule = fn(&mut Selector) -> Result<()>;

/// In order. Where several reasons could be given, the most telling come first.
pub const RULES: [Rule; 11] = [
    files_without_keys,
    revocation_lists,
    wanted_name,
    entries_without_keys,
    revoked_keys,
    public_keys_in_a_private_job,
    fitness::ssh_lines,
    issuers,
    doubtful_keys,
    fitness::unfit_keys,
    shared_key_ids,
];

/// A named file must hold key material. A folder may hold anything else too.
fn files_without_keys(selector: &mut Selector) -> Result<()> {
    for source in selector.sources.iter().filter(|source| source.was_named()) {
        if let Some(error) = &source.not_a_key {
            return Err(error.duplicate().at(source.name.as_deref(), None));
        }
    }
    // A key with a comment sign on every line may have been pasted from source code, or switched off.
    let is_only_key =
        selector.sources.iter().filter(|source| !source.items().is_empty()).count() == 1;
    let pasted = selector.items.iter().find(|form| {
        form.source.inventory.is_pasted_comment && !form.item.is_only_for_principals()
    });
    match pasted.filter(|_| selector.job.grants_trust() || !is_only_key) {
        Some(form) => Err(form.blame(&only_key_is_commented_out())),
        None => Ok(()),
    }
}

fn only_key_is_commented_out() -> Error {
    ErrorKind::UnusableKey.because("the key is commented out, and the file has no other").with_hint(
        "remove the comment signs if the key is still in use, and otherwise leave out the file",
    )
}

/// A revocation that cannot be applied may be meant for any of the keys.
fn revocation_lists(selector: &mut Selector) -> Result<()> {
    for form in selector.items_where(|form| !form.status.is_in_comment()) {
        let is_revocation = form.status == Status::Revoked;
        let reason = match &form.item.content {
            Content::RevocationList(list) => ErrorKind::Unsupported
                .because(format!(
                    "this is {}, which rsakit does not apply, so it could not rule out a revoked key",
                    list.what
                ))
                .with_hint(list.advice().and("then leave out the list and the keys that it revokes")),
            Content::Damaged(error) if is_revocation => error.duplicate(),
            Content::Locked(lock) if is_revocation && lock.public.is_none() => {
                still_locked(form.source)
            }
            _ => continue,
        };
        if selector.job.grants_trust() {
            return Err(form.blame(&reason));
        }
        selector.pass_over(&form, Code::Unreadable, &reason);
    }
    Ok(())
}

fn wanted_name(selector: &mut Selector) -> Result<()> {
    match &selector.settings.wanted_name {
        Some(name) => names::pick(selector, name),
        None => Ok(()),
    }
}

/// What looks like key material, but gives no key that the job could use.
fn entries_without_keys(selector: &mut Selector) -> Result<()> {
    let known_keys: HashSet<_> =
        candidate::candidates(&selector.items).iter().map(Candidate::id).collect();
    for form in selector.items_where(|form| form.status != Status::Revoked) {
        if !names::may_be_wanted(selector, &form) {
            continue;
        }
        let is_second_copy =
            candidate::key_id(form.item).is_some_and(|id| known_keys.contains(&id));
        match &form.item.content {
            _ if form.source.is_in_subfolder => {
                let is_meant = form.status.is_in_force() && !selector.is_issuer(&form);
                if is_meant && !is_second_copy {
                    let reason = ErrorKind::UnusableKey
                        .because("this is in a subfolder, and only a folder's own files are used")
                        .with_hint("give the subfolder as a key of its own");
                    selector.cannot_use(&form, Code::InSubfolder, &reason);
                }
            }
            _ if form.status.is_in_comment() => key_in_comment(selector, &form)?,
            Content::Locked(_) => protected_key(selector, &form),
            Content::Damaged(error) => damaged_entry(selector, &form, error),
            Content::Unexplained => {
                let reason = ErrorKind::MalformedKey
                    .because("these digits are not a key that rsakit can read")
                    .with_hint("get a fresh copy of the key");
                selector.cannot_use(&form, Code::Unreadable, &reason);
            }
            // A file over the limit may hold revocations.
            Content::Other(error) if error.kind() == ErrorKind::Limit => {
                match selector.job.grants_trust() {
                    true => selector.cannot_do_without(&form, Code::Unreadable, error),
                    false => selector.cannot_use(&form, Code::Unreadable, error),
                }
            }
            Content::Other(error) if selector.is_issuer(&form) => {
                selector.pass_over_silently(&form, error)
            }
            Content::Other(error)
                if selector.job == Job::Encrypt && form.item.is_other_algorithm() =>
            {
                let advice = Advice::text("ask its owner for an RSA key")
                    .or(Advice::OtherProgram(other_programs::ENCRYPT_WITH_AGE));
                let reason = error.duplicate().with_hint(advice);
                selector.cannot_use(&form, Code::OtherAlgorithm, &reason);
            }
            Content::Other(error) => selector.cannot_use(&form, Code::OtherAlgorithm, error),
            _ => {}
        }
    }
    Ok(())
}

/// A key in a comment is never used. It was switched off on purpose only if it has the comment to
/// itself, and its file has something else to offer.
fn key_in_comment(selector: &mut Selector, form: &Located) -> Result<()> {
    if form.status == Status::InComment {
        let reason = ErrorKind::UnusableKey
            .because("a key is inside a comment, where a lost line end may have put it")
            .with_hint("give it a line of its own, or delete it");
        // If the key is also in use, the lost line may have been the one that revokes it.
        let is_in_use =
            selector.keys.iter().any(|key| Some(key.id()) == candidate::key_id(form.item));
        match is_in_use && selector.job.grants_trust() {
            true => selector.cannot_do_without(form, Code::KeyInComment, &reason),
            false => selector.cannot_use(form, Code::KeyInComment, &reason),
        }
    } else if form.source.is_all_commented_out() {
        let reason = only_key_is_commented_out();
        if selector.job.needs_everyone() || form.source.was_named() {
            return Err(form.blame(&reason));
        }
        selector.cannot_use(form, Code::KeyInComment, &reason);
    }
    Ok(())
}

/// A protected key serves by its public half, if the format shows that and the job needs no more.
fn protected_key(selector: &mut Selector, form: &Located) {
    let takes_private_key = selector.job.needs_private_key() || selector.job == Job::Either;
    let shows_public_half = form.item.numbers().is_some();
    let is_open_elsewhere =
        |key: &Candidate| key.is_private() && Some(key.id()) == candidate::key_id(form.item);
    if (shows_public_half && !takes_private_key) || selector.keys.iter().any(is_open_elsewhere) {
        return;
    }
    let reason = still_locked(form.source);
    match takes_private_key && selector.count == Count::One {
        true => selector.cannot_do_without(form, Code::Locked, &reason),
        false => selector.cannot_use(form, Code::Locked, &reason),
    }
    selector.remove_forms(|other| std::ptr::eq(other.item, form.item));
}

/// A damaged entry may be the key that the user meant, unless a private key beside it shows which that is.
fn damaged_entry(selector: &mut Selector, form: &Located, error: &Error) {
    let takes_own_key = selector.count == Count::One || selector.job.needs_private_key();
    let is_beside_private_key =
        form.source.items().iter().any(|item| item.is_private() && item.status.is_in_force());
    let is_meant_key_known = takes_own_key && is_beside_private_key;
    let may_be_meant = form.source.was_named() || selector.count == Count::One;
    match may_be_meant && !is_meant_key_known {
        true => selector.cannot_do_without(form, Code::Unreadable, error),
        false => selector.cannot_use(form, Code::Unreadable, error),
    }
}

/// A revoked key is never a candidate. If another file revokes it, that is worth a note.
fn revoked_keys(selector: &mut Selector) -> Result<()> {
    let revocations = selector.items_where(|form| form.item.status == Status::Revoked);
    let revokers: HashMap<_, _> =
        revocations.iter().map(|form| (modulus(form.item), form.source)).collect();
    let revoked = |how: &str| {
        ErrorKind::UnusableKey
            .because(format!("the key is revoked{how}"))
            .with_hint("ask its owner for the key that is in use now")
    };
    for form in selector
        .items_where(|form| form.status == Status::Revoked && form.item.status != Status::Revoked)
    {
        let revoker = revokers.get(&modulus(form.item)).filter(|revoker| !form.is_in(revoker));
        match revoker.and_then(|revoker| revoker.name.as_deref()) {
            Some(name) => {
                selector.pass_over(&form, Code::Revoked, &revoked(&format!(" by {name}")))
            }
            None => selector.pass_over(&form, Code::Revoked, &revoked("")),
        }
    }
    if let Some(form) = revocations.first().filter(|_| selector.keys.is_empty()) {
        selector.pass_over_silently(form, &revoked(", and there is no other"));
    }
    Ok(())
}

fn public_keys_in_a_private_job(selector: &mut Selector) -> Result<()> {
    if !selector.uses_private_keys() {
        return Ok(());
    }
    for (key, ()) in selector.remove(|_, key| (!key.is_private()).then_some(())) {
        let form = key.main_form();
        let reason = private_key_needed(match form.certificate() {
            Some(_) => "a certificate, with a public key",
            None => "a public key",
        });
        // A folder usually holds other people's public keys, and a bundle holds its issuers.
        if form.source.was_named() && !selector.is_issuer_key(&key) {
            selector.pass_over(&form, Code::PublicKeyOnly, &reason);
        } else {
            selector.pass_over_silently(&form, &reason);
        }
    }
    Ok(())
}

/// Whoever holds a private key may use it, so the rules on issuers and doubts are for public keys.
fn chooses_among_people(selector: &Selector) -> bool {
    !selector.uses_private_keys() && selector.job != Job::All
}

/// An issuer is passed over, unless the user picked it by name.
fn issuers(selector: &mut Selector) -> Result<()> {
    if !chooses_among_people(selector) {
        return Ok(());
    }
    // A file with nothing but a `cert-authority` line can still be shown or converted.
    let shows_authority = !selector.job.grants_trust()
        && selector.items.iter().all(|form| form.status == Status::Issuer);
    // To show or convert a bundle is to mean its private key or its leaf, even if its chain has a gap.
    let is_ca = |form: &Located| form.certificate().is_some_and(Certificate::may_issue);
    let is_owner =
        |form: &Located| form.item.is_private() || (form.certificate().is_some() && !is_ca(form));
    let shows_owner = !selector.job.grants_trust()
        && selector.keys.iter().flat_map(|key| &key.forms).any(is_owner);
    let removed = selector.remove(|selector, key| {
        let is_issuer = selector.is_issuer_key(key) || (shows_owner && key.forms.iter().all(is_ca));
        // The principals of a `cert-authority` line name the people whom it vouches for, and not the key.
        let only_vouches = key.forms.iter().all(|form| {
            form.status == Status::Issuer && candidate::principals(form.item).is_some()
        });
        let is_lowest = !selector.issuers.has(key.id());
        let is_meant = (shows_authority && is_lowest) || (key.was_picked && !only_vouches);
        (is_issuer && !is_meant).then_some(())
    });
    for (key, ()) in removed {
        let role = match selector.issuers.has(key.id()) {
            true => "is the issuer of another certificate here",
            false => "is only there to vouch for other keys",
        };
        let reason = ErrorKind::UnusableKey.because(format!("{} {role}", key.name())).with_hint(
            Advice::text("give the key of the person whom you mean").or(Advice::SelectKey),
        );
        selector.pass_over(&key.main_form(), Code::IssuerPassedOver, &reason);
    }
    Ok(())
}

/// If it is unclear whether the user meant a key, they must pick it or correct the file.
fn doubtful_keys(selector: &mut Selector) -> Result<()> {
    let is_refused_anyway =
        !selector.settings.skips_unusable && selector.unusable.iter().any(|entry| entry.stops_job);
    if !chooses_among_people(selector) || is_refused_anyway {
        return Ok(());
    }
    let has_several_keys = selector.keys.len() + selector.unusable.len() > 1;
    for key in selector.keys.iter().filter(|key| !key.was_picked) {
        let in_its_file = key.forms.iter().find_map(|form| Some((form, form.item.doubt?)));
        let doubt = match in_its_file {
            Some((form, doubt)) => Some((*form, doubt.to_owned())),
            None => selector.issuers.doubt_about(key, has_several_keys),
        };
        if let Some((form, doubt)) = doubt {
            let fix = "add any certificate that is missing, or give only the public keys of the people \
                       whom you mean";
            let error = ErrorKind::UnusableKey
                .because(format!("{} {doubt}", key.name()))
                .with_hint(Advice::text(fix).or(Advice::SelectKey));
            return Err(form.blame(&error));
        }
    }
    if selector.issuers.is_incomplete && selector.keys.iter().any(|key| !key.was_picked) {
        let error = ErrorKind::Limit
            .because("there are too many certificates to find out which of them are issuers")
            .with_hint(
                Advice::text("give only the people's own certificates").or(Advice::SelectKey),
            );
        return Err(selector.about_all_sources(error));
    }
    Ok(())
}

/// Two keys with one ID are an old key and its replacement, or a mistake. Either way one was not meant.
fn shared_key_ids(selector: &mut Selector) -> Result<()> {
    if !selector.job.needs_everyone() {
        return Ok(());
    }
    let mut owners = HashMap::new();
    for key in &selector.keys {
        for form in &key.forms {
            let Some(id) = form.item.member("kid").filter(|id| !id.is_empty()) else { continue };
            if *owners.entry(id).or_insert(key.position) != key.position {
                let error = ErrorKind::AmbiguousKey
                    .because(format!("two different keys have the ID {}", text::quoted(id)))
                    .with_hint(
                        Advice::text("give each key an ID of its own").or(Advice::SelectKey),
                    );
                return Err(form.blame(&error));
            }
        }
    }
    Ok(())
}

/// Once the rules have run and the keys are validated, decides whether the job goes on with `count` keys.
pub fn settle(selector: &mut Selector, count: usize) -> Result<()> {
    let skips = selector.settings.skips_unusable;
    let unusable = std::mem::take(&mut selector.unusable);
    let obstacles: Vec<_> = unusable
        .iter()
        .filter(|entry| count == 0 || (entry.stops_job && !skips))
        .map(|entry| &entry.reason)
        .collect();
    if !obstacles.is_empty() {
        let error = all_of(&obstacles);
        let can_go_on = count > 0 && selector.job.grants_trust();
        return Err(match error.advice().cloned().filter(|_| can_go_on) {
            Some(advice) => error.with_hint(advice.or(Advice::Override(Setting::SKIP_UNUSABLE))),
            None => error,
        });
    }
    if count == 0 {
        return Err(selector.first_not_meant.take().unwrap_or_else(|| {
            let error = ErrorKind::MalformedKey.because("no key was found");
            let hint = "give a key file, or a folder with key files directly in it";
            selector.about_all_sources(error.with_hint(hint))
        }));
    }
    if count > 1 && selector.count == Count::One {
        let message = format!(
            "the choice is ambiguous: there are {count} different keys, and one is needed: {}",
            candidate::listed(&selector.keys)
        );
        let error = ErrorKind::AmbiguousKey.because(message).with_hint(Advice::SelectKey);
        return Err(selector.about_all_sources(error));
    }
    let left_out = unusable.iter().map(|entry| entry.as_left_out(selector.job));
    selector.diagnostics.splice(..0, left_out);
    Ok(())
}

/// One error that lists each of `reasons` with its place, and gives each different fix.
fn all_of(reasons: &[&Error]) -> Error {
    let first = reasons[0];
    if reasons.len() == 1 {
        return first.duplicate();
    }
    let mut fixes = Vec::new();
    for fix in reasons.iter().filter_map(|reason| reason.advice()) {
        if !fixes.contains(fix) {
            fixes.push(fix.clone());
        }
    }
    let has_one_kind = reasons.iter().all(|reason| reason.kind() == first.kind());
    let kind = if has_one_kind { first.kind() } else { ErrorKind::UnusableKey };
    let list: Vec<_> = reasons.iter().map(ToString::to_string).collect();
    kind.because(format!("{} of the keys cannot be used: {}", list.len(), list.join("; ")))
        .with_hint(Advice::All(fixes))
}
