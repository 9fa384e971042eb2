//! Read, transform and write a stream on several threads, in order and in bounded memory.
//!
//! Each worker takes the next job from the input, transforms it, and leaves the result in a queue.
//! Whoever finds the next result due there writes it. So reading, transforming and writing overlap,
//! and a worker that falls behind holds the others up only once the queue is full.

use crate::runtime::host::Instant;
use crate::{Error, Result, runtime::threads};
use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// A buffer has at most about 256 KiB, so these two bound the memory at about 12 MiB.
const MOST_WORKERS: usize = 16;
const MOST_QUEUED: usize = 32;
const PAGE: usize = 4096;
/// Reading a job from the page cache takes less time than going to sleep and waking up.
const WORTH_SPINNING: Duration = Duration::from_micros(200);

pub(super) struct Job<'a> {
    pub index: u64,
    /// Full, unless this is the last job. Empty only if the whole input is.
    pub data: &'a [u8],
}

/// Where a job's bytes lie in its buffer. Both margins are the transformation's to use.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// A multiple of the page size.
    pub before: usize,
    pub job_size: usize,
    /// At least 1, for the byte that is read ahead.
    pub after: usize,
}

/// One job, which is turned into its result where it lies.
///
/// The bytes start on a page, as a file's do. On Zen 3 the kernel's copy takes several times as long
/// when its destination lies a few bytes above its source within a page, as an allocator's would.
#[derive(Default)]
pub(super) struct Buffer {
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

    fn make_room(&mut self, length: usize) {
        if self.bytes().len() < length {
            self.memory = vec![0; length + PAGE];
            self.start = self.memory.as_ptr().addr().wrapping_neg() % PAGE;
        }
    }

    fn content(&self) -> &[u8] {
        &self.memory[self.start..][self.content.clone()]
    }
}

struct Source<'a> {
    input: &'a mut (dyn Read + Send),
    layout: Layout,
    next_index: u64,
    /// The first byte of the next job, which is how a full job knows that it is not the last.
    lookahead: Option<u8>,
    has_ended: bool,
}

struct Sink<'a> {
    /// Absent while a worker is writing to it.
    output: Option<&'a mut (dyn Write + Send)>,
    next_index: u64,
    queued: BTreeMap<u64, (Buffer, Result<()>)>,
    spare_buffers: Vec<Buffer>,
    failure: Option<Error>,
}

/// Cuts the input into jobs of `job_size` bytes. What `transform` puts in its buffer is written even
/// when it then fails, and nothing after that is.
pub(super) fn run(
    input: &mut (dyn Read + Send),
    output: &mut (dyn Write + Send),
    job_size: usize,
    transform: impl Fn(Job, &mut Vec<u8>) -> Result<()> + Sync,
) -> Result<()> {
    run_in_place(input, output, Layout { before: 0, job_size, after: 1 }, |buffer| {
        let job = Job { index: buffer.index, data: buffer.content() };
        let mut result = Vec::new();
        let outcome = transform(job, &mut result);
        buffer.make_room(result.len());
        buffer.content = 0..result.len();
        buffer.bytes()[..result.len()].copy_from_slice(&result);
        outcome
    })
}

/// The same without a copy: `transform` works in the buffer, and says which part of it to write.
pub(super) fn run_in_place(
    input: &mut (dyn Read + Send),
    output: &mut (dyn Write + Send),
    layout: Layout,
    transform: impl Fn(&mut Buffer) -> Result<()> + Sync,
) -> Result<()> {
    let mut source = Source { input, layout, next_index: 0, lookahead: None, has_ended: false };
    // The first job is done here, so that a short input starts no thread.
    let mut buffer = Buffer::default();
    let outcome =
        source.take(&mut buffer).map_or(Ok(()), |read| read.and_then(|()| transform(&mut buffer)));
    output.write_all(buffer.content()).map_err(Error::write).and(outcome)?;
    if source.has_ended {
        return Ok(());
    }
    let source = Mutex::new(source);
    let queued = BTreeMap::new();
    let spare_buffers = vec![buffer];
    let has_room = Condvar::new();
    let sink = Mutex::new(Sink {
        output: Some(output),
        next_index: 1,
        queued,
        spare_buffers,
        failure: None,
    });
    threads::team(threads::count().min(MOST_WORKERS), &|| {
        // If the caller's reader or writer panics, the other workers must not wait for ever.
        let _alarm = OnPanic(|| {
            lock(&sink).failure.get_or_insert(Error::write(io::Error::other("a worker panicked")));
            has_room.notify_all();
        });
        while let Some(mut buffer) = wait_for_room(&sink, &has_room) {
            let Some(read) = lock(&source).take(&mut buffer) else { return };
            let outcome = read.and_then(|()| transform(&mut buffer));
            lock(&sink).queued.insert(buffer.index, (buffer, outcome));
            write_what_is_due(&sink, &has_room);
        }
    });
    lock(&sink).failure.take().map_or(Ok(()), Err)
}

/// A buffer for the next result, or None after a failure. Only a worker with no job waits, so the job
/// that the queue is waiting for is always under way.
fn wait_for_room(sink: &Mutex<Sink>, has_room: &Condvar) -> Option<Buffer> {
    let is_full = |sink: &mut Sink| sink.queued.len() >= MOST_QUEUED && sink.failure.is_none();
    let mut sink = has_room.wait_while(lock(sink), is_full).unwrap_or_else(PoisonError::into_inner);
    sink.failure.is_none().then(|| sink.spare_buffers.pop().unwrap_or_default())
}

fn write_what_is_due(sink: &Mutex<Sink>, has_room: &Condvar) {
    let mut state = lock(sink);
    let Some(output) = state.output.take() else { return };
    while state.failure.is_none() {
        let due = state.next_index;
        let Some((result, outcome)) = state.queued.remove(&due) else { break };
        drop(state);
        let outcome = output.write_all(result.content()).map_err(Error::write).and(outcome);
        state = lock(sink);
        state.failure = state.failure.take().or(outcome.err());
        state.next_index += 1;
        state.spare_buffers.push(result);
        // Waking is a system call, and workers wait only for a full queue.
        if state.queued.len() + 1 >= MOST_QUEUED || state.failure.is_some() {
            has_room.notify_all();
        }
    }
    state.output = Some(output);
}

impl Source<'_> {
    /// Reads the next job, if there is one. After an error the buffer is empty.
    fn take(&mut self, buffer: &mut Buffer) -> Option<Result<()>> {
        if self.has_ended {
            return None;
        }
        let Layout { before, job_size, after } = self.layout;
        buffer.make_room(before + job_size + after);
        let job = &mut buffer.bytes()[before..][..=job_size];
        let start = self.lookahead.map_or(0, |byte| {
            job[0] = byte;
            1
        });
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

/// Reads until the buffer is full or the input ends, and returns the count.
pub(super) fn fill(input: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match input.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(cause),
        }
    }
    Ok(filled)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    if let Ok(guard) = mutex.try_lock() {
        return guard;
    }
    let start = Instant::now();
    while start.elapsed() < WORTH_SPINNING {
        match mutex.try_lock() {
            Ok(guard) => return guard,
            Err(_) => std::thread::yield_now(),
        }
    }
    threads::lock(mutex)
}

struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0();
        }
    }
}
