//! The policy: which keys a job uses. Each rule is one row of the table in `docs/formats.md`.
//!
//! The candidates start as every distinct RSA key that is neither revoked nor in a comment. A rule can
//! only remove candidates, and says why it does.

use super::candidate::{self, Candidate, Located, modulus};
use super::issuers::Evidence;
use super::job::{Count, Job};
use super::names;
use super::selection::private_key_needed;
use super::selector::Selector;
use super::source::Source;
use crate::diagnostic::{Advice, Code, Diagnostic, Level};
use crate::keyfile::Format;
use crate::keyfile::errors::wrong_passphrase;
use crate::keyfile::item::{Content, Status};
use crate::{Error, ErrorKind, Result, text};
use std::collections::HashSet;
use std::ptr;

pub type Rule = fn(&mut Selector) -> Result<()>;

/// In order. If no key remains, the error is the first reason that a rule gave, so the most telling come first.
pub const RULES: [Rule; 13] = [
    files_without_keys,
    protected_keys,
    damage,
    wanted_name,
    other_algorithms,
    revoked_keys,
    public_keys_in_a_private_job,
    ssh_limits,
    stated_use,
    issuers,
    keys_in_comments,
    number_of_keys,
    ssh_certificates,
];

/// A named file must hold key material. A folder may hold anything else too.
fn files_without_keys(selector: &mut Selector) -> Result<()> {
    for source in selector.sources.iter().filter(|source| source.was_named()) {
        if let Some(error) = &source.not_a_key {
            return Err(error.duplicate().at(source.name.as_deref(), None));
        }
    }
    Ok(())
}

/// Whether the job cannot use the protected keys of `source` without their passphrase.
/// Otherwise a protected key serves by its public half, if its format shows that.
pub fn needs_passphrase(selector: &Selector, source: &Source) -> bool {
    let takes_private_keys = selector.job.needs_private_key() || selector.job == Job::Either;
    let is_open = |key: &Candidate| {
        !key.main_form().item.is_locked() && selector.issuer_evidence(key).is_none()
    };
    let has_no_open_key = !selector.keys.iter().any(is_open);
    let may_hide_wanted_key = selector
        .settings
        .wanted_name
        .as_ref()
        .is_some_and(|name| !names::is_visible(selector, name));
    let may_hide_revocation = source.inventory.locked().any(|item| item.status == Status::Revoked);
    let may_settle_damage =
        source.items().iter().any(|item| matches!(item.content, Content::Damaged(_)));
    takes_private_keys
        || has_no_open_key
        || may_hide_wanted_key
        || may_hide_revocation
        || (may_settle_damage && selector.count == Count::One)
}

fn protected_keys(selector: &mut Selector) -> Result<()> {
    let mut left_out = Vec::new();
    for form in selector.items_where(|form| form.item.is_locked() && !form.status.is_in_comment()) {
        let is_needed = needs_passphrase(selector, form.source);
        let is_hidden = form.item.numbers().is_none();
        let reason = still_locked(form.source);
        let is_mistyped = form.source.had_wrong_passphrase && is_hidden && form.is_alone;
        if form.source.was_named() && (is_needed || is_mistyped) {
            return Err(reason.at(form.source.name.as_deref(), None));
        }
        if is_needed || is_hidden {
            left_out.push((form, reason));
        }
    }
    for (form, reason) in left_out {
        selector.leave_out(&form, Level::Caution, Code::Locked, &reason);
        selector.remove_forms(|other| ptr::eq(other.item, form.item));
    }
    Ok(())
}

pub fn still_locked(source: &Source) -> Error {
    if source.had_wrong_passphrase {
        return wrong_passphrase();
    }
    ErrorKind::PassphraseNeeded
        .because("the key is protected by a passphrase")
        .with_hint(Advice::GivePassphrase)
}

/// An unreadable entry may be the key that the user meant, so no other key of its file may take its place.
fn damage(selector: &mut Selector) -> Result<()> {
    let takes_own_key = selector.count == Count::One || selector.job.needs_private_key();
    let with_private_key: HashSet<_> = selector
        .items
        .iter()
        .filter(|form| form.item.is_private() && form.item.status.is_in_force())
        .map(|form| ptr::from_ref(form.source))
        .collect();
    let mut damaged_files = HashSet::new();
    for form in selector.items_where(|form| !form.status.is_in_comment()) {
        match &form.item.content {
            Content::Damaged(error) => {
                let has_private_key = with_private_key.contains(&ptr::from_ref(form.source));
                let is_meant_key_known =
                    takes_own_key && has_private_key && form.status != Status::Revoked;
                if !is_meant_key_known && form.source.was_named() {
                    return Err(form.blame(error));
                }
                selector.leave_out(&form, Level::Caution, Code::Unreadable, error);
                if !is_meant_key_known && damaged_files.insert(ptr::from_ref(form.source)) {
                    leave_out_damaged_file(selector, form.source);
                }
            }
            Content::Unexplained => {
                let reason = ErrorKind::MalformedKey
                    .because("these digits are not a key that rsakit can read");
                selector.leave_out(
                    &form,
                    Level::Caution,
                    Code::Unreadable,
                    &reason.with_hint("get a fresh copy of the key"),
                );
            }
            _ => {}
        }
    }
    Ok(())
}

fn leave_out_damaged_file(selector: &mut Selector, source: &Source) {
    let reason = ErrorKind::MalformedKey.because("another entry of this file is damaged");
    for (key, ()) in
        selector.remove(|_, key| key.forms.iter().all(|form| form.is_in(source)).then_some(()))
    {
        selector.leave_out(&key.main_form(), Level::Caution, Code::Unreadable, &reason);
    }
}

fn wanted_name(selector: &mut Selector) -> Result<()> {
    match &selector.settings.wanted_name {
        Some(name) => names::pick(selector, name),
        None => Ok(()),
    }
}

/// What is not an RSA key cannot be used, and a revocation list is not applied. The user is told of both.
fn other_algorithms(selector: &mut Selector) -> Result<()> {
    let was_key_picked = selector.settings.wanted_name.is_some();
    let mut other_issuers = Vec::new();
    for form in selector.items_where(|form| !form.status.is_in_comment()) {
        let level = selector.level_for_left_out();
        match &form.item.content {
            Content::RevocationList(list) => {
                let message = format!(
                    "this is {}, which rsakit does not apply, so a key that it revokes may be used",
                    list.what
                );
                selector.diagnostics.push(
                    form.diagnostic(level, Code::RevocationListIgnored, message)
                        .with_advice(list.advice()),
                );
                selector.leave_out_silently(&form, &list.error(ErrorKind::Unsupported));
            }
            // A file over the limit may hold revocations, which matter even when one key is picked.
            Content::Other(error) if error.kind() == ErrorKind::Limit => {
                selector.leave_out(&form, level, Code::Unreadable, error)
            }
            Content::Other(_) if was_key_picked || form.status == Status::Revoked => {}
            Content::Other(error) if selector.is_issuer(&form) => other_issuers.push((form, error)),
            Content::Other(error) if selector.job == Job::Encrypt && form.item.is_key() => {
                let reason = error.duplicate().with_hint("ask its owner for an RSA key");
                selector.leave_out(&form, level, Code::OtherAlgorithm, &reason);
            }
            Content::Other(error) => selector.leave_out(&form, level, Code::OtherAlgorithm, error),
            _ => {}
        }
    }
    for (form, error) in other_issuers {
        let message = format!("passed over: {} is a certificate authority", form.name());
        selector.diagnostics.push(form.diagnostic(Level::Note, Code::IssuerPassedOver, message));
        if selector.keys.is_empty() {
            selector.leave_out_silently(&form, error);
        }
    }
    Ok(())
}

/// A revoked key is never a candidate. If the user named its file, and another file revokes it, that is news.
fn revoked_keys(selector: &mut Selector) -> Result<()> {
    let revocations = selector.items_where(|form| form.item.status == Status::Revoked);
    for form in selector
        .items_where(|form| form.status == Status::Revoked && form.item.status != Status::Revoked)
    {
        let mut own_revocations =
            revocations.iter().filter(|revocation| modulus(revocation.item) == modulus(form.item));
        let revoker =
            own_revocations.clone().find_map(|revocation| revocation.source.name.as_deref());
        let is_revoked_by_own_file =
            own_revocations.any(|revocation| revocation.is_in(form.source));
        match revoker.filter(|_| !is_revoked_by_own_file) {
            Some(revoker) if form.source.was_named() && selector.settings.wanted_name.is_none() => {
                selector.leave_out(
                    &form,
                    Level::Caution,
                    Code::Revoked,
                    &not_in_force(&format!("revoked by {revoker}")),
                );
            }
            // Otherwise a file that was encrypted to this key would only be said to have the wrong key.
            _ if selector.job.needs_private_key() && form.item.is_private() => {
                selector.leave_out(&form, Level::Note, Code::Revoked, &not_in_force("revoked"));
            }
            _ => selector.leave_out_silently(&form, &not_in_force("revoked")),
        }
    }
    Ok(())
}

fn not_in_force(state: &str) -> Error {
    ErrorKind::MalformedKey
        .because(format!("the key is {state}"))
        .with_hint("ask its owner for the key that is in use now")
}

fn public_keys_in_a_private_job(selector: &mut Selector) -> Result<()> {
    let prefers_private_key =
        selector.job == Job::Either && selector.keys.iter().any(Candidate::is_private);
    if !selector.job.needs_private_key() && !prefers_private_key {
        return Ok(());
    }
    for (key, ()) in selector.remove(|_, key| (!key.is_private()).then_some(())) {
        let form = key.main_form();
        let reason = private_key_needed(if form.certificate().is_some() {
            "a certificate, with a public key"
        } else {
            "a public key"
        });
        // A folder usually holds other people's public keys, and a bundle holds its issuers.
        if form.source.was_named() && selector.issuer_evidence(&key).is_none() {
            selector.leave_out(&form, Level::Note, Code::PublicKeyOnly, &reason);
        } else {
            selector.leave_out_silently(&form, &reason);
        }
    }
    Ok(())
}

/// An SSH line counts only within its dates and namespaces. The key counts if any of its forms does.
fn ssh_limits(selector: &mut Selector) -> Result<()> {
    if !selector.job.grants_trust() {
        return Ok(());
    }
    let (job, namespace) = (selector.job, selector.settings.namespace.as_deref().unwrap_or("file"));
    let now = chrono::Utc::now();
    let objection = |form: &Located| {
        let line = form.item.signer_line.as_ref()?;
        match &line.syntax_error {
            _ if job == Job::Encrypt => line.outside_validity(now),
            Some(flaw) => Some(format!("is on a line that OpenSSH refuses: {flaw}")),
            None if !line.allows_namespace(namespace) => {
                Some(format!("is not allowed to sign in the namespace {}", text::quoted(namespace)))
            }
            None => line.outside_validity(now),
        }
    };
    for (key, ()) in selector
        .remove(|_, key| key.forms.iter().all(|form| objection(form).is_some()).then_some(()))
    {
        let form = key.forms[0];
        // For a signature, "this signer does not count" is an answer, and not a failure to give one.
        let kind =
            if job == Job::Verify { ErrorKind::BadSignature } else { ErrorKind::MalformedKey };
        let reason = kind.because(format!(
            "the key of {} {}",
            form.name(),
            objection(&form).unwrap_or_default()
        ));
        selector.leave_out(
            &form,
            Level::Caution,
            Code::NotAllowed,
            &reason.with_hint("ask whoever keeps this list for a current one"),
        );
    }
    selector.remove_forms(|form| objection(form).is_some());
    Ok(())
}

/// A key that states another use is left out, unless the user asked for that very key.
fn stated_use(selector: &mut Selector) -> Result<()> {
    let (job, count) = (selector.job, selector.count);
    let other_use = |key: &Candidate| {
        let usage = key.usage()?;
        let is_fit = match job {
            Job::Encrypt => usage.encrypts,
            // Whatever key a file was encrypted to must be able to open it.
            Job::Decrypt => usage.encrypts || count == Count::Several,
            Job::Sign | Job::Verify | Job::Issuer => usage.signs,
            _ => true,
        };
        (!is_fit).then(|| format!("{} is marked as for {}", key.name(), usage.name()))
    };
    // A job that gives nobody access may as well go on with the only keys that there are.
    let has_no_alternative =
        !job.grants_trust() && selector.keys.iter().all(|key| other_use(key).is_some());
    let removed = selector.remove(|selector, key| {
        let is_left_to_next_rule = job.grants_trust() && selector.issuer_evidence(key).is_some();
        other_use(key)
            .filter(|_| !key.was_asked_for() && !has_no_alternative && !is_left_to_next_rule)
    });
    for (key, message) in removed {
        let reason = ErrorKind::MalformedKey
            .because(message)
            .with_hint(Advice::text("ask its owner for a key for this use").or(Advice::SelectKey));
        selector.leave_out(
            &key.main_form(),
            selector.level_for_left_out(),
            Code::OtherUse,
            &reason,
        );
    }
    for key in selector.keys.clone() {
        let is_used = key.was_asked_for() || has_no_alternative;
        if let Some(message) = other_use(&key).filter(|_| is_used) {
            selector.caution(
                &key.main_form(),
                Code::UnfitKeyUsed,
                format!("{message}, but was used"),
            );
        }
    }
    Ok(())
}

/// An issuer is passed over, unless the user asked for that very key.
fn issuers(selector: &mut Selector) -> Result<()> {
    // Whoever holds a private key may use it, and a file that was encrypted to an issuer must still open.
    let uses_private_keys = selector.job.needs_private_key()
        || (selector.job == Job::Either && selector.keys.iter().any(Candidate::is_private));
    if uses_private_keys || selector.job == Job::All {
        return Ok(());
    }
    // To show or convert a chain with no leaf is to mean its lowest certificate.
    let is_chain_without_leaf = !selector.job.grants_trust()
        && !has_unusable_leaf(selector)
        && selector.keys.iter().all(|key| selector.issuer_evidence(key).is_some());
    let removed = selector.remove(|selector, key| {
        let evidence = selector.issuer_evidence(key)?;
        let is_meant = key.was_asked_for() || (is_chain_without_leaf && !evidence.has_issued());
        (!is_meant).then_some(evidence)
    });
    for (key, evidence) in removed {
        pass_over_issuer(selector, &key, evidence);
    }
    if selector.job.grants_trust() {
        caution_about_issuers_in_use(selector);
    }
    Ok(())
}

/// Tells of each remaining key that is, or may be, a certificate authority.
fn caution_about_issuers_in_use(selector: &mut Selector) {
    // Where one key is needed, `prefer_owner_of_bundle` decides about such a root.
    let bundles_with_gap: HashSet<_> = selector
        .issuers
        .without_issuer
        .iter()
        .filter(|_| selector.count == Count::Several)
        .map(|leaf| ptr::from_ref(leaf.source))
        .collect();
    for key in selector.keys.clone() {
        let is_ssh_authority = |form: &Located| {
            form.status == Status::Issuer && form.item.format == Some(Format::OpenSsh)
        };
        let is_also_ssh_authority =
            selector.keys.len() > 1 && key.forms.iter().any(is_ssh_authority);
        let is_in_bundle_with_gap =
            key.forms.iter().any(|form| bundles_with_gap.contains(&ptr::from_ref(form.source)));
        let what = if selector.issuer_evidence(&key).is_some() || is_also_ssh_authority {
            "is a certificate authority"
        } else if is_in_bundle_with_gap && looks_like_root(&key) {
            "may be the root of a chain whose middle certificate is missing"
        } else {
            continue;
        };
        let message = format!("{} {what}, and was used as an ordinary key", key.name());
        selector.caution(&key.main_form(), Code::IssuerUsed, message);
    }
    if selector.issuers.is_incomplete {
        let message = "there are too many certificates to check who signed each, so a \
                       certificate authority may have been used as an ordinary key";
        selector.diagnostics.push(Diagnostic::new(Level::Caution, Code::IssuerUsed, message));
    }
}

/// Whether it is self-signed and marked as a CA, and the user did not ask for this very key.
fn looks_like_root(key: &Candidate) -> bool {
    let is_root_form = |form: &Located| {
        form.certificate()
            .is_some_and(|certificate| certificate.is_marked_ca && certificate.is_self_issued())
    };
    key.forms.iter().all(is_root_form) && !key.was_asked_for()
}

/// Whether there is a key that the user may have meant, but that is revoked or is not RSA.
fn has_unusable_leaf(selector: &Selector) -> bool {
    selector.items.iter().any(|form| {
        let is_revoked_certificate = form.status == Status::Revoked && form.certificate().is_some();
        let is_other_algorithm =
            form.status == Status::Live && matches!(form.item.content, Content::Other(_));
        (is_revoked_certificate || is_other_algorithm) && !selector.is_issuer(form)
    })
}

fn pass_over_issuer(selector: &mut Selector, key: &Candidate, evidence: Evidence) {
    let is_listed_as_person = |form: &Located| {
        form.status == Status::Live && form.certificate().is_none() && !form.item.is_private()
    };
    let is_expected = evidence.is_certain() && !key.forms.iter().any(is_listed_as_person);
    let why = match evidence {
        Evidence::SignedCertificate => {
            "is the certificate authority that signed another certificate here"
        }
        Evidence::StatesKeyCertSign | Evidence::Marked => "is marked as a certificate authority",
        Evidence::NamedOnly => {
            "is named as the issuer of another certificate here, though that signature could \
             not be traced to it"
        }
        Evidence::BesideDamage => {
            "is marked as a certificate authority, and may have issued the damaged entry"
        }
    };
    let reason = ErrorKind::MalformedKey.because(format!("{} {why}", key.name())).with_hint(
        "give the key of the person whom you mean; to use this one all the same, give it in a \
         file of its own",
    );
    let level = if is_expected { Level::Note } else { Level::Caution };
    selector.leave_out(&key.main_form(), level, Code::IssuerPassedOver, &reason);
}

/// A key inside another's comment is never used, but a lost line end may have put it there.
fn keys_in_comments(selector: &mut Selector) -> Result<()> {
    for form in selector.items_where(|form| form.status == Status::InComment) {
        let reason =
            not_in_force("in a comment; if it is meant to be used, give it a line of its own");
        selector.leave_out(&form, Level::Caution, Code::KeyInComment, &reason);
    }
    Ok(())
}

fn number_of_keys(selector: &mut Selector) -> Result<()> {
    if selector.keys.is_empty() {
        return Err(why_no_key(selector));
    }
    if selector.count == Count::Several {
        return Ok(());
    }
    prefer_owner_of_bundle(selector);
    if selector.keys.len() == 1 {
        return Ok(());
    }
    let message = format!(
        "the choice is ambiguous: there are {} different keys, and one is needed: {}",
        selector.keys.len(),
        candidate::listed(&selector.keys)
    );
    Err(selector
        .about_all_sources(ErrorKind::AmbiguousKey.because(message).with_hint(Advice::SelectKey)))
}

/// A server's bundle may carry a root that its chain does not reach. The one key meant is then the server's.
fn prefer_owner_of_bundle(selector: &mut Selector) {
    let is_owner = |key: &Candidate| {
        key.is_private()
            || key.forms.iter().any(|form| {
                form.certificate().is_some_and(|certificate| !certificate.is_self_issued())
            })
    };
    if selector.keys.iter().any(is_owner) {
        for (key, ()) in selector.remove(|_, key| looks_like_root(key).then_some(())) {
            let reason = ErrorKind::AmbiguousKey
                .because(format!("{} is marked as a certificate authority", key.name()));
            selector.leave_out(&key.main_form(), Level::Caution, Code::IssuerPassedOver, &reason);
        }
    }
}

/// rsakit takes only the key from an SSH certificate, but tells the user if OpenSSH would refuse it.
fn ssh_certificates(selector: &mut Selector) -> Result<()> {
    if !selector.job.grants_trust() {
        return Ok(());
    }
    let revocations = selector.items.iter().filter(|form| form.status == Status::Revoked);
    let revoked: HashSet<_> = revocations.filter_map(|form| modulus(form.item)).collect();
    let now = chrono::Utc::now().timestamp().unsigned_abs();
    let objection = |form: &Located| {
        let certificate = form.item.ssh_certificate.as_ref()?;
        if form.ssh_issuer().is_some_and(|issuer| revoked.contains(&issuer.n[..])) {
            return Some("was issued by a revoked key");
        }
        (!certificate.validity.contains(&now)).then_some("has expired or is not valid yet")
    };
    for key in selector.keys.clone() {
        let objections: Option<Vec<_>> = key.forms.iter().map(objection).collect();
        if let Some(&[why, ..]) = objections.as_deref() {
            let message =
                format!("the SSH certificate of {} {why}, but its key was used", key.name());
            selector.caution(&key.main_form(), Code::UnfitKeyUsed, message);
        }
    }
    Ok(())
}

pub fn why_no_key(selector: &mut Selector) -> Error {
    if let Some(error) = selector.first_refusal.take() {
        return error;
    }
    match selector.items.iter().min_by_key(|form| form.status) {
        Some(form) if form.status == Status::Revoked => {
            form.blame(&not_in_force("revoked, and there is no other"))
        }
        Some(form) => form.blame(&not_in_force("commented out, and there is no other")),
        None => {
            let error = ErrorKind::MalformedKey.because("no key was found");
            selector.about_all_sources(
                error.with_hint("give a key file, or a folder with key files directly in it"),
            )
        }
    }
}
