//! What every command shares: the common options, and the files that it has read.

use crate::arguments::Common;
use crate::platform::FileId;
use crate::terminal;
use rsakit::keyfile::Passphrase;
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashSet;
use std::fmt::Display;

pub struct Context {
    pub options: Common,
    /// No output may replace one of these.
    pub inputs: RefCell<HashSet<FileId>>,
    pub has_used_stdin: Cell<bool>,
    /// Its file may be a pipe, which can be read only once.
    pub given_passphrase: OnceCell<Passphrase>,
}

impl Context {
    pub fn new(options: Common) -> Self {
        let (inputs, has_used_stdin, given_passphrase) = Default::default();
        Self { options, inputs, has_used_stdin, given_passphrase }
    }

    pub fn warn(&self, message: impl Display) {
        if !self.options.quiet {
            terminal::say(terminal::WARNING, message);
        }
    }

    pub fn note(&self, message: impl Display) {
        if !self.options.quiet {
            terminal::say(terminal::NOTE, message);
        }
    }
}
