//! What Ctrl-C and a request to terminate do while a person is at the terminal.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGINT;
use signal_hook::low_level::{emulate_default_handler, register};

use crate::interrupt;

static IS_FATAL: AtomicBool = AtomicBool::new(false);

/// From now on Ctrl-C stops the work in hand, and not the process.
pub fn trap_interrupts() -> io::Result<()> {
    let handler = || match IS_FATAL.load(Ordering::Relaxed) {
        true => _ = emulate_default_handler(SIGINT),
        false => interrupt::set(true),
    };
    // SAFETY: the handler uses only atomics and a function that is async-signal-safe.
    unsafe { register(SIGINT, handler) }.map(drop)
}

/// Does something during which Ctrl-C ends the process, trapped or not.
pub fn untrapped<T>(action: impl FnOnce() -> T) -> T {
    IS_FATAL.store(true, Ordering::Relaxed);
    let outcome = action();
    IS_FATAL.store(false, Ordering::Relaxed);
    outcome
}

/// Has a signal that ends the process first put the terminal back as it is now. The line editor
/// turns echo off and bracketed paste on.
#[cfg(unix)]
pub fn restore_terminal_on_termination(ends_paste: bool) -> io::Result<()> {
    use std::fs::File;
    use std::os::fd::AsRawFd;

    use nix::libc;
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};

    for signal in [SIGTERM, SIGHUP, SIGQUIT] {
        let terminal = File::options().read(true).write(true).open("/dev/tty")?;
        let modes: libc::termios = nix::sys::termios::tcgetattr(&terminal)?.into();
        let handler = move || {
            // SAFETY: the file is open, and `modes` is a whole `termios`.
            unsafe { libc::tcsetattr(terminal.as_raw_fd(), libc::TCSANOW, &modes) };
            if ends_paste {
                _ = nix::unistd::write(&terminal, b"\x1b[?2004l");
            }
            _ = emulate_default_handler(signal);
        };
        // SAFETY: the three functions that the handler calls are async-signal-safe.
        unsafe { register(signal, handler) }?;
    }
    Ok(())
}

#[cfg(not(unix))]
pub fn restore_terminal_on_termination(_ends_paste: bool) -> io::Result<()> {
    Ok(())
}
