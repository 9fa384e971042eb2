//! What every command shares: the common options, the files that it has read, and its report.
//!
//! To get the common JSON report, a command declares `#[arg(long)] json: bool`, calls
//! [`Context::refuse_data_on_stdout`] before any work, and then calls [`Context::report_keys`] and
//! [`Context::report_file`]. Dispatch prints the report, whether the command succeeds or fails.

use super::diagnostics;
use super::failure::{Failure, Outcome};
use super::input::is_dash;
use super::options::Common;
use super::report::{JsonList, print_json_lists};
use crate::system::platform::{self, FileId, StreamId};
use rsakit::PublicKey;
use rsakit::diagnostic::{Code, Diagnostic, Level};
use rsakit::internal::keyfile::Passphrase;
use rsakit::internal::keyring::{Selected, Selection};
use serde_json::{Value, json};
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashSet;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::{Path, PathBuf};

pub struct Context {
    pub is_quiet: bool,
    pub is_strict: bool,
    wants_json: bool,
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
    /// The lists `keys` and `files` of the common JSON report.
    reported_keys: RefCell<JsonList>,
    reported_files: RefCell<JsonList>,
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
    pub fn new(options: Common, wants_json: bool) -> Self {
        Self {
            is_quiet: options.quiet,
            is_strict: options.strict,
            wants_json,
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
            reported_keys: RefCell::default(),
            reported_files: RefCell::default(),
        }
    }

    /// Whether `--json` was given. Stdout then holds nothing but the report.
    pub fn wants_json(&self) -> bool {
        self.wants_json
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

    /// For a command that goes on after a failure. Unlike [`Failure::report`], it also puts the
    /// failure into the JSON report. It returns the exit code.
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

    /// Under `--json`, fails if `output` is stdout. Call it before any work, with the path that the
    /// data will go to.
    pub fn refuse_data_on_stdout(&self, output: &Path) -> Outcome {
        let is_redirected_there = || {
            let stdout = platform::stdout().ok().and_then(|stdout| FileId::of_file(&stdout));
            stdout.is_some() && output.is_file() && FileId::of_path(output) == stdout
        };
        let is_named = is_dash(output) || platform::descriptor_named(output) == Some(1);
        if self.wants_json && (is_named || is_redirected_there()) {
            return Err(Failure::new(
                "the data and the report of `--json` cannot both go to stdout",
                "give the data a file of its own, as with `-o FILE`, or leave out `--json`",
            ));
        }
        Ok(())
    }

    /// Adds the keys that the command uses to the JSON report.
    pub fn report_keys(&self, keys: &[Selected]) {
        for key in keys {
            self.report_key(&key.public, key.source.as_deref(), key.label.as_deref());
        }
    }

    pub fn report_key(&self, key: &PublicKey, file: Option<&str>, label: Option<&str>) {
        if self.wants_json {
            let entry = json!({"file": file, "label": label, "fingerprint": key.fingerprint()});
            self.reported_keys.borrow_mut().push(&entry);
        }
    }

    /// Adds a file to the JSON report. Call it once `output` is complete.
    pub fn report_file(&self, input: impl AsRef<Path>, output: impl AsRef<Path>) {
        self.report_output(Some(input.as_ref()), output.as_ref());
    }

    /// As [`Self::report_file`], for an output that may have no input, such as a new key.
    pub fn report_output(&self, input: Option<&Path>, output: &Path) {
        if self.wants_json {
            let input = input.map(Path::to_string_lossy);
            let entry = json!({"input": input, "output": output.to_string_lossy()});
            self.reported_files.borrow_mut().push(&entry);
        }
    }

    /// Prints the common JSON report. Only dispatch calls this.
    pub fn print_common_report(&self) -> Outcome {
        let mut listed = JsonList::default();
        for diagnostic in self.diagnostics.borrow().iter() {
            listed.push(&diagnostics::as_json(diagnostic));
        }
        print_json_lists(&[
            ("keys", &self.reported_keys.borrow()),
            ("files", &self.reported_files.borrow()),
            ("diagnostics", &listed),
        ])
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
