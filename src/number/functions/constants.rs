//! The constants, at the precision of the pass.

use crate::number::ball::{Argument, Ball, constants};
use crate::number::precision::{Context, Cost};
use crate::number::value::{MathResult, Number};

fn constant(context: &Context, value: fn(u64) -> Ball) -> MathResult {
    // A constant is computed once and then kept, so a loop pays for it only in the limit on digits.
    context.pass.charge(Cost::Elementary, 0)?;
    Ok(Number::bounded(value(context.pass.precision)))
}

pub fn pi(context: &Context) -> MathResult {
    constant(context, constants::pi)
}

pub fn e(context: &Context) -> MathResult {
    context.pass.charge(Cost::Elementary, 1)?;
    constant(context, |bits| Argument { ball: Ball::new(1, 0, bits), fraction: Some((1, 1)) }.exp())
}

pub fn ln_2(context: &Context) -> MathResult {
    constant(context, constants::ln_2)
}

pub fn ln_10(context: &Context) -> MathResult {
    constant(context, constants::ln_10)
}

/// A random multiple of `2^-53`, above 0 and below 1. It has no error, but prints as a double.
pub fn random_fraction(context: &Context) -> MathResult {
    let steps = context.with_random(|random| random.u64(1..1 << 53));
    Ok(Number::bounded(Ball::new(steps, -53, context.pass.precision)))
}
