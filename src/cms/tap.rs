//! Working on content while it is read, so that one thread can copy it while another hashes it.

use crate::Result;
use std::io::{self, Read};

struct Tap<R, F> {
    input: R,
    work: F,
}

/// Gives each piece of `input` to `work` before the reader gets it.
pub fn tap(input: impl Read, work: impl FnMut(&[u8]) -> Result<()>) -> impl Read {
    Tap { input, work }
}

impl<R: Read, F: FnMut(&[u8]) -> Result<()>> Read for Tap<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        (self.work)(&buffer[..count])?;
        Ok(count)
    }
}
