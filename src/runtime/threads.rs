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

static PLACEMENT: OnceLock<Placement> = OnceLock::new();

/// How a new thread gets a core of its own.
///
/// A system may start it on its parent's core and leave it there for milliseconds, which is all that
/// a short job lasts. Linux does so in some virtual machines.
pub struct Placement {
    /// The core that runs the calling thread.
    pub current_core: fn() -> Option<usize>,
    /// Moves the calling thread from this core to any other.
    pub leave_core: fn(usize),
}

/// Sets how every later thread is placed. Only the first call counts. With none, the system decides.
pub fn set_placement(placement: Placement) {
    PLACEMENT.get_or_init(|| placement);
}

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

/// Starts `work` on a new thread. None if the system refuses one.
pub(crate) fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope thread::Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<thread::ScopedJoinHandle<'scope, T>> {
    let parent =
        PLACEMENT.get().and_then(|placement| Some((placement, (placement.current_core)()?)));
    let helper = thread::Builder::new().spawn_scoped(scope, move || {
        if let Some((placement, parents_core)) = parent
            && (placement.current_core)() == Some(parents_core)
        {
            (placement.leave_core)(parents_core);
        }
        work()
    });
    // A helper that waits for this core cannot leave it until it has run.
    if parent.is_some() {
        thread::yield_now();
    }
    helper.ok()
}

/// Runs `work` on up to `workers` threads, this one included.
///
/// Any one worker must be able to finish the job alone, since the system may refuse more threads.
pub(crate) fn team(workers: usize, work: &(dyn Fn() + Sync)) {
    if workers <= 1 || host::IS_BROWSER {
        return work();
    }
    thread::scope(|scope| {
        let helpers: Vec<_> = (1..workers).map_while(|_| spawn(scope, work)).collect();
        work();
        for helper in helpers {
            helper.join().unwrap_or_else(|panic| resume_unwind(panic));
        }
    });
}

/// `items.iter().map(work)` on all threads, with the results in order.
pub(crate) fn map<I: Sync, T: Send>(items: &[I], work: impl Fn(&I) -> T + Sync) -> Vec<T> {
    // Even counting the cores takes the system a while.
    if items.len() <= 1 {
        return items.iter().map(work).collect();
    }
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
