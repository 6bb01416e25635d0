//! Programs over the columns of a table.
//!
//! The file is cut into blocks of whole records (`blocks`, `records`), whose layout is detected
//! from the first (`detect`). A program that the compiler finds to stream runs once for each row, on
//! numbers, and in a `batch` of rows if it is a formula. Any other runs once, on arrays.

mod aligned;
mod batch;
mod blocks;
pub mod cell;
mod columns;
mod detect;
mod formula;
mod groups;
mod layout;
mod mentions;
mod notes;
mod output;
mod pipeline;
mod records;
mod row_machine;
mod rows;
mod streamed;
mod totals;
mod values;
mod warning;
mod whole;
mod worker;

use std::collections::BTreeSet;
use std::io::{self, Read, Write};

use thiserror::Error;

use crate::error::{Error, Fault};
use crate::format::Format;
use crate::number::Number;
use crate::program::{Options, Unknown};
use crate::session::{Outcome, Session, Setting, Show, Trace};
use crate::source::{Source, Sources};
use blocks::{Block, Blocks};
use cell::Dates;
use columns::{Column, Use};
use detect::Detected;
use mentions::Mentions;
use notes::Notes;
use output::Printer;
use pipeline::Feed;
pub use records::Separator;
use rows::{Filter, Job, Report, Stage, Task};
use totals::Audit;
use values::Currencies;
pub use warning::{Doubt, Warning};

pub type Input = Box<dyn Read + Send>;

/// What the user has settled; the rest is detected.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub separator: Option<Separator>,
    pub has_header: Option<bool>,
    pub has_comments: Option<bool>,
    /// The mark that starts decimals.
    pub mark: Option<u8>,
    pub skips_invalid: bool,
    pub skips_totals: bool,
    /// What a missing cell is read as, if not NaN.
    pub missing: Option<Number>,
    /// Whether the program runs on each row alone, with its cells on the stack.
    pub is_each: bool,
    /// How many of the first texts are conditions that a row must meet.
    pub conditions: usize,
    /// The columns to group by.
    pub keys: Vec<String>,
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
    #[error("cannot start a thread: {0}")]
    Thread(io::Error),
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

    /// With its line, unless it has one.
    fn on_line(mut self, number: u64) -> Self {
        if let Self::File { line, .. } | Self::Program { line, .. } = &mut self {
            line.get_or_insert(number);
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

/// Runs a program over a table. Returns what `show` makes of the final stack, unless it has printed
/// rows.
pub fn run(
    session: &mut Session,
    sources: &Sources,
    settings: &Settings,
    mut ports: Ports,
) -> Result<Option<Vec<u8>>, TableError> {
    let mut mentions = Mentions::find(session, sources.all(), &settings.keys);
    let mut blocks = Blocks::open(std::mem::replace(&mut ports.input, Box::new(io::empty())))?;
    let detected = detect::layout(&mut blocks, settings, &mentions);
    if let Some((text, error)) = mentions.refused.take() {
        let is_column = detected
            .is_ok_and(|found| found.layout.names.is_some_and(|names| names.contains(&text)));
        let hint = format!("a column with such a name is written `{}`", columns::spelt(&text));
        return Err(if is_column { error.with_hint(hint) } else { error }.into());
    }
    let mut detected = detected?;
    mentions.declare(session, &detected.layout, ports.warn);
    let mut job = plan(session, sources, settings, &mut detected, &mut blocks, ports.warn)?;
    let mut run = Run { session, settings, ports, notes: Notes::default() };
    let (blocks, noted) = (job.feed(blocks), job.clone());
    let outcome = run.settle_filters(&mut job, blocks).and_then(|blocks| {
        match run.streaming_job(job.clone())? {
            Some(streaming) => run.stream(streaming, blocks),
            None => run.on_whole_columns(job, blocks),
        }
    });
    // What is said of all the rows would not be true of those before an error.
    run.notes.warnings(&noted).into_iter().filter(|_| outcome.is_ok()).for_each(run.ports.warn);
    outcome
}

/// Compiles the conditions and the program, finds their columns, and says what is in doubt.
fn plan(
    session: &mut Session,
    sources: &Sources,
    settings: &Settings,
    detected: &mut Detected,
    blocks: &mut Blocks,
    warn: &mut dyn FnMut(Warning),
) -> Result<Job, TableError> {
    let (unknown, setting) = if settings.is_each {
        (Unknown::Cell, Setting::Row { cells: detected.layout.usual_width })
    } else {
        (Unknown::Column, Setting::Table)
    };
    let mut compile = |texts: &[Source], traces| -> Result<Stage, TableError> {
        let compiled = session.compile(texts, Options { unknown, traces })?;
        session
            .mistakes(&compiled, texts, sources, setting)
            .into_iter()
            .map(Warning::Mistake)
            .for_each(&mut *warn);
        let columns = columns::bind(
            &compiled,
            &mut session.program,
            &mut detected.layout,
            settings.skips_invalid,
        )?;
        Ok(Stage {
            entry: compiled.entry,
            summary: compiled.summary,
            columns,
            joint_totals: compiled.joint_totals,
        })
    };
    let (conditions, program) = sources.all().split_at(settings.conditions);
    let conditions =
        conditions.chunks(1).map(|text| compile(text, false)).collect::<Result<Vec<_>, _>>()?;
    let main = compile(program, settings.traces)?;
    let mut effects = conditions.iter().map(|condition| condition.summary.effect);
    if let Some(effect) =
        effects.find(|effect| effect.puts > 1 || (effect.puts == 0 && !effect.puts_vary))
    {
        let fault =
            Fault::Shape(format!("--where must leave one value, and leaves {}", effect.puts));
        let hint = "for both of two conditions use `and`, and for either `or`".to_owned();
        return Err(Error::unplaced(fault).with_hint(hint).into());
    }
    let keys = settings
        .keys
        .iter()
        .map(|key| columns::key(key, &session.program.names, &mut detected.layout));
    let keys = keys.collect::<Result<Vec<_>, _>>()?;
    let columns: Vec<_> =
        conditions.iter().chain([&main]).flat_map(|stage| stage.columns.clone()).collect();
    let texts =
        columns.iter().filter(|column| column.using != Use::Number).map(|column| column.index);
    let texts: Vec<_> = texts.chain(keys.iter().map(|key| key.index)).collect();
    let used: Vec<_> = match settings.is_each {
        true => (0..detected.layout.width).collect(),
        false => columns
            .iter()
            .map(|column| column.index)
            .chain(keys.iter().map(|key| key.index))
            .collect(),
    };
    let is_number = |&index: &usize| {
        let has_number = |column: &Column| column.index == index && column.using == Use::Number;
        if settings.is_each { !texts.contains(&index) } else { columns.iter().any(has_number) }
    };
    let numeric: Vec<_> =
        BTreeSet::from_iter(used.iter().copied()).into_iter().filter(is_number).collect();
    detected.review(&used).into_iter().for_each(&mut *warn);
    let mut layout = detected.layout.clone();
    detect::marks::settle(&mut layout, &numeric, settings.mark, blocks)?;
    let dated: Vec<_> = keys
        .iter()
        .filter_map(|key| key.period.map(|_| key.index))
        .chain(numeric.clone())
        .collect();
    detect::dates::settle(
        detected,
        &mut layout,
        &dated,
        session.machine.context.conventions.date_order,
        blocks,
    )?;
    detected.doubt_of_marks(&layout, &numeric).into_iter().for_each(&mut *warn);
    if !keys.is_empty() && conditions.iter().any(|condition| condition.summary.has_totals) {
        warn(Warning::Doubt(Doubt::WholeTableTotal, None));
    }
    // With --each, every row stands alone and nothing is added up.
    let may_be_summed = |&index: &usize| {
        !matches!(layout.marks_of(index).dates, Dates::Only(_))
            && (!settings.is_each || settings.skips_totals)
    };
    Ok(Job {
        session: session.clone(),
        printer: Printer::new(settings, program.is_empty(), &layout, blocks)?,
        task: if program.is_empty() { Task::Copy } else { Task::Collect },
        filters: conditions.into_iter().map(Filter::Rows).collect(),
        skips_invalid: settings.skips_invalid,
        skips_totals: settings.skips_totals,
        missing: settings.missing.clone().unwrap_or(Number::NAN),
        summed: (0..numeric.len()).filter(|&place| may_be_summed(&numeric[place])).collect(),
        numeric,
        tests: columns.into_iter().filter(|column| matches!(column.using, Use::Test(_))).collect(),
        main,
        layout,
        keys,
        texts,
        used,
    })
}

struct Run<'a, 'p, 't> {
    session: &'a mut Session,
    settings: &'a Settings,
    ports: Ports<'p, 't>,
    /// Those of the last scan.
    notes: Notes,
}

impl Job {
    /// The blocks of the input, as the rows are to be read from them.
    fn feed(&self, blocks: Blocks) -> Box<dyn Feed> {
        if self.skips_totals {
            Box::new(totals::without_totals(self, blocks))
        } else {
            Box::new(blocks)
        }
    }
}

impl Run<'_, '_, '_> {
    /// The text of an outcome, after its warning.
    fn accept(&mut self, outcome: Outcome<TableError>) -> Result<Vec<u8>, TableError> {
        outcome.caveat.map(Warning::Digits).into_iter().for_each(&mut *self.ports.warn);
        outcome.text
    }

    /// Does a job on every block, and hands on the reports in order.
    fn scan(
        &mut self,
        job: &Job,
        blocks: impl Feed,
        mut take: impl FnMut(Report) -> Result<(), TableError>,
    ) -> Result<(), TableError> {
        let Ports { out, warn, .. } = &mut self.ports;
        let (mut currencies, mut audit) = (Currencies::default(), Audit::default());
        let total_row = |(line, counts): totals::Suspect| {
            counts.then_some(Warning::Doubt(Doubt::TotalRow, Some(line)))
        };
        self.notes = Notes::default();
        pipeline::run(job, blocks, |mut report| {
            self.notes.merge(std::mem::take(&mut report.notes));
            currencies.merge(std::mem::take(&mut report.currencies), &job.layout)?;
            report.warnings.0.drain(..).for_each(&mut **warn);
            audit
                .check(&report.ledger, &report.block, job)
                .into_iter()
                .find_map(total_row)
                .into_iter()
                .for_each(&mut **warn);
            let written = out.write_all(&report.text).and_then(|()| out.flush());
            let error = report.error.take();
            // A reader that has gone must not hide an error that was met.
            take(report).and(error.map_or(written.map_err(TableError::Write), Err))
        })?;
        audit.last.and_then(total_row).into_iter().for_each(warn);
        Ok(())
    }

    /// The rows again: from the file, or else the blocks that were kept of a pipe.
    fn reread(&self, job: &Job, kept: &[Block]) -> Result<Box<dyn Feed>, TableError> {
        Ok(match self.ports.reopen {
            Some(reopen) => {
                job.feed(Blocks::reopen(reopen().map_err(TableError::Read)?, &job.layout)?)
            }
            None => Box::new(Vec::from(kept).into_iter().map(Ok)),
        })
    }
}
