//! The memory that holds one job.

use std::ops::Range;

const PAGE: usize = 4096;

/// Where a job's bytes lie in its buffer. The transformation may use the space before and after
/// them.
#[derive(Clone, Copy)]
pub struct Layout {
    /// A multiple of the page size.
    pub before: usize,
    pub job_size: usize,
    /// At least 1, for the byte that is read ahead.
    pub after: usize,
}

/// One job, which is transformed in place into its result.
///
/// The bytes are aligned to a page, as they are in the page cache. On Zen 3, the kernel copies
/// several times more slowly if the destination's offset in its page is a few bytes above the
/// source's. An ordinary allocation would have such an offset.
#[derive(Default)]
pub struct Buffer {
    memory: Vec<u8>,
    start: usize,
    /// Within [`Self::bytes`]: first what was read, and then what is to be written.
    pub content: Range<usize>,
    pub index: u64,
    pub is_last: bool,
}

impl Buffer {
    pub fn bytes(&mut self) -> &mut [u8] {
        &mut self.memory[self.start..]
    }

    pub(super) fn make_room(&mut self, length: usize) {
        if self.bytes().len() < length {
            self.memory = vec![0; length + PAGE];
            self.start = self.memory.as_ptr().addr().wrapping_neg() % PAGE;
        }
    }

    pub(super) fn content(&self) -> &[u8] {
        &self.memory[self.start..][self.content.clone()]
    }
}
