//! Two halves of a long computation, on two cores when one is free.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

static IDLE_CORES: LazyLock<AtomicUsize> =
    LazyLock::new(|| thread::available_parallelism().map_or(0, |cores| cores.get() - 1).into());

/// Both results. `is_long` says that each takes far longer than starting a thread.
pub fn join<A: Send, B>(
    is_long: bool,
    first: impl Fn() -> A + Sync,
    second: impl FnOnce() -> B,
) -> (A, B) {
    if !is_long || IDLE_CORES.fetch_update(Relaxed, Relaxed, |idle| idle.checked_sub(1)).is_err() {
        return (first(), second());
    }
    let first_then_rest = || (first(), IDLE_CORES.fetch_add(1, Relaxed)).0;
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, first_then_rest);
        let second = second();
        match helper.map(|helper| helper.join()) {
            Ok(Ok(first)) => (first, second),
            Ok(Err(panic)) => std::panic::resume_unwind(panic),
            Err(_) => (first_then_rest(), second),
        }
    })
}
