//! The request to stop that Ctrl-C makes at the prompt. Calls and loops over arrays poll it.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::Fault;

static REQUESTED: AtomicBool = AtomicBool::new(false);

pub fn set(requested: bool) {
    REQUESTED.store(requested, Ordering::Relaxed);
}

#[inline]
pub fn poll() -> Result<(), Fault> {
    #[cfg(any(test, fuzzing))]
    crate::checks::burn_fuel()?;
    if REQUESTED.load(Ordering::Relaxed) { Err(Fault::Interrupted) } else { Ok(()) }
}
