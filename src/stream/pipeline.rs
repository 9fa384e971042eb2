//! Read, transform and write a stream on several threads, in order and in bounded memory.
//!
//! Each worker takes the next job from the input, transforms it, and leaves the result in a queue.
//! Whoever finds the next result due there writes it. So reading, transforming and writing overlap,
//! and a worker that falls behind holds the others up only once the queue is full.

use crate::{Error, Result, threads};
use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A job or a result has about 256 KiB, so these two bound the memory at about 12 MiB.
const MOST_WORKERS: usize = 16;
const MOST_QUEUED: usize = 16;
/// Reading a job from the page cache takes less time than going to sleep and waking up.
const WORTH_SPINNING: Duration = Duration::from_micros(200);

pub(super) struct Job<'a> {
    pub index: u64,
    /// Full, unless this is the last job. Empty only if the whole input is.
    pub data: &'a [u8],
    pub is_last: bool,
}

struct Source<'a> {
    input: &'a mut (dyn Read + Send),
    next_index: u64,
    /// The first byte of the next job, which is how a full job knows that it is not the last.
    lookahead: Option<u8>,
    has_ended: bool,
}

struct Sink<'a> {
    /// Absent while a worker is writing to it.
    output: Option<&'a mut (dyn Write + Send)>,
    next_index: u64,
    queued: BTreeMap<u64, (Vec<u8>, Result<()>)>,
    spare_buffers: Vec<Vec<u8>>,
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
    let mut source = Source { input, next_index: 0, lookahead: None, has_ended: false };
    // The first job is done here, so that a short input starts no thread.
    let (mut buffer, mut result) = (vec![0; job_size + 1], Vec::new());
    let outcome = source.take(&mut buffer).map_or(Ok(()), |(_, job)| transform(job?, &mut result));
    output.write_all(&result).map_err(Error::write).and(outcome)?;
    if source.has_ended {
        return Ok(());
    }
    drop((buffer, result));
    let source = Mutex::new(source);
    let (queued, spare_buffers, has_room) = (BTreeMap::new(), Vec::new(), Condvar::new());
    let sink = Mutex::new(Sink {
        output: Some(output),
        next_index: 1,
        queued,
        spare_buffers,
        failure: None,
    });
    threads::team(threads::count().min(MOST_WORKERS), || {
        // If the caller's reader or writer panics, the other workers must not wait for ever.
        let _alarm = OnPanic(|| {
            lock(&sink).failure.get_or_insert(Error::write(io::Error::other("a worker panicked")));
            has_room.notify_all();
        });
        let mut buffer = vec![0; job_size + 1];
        while let Some(mut result) = wait_for_room(&sink, &has_room) {
            let Some((index, job)) = lock(&source).take(&mut buffer) else { return };
            result.clear();
            let outcome = job.and_then(|job| transform(job, &mut result));
            lock(&sink).queued.insert(index, (result, outcome));
            write_what_is_due(&sink, &has_room);
        }
    });
    lock(&sink).failure.take().map_or(Ok(()), Err)
}

/// A buffer for the next result, or None after a failure. Only a worker with no job waits, so the job
/// that the queue is waiting for is always under way.
fn wait_for_room(sink: &Mutex<Sink>, has_room: &Condvar) -> Option<Vec<u8>> {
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
        let outcome = output.write_all(&result).map_err(Error::write).and(outcome);
        state = lock(sink);
        state.failure = state.failure.take().or(outcome.err());
        state.next_index += 1;
        state.spare_buffers.push(result);
        has_room.notify_all();
    }
    state.output = Some(output);
}

impl Source<'_> {
    /// `buffer` has room for a job and one byte more.
    fn take<'a>(&mut self, buffer: &'a mut [u8]) -> Option<(u64, Result<Job<'a>>)> {
        if self.has_ended {
            return None;
        }
        let (index, job_size) = (self.next_index, buffer.len() - 1);
        let start = self.lookahead.map_or(0, |byte| {
            buffer[0] = byte;
            1
        });
        let length = fill(self.input, &mut buffer[start..]).map(|count| start + count);
        self.next_index += 1;
        self.lookahead = Some(buffer[job_size]);
        self.has_ended = !length.as_ref().is_ok_and(|&length| length > job_size);
        let is_last = self.has_ended;
        let job =
            length.map(|length| Job { index, data: &buffer[..length.min(job_size)], is_last });
        Some((index, job.map_err(Error::read)))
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
    let start = Instant::now();
    while start.elapsed() < WORTH_SPINNING {
        match mutex.try_lock() {
            Ok(guard) => return guard,
            Err(_) => std::thread::yield_now(),
        }
    }
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0();
        }
    }
}
