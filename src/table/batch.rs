//! A batch of records with their numbers read, and the formulas that run on it.

use super::cell;
use super::columns::{Column, Use};
use super::layout::RecordKind;
use super::records::{Cells, Held, HeldCells, Record};
use super::rows::{Job, Stage};
use crate::formula::{self, Content, Formula, Lane, ROWS, Register};
use crate::machine::Source;
use crate::number::effort::Shows;
use crate::number::{Context, Number, WideDecimal};

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub record: Record<'a>,
    pub kind: RecordKind,
    pub line: u64,
    cells: Held,
}

#[derive(Default)]
pub struct Records<'a> {
    pub entries: Vec<Entry<'a>>,
    cells: HeldCells,
    /// For each record, the value of each of the job's numeric columns, or else "unknown".
    decimals: Vec<WideDecimal>,
    width: usize,
}

impl<'a> Records<'a> {
    pub fn new(job: &Job) -> Self {
        Self { width: job.numeric.len(), ..Self::default() }
    }

    /// Adds a record, and returns whether the batch is full.
    #[inline(always)]
    pub fn add(
        &mut self,
        job: &Job,
        (record, cells): (Record<'a>, &Cells),
        kind: RecordKind,
        line: u64,
    ) -> bool {
        self.entries.push(Entry { record, kind, line, cells: self.cells.hold(record, cells) });
        job.read_decimals(cells, &mut self.decimals);
        self.entries.len() == ROWS
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.cells.clear();
        self.decimals.clear();
    }

    #[inline(always)]
    pub fn cells(&self, entry: &Entry<'a>) -> Cells<'_> {
        self.cells.get(entry.record, entry.cells)
    }

    #[inline(always)]
    pub fn decimals(&self, row: usize) -> &[WideDecimal] {
        &self.decimals[row * self.width..][..self.width]
    }
}

impl Job {
    /// Appends the value of each numeric column that is an exact decimal and has no currency.
    #[inline(always)]
    pub fn read_decimals(&self, cells: &Cells, decimals: &mut Vec<WideDecimal>) {
        let context = &self.session.machine.context;
        decimals.extend(self.numeric.iter().map(|&index| {
            let (reader, cell) = (self.reader(index, context), cells.padded(index));
            reader.plain(cell).unwrap_or_else(|| other_decimal(reader, cell, context))
        }));
    }

    /// What a program gets of a cell that it does not take as a number.
    pub fn verdict(&self, cells: &Cells, Column { index, using, .. }: &Column) -> Number {
        if let Use::Test(test) = using {
            return Number::truth(
                (cell::exact_text(self.layout.text(cells, *index)) == test.text) == test.is_equal,
            );
        }
        let text = cell::text(cells.get(*index));
        let is_key = self.keys.iter().any(|key| key.index == *index && key.period.is_none());
        let is_text = self.layout.is_text.get(*index) == Some(&true) && !text.is_empty();
        if is_key || is_text || !self.missing.is_nan() || !cell::is_missing(&text) {
            Number::ONE
        } else {
            Number::NAN
        }
    }
}

#[inline(never)]
fn other_decimal(reader: cell::Reader, cell: &[u8], context: &Context) -> WideDecimal {
    /// With a greater scale than this no number is a wide decimal.
    const LARGEST_SCALE: i64 = 38;
    let most_scale = if context.pass.shows == Shows::Parts { 0 } else { LARGEST_SCALE };
    match reader.number(cell.trim_ascii()) {
        Ok((number, None))
            if number.is_exact()
                && number.scale().abs() <= most_scale
                && context.admits_small() =>
        {
            Lane::of(&number.at_scale(0))
        }
        _ => WideDecimal::UNKNOWN,
    }
}

/// What an input of a formula takes from a record.
enum Reading<'a> {
    /// The numeric column at this place among them.
    Decimal(usize),
    Verdict(&'a Column),
}

/// A program or a condition as a formula of the cells of a row.
pub struct CellFormula<'a> {
    formula: Formula,
    registers: Vec<Register>,
    readings: Vec<Reading<'a>>,
    /// How many cells a row must have, if they all go on the stack.
    width: Option<usize>,
}

impl<'a> CellFormula<'a> {
    pub fn of(job: &'a Job, stage: &'a Stage) -> Option<Self> {
        let mut machine = job.session.machine.clone();
        stage.columns.iter().for_each(|column| machine.set(column.slot, Number::NAN.into()));
        let width = job.pushes_cells(stage).then_some(job.layout.usual_width);
        let pushed: Vec<_> =
            (0..width.unwrap_or(0)).filter(|index| !job.texts.contains(index)).collect();
        let row = machine.row_formula(&job.session.program, stage.entry, pushed.len())?;
        let mut this =
            Self { formula: row.formula, registers: Vec::new(), readings: Vec::new(), width };
        let decimal = |index: usize| job.numeric.binary_search(&index).ok().map(Reading::Decimal);
        for (source, register) in row.inputs {
            this.readings.push(match source {
                Source::Level(level) => decimal(pushed[pushed.len() - 1 - level])?,
                Source::Variable(slot) => {
                    match stage.columns.iter().find(|column| column.slot == slot) {
                        Some(Column { index, using: Use::Number, .. }) => decimal(*index)?,
                        Some(column) => Reading::Verdict(column),
                        None => {
                            this.formula.registers[register] =
                                Content::Constant(machine.value(slot)?.as_number()?.clone());
                            continue;
                        }
                    }
                }
                Source::Argument(_) | Source::Element => return None,
            });
            this.registers.push(register);
        }
        // A cell that the program does not read must still be a number.
        let is_read = |column: &Column| {
            column.using != Use::Number || this.readings.iter().any(|reading| matches!(reading, Reading::Decimal(place) if job.numeric[*place] == column.index))
        };
        stage.columns.iter().all(is_read).then_some(this)
    }

    /// `shows` is what a ball must be able to show of a result.
    pub fn runner(&'a self, hides_scales: bool, shows: Shows) -> Option<Runner<'a>> {
        Some(Runner {
            formula: self,
            batch: formula::Batch::new(&self.formula, &self.registers, hides_scales, shows)?,
        })
    }
}

/// Such a formula, with its results for the latest batch.
pub struct Runner<'a> {
    formula: &'a CellFormula<'a>,
    batch: formula::Batch<'a>,
}

impl<'a> Runner<'a> {
    pub fn run(&mut self, job: &Job, records: &Records) {
        let decimal = |input: usize, row: usize| match self.formula.readings[input] {
            Reading::Decimal(place) => records.decimals(row)[place],
            Reading::Verdict(column) => {
                Lane::of(&job.verdict(&records.cells(&records.entries[row]), column))
            }
        };
        self.batch.run(records.entries.len(), decimal, |_, _| None);
    }

    /// The batch, if it has the results of a row.
    #[inline(always)]
    pub fn with_row(&self, row: usize, cells: &Cells) -> Option<&formula::Batch<'a>> {
        let is_whole = self.formula.width.is_none_or(|width| width == cells.count());
        (is_whole && self.batch.has(row)).then_some(&self.batch)
    }
}
