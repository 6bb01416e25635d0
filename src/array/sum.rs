//! A sum of many short fractions.
//!
//! Added one by one, each would cost as much as the total is long, and that soon has thousands of
//! digits. So the numerators are gathered by their denominators, and those sums are added in halves.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::number::{Context, MathResult, Number, Rational};

pub struct Fractions {
    numerators: IndexMap<u32, i128, RandomState>,
    /// The most denominators that are held back.
    room: usize,
}

impl Fractions {
    pub fn new(room: usize) -> Self {
        Self { numerators: IndexMap::default(), room }
    }

    /// Holds back a short fraction, and adds any other number to the total.
    #[inline(always)]
    pub fn add(&mut self, term: &Number, total: &mut Number, context: &Context) -> MathResult<()> {
        match term.as_plain_fraction() {
            Some((num, den)) => self.hold(num.into(), den, total, context),
            _ => total.accumulate(term, context),
        }
    }

    fn hold(
        &mut self,
        num: i128,
        den: u32,
        total: &mut Number,
        context: &Context,
    ) -> MathResult<()> {
        *self.numerators.entry(den).or_default() += num;
        if self.numerators.len() < self.room { Ok(()) } else { self.settle(total, context) }
    }

    pub fn merge(&mut self, other: &Self, total: &mut Number, context: &Context) -> MathResult<()> {
        other.numerators.iter().try_for_each(|(&den, &num)| self.hold(num, den, total, context))
    }

    /// Adds all that is held back to the total.
    pub fn settle(&mut self, total: &mut Number, context: &Context) -> MathResult<()> {
        let terms: Vec<_> = self.numerators.drain(..).collect();
        if terms.is_empty() { Ok(()) } else { total.accumulate(&sum(&terms, context)?, context) }
    }
}

fn sum(terms: &[(u32, i128)], context: &Context) -> MathResult {
    if let [(den, num)] = *terms {
        let long = |_| Rational::reduced(&num.into(), &den.into()).into();
        return Ok(i64::try_from(num).map_or_else(long, |num| Number::fraction(num, den.into())));
    }
    let (left, right) = terms.split_at(terms.len() / 2);
    context.admit(Ok(sum(left, context)?.add(&sum(right, context)?)))
}
