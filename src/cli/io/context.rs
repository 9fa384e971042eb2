//! What every command shares: the common options, the files that it has read, and what it has said.

use super::failure::{Failure, Outcome};
use super::options::Common;
use crate::system::platform::FileId;
use crate::system::terminal;
use rsakit::keyfile::Passphrase;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashSet;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;

pub struct Context {
    pub is_quiet: bool,
    is_strict: bool,
    force: Flag<()>,
    insecure: Flag<()>,
    pub passphrase_source: Flag<Source>,
    pub select: Flag<String>,
    pub may_prompt: Cell<bool>,
    /// No output may replace one of these.
    pub inputs: RefCell<HashSet<FileId>>,
    /// Each by its identity if it exists, and else by its name. No two may be the same.
    pub outputs: RefCell<HashSet<Result<FileId, PathBuf>>>,
    pub has_used_stdin: Cell<bool>,
    /// Its file may be a pipe, which can be read only once.
    pub given_passphrase: OnceCell<Passphrase>,
    cautions: RefCell<Vec<String>>,
}

#[derive(Clone)]
pub enum Source {
    File(PathBuf),
    Variable(OsString),
}

impl Source {
    pub fn of(file: Option<PathBuf>, variable: Option<OsString>) -> Option<Self> {
        file.map(Self::File).or(variable.map(Self::Variable))
    }

    /// How its flags end.
    pub fn suffix(&self) -> &'static str {
        if matches!(self, Self::File(_)) { "file" } else { "env" }
    }
}

/// An option that remembers whether the command looked at it, so that none is ignored in silence.
pub struct Flag<T> {
    value: Option<T>,
    was_heeded: Cell<bool>,
}

impl<T> Flag<T> {
    fn new(value: Option<T>) -> Self {
        Self { value, was_heeded: Cell::new(false) }
    }

    pub fn heed(&self) -> Option<&T> {
        self.was_heeded.set(true);
        self.value.as_ref()
    }

    /// The value, if it was given and has had no effect so far.
    pub fn unheeded(&self) -> Option<&T> {
        self.value.as_ref().filter(|_| !self.was_heeded.get())
    }
}

impl Context {
    pub fn new(options: Common) -> Self {
        let (inputs, outputs, has_used_stdin, given_passphrase, cautions) = Default::default();
        Self {
            is_quiet: options.quiet,
            is_strict: options.strict,
            force: Flag::new(options.force.then_some(())),
            insecure: Flag::new(options.insecure.then_some(())),
            passphrase_source: Flag::new(Source::of(
                options.passphrase_file,
                options.passphrase_env,
            )),
            select: Flag::new(options.select),
            may_prompt: Cell::new(true),
            inputs,
            outputs,
            has_used_stdin,
            given_passphrase,
            cautions,
        }
    }

    pub fn force(&self) -> bool {
        self.force.heed().is_some()
    }

    pub fn insecure(&self) -> bool {
        self.insecure.heed().is_some()
    }

    /// A warning about who can read a file, whose signature counts, or whether a key is protected.
    /// Call this before anything is written.
    pub fn caution(&self, message: impl Display) -> Outcome {
        if self.is_strict {
            return Err(Failure::new(
                message,
                "`--strict` makes this caution an error; mend its cause, or leave the option out",
            ));
        }
        terminal::say(terminal::CAUTION, &message);
        self.cautions.borrow_mut().push(message.to_string());
        Ok(())
    }

    /// Those given so far, for a JSON report.
    pub fn cautions(&self) -> Vec<String> {
        self.cautions.borrow().clone()
    }

    pub fn warn(&self, message: impl Display) {
        if !self.is_quiet {
            terminal::say(terminal::WARNING, message);
        }
    }

    pub fn note(&self, message: impl Display) {
        if !self.is_quiet {
            terminal::say(terminal::NOTE, message);
        }
    }

    /// Names the common options that were given in vain.
    pub fn report_unheeded(&self) {
        if let Some(source) = self.passphrase_source.unheeded() {
            self.warn(format!(
                "`--passphrase-{}` had no effect: it opens a protected key, and none was read",
                source.suffix()
            ));
        }
        if self.select.unheeded().is_some() {
            self.warn("`--select` had no effect: it picks one key of a file, and this command takes all or none");
        }
        if self.force.unheeded().is_some() {
            self.warn("`--force` had no effect: it replaces an output file, and none was named, as with `-o FILE`");
        }
        if self.insecure.unheeded().is_some() {
            self.warn("`--insecure` had no effect: it applies to `keygen`, `encrypt`, `rewrap` and `sign`");
        }
    }
}
