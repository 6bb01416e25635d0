//! A quick start on Linux with glibc. Scripts run rpnc thousands of times, and nearly all of such a
//! run is the process starting. Skipping Rust's own start, libgcc_s.so and libm.so saves about a
//! tenth of it each.

use std::ffi::c_int;

/// Freed allocations of up to this size stay with the process. It is more than a million digits take.
const KEPT_BYTES: c_int = 8 << 20;

/// Takes the place of Rust's own start, which reads /proc/self/maps to report stack overflows.
/// glibc hands the arguments to the standard library by itself.
#[unsafe(no_mangle)]
extern "C" fn main() -> c_int {
    // SAFETY: ignoring a signal installs no handler. A closed pipe then fails a write, as in any
    // other Rust program.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
    // By default glibc gives freed memory back so soon that each block of a table, and each long
    // product, pays for its page faults again.
    // SAFETY: no other thread is running, and these settings change only when memory is returned.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, KEPT_BYTES);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * KEPT_BYTES);
    }
    rpnc::run_command(std::env::args_os().collect()).into()
}

// The unwinder is linked in, so that libgcc_s.so is not loaded.
#[cfg(not(target_feature = "crt-static"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "+whole-archive")]
unsafe extern "C" {}

/// Dependencies call these for estimates. Supplying them keeps libm.so from being loaded.
#[cfg(not(target_feature = "crt-static"))]
mod estimates {
    #[unsafe(no_mangle)]
    extern "C" fn log2(x: f64) -> f64 {
        libm::log2(x)
    }

    #[unsafe(no_mangle)]
    extern "C" fn pow(x: f64, y: f64) -> f64 {
        libm::pow(x, y)
    }

    #[unsafe(no_mangle)]
    extern "C" fn log2f(x: f32) -> f32 {
        libm::log2f(x)
    }

    #[unsafe(no_mangle)]
    extern "C" fn log(x: f64) -> f64 {
        libm::log(x)
    }

    #[unsafe(no_mangle)]
    extern "C" fn exp(x: f64) -> f64 {
        libm::exp(x)
    }
}
