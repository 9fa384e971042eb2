//! What every command shares: the common options, the files that it has read, and its diagnostics.

use super::diagnostics;
use super::failure::{Failure, Outcome};
use super::options::Common;
use crate::system::platform::{FileId, StreamId};
use rsakit::diagnostic::{Code, Diagnostic, Level};
use rsakit::internal::keyfile::Passphrase;
use rsakit::internal::keyring::Selection;
use serde_json::Value;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashSet;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;

pub struct Context {
    pub is_quiet: bool,
    pub is_strict: bool,
    force: bool,
    insecure: bool,
    skip_unusable: bool,
    pub passphrase_source: Flag<Source>,
    pub select: Flag<String>,
    pub may_prompt: Cell<bool>,
    pub has_read_protected_key: Cell<bool>,
    /// No output may replace one of these.
    pub inputs: RefCell<HashSet<FileId>>,
    /// The output files, by identity if they exist (`Ok`) and otherwise by path (`Err`). No two may
    /// be the same file.
    pub outputs: RefCell<HashSet<Result<FileId, PathBuf>>>,
    /// The inputs that can be read only once, and are already in use.
    pub used_streams: RefCell<HashSet<StreamId>>,
    /// The passphrase from a file or variable. It is cached, since the file may be a pipe.
    pub given_passphrase: OnceCell<Passphrase>,
    /// Every diagnostic so far, for a JSON report.
    diagnostics: RefCell<Vec<Diagnostic>>,
}

/// Where a passphrase is stored.
#[derive(Clone)]
pub enum Source {
    File(PathBuf),
    Variable(OsString),
}

impl Source {
    pub fn of(file: Option<PathBuf>, variable: Option<OsString>) -> Option<Self> {
        file.map(Self::File).or(variable.map(Self::Variable))
    }

    /// The last word of the flag that gave it, as in `--passphrase-file`.
    pub fn suffix(&self) -> &'static str {
        if matches!(self, Self::File(_)) { "file" } else { "env" }
    }
}

/// An option that remembers whether the command looked at it, so that it can refuse to ignore it.
pub struct Flag<T> {
    value: Option<T>,
    was_used: Cell<bool>,
}

impl<T> Flag<T> {
    fn new(value: Option<T>) -> Self {
        Self { value, was_used: Cell::new(false) }
    }

    /// Returns the value, and records that the command has taken it into account.
    pub fn mark_used(&self) -> Option<&T> {
        self.was_used.set(true);
        self.value.as_ref()
    }

    /// The value, if it was given and has had no effect so far.
    pub fn if_unused(&self) -> Option<&T> {
        self.value.as_ref().filter(|_| !self.was_used.get())
    }
}

impl Context {
    pub fn new(options: Common) -> Self {
        Self {
            is_quiet: options.quiet,
            is_strict: options.strict,
            force: options.force,
            insecure: options.insecure,
            skip_unusable: options.skip_unusable,
            passphrase_source: Flag::new(Source::of(
                options.passphrase_file,
                options.passphrase_env,
            )),
            select: Flag::new(options.select),
            may_prompt: Cell::new(true),
            has_read_protected_key: Cell::new(false),
            inputs: RefCell::default(),
            outputs: RefCell::default(),
            used_streams: RefCell::default(),
            given_passphrase: OnceCell::new(),
            diagnostics: RefCell::default(),
        }
    }

    pub fn force(&self) -> bool {
        self.force
    }

    pub fn insecure(&self) -> bool {
        self.insecure
    }

    pub fn skip_unusable(&self) -> bool {
        self.skip_unusable
    }

    /// Prints a warning or a note. Under `--strict`, a warning is a failure instead, so call this before
    /// anything is written.
    pub fn print_diagnostic(&self, mut diagnostic: Diagnostic) -> Outcome {
        if diagnostic.level > Level::Note && self.is_strict {
            diagnostic.level = Level::Error;
            let hint =
                "`--strict` makes this warning an error; fix its cause, or run without `--strict`";
            return Err(diagnostic.with_advice(hint).into());
        }
        self.print_and_record(diagnostic);
        Ok(())
    }

    /// Prints the diagnostics of a selection, and returns its keys.
    pub fn print_diagnostics<T>(&self, selection: Selection<T>) -> Outcome<T> {
        selection
            .diagnostics
            .into_iter()
            .try_for_each(|diagnostic| self.print_diagnostic(diagnostic))?;
        Ok(selection.chosen)
    }

    /// For a command that goes on after a failure. It returns the exit code.
    pub fn print_failure(&self, failure: &Failure) -> u8 {
        self.diagnostics.borrow_mut().extend(failure.diagnostic().cloned());
        failure.report()
    }

    /// For what is harmless, or was asked for by a flag. A wrong result is never only a warning.
    pub fn warn(&self, code: impl Into<Code>, message: impl Display) -> Outcome {
        self.print_diagnostic(Diagnostic::new(Level::Warning, code.into(), message.to_string()))
    }

    pub fn note(&self, code: impl Into<Code>, message: impl Display) {
        self.print_and_record(Diagnostic::new(Level::Note, code.into(), message.to_string()));
    }

    fn print_and_record(&self, diagnostic: Diagnostic) {
        if !self.is_quiet || diagnostic.level == Level::Error {
            diagnostics::print(&diagnostic);
        }
        self.diagnostics.borrow_mut().push(diagnostic);
    }

    /// Adds the diagnostics so far to a JSON object, as `diagnostics`.
    pub fn with_diagnostics(&self, mut report: Value) -> Value {
        report["diagnostics"] =
            self.diagnostics.borrow().iter().map(diagnostics::as_json).collect();
        report
    }

    /// Runs the work for one of several files, and keeps its diagnostics out of the reports on the
    /// others.
    pub fn for_one_file<T>(&self, work: impl FnOnce() -> T) -> T {
        let count = self.diagnostics.borrow().len();
        let result = work();
        self.diagnostics.borrow_mut().truncate(count);
        result
    }
}
