//! Cutting the input into jobs.

use super::buffer::{Buffer, Layout};
use crate::stream::support::retry::fill;
use crate::{Error, Result};
use std::io::Read;

pub struct Source<'a> {
    input: &'a mut (dyn Read + Send),
    layout: Layout,
    next_index: u64,
    /// The first byte of the next job. Reading it ahead shows whether a full job is the last one.
    lookahead: Option<u8>,
    pub has_ended: bool,
}

impl<'a> Source<'a> {
    pub fn new(input: &'a mut (dyn Read + Send), layout: Layout) -> Self {
        Self { input, layout, next_index: 0, lookahead: None, has_ended: false }
    }

    /// Reads the next job, if there is one. After an error the buffer is empty.
    pub fn take(&mut self, buffer: &mut Buffer) -> Option<Result<()>> {
        if self.has_ended {
            return None;
        }
        let Layout { before, job_size, after } = self.layout;
        buffer.make_room(before + job_size + after);
        let job = &mut buffer.bytes()[before..][..=job_size];
        let mut start = 0;
        if let Some(byte) = self.lookahead {
            job[0] = byte;
            start = 1;
        }
        let length = fill(self.input, &mut job[start..]).map(|count| start + count);
        self.lookahead = Some(job[job_size]);
        self.has_ended = !length.as_ref().is_ok_and(|&length| length > job_size);
        buffer.content = before..before + length.as_ref().map_or(0, |&length| length.min(job_size));
        buffer.index = self.next_index;
        buffer.is_last = self.has_ended;
        self.next_index += 1;
        Some(length.map(drop).map_err(Error::read))
    }
}
