//! The command: arguments, files, the terminal and the exit status. Nothing else touches those.

mod arguments;
mod batch;
mod completions;
mod dc;
mod diagnostic;
mod input;
mod options;
mod progress;
mod prompt;
mod reference;
mod results;
mod signals;
mod spool;
mod table;

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};

use crate::source::Sources;
use arguments::Request;
use diagnostic::Failure;

/// The exit statuses, which follow `test` and `grep`.
const SUCCESS: u8 = 0;
const FALSE: u8 = 1;
const ERROR: u8 = 2;

type Output = BufWriter<io::StdoutLock<'static>>;

fn output() -> Output {
    BufWriter::with_capacity(64 * 1024, io::stdout().lock())
}

/// Writes what is held. If the reader has gone, that is no failure, and hides no other.
fn flush_if_read(out: &mut Output) -> io::Result<()> {
    out.flush().or_else(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Ok(()),
        _ => Err(error),
    })
}

/// Runs the command with these arguments, the first being its own name. Returns the exit status.
pub fn main(arguments: Vec<OsString>) -> u8 {
    let mut sources = Sources::default();
    let mut out = output();
    let outcome = match arguments::parse(arguments) {
        Ok(Request::Dc(arguments)) => return dc::gnu::main(arguments, out),
        Ok(Request::BsdDc(arguments)) => return dc::bsd::main(arguments, out),
        Ok(Request::Text(text)) => {
            out.write_all(text.as_bytes()).map(|()| SUCCESS).map_err(Failure::Write)
        }
        Ok(Request::Run(options, programs)) => {
            batch::run(&options, &programs, &mut sources, &mut out)
        }
        Err(failure) => Err(failure),
    };
    let flushed = flush_if_read(&mut out).map_err(Failure::Write);
    match outcome.and_then(|status| flushed.map(|()| status)) {
        Ok(status) => status,
        Err(Failure::Write(error)) if error.kind() == io::ErrorKind::BrokenPipe => SUCCESS,
        Err(failure) => {
            diagnostic::report(&failure, &sources);
            ERROR
        }
    }
}
