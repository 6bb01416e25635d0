//! Writing a formula as ordinary arithmetic. An operation on symbols adds its steps to their formula.
//!
//! Equal spellings come to one form here: `sub` and `- +` are the same steps, and so are `sqr`, `dup *`
//! and `2 ^`. A ball is right under any identity, so the one that is chosen only decides how many bits
//! are lost, and where the result is unknown.

use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Content, Formula, Primitive, Register, Relation};
use crate::number::{Context, MathResult, Number, Rounding};

/// An operator in primitives. Operands that it does not take are given as its first.
pub type Lowering = fn([Symbol; 3]) -> Symbol;

/// Up to this exponent, repeated squaring takes fewer operations than a logarithm.
const MOST_FACTORS: u64 = 1024;

/// A value in a formula that is being written.
#[derive(Clone, Copy)]
pub struct Symbol<'a> {
    pub formula: &'a RefCell<Formula>,
    pub register: Register,
}

/// A symbol, or an integer that stands for a constant.
pub trait Operand<'a> {
    fn beside(self, other: Symbol<'a>) -> Symbol<'a>;
}

impl<'a> Operand<'a> for Symbol<'a> {
    fn beside(self, _: Self) -> Self {
        self
    }
}

impl<'a> Operand<'a> for i32 {
    fn beside(self, other: Symbol<'a>) -> Symbol<'a> {
        other.constant(self.into())
    }
}

impl<'a> Symbol<'a> {
    fn constant(self, number: Number) -> Self {
        Self { register: self.formula.borrow_mut().register(Content::Constant(number)), ..self }
    }

    /// An integer, in the same formula.
    pub fn of(self, integer: i32) -> Self {
        integer.beside(self)
    }

    /// A constant such as π, in the same formula.
    pub fn named(self, constant: fn(&Context) -> MathResult) -> Self {
        self.constant(constant(&Context::default()).unwrap_or(Number::NAN))
    }

    fn exact_value(self) -> Option<Number> {
        match &self.formula.borrow().registers[self.register] {
            Content::Constant(number) if number.is_exact() => Some(number.clone()),
            _ => None,
        }
    }

    fn ternary(self, primitive: Primitive, second: Self, third: Self) -> Self {
        let operands = [self, second, third].map(|symbol| symbol.register);
        Self { register: self.formula.borrow_mut().apply(primitive, operands), ..self }
    }

    fn binary(self, primitive: Primitive, other: impl Operand<'a>) -> Self {
        self.ternary(primitive, other.beside(self), self)
    }

    fn unary(self, primitive: Primitive) -> Self {
        self.binary(primitive, self)
    }

    pub fn less(self, other: impl Operand<'a>) -> Self {
        self.binary(Primitive::Compare(Relation(Relation::LESS)), other)
    }

    pub fn at_most(self, other: impl Operand<'a>) -> Self {
        self.binary(Primitive::Compare(Relation(Relation::LESS | Relation::EQUAL)), other)
    }

    pub fn equals(self, other: impl Operand<'a>) -> Self {
        self.binary(Primitive::Compare(Relation(Relation::EQUAL)), other)
    }

    pub fn differs(self, other: impl Operand<'a>) -> Self {
        self.binary(Primitive::Compare(Relation(Relation::LESS | Relation::GREATER)), other)
    }

    /// `then` unless this is 0, and else `otherwise`. Both are computed.
    pub fn picks(self, then: impl Operand<'a>, otherwise: impl Operand<'a>) -> Self {
        then.beside(self).ternary(Primitive::Select, otherwise.beside(self), self)
    }

    pub fn min(self, other: impl Operand<'a> + Copy) -> Self {
        self.less(other).picks(self, other)
    }

    pub fn max(self, other: impl Operand<'a> + Copy) -> Self {
        self.less(other).picks(other, self)
    }

    /// Negated where `other` is negative.
    pub fn times_sign(self, other: Self) -> Self {
        other.less(0).picks(-self, self)
    }

    pub fn abs(self) -> Self {
        self.times_sign(self)
    }

    pub fn inverse(self) -> Self {
        self.of(1) / self
    }

    pub fn quotient(self, divisor: impl Operand<'a>, mode: Rounding) -> Self {
        self.binary(Primitive::Quotient(mode), divisor)
    }

    pub fn remainder(self, divisor: impl Operand<'a>, mode: Rounding) -> Self {
        self.binary(Primitive::Remainder(mode), divisor)
    }

    pub fn round(self, mode: Rounding) -> Self {
        self.quotient(1, mode)
    }

    /// A function of two integers in machine words, which gives `None` for what it leaves to the machine.
    pub fn of_integers(self, other: Self, function: fn(i64, i64) -> Option<i64>) -> Self {
        self.binary(Primitive::OfIntegers(function), other)
    }

    pub fn pow(self, exponent: Self) -> Self {
        let value = exponent.exact_value().filter(|value| value.long_bits() == 0);
        match value.and_then(|value| value.mul(&2.into()).to_i64()) {
            Some(halves) if (1..=2 * MOST_FACTORS).contains(&halves.unsigned_abs()) => {
                let count = halves.unsigned_abs();
                let power = if count.is_multiple_of(2) {
                    self.factors(count / 2)
                } else {
                    self.sqrt().factors(count)
                };
                if halves < 0 { power.inverse() } else { power }
            }
            _ => self.binary(Primitive::Power, exponent),
        }
    }

    /// The product of so many copies, by repeated squaring.
    fn factors(self, count: u64) -> Self {
        match count {
            1 => self,
            _ if count.is_multiple_of(2) => (self * self).factors(count / 2),
            _ => self.factors(count - 1) * self,
        }
    }

    pub fn sqrt(self) -> Self {
        self.unary(Primitive::Sqrt)
    }

    pub fn exp(self) -> Self {
        self.unary(Primitive::Exp)
    }

    pub fn ln(self) -> Self {
        self.unary(Primitive::Ln)
    }

    pub fn sin(self) -> Self {
        self.unary(Primitive::Sin)
    }

    pub fn cos(self) -> Self {
        self.unary(Primitive::Cos)
    }

    pub fn atan(self) -> Self {
        self.unary(Primitive::Atan)
    }

    /// Says that the operator may give an exact result where that is a multiple of `1 / parts`, though
    /// the steps that it is made of do not. With 0 parts, that may be anywhere.
    pub fn exact_at_steps_of(self, parts: i32) -> Self {
        self.binary(Primitive::ExactAt, if parts == 1 { self } else { self * parts })
    }
}

impl Neg for Symbol<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        self.exact_value()
            .map_or_else(|| self.unary(Primitive::Negate), |value| self.constant(value.neg()))
    }
}

impl<'a, T: Operand<'a>> Add<T> for Symbol<'a> {
    type Output = Self;
    fn add(self, other: T) -> Self {
        self.binary(Primitive::Add, other)
    }
}

impl<'a, T: Operand<'a>> Sub<T> for Symbol<'a> {
    type Output = Self;
    fn sub(self, other: T) -> Self {
        self.binary(Primitive::Add, other.beside(self).neg())
    }
}

impl<'a, T: Operand<'a>> Mul<T> for Symbol<'a> {
    type Output = Self;
    fn mul(self, other: T) -> Self {
        self.binary(Primitive::Multiply, other)
    }
}

impl<'a, T: Operand<'a>> Div<T> for Symbol<'a> {
    type Output = Self;
    fn div(self, other: T) -> Self {
        self.binary(Primitive::Divide, other)
    }
}
