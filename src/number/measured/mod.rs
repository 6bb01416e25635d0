//! Numbers with an uncertainty, which passes through every operation to first order.
//!
//! Such a number is a value and a [`Deviation`]: how it moves with each independent measurement.
//! Arithmetic carries both, `slope` carries them through curved functions, and every decision is
//! made on the value alone.

mod deviation;
mod slope;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::functions::power;
use super::{Context, MathResult, Number, Repr};
use deviation::Deviation;

/// The measurements in programs are numbered upwards from 0, and those in tables from here.
const FIRST_CELL: u64 = 1 << 63;
static LITERALS: AtomicU64 = AtomicU64::new(0);

/// The value is finite and has no uncertainty itself. The deviation has at least one term.
#[derive(Debug)]
pub struct Measured {
    pub value: Number,
    deviation: Deviation,
}

fn joined(value: Number, deviation: Deviation) -> Number {
    match deviation.is_empty() || value.special().is_some() {
        true => value,
        false => Number(Repr::Measured(Arc::new(Measured { value, deviation }))),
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
        let Repr::Measured(measured) = &self.0 else { return self };
        let source = FIRST_CELL | (line << 24).wrapping_add(column as u64);
        joined(measured.value.clone(), measured.deviation.renamed(source))
    }

    #[inline]
    pub(crate) fn is_measured(&self) -> bool {
        matches!(self.0, Repr::Measured(_))
    }

    /// The value alone.
    #[inline]
    pub(crate) fn nominal(&self) -> &Self {
        if let Repr::Measured(measured) = &self.0 { &measured.value } else { self }
    }

    fn deviation(&self) -> &Deviation {
        static NONE: Deviation = Deviation::NONE;
        if let Repr::Measured(measured) = &self.0 { &measured.deviation } else { &NONE }
    }

    /// The same uncertainty about another value.
    pub(crate) fn with_value(&self, value: Self) -> Self {
        joined(value, self.deviation().clone())
    }
}

pub fn add(a: &Number, b: &Number) -> Number {
    joined(a.nominal().add(b.nominal()), a.deviation().plus(b.deviation()))
}

pub fn neg(x: &Number) -> Number {
    joined(x.nominal().neg(), x.deviation().times(&(-1).into()))
}

pub fn mul(a: &Number, b: &Number) -> Number {
    let deviation = a.deviation().times(b.nominal()).plus(&b.deviation().times(a.nominal()));
    joined(a.nominal().mul(b.nominal()), deviation)
}

/// The divisor is not zero.
pub fn div(a: &Number, b: &Number) -> Number {
    let quotient = a.nominal().div_nonzero(b.nominal());
    let deviation = a.deviation().plus(&b.deviation().times(&quotient.neg()));
    joined(quotient, deviation.times(&Number::ONE.div_nonzero(b.nominal())))
}

impl Context {
    pub(super) fn admit_measured(&self, measured: &Measured) -> MathResult {
        Ok(joined(self.admit(Ok(measured.value.clone()))?, measured.deviation.admitted(self)?))
    }

    /// How far `y` moves when a measurement `x` of unit variance moves by one: their covariance.
    pub fn sensitivity(&self, y: &Number, x: &Number) -> MathResult {
        let variance = |z: Number| z.deviation().variance(self);
        Ok(variance(y.add(x))?.sub(&variance(y.sub(x))?).half().half())
    }

    /// The same number, in a form that is cheap to combine with each of many others.
    pub fn for_sharing(&self, x: &Number) -> MathResult {
        Ok(joined(x.nominal().clone(), x.deviation().bundled(self)?))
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
