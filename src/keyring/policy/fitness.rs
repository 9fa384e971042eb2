//! Whether a key is fit for a job: its dates, the limits on its SSH line, its stated use and its size.

use super::candidate::{Candidate, Located, modulus};
use super::selector::Selector;
use crate::diagnostic::{Advice, Code, Level, Setting, Task};
use crate::formats::item::{Status, Usage};
use crate::key::require_safe_bits;
use crate::keyring::job::{Count, Job};
use crate::x509::Time;
use crate::{Error, ErrorKind, Result, text};
use std::collections::HashSet;

/// A reason not to use a key.
struct Objection<'a> {
    /// Where the reason is written down.
    form: Located<'a>,
    code: Code,
    reason: Error,
}

/// A key with an objection is unusable. The user may overrule those that only concern safety.
pub fn unfit_keys(selector: &mut Selector) -> Result<()> {
    other_keys_of_one_owner(selector);
    withdrawn_keys(selector);
    for key in std::mem::take(&mut selector.keys) {
        let objections = [
            size(selector, &key),
            demonstration_key(selector, &key),
            dates(selector, &key),
            stated_use(selector, &key),
        ];
        let mut is_fit = true;
        for Objection { form, code, reason } in objections.into_iter().flatten() {
            // Whatever key a file was encrypted to must be able to open it.
            if selector.settings.allows_insecure || selector.job == Job::Decrypt {
                let message = format!("{reason}, but it was used");
                selector.diagnostics.push(form.diagnostic(Level::Warning, code, message));
            } else if is_fit {
                selector.cannot_use(&form, code, &reason);
                is_fit = false;
            }
        }
        if is_fit {
            selector.keys.push(key);
        }
    }
    Ok(())
}

/// The owner of a JWK set or of SAML metadata is not left out, as long as one of their keys fits the job.
fn other_keys_of_one_owner(selector: &mut Selector) {
    let is_fit = |key: &&Candidate| stated_use(selector, key).is_none();
    let fit_forms = selector.keys.iter().filter(is_fit).flat_map(|key| &key.forms);
    let owners: HashSet<_> = fit_forms.filter_map(Located::key_set).collect();
    let removed = selector.remove(|selector, key| {
        let has_other_key =
            |form: &Located| form.key_set().is_some_and(|set| owners.contains(&set));
        stated_use(selector, key).filter(|_| key.forms.iter().any(has_other_key))
    });
    for (_, Objection { form, code, reason }) in removed {
        selector.pass_over(&form, code, &reason);
    }
}

/// An SSH line counts only within its dates and namespaces. As in OpenSSH, one line that allows a key is enough.
pub fn ssh_lines(selector: &mut Selector) -> Result<()> {
    if !selector.job.grants_trust() {
        return Ok(());
    }
    let (job, time) = (selector.job, time_of(selector));
    let namespace = selector.settings.namespace.as_deref().unwrap_or("file");
    let limit = |form: &Located| {
        let line = form.item.signer_line.as_ref()?;
        match &line.syntax_error {
            Some(flaw) => Some(format!("is on a line that OpenSSH refuses: {flaw}")),
            None if job == Job::Verify && !line.allows_namespace(namespace) => {
                Some(format!("is not allowed to sign in the namespace {}", text::quoted(namespace)))
            }
            None => line.outside_validity(time.unix_seconds()),
        }
    };
    let has_no_valid_line = |key: &Candidate| key.forms.iter().all(|form| limit(form).is_some());
    for (key, why) in
        selector.remove(|_, key| limit(&key.forms[0]).filter(|_| has_no_valid_line(key)))
    {
        not_allowed(selector, &key, &why);
    }
    selector.remove_forms(|form| limit(form).is_some());
    Ok(())
}

/// A certificate that may be distrusted, or whose issuer is revoked, rules out its key in every form.
fn withdrawn_keys(selector: &mut Selector) {
    if !selector.job.grants_trust() {
        return;
    }
    let revocations = selector.items.iter().filter(|form| form.status == Status::Revoked);
    let revoked: HashSet<_> = revocations.filter_map(|form| modulus(form.item)).collect();
    let withdrawal = |form: &Located| {
        if form.item.has_trust_settings {
            return Some("has OpenSSL's trust settings, which may distrust it");
        }
        let has_revoked_issuer = form.ssh_issuer().is_some_and(|key| revoked.contains(&key.n[..]));
        has_revoked_issuer.then_some("has an SSH certificate from a revoked issuer")
    };
    for (key, why) in selector.remove(|_, key| key.forms.iter().find_map(withdrawal)) {
        not_allowed(selector, &key, why);
    }
}

/// Records what the keeper of the file has ruled out. No setting overrules that.
fn not_allowed(selector: &mut Selector, key: &Candidate, why: &str) {
    // For a signature, "this signer does not count" is an answer, and not a failure to give one.
    let kind = match selector.job {
        Job::Verify => ErrorKind::BadSignature,
        _ => ErrorKind::UnusableKey,
    };
    let reason = kind
        .because(format!("the key of {} {why}", key.name()))
        .with_hint("ask whoever keeps this file for a current one");
    selector.cannot_use(&key.forms[0], Code::NotAllowed, &reason);
}

fn time_of(selector: &Selector) -> Time {
    selector.settings.time.unwrap_or_else(Time::now)
}

fn size<'a>(selector: &Selector, key: &Candidate<'a>) -> Option<Objection<'a>> {
    let uses_key = selector.job.grants_trust() || matches!(selector.job, Job::Sign | Job::Decrypt);
    if !uses_key || selector.settings.allows_short_keys {
        return None;
    }
    let reason = require_safe_bits(key.public_numbers.n.bit_length()).err()?;
    Some(Objection { form: key.main_form(), code: Code::ShortKey, reason })
}

fn demonstration_key<'a>(selector: &Selector, key: &Candidate<'a>) -> Option<Objection<'a>> {
    let is_key_set = selector.job == Job::Publish && selector.count == Count::Several;
    let gives_access = selector.job == Job::Encrypt || is_key_set;
    if !gives_access || !key.public_numbers.is_demonstration_key() {
        return None;
    }
    let message = "this is rsakit's demonstration key, whose private half anyone can download";
    let reason = Error::insecure(message, Task::MAKE_KEY_PAIR);
    Some(Objection { form: key.main_form(), code: Code::PublishedKey, reason })
}

/// A key that has certificates needs a current one, even if it is also given without.
fn dates<'a>(selector: &Selector, key: &Candidate<'a>) -> Option<Objection<'a>> {
    if !selector.job.grants_trust() {
        return None;
    }
    let time = time_of(selector);
    let certificates =
        || key.forms.iter().filter_map(|form| Some((*form, form.item.validity.clone()?)));
    if certificates().any(|(_, validity)| validity.contains(&time)) {
        return None;
    }
    let (form, validity) = certificates().max_by_key(|(_, validity)| *validity.end())?;
    let when = match time < *validity.start() {
        true => format!("is not valid before {}", validity.start()),
        false => format!("expired on {}", validity.end()),
    };
    let message = format!("the certificate of {} {when}", key.name());
    let reason = match selector.job {
        Job::Verify => ErrorKind::BadCertificate.because(message).with_hint(Advice::CheckAsOfDate),
        _ => ErrorKind::UnusableKey.because(message).with_hint(
            Advice::text("ask its owner for a current one").or(Advice::Override(Setting::INSECURE)),
        ),
    };
    Some(Objection { form, code: Code::Expired, reason })
}

fn stated_use<'a>(selector: &Selector, key: &Candidate<'a>) -> Option<Objection<'a>> {
    let is_only_signer = |form: &Located| {
        form.item.signer_line.as_ref().is_some_and(|line| line.namespaces.is_some())
    };
    let usage =
        key.usage().or(key.forms.iter().all(is_only_signer).then_some(Usage::SIGNATURES))?;
    let is_fit = match selector.job {
        Job::Encrypt => usage.encrypts,
        Job::Sign | Job::Verify => usage.signs,
        _ => true,
    };
    if is_fit {
        return None;
    }
    let form = key.forms.iter().find(|form| form.item.usage.is_some()).unwrap_or(&key.forms[0]);
    if key.public_numbers.pss_only.is_some() && selector.job == Job::Encrypt {
        let reason = ErrorKind::Unsupported
            .because("this key is restricted to PSS signatures")
            .with_hint("ask its owner for an ordinary RSA key");
        return Some(Objection { form: *form, code: Code::OtherUse, reason });
    }
    let only_certifies = form.certificate().is_some_and(|own| own.states_key_cert_sign());
    let purpose =
        if only_certifies && !usage.signs { "signing certificates" } else { usage.name() };
    let message = format!("{} is marked as for {purpose}", key.name());
    let reason = Error::insecure(message, "use a key that is meant for this job");
    Some(Objection { form: *form, code: Code::OtherUse, reason })
}
