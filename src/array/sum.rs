//! A sum of many terms, each kind of which is gathered in the form that is quickest for it.
//!
//! Decimals are added in machine words, apart by their places so that none need be aligned. Short
//! fractions, added one by one, would each cost as much as the total is long, and that soon has thousands
//! of digits. So their numerators are gathered by their denominators, and those sums are added in halves.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::number::{Context, DoubleDoubleBall, MathResult, Number, Rational, Term, WideDecimal};

/// The most denominators that are held back, which take some megabytes, and the same for one sum of many.
const MOST_DENOMINATORS: usize = 1 << 17;
const FEW_DENOMINATORS: usize = 1 << 8;

pub struct Sum {
    /// All the terms, for as long as they are decimals whose sum fits. There may be a sum for each of
    /// a million keys, so this much is small.
    plain: WideDecimal,
    rest: Option<Box<Rest>>,
    is_one_of_many: bool,
}

struct Rest {
    number: Number,
    units_by_places: Vec<i128>,
    numerators: IndexMap<u32, i128, RandomState>,
    estimate: Option<DoubleDoubleBall>,
}

impl Sum {
    pub fn new(is_one_of_many: bool) -> Self {
        Self { plain: 0.into(), rest: None, is_one_of_many }
    }

    #[inline(always)]
    fn rest(&mut self) -> &mut Rest {
        self.rest.get_or_insert_with(|| {
            let (units_by_places, numerators) = Default::default();
            Box::new(Rest { number: Number::ZERO, units_by_places, numerators, estimate: None })
        })
    }

    #[inline(always)]
    pub fn add_term(&mut self, term: &Term, context: &Context) -> MathResult<()> {
        match term {
            Term::Decimal(decimal) => self.add_decimal(*decimal, context),
            Term::Estimate(ball) => {
                let estimate = &mut self.rest().estimate;
                *estimate = Some(estimate.unwrap_or_default() + *ball);
                Ok(())
            }
            Term::Number(number) => self.add(number, context),
        }
    }

    #[inline(always)]
    pub fn add(&mut self, number: &Number, context: &Context) -> MathResult<()> {
        match (number.as_short(), number.as_plain_fraction()) {
            (Some(short), _) if context.admits_small() => self.add_decimal(short.into(), context),
            (_, Some((num, den))) => self.add_fraction(num, den, context),
            // How a sum is written, as an exact part and a correction, hangs on the order of its terms.
            _ => self.settle_decimals(context)?.number.accumulate(number, context),
        }
    }

    #[inline(always)]
    pub fn add_decimal(&mut self, decimal: WideDecimal, context: &Context) -> MathResult<()> {
        if self.rest.is_none()
            && let Some(sum) = self.plain.add(decimal)
        {
            self.plain = sum;
            return Ok(());
        }
        let (Rest { number, units_by_places, .. }, places) =
            (self.rest(), usize::from(decimal.places));
        if units_by_places.len() <= places {
            units_by_places.resize(places + 1, 0);
        }
        match units_by_places[places].checked_add(decimal.units) {
            Some(sum) => units_by_places[places] = sum,
            None => {
                let units = std::mem::replace(&mut units_by_places[places], decimal.units);
                number.accumulate(&WideDecimal { units, ..decimal }.number(), context)?
            }
        }
        Ok(())
    }

    fn add_fraction(&mut self, num: i64, den: u32, context: &Context) -> MathResult<()> {
        let room = if self.is_one_of_many { FEW_DENOMINATORS } else { MOST_DENOMINATORS };
        let rest = self.rest();
        *rest.numerators.entry(den).or_default() += i128::from(num);
        if rest.numerators.len() < room { Ok(()) } else { rest.settle_fractions(context) }
    }

    fn settle_decimals(&mut self, context: &Context) -> MathResult<&mut Rest> {
        let (plain, rest) = (std::mem::take(&mut self.plain), self.rest());
        let by_places = rest
            .units_by_places
            .drain(..)
            .zip(0..=u8::MAX)
            .map(|(units, places)| WideDecimal { units, places });
        for decimal in by_places.chain([plain]).filter(|decimal| { decimal.units } != 0) {
            rest.number.accumulate(&decimal.number(), context)?;
        }
        Ok(rest)
    }

    pub fn finish(mut self, context: &Context) -> MathResult {
        if self.rest.is_none() {
            return Ok(self.plain.number());
        }
        let rest = self.settle_decimals(context)?;
        rest.settle_fractions(context)?;
        if let Some(estimate) = rest.estimate {
            rest.number.accumulate(&context.pass.number_of(estimate), context)?;
        }
        Ok(rest.number.clone())
    }
}

impl Rest {
    fn settle_fractions(&mut self, context: &Context) -> MathResult<()> {
        let terms: Vec<_> = self.numerators.drain(..).collect();
        if terms.is_empty() {
            Ok(())
        } else {
            self.number.accumulate(&in_halves(&terms, context)?, context)
        }
    }
}

fn in_halves(terms: &[(u32, i128)], context: &Context) -> MathResult {
    if let [(den, num)] = *terms {
        let long = |_| Rational::reduced(&num.into(), &den.into()).into();
        return Ok(i64::try_from(num).map_or_else(long, |num| Number::fraction(num, den.into())));
    }
    let (left, right) = terms.split_at(terms.len() / 2);
    context.admit(Ok(in_halves(left, context)?.add(&in_halves(right, context)?)))
}
