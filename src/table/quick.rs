//! A row by its program's [`Formula`](crate::program::Formula), where its cells are plain and the
//! answer is too. Any other row goes to the machine.

use super::columns::Use;
use super::records::Cells;
use super::rows::{Group, Job, Task};
use crate::array::Value;
use crate::array::reduce::Reduction;
use crate::machine::Registers;
use crate::number::{Context, DoubleDoubleBall, MathError, Short};

/// A formula is given up for the rest of a block when it has failed this much more often than not.
const PATIENCE: i32 = 32;

enum Way<'a> {
    Exact(Registers<'a, Short>),
    /// With the binary places that the term of a sum must have.
    Estimated(Registers<'a, DoubleDoubleBall>, u64),
}

pub struct RowFormula<'a> {
    job: &'a Job,
    way: Way<'a>,
    credit: i32,
    results: Vec<Value>,
}

impl<'a> RowFormula<'a> {
    pub fn new(job: &'a Job) -> Option<Self> {
        let is_numeric = job.main.columns.iter().all(|column| matches!(column.using, Use::Number));
        let formula = job.formula.as_ref().filter(|_| is_numeric)?;
        let estimated = || {
            let places = match &job.task {
                Task::Reduce(totals) => {
                    let adds = totals
                        .iter()
                        .all(|total| matches!(total.1, Reduction::Sum | Reduction::Mean));
                    job.session.machine.context.pass.places_of_estimates().filter(|_| adds)?
                }
                _ => 0,
            };
            Some(Way::Estimated(Registers::estimated(formula)?, places))
        };
        let way = Registers::exact(formula).map(Way::Exact).or_else(estimated)?;
        Some(Self { job, way, credit: PATIENCE, results: Vec::new() })
    }

    #[inline(always)]
    fn run(&mut self, cells: &Cells, context: &Context) -> Option<()> {
        let job = self.job;
        let input = |input: usize| {
            let index = job.main.columns[input].index;
            job.reader(index, context).short(cells.padded(index))
        };
        self.credit -= 1;
        match &mut self.way {
            _ if self.credit < 0 => None,
            Way::Exact(registers) => registers.run(input, context),
            Way::Estimated(registers, _) => registers.run(input),
        }
    }

    /// Numbers that are printed as the row's results would be.
    #[inline(always)]
    pub fn results(&mut self, cells: &Cells, context: &Context) -> Option<&[Value]> {
        self.run(cells, context)?;
        self.results.clear();
        match &self.way {
            Way::Exact(registers) => {
                self.results.extend(registers.outputs().map(|short| Value::from(short.number())))
            }
            Way::Estimated(registers, _) => {
                for estimate in registers.outputs() {
                    self.results.push(self.job.printer.format.stand_in(estimate)?.into());
                }
            }
        }
        self.credit += 2;
        Some(&self.results)
    }

    /// Adds a row to the totals of its group. Returns `None` if it has added nothing.
    #[inline(always)]
    pub fn add(
        &mut self,
        cells: &Cells,
        group: &mut Group,
        context: &Context,
    ) -> Option<Result<(), (usize, MathError)>> {
        self.run(cells, context)?;
        match &self.way {
            Way::Exact(registers) => {
                for (index, (total, short)) in
                    group.totals.iter_mut().zip(registers.outputs()).enumerate()
                {
                    if let Err(error) = total.add(&short.number(), context) {
                        return Some(Err((index, error)));
                    }
                }
            }
            Way::Estimated(registers, places) => {
                registers.outputs().all(|term| term.has_places(*places)).then_some(())?;
                group
                    .totals
                    .iter_mut()
                    .zip(registers.outputs())
                    .for_each(|(total, term)| total.add_estimate(term));
            }
        }
        self.credit += 2;
        Some(Ok(()))
    }
}
