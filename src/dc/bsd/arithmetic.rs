//! Where BSD dc's arithmetic is not GNU's. It has no negative zero, it refuses a fraction where an
//! integer is needed, and a zero operand often loses its scale.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use crate::dc::decimal::FixedPoint;
use crate::dc::interpreter::{Halt, Offence};
use crate::number::{Context, MathResult};

/// Positive integers below this are multiplied in a way that gives a zero no scale.
const SHORT_FACTOR: i64 = 1_000_000_000;

/// The value of a number that has nothing but zeros after its point.
pub fn integer(number: &FixedPoint) -> Result<BigInt, Halt> {
    let whole = number.units_at(0).into_owned();
    match number.scale() == 0 || number.compare(&FixedPoint::new(whole.clone(), 0)).is_eq() {
        true => Ok(whole),
        false => Err(Offence::Math.because("an integer is needed")),
    }
}

/// The integer part, as an index, a setting or a count.
pub fn count(number: &FixedPoint) -> Result<u64, Halt> {
    if number.is_negative() {
        return Err(Offence::Math.because("a negative number cannot be used here"));
    }
    let count = number.word_at(0).map(i64::unsigned_abs).or_else(|| number.units_at(0).to_u64());
    count.ok_or_else(overflow)
}

fn overflow() -> Halt {
    Offence::Math.because("the number does not fit a machine word")
}

pub fn negated(number: &FixedPoint) -> FixedPoint {
    FixedPoint::new(-&*number.units(), number.scale())
}

#[inline]
pub fn add(a: &FixedPoint, b: &FixedPoint, _: u32, limits: &Context) -> MathResult<FixedPoint> {
    match (a.is_zero(), b.is_zero()) {
        (_, true) => Ok(a.clone()),
        (true, _) => Ok(b.clone()),
        _ => a.add(b, limits),
    }
}

#[inline]
pub fn sub(a: &FixedPoint, b: &FixedPoint, _: u32, limits: &Context) -> MathResult<FixedPoint> {
    match (a.is_zero(), b.is_zero()) {
        (_, true) => Ok(a.clone()),
        (true, _) => Ok(negated(b)),
        _ => a.sub(b, limits),
    }
}

#[inline]
pub fn mul(
    a: &FixedPoint,
    b: &FixedPoint,
    precision: u32,
    limits: &Context,
) -> MathResult<FixedPoint> {
    let is_short = |factor: &FixedPoint| {
        matches!(factor, FixedPoint::Small { units: 1..SHORT_FACTOR, scale: 0 })
    };
    match (a.is_zero() && is_short(b)) || (b.is_zero() && is_short(a)) {
        true => Ok(0.into()),
        false => a.mul(b, precision, limits),
    }
}

/// The number times a power of ten, at a scale.
fn rescaled(
    number: &FixedPoint,
    tens: i128,
    scale: i128,
    limits: &Context,
) -> Result<FixedPoint, Halt> {
    let digits = if number.is_zero() { 0.0 } else { number.whole_digits() + tens as f64 };
    limits.check_estimate(digits.max(0.0) + scale as f64)?;
    let fitting = |scale| u32::try_from(scale).map_err(|_| limits.too_many_digits());
    let units = number.units_at(if number.is_zero() { 0 } else { fitting(scale + tens)? });
    Ok(FixedPoint::new(units.into_owned(), fitting(scale)?))
}

/// `@`, `H` and `h`.
pub fn move_point(
    command: u8,
    number: &FixedPoint,
    by: &FixedPoint,
    limits: &Context,
) -> Result<FixedPoint, Halt> {
    integer(by)?;
    let (places, scale) = (i128::from(count(by)?), i128::from(number.scale()));
    match command {
        b'@' => rescaled(number, 0, places, limits),
        b'H' => rescaled(number, places, (scale - places).max(0), limits),
        _ if number.is_zero() => Ok(number.clone()),
        _ => rescaled(number, -places, scale + places, limits),
    }
}

pub fn sqrt(number: &FixedPoint, precision: u32, limits: &Context) -> Result<FixedPoint, Halt> {
    if number.is_negative() {
        return Err(Offence::Math.because("square root of negative number"));
    }
    rescaled(&number.sqrt(precision, limits)?, 0, precision.max(number.scale()).into(), limits)
}

pub fn pow(
    base: &FixedPoint,
    exponent: &FixedPoint,
    precision: u32,
    limits: &Context,
) -> Result<FixedPoint, Halt> {
    let exponent = integer(exponent)?;
    if base.is_zero() && exponent.is_negative() {
        return Err(Offence::Math.because("divide by zero"));
    }
    if base.is_zero() && exponent.is_positive() {
        return rescaled(base, 0, precision.into(), limits);
    }
    exponent.magnitude().to_u64().ok_or_else(overflow)?;
    let is_unit = matches!(base, FixedPoint::Small { units: -1 | 1, scale: 0 });
    let times = match exponent.to_i32() {
        Some(times) => times.into(),
        None if is_unit => {
            (2 + i64::from(exponent.is_odd())) * if exponent.is_negative() { -1 } else { 1 }
        }
        None => return Err(limits.too_many_digits().into()),
    };
    Ok(match base.pow(times, precision, limits)? {
        FixedPoint::NegativeZero { scale } => FixedPoint::Small { units: 0, scale },
        power => power,
    })
}

pub fn pow_mod(
    [base, exponent, modulus]: &[FixedPoint; 3],
    limits: &Context,
) -> Result<FixedPoint, Halt> {
    if modulus.is_zero() {
        return Err(Offence::Math.because("remainder by zero"));
    }
    if exponent.is_negative() {
        return Err(Offence::Math.because("negative exponent in modular power"));
    }
    let (base, modulus) =
        (FixedPoint::new(integer(base)?, 0), FixedPoint::new(integer(modulus)?, 0));
    Ok(base.pow_mod(&integer(exponent)?, &modulus, 0, limits)?)
}
