//! Programs over the columns of a table.
//!
//! The file is cut into blocks of whole records (`blocks`, `records`), whose layout is detected
//! from the first (`detect`). A program that the compiler finds to stream runs once for each row,
//! on numbers; any other runs once, on arrays. Both use the one machine, so they agree.

mod blocks;
mod cell;
mod columns;
mod detect;
mod header;
mod layout;
mod output;
mod pipeline;
mod records;
mod rows;
mod streamed;
mod whole;

use std::io::{self, Read, Write};

use thiserror::Error;

use crate::error::Error;
use crate::format::Format;
use crate::program::{Compiled, Options, Unknown};
use crate::session::{Caveat, Outcome, Session, Show, Trace};
use crate::source::Source;
use blocks::{Block, Blocks};
pub use cell::Decimals;
use columns::Mentions;
use output::Printer;
pub use records::Separator;
use rows::{Batch, Job, Task};

pub type Input = Box<dyn Read + Send>;

/// What the user has settled; the rest is detected.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub separator: Option<Separator>,
    pub has_header: Option<bool>,
    pub decimals: Option<Decimals>,
    /// The names of the columns to add to each row.
    pub append: Vec<String>,
    pub format: Format,
    pub top_only: bool,
    /// Whether the caller needs the final stack, and not rows.
    pub keeps_stack: bool,
    pub traces: bool,
}

#[derive(Debug, Error)]
pub enum TableError {
    #[error("{0}")]
    Read(io::Error),
    #[error("{0}")]
    Write(io::Error),
    /// The file is not as the program needs it, at that line if there is one.
    #[error("{message}")]
    File { line: Option<u64>, message: String, hint: Option<String> },
    /// The program failed, on the row at that line if there is one.
    #[error("{error}")]
    Program { error: Error, line: Option<u64> },
}

impl TableError {
    fn file(message: impl Into<String>, hint: impl Into<Option<String>>) -> Self {
        Self::File { line: None, message: message.into(), hint: hint.into() }
    }

    fn on_line(mut self, number: u64) -> Self {
        if let Self::File { line, .. } | Self::Program { line, .. } = &mut self {
            *line = Some(number);
        }
        self
    }
}

impl From<Error> for TableError {
    fn from(error: Error) -> Self {
        Self::Program { error, line: None }
    }
}

/// Where a run gets its table and leaves its results.
pub struct Ports<'a, 't> {
    pub input: Input,
    /// Opens the input again, if it is a file. `--append` then need not hold it in memory.
    pub reopen: Option<&'a dyn Fn() -> io::Result<Input>>,
    pub out: &'a mut dyn Write,
    pub warn: &'a mut dyn FnMut(Warning),
    pub trace: &'a mut Trace<'t>,
    /// Writes the final stack, where the result is no rows.
    pub show: Show<'a>,
}

#[derive(Debug, PartialEq)]
pub enum Warning {
    /// A column has the name of a built-in word that the program uses.
    HidesWord(String),
    /// A line that starts with `#` was taken for a row.
    HashRow,
    /// A row is labelled as the total of the others.
    TotalRow,
    Digits(Caveat),
}

impl Warning {
    /// Whether it says nothing new after an earlier one.
    pub fn repeats(&self, earlier: &Self) -> bool {
        match (self, earlier) {
            (Self::Digits(Caveat::Unconfirmed(new)), Self::Digits(Caveat::Unconfirmed(old))) => {
                new.0 >= old.0
            }
            _ => self == earlier,
        }
    }
}

/// Runs a program over a table. Returns what `show` makes of the final stack, unless it has printed
/// rows.
pub fn run(
    session: &mut Session,
    sources: &[Source],
    settings: &Settings,
    mut ports: Ports,
) -> Result<Option<Vec<u8>>, TableError> {
    let mentions = Mentions::find(session, sources)?;
    let mut blocks = Blocks::open(std::mem::replace(&mut ports.input, Box::new(io::empty())))?;
    let mut layout = detect::layout(&mut blocks, settings, &mentions)?;
    mentions.declare(session, &layout, ports.warn);
    let compiled = session
        .compile(sources.iter(), Options { unknown: Unknown::Column, traces: settings.traces })?;
    let columns = columns::bind(&compiled, &session.program.names, &mut layout)?;
    let printer = Printer::new(settings, &layout, &blocks)?;
    let job = Job {
        session: session.clone(),
        entry: compiled.entry,
        layout,
        columns,
        printer,
        task: Task::Collect,
    };
    let mut run = Run { session, compiled, settings, ports };
    match run.streaming_job(job.clone())? {
        Some(streaming) => run.stream(streaming, blocks),
        None => run.on_whole_columns(job, blocks),
    }
}

struct Run<'a, 'p, 't> {
    session: &'a mut Session,
    compiled: Compiled,
    settings: &'a Settings,
    ports: Ports<'p, 't>,
}

impl Run<'_, '_, '_> {
    /// The text of an outcome, after its warning.
    fn accept(&mut self, outcome: Outcome<TableError>) -> Result<Vec<u8>, TableError> {
        outcome.caveat.map(Warning::Digits).into_iter().for_each(&mut *self.ports.warn);
        outcome.text
    }

    /// Does a job on every block, and hands on the batches in order.
    fn scan(
        &mut self,
        job: &Job,
        blocks: impl pipeline::Feed,
        mut take: impl FnMut(Batch) -> Result<(), TableError>,
    ) -> Result<(), TableError> {
        let Ports { out, warn, .. } = &mut self.ports;
        pipeline::run(job, blocks, |mut batch| {
            batch.warnings.drain(..).for_each(&mut **warn);
            out.write_all(&batch.text).and_then(|()| out.flush()).map_err(TableError::Write)?;
            let error = batch.error.take();
            take(batch).and(error.map_or(Ok(()), Err))
        })
    }

    /// The rows again: from the file, or else the blocks that were kept of a pipe.
    fn reread(&self, job: &Job, kept: &[Block]) -> Result<Box<dyn pipeline::Feed>, TableError> {
        Ok(match self.ports.reopen {
            Some(reopen) => {
                Box::new(Blocks::reopen(reopen().map_err(TableError::Read)?, &job.layout)?)
            }
            None => Box::new(Vec::from(kept).into_iter().map(Ok)),
        })
    }
}
