//! The `rsakit` command that a form stands for.

use crate::request::Request;
use rsakit::internal::Shell;
use std::fmt;

/// A line that can be pasted into the user's shell.
#[derive(Clone)]
pub struct Command<'a> {
    request: &'a Request,
    shell: Shell,
    line: String,
    /// The files in the line that stand for pasted text.
    pub pasted: Vec<String>,
}

impl Request {
    /// Starts a command line with `rsakit` and then `words`.
    pub fn command(&self, words: &str) -> Command<'_> {
        Command {
            request: self,
            shell: self.shell(),
            line: format!("rsakit {words}"),
            pasted: Vec::new(),
        }
    }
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
        self.pasted.extend(self.request.is_pasted(name).then(|| name.into()));
        self
    }

    /// `flag FILE` for each file in `field`.
    pub fn files(self, flag: &str, field: &str) -> Self {
        let inputs = self.request.files(field);
        inputs.iter().fold(self, |command, input| command.word(flag).file(&input.name))
    }

    /// The arguments that give the keys of the form.
    pub fn keys(self) -> Self {
        self.files("-k", "key").options(&["select"]).switches(&["skip-unusable", "insecure"])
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
