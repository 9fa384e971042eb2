//! What the page is to show. All of it is plain text but `html`, which the library has escaped.

use crate::request::Command;
use crate::worker;
use rsakit::lab::{Style, Working};
use rsakit::math::{Answer, Observer, Radix, Step};
use serde_json::{Map, Value, json};
use std::fmt::Display;
use std::time::Duration;

/// Laying out more characters than this would freeze the page.
const MOST_SHOWN: usize = 300_000;

pub type Outcome<T = ()> = Result<T, Problem>;

pub struct Problem {
    field: Option<String>,
    message: String,
    hint: Option<String>,
}

impl Problem {
    pub fn new(message: impl Display, hint: &str) -> Self {
        Self { field: None, message: message.to_string(), hint: Some(hint.into()) }
    }

    /// Names the field that caused it, unless one is named already.
    pub fn at(self, field: &str) -> Self {
        Self { field: self.field.or(Some(field.into())), ..self }
    }
}

impl From<rsakit::Error> for Problem {
    fn from(error: rsakit::Error) -> Self {
        Self { field: None, message: error.to_string(), hint: error.hint().map(Into::into) }
    }
}

pub trait At<T>: Sized {
    /// See [`Problem::at`].
    fn at(self, field: &str) -> Outcome<T>;

    /// Names the file in that field too.
    fn about(self, field: &str, file: &str) -> Outcome<T> {
        self.at(field).map_err(|it| Problem { message: format!("{file}: {}", it.message), ..it })
    }
}

impl<T, E: Into<Problem>> At<T> for Result<T, E> {
    fn at(self, field: &str) -> Outcome<T> {
        self.map_err(|it| it.into().at(field))
    }
}

#[derive(Default)]
pub struct Reply {
    pub parts: Vec<Value>,
    remarks: Vec<Value>,
    /// For the page's own use, by name.
    pub data: Map<String, Value>,
    /// The steps of the part in progress.
    working: Working,
    /// The steps of all parts, the last answer, and the radix of both.
    whole: Option<(Working, String, Radix)>,
}

impl Reply {
    /// `level` is `caution`, `warning` or `note`.
    pub fn say(&mut self, level: &str, text: impl Display) {
        let remark = json!({"level": level, "text": text.to_string()});
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    pub fn part(&mut self, command: Command, answer: impl Display) {
        self.parts.push(json!({"command": command.to_string(), "answer": answer.to_string()}));
    }

    /// A part with the working of `work`, which is shown also when there is no answer.
    pub fn worked(
        &mut self,
        title: &str,
        command: Command,
        radix: Radix,
        work: impl FnOnce(&mut Self) -> Outcome<Answer>,
    ) -> Outcome<Answer> {
        let outcome = work(self);
        let (working, answer) = (
            std::mem::take(&mut self.working),
            outcome.as_ref().map_or(String::new(), |it| it.text(radix)),
        );
        let steps = working.steps();
        if matches!(&outcome, Ok(Answer::List(all)) if all.is_empty()) {
            self.say("note", "there are none");
        }
        if outcome.is_ok() || !steps.is_empty() {
            let (html, shown) = (
                self.if_short(working.render(Style::Html, radix, ""), "working"),
                self.if_short(answer.clone(), "answer"),
            );
            self.parts.push(json!({"title": title, "command": command.word("--steps").to_string(), "answer": shown, "html": html}));
            let mut whole = self.whole.take().map_or_else(Working::complete, |it| it.0);
            steps.into_iter().for_each(|step| whole.step(step));
            self.whole = Some((whole, answer, radix));
        }
        outcome
    }

    fn if_short(&mut self, text: String, what: &str) -> String {
        if text.len() <= MOST_SHOWN {
            return text;
        }
        self.say(
            "note",
            format!("the {what} is too long to show here; copy it, or run the command"),
        );
        String::new()
    }

    pub fn finish(self, outcome: Outcome) -> Value {
        let copies = self.whole.map(|(working, answer, radix)| {
            let [text, markdown, latex] = [Style::Text, Style::Markdown, Style::Latex]
                .map(|style| working.render(style, radix, &answer));
            json!({"text": text, "Markdown": markdown, "LaTeX": latex})
        });
        let problem = outcome
            .err()
            .map(|it| json!({"field": it.field, "message": it.message, "hint": it.hint}));
        json!({"parts": self.parts, "remarks": self.remarks, "data": self.data, "copies": copies, "problem": problem})
    }
}

impl Observer for Reply {
    fn step(&mut self, step: Step) {
        self.working.step(step);
    }

    fn remark(&mut self, text: &str) {
        self.say("note", text);
    }

    fn progress(&mut self, done: f64, left: Duration) {
        worker::progress(done, left.as_secs_f64());
    }
}
