//! Rows into groups and totals.
//!
//! Workers compute each row's key and terms, and one thread takes those in the order of the file. So a
//! total is the same on any number of cores, and a key is stored once however many blocks it is in.

use std::ops::Range;

use foldhash::HashMap;

use crate::array::moments::Moments;
use crate::array::reduce::Running;
use crate::error::{Error, Fault};
use crate::machine::Machine;
use crate::number::{Context, MathResult, Term};
use crate::ops::{Action, OfPairs};
use crate::program::Total;

/// Keys as they are printed, one after another.
#[derive(Default)]
pub struct KeyList {
    /// A key is written here, and then ended.
    pub text: Vec<u8>,
    ends: Vec<usize>,
}

impl KeyList {
    #[inline(always)]
    pub fn end_key(&mut self) {
        self.ends.push(self.text.len());
    }

    fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.ends.iter().scan(0, |start, &end| Some(std::mem::replace(start, end)..end))
    }
}

/// The rows of a block that count.
#[derive(Default)]
pub struct Rows {
    /// For each operand of a total, or each column that is gathered, the term of each row.
    pub terms: Vec<Vec<Term>>,
    /// Their keys, if there are any, and their lines, if they are gathered.
    pub keys: KeyList,
    pub lines: Vec<u64>,
}

/// The groups, numbered in order of first appearance. With no `--by` there is one, whose key is empty.
#[derive(Default)]
pub struct Keys {
    list: KeyList,
    /// A key that fits two words, with its length, is in its entry. Finding it among very many then
    /// takes one cache miss and not three.
    short: HashMap<[u64; 2], usize>,
    long: HashMap<Box<[u8]>, usize>,
}

impl Keys {
    pub fn new(has_keys: bool) -> Self {
        Self {
            list: KeyList { text: Vec::new(), ends: Vec::from_iter((!has_keys).then_some(0)) },
            ..Self::default()
        }
    }

    pub fn count(&self) -> usize {
        self.list.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.list.ranges().map(|range| &self.list.text[range])
    }

    /// The group of each key. All are looked up before any is added, so that their cache misses overlap.
    pub fn of(&mut self, keys: &KeyList) -> Vec<usize> {
        const SHORT: usize = size_of::<u128>();
        const NEW: usize = usize::MAX;
        let padded = [&keys.text[..], &[0; SHORT]].concat();
        let packed = |range: Range<usize>| {
            let bytes = padded[range.start..].first_chunk().filter(|_| range.len() < SHORT)?;
            let bits = (u128::from_le_bytes(*bytes) & ((1 << (8 * range.len())) - 1)) << 8
                | range.len() as u128;
            Some([bits as u64, (bits >> 64) as u64])
        };
        let mut groups = vec![NEW; keys.ends.len()];
        for (group, range) in groups.iter_mut().zip(keys.ranges()) {
            let known = packed(range.clone())
                .map_or_else(|| self.long.get(&padded[range]), |key| self.short.get(&key));
            *group = known.copied().unwrap_or(NEW);
        }
        for (group, range) in
            groups.iter_mut().zip(keys.ranges()).filter(|(group, _)| **group == NEW)
        {
            let (key, next) = (&padded[range.clone()], self.count());
            *group = match packed(range) {
                Some(key) => *self.short.entry(key).or_insert(next),
                None => *self.long.entry(key.into()).or_insert(next),
            };
            if *group == next {
                self.list.text.extend_from_slice(key);
                self.list.end_key();
            }
        }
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

    pub fn add(&mut self, rows: &Rows, context: &Context) -> Result<(), Error> {
        let (groups, mut columns) = (self.keys.of(&rows.keys), &rows.terms[..]);
        self.start_new_groups();
        for (index, total) in self.totals.iter().enumerate() {
            let operands = columns.split_off(..total.operands().len()).unwrap_or_default();
            let (Some(xs), Some(ys)) = (operands.first(), operands.last()) else { continue };
            let mut terms = xs.iter().zip(ys);
            // A short loop that only touches the totals has many of their cache misses under way at once.
            let is_pairs = |group: &&usize| {
                matches!(
                    self.accumulators[*group * self.totals.len() + index],
                    Accumulator::Pairs(..)
                )
            };
            std::hint::black_box(groups.iter().filter(is_pairs).count());
            let added = match self.has_keys {
                true => terms.zip(&groups).try_for_each(|(terms, group)| {
                    self.accumulators[group * self.totals.len() + index].add(terms, context)
                }),
                false => terms.try_for_each(|terms| self.accumulators[index].add(terms, context)),
            };
            added.map_err(|error| Fault::from(error).at(total.span))?;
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

    /// A total of one operand is given it twice.
    #[inline(always)]
    fn add(&mut self, (x, y): (&Term, &Term), context: &Context) -> MathResult<()> {
        match self {
            Self::Reduction(running) => running.add_term(x, context),
            Self::Pairs(moments, _) => moments.add([x, y], context),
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
