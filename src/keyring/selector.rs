//! A selection in progress: the keys that are still candidates, and why the others were left out.

use super::candidate::{self, Candidate, Located, key_id};
use super::issuers::{Evidence, Issuers};
use super::job::{Count, Job, Settings};
use super::source::Source;
use crate::Error;
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::keyfile::item::Status;

pub struct Selector<'a> {
    pub job: Job,
    pub count: Count,
    pub settings: &'a Settings,
    pub sources: &'a [Source],
    /// Every item of every source. The rules do not change this.
    pub items: Vec<Located<'a>>,
    /// Each rule may remove some of these.
    pub keys: Vec<Candidate<'a>>,
    pub diagnostics: Vec<Diagnostic>,
    /// Why the first item was left out. If no key remains, this is the error.
    pub first_refusal: Option<Error>,
    /// Found from all the items, before any rule has run.
    pub issuers: Issuers<'a>,
}

impl<'a> Selector<'a> {
    pub fn new(sources: &'a [Source], settings: &'a Settings, job: Job, count: Count) -> Self {
        let items = candidate::locate(sources);
        let keys = candidate::candidates(&items);
        let issuers = Issuers::among(&items);
        Self {
            job,
            count,
            settings,
            sources,
            items,
            keys,
            diagnostics: Vec::new(),
            first_refusal: None,
            issuers,
        }
    }

    /// Why `key` is an issuer, if it is one.
    pub fn issuer_evidence(&self, key: &Candidate) -> Option<Evidence> {
        // A rule may have removed the line that listed it as an ordinary key too.
        let is_only_marked = key.forms.iter().all(|form| form.status == Status::Issuer);
        self.issuers.evidence(key.id()).or(is_only_marked.then_some(Evidence::Marked))
    }

    /// Whether this item, of any algorithm, is an issuer beyond doubt.
    pub fn is_issuer(&self, form: &Located) -> bool {
        let evidence = key_id(form.item).and_then(|id| self.issuers.evidence(id));
        form.status == Status::Issuer || evidence.is_some_and(|evidence| evidence.is_certain())
    }

    /// The level at which to say that somebody was left out. Only a job that gives access needs a caution.
    pub fn level_for_left_out(&self) -> Level {
        let lists_public_keys = self.job == Job::Public && self.count == Count::Several;
        if self.job.grants_trust() || lists_public_keys { Level::Caution } else { Level::Note }
    }

    /// Removes the keys for which `reason` gives one, and returns them with it.
    pub fn remove<R>(
        &mut self,
        reason: impl Fn(&Self, &Candidate<'a>) -> Option<R>,
    ) -> Vec<(Candidate<'a>, R)> {
        let mut reasons =
            self.keys.iter().map(|key| reason(self, key)).collect::<Vec<_>>().into_iter();
        let mut removed = Vec::new();
        self.keys.retain(|key| match reasons.next().flatten() {
            Some(reason) => {
                removed.push((key.clone(), reason));
                false
            }
            None => true,
        });
        removed
    }

    /// Removes these forms from every key, and the keys that have no other form.
    pub fn remove_forms(&mut self, is_removed: impl Fn(&Located) -> bool) {
        self.keys.retain_mut(|key| {
            key.forms.retain(|form| !is_removed(form));
            !key.forms.is_empty()
        });
    }

    /// Tells the user that `form` is not used, and why.
    pub fn leave_out(&mut self, form: &Located, level: Level, code: Code, reason: &Error) {
        let what_happened = match level {
            Level::Caution if self.job == Job::Encrypt && code == Code::OtherAlgorithm => {
                "left out, so its owner cannot read the file"
            }
            Level::Caution => "left out",
            _ => "passed over",
        };
        let message = format!("{what_happened}: {}", reason.diagnostic().message);
        self.diagnostics.push(form.diagnostic(level, code, message));
        self.leave_out_silently(form, reason);
    }

    pub fn leave_out_silently(&mut self, form: &Located, reason: &Error) {
        self.first_refusal.get_or_insert_with(|| form.blame(reason));
    }

    pub fn caution(&mut self, form: &Located, code: Code, message: impl Into<String>) {
        self.diagnostics.push(form.diagnostic(Level::Caution, code, message));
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
