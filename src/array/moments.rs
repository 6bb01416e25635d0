//! Variance, correlation and the least-squares line, from running sums of the values and their products.
//!
//! In doubles those sums would cancel ruinously. Here they are exact, or else balls that a later pass
//! narrows. Only a value with an error of its own cannot be narrowed, so such values are held, and are
//! measured from the mean at the end.

use super::Value;
use super::sum::Sum;
use crate::error::Fault;
use crate::interrupt;
use crate::number::functions::power;
use crate::number::{Context, DoubleDoubleBall, MathError, MathResult, Number, Term};

/// The sums so far, of `N` values from each row.
pub struct Moments<const N: usize> {
    count: i64,
    sums: [Sum; N],
    /// Of `xx`, `xy` and `yy`, of which one value has only the first.
    products: [Sum; 3],
    held: Vec<[Number; N]>,
}

/// A product that is no wide decimal.
fn product(x: &Term, y: &Term, context: &Context) -> Term {
    let number = |term: &Term| term.clone().into_number(&context.pass);
    let ball = |term: &Term| match term {
        Term::Estimate(ball) => *ball,
        _ => DoubleDoubleBall::of_number(&number(term)),
    };
    let has_estimate = matches!((x, y), (Term::Estimate(_), _) | (_, Term::Estimate(_)));
    let estimate = has_estimate.then(|| ball(x) * ball(y)).filter(|ball| ball.is_known());
    estimate.map_or_else(|| Term::Number(number(x).mul(&number(y))), Term::Estimate)
}

fn total(start: Number, mut terms: impl Iterator<Item = Number>, context: &Context) -> MathResult {
    terms.try_fold(start, |sum, term| context.admit(Ok(context.sum(&sum, &term))))
}

impl<const N: usize> Moments<N> {
    pub fn new(is_one_of_many: bool) -> Self {
        let sum = |_| Sum::new(is_one_of_many);
        Self {
            count: 0,
            sums: std::array::from_fn(sum),
            products: std::array::from_fn(sum),
            held: Vec::new(),
        }
    }

    /// A row with NaN in it is skipped.
    #[inline(always)]
    pub fn add(&mut self, row: [&Term; N], context: &Context) -> MathResult<()> {
        let is_odd = |term: &&Term| matches!(term, Term::Number(x) if !x.is_exact() && (x.special().is_some() || x.is_compound() || x.has_own_error()));
        if row.iter().any(is_odd) {
            return self.hold(row, context);
        }
        self.count += 1;
        for (sum, term) in self.sums.iter_mut().zip(row) {
            sum.add_term(term, context)?;
        }
        for x in 0..N {
            for y in x..N {
                match (row[x], row[y]) {
                    (Term::Decimal(a), Term::Decimal(b)) if let Some(product) = a.mul(*b) => {
                        self.products[x + y].add_decimal(product, context)?
                    }
                    (a, b) => self.products[x + y].add_term(&product(a, b, context), context)?,
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn hold(&mut self, row: [&Term; N], context: &Context) -> MathResult<()> {
        let mut numbers = row.map(|term| term.clone().into_number(&context.pass));
        for number in &mut numbers {
            *number = context.real(number)?.into_owned();
        }
        self.held.extend(Some(numbers).filter(|numbers| !numbers.iter().any(Number::is_nan)));
        Ok(())
    }

    /// About any centre `c`, the comoment is `Σ(x - c)(y - c) - Σ(x - c) Σ(y - c) / n`.
    pub fn finish(self, context: &Context) -> MathResult<Spread> {
        let sums =
            self.sums.into_iter().map(|sum| sum.finish(context)).collect::<MathResult<Vec<_>>>()?;
        let products = self
            .products
            .into_iter()
            .map(|sum| sum.finish(context))
            .collect::<MathResult<Vec<_>>>()?;
        let count = self.count + self.held.len() as i64;
        let over = |sum: Number, count: i64| sum.div_nonzero(&count.max(1).into());
        let mut spread = Spread { count, means: Vec::new(), comoments: Vec::new() };
        for (index, sum) in sums.iter().enumerate() {
            spread.means.push(over(
                total(sum.clone(), self.held.iter().map(|row| row[index].clone()), context)?,
                count,
            ));
        }
        for (x, y) in (0..N).flat_map(|x| (x..N).map(move |y| (x, y))) {
            let mut comoment = products[x + y].sub(&over(sums[x].mul(&sums[y]), self.count));
            if !self.held.is_empty() {
                // The centre is the mean without its uncertainty. The other rows count as if at their own mean.
                let from_centre =
                    |index: usize, value: &Number| value.sub(spread.means[index].nominal());
                let [dx, dy] =
                    [x, y].map(|index| from_centre(index, &over(sums[index].clone(), self.count)));
                let weighted = |term: &Number| {
                    if self.count == 0 { Number::ZERO } else { term.mul(&self.count.into()) }
                };
                let held =
                    |index: usize| self.held.iter().map(move |row| from_centre(index, &row[index]));
                let products = total(
                    comoment.add(&weighted(&dx.mul(&dy))),
                    held(x).zip(held(y)).map(|(x, y)| x.mul(&y)),
                    context,
                )?;
                let shift = total(weighted(&dx), held(x), context)?.mul(&total(
                    weighted(&dy),
                    held(y),
                    context,
                )?);
                comoment = products.sub(&over(shift, count));
            }
            spread.comoments.push(comoment);
        }
        Ok(spread)
    }
}

impl Moments<2> {
    pub fn of_pairs(xs: &Value, ys: &Value, context: &Context) -> Result<Self, Fault> {
        if xs.shape() != ys.shape() || xs.as_array().is_none() {
            let (xs, ys) = (xs.shape(), ys.shape());
            return Err(Fault::Shape(format!(
                "this needs two arrays of one shape, not {xs:?} and {ys:?}"
            )));
        }
        let mut moments = Self::new(false);
        for (x, y) in xs.elements().iter().zip(ys.elements()) {
            interrupt::poll()?;
            moments.add([&Term::of(x, context), &Term::of(y, context)], context)?;
        }
        Ok(moments)
    }
}

/// The means of some rows, and their comoments: the sums of the products of their distances from those.
pub struct Spread {
    count: i64,
    means: Vec<Number>,
    /// Of `xx`, `xy` and `yy`.
    comoments: Vec<Number>,
}

fn root(square: &Number, context: &Context) -> MathResult {
    context.admit(context.through([square], |[square]| power::sqrt(square, context)))
}

impl Spread {
    /// That of a sample, which is not empty.
    pub fn variance(&self, context: &Context) -> MathResult {
        context.admit(match self.count {
            1 => Err(MathError::Domain("a sample's deviation needs two values")),
            count => Ok(self.comoments[0].abs().div_nonzero(&(count - 1).into())),
        })
    }

    pub fn deviation(&self, context: &Context) -> MathResult {
        root(&self.variance(context)?, context)
    }

    /// The comoment of the two values, divided by a function of those of each with itself.
    fn over(&self, divisor: &Number, context: &Context) -> MathResult {
        context.admit(match context.is_true(divisor) {
            true => Ok(self.comoments[1].div_nonzero(divisor)),
            false => {
                Err(MathError::Domain("there must be two pairs or more, and the values must vary"))
            }
        })
    }

    pub fn correlation(&self, context: &Context) -> MathResult {
        self.over(&root(&self.comoments[0].mul(&self.comoments[2]).abs(), context)?, context)
    }

    pub fn slope(&self, context: &Context) -> MathResult {
        self.over(&self.comoments[0], context)
    }

    pub fn intercept(&self, context: &Context) -> MathResult {
        context.admit(Ok(self.means[1].sub(&self.slope(context)?.mul(&self.means[0]))))
    }
}
