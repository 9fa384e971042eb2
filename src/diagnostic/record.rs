//! One thing that a user should be told.

use super::advice::Advice;
use super::code::Code;
use std::fmt;

/// How much a [`Diagnostic`] matters. The levels are ordered from the least serious to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// Information about what was done. Nothing is wrong.
    Note,
    /// Something is odd but harmless, or is what the user asked for. It never reports a wrong result.
    Warning,
    /// The job failed.
    Error,
}

impl Level {
    /// The level in lower case, as in JSON reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// An error, a warning or a note. It displays as `SOURCE: line N: MESSAGE`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub level: Level,
    /// What it is about.
    pub code: Code,
    /// The same in a sentence. It may quote untrusted text, and never holds a secret.
    pub message: String,
    /// The name of the file that it is about, if that is known.
    pub source: Option<String>,
    /// The line of that file, counted from 1. A binary file has no lines.
    pub line: Option<usize>,
    /// What the user can do about it.
    pub advice: Option<Advice>,
}

impl Diagnostic {
    /// A diagnostic with no source, line or advice.
    pub fn new(level: Level, code: Code, message: impl Into<String>) -> Self {
        Self { level, code, message: message.into(), source: None, line: None, advice: None }
    }

    /// The same diagnostic, about the file with this name.
    pub fn in_source(self, name: impl Into<String>) -> Self {
        Self { source: Some(name.into()), ..self }
    }

    /// The same diagnostic, with this advice.
    pub fn with_advice(self, advice: impl Into<Advice>) -> Self {
        Self { advice: Some(advice.into()), ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(source) = &self.source {
            write!(f, "{source}: ")?;
        }
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.message)
    }
}
