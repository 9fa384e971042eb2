//! The keyring itself: its sources, its settings, and the selections made from them.

use super::job::{Count, Job, Settings};
use super::policy::names;
use super::policy::rules::{self, RULES, Rule};
use super::policy::selector::Selector;
use super::selection::{Selected, Selection};
use super::source::Source;
use crate::Result;
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::key_encoding::{Format, Passphrase};
use crate::x509::Time;
use std::collections::HashSet;
use std::fmt;

/// All the key files of one job.
///
/// Add every source, call [`Self::unlock`] if some may be protected, and then ask for the keys.
#[derive(Default)]
pub struct Keyring {
    pub(super) sources: Vec<Source>,
    pub(super) settings: Settings,
}

/// A question to the front end: what is the passphrase of this source?
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PassphraseRequest<'a> {
    /// The name of the source.
    pub source: &'a str,
    /// The format of its first protected key.
    pub format: Option<Format>,
    /// Whether it is right to ask a person. If not, answer only with a passphrase that was given in advance:
    /// the job can do without, or the key is probably somebody else's.
    pub should_prompt: bool,
}

impl Keyring {
    /// Everything that was found in the sources, before any rule is applied.
    pub(crate) fn items(&self) -> impl Iterator<Item = &crate::formats::item::Item> {
        self.sources.iter().flat_map(Source::items)
    }

    /// A keyring with no sources.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds one file. Whatever is wrong with it is reported when keys are asked for.
    pub fn add(&mut self, source: Source) {
        self.sources.push(source);
    }

    /// Narrows every later selection to the key called `name`: its key ID, principal, comment, subject,
    /// alias, fingerprint or position. With None, all keys count again.
    pub fn choose(&mut self, name: Option<&str>) {
        self.settings.wanted_name = name.map(String::from);
    }

    /// Sets the namespace against which lines of `allowed_signers` are checked. With None it is `file`,
    /// which is also the namespace of a signature that has none of its own.
    pub fn set_namespace(&mut self, namespace: Option<&str>) {
        self.settings.namespace = namespace.map(String::from);
    }

    /// Allows keys under 2048 bits.
    pub(crate) fn allow_short_keys(&mut self, is_allowed: bool) {
        self.settings.allows_short_keys = is_allowed;
    }

    /// Allows, each with a warning, keys that are short, outside their certificate's dates, marked for
    /// another use, or published.
    pub fn allow_insecure(&mut self, is_allowed: bool) {
        self.settings.allows_insecure = is_allowed;
    }

    /// Goes on without the keys that cannot be used, with a warning for each.
    pub fn skip_unusable(&mut self, skips: bool) {
        self.settings.skips_unusable = skips;
    }

    /// Sets the moment at which certificates and SSH lines must be valid. With None it is the present.
    pub fn set_time(&mut self, time: Option<Time>) {
        self.settings.time = time;
    }

    /// Whether any source is a folder or holds several keys, so that [`Self::choose`] has something to do.
    pub fn offers_choice(&self) -> bool {
        let selector = self.selector(Job::Public, Count::Several);
        self.sources.iter().any(|source| names::offers_choice(&selector, source))
    }

    /// Calls `ask` for each source that has a protected key, and opens what the answers open.
    ///
    /// A passphrase that is wrong or missing is reported by the next selection, if it matters there.
    ///
    /// # Errors
    ///
    /// Only those of `ask`.
    pub fn unlock<E>(
        &mut self,
        job: Job,
        mut ask: impl FnMut(PassphraseRequest) -> std::result::Result<Option<Passphrase>, E>,
    ) -> std::result::Result<(), E> {
        if self.sources.iter().all(|source| source.inventory.locked().next().is_none()) {
            return Ok(());
        }
        let selector = self.selector(job, Count::One);
        let prompts: Vec<_> =
            self.sources.iter().map(|source| should_prompt(&selector, source)).collect();
        let sources = self.sources.iter_mut().zip(prompts);
        for (source, should_prompt) in sources.filter(|(source, _)| !source.is_in_subfolder) {
            let Some(format) = source.inventory.locked().next().map(|item| item.format) else {
                continue;
            };
            let name = source.name.as_deref().unwrap_or_default();
            if let Some(passphrase) =
                ask(PassphraseRequest { source: name, format, should_prompt })?
            {
                source.had_wrong_passphrase = source.inventory.unlock(&passphrase).is_err();
            }
        }
        Ok(())
    }

    /// Opens every protected key with one passphrase.
    ///
    /// # Errors
    ///
    /// [`WrongPassphrase`](crate::ErrorKind::WrongPassphrase) if one stays locked. Another passphrase may then be tried.
    pub fn unlock_with(&mut self, passphrase: &Passphrase) -> Result<()> {
        let mut outcome = Ok(());
        for source in &mut self.sources {
            outcome = outcome.and(source.inventory.unlock(passphrase));
        }
        outcome
    }

    /// Whether any key is under a passphrase, unlocked since or not.
    pub fn is_protected(&self) -> bool {
        self.sources.iter().any(|source| source.inventory.is_protected)
    }

    /// Whether a key still waits for its passphrase.
    pub fn is_locked(&self) -> bool {
        self.sources.iter().any(|source| source.inventory.locked().next().is_some())
    }

    /// The name of its source, if it has only one.
    pub(crate) fn name(&self) -> Option<&str> {
        self.sources.first().filter(|_| self.sources.len() == 1)?.name.as_deref()
    }

    /// The one key for a job.
    ///
    /// # Errors
    ///
    /// [`AmbiguousKey`](crate::ErrorKind::AmbiguousKey), with a list, if there are several. Otherwise as for [`Self::keys_for`].
    pub fn key_for(&self, job: Job) -> Result<Selection<Selected>> {
        Ok(self.select(job, Count::One, &RULES)?.map(|mut keys| keys.swap_remove(0)))
    }

    /// Every key for a job. There is at least one.
    ///
    /// # Errors
    ///
    /// Whenever the keys might not be exactly those that the user meant. The error lists every key that
    /// cannot be used. For [`Job::Verify`], a signer that is outside its dates or limits is a
    /// [rejection](crate::Error::is_rejection).
    pub fn keys_for(&self, job: Job) -> Result<Selection<Vec<Selected>>> {
        self.select(job, Count::Several, &RULES)
    }

    pub(super) fn selector(&self, job: Job, count: Count) -> Selector<'_> {
        Selector::new(&self.sources, &self.settings, job, count)
    }

    pub(super) fn select(
        &self,
        job: Job,
        count: Count,
        rules: &[Rule],
    ) -> Result<Selection<Vec<Selected>>> {
        let mut selector = self.selector(job, count);
        rules.iter().try_for_each(|rule| rule(&mut selector))?;
        let mut chosen = Vec::new();
        for key in std::mem::take(&mut selector.keys) {
            match key.validated() {
                Ok(selected) => {
                    chosen.push(selected);
                    let warnings = key.forms_in_use().flat_map(|form| {
                        form.item.warnings.iter().map(|warning| form.place(warning.clone()))
                    });
                    selector.diagnostics.extend(warnings);
                    selector.keys.push(key);
                }
                Err(error) if count == Count::One || key.main_form().source.was_named() => {
                    selector.cannot_do_without(&key.main_form(), Code::Unreadable, &error)
                }
                Err(error) => selector.cannot_use(&key.main_form(), Code::Unreadable, &error),
            }
        }
        rules::settle(&mut selector, chosen.len())?;
        let mut diagnostics = selector.diagnostics;
        diagnostics.extend(self.summary(job, &chosen));
        // A file that is given twice has everything said about it twice.
        let mut seen = HashSet::new();
        diagnostics.retain(|diagnostic| seen.insert(diagnostic.to_string()));
        Ok(Selection::new(chosen, diagnostics))
    }

    /// Notes on the files of a folder that hold no key, and on how many keys were taken.
    fn summary(&self, job: Job, chosen: &[Selected]) -> Vec<Diagnostic> {
        const MAX_LISTED: usize = 5;
        let mut notes = Vec::new();
        let skipped: Vec<_> = self
            .sources
            .iter()
            .filter(|source| source.not_a_key.is_some() && !source.is_in_subfolder)
            .filter_map(|source| source.name.as_deref())
            .collect();
        if !skipped.is_empty() && job.grants_trust() {
            let more = if skipped.len() > MAX_LISTED {
                format!(" and {} more", skipped.len() - MAX_LISTED)
            } else {
                String::new()
            };
            let names = skipped[..skipped.len().min(MAX_LISTED)].join(", ");
            notes.push(Diagnostic::new(
                Level::Note,
                Code::NotAKey,
                format!("no key was found in {names}{more}"),
            ));
        }
        let has_folder = self.sources.iter().any(|source| !source.was_named());
        let has_list = job == Job::Encrypt
            && chosen.len() > 1
            && self.sources.iter().any(|source| source.name.is_some() && source.items().len() > 1);
        if (has_folder || has_list) && self.settings.wanted_name.is_none() {
            let message = match chosen.len() {
                count if !has_folder => format!("encrypting to all {count} keys"),
                1 => "using 1 key".into(),
                count => format!("using {count} keys"),
            };
            notes.push(Diagnostic::new(Level::Note, Code::KeysUsed, message));
        }
        notes
    }
}

/// Nobody is asked for the passphrases of a folder's keys, unless the job is to use or to check private keys.
fn should_prompt(selector: &Selector, source: &Source) -> bool {
    if selector.job == Job::All || selector.job.needs_private_key() {
        return true;
    }
    let hides_key = source.inventory.locked().any(|item| item.numbers().is_none());
    let shows_other_key = selector
        .keys
        .iter()
        .any(|key| key.forms.iter().any(|form| form.is_in(source)) && !selector.is_issuer_key(key));
    let shows_wanted_key =
        selector.settings.wanted_name.as_ref().map(|name| names::is_visible(selector, name));
    let can_do_without =
        shows_wanted_key.unwrap_or(shows_other_key && !selector.job.needs_everyone());
    source.was_named() && (selector.job == Job::Either || (hides_key && !can_do_without))
}

impl fmt::Debug for Keyring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Keyring").field(&self.sources).finish()
    }
}
