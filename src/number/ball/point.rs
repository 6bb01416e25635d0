//! Exact arguments. A series is summed at a point, and far faster if that is a short fraction.

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::{Ball, Bound};

/// The value `num / den · 2^twos`, with `den` positive.
#[derive(Clone, Debug)]
pub struct Point {
    pub num: IBig,
    pub den: IBig,
    pub twos: i64,
}

impl Point {
    pub fn new(num: impl Into<IBig>, den: impl Into<IBig>) -> Self {
        Self { num: num.into(), den: den.into(), twos: 0 }
    }

    /// The midpoint of a ball.
    pub fn midpoint_of(ball: &Ball) -> Self {
        let (units, twos) = ball.dyadic();
        match units.trailing_zeros() {
            Some(zeros) => Self::new(units >> zeros, 1).scaled(twos + zeros as i64),
            None => Self::new(0, 1),
        }
    }

    pub fn scaled(self, twos: i64) -> Self {
        Self { twos: self.twos + twos, ..self }
    }

    /// Minus the square, in which most series run.
    pub fn negated_square(&self) -> Self {
        Self { num: -IBig::from(self.num.sqr()), den: self.den.sqr().into(), twos: 2 * self.twos }
    }

    pub fn abs(&self) -> Self {
        Self { num: self.num.clone() * self.num.sign(), ..self.clone() }
    }

    /// The reciprocal of a value that is not zero.
    pub fn recip(&self) -> Self {
        let sign = self.num.sign();
        Self { num: self.den.clone() * sign, den: self.num.clone() * sign, twos: -self.twos }
    }

    /// The bits of both terms.
    pub fn length(&self) -> u64 {
        (self.num.bit_len() + self.den.bit_len()) as u64
    }

    pub fn to_ball(&self, bits: u64) -> Ball {
        let num = Ball::new(self.num.clone(), self.twos, bits);
        if self.den.is_one() { num } else { num / Ball::new(self.den.clone(), 0, bits) }
    }
}

/// The argument of a function: a ball and, if it is known, the short fraction that it holds.
pub struct Argument {
    pub ball: Ball,
    pub fraction: Option<(i64, i64)>,
}

impl Argument {
    /// A point, and how far from it the true value may be.
    pub fn split(&self) -> (Point, Bound) {
        match self.fraction {
            Some((num, den)) => (Point::new(num, den), Bound::ZERO),
            None => (Point::midpoint_of(&self.ball), self.ball.radius()),
        }
    }

    /// The fraction, where a series straight in it beats reducing the argument first.
    pub(super) fn short(&self) -> Option<Point> {
        let pays = self.ball.precision() > super::series::SPLITTING_BITS && self.ball.top() <= 6;
        self.fraction.filter(|_| pays).map(|(num, den)| Point::new(num, den))
    }
}
