//! Why a job failed, and which field of the form is at fault.

use rsakit::ErrorKind;
use rsakit::diagnostic::{Advice, Code, Diagnostic, Level};
use std::fmt::Display;

pub type Outcome<T = ()> = Result<T, Problem>;

pub struct Problem {
    pub field: Option<String>,
    pub diagnostic: Box<Diagnostic>,
    /// Whether it is the answer "no" to a verification.
    pub is_verdict: bool,
}

impl Problem {
    pub fn new(message: impl Display, hint: impl Into<Advice>) -> Self {
        let diagnostic =
            Diagnostic::new(Level::Error, "usage".into(), message.to_string()).with_advice(hint);
        Self { field: None, diagnostic: Box::new(diagnostic), is_verdict: false }
    }

    pub fn is(&self, kinds: &[ErrorKind]) -> bool {
        matches!(self.diagnostic.code, Code::Error(kind) if kinds.contains(&kind))
    }

    /// Names the field that caused it, unless one is named already.
    pub fn at(self, field: &str) -> Self {
        Self { field: self.field.or(Some(field.into())), ..self }
    }
}

impl From<rsakit::Error> for Problem {
    fn from(error: rsakit::Error) -> Self {
        Self {
            field: None,
            diagnostic: Box::new(error.diagnostic()),
            is_verdict: error.is_verdict(),
        }
    }
}

pub trait At<T>: Sized {
    /// See [`Problem::at`].
    fn at(self, field: &str) -> Outcome<T>;

    /// Names the file in that field too.
    fn about(self, field: &str, file: &str) -> Outcome<T> {
        self.at(field).map_err(|mut problem| {
            problem.diagnostic.source.get_or_insert_with(|| file.into());
            problem
        })
    }
}

impl<T, E: Into<Problem>> At<T> for Result<T, E> {
    fn at(self, field: &str) -> Outcome<T> {
        self.map_err(|error| error.into().at(field))
    }
}
