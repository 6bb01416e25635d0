//! A count of the bits in all the long numbers that exist, so that their sum can have a limit.

use std::ops::Deref;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A shorter number is bounded by the limit on values, and is not worth an atomic operation.
const LONG_BITS: u64 = 1024;

static BITS: AtomicU64 = AtomicU64::new(0);

pub fn bits() -> u64 {
    BITS.load(Relaxed)
}

/// A value that counts for as long as it lives.
#[derive(Debug)]
pub struct Counted<T> {
    value: T,
    bits: u64,
}

impl<T> Counted<T> {
    #[inline]
    pub fn new(value: T, bits: u64) -> Self {
        if bits > LONG_BITS {
            BITS.fetch_add(bits, Relaxed);
        }
        Self { value, bits }
    }
}

impl<T> Deref for Counted<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> Drop for Counted<T> {
    #[inline]
    fn drop(&mut self) {
        if self.bits > LONG_BITS {
            BITS.fetch_sub(self.bits, Relaxed);
        }
    }
}
