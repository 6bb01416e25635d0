//! Complex numbers: a real part, with an imaginary part beside it. Each is a hybrid number.
//!
//! An imaginary part that is exactly 0 is dropped. One that only ties with 0 stays, with its bounds,
//! and the number counts as real wherever that matters: see [`Context::real`].

pub mod functions;

use std::sync::Arc;

use crate::number::exact::MathError;
use crate::number::precision::Context;
use crate::number::value::{Kind, Limits, MathResult, Number, Refused};

const INFINITE: Refused = Refused(MathError::Operand("a complex number has finite parts"));

#[derive(Debug)]
struct Imaginary(Number);

impl Number {
    /// `re + im·i`, of real parts. It is NaN if either is.
    pub(crate) fn complex(re: Self, im: Self) -> Self {
        match undefined(&re, &im) {
            _ if im.is_zero() => re,
            Some(undefined) => undefined,
            None if re.is_compound() || im.is_compound() => Refused::MIXED.number(),
            None => Self::compound(re, Arc::new(Imaginary(im))),
        }
    }

    /// The real and the imaginary part.
    pub(crate) fn re_im(&self) -> (&Self, &Self) {
        self.imaginary().map_or((self, &Self::ZERO), |im| (self.nominal(), im))
    }

    /// A function of a real number, applied to each part of a complex one.
    pub(crate) fn map_parts(&self, function: impl Fn(&Self) -> Self) -> Self {
        match self.imaginary() {
            Some(im) => Self::complex(function(self.nominal()), function(im)),
            None => function(self),
        }
    }

    pub(crate) fn conj(&self) -> Self {
        let (re, im) = self.re_im();
        Self::complex(re.clone(), im.neg())
    }
}

/// What stands for any complex result of two numbers, if one is NaN or an infinity.
fn undefined(a: &Number, b: &Number) -> Option<Number> {
    let is_missing = a.is_nan() || b.is_nan();
    a.special().or(b.special()).map(|_| if is_missing { Number::NAN } else { INFINITE.number() })
}

impl Kind for Imaginary {
    fn add(&self, a: &Number, b: &Number) -> Number {
        let ((x, y), (u, v)) = (a.re_im(), b.re_im());
        undefined(a, b).unwrap_or_else(|| Number::complex(x.add(u), y.add(v)))
    }

    fn mul(&self, a: &Number, b: &Number) -> Number {
        let ((x, y), (u, v)) = (a.re_im(), b.re_im());
        undefined(a, b)
            .unwrap_or_else(|| Number::complex(x.mul(u).sub(&y.mul(v)), x.mul(v).add(&y.mul(u))))
    }

    fn div(&self, a: &Number, b: &Number) -> Number {
        undefined(a, b).unwrap_or_else(|| match b.re_im() {
            (u, v) if v.is_zero() => a.map_parts(|part| part.div_nonzero(u)),
            (u, v) => a.mul(&b.conj()).div_nonzero(&u.mul(u).add(&v.mul(v))),
        })
    }

    fn admitted(&self, re: &Number, limits: &dyn Limits) -> MathResult {
        Ok(Number::complex(limits.admit(Ok(re.clone()))?, limits.admit(Ok(self.0.clone()))?))
    }

    fn imaginary(&self) -> Option<&Number> {
        Some(&self.0)
    }
}

impl Context {
    /// Allows complex numbers if any of these, which come from outside a program, is one.
    pub fn allow_for(&mut self, numbers: &[Number]) {
        self.complex |= numbers.iter().any(|number| number.imaginary().is_some());
    }
    /// Applies the complex form of a function, which takes only finite numbers with no uncertainty.
    pub fn on_complex(
        &self,
        operands: &[&Number],
        function: impl FnOnce() -> MathResult,
    ) -> MathResult {
        match operands.iter().filter_map(|x| x.special()).reduce(|a, b| a * b) {
            _ if operands.iter().any(|x| x.is_measured()) => Err(Refused::MIXED.0),
            Some(special) if special.is_nan() => Ok(Number::NAN),
            Some(_) => Err(INFINITE.0),
            None => function(),
        }
    }
}
