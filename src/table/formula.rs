//! A program or a condition as a formula of the cells of a row.

use super::batch::Records;
use super::columns::{Column, Use};
use super::rows::{Job, Stage};
use crate::formula::{Batch, Content, Formula, Lane, Register};
use crate::machine::Source;
use crate::number::effort::Shows;
use crate::number::{Number, WideDecimal};

/// What an input of a formula takes from a row.
enum Reading<'a> {
    /// The numeric column at this place among them.
    Decimal(usize),
    Verdict(&'a Column),
}

impl<'a> Reading<'a> {
    fn of_index(index: usize, job: &Job) -> Option<Self> {
        job.numeric.binary_search(&index).ok().map(Self::Decimal)
    }

    fn of_column(column: &'a Column, job: &Job) -> Option<Self> {
        if column.using == Use::Number {
            Self::of_index(column.index, job)
        } else {
            Some(Self::Verdict(column))
        }
    }
}

pub struct CellFormula<'a> {
    formula: Formula,
    registers: Vec<Register>,
    readings: Vec<Reading<'a>>,
}

impl<'a> CellFormula<'a> {
    /// The formula whose outputs are the columns that a program takes.
    pub fn of_columns(job: &Job, stage: &'a Stage) -> Option<Self> {
        let mut formula = Formula::default();
        let registers: Vec<_> =
            stage.columns.iter().map(|_| formula.register(Content::Input)).collect();
        let readings = stage
            .columns
            .iter()
            .map(|column| Reading::of_column(column, job))
            .collect::<Option<_>>()?;
        Some(Self {
            formula: Formula { outputs: registers.clone(), ..formula },
            registers,
            readings,
        })
    }

    pub fn of_program(job: &Job, stage: &'a Stage) -> Option<Self> {
        let mut machine = job.session.machine.clone();
        stage.columns.iter().for_each(|column| machine.set(column.slot, Number::NAN.into()));
        let width = if job.pushes_cells(stage) { job.layout.usual_width } else { 0 };
        let pushed: Vec<_> = (0..width).filter(|index| !job.texts.contains(index)).collect();
        let row = machine.row_formula(&job.session.program, stage.entry, pushed.len())?;
        // A cell that the formula does not read would not be checked.
        let is_read = |column: &Column| {
            row.inputs.iter().any(|input| input.0 == Source::Variable(column.slot))
        };
        stage.columns.iter().all(is_read).then_some(())?;
        let mut this = Self { formula: row.formula, registers: Vec::new(), readings: Vec::new() };
        for (source, register) in row.inputs {
            this.readings.push(match source {
                Source::Level(level) => Reading::of_index(pushed[pushed.len() - 1 - level], job)?,
                Source::Variable(slot) => {
                    match stage.columns.iter().find(|column| column.slot == slot) {
                        Some(column) => Reading::of_column(column, job)?,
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
        Some(this)
    }

    /// `shows` is what a ball must be able to show of a result.
    pub fn runner(&'a self, hides_scales: bool, shows: Shows) -> Option<Runner<'a>> {
        let batch = Batch::new(&self.formula, &self.registers, hides_scales, shows)?;
        Some(Runner {
            readings: &self.readings,
            verdicts: vec![Vec::new(); self.readings.len()],
            batch,
        })
    }
}

/// Such a formula, with its results for the latest batch.
pub struct Runner<'a> {
    readings: &'a [Reading<'a>],
    verdicts: Vec<Vec<WideDecimal>>,
    pub batch: Batch<'a>,
}

impl Runner<'_> {
    pub fn run(&mut self, job: &Job, records: &Records) {
        let rows = records.entries.len();
        let inputs =
            self.readings.iter().zip(&mut self.verdicts).map(
                |(reading, verdicts)| match *reading {
                    Reading::Decimal(place) => records.decimals(place),
                    Reading::Verdict(column) => {
                        // A cell that has been read as a number is present.
                        let place = job
                            .numeric
                            .binary_search(&column.index)
                            .ok()
                            .filter(|_| column.using == Use::Presence);
                        let numbers = place.map_or(&[][..], |place| records.decimals(place));
                        verdicts.clear();
                        verdicts.resize(rows, 1.into());
                        for (row, verdict) in verdicts.iter_mut().enumerate() {
                            if !numbers.get(row).is_some_and(|number| number.is_known()) {
                                *verdict = Lane::of(&job.verdict(&records.cells(row), column));
                            }
                        }
                        verdicts
                    }
                },
            );
        self.batch.run(rows, &inputs.collect::<Vec<_>>(), |_, _| None);
    }
}
