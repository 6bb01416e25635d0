//! The request to stop that Ctrl-C makes at the prompt. Calls, loops over arrays and long series
//! look for it. A series that sees it gives up with an unknown result, so whoever runs one polls
//! before using that.

use std::sync::atomic::{AtomicBool, Ordering};

static REQUESTED: AtomicBool = AtomicBool::new(false);

pub struct Interrupted;

pub fn set(requested: bool) {
    REQUESTED.store(requested, Ordering::Relaxed);
}

#[inline]
pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

#[inline]
pub fn poll() -> Result<(), Interrupted> {
    if is_requested() { Err(Interrupted) } else { Ok(()) }
}
