//! How many threads the library uses, and the two ways it spreads work over them.

use crate::runtime::host;
use std::cell::Cell;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

/// Each worker holds a stack and buffers, so memory stays bounded only if their number does.
const MOST_THREADS: usize = 64;

static CHOSEN: AtomicUsize = AtomicUsize::new(0);
thread_local!(static SHARE: Cell<usize> = const { Cell::new(MOST_THREADS) });

/// Sets how many threads each later call may use, up to 64. The default, 0, means one a core.
pub fn set_threads(count: usize) {
    CHOSEN.store(count, Relaxed);
}

pub(crate) fn count() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    let count = match CHOSEN.load(Relaxed) {
        _ if host::IS_BROWSER => 1,
        0 => *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from)),
        chosen => chosen,
    };
    count.min(SHARE.get())
}

/// Runs `work` with no more than `share` threads at its call.
pub(crate) fn at_most<T>(share: usize, work: impl FnOnce() -> T) -> T {
    let before = SHARE.replace(share.min(SHARE.get()));
    let result = work();
    SHARE.set(before);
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

/// A panic is reported where it happens, so a poisoned lock says nothing new.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
