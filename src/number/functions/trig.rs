//! Sine, cosine and tangent, in radians and in degrees.

use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::{along_slope, evaluate, pi, through_origin};
use crate::number::{MathError, MathResult, Number, Rounding, Wide, big, noise};

/// Reducing an angle takes pi to as many bits as the angle has: here, about a second's work.
const MOST_BITS: u64 = 3_400_000;
/// An inexact angle with more noise than this says nothing about being a multiple of π/2.
const LOOSEST_MULTIPLE: f64 = 1e-6;

/// An angle as quarter turns and a rest, which `libm` and one slope can take accurately.
#[derive(Clone, Copy)]
pub struct Angle {
    quarters: i64,
    radians: Wide,
    /// The rest in degrees, where it is a whole number of them.
    degrees: Option<i64>,
}

impl Angle {
    pub fn from_radians(x: &Number) -> MathResult<Self> {
        let wide = x.to_wide();
        let unreduced = Self { quarters: 0, radians: wide, degrees: None };
        if wide.exponent() < 0 || wide.is_zero() {
            return Ok(unreduced);
        }
        let near = (wide.exponent() < 40).then(|| {
            let quarters = (wide / Wide::PI.scaled(-1)).to_nearest_integer();
            Self { quarters, radians: wide - Wide::PI.scaled(-1) * quarters, degrees: None }
        });
        let tolerance = noise::tolerance(x);
        match near {
            Some(angle)
                if angle.radians.abs() < tolerance && tolerance.to_f64() < LOOSEST_MULTIPLE =>
            {
                Ok(Self { radians: Wide::ZERO, ..angle })
            }
            Some(angle) if angle.radians.abs().scaled(44) > wide.abs() => {
                Ok(if wide.is_double() && angle.radians.exponent() > -20 {
                    unreduced
                } else {
                    angle
                })
            }
            _ => Self::reduced_exactly(x),
        }
    }

    /// Divides by π/2 in fixed point, with more bits each time until the rest has enough.
    fn reduced_exactly(x: &Number) -> MathResult<Self> {
        let whole_bits = x.to_wide().exponent().unsigned_abs() + 2;
        let mut bits = whole_bits + 192;
        while bits <= MOST_BITS {
            let (num, den) = x.to_ratio();
            let quarter = pi::scaled(bits - 1);
            let (quarters, rest) = big::div_rem(&big::div(&(num << bits), &den), &quarter);
            let carry = (&rest * 2i32 / &quarter).to_i64().unwrap_or(0);
            let rest = rest - &quarter * carry;
            if rest.bits() > whole_bits + 110 {
                let quarters = quarters.mod_floor(&4.into()).to_i64().unwrap_or(0) + carry;
                let radians = Wide::quotient(&rest, &One::one()).scaled(-(bits as i64));
                return Ok(Self { quarters, radians, degrees: None });
            }
            bits += bits - whole_bits;
        }
        Err(MathError::TooMuchWork("an angle of 1,000,000 digits"))
    }

    pub fn from_degrees(x: &Number) -> MathResult<Self> {
        let within_turn = x.remainder(&360.into(), Rounding::HalfEven)?;
        let quarters = within_turn.quotient(&90.into(), Rounding::HalfEven)?;
        let rest = within_turn.sub(&quarters.mul(&90.into()));
        let rest = rest.settled();
        Ok(Self {
            quarters: quarters.to_i64().unwrap_or(0),
            radians: rest.to_wide() * Wide::PI / 180.0,
            degrees: rest.to_i64(),
        })
    }

    pub fn sin(self) -> Number {
        let value = match (self.quarters.is_odd(), self.degrees) {
            (false, Some(degrees @ (30 | -30))) => Number::fraction(degrees, 60),
            (false, _) => through_origin(self.radians, libm::sin, |x, _| libm::cos(x)).into(),
            (true, _) if self.radians.is_zero() => Number::ONE,
            (true, _) => along_slope(self.radians, libm::cos, |x, _| -libm::sin(x)).into(),
        };
        value.negated_if(self.quarters.rem_euclid(4) >= 2)
    }

    pub fn cos(self) -> Number {
        Self { quarters: self.quarters + 1, ..self }.sin()
    }

    pub fn tan(self) -> MathResult {
        let value = match self.degrees {
            Some(degrees @ (45 | -45)) => Number::from(degrees.signum()),
            _ => through_origin(self.radians, libm::tan, |_, value| 1.0 + value * value).into(),
        };
        match self.quarters.rem_euclid(4) {
            0 | 2 => Ok(value),
            1 if value.is_zero() => Err(MathError::Pole { ieee: f64::INFINITY }),
            _ if value.is_zero() => Err(MathError::Pole { ieee: f64::NEG_INFINITY }),
            _ => Ok(Number::from(-1).div_nonzero(&value)),
        }
    }
}

pub fn sin(x: &Number) -> MathResult {
    evaluate(x, libm::sin, |x| Ok(Angle::from_radians(x)?.sin()))
}

pub fn cos(x: &Number) -> MathResult {
    evaluate(x, libm::cos, |x| Ok(Angle::from_radians(x)?.cos()))
}

pub fn tan(x: &Number) -> MathResult {
    evaluate(x, libm::tan, |x| Angle::from_radians(x)?.tan())
}

pub fn sind(x: &Number) -> MathResult {
    evaluate(x, libm::sin, |x| Ok(Angle::from_degrees(x)?.sin()))
}

pub fn cosd(x: &Number) -> MathResult {
    evaluate(x, libm::cos, |x| Ok(Angle::from_degrees(x)?.cos()))
}

pub fn tand(x: &Number) -> MathResult {
    evaluate(x, libm::tan, |x| Angle::from_degrees(x)?.tan())
}

pub fn to_radians(x: &Number) -> MathResult {
    evaluate(x, f64::to_radians, |x| Ok((x.to_wide() * Wide::PI / 180.0).into()))
}

pub fn to_degrees(x: &Number) -> MathResult {
    evaluate(x, f64::to_degrees, |x| Ok((x.to_wide() * 180.0 / Wide::PI).into()))
}
