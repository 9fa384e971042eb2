//! Collecting the steps of a calculation. If there are too many, those in the middle are left out.

use super::render::{self, Cut};
use super::{Deadline, Line, Observer, Radix, Step, Style, Value};
use std::collections::VecDeque;

/// Even a complete working stops growing at this many bits of numbers, to stay within memory.
const MAX_BITS: u64 = 1 << 29;
/// At most this many steps that found something are saved from the middle.
const MAX_FINDINGS: usize = 100;

/// An [`Observer`] that keeps steps for rendering.
#[derive(Clone, Debug)]
pub struct Working {
    /// The steps before the last heading.
    finished: Excerpt,
    /// The steps since the last heading.
    section: Excerpt,
    /// Why steps are left out, if any are.
    cut: Cut,
    has_hidden_secrets: bool,
}

#[derive(Clone, Debug)]
struct Entry {
    step: Step,
    /// Whether the step found something.
    is_finding: bool,
}

/// The first `head` and the last `tail` of any number of steps, and the findings between them.
#[derive(Clone, Debug, Default)]
struct Excerpt {
    head: usize,
    tail: usize,
    first: Vec<Entry>,
    /// Roughly how many bits of memory `first` takes.
    bits: u64,
    /// The findings, with a [`Step::Omitted`] for each run of other steps.
    middle: Vec<Entry>,
    findings: usize,
    last: VecDeque<Entry>,
}

impl Excerpt {
    fn new(head: usize, tail: usize) -> Self {
        Self { head, tail, ..Self::default() }
    }

    fn push(&mut self, entry: Entry) {
        if self.first.len() < self.head && self.bits < MAX_BITS {
            self.bits += entry.step.weight();
            return self.first.push(entry);
        }
        self.last.push_back(entry);
        if self.last.len() > self.tail
            && let Some(oldest) = self.last.pop_front()
        {
            self.move_to_middle(oldest);
        }
    }

    fn move_to_middle(&mut self, entry: Entry) {
        if entry.is_finding && self.findings < MAX_FINDINGS {
            self.findings += 1;
            return self.middle.push(entry);
        }
        // The dropped step may itself stand for many omitted ones.
        let count = if let Step::Omitted(count) = entry.step { count } else { 1 };
        match self.middle.last_mut() {
            Some(Entry { step: Step::Omitted(total), .. }) => *total += count,
            _ => self.middle.push(Entry { step: Step::Omitted(count), is_finding: false }),
        }
    }

    fn newest(&mut self) -> Option<&mut Entry> {
        self.last.back_mut().or(self.first.last_mut())
    }

    fn into_entries(self) -> impl Iterator<Item = Entry> {
        self.first.into_iter().chain(self.middle).chain(self.last)
    }
}

impl Working {
    /// Keeps up to 100 steps under one heading and 500 in all. Beyond that it leaves out the
    /// middle, except for the steps that found something.
    pub fn new() -> Self {
        Self {
            finished: Excerpt::new(300, 200),
            section: Excerpt::new(60, 40),
            cut: Cut::Abridged,
            has_hidden_secrets: false,
        }
    }

    /// Keeps every step, up to about 64 MiB of them.
    pub fn complete() -> Self {
        Self {
            finished: Excerpt::new(usize::MAX, 200),
            section: Excerpt::new(usize::MAX, 40),
            cut: Cut::TooLong,
            has_hidden_secrets: false,
        }
    }

    /// Whether there is no step yet.
    pub fn is_empty(&self) -> bool {
        self.finished.first.is_empty() && self.section.first.is_empty()
    }

    /// Whether a secret value was left out of the steps.
    pub fn has_hidden_secrets(&self) -> bool {
        self.has_hidden_secrets
    }

    /// Ends a calculation that failed with the `reason`, unless it has stated its own conclusion.
    pub fn end_without_answer(&mut self, reason: &str) {
        let has_conclusion =
            matches!(self.section.newest(), Some(Entry { step: Step::Note(_), is_finding: true }));
        // A conclusion under a subheading is only that of one part.
        let is_in_a_part =
            matches!(self.section.first.first(), Some(Entry { step: Step::Subheading(..), .. }));
        if self.is_empty() || (has_conclusion && !is_in_a_part) {
            return;
        }
        // Each word is a value of its own, so that the sentence can be wrapped.
        let words: Vec<_> = reason.split(' ').map(|word| Value::Text(word.into())).collect();
        let template = format!("This ends with no answer:{}.", " {}".repeat(words.len()));
        self.step(Step::Note(Line::new(template, words)));
    }

    /// The steps that were kept, with [`Step::Omitted`] in place of the others.
    pub fn steps(&self) -> Vec<Step> {
        self.clone().into_steps()
    }

    /// The working as a document that ends with the lines of `answer`, if there are any.
    pub fn render(&self, style: Style, radix: Radix, answer: &str) -> String {
        self.clone().render_within(style, radix, answer, Deadline::never())
    }

    /// As [`Self::render`]. If the deadline passes, the document skips to its last steps, and says so.
    pub fn render_within(
        self,
        style: Style,
        radix: Radix,
        answer: &str,
        deadline: Deadline,
    ) -> String {
        let cut = match (self.cut, style) {
            (Cut::Abridged, Style::Html) => Cut::AbridgedInPage,
            (cut, _) => cut,
        };
        render::Document { style, radix, cut }.write(&self.into_steps(), answer, deadline)
    }

    /// An object for each step. If the deadline passes, it skips to the last steps.
    #[doc(hidden)]
    pub fn into_json(self, radix: Radix, deadline: Deadline) -> serde_json::Value {
        render::to_json(&self.into_steps(), radix, deadline)
    }

    fn into_steps(mut self) -> Vec<Step> {
        self.end_section();
        self.finished.into_entries().map(|entry| entry.step).collect()
    }

    fn end_section(&mut self) {
        let next = Excerpt::new(self.section.head, self.section.tail);
        std::mem::replace(&mut self.section, next)
            .into_entries()
            .for_each(|entry| self.finished.push(entry));
    }
}

impl Default for Working {
    fn default() -> Self {
        Self::new()
    }
}

impl Observer for Working {
    fn step(&mut self, step: Step) {
        if let Step::Heading(_) | Step::Subheading(..) = step {
            self.end_section();
        }
        self.section.push(Entry { step, is_finding: false });
    }

    fn secret_hidden(&mut self) {
        self.has_hidden_secrets = true;
    }

    fn keep_last(&mut self) {
        if let Some(entry) = self.section.newest() {
            entry.is_finding = true;
        }
    }
}
