//! How a value moves with the measurements that it came from: a weighted sum of independent
//! variables, each of variance 1.
//!
//! The sum is kept short, so that an operation takes constant time. When it grows long, most of its
//! terms become one *bundle*, which is shared and never copied. A bundle is written out in full
//! only if a variance needs that, and then once.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::interrupt;
use crate::number::exact::MathError;
use crate::number::value::{Limits, MathResult, Number, Repr, inexact};

const MOST_TERMS: usize = 16;
/// The earliest measurements stay out of a bundle. A program's own literals are among them, and
/// those may come again in every row.
const KEPT_TERMS: usize = 4;
/// A weight whose denominator has this many more digits than the pass has bits becomes inexact.
const WEIGHT_DIGITS: f64 = 100.0;

static BUNDLES: AtomicU64 = AtomicU64::new(0);

#[derive(Clone, Debug)]
enum Variable {
    Source(u64),
    Bundle(Arc<Bundle>),
}

/// In the order of [`Variable::key`], with no variable twice and no weight that is exactly zero.
#[derive(Clone, Debug)]
pub struct Deviation(Vec<(Variable, Number)>);

#[derive(Debug)]
struct Bundle {
    /// Higher than that of any bundle within it.
    serial: u64,
    parts: Deviation,
    /// Holds every source in it. Variables whose ranges do not meet are independent.
    sources: RangeInclusive<u64>,
    /// Is known from the start if the parts are plainly independent.
    variance: OnceLock<Number>,
    weights: OnceLock<BTreeMap<u64, Number>>,
    /// With later bundles, by their serials.
    covariances: Mutex<HashMap<u64, Number>>,
}

/// Bundles within bundles are dropped in a loop, since their nesting has no bound.
impl Drop for Bundle {
    fn drop(&mut self) {
        while let Some((variable, _)) = self.parts.0.pop() {
            if let Variable::Bundle(inner) = variable
                && let Some(mut inner) = Arc::into_inner(inner)
            {
                self.parts.0.append(&mut inner.parts.0);
            }
        }
    }
}

fn admit_weight(weight: Number, context: &dyn Limits) -> MathResult {
    let most = WEIGHT_DIGITS + context.precision() as f64;
    context.admit(Ok(match &weight.0 {
        Repr::Big(big) if big.denominator_digits() > most => {
            inexact::approximated(&weight, context.precision())
        }
        _ => weight,
    }))
}

fn add_product(sum: &mut Number, a: &Number, b: &Number, context: &dyn Limits) -> MathResult<()> {
    interrupt::poll().map_err(|_| MathError::Abandoned)?;
    *sum = admit_weight(sum.add(&a.mul(b)), context)?;
    Ok(())
}

impl Variable {
    fn key(&self) -> (bool, u64) {
        match self {
            Self::Source(source) => (false, *source),
            Self::Bundle(bundle) => (true, bundle.serial),
        }
    }

    fn sources(&self) -> RangeInclusive<u64> {
        match self {
            Self::Source(source) => *source..=*source,
            Self::Bundle(bundle) => bundle.sources.clone(),
        }
    }

    fn may_meet(&self, other: &Self) -> bool {
        let (a, b) = (self.sources(), other.sources());
        a.start() <= b.end() && b.start() <= a.end()
    }

    /// With itself, or with a variable that is later in order.
    fn covariance(&self, later: &Self, context: &dyn Limits) -> MathResult {
        match (self, later) {
            _ if !self.may_meet(later) => Ok(Number::ZERO),
            (Self::Source(source), Self::Bundle(bundle)) => {
                Ok(bundle.weights(context)?.get(source).cloned().unwrap_or(Number::ZERO))
            }
            (Self::Bundle(a), Self::Bundle(b)) => a.covariance(b, context),
            _ => Ok(Number::ONE),
        }
    }
}

impl Bundle {
    /// The weight of each source. Later bundles are opened first, so each is opened once.
    fn weights(&self, context: &dyn Limits) -> MathResult<&BTreeMap<u64, Number>> {
        if let Some(weights) = self.weights.get() {
            return Ok(weights);
        }
        let (mut weights, mut closed) = (BTreeMap::new(), BTreeMap::new());
        closed.insert(self.serial, (self, Number::ONE));
        while let Some((_, (bundle, share))) = closed.pop_last() {
            for (variable, weight) in &bundle.parts.0 {
                let sum = match variable {
                    Variable::Source(source) => weights.entry(*source).or_insert(Number::ZERO),
                    Variable::Bundle(inner) => {
                        &mut closed.entry(inner.serial).or_insert((inner, Number::ZERO)).1
                    }
                };
                add_product(sum, &share, weight, context)?;
            }
        }
        Ok(self.weights.get_or_init(|| weights))
    }

    fn covariance(&self, later: &Self, context: &dyn Limits) -> MathResult {
        let mut known = self.covariances.lock().unwrap_or_else(PoisonError::into_inner);
        let own = self.variance.get().filter(|_| self.serial == later.serial);
        if let Some(covariance) = own.or(known.get(&later.serial)) {
            return Ok(covariance.clone());
        }
        let (a, b) = (self.weights(context)?, later.weights(context)?);
        let (fewer, more) = if a.len() < b.len() { (a, b) } else { (b, a) };
        let mut sum = Number::ZERO;
        for (weight, other) in
            fewer.iter().filter_map(|(source, weight)| Some((weight, more.get(source)?)))
        {
            add_product(&mut sum, weight, other, context)?;
        }
        known.insert(later.serial, sum.clone());
        Ok(sum)
    }
}

impl Deviation {
    pub const NONE: Self = Self(Vec::new());

    fn of_terms(terms: impl Iterator<Item = (Variable, Number)>) -> Self {
        Self(terms.filter(|(_, weight)| !weight.is_zero()).collect())
    }

    pub fn of_source(source: u64, sigma: Number) -> Self {
        Self::of_terms([(Variable::Source(source), sigma)].into_iter())
    }

    /// The weight of the only source, if there is just one.
    pub fn single(&self) -> Option<&Number> {
        if let [(Variable::Source(_), weight)] = &self.0[..] { Some(weight) } else { None }
    }

    /// With another name for the only source.
    pub fn renamed(&self, source: u64) -> Self {
        self.single().map_or_else(|| self.clone(), |weight| Self::of_source(source, weight.clone()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn times(&self, factor: &Number) -> Self {
        Self::of_terms(
            self.0.iter().map(|(variable, weight)| (variable.clone(), weight.mul(factor))),
        )
    }

    pub fn plus(&self, other: &Self) -> Self {
        let mut terms = [&self.0[..], &other.0].concat();
        terms.sort_by_key(|(variable, _)| variable.key());
        terms.dedup_by(|second, first| {
            let is_same = first.0.key() == second.0.key();
            if is_same {
                first.1 = first.1.add(&second.1);
            }
            is_same
        });
        Self::of_terms(terms.into_iter())
    }

    /// Within the limits, and short.
    pub fn within(&self, context: &dyn Limits) -> MathResult<Self> {
        let mut terms = self.0.clone();
        for (_, weight) in &mut terms {
            *weight = admit_weight(weight.clone(), context)?;
        }
        if terms.len() > MOST_TERMS {
            let mut rest = Self(terms.split_off(KEPT_TERMS)).bundled(context)?;
            terms.append(&mut rest.0);
        }
        Ok(Self(terms))
    }

    /// As one term.
    pub fn bundled(&self, context: &dyn Limits) -> MathResult<Self> {
        let ranges = self.0.iter().map(|(variable, _)| variable.sources());
        let all = ranges.reduce(|a, b| *a.start().min(b.start())..=*a.end().max(b.end()));
        let Some(sources) = all.filter(|_| self.0.len() > 1) else { return Ok(self.clone()) };
        let bundle = Bundle {
            serial: BUNDLES.fetch_add(1, Relaxed),
            parts: self.clone(),
            sources,
            variance: if self.is_plain() {
                self.variance(context)?.into()
            } else {
                OnceLock::new()
            },
            weights: OnceLock::new(),
            covariances: Mutex::default(),
        };
        Ok(Self(vec![(Variable::Bundle(bundle.into()), Number::ONE)]))
    }

    /// Whether its variance needs no bundle to be opened.
    fn is_plain(&self) -> bool {
        self.0.iter().enumerate().all(|(index, (variable, _))| match variable {
            Variable::Source(_) => true,
            Variable::Bundle(bundle) => {
                bundle.variance.get().is_some()
                    && !self.0[..index].iter().any(|earlier| earlier.0.may_meet(variable))
            }
        })
    }

    pub fn variance(&self, context: &dyn Limits) -> MathResult {
        let mut sum = Number::ZERO;
        for (index, (variable, weight)) in self.0.iter().enumerate() {
            let mut row = weight.mul(&variable.covariance(variable, context)?);
            for (earlier, other) in
                self.0[..index].iter().filter(|earlier| earlier.0.may_meet(variable))
            {
                add_product(
                    &mut row,
                    &other.add(other),
                    &earlier.covariance(variable, context)?,
                    context,
                )?;
            }
            add_product(&mut sum, weight, &row, context)?;
        }
        Ok(sum)
    }
}
