//! The elementary functions of a double-double ball. Each reduces its argument in ball arithmetic,
//! which needs no further argument, and then sums one Taylor series.
//!
//! By Lindemann's theorem each is irrational at any rational argument, but for the one at which it is
//! 0 or 1. There the result has no radius, and checking it takes the mark of inexactness off again.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, FRAC_PI_2, LN_2, LOG2_E};

use super::{DoubleDoubleBall, INTEGER_SHIFT, fast_two_sum, nearest, two_product, two_to};
use crate::number::ball::fixed_point::{INVERSE_FACTORIALS, PLACES};

/// A bound on the error of each series at a point. The tail is below `2^-91`, the terms that are
/// summed in single doubles lose under `2^-88`, and the others under `2^-98`.
const SERIES_ERROR: f64 = two_to(-86);
/// No series has a steeper slope in its range, or just outside it.
const STEEPEST: f64 = 1.5;

const ONE: DoubleDoubleBall = DoubleDoubleBall::point(1.0);
const LOG_OF_TWO: DoubleDoubleBall = constant(LN_2, 2.319_046_813_846_299_6e-17);
const QUARTER_TURN: DoubleDoubleBall = constant(FRAC_PI_2, 6.123_233_995_736_766e-17);
/// Points with their arctangents. Every angle up to `π/4` is within `atan 0.17` of 0 or of one of them.
const NEAR_CENTRE: (f64, DoubleDoubleBall) =
    (0.343_75, constant(0.331_096_076_704_132_1, -7.952_610_375_793_799e-18));
const FAR_CENTRE: (f64, DoubleDoubleBall) =
    (0.75, constant(0.643_501_108_793_284_4, 1.583_478_505_144_428_6e-17));

/// A value below 2 whose two parts are each correctly rounded.
const fn constant(hi: f64, lo: f64) -> DoubleDoubleBall {
    DoubleDoubleBall { hi, lo, radius: two_to(-106), is_inexact: false }
}

type Coefficient = (f64, f64);

/// A fixed-point number as two doubles.
const fn split(fixed: u128) -> Coefficient {
    let hi = fixed as f64;
    (hi * two_to(-PLACES), (fixed as i128 - hi as i128) as f64 * two_to(-PLACES))
}

/// `1 / k!`
const FACTORIALS: [Coefficient; 26] = {
    let (mut table, mut k) = ([(0.0, 0.0); 26], 0);
    while k < table.len() {
        table[k] = split(INVERSE_FACTORIALS[k]);
        k += 1;
    }
    table
};

/// `1 / (2k + 1)`
const ODD_INVERSES: [Coefficient; 17] = {
    let (mut table, mut k) = ([(0.0, 0.0); 17], 0);
    while k < table.len() {
        table[k] = split((1 << PLACES) / (2 * k as u128 + 1));
        k += 1;
    }
    table
};

/// A loop that is written out. The compiler vectorises only an innermost loop, which is to be that over rows.
macro_rules! unrolled {
    ($index:ident in [$($value:literal)*] $body:block) => {$({
        let $index: usize = $value;
        $body
    })*};
}

impl DoubleDoubleBall {
    /// Sums `TERMS` terms of a power series by Horner's rule, the first `LONG` of them in double-doubles.
    /// Each coefficient is larger than what is added to it, and the first is 1.
    #[inline(always)]
    fn series<const LONG: usize, const TERMS: usize>(
        self,
        coefficient: impl Fn(usize) -> Coefficient,
    ) -> Self {
        const { assert!(TERMS <= 20) };
        let (mut hi, mut lo) = (0.0f64, 0.0);
        unrolled!(k in [19 18 17 16 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1 0] {
            if k < LONG {
                let ((product, carry), (upper, lower)) = (two_product(self.hi, hi), coefficient(k));
                let cross = self.hi.mul_add(lo, self.lo.mul_add(hi, carry));
                let (sum, rest) = fast_two_sum(upper, product);
                (hi, lo) = (sum, (rest + lower) + cross);
            } else if k < TERMS {
                hi = hi.mul_add(self.hi, coefficient(k).0);
            }
        });
        let error = if self.hi == 0.0 { 0.0 } else { SERIES_ERROR };
        Self::new(fast_two_sum(hi, lo), STEEPEST * self.radius + error, true)
    }

    /// `atanh s / s` in `z = s²`, and `atan s / s` in `z = -s²`, for `|z| ≤ 0.03`.
    #[inline(always)]
    fn odd_series(self) -> Self {
        self.series::<7, 17>(|k| ODD_INVERSES[k])
    }

    /// Times a power of two.
    #[inline(always)]
    fn scaled(self, power: f64) -> Self {
        Self { hi: self.hi * power, lo: self.lo * power, radius: self.radius * power, ..self }
    }

    /// `e^x = 2^k e^r`, with `|r| ≤ 0.35`.
    #[inline(always)]
    pub fn exp(self) -> Self {
        /// Past this the result is out of the range of a checked ball.
        const LARGEST: f64 = 240.0;
        let twos = nearest(self.hi * LOG2_E);
        let power = f64::from_bits((twos + INTEGER_SHIFT).to_bits().wrapping_add(1023) << 52);
        let rest = self - LOG_OF_TWO * Self::point(twos);
        rest.series::<10, 20>(|k| FACTORIALS[k]).scaled(power).known_if(self.hi.abs() < LARGEST)
    }

    /// `ln x = k ln 2 + 2 atanh s`, where `x = 2^k m`, `√½ ≤ m < √2` and `s = (m - 1) / (m + 1)`.
    #[inline(always)]
    pub fn ln(self) -> Self {
        let biased = self.hi.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits()) >> 52;
        let twos = f64::from_bits(INTEGER_SHIFT.to_bits() + biased) - (INTEGER_SHIFT + 1023.0);
        let m = self.scaled(f64::from_bits(2046u64.wrapping_sub(biased) << 52));
        let s = (m - ONE) / (m + ONE);
        (LOG_OF_TWO * Self::point(twos) + (s * (s * s).odd_series()).scaled(2.0))
            .known_if(self.hi > 0.0)
    }

    /// The sine of the angle that is so many quarter turns on. What is left of it after the nearest
    /// quarter turn is `r`, and the series are in `-r²`, which is at most 0.62 in size.
    #[inline(always)]
    pub fn sine_after(self, quarters: u64) -> Self {
        /// Up to this the nearest quarter turn is found in doubles, and 75 bits of `r` are left.
        const LARGEST: f64 = 1e9;
        let turned = nearest(self.hi * FRAC_2_PI);
        let quarters = (turned + INTEGER_SHIFT).to_bits().wrapping_add(quarters);
        let (rest, is_sine) = (self - QUARTER_TURN * Self::point(turned), quarters & 1 == 0);
        let sum = (-(rest * rest)).series::<7, 13>(
            #[inline(always)]
            |k| {
                let (sine, cosine) = (FACTORIALS[2 * k + 1], FACTORIALS[2 * k]);
                (if is_sine { sine.0 } else { cosine.0 }, if is_sine { sine.1 } else { cosine.1 })
            },
        );
        (Self::select(is_sine, rest, ONE) * sum)
            .negated_if(quarters & 2 != 0)
            .known_if(self.hi.abs() < LARGEST)
    }

    /// `atan(n / d) = atan c + atan((n - cd) / (d + cn))`, for `n ≤ d` and the nearest centre `c`.
    #[inline(always)]
    pub fn atan(self) -> Self {
        let size = self.negated_if(self.hi < 0.0);
        let is_steep = size.hi > 1.0;
        let (n, d) = (Self::select(is_steep, ONE, size), Self::select(is_steep, size, ONE));
        let (is_off_zero, is_far) = (n.hi > 0.17 * d.hi, n.hi > 0.53 * d.hi);
        let centre = if is_far { FAR_CENTRE.0 } else { NEAR_CENTRE.0 };
        let centre = Self::point(if is_off_zero { centre } else { 0.0 });
        let start = Self::select(is_far, FAR_CENTRE.1, NEAR_CENTRE.1);
        let s = (n - centre * d) / (d + centre * n);
        let angle =
            Self::select(is_off_zero, start, Self::point(0.0)) + s * (-(s * s)).odd_series();
        Self::select(is_steep, QUARTER_TURN - angle, angle).negated_if(self.hi < 0.0)
    }

    /// For a positive base, or a negative one and an integer. A power of exact numbers may be exact.
    #[inline(always)]
    pub fn pow(self, exponent: Self) -> Self {
        let (is_negative, (whole, rest)) = (self.hi < 0.0, exponent.whole_and_rest());
        let is_odd = (whole + INTEGER_SHIFT).to_bits() & 1 == 1;
        let power = (self.negated_if(is_negative).ln() * exponent).exp();
        Self { is_inexact: self.is_inexact | exponent.is_inexact, ..power }
            .negated_if(is_negative & is_odd)
            .known_if(!is_negative | ((exponent.radius == 0.0) & (rest == 0.0)))
    }
}
