//! What the page is to show. All of it is plain text but `html`, which the library has escaped.

use crate::advice;
use crate::problem::Outcome;
use crate::request::Command;
use crate::worker;
use rsakit::Shell;
use rsakit::diagnostic::{Code, Diagnostic, Level};
use rsakit::keyring::Selection;
use rsakit::lab::{Style, Working};
use rsakit::math::{Answer, Observer, Radix, Step};
use serde_json::{Map, Value, json};
use std::fmt::Display;
use std::time::Duration;

/// Laying out more characters than this would freeze the page.
const MAX_SHOWN: usize = 300_000;

pub struct Reply {
    shell: Shell,
    pub parts: Vec<Value>,
    remarks: Vec<Value>,
    /// For the page's own use, by name.
    pub data: Map<String, Value>,
    /// The steps of the part in progress.
    working: Working,
    /// What the "Copy" buttons copy.
    whole: Option<WholeWorking>,
}

/// The steps of all parts so far, with the last answer.
struct WholeWorking {
    working: Working,
    answer: String,
    radix: Radix,
}

impl Reply {
    pub fn new(shell: Shell) -> Self {
        Self {
            shell,
            parts: Vec::new(),
            remarks: Vec::new(),
            data: Map::new(),
            working: Working::default(),
            whole: None,
        }
    }

    /// Shows a caution, a warning or a note, once.
    pub fn show(&mut self, diagnostic: &Diagnostic) {
        let text = match advice::hint(diagnostic, self.shell) {
            Some(hint) => format!("{diagnostic}; {hint}"),
            None => diagnostic.to_string(),
        };
        let remark = json!({"level": diagnostic.level.name(), "text": text});
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    /// Shows what a selection has to say, and returns its keys.
    pub fn show_all<T>(&mut self, selection: Selection<T>) -> T {
        selection.diagnostics.iter().for_each(|diagnostic| self.show(diagnostic));
        selection.chosen
    }

    pub fn note(&mut self, text: impl Display) {
        self.show(&Diagnostic::new(Level::Note, Code::FrontEnd("page"), text.to_string()));
    }

    pub fn part(&mut self, command: Command, answer: impl Display) {
        self.parts.push(json!({"command": command.to_string(), "answer": answer.to_string()}));
    }

    /// Runs `work`, and adds a part with its working. The working is shown even if `work` fails.
    pub fn worked(
        &mut self,
        title: &str,
        command: Command,
        radix: Radix,
        work: impl FnOnce(&mut Self) -> Outcome<Answer>,
    ) -> Outcome<Answer> {
        let outcome = radix.scope(|| work(self));
        let mut working = std::mem::take(&mut self.working);
        if let Err(problem) = &outcome {
            working.end_without_answer(&problem.diagnostic.to_string());
        }
        let answer = outcome.as_ref().map_or(String::new(), |answer| answer.text(radix));
        let steps = working.steps();
        if matches!(&outcome, Ok(Answer::List(all)) if all.is_empty()) {
            self.note("there are none");
        }
        if outcome.is_ok() || !steps.is_empty() {
            let html = self.if_short(working.render(Style::Html, radix, ""), "working");
            let shown = self.if_short(answer.clone(), "answer");
            let command = command.word("--steps").to_string();
            self.parts
                .push(json!({"title": title, "command": command, "answer": shown, "html": html}));
            let mut all_steps =
                self.whole.take().map_or_else(Working::complete, |whole| whole.working);
            steps.into_iter().for_each(|step| all_steps.step(step));
            self.whole = Some(WholeWorking { working: all_steps, answer, radix });
        }
        outcome
    }

    /// Returns `text`. If it is too long to show, adds a note and returns an empty string.
    fn if_short(&mut self, text: String, what: &str) -> String {
        if text.len() <= MAX_SHOWN {
            return text;
        }
        self.note(format!("the {what} is too long to show here; copy it, or run the command"));
        String::new()
    }

    pub fn finish(self, outcome: Outcome) -> Value {
        let copies = self.whole.map(|WholeWorking { working, answer, radix }| {
            let [text, markdown, latex] = [Style::Text, Style::Markdown, Style::Latex]
                .map(|style| working.render(style, radix, &answer));
            json!({"text": text, "Markdown": markdown, "LaTeX": latex})
        });
        let problem = outcome.err().map(|problem| {
            let hint = advice::hint(&problem.diagnostic, self.shell);
            json!({"field": problem.field, "message": problem.diagnostic.to_string(), "hint": hint})
        });
        json!({
            "parts": self.parts,
            "remarks": self.remarks,
            "data": self.data,
            "copies": copies,
            "problem": problem,
        })
    }
}

impl Observer for Reply {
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
