//! Numbers with an uncertainty, which passes through every operation to first order.
//!
//! Such a number is a value and a [`Deviation`]: how it moves with each independent measurement.
//! Arithmetic carries both, `slope` carries them through curved functions, and every decision is
//! made on the value alone.

mod deviation;
mod slope;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::number::functions::power;

use crate::number::precision::Context;
use crate::number::value::{Kind, Limits, MathResult, Number};
use deviation::Deviation;

/// The measurements in programs are numbered upwards from 0, and those in tables from here.
const FIRST_CELL: u64 = 1 << 63;
static LITERALS: AtomicU64 = AtomicU64::new(0);

/// The value of a measured number is finite, and its deviation has at least one term.
fn joined(value: Number, deviation: Deviation) -> Number {
    match deviation.is_empty() || value.special().is_some() {
        true => value,
        false => Number::compound(value, Arc::new(deviation)),
    }
}

impl Number {
    /// A new measurement, independent of all others.
    pub(crate) fn measurement(value: Self, sigma: Self) -> Self {
        joined(value, Deviation::of_source(LITERALS.fetch_add(1, Relaxed), sigma))
    }

    /// A measurement that has just been read, as that of a cell. It is the same one however often,
    /// and on whichever thread, the cell is read.
    pub(crate) fn in_cell(self, line: u64, column: usize) -> Self {
        let Some(deviation) = self.rest::<Deviation>() else { return self };
        let source = FIRST_CELL | (line << 24).wrapping_add(column as u64);
        joined(self.nominal().clone(), deviation.renamed(source))
    }

    #[inline]
    pub(crate) fn is_measured(&self) -> bool {
        self.rest::<Deviation>().is_some()
    }

    fn deviation(&self) -> &Deviation {
        static NONE: Deviation = Deviation::NONE;
        self.rest().unwrap_or(&NONE)
    }
}

impl Kind for Deviation {
    fn add(&self, a: &Number, b: &Number) -> Number {
        joined(a.nominal().add(b.nominal()), a.deviation().plus(b.deviation()))
    }

    fn mul(&self, a: &Number, b: &Number) -> Number {
        let deviation = a.deviation().times(b.nominal()).plus(&b.deviation().times(a.nominal()));
        joined(a.nominal().mul(b.nominal()), deviation)
    }

    fn div(&self, a: &Number, b: &Number) -> Number {
        let quotient = a.nominal().div_nonzero(b.nominal());
        let deviation = a.deviation().plus(&b.deviation().times(&quotient.neg()));
        joined(quotient, deviation.times(&Number::ONE.div_nonzero(b.nominal())))
    }

    fn admitted(&self, value: &Number, limits: &dyn Limits) -> MathResult {
        Ok(joined(limits.admit(Ok(value.clone()))?, self.within(limits)?))
    }
}

impl Context {
    /// The covariance of two numbers, from the variances of their sum and their difference.
    pub fn covariance(&self, x: &Number, y: &Number) -> MathResult {
        let variance = |z: Number| z.deviation().variance(self);
        Ok(variance(x.add(y))?.sub(&variance(x.sub(y))?).half().half())
    }
    /// The same number, in a form that is cheap to combine with each of many others.
    pub fn for_sharing(&self, x: &Number) -> MathResult {
        Ok(if x.is_measured() {
            joined(x.nominal().clone(), x.deviation().bundled(self)?)
        } else {
            x.clone()
        })
    }

    /// The standard deviation.
    pub fn sigma(&self, x: &Number) -> MathResult {
        match x.deviation().single() {
            _ if x.is_nan() => Ok(Number::NAN),
            Some(weight) => Ok(weight.abs()),
            None => power::sqrt(&x.deviation().variance(self)?.abs(), self),
        }
    }
}
