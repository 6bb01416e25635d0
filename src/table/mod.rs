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

use std::io::{self, Read, Write};

use thiserror::Error;

use crate::array::reduce::Running;
use crate::array::{Array, Value};
use crate::dialect::Session;
use crate::error::{Error, Fault, MAX_VALUES};
use crate::format::Format;
use crate::machine::{Binding, Tracer};
use crate::program::{Compiled, Options, Unknown};
use crate::source::Source;
use blocks::Blocks;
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
pub struct Ports<'a> {
    pub input: Input,
    /// Opens the input again, if it is a file. `--append` then need not hold it in memory.
    pub reopen: Option<&'a dyn Fn() -> io::Result<Input>>,
    pub out: &'a mut dyn Write,
    pub warn: &'a mut dyn FnMut(Warning),
    pub tracer: Tracer<'a>,
}

#[derive(Debug, PartialEq)]
pub enum Warning {
    /// A column has the name of a built-in word that the program uses.
    HidesWord(String),
    /// A line that starts with `#` was taken for a row.
    HashRow,
    /// A row is labelled as the total of the others.
    TotalRow,
    /// More digits were asked for than an inexact result has.
    Overstated,
}

/// Runs a program over a table. Returns whether it has printed rows; if not, the result is the
/// session's stack.
pub fn run(
    session: &mut Session,
    sources: &[Source],
    settings: &Settings,
    mut ports: Ports,
) -> Result<bool, TableError> {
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

struct Run<'a, 'p> {
    session: &'a mut Session,
    compiled: Compiled,
    settings: &'a Settings,
    ports: Ports<'p>,
}

impl Run<'_, '_> {
    /// The job for running row by row, if the program allows it. A trial on columns of no rows
    /// shows which results are columns.
    fn streaming_job(&self, mut job: Job) -> Result<Option<Job>, TableError> {
        if !self.compiled.summary.streams || self.settings.traces {
            return Ok(None);
        }
        let totals = job.session.program.divert_reductions(job.entry);
        let mut trial = job.session.machine.clone();
        for slot in
            job.columns.iter().map(|column| column.slot).chain(totals.iter().map(|total| total.0))
        {
            trial.set(slot, Value::empty());
        }
        trial.run(&job.session.program, job.entry, &mut |_, _| {})?;
        let has_rows = job.printer.appends()
            || job
                .printer
                .results(trial.stack.shown())
                .iter()
                .any(|value| value.as_array().is_some());
        let reduces_columns = totals
            .iter()
            .all(|total| matches!(trial.binding(total.0), Binding::Value(Value::Array(_))));
        job.task = match totals.is_empty() {
            true if has_rows && self.settings.keeps_stack => return Ok(None),
            true if has_rows => {
                job.printer.check_count(trial.stack.shown()).map(|()| Task::Print)?
            }
            _ if reduces_columns && !job.printer.appends() => Task::Reduce(totals),
            _ => return Ok(None),
        };
        Ok(Some(job))
    }

    /// Does a job on every block, and hands on the batches in order.
    fn scan(
        &mut self,
        job: &Job,
        blocks: Blocks,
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

    fn stream(&mut self, job: Job, blocks: Blocks) -> Result<bool, TableError> {
        let Task::Reduce(totals) = &job.task else {
            self.ports.out.write_all(&job.printer.preamble).map_err(TableError::Write)?;
            return self.scan(&job, blocks, |_| Ok(())).map(|()| true);
        };
        let context = self.session.machine.context.clone();
        let mut running: Vec<_> = totals.iter().map(|total| Running::new(total.1)).collect();
        self.scan(&job, blocks, |batch| {
            for (index, number) in (0..totals.len()).cycle().zip(&batch.numbers) {
                running[index]
                    .add(number, &context)
                    .map_err(|error| Fault::from(error).at(totals[index].2))?;
            }
            Ok(())
        })?;
        let machine = &mut self.session.machine;
        job.columns.iter().for_each(|column| machine.set(column.slot, Value::empty()));
        for (running, &(slot, _, span)) in running.into_iter().zip(totals) {
            machine.set(
                slot,
                running.finish(&context).map_err(|error| Fault::from(error).at(span))?.into(),
            );
        }
        machine.run(&job.session.program, job.entry, self.ports.tracer)?;
        Ok(false)
    }

    fn on_whole_columns(&mut self, job: Job, blocks: Blocks) -> Result<bool, TableError> {
        let (mut columns, mut rows, mut kept) =
            (vec![Vec::new(); job.columns.len()], 0, Vec::new());
        let keeps_text = job.printer.appends() && self.ports.reopen.is_none();
        self.scan(&job, blocks, |batch| {
            rows += batch.rows;
            if rows > MAX_VALUES {
                return Err(Error::unplaced(Fault::TooManyValues).into());
            }
            (0..columns.len())
                .cycle()
                .zip(batch.numbers)
                .for_each(|(index, number)| columns[index].push(number));
            kept.extend(keeps_text.then_some(batch.block));
            Ok(())
        })?;
        for (column, numbers) in job.columns.iter().zip(columns) {
            self.session.machine.set(column.slot, Array::from_iter(numbers).into());
        }
        self.session.machine.run(&self.session.program, job.entry, self.ports.tracer)?;
        let results = job.printer.results(self.session.machine.stack.shown());
        if self.settings.keeps_stack
            || (!job.printer.appends() && results.iter().all(|value| value.as_number().is_some()))
        {
            return Ok(false);
        }
        job.printer.check_count(results)?;
        let rows = job.printer.check_columns(results, rows)?;
        if results.iter().any(|value| self.settings.format.overstates(value)) {
            (self.ports.warn)(Warning::Overstated);
        }
        if !job.printer.appends() {
            return job.printer.print_columns(self.ports.out, results, rows).map(|()| true);
        }
        let again = self
            .ports
            .reopen
            .map(|reopen| Blocks::reopen(reopen().map_err(TableError::Read)?, &job.layout));
        let blocks = kept.into_iter().map(Ok).chain(again.transpose()?.into_iter().flatten());
        job.append_columns(self.ports.out, blocks, results, rows).map(|()| true)
    }
}
