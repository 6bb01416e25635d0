//! The three kinds of value that a formula runs on, and what each primitive is in each.
//!
//! Integers are the quickest and decimals reach further. Both are exact. Balls have every primitive,
//! and are estimates. Each kind has a value for "unknown", which is the result of an overflow, of an
//! error, and of anything else that is not plain.

use super::Primitive::{self, *};
use super::Relation;
use crate::number::effort::Shows;
use crate::number::{DoubleDoubleBall, Number, Term, WideDecimal};

/// Operands to apply a function to: one of each, or a batch. The choice of the function is made
/// outside the loop over a batch, and the function is inlined in it.
pub trait Operands<T> {
    type Output;
    fn map(self, function: impl Fn(T, T, T) -> T) -> Self::Output;
}

impl<T> Operands<T> for [T; 3] {
    type Output = T;
    #[inline(always)]
    fn map(self, function: impl Fn(T, T, T) -> T) -> T {
        let [x, y, z] = self;
        function(x, y, z)
    }
}

/// Applies an expression to the operands. It must be inlined to get the caller's vector instructions.
macro_rules! each {
    ($operands:ident, |$x:pat_param, $y:pat_param, $z:pat_param| $result:expr) => {
        $operands.map(
            #[inline(always)]
            |$x, $y, $z| Self::or_unknown($result),
        )
    };
}

pub trait Lane: Copy + From<i64> {
    const UNKNOWN: Self;

    /// Of a number that has no scale.
    fn of(number: &Number) -> Self;
    fn is_known(self) -> bool;
    fn is_true(self) -> bool;
    /// What a known value stands for, unless the output would show more of it than the lane has.
    fn term(self, shows: Shows) -> Option<Term>;

    fn has(primitive: Primitive) -> bool {
        !matches!(primitive, Sqrt | Exp | Ln | Sin | Cos | Atan | ExactAt)
    }

    /// The result is of no use unless the operands that it hangs on are known.
    fn apply<O: Operands<Self>>(primitive: Primitive, operands: O) -> O::Output;

    /// Inlined in a build that is not optimised, it would add kilobytes to each level of recursion.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply_once(primitive: Primitive, operands: [Self; 3]) -> Self {
        Self::apply(primitive, operands)
    }

    #[inline(always)]
    fn or_unknown(result: impl Into<Option<Self>>) -> Self {
        result.into().unwrap_or(Self::UNKNOWN)
    }
}

impl Lane for i64 {
    const UNKNOWN: Self = Self::MIN;

    #[inline(always)]
    fn of(number: &Number) -> Self {
        Self::or_unknown(number.as_i64())
    }

    #[inline(always)]
    fn is_known(self) -> bool {
        self != Self::UNKNOWN
    }

    #[inline(always)]
    fn is_true(self) -> bool {
        self != 0
    }

    #[inline(always)]
    fn term(self, _: Shows) -> Option<Term> {
        Some(Term::Decimal(self.into()))
    }

    #[inline(always)]
    fn apply<O: Operands<Self>>(primitive: Primitive, all: O) -> O::Output {
        match primitive {
            Negate => each!(all, |x, _, _| x.checked_neg()),
            Add => each!(all, |x, y, _| x.checked_add(y)),
            Multiply => each!(all, |x, y, _| x.checked_mul(y)),
            Divide => each!(all, |x, y, _| x.checked_div(y).filter(|quotient| quotient * y == x)),
            Power => each!(all, |x, y, _| u32::try_from(y)
                .ok()
                .filter(|&y| y > 0)
                .and_then(|y| x.checked_pow(y))),
            Quotient(mode) => each!(all, |x, y, _| mode.divide_i64(x, y)),
            // What is left is smaller than the divisor, so it is right even if the product wraps.
            Remainder(mode) => each!(all, |x, y, _| mode
                .divide_i64(x, y)
                .map(|quotient| x.wrapping_sub(quotient.wrapping_mul(y)))),
            OfIntegers(function) => each!(all, |x, y, _| function(x, y)),
            Compare(relation) => each!(all, |x, y, _| relation.truth(x.cmp(&y))),
            Select => each!(all, |x, y, z| if z.is_true() { x } else { y }),
            Require => each!(all, |x, _, _| x.is_true().then_some(x)),
            Sqrt | Exp | Ln | Sin | Cos | Atan | ExactAt => each!(all, |_, _, _| None),
        }
    }
}

impl Lane for WideDecimal {
    const UNKNOWN: Self = Self { units: 0, places: u8::MAX };

    #[inline(always)]
    fn of(number: &Number) -> Self {
        Self::or_unknown(Self::of(number))
    }

    #[inline(always)]
    fn is_known(self) -> bool {
        self.places != Self::UNKNOWN.places
    }

    #[inline(always)]
    fn is_true(self) -> bool {
        ({ self.units }) != 0
    }

    #[inline(always)]
    fn term(self, _: Shows) -> Option<Term> {
        Some(Term::Decimal(self))
    }

    #[inline(always)]
    fn apply<O: Operands<Self>>(primitive: Primitive, all: O) -> O::Output {
        match primitive {
            Negate => each!(all, |x, _, _| x.neg()),
            Add => each!(all, |x, y, _| x.add(y)),
            Multiply => each!(all, |x, y, _| x.mul(y)),
            Divide => each!(all, |x, y, _| x.div(y)),
            Power => each!(all, |x, y, _| x.pow(y)),
            Quotient(mode) => each!(all, |x, y, _| x.quotient(y, mode)),
            Remainder(mode) => each!(all, |x, y, _| x
                .quotient(y, mode)
                .and_then(|quotient| x.add(quotient.mul(y)?.neg()?))),
            OfIntegers(function) => each!(all, |x, y, _| x
                .integer()
                .and_then(|x| function(x, y.integer()?))
                .map(Self::from)),
            Compare(relation) => {
                each!(all, |x, y, _| x.compare(y).map(|order| Self::from(relation.truth(order))))
            }
            Select => each!(all, |x, y, z| if z.is_true() { x } else { y }),
            Require => each!(all, |x, _, _| x.is_true().then_some(x)),
            Sqrt | Exp | Ln | Sin | Cos | Atan | ExactAt => each!(all, |_, _, _| None),
        }
    }
}

impl Lane for DoubleDoubleBall {
    const UNKNOWN: Self = Self::UNKNOWN;

    fn of(number: &Number) -> Self {
        Self::of_number(number)
    }

    #[inline(always)]
    fn is_known(self) -> bool {
        self.is_known()
    }

    #[inline(always)]
    fn is_true(self) -> bool {
        self.hi != 0.0
    }

    #[inline(always)]
    fn term(self, shows: Shows) -> Option<Term> {
        Term::of_ball(self, shows)
    }

    fn has(_: Primitive) -> bool {
        true
    }

    #[inline(always)]
    fn apply<O: Operands<Self>>(primitive: Primitive, all: O) -> O::Output {
        match primitive {
            Negate => each!(all, |x, _, _| -x),
            Add => each!(all, |x, y, _| (x + y).checked()),
            Multiply => each!(all, |x, y, _| (x * y).checked()),
            Divide => each!(all, |x, y, _| (x / y).checked()),
            Power => each!(all, |x, y, _| x.pow(y).checked()),
            Quotient(mode) => each!(all, |x, y, _| (x / y).rounded(mode)),
            Remainder(mode) => {
                each!(all, |x, y, _| (x - ((x / y).rounded(mode) * y).checked()).checked())
            }
            OfIntegers(function) => each!(all, |x, y, _| x
                .integer()
                .and_then(|x| function(x, y.integer()?))
                .map(|result| Self::from(result).checked())),
            Compare(Relation(bits)) => {
                let [less, equal, greater] =
                    [Relation::LESS, Relation::EQUAL, Relation::GREATER].map(|bit| bits & bit != 0);
                each!(all, |x, y, _| {
                    let gap = x - y;
                    let holds = (less & (gap.hi < 0.0))
                        | (equal & (gap.hi == 0.0))
                        | (greater & (gap.hi > 0.0));
                    Self::point(if holds { 1.0 } else { 0.0 }).known_if(gap.has_sign())
                })
            }
            Select => each!(all, |x, y, z| Self::select(z.is_true(), x, y)),
            Require => each!(all, |x, _, _| x.known_if(x.is_true())),
            Sqrt => each!(all, |x, _, _| x.sqrt().checked()),
            Exp => each!(all, |x, _, _| x.exp().checked()),
            Ln => each!(all, |x, _, _| x.ln().checked()),
            Sin | Cos => {
                let quarters = u64::from(matches!(primitive, Cos));
                each!(all, |x, _, _| x.sine_after(quarters).checked())
            }
            Atan => each!(all, |x, _, _| x.atan().checked()),
            ExactAt => {
                each!(all, |x, y, _| Self { is_inexact: x.is_inexact & y.holds_no_integer(), ..x })
            }
        }
    }

    #[inline(always)]
    fn apply_once(primitive: Primitive, operands: [Self; 3]) -> Self {
        apply_to_balls(primitive, &operands)
    }
}

/// Without the processor's own fused multiply-add, each would be a call.
#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn apply_to_balls(primitive: Primitive, operands: &[DoubleDoubleBall; 3]) -> DoubleDoubleBall {
    DoubleDoubleBall::apply(primitive, *operands)
}
