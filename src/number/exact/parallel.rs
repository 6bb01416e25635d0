//! Two halves of a long computation, on two cores when one is free.

use std::sync::LazyLock;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// From here on, a product of integers takes far longer than waking a thread.
pub const THREAD_BITS: u64 = 100_000;

/// The threads start when they are first needed. Where they cannot, all runs on one.
static HAS_THREADS: LazyLock<bool> = LazyLock::new(|| {
    // An error with no cause says only that the library's caller has started them already.
    let started = rayon_core::ThreadPoolBuilder::new().build_global();
    started.err().is_none_or(|error| std::error::Error::source(&error).is_none())
        && rayon_core::current_num_threads() > 1
});

/// Both results. `is_long` says that each takes far longer than waking a thread.
pub fn join<A: Send, B: Send>(
    is_long: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if is_long && *HAS_THREADS { rayon_core::join(first, second) } else { (first(), second()) }
}

/// `a · b`. Halving the longer factor is more work in all, so it is done only outside any `join`,
/// where the other core is idle.
pub fn mul(a: &UBig, b: &UBig) -> UBig {
    if has_idle_core(a.bit_len().min(b.bit_len())) { in_halves(a, b) } else { a * b }
}

#[inline]
pub fn signed_mul(a: &IBig, b: &IBig) -> IBig {
    match has_idle_core(a.bit_len().min(b.bit_len())) {
        true => {
            IBig::from_parts(a.sign() * b.sign(), in_halves(&a.unsigned_abs(), &b.unsigned_abs()))
        }
        false => a * b,
    }
}

fn has_idle_core(bits: usize) -> bool {
    bits as u64 >= 2 * THREAD_BITS && rayon_core::current_thread_index().is_none() && *HAS_THREADS
}

pub(super) fn in_halves(a: &UBig, b: &UBig) -> UBig {
    let (long, short) = if a.bit_len() < b.bit_len() { (b, a) } else { (a, b) };
    let half = long.bit_len() / 2;
    let (low, high) = long.clone().split_bits(half);
    let (low, high) = join(true, || low * short, || high * short);
    (high << half) + low
}
