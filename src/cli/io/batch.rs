//! Many input files that are read on several threads, within the limit on open files.

use super::context::Context;
use super::failure::{Outcome, worst_of};
use super::input::Input;
use crate::system::platform;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// The library starts no more threads than this.
const MAX_OPEN_INPUTS: usize = 64;
/// One each for the input and its output, one for the copy that is made when the output is closed,
/// and one for the C library's own use.
const DESCRIPTORS_PER_FILE: usize = 4;

pub struct Batch {
    /// How many more inputs may be open now.
    free_permits: Mutex<usize>,
    permit_freed: Condvar,
}

/// An open input. Keep it until its output is closed, since it holds the permit for both.
pub struct BatchInput<'a> {
    input: Input,
    /// Declared last, so that the file is closed before its permit is given back.
    _permit: Permit<'a>,
}

/// The right to have one input open.
struct Permit<'a> {
    batch: &'a Batch,
}

impl Context {
    /// Runs `work`, whose inputs must have been reserved.
    pub fn with_batch<T>(&self, work: impl FnOnce(&Batch) -> T) -> T {
        let spare = platform::spare_descriptors(MAX_OPEN_INPUTS * DESCRIPTORS_PER_FILE);
        let free_permits = Mutex::new((spare / DESCRIPTORS_PER_FILE).max(1));
        work(&Batch { free_permits, permit_freed: Condvar::new() })
    }
}

impl Batch {
    /// Waits until there is room for another open file.
    pub fn open(&self, path: &Path) -> io::Result<BatchInput<'_>> {
        let permit = self.wait_for_permit();
        Ok(BatchInput { input: Input::open(path)?, _permit: permit })
    }

    /// As [`Self::open`], for a regular file that a walk has found.
    pub fn open_in_tree(&self, path: &Path) -> io::Result<BatchInput<'_>> {
        let permit = self.wait_for_permit();
        Ok(BatchInput { input: Input::open_in_tree(path)?, _permit: permit })
    }

    fn wait_for_permit(&self) -> Permit<'_> {
        let waited = self.permit_freed.wait_while(self.free_permits(), |count| *count == 0);
        *waited.unwrap_or_else(PoisonError::into_inner) -= 1;
        Permit { batch: self }
    }

    fn free_permits(&self) -> MutexGuard<'_, usize> {
        self.free_permits.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Permit<'_> {
    fn drop(&mut self) {
        let mut free_permits = self.batch.free_permits();
        *free_permits += 1;
        // Waking is a system call, and threads wait only while there is no permit.
        if *free_permits == 1 {
            self.batch.permit_freed.notify_all();
        }
    }
}

/// How the files of a batch have ended so far.
#[derive(Default)]
pub struct Tally {
    good: usize,
    bad: usize,
    worst_exit_code: Option<u8>,
}

impl Tally {
    /// Counts one file, and prints its failure.
    pub fn add(&mut self, context: &Context, outcome: Outcome) {
        match outcome {
            Ok(()) => self.good += 1,
            Err(failure) => {
                self.bad += 1;
                let exit_code = context.print_failure(&failure);
                self.worst_exit_code = self.worst_exit_code.max(Some(exit_code));
            }
        }
    }

    /// Prints the count, and returns the outcome of the whole batch.
    pub fn finish(self, context: &Context) -> Outcome {
        if !context.is_quiet {
            let _ = writeln!(io::stderr(), "{} good, {} bad", self.good, self.bad);
        }
        worst_of(self.worst_exit_code)
    }
}

impl Read for BatchInput<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&self.input).read(buffer)
    }
}

impl Seek for BatchInput<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        (&self.input).seek(target)
    }
}
