//! Read, transform and write a stream on several threads, in order and in bounded memory.
//!
//! Each worker takes the next job from the input, transforms it, and leaves the result in a queue.
//! A worker that finds the next result in order in the queue writes it. So reading, transforming and
//! writing overlap, and a slow worker delays the others only once the queue is full.

mod buffer;
mod source;

pub use buffer::{Buffer, Layout};

use crate::runtime::host::Instant;
use crate::{Error, Result, runtime::threads};
use source::Source;
use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// A buffer has at most about 256 KiB, so these two bound the memory at about 12 MiB.
const MAX_WORKERS: usize = 16;
const MAX_QUEUED: usize = 32;
/// How long to spin for a lock. Reading a job from the page cache takes less time than putting a
/// thread to sleep and waking it.
const MAX_SPIN: Duration = Duration::from_micros(200);

pub struct Job<'a> {
    pub index: u64,
    /// Full, unless this is the last job. Empty only if the whole input is.
    pub data: &'a [u8],
}

/// The output, and the results that wait for their turn to be written.
struct Sink<'a> {
    /// Absent while a worker is writing to it.
    output: Option<&'a mut (dyn Write + Send)>,
    next_index: u64,
    queued: BTreeMap<u64, (Buffer, Result<()>)>,
    spare_buffers: Vec<Buffer>,
    failure: Option<Error>,
}

/// Cuts the input into jobs of `job_size` bytes, and writes their results in order. If `transform`
/// fails, what it has put in its vector is still written, but no later result is.
pub fn run(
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

/// As [`run`], without a copy: `transform` works in the buffer, and sets [`Buffer::content`] to the
/// part that is to be written.
pub fn run_in_place(
    input: &mut (dyn Read + Send),
    output: &mut (dyn Write + Send),
    layout: Layout,
    transform: impl Fn(&mut Buffer) -> Result<()> + Sync,
) -> Result<()> {
    let mut source = Source::new(input, layout);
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
    threads::team(threads::count().min(MAX_WORKERS), &|| {
        // If the caller's reader or writer panics, the other workers must not wait for ever.
        let _panic_guard = OnPanic(|| {
            lock(&sink).failure.get_or_insert(Error::write(io::Error::other("a worker panicked")));
            has_room.notify_all();
        });
        while let Some(mut buffer) = wait_for_room(&sink, &has_room) {
            let Some(read) = lock(&source).take(&mut buffer) else { return };
            let outcome = read.and_then(|()| transform(&mut buffer));
            lock(&sink).queued.insert(buffer.index, (buffer, outcome));
            write_ready_results(&sink, &has_room);
        }
    });
    lock(&sink).failure.take().map_or(Ok(()), Err)
}

/// A buffer for the next result, or None after a failure. Only a worker with no job waits, so the job
/// that the queue is waiting for is always under way.
fn wait_for_room(sink: &Mutex<Sink>, has_room: &Condvar) -> Option<Buffer> {
    let is_full = |sink: &mut Sink| sink.queued.len() >= MAX_QUEUED && sink.failure.is_none();
    let mut sink = has_room.wait_while(lock(sink), is_full).unwrap_or_else(PoisonError::into_inner);
    sink.failure.is_none().then(|| sink.spare_buffers.pop().unwrap_or_default())
}

/// Writes queued results for as long as the next one in order is there, unless another worker is
/// already doing so.
fn write_ready_results(sink: &Mutex<Sink>, has_room: &Condvar) {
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
        if state.queued.len() + 1 >= MAX_QUEUED || state.failure.is_some() {
            has_room.notify_all();
        }
    }
    state.output = Some(output);
}

/// Locks `mutex`, spinning briefly before it sleeps.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    if let Ok(guard) = mutex.try_lock() {
        return guard;
    }
    let start = Instant::now();
    while start.elapsed() < MAX_SPIN {
        match mutex.try_lock() {
            Ok(guard) => return guard,
            Err(_) => std::thread::yield_now(),
        }
    }
    threads::lock(mutex)
}

/// Calls its function if it is dropped during a panic.
struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let Self(action) = self;
            action();
        }
    }
}
