//! Picking one key by a name that the user gives.

use super::candidate::{self, Candidate, Located};
use super::selector::Selector;
use crate::diagnostic::{Advice, Code, Level};
use crate::formats::fingerprints;
use crate::formats::item::{Content, Status};
use crate::key::Numbers;
use crate::keyring::job::{Count, Job};
use crate::keyring::source::{Source, still_locked};
use crate::{Error, ErrorKind, Result, text};

/// Narrows the candidates to the one that is called `name`.
///
/// If a job takes several keys and has several arguments, the name picks one key from each argument
/// that offers a choice, and files with a single key stay as they are. That does not hold for signers:
/// whoever names one does not expect that another counts too.
pub fn pick(selector: &mut Selector, name: &str) -> Result<()> {
    let mut picked = match pick_from_each_argument(selector, name) {
        Some(picked) => picked,
        None => pick_among(selector, &selector.keys, name)?,
    };
    picked.sort_by_key(|key| (key.position, !key.was_picked));
    picked.dedup_by_key(|key| key.position);
    for key in picked.iter().filter(|key| !key.was_picked) {
        let message = format!(
            "this key is used as well as {}, because it was given in a file of its own",
            text::quoted(name)
        );
        selector.diagnostics.push(key.main_form().diagnostic(Level::Note, Code::KeysUsed, message));
    }
    selector.keys = picked;
    Ok(())
}

/// Whether an entry that gives no key still matters, now that the user may have picked a key by name.
pub fn may_be_wanted(selector: &Selector, form: &Located) -> bool {
    let Some(name) = &selector.settings.wanted_name else { return true };
    let picked_forms = || selector.keys.iter().flat_map(|key| &key.forms);
    match &form.item.content {
        // A file over the limit may hold revocations.
        Content::Other(error) if error.kind() == ErrorKind::Limit => true,
        // It may have the name itself, and it moves the positions of the keys after it.
        Content::Damaged(_) if position_in(name).is_some() => true,
        Content::Damaged(_) if picked_forms().any(|picked| picked.is_in(form.source)) => true,
        _ if picked_forms().any(|picked| std::ptr::eq(picked.item, form.item)) => true,
        _ => keeps_single_keys(selector) && !offers_choice(selector, form.source),
    }
}

/// Whether the name picks from some arguments, and leaves the files with a single key as they are.
fn keeps_single_keys(selector: &Selector) -> bool {
    let was_picked_from_list = |key: &Candidate| {
        key.was_picked && key.forms.iter().any(|form| offers_choice(selector, form.source))
    };
    selector.job.needs_everyone() && selector.keys.iter().any(was_picked_from_list)
}

fn position_in(name: &str) -> Option<usize> {
    name.strip_prefix('#').unwrap_or(name).parse().ok()
}

/// Whether the user could mean any of several keys by the argument that gave `source`.
pub fn offers_choice(selector: &Selector, source: &Source) -> bool {
    if !source.was_named() {
        return true;
    }
    let is_ordinary = |key: &&Candidate| !selector.is_issuer_key(key);
    let is_other_person = |form: &&Located| {
        form.is_in(source)
            && matches!(form.item.content, Content::Other(_))
            && form.status == Status::Live
            && !selector.is_issuer(form)
    };
    let people = keys_given_with(selector, source).iter().filter(is_ordinary).count()
        + selector.items.iter().filter(is_other_person).count();
    people > 1
}

/// The keys of one argument, with their positions in it.
fn keys_given_with<'a>(selector: &Selector<'a>, source: &Source) -> Vec<Candidate<'a>> {
    candidate::candidates(&selector.items_where(|form| form.source.is_given_with(source)))
}

/// None if this way does not apply, or if no argument that offers a choice has a key of that name.
fn pick_from_each_argument<'a>(selector: &Selector<'a>, name: &str) -> Option<Vec<Candidate<'a>>> {
    let mut arguments: Vec<&Source> = selector.sources.iter().collect();
    arguments.dedup_by(|next, first| next.is_given_with(first));
    if selector.count == Count::One || selector.job == Job::Verify || arguments.len() < 2 {
        return None;
    }
    let mut kept = Vec::new();
    for argument in arguments {
        let mut keys = keys_given_with(selector, argument);
        if offers_choice(selector, argument) {
            keys = match pick_among(selector, &keys, name) {
                Err(error) if error.kind() == ErrorKind::AmbiguousKey => return None,
                outcome => outcome.unwrap_or_default(),
            };
        }
        for key in keys {
            // The whole candidate has what the other sources say about this key.
            let Some(whole) = selector.keys.iter().find(|whole| whole.id() == key.id()) else {
                continue;
            };
            kept.push(if key.was_picked { as_picked(whole, name) } else { whole.clone() });
        }
    }
    kept.iter().any(|key| key.was_picked).then_some(kept)
}

fn pick_among<'a>(
    selector: &Selector<'a>,
    keys: &[Candidate<'a>],
    name: &str,
) -> Result<Vec<Candidate<'a>>> {
    let those = |is_meant: &dyn Fn(&Candidate) -> bool| -> Vec<_> {
        keys.iter().filter(|key| is_meant(key)).map(|key| as_picked(key, name)).collect()
    };
    // The name of a key that cannot be used must not fall through to another key's position or likeness.
    if !keys.iter().any(|key| has_name(key, name))
        && let Some(form) =
            selector.items.iter().find(|form| is_unusable(form) && is_called(form, name))
    {
        return Err(form.blame(&unusable(form, &text::quoted(name))));
    }
    let mut matches = those(&|key| has_name(key, name) || has_position(key, name));
    if matches.is_empty() {
        matches = those(&|key| {
            let forms = key.forms.iter().filter(|form| !form.item.is_only_for_principals());
            forms.flat_map(|form| form.item.names()).any(|own| resembles(own, name))
        });
    }
    // As with OpenSSH, one principal may sign with any of their keys.
    let are_one_principal =
        matches.iter().all(|key| key.forms.iter().any(|form| has_principal(form, name)));
    if matches.len() == 1 || (matches.len() > 1 && selector.job == Job::Verify && are_one_principal)
    {
        return Ok(matches);
    }
    let name = text::quoted(name);
    let error = if !matches.is_empty() {
        ErrorKind::AmbiguousKey
            .because(format!("more than one key is called {name}: {}", candidate::listed(&matches)))
            .with_hint("pick one by its position, such as \"#1\", or by its fingerprint")
    } else if let Some(form) = selector.items.iter().find(|form| {
        is_unusable(form) && (keys.is_empty() || (form.item.is_locked() && form.source.was_named()))
    }) {
        // Why a key cannot be seen says more than that there is none of this name.
        return Err(form.blame(&unusable(form, &form.name())));
    } else {
        let choices = if keys.is_empty() { "none".into() } else { candidate::listed(keys) };
        let has_list_of_signers = selector.job == Job::Verify
            && selector.sources.iter().any(|source| source.inventory.signer_lines.is_some());
        let advice = match has_list_of_signers {
            true => Advice::text(
                "in a list of signers, give one of the principals at the start of an unbroken line",
            ),
            false => Advice::SelectKey,
        };
        ErrorKind::NoSuchKey
            .because(format!("no key is called {name}; the keys are: {choices}"))
            .with_hint(advice)
    };
    Err(selector.about_all_sources(error))
}

/// Whether a key that can be seen without a passphrase has exactly this name or position.
pub fn is_visible(selector: &Selector, name: &str) -> bool {
    selector.keys.iter().any(|key| has_name(key, name) || has_position(key, name))
}

fn has_position(key: &Candidate, name: &str) -> bool {
    position_in(name) == Some(key.position)
        && !key.forms.iter().all(|form| form.item.is_only_for_principals())
}

/// If `name` is a principal, only the lines for that principal count, each with its own limits.
fn as_picked<'a>(key: &Candidate<'a>, name: &str) -> Candidate<'a> {
    let mut key = Candidate { was_picked: true, ..key.clone() };
    if key.forms.iter().any(|form| has_principal(form, name)) {
        let has_strict_line = key.forms.iter().any(|form| form.item.is_only_for_principals());
        let is_other_form = |form: &Located| form.item.signer_line.is_none() && !has_strict_line;
        key.forms.retain(|form| is_other_form(form) || has_principal(form, name));
    }
    // One key may stand twice in a key set, with two IDs and two algorithms.
    let has_key_id = |form: &Located| !form.item.members.is_empty();
    let picked_entry =
        key.forms.iter().copied().find(|form| has_key_id(form) && is_called(form, name));
    if let Some(entry) = picked_entry {
        let adds_private_half = |form: &Located| form.item.is_private() && !entry.item.is_private();
        key.forms
            .retain(|form| !has_key_id(form) || is_called(form, name) || adds_private_half(form));
    }
    key
}

fn has_name(key: &Candidate, name: &str) -> bool {
    key.forms.iter().any(|form| is_called(form, name))
}

/// Whether `name` is exactly its label, an alias, a principal or a fingerprint. `#2` is only ever a position.
fn is_called(form: &Located, name: &str) -> bool {
    if form.item.is_only_for_principals() {
        return has_principal(form, name);
    }
    let is_position = name.strip_prefix('#').is_some_and(|number| number.parse::<usize>().is_ok());
    !is_position
        && (form.item.names().any(|own| own == name)
            || has_principal(form, name)
            || form.item.numbers().is_some_and(|numbers| has_fingerprint(numbers, name)))
}

fn has_principal(form: &Located, name: &str) -> bool {
    form.item.signer_line.as_ref().is_some_and(|line| line.has_principal(name))
}

fn has_fingerprint(numbers: &Numbers, name: &str) -> bool {
    const SHORTEST_FINGERPRINT: usize = 6;
    // Hex may come in either case, with or without colons, and base64 with or without padding.
    let normalised = |text: &str| {
        let text = ["SHA256:", "MD5:", "sha256//"]
            .iter()
            .fold(text, |text, prefix| text.trim_start_matches(prefix));
        let text = text.replace([':', '='], "");
        if text.bytes().all(|byte| byte.is_ascii_hexdigit()) { text.to_lowercase() } else { text }
    };
    name.len() >= SHORTEST_FINGERPRINT
        && numbers.public_half().is_ok_and(|key| {
            fingerprints(&key)
                .iter()
                .any(|fingerprint| normalised(&fingerprint.value) == normalised(name))
        })
}

/// Whether `name` is `label` in another letter case, or one part of it, such as a subject's common name.
fn resembles(label: &str, name: &str) -> bool {
    let normalised =
        |text: &str| text.trim().trim_start_matches('/').replace(" = ", "=").to_lowercase();
    let parts = label
        .split(',')
        .flat_map(|part| [part, part.split_once('=').map_or(part, |(_, value)| value)]);
    parts.chain([label]).any(|part| normalised(part) == normalised(name))
}

fn is_unusable(form: &Located) -> bool {
    !form.status.is_in_force()
        || matches!(form.item.content, Content::Other(_) | Content::Damaged(_))
        || (form.item.is_locked() && form.item.numbers().is_none())
}

fn unusable(form: &Located, quoted_name: &str) -> Error {
    match &form.item.content {
        Content::Other(error) | Content::Damaged(error) => error.duplicate(),
        Content::Locked(_) if form.status.is_in_force() => still_locked(form.source),
        _ => {
            let state = if form.status == Status::Revoked { "revoked" } else { "commented out" };
            ErrorKind::NoSuchKey
                .because(format!("the key called {quoted_name} is {state}"))
                .with_hint("ask its owner for the key that is in use now")
        }
    }
}
