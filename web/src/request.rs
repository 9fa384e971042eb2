//! The values of a form, and the command that they stand for.

use crate::problem::{At, Outcome, Problem};
use crate::worker::Input;
use rsakit::Shell;
use rsakit::math::{self, BigInt, Deadline, Radix};
use serde_json::Value;
use std::fmt;
use std::time::Duration;

/// The same default as that of `--seconds`.
const DEFAULT_SECONDS: u32 = 10;

pub struct Request {
    json: Value,
}

impl Request {
    pub fn new(json: &str) -> Self {
        Self { json: serde_json::from_str(json).unwrap_or_default() }
    }

    /// A copy of the request in which `field` has another value.
    pub fn with(&self, field: &str, value: &str) -> Self {
        let mut other = self.json.clone();
        other["values"][field] = value.into();
        Self { json: other }
    }

    pub fn job(&self) -> &str {
        self.json["job"].as_str().unwrap_or_default()
    }

    /// Exactly as typed, unless it is empty.
    pub fn raw(&self, field: &str) -> Option<&str> {
        self.json["values"][field].as_str().filter(|value| !value.is_empty())
    }

    pub fn text(&self, field: &str) -> Option<&str> {
        self.raw(field).map(str::trim).filter(|value| !value.is_empty())
    }

    pub fn is_set(&self, field: &str) -> bool {
        self.text(field).is_some()
    }

    pub fn radix(&self) -> Radix {
        if self.is_set("hex") { Radix::Hex } else { Radix::Decimal }
    }

    pub fn number(&self, field: &str) -> Outcome<Option<BigInt>> {
        self.text(field).map(|text| math::parse(text, self.radix()).at(field)).transpose()
    }

    pub fn needed_number(&self, field: &str) -> Outcome<BigInt> {
        self.number(field)?
            .ok_or_else(|| Problem::new("a number is needed here", "type one, such as 61 or 2^7-1"))
            .at(field)
    }

    pub fn numbers(&self, field: &str) -> Outcome<Vec<BigInt>> {
        self.text(field)
            .map_or(Ok(Vec::new()), |text| math::parse_list(text, self.radix()).at(field))
    }

    /// A size or a count, which is always decimal.
    pub fn count(&self, field: &str) -> Outcome<Option<u32>> {
        let not_a_count = |_| {
            Problem::new(
                "this is not a whole number, or it is negative or too large",
                "type a whole number in digits, such as 8",
            )
        };
        self.text(field).map(|text| text.parse().map_err(not_a_count).at(field)).transpose()
    }

    pub fn deadline(&self) -> Outcome<Deadline> {
        match self.count("seconds")?.unwrap_or(DEFAULT_SECONDS) {
            0 => Err(Problem::new("the time limit is 0 seconds", "give 1 second or more"))
                .at("seconds"),
            seconds => Ok(Deadline::after(Duration::from_secs(seconds.into()))),
        }
    }

    pub fn files(&self, field: &str) -> Vec<Input> {
        let input = |file: &Value| {
            let slot = file["slot"].as_u64()? as u32;
            Some(Input::new(file["name"].as_str()?, file["size"].as_u64()?, slot))
        };
        self.json["files"][field].as_array().into_iter().flatten().filter_map(input).collect()
    }

    pub fn needed_files(&self, field: &str) -> Outcome<Vec<Input>> {
        let files = Some(self.files(field)).filter(|files| !files.is_empty());
        files
            .ok_or_else(|| {
                Problem::new("a file is needed here", "choose one, or drop it on the field")
            })
            .at(field)
    }

    pub fn file(&self, field: &str) -> Outcome<Input> {
        Ok(self.needed_files(field)?.swap_remove(0))
    }

    pub fn shell(&self) -> Shell {
        if self.json["isWindows"] == true { Shell::Windows } else { Shell::Posix }
    }

    /// Starts a command line with `rsakit` and then `words`.
    pub fn command(&self, words: &str) -> Command<'_> {
        Command { request: self, shell: self.shell(), line: format!("rsakit {words}") }
    }
}

/// A line that can be pasted into the user's shell.
#[derive(Clone)]
pub struct Command<'a> {
    request: &'a Request,
    shell: Shell,
    line: String,
}

impl Command<'_> {
    pub fn word(mut self, word: impl ToString) -> Self {
        self.line += &format!(" {}", self.shell.quote(&word.to_string()));
        self
    }

    pub fn words(self, words: impl IntoIterator<Item: ToString>) -> Self {
        words.into_iter().fold(self, Self::word)
    }

    pub fn file(mut self, name: &str) -> Self {
        self.line += &format!(" {}", self.shell.quote_file(name));
        self
    }

    /// `--field VALUE` for each of these fields that is filled in.
    pub fn options(self, fields: &[&str]) -> Self {
        fields.iter().fold(self, |command, field| match command.request.text(field) {
            Some(value) if value.starts_with('-') => command.word(format!("--{field}={value}")),
            Some(value) => command.word(format!("--{field}")).word(value),
            None => command,
        })
    }

    /// `--field` for each of these boxes that is ticked.
    pub fn switches(self, fields: &[&str]) -> Self {
        let request = self.request;
        self.words(
            fields.iter().filter(|field| request.is_set(field)).map(|field| format!("--{field}")),
        )
    }
}

impl fmt::Display for Command<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.line)
    }
}
