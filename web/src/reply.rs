//! What the page is to show. All of it is plain text but a working's `html`, which the library has escaped.

use crate::advice;
use crate::command::Command;
use crate::problem::{Outcome, Problem};
use crate::request::Request;
use crate::worker;
use rsakit::diagnostic::{Code, Diagnostic, Level};
use rsakit::internal::keyring::Selection;
use rsakit::internal::lab::{Style, Working};
use rsakit::internal::math::{Answer, Observer, Radix, Step};
use serde_json::{Map, Value, json};
use std::fmt::Display;
use std::time::Duration;

/// Laying out more characters than this would freeze the page.
const MAX_ANSWER: usize = 300_000;
/// The same for a working, which is mostly markup.
const MAX_WORKING: usize = 2_000_000;

pub struct Reply<'a> {
    pub request: &'a Request,
    pub parts: Vec<Part>,
    /// The warnings and notes so far.
    remarks: Vec<Diagnostic>,
    /// The fields that the advice after a refusal names.
    ways_through: Vec<&'static str>,
    /// For the page's own use, by name.
    pub data: Map<String, Value>,
    /// The steps of the part in progress.
    pub working: Working,
}

/// One answer, with the command that gives it.
#[derive(Default)]
pub struct Part {
    pub title: String,
    pub answer: String,
    /// For a verdict, whether it is good.
    is_good: Option<bool>,
    hint: Option<String>,
    command: String,
    /// The files in the command that stand for pasted text.
    pasted: Vec<String>,
    working: Option<Value>,
}

impl Part {
    pub fn new(command: Command, answer: impl Display) -> Self {
        Self {
            command: command.to_string(),
            pasted: command.pasted,
            answer: answer.to_string(),
            ..Self::default()
        }
    }

    pub fn saying(self, title: &str, answer: String) -> Self {
        Self { title: title.into(), answer, ..self }
    }

    fn into_json(self) -> Value {
        json!({
            "title": self.title,
            "answer": self.answer,
            "isGood": self.is_good,
            "hint": self.hint,
            "command": self.command,
            "pasted": self.pasted,
            "working": self.working,
        })
    }
}

impl<'a> Reply<'a> {
    pub fn new(request: &'a Request) -> Self {
        Self {
            request,
            parts: Vec::new(),
            remarks: Vec::new(),
            ways_through: Vec::new(),
            data: Map::new(),
            working: if request.is_set("all-steps") { Working::complete() } else { Working::new() },
        }
    }

    /// Shows a warning or a note.
    pub fn show(&mut self, diagnostic: &Diagnostic) {
        self.remarks.push(diagnostic.clone());
    }

    /// The file that the first warning or note with this code is about.
    pub fn source_of(&self, code: Code) -> Option<&str> {
        self.remarks.iter().find(|remark| remark.code == code)?.source.as_deref()
    }

    /// Each remark once, with its hint.
    fn worded_remarks(&self) -> Vec<Value> {
        let mut all = Vec::new();
        for diagnostic in &self.remarks {
            let message = self.message_of(diagnostic);
            let text = match advice::hint(diagnostic, self.request) {
                Some(hint) => format!("{message}; {hint}"),
                None => message,
            };
            let remark = json!({"level": diagnostic.level.name(), "text": text});
            if !all.contains(&remark) {
                all.push(remark);
            }
        }
        all
    }

    /// Pasted text is called so, and not by the name of a file that the user does not have.
    fn message_of(&self, diagnostic: &Diagnostic) -> String {
        let mut diagnostic = diagnostic.clone();
        let is_made_up =
            |name: &&mut String| self.request.is_pasted(name) && !name.starts_with("pasted");
        if let Some(name) = diagnostic.source.as_mut().filter(is_made_up) {
            *name = "the pasted text".into();
        }
        diagnostic.to_string()
    }

    pub fn show_each(&mut self, diagnostics: &[Diagnostic]) {
        diagnostics.iter().for_each(|diagnostic| self.show(diagnostic));
    }

    /// Shows what a selection has to say, and returns its keys.
    pub fn show_all<T>(&mut self, selection: Selection<T>) -> T {
        self.show_each(&selection.diagnostics);
        selection.chosen
    }

    pub fn note(&mut self, text: impl Display) {
        self.show(&Diagnostic::new(Level::Note, Code::Named("page"), text.to_string()));
    }

    pub fn part(&mut self, command: Command, answer: impl Display) {
        self.parts.push(Part::new(command, answer));
    }

    /// Adds a part whose answer is `problem`.
    pub fn refusal(&mut self, title: &str, part: Part, problem: &Problem) {
        let hint = self.hint_for(problem);
        self.parts.push(Part {
            title: title.into(),
            answer: self.message_of(&problem.diagnostic),
            is_good: Some(false),
            hint,
            ..part
        });
    }

    /// The advice after `problem`. The controls that it names will appear with it.
    fn hint_for(&mut self, problem: &Problem) -> Option<String> {
        let advice = problem.diagnostic.advice.as_ref()?;
        self.ways_through.extend(advice::ways_through(advice, self.request));
        advice::hint(&problem.diagnostic, self.request)
    }

    /// Adds `part` as the verdict on a `subject`, such as "signature". Fails if no verdict was reached.
    pub fn verdict(&mut self, subject: &str, part: Part, outcome: Outcome<String>) -> Outcome {
        match outcome {
            Ok(answer) => {
                let title = format!("The {subject} is valid");
                self.parts.push(Part { title, answer, is_good: Some(true), ..part });
            }
            Err(problem) if problem.is_verdict => {
                self.refusal(&format!("The {subject} is NOT valid"), part, &problem);
            }
            Err(problem) => return Err(problem),
        }
        Ok(())
    }

    /// Runs `work` in the number base that the user chose, and adds its outcome.
    pub fn worked(
        &mut self,
        title: &str,
        command: Command,
        work: impl FnOnce(&mut Self) -> Outcome<Answer>,
    ) -> Outcome {
        let outcome = self.request.radix().scope(|| work(self));
        self.add_outcome(title, command, outcome)
    }

    /// Adds a part with `outcome` and the steps so far. The steps are shown even after a failure.
    pub fn add_outcome(
        &mut self,
        title: &str,
        command: Command,
        outcome: Outcome<Answer>,
    ) -> Outcome {
        let part = self.part_for(command, &outcome);
        if outcome.is_ok() || part.working.is_some() {
            let title = if outcome.is_ok() { title } else { "" };
            self.parts.push(Part { title: title.into(), ..part });
        }
        outcome.map(drop)
    }

    /// A part with the outcome of a calculation, and the steps that led to it.
    pub fn part_for(&mut self, command: Command, outcome: &Outcome<Answer>) -> Part {
        let radix = self.request.radix();
        let mut part = Part::new(command.switches(&["all-steps"]).word("--steps"), "");
        let mut last_lines = String::new();
        match outcome {
            Ok(Answer::List(all)) if all.is_empty() => self.note("there are none"),
            Ok(answer) => {
                last_lines = answer.text(radix);
                part.answer = self.if_short(labelled(answer, radix), MAX_ANSWER, "answer");
            }
            Err(problem) => self.working.end_without_answer(&problem.diagnostic.to_string()),
        }
        self.with_working(part, &last_lines)
    }

    /// Adds the steps so far to `part`. A copy of them ends with `last_lines`.
    pub fn with_working(&mut self, part: Part, last_lines: &str) -> Part {
        let working = std::mem::take(&mut self.working);
        if working.is_empty() && last_lines.is_empty() {
            return part;
        }
        let radix = self.request.radix();
        let [text, markdown, latex] = [Style::Text, Style::Markdown, Style::Latex]
            .map(|style| working.render(style, radix, last_lines));
        let is_cut = working.steps().iter().any(|step| matches!(step, Step::Omitted(_)));
        let working = json!({
            "html": self.if_short(working.render(Style::Html, radix, ""), MAX_WORKING, "working"),
            "hasMoreSteps": is_cut && !self.request.is_set("all-steps"),
            "copies": [["text", text], ["Markdown", markdown], ["LaTeX", latex]],
        });
        Part { working: Some(working), ..part }
    }

    /// Returns `text`. If it is too long to show, adds a note and returns an empty string.
    fn if_short(&mut self, text: String, limit: usize, what: &str) -> String {
        if text.len() <= limit {
            return text;
        }
        self.note(format!("the {what} is too long to show here; press “Copy as text” to get it"));
        String::new()
    }

    pub fn finish(mut self, outcome: Outcome) -> Value {
        let problem = outcome.err().map(|problem| {
            let hint = self.hint_for(&problem);
            json!({"field": problem.field, "message": self.message_of(&problem.diagnostic), "hint": hint})
        });
        json!({
            "remarks": self.worded_remarks(),
            "parts": self.parts.into_iter().map(Part::into_json).collect::<Value>(),
            "waysThrough": self.ways_through,
            "data": self.data,
            "problem": problem,
        })
    }
}

/// The answer, with a name before each of its parts.
fn labelled(answer: &Answer, radix: Radix) -> String {
    match answer {
        Answer::Tuple(names, numbers) => {
            Answer::fields(names.iter().copied().zip(numbers)).text(radix)
        }
        // A line of blocks can be pasted into the next field.
        Answer::Blocks(..) => answer.text(radix).replace('\n', " "),
        Answer::Several(parts) => {
            let line = |part: &Answer| match part {
                Answer::Fields(_) => labelled(part, radix),
                message => format!("message = {}", labelled(message, radix)),
            };
            parts.iter().rev().map(line).collect::<Vec<_>>().join("\n")
        }
        _ => answer.text(radix),
    }
}

impl Observer for Reply<'_> {
    fn step(&mut self, step: Step) {
        self.working.step(step);
    }

    fn keep_last(&mut self) {
        self.working.keep_last();
    }

    fn remark(&mut self, text: &str) {
        self.note(text);
    }

    fn diagnostic(&mut self, diagnostic: &Diagnostic) {
        self.show(diagnostic);
    }

    fn progress(&mut self, done: f64, left: Duration) {
        worker::progress(done, left.as_secs_f64());
    }
}
