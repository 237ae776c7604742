//! The one pool of worker threads of the process.
//!
//! Work is forked and joined inside a turn. Workers therefore run only while a consumer is waiting
//! for rows, and stop when the consumer stops taking turns.

use std::sync::Mutex;

use once_cell::sync::Lazy;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// `None` when the system refuses to start threads; all work then stays on the caller's.
static POOL: Lazy<Option<ThreadPool>> = Lazy::new(|| {
    let builder = ThreadPoolBuilder::new().num_threads(cores().saturating_sub(1).max(1));
    builder.thread_name(|index| format!("cfpq-worker-{index}")).build().ok()
});

fn cores() -> usize {
    static CORES: Lazy<usize> = Lazy::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// The threads that a query gets unless it asks otherwise.
pub fn default_threads() -> usize {
    cores().min(4)
}

/// The most threads that can work on one query, its own included.
pub fn usable_threads(wanted: usize) -> usize {
    wanted.clamp(1, cores().max(2))
}

/// Calls `work` once on each of `workers`, in parallel where threads are free. The caller takes part.
pub fn fork<W: Send>(workers: &mut [W], work: impl Fn(&mut W) + Sync) {
    let others = workers.len().saturating_sub(1);
    let Some(pool) = (others > 0).then(|| POOL.as_ref()).flatten() else {
        return workers.iter_mut().for_each(work);
    };
    let waiting = Mutex::new(workers.iter_mut());
    let drain = || {
        while let Some(worker) = waiting.lock().ok().and_then(|mut rest| rest.next()) {
            work(worker);
        }
    };
    pool.in_place_scope(|scope| {
        (0..others).for_each(|_| scope.spawn(|_| drain()));
        drain();
    });
}

/// Frees `value`, which has about so many `parts`. Very many are freed on a thread of their own, so that a stop is not held up.
pub fn discard(value: impl Send + 'static, parts: usize) {
    if parts > 1 << 16 {
        // If the system refuses a thread, the value is freed here.
        _ = std::thread::Builder::new().name("cfpq-free".to_owned()).spawn(move || drop(value));
    }
}
