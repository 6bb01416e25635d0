//! Two halves of a long computation, on two cores when one is free.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

/// From here on, a product of integers takes far longer than starting a thread.
pub const THREAD_BITS: u64 = 100_000;

static IDLE_CORES: LazyLock<AtomicUsize> =
    LazyLock::new(|| thread::available_parallelism().map_or(0, |cores| cores.get() - 1).into());

/// Both results. `is_long` says that each takes far longer than starting a thread.
pub fn join<A: Send, B>(
    is_long: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B,
) -> (A, B) {
    if !is_long || IDLE_CORES.fetch_update(Relaxed, Relaxed, |idle| idle.checked_sub(1)).is_err() {
        return (first(), second());
    }
    // It is run here after all if no thread can be started.
    let (mut first, mut result) = (Some(first), None);
    let mut run_first = || {
        if let Some(first) = first.take() {
            result = Some(first());
            IDLE_CORES.fetch_add(1, Relaxed);
        }
    };
    let second = thread::scope(|scope| {
        _ = thread::Builder::new().spawn_scoped(scope, &mut run_first);
        second()
    });
    run_first();
    (result.expect("it has been run"), second)
}
