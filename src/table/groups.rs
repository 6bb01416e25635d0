//! Rows into groups and totals.
//!
//! Workers compute each row's key and terms, and one thread takes those in the order of the file. So a
//! total is the same on any number of cores, and a key is stored once however many blocks it is in.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::TableError;
use crate::array::moments::Moments;
use crate::array::reduce::Running;
use crate::error::Fault;
use crate::machine::Machine;
use crate::number::{Context, MathResult, Term};
use crate::ops::{Action, OfPairs};
use crate::program::Total;

/// The rows of a block that count, each with the same number of terms.
#[derive(Default)]
pub struct Rows {
    pub lines: Vec<u64>,
    pub terms: Vec<Term>,
    /// The keys as they are printed, one after another, and where each ends.
    keys: Vec<u8>,
    key_ends: Vec<usize>,
}

impl Rows {
    /// Ends a row whose terms have been pushed.
    #[inline(always)]
    pub fn end_row(&mut self, line: u64, key: &[u8]) {
        self.lines.push(line);
        if !key.is_empty() {
            self.keys.extend_from_slice(key);
            self.key_ends.push(self.keys.len());
        }
    }
}

/// The keys of the groups, in order of first appearance. With no `--by` there is one, which is empty.
pub struct Keys(IndexSet<Box<[u8]>, RandomState>);

impl Keys {
    pub fn new(has_keys: bool) -> Self {
        Self((!has_keys).then(Box::default).into_iter().collect())
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.0.iter().map(|key| &**key)
    }

    /// The group of each row. All are looked up before any is used, so that their cache misses overlap.
    pub fn of(&mut self, rows: &Rows) -> Vec<usize> {
        let mut start = 0;
        let group = |&end: &usize| {
            let key = &rows.keys[std::mem::replace(&mut start, end)..end];
            self.0.get_index_of(key).unwrap_or_else(|| self.0.insert_full(key.into()).0)
        };
        let mut groups: Vec<_> = rows.key_ends.iter().map(group).collect();
        groups.resize(rows.lines.len(), 0);
        groups
    }
}

/// The totals of every group, in progress.
pub struct Groups<'a> {
    pub keys: Keys,
    /// Group by group, one for each total.
    pub accumulators: Vec<Accumulator>,
    totals: &'a [Total],
    has_keys: bool,
}

impl<'a> Groups<'a> {
    pub fn new(totals: &'a [Total], has_keys: bool) -> Self {
        let mut groups =
            Self { keys: Keys::new(has_keys), accumulators: Vec::new(), totals, has_keys };
        groups.start_new_groups();
        groups
    }

    fn start_new_groups(&mut self) {
        let missing = self.keys.count() * self.totals.len() - self.accumulators.len();
        let totals = self.totals.iter().cycle().take(missing);
        self.accumulators.extend(totals.filter_map(|total| Accumulator::new(total, self.has_keys)));
    }

    pub fn add(&mut self, rows: &Rows, context: &Context) -> Result<(), TableError> {
        let (groups, mut terms, count) = (self.keys.of(rows), &rows.terms[..], self.totals.len());
        self.start_new_groups();
        for (group, &line) in groups.into_iter().zip(&rows.lines) {
            for (accumulator, total) in
                self.accumulators[group * count..][..count].iter_mut().zip(self.totals)
            {
                let placed =
                    |error| TableError::from(Fault::from(error).at(total.span)).on_line(line);
                terms = &terms[accumulator.add(terms, context).map_err(placed)?..];
            }
        }
        Ok(())
    }
}

/// One total of one group, in progress.
pub enum Accumulator {
    Reduction(Running),
    Pairs(Box<Moments<2>>, &'static [OfPairs]),
}

impl Accumulator {
    /// `None` for what is no total.
    fn new(total: &Total, is_one_of_many: bool) -> Option<Self> {
        match total.action {
            Action::Reduce(reduction) => {
                Some(Self::Reduction(Running::new(reduction, is_one_of_many)))
            }
            Action::Paired(results) => {
                Some(Self::Pairs(Moments::new(is_one_of_many).into(), results))
            }
            _ => None,
        }
    }

    /// Takes its operands from the start of a row's terms, and returns how many they are.
    #[inline(always)]
    fn add(&mut self, terms: &[Term], context: &Context) -> MathResult<usize> {
        match self {
            Self::Reduction(running) => running.add_term(&terms[0], context).map(|()| 1),
            Self::Pairs(moments, _) => moments.add([&terms[0], &terms[1]], context).map(|()| 2),
        }
    }

    /// Sets the variables that stand for its results.
    pub fn finish(self, total: &Total, machine: &mut Machine) -> MathResult<()> {
        match self {
            Self::Reduction(running) => {
                machine.set(total.slots[0], running.finish(&machine.context)?.into())
            }
            Self::Pairs(moments, results) => {
                let spread = moments.finish(&machine.context)?;
                for (&slot, result) in total.slots.iter().zip(results) {
                    machine.set(slot, result(&spread, &machine.context)?.into());
                }
            }
        }
        Ok(())
    }
}
