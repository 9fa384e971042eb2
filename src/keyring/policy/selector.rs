//! A selection in progress: the keys that are still candidates, and why the others were left out.

use super::candidate::{self, Candidate, Located, key_id};
use super::issuers::Issuers;
use crate::Error;
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::formats::item::Status;
use crate::keyring::job::{Count, Job, Settings};
use crate::keyring::source::Source;

pub struct Selector<'a> {
    pub job: Job,
    pub count: Count,
    pub settings: &'a Settings,
    pub sources: &'a [Source],
    /// Every item of every source. The rules do not change this.
    pub items: Vec<Located<'a>>,
    /// Found from all the items, before any rule has run.
    pub issuers: Issuers<'a>,
    /// Each rule may remove some of these.
    pub keys: Vec<Candidate<'a>>,
    /// What the user may have meant, but the job cannot use.
    pub unusable: Vec<Unusable>,
    /// Why the first key was left out that the user did not mean. If nothing else was given, this is the error.
    pub first_not_meant: Option<Error>,
    pub diagnostics: Vec<Diagnostic>,
}

/// An entry that the job cannot use.
pub struct Unusable {
    /// It has the entry's file and line.
    pub reason: Error,
    /// The code of the warning, if the job goes on without the entry.
    pub code: Code,
    /// Whether going on without it could give a result that the user did not mean.
    pub stops_job: bool,
}

impl Unusable {
    /// What the user is told if the job goes on without the entry.
    pub fn as_left_out(&self, job: Job) -> Diagnostic {
        let reason = self.reason.diagnostic();
        Diagnostic {
            level: if job.grants_trust() { Level::Warning } else { Level::Note },
            code: self.code,
            message: format!("left out: {}", reason.message),
            advice: None,
            ..reason
        }
    }
}

impl<'a> Selector<'a> {
    pub fn new(sources: &'a [Source], settings: &'a Settings, job: Job, count: Count) -> Self {
        let matches_principals = job == Job::Verify && settings.wanted_name.is_some();
        let items = match matches_principals {
            true => candidate::locate_with(sources, Source::items_as_signers),
            false => candidate::locate(sources),
        };
        Self {
            job,
            count,
            settings,
            sources,
            keys: candidate::candidates(&items),
            issuers: Issuers::among(&items),
            items,
            unusable: Vec::new(),
            first_not_meant: None,
            diagnostics: Vec::new(),
        }
    }

    /// Whether this item, of any algorithm, is only there to vouch for others.
    pub fn is_issuer(&self, form: &Located) -> bool {
        form.status == Status::Issuer || key_id(form.item).is_some_and(|id| self.issuers.has(id))
    }

    /// Whether the key issued a certificate that was given, or stands only where its format puts issuers.
    pub fn is_issuer_key(&self, key: &Candidate) -> bool {
        key.forms.iter().all(|form| self.is_issuer(form))
    }

    pub fn uses_private_keys(&self) -> bool {
        self.job.needs_private_key()
            || (self.job == Job::Either && self.keys.iter().any(Candidate::is_private))
    }

    /// Removes the keys for which `reason` gives one, and returns them with it.
    pub fn remove<R>(
        &mut self,
        reason: impl Fn(&Self, &Candidate<'a>) -> Option<R>,
    ) -> Vec<(Candidate<'a>, R)> {
        let reasons: Vec<_> = self.keys.iter().map(|key| reason(self, key)).collect();
        let mut removed = Vec::new();
        for (key, reason) in std::mem::take(&mut self.keys).into_iter().zip(reasons) {
            match reason {
                Some(reason) => removed.push((key, reason)),
                None => self.keys.push(key),
            }
        }
        removed
    }

    /// Removes these forms from every key, and the keys that have no other form.
    pub fn remove_forms(&mut self, is_removed: impl Fn(&Located) -> bool) {
        self.keys.retain_mut(|key| {
            key.forms.retain(|form| !is_removed(form));
            !key.forms.is_empty()
        });
    }

    /// Records that `form` cannot be used. That stops a job from which nobody may be left out.
    pub fn cannot_use(&mut self, form: &Located, code: Code, reason: &Error) {
        let stops_job = self.job.needs_everyone();
        self.unusable.push(Unusable { reason: form.blame(reason), code, stops_job });
    }

    /// As [`Self::cannot_use`], for an entry whose place no other key may take in any job.
    pub fn cannot_do_without(&mut self, form: &Located, code: Code, reason: &Error) {
        self.unusable.push(Unusable { reason: form.blame(reason), code, stops_job: true });
    }

    /// Leaves out, with a note, what the user plainly did not mean.
    pub fn pass_over(&mut self, form: &Located, code: Code, reason: &Error) {
        let message = format!("passed over: {}", reason.diagnostic().message);
        self.diagnostics.push(form.diagnostic(Level::Note, code, message));
        self.pass_over_silently(form, reason);
    }

    pub fn pass_over_silently(&mut self, form: &Located, reason: &Error) {
        self.first_not_meant.get_or_insert_with(|| form.blame(reason));
    }

    /// `error`, with the name of the user's file or folder if there is only one.
    pub fn about_all_sources(&self, error: Error) -> Error {
        match self.sources {
            [first, others @ ..] if others.iter().all(|other| other.is_given_with(first)) => {
                error.at(first.folder.as_deref().or(first.name.as_deref()), None)
            }
            _ => error,
        }
    }

    /// A copy of the items that `is_wanted` picks, so that a rule can change the selector as it goes through them.
    pub fn items_where(&self, is_wanted: impl Fn(&Located) -> bool) -> Vec<Located<'a>> {
        self.items.iter().copied().filter(is_wanted).collect()
    }
}
