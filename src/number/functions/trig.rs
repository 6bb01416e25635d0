//! Sine, cosine and tangent, in radians and in degrees.

use super::{Call, NEAR_ZERO, constants, evaluate, exponent, through_origin};
use crate::number::exact::MathError;
use crate::number::precision::{Context, Cost};
use crate::number::value::{MathResult, Number, Rounding};

pub fn sin(x: &Number, context: &Context) -> MathResult {
    through_origin(x, libm::sin, || {
        let call = Call::of_angle(x, Cost::Elementary, context)?;
        Ok(call.gives(call.argument.sin(context.pass.precision)))
    })
}

pub fn cos(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::cos, || {
        if exponent(x) < NEAR_ZERO {
            let sine = sin(&x.half(), context)?;
            return Ok(Number::ONE.sub(&sine.mul(&sine).mul(&2.into())));
        }
        let call = Call::of_angle(x, Cost::Elementary, context)?;
        Ok(call.gives(call.argument.cos(context.pass.precision)))
    })
}

pub fn tan(x: &Number, context: &Context) -> MathResult {
    through_origin(x, libm::tan, || {
        let call = Call::of_angle(x, Cost::Elementary, context)?;
        let (sin, cos) = call.argument.ball.sin_cos_to(context.pass.precision);
        ratio(&call.gives(sin), &call.gives(cos), context)
    })
}

fn ratio(sin: &Number, cos: &Number, context: &Context) -> MathResult {
    match context.is_true(cos) {
        true => Ok(sin.div_nonzero(cos)),
        false => Err(MathError::Pole { ieee: sin.signum() as f64 * f64::INFINITY }),
    }
}

/// An angle as its nearest quarter turns, and the degrees that are left. Any count of turns would be
/// right, so the midpoint picks it.
fn quarters_of(degrees: &Number, context: &Context) -> MathResult<(i64, Number)> {
    let turns =
        |x: &Number, size: i64| x.rough_value().quotient(&size.into(), Rounding::HalfEven, context);
    if exponent(degrees) < 5 {
        return Ok((0, degrees.clone()));
    }
    let within_turn = degrees.sub(&turns(degrees, 360)?.mul(&360.into()));
    let quarters = turns(&within_turn, 90)?;
    Ok((quarters.to_i64().unwrap_or(0), within_turn.sub(&quarters.mul(&90.into()))))
}

/// By Niven's theorem it is rational only where it is 0, ±1/2 or ±1.
fn sine_after(quarters: i64, rest: &Number, context: &Context) -> MathResult {
    let value = match (quarters % 2 != 0, rest.to_i64()) {
        (false, Some(degrees @ (30 | -30))) => Number::fraction(degrees, 60),
        (false, _) => sin(&to_radians(rest, context)?, context)?,
        (true, _) => cos(&to_radians(rest, context)?, context)?,
    };
    Ok(value.negated_if(quarters.rem_euclid(4) >= 2))
}

pub fn sind(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::sin, || {
        let (quarters, rest) = quarters_of(x, context)?;
        sine_after(quarters, &rest, context)
    })
}

pub fn cosd(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::cos, || {
        let (quarters, rest) = quarters_of(x, context)?;
        sine_after(quarters + 1, &rest, context)
    })
}

pub fn tand(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::tan, || {
        let (quarters, rest) = quarters_of(x, context)?;
        if let Some(degrees @ (45 | -45)) = rest.to_i64() {
            return Ok(Number::from(degrees.signum()).negated_if(quarters % 2 != 0));
        }
        ratio(
            &sine_after(quarters, &rest, context)?,
            &sine_after(quarters + 1, &rest, context)?,
            context,
        )
    })
}

fn degree(context: &Context) -> MathResult {
    Ok(constants::pi(context)?.mul(&Number::fraction(1, 180)))
}

pub fn to_radians(x: &Number, context: &Context) -> MathResult {
    Ok(x.mul(&degree(context)?))
}

pub fn to_degrees(x: &Number, context: &Context) -> MathResult {
    Ok(x.div_nonzero(&degree(context)?))
}
