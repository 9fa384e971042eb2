//! Read, transform and write a stream on several threads, in order and in bounded memory.
//!
//! Each worker takes the next job from the input, transforms it in its own buffers, and waits for its
//! turn to write. So the three overlap, and a job's bytes stay in one core's cache.

use crate::{Error, Result, threads};
use std::io::{self, Read, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// A worker holds about 1 MiB, and more of them than this would only wait to read and write.
const MOST_WORKERS: usize = 16;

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
    output: &'a mut (dyn Write + Send),
    turn: u64,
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
    let source = Mutex::new(Source { input, next_index: 0, lookahead: None, has_ended: false });
    let (sink, turn_passed) = (Mutex::new(Sink { output, turn: 0, failure: None }), Condvar::new());
    threads::team(threads::count().min(MOST_WORKERS), || {
        // If the caller's reader or writer panics, the other workers must not wait for ever.
        let _alarm = OnPanic(|| {
            lock(&sink).failure.get_or_insert(Error::write(io::Error::other("a worker panicked")));
            turn_passed.notify_all();
        });
        let (mut buffer, mut result) = (vec![0; job_size + 1], Vec::new());
        loop {
            let Some((index, job)) = lock(&source).take(&mut buffer) else { return };
            result.clear();
            let outcome = job.and_then(|job| transform(job, &mut result));
            let must_wait = |sink: &mut Sink| sink.turn != index && sink.failure.is_none();
            let mut sink = turn_passed
                .wait_while(lock(&sink), must_wait)
                .unwrap_or_else(PoisonError::into_inner);
            if sink.failure.is_none() {
                sink.failure =
                    sink.output.write_all(&result).map_err(Error::write).and(outcome).err();
                sink.turn += 1;
            }
            let has_failed = sink.failure.is_some();
            drop(sink);
            turn_passed.notify_all();
            if has_failed {
                return;
            }
        }
    });
    lock(&sink).failure.take().map_or(Ok(()), Err)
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
