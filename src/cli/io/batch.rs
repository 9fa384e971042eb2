//! Many input files that are read on several threads, within the limit on open files.

use super::context::Context;
use super::input::Input;
use crate::system::platform;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// The library starts no more threads than this.
const MOST_AT_ONCE: usize = 64;
/// The input, its output, a copy of that while it is closed, and one for the C library's own use.
const DESCRIPTORS_PER_FILE: usize = 4;

pub struct Batch {
    state: Mutex<State>,
    has_room: Condvar,
}

struct State {
    /// How many more inputs may be open now.
    room: usize,
    warnings: Vec<String>,
}

/// An open input. Keep it until its output is closed, since it holds the room for both.
pub struct BatchInput<'a> {
    input: Input,
    /// Declared last, so that the file is closed before its room is given back.
    turn: Turn<'a>,
}

/// The right to have one input open.
struct Turn<'a>(&'a Batch);

impl Context {
    /// Runs `work`, and then prints the warnings about its inputs, which must have been reserved.
    pub fn with_batch<T>(&self, work: impl FnOnce(&Batch) -> T) -> T {
        let spare = platform::spare_descriptors(MOST_AT_ONCE * DESCRIPTORS_PER_FILE);
        let state = State { room: (spare / DESCRIPTORS_PER_FILE).max(1), warnings: Vec::new() };
        let batch = Batch { state: Mutex::new(state), has_room: Condvar::new() };
        let result = work(&batch);
        let warnings = &mut batch.state().warnings;
        // The order in which the threads finished means nothing.
        warnings.sort();
        warnings.iter().for_each(|warning| self.warn("input-warning", warning));
        result
    }
}

impl Batch {
    /// Waits until there is room for another open file.
    pub fn open(&self, path: &Path) -> io::Result<BatchInput<'_>> {
        let waited = self.has_room.wait_while(self.state(), |state| state.room == 0);
        waited.unwrap_or_else(PoisonError::into_inner).room -= 1;
        let turn = Turn(self);
        Ok(BatchInput { input: Input::open(path)?, turn })
    }

    /// Keeps a warning until the progress line has gone.
    pub fn warn(&self, warning: String) {
        self.state().warnings.push(warning);
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.0.state().room += 1;
        self.0.has_room.notify_one();
    }
}

impl Drop for BatchInput<'_> {
    fn drop(&mut self) {
        if let Some(warning) = self.input.size_warning() {
            self.turn.0.warn(warning);
        }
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
