//! A line on the terminal that says a long evaluation is still at work, and at how many digits.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::number::{effort, grouped};

/// A run that ends sooner shows no progress.
pub const QUIET: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(200);

static IS_SHOWN: Mutex<bool> = Mutex::new(false);

/// Shows progress until it is dropped.
pub struct Watch(Option<(Sender<()>, JoinHandle<()>)>);

pub fn watch() -> Watch {
    if !io::stderr().is_terminal() || std::env::var_os("TERM").is_some_and(|term| term == "dumb") {
        return Watch(None);
    }
    let ((stop, stopped), started) = (channel(), Instant::now());
    let watcher = thread::Builder::new().spawn(move || {
        let mut wait = QUIET;
        while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
            let (seconds, digits) =
                (started.elapsed().as_secs(), grouped(effort::working_digits()));
            replace(Some(&format!("working for {seconds} s, at {digits} digits; Ctrl-C stops it")));
            wait = TICK;
        }
    });
    Watch(watcher.ok().map(|watcher| (stop, watcher)))
}

/// Clears the line, for a message.
pub fn hide() {
    replace(None);
}

fn replace(text: Option<&str>) {
    if let Ok(mut is_shown) = IS_SHOWN.lock()
        && (std::mem::replace(&mut *is_shown, text.is_some()) || text.is_some())
    {
        _ = write!(io::stderr(), "\r\x1b[K{}", text.unwrap_or_default());
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        if let Some((stop, watcher)) = self.0.take() {
            drop(stop);
            _ = watcher.join();
            hide();
        }
    }
}
