//! Two halves of a long computation, on two cores when one is free.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use dashu_int::UBig;
use dashu_int::ops::BitTest;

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

/// `a · b`. A free core takes half of the longer factor. That is more work in all, so it is done
/// only then.
pub fn mul(a: &UBig, b: &UBig) -> UBig {
    let (long, short) = if a.bit_len() < b.bit_len() { (b, a) } else { (a, b) };
    if (short.bit_len() as u64) < 2 * THREAD_BITS || IDLE_CORES.load(Relaxed) == 0 {
        return a * b;
    }
    let half = long.bit_len() / 2;
    let (low, high) = long.clone().split_bits(half);
    let (low, high) = join(true, || low * short, || high * short);
    (high << half) + low
}
