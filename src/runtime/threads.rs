//! How many threads the library uses, and the two ways it spreads work over them.

use crate::runtime::host;
use std::cell::Cell;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

/// Each worker holds a stack and buffers, so memory stays bounded only if their number does.
const MAX_THREADS: usize = 64;

/// The count from [`set_threads`], or 0.
static REQUESTED: AtomicUsize = AtomicUsize::new(0);
// The limit that `at_most` has put on work that starts from this thread.
thread_local!(static LOCAL_LIMIT: Cell<usize> = const { Cell::new(MAX_THREADS) });

/// Sets how many threads each later call may use, up to 64. The default, 0, means one for each core.
pub fn set_threads(count: usize) {
    REQUESTED.store(count, Relaxed);
}

/// How many threads a job that starts now may use.
pub(crate) fn count() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    let count = match REQUESTED.load(Relaxed) {
        _ if host::IS_BROWSER => 1,
        0 => *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from)),
        requested => requested,
    };
    count.min(LOCAL_LIMIT.get())
}

/// Runs `work` on this thread, and lets it use at most `limit` threads.
pub(crate) fn at_most<T>(limit: usize, work: impl FnOnce() -> T) -> T {
    let before = LOCAL_LIMIT.replace(limit.min(LOCAL_LIMIT.get()));
    let result = work();
    LOCAL_LIMIT.set(before);
    result
}

/// Runs `work` on up to `workers` threads, this one included.
///
/// Any one worker must be able to finish the job alone, since the system may refuse more threads.
pub(crate) fn team(workers: usize, work: &(dyn Fn() + Sync)) {
    if workers <= 1 || host::IS_BROWSER {
        return work();
    }
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..workers).map_while(spawn).collect();
        work();
        for helper in helpers {
            helper.join().unwrap_or_else(|panic| resume_unwind(panic));
        }
    });
}

/// `items.iter().map(work)` on all threads, with the results in order.
pub(crate) fn map<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> T + Sync) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let results: Vec<_> = items.iter().map(|_| Mutex::new(None)).collect();
    team(count().min(items.len()), &|| {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        for index in indices.take_while(|&index| index < items.len()) {
            *lock(&results[index]) = Some(work(&items[index]));
        }
    });
    results.iter().filter_map(|result| lock(result).take()).collect()
}

/// Locks `mutex` even if it is poisoned. The panic that poisoned it is reported by its own thread.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
