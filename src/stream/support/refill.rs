//! A reader made from something that produces bytes a batch at a time.

use super::retry;
use crate::Result;
use std::io::{self, BufRead, Read};

pub trait Batches {
    /// Appends the next batch, which may be empty, and says whether more may follow.
    ///
    /// After a failed read of the input, the next call must go on where this one stopped.
    fn append_next(&mut self, buffer: &mut Vec<u8>) -> Result<bool>;
}

pub struct Refill<B> {
    batches: B,
    buffer: Vec<u8>,
    position: usize,
    /// An error waits here until the bytes before it have been read.
    has_more: Result<bool>,
}

impl<B> Refill<B> {
    pub fn new(batches: B) -> Self {
        Self { batches, buffer: Vec::new(), position: 0, has_more: Ok(true) }
    }

    pub fn batches(&self) -> &B {
        &self.batches
    }

    /// Reports a waiting error. An error about damaged data is repeated on every call, so that it
    /// is never mistaken for the end of the input.
    fn check_for_more(&mut self) -> Result<bool> {
        let next_time = match &self.has_more {
            Ok(has_more) => Ok(*has_more),
            Err(error) if retry::can_resume(error) => Ok(true),
            Err(error) => Err(retry::repeated(error)),
        };
        std::mem::replace(&mut self.has_more, next_time)
    }
}

impl<B: Batches> BufRead for Refill<B> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.position == self.buffer.len() && self.check_for_more()? {
            self.buffer.clear();
            self.position = 0;
            self.has_more = self.batches.append_next(&mut self.buffer);
        }
        Ok(&self.buffer[self.position..])
    }

    fn consume(&mut self, count: usize) {
        self.position += count;
    }
}

impl<B: Batches> Read for Refill<B> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
