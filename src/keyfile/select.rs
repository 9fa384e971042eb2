//! Stage 4: the only policy. Each rule is one row of the table in `docs/formats.md`.

use super::choice::{Choice, Count, passphrase_needed, switched_off};
use super::inventory::Inventory;
use super::item::{Content, Item, Status};
use super::job::{Job, Selection, private_key_needed};
use super::roster::{self, Key};
use crate::{ErrorKind, Result, text};

const SELECT: &str = "pick one with `--select`: by its label, its fingerprint, or its position, as in `--select '#1'`";

pub type Rule = for<'a> fn(&mut Choice<'a>) -> Result<()>;

/// What is revoked or in a comment never reaches these, and one key in many forms reaches them once.
pub const RULES: [Rule; 9] =
    [damage, protected, named, private, other_algorithms, authorities, stated_use, asides, count];

pub fn select<'a>(
    inventory: &'a Inventory,
    which: Option<&'a str>,
    job: Job,
    count: Count,
    rules: &[Rule],
) -> Result<Selection<Vec<Key<'a>>>> {
    let (cautions, warnings, notes) = Default::default();
    let selection = Selection { chosen: roster::keys(inventory), cautions, warnings, notes };
    let mut choice = Choice { inventory, which, job, count, selection };
    rules.iter().try_for_each(|rule| rule(&mut choice))?;
    for item in choice.selection.chosen.iter().flat_map(|key| key.forms.clone()).collect::<Vec<_>>()
    {
        item.cautions.iter().for_each(|doubt| choice.caution(item, doubt));
        choice.selection.warnings.extend(item.warnings.iter().map(|flaw| item.located(flaw)));
    }
    Ok(choice.selection)
}

/// Damage might be a recipient or a leaf, so it is an error, unless a private key settles the matter.
fn damage(choice: &mut Choice) -> Result<()> {
    let has_private = choice.keys().any(|key| key.item.is_private());
    let is_settled = has_private && (choice.count == Count::One || choice.needs_private());
    let may_settle = choice.inventory.locked().next().is_some()
        && (choice.count == Count::One || choice.needs_private());
    for (item, status) in choice.inventory.iter().filter(|it| it.1 <= Status::Revoked) {
        match &item.content {
            Content::Damaged(error) if is_settled && status != Status::Revoked => {
                choice.caution(item, format!("passed over: {error}"))
            }
            Content::Damaged(_) if may_settle && !is_settled => return Err(passphrase_needed()),
            Content::Damaged(error) => return Err(item.blame(error)),
            Content::Unexplained => {
                choice.caution(item, "passed over: these digits are no key that rsakit can read")
            }
            _ => {}
        }
    }
    Ok(())
}

/// A protected key is opened if it is needed. Beside other keys, its public half may be enough.
fn protected(choice: &mut Choice) -> Result<()> {
    let has_open_key = choice.keys().any(|key| !key.item.is_locked() && !key.is_authority);
    for item in choice.inventory.locked() {
        if choice.needs_private()
            || choice.job == Job::Either
            || !has_open_key
            || choice.which.is_some_and(|which| !choice.keys().any(|key| key.is_called(which)))
            || item.status == Status::Revoked
        {
            return Err(passphrase_needed());
        } else if item.numbers().is_none() {
            choice.caution(item, "left out: a protected key, which may differ from the others, and is read only with its passphrase");
        }
    }
    Ok(())
}

/// A key that the caller names is the only one, if exactly one goes by that name.
fn named(choice: &mut Choice) -> Result<()> {
    let Some(which) = choice.which else { return Ok(()) };
    let all = roster::listed(&choice.selection.chosen);
    let is_exact = choice.keys().any(|key| key.is_called(which));
    choice.keep(|key| if is_exact { key.is_called(which) } else { key.resembles(which) });
    let (kind, count) = match choice.selection.chosen.len() {
        1 => return Ok(()),
        0 => (ErrorKind::NoSuchKey, "no key"),
        _ => (ErrorKind::AmbiguousKey, "more than one key"),
    };
    Err(kind
        .because(format!("{count} goes by {}; the file has {all}", text::quoted(which)))
        .with_hint(SELECT))
}

fn private(choice: &mut Choice) -> Result<()> {
    let has_private = choice.keys().any(|key| key.item.is_private());
    if has_private && (choice.needs_private() || choice.job == Job::Either) {
        for key in choice.keep(|key| key.item.is_private()).iter().filter(|key| !key.is_authority) {
            choice.note(
                key.item,
                format!(
                    "passed over: {}, another key, of which this is only the public half",
                    key.name()
                ),
            );
        }
    } else if let Some(key) = choice.keys().next().filter(|_| choice.needs_private()) {
        let what = if key.item.certificate.is_some() {
            "a certificate, with a public key"
        } else {
            "a public key"
        };
        return Err(choice
            .others()
            .next()
            .map_or(private_key_needed(what), |(item, error)| item.blame(error)));
    }
    Ok(())
}

/// Another algorithm is left out, but no issuer ever stands in for it.
fn other_algorithms(choice: &mut Choice) -> Result<()> {
    let has_own_key = choice.keys().any(|key| !key.is_authority);
    let is_settled = choice.keys().all(|key| key.item.is_private());
    for (item, error) in choice.others() {
        let is_leaf =
            || item.certificate.as_ref().is_some_and(|it| choice.inventory.is_in_chain(it));
        match choice.count {
            _ if !has_own_key => return Err(item.blame(error)),
            Count::One if !is_settled && is_leaf() => return Err(item.blame(error)),
            Count::Several if choice.job == Job::Encrypt => choice
                .caution(item, format!("left out, so its owner cannot read the file: {error}")),
            Count::Several if !choice.needs_private() => {
                choice.caution(item, format!("left out: {error}"))
            }
            _ => choice.note(item, format!("passed over: {error}")),
        }
    }
    Ok(())
}

/// An authority only vouches for other keys, so it is used only where there is none.
fn authorities(choice: &mut Choice) -> Result<()> {
    let inventory = choice.inventory;
    let in_chain = |key: &Key| {
        key.forms
            .iter()
            .filter_map(|it| it.certificate.as_ref())
            .any(|it| inventory.is_in_chain(it))
    };
    if choice.keys().any(|key| !key.is_authority) {
        for key in choice.keep(|key| !key.is_authority) {
            let is_plain = |it: &Item| {
                it.certificate
                    .as_ref()
                    .is_none_or(|it| it.is_meant_to_issue || !it.is_self_issued())
            };
            match is_plain(key.item) || in_chain(&key) {
                true => choice.note(key.item, format!("passed over: {}, an authority", key.name())),
                false => choice.caution(
                    key.item,
                    format!("left out: {}, which is marked as an authority", key.name()),
                ),
            }
        }
        let also = |key: &Key<'_>| {
            key.as_authority.is_some_and(|it| it.certificate.as_ref().is_none_or(|_| in_chain(key)))
        };
        for key in choice
            .keys()
            .filter(|key| choice.selection.chosen.len() > 1 && also(key))
            .cloned()
            .collect::<Vec<_>>()
        {
            choice.caution(
                key.item,
                format!(
                    "{} is an authority, but was used because it also stands here as a key",
                    key.name()
                ),
            );
        }
        return Ok(());
    }
    if let Some((leaf, _)) = inventory
        .iter()
        .find(|(item, status)| *status == Status::Revoked && item.certificate.is_some())
    {
        return Err(leaf.blame(&switched_off("revoked")));
    }
    let issuers = inventory.issuers();
    let is_lowest = |key: &Key| {
        key.item.certificate.as_ref().is_none_or(|it| !issuers.contains(&it.subject.to_lowercase()))
    };
    if choice.keys().any(is_lowest) {
        choice.keep(is_lowest);
    }
    let is_lone = inventory.items.iter().all(|it| {
        it.numbers().map(|it| it.identity()) == inventory.items[0].numbers().map(|it| it.identity())
    });
    for key in choice.keys().cloned().collect::<Vec<_>>() {
        if choice.job != Job::Issuer
            && !(is_lone
                && key
                    .forms
                    .iter()
                    .all(|it| it.certificate.as_ref().is_some_and(|it| it.is_self_issued())))
        {
            choice.caution(
                key.item,
                format!(
                    "{} is an authority, and was used because the file has no other key",
                    key.name()
                ),
            );
        }
    }
    Ok(())
}

/// Keys that are fit for the job win. If none is, they are used with a caution.
fn stated_use(choice: &mut Choice) -> Result<()> {
    let (job, count) = (choice.job, choice.count);
    let unfit = move |key: &Key| {
        key.usage().filter(|usage| match job {
            Job::Encrypt => !usage.encrypts,
            // Whatever a file was encrypted to must open it.
            Job::Decrypt => !usage.encrypts && count == Count::One,
            Job::Sign | Job::Verify | Job::Issuer => !usage.signs,
            _ => false,
        })
    };
    let has_fit = choice.keys().any(|key| unfit(key).is_none());
    let remarks: Vec<_> =
        choice.keys().filter_map(|key| Some((key.item, key.name(), unfit(key)?.name()))).collect();
    for (item, name, usage) in remarks {
        match has_fit {
            true => choice.note(item, format!("passed over: {name}, which is marked as for {usage}")),
            false => choice.caution(item, format!("{name} is marked as for {usage}, and was used because the file has no other key")),
        }
    }
    choice.keep(|key| !has_fit || unfit(key).is_none());
    Ok(())
}

/// A key inside another's comment is never used. It may be there because a line end was lost.
fn asides(choice: &mut Choice) -> Result<()> {
    for (item, _) in choice.inventory.iter().filter(|it| it.1 == Status::InComment) {
        choice.caution(
            item,
            "left out: a key that stands in a comment; if it is meant, give it a line of its own",
        );
    }
    Ok(())
}

fn count(choice: &mut Choice) -> Result<()> {
    match (&choice.selection.chosen[..], choice.inventory.iter().min_by_key(|it| it.1)) {
        ([], Some((item, status))) => Err(item.blame(&match (&item.content, status) {
            (Content::Other(error), Status::Issuer) => error.reworded(error.to_string()),
            (_, Status::Revoked) => switched_off("revoked"),
            _ => switched_off("commented out"),
        })),
        (keys @ [_, _, ..], _) if choice.count == Count::One => Err(ErrorKind::AmbiguousKey
            .because(format!(
                "the file is ambiguous: it holds {} different keys, and one is needed: {}",
                keys.len(),
                roster::listed(keys)
            ))
            .with_hint(SELECT)),
        _ => Ok(()),
    }
}
