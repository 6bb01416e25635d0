//! `--table` at the command line: opening the file, the progress bar and the warnings.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::time::Instant;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::diagnostic::{self, Failure};
use super::options::Options;
use super::progress::QUIET;
use super::{Output, input};
use crate::session::{Session, Show, Trace};
use crate::source::Sources;
use crate::table::{self, Input, Ports, TableError, Warning};

/// Returns what `show` makes of the final stack, unless rows were printed.
pub fn run(
    path: &Path,
    session: &mut Session,
    sources: &Sources,
    options: &Options,
    out: &mut Output,
    trace: &mut Trace,
    show: Show,
) -> Result<Option<Vec<u8>>, Failure> {
    let name = input::name_of(path);
    let size = path
        .metadata()
        .ok()
        .filter(|metadata| metadata.is_file() && !input::is_stdin(path))
        .map(|metadata| metadata.len());
    let bar = size
        .filter(|_| io::stderr().is_terminal() && !io::stdout().is_terminal())
        .map(progress_bar);
    let started = Instant::now();
    let open = || -> io::Result<Input> {
        Ok(match &bar {
            _ if input::is_stdin(path) => Box::new(io::stdin()),
            Some(bar) => {
                bar.set_position(0);
                Box::new(Progress { file: File::open(path)?, bar: bar.clone(), started })
            }
            None => Box::new(File::open(path)?),
        })
    };
    let mut warned = Vec::new();
    let mut warn = |warning: Warning| {
        if !warned.iter().any(|earlier| warning.repeats(earlier)) {
            tell(&warning, &name, sources);
            warned.push(warning);
        }
    };
    let input = open().map_err(|error| Failure::Read(name.clone(), error))?;
    let ports =
        Ports { input, reopen: size.map(|_| &open as _), out, warn: &mut warn, trace, show };
    let outcome = table::run(session, sources, &options.table_settings(), ports);
    bar.inspect(ProgressBar::finish_and_clear);
    outcome.map_err(|error| match error {
        TableError::Read(error) => Failure::Read(name, error),
        TableError::Write(error) => Failure::Write(error),
        TableError::Thread(error) => {
            Failure::Usage(format!("cannot start a thread: {}", diagnostic::reason(&error)))
        }
        TableError::File { line, message, hint } => {
            Failure::Table { place: place(&name, line), message, hint }
        }
        TableError::Program { error, line } => {
            Failure::Program { error, row: line.map(|_| place(&name, line)) }
        }
    })
}

fn place(name: &str, line: Option<u64>) -> String {
    line.map_or(name.into(), |line| format!("{name}, line {line}"))
}

fn tell(warning: &Warning, name: &str, sources: &Sources) {
    match warning {
        Warning::Doubt(doubt, None) => diagnostic::warn(&doubt.to_string()),
        Warning::Doubt(doubt, line) => {
            diagnostic::warn(&format!("{}: {doubt}", place(name, *line)))
        }
        Warning::Mistake(mistake) => diagnostic::warn_of(mistake, sources),
        Warning::Digits(caveat) => diagnostic::warn(&diagnostic::describe(*caveat)),
    }
}

fn progress_bar(size: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent}% of {total_bytes}, {eta} left");
    let bar = ProgressBar::with_draw_target(Some(size), ProgressDrawTarget::hidden());
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
}

/// A file that moves a bar as it is read.
struct Progress {
    file: File,
    bar: ProgressBar,
    started: Instant,
}

impl Read for Progress {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        if self.bar.is_hidden() && !self.bar.is_finished() && self.started.elapsed() > QUIET {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(count as u64);
        Ok(count)
    }
}
