//! Bessel functions of whole order.

use std::cmp::Ordering;

use num_traits::{Signed, ToPrimitive};

use super::{Call, NEAR_ZERO, evaluate, sign};
use crate::number::ball::bessel::{self, Kind};
use crate::number::exact::MathError;
use crate::number::precision::{Context, Cost};
use crate::number::value::{MathResult, Number};

/// The recurrence takes a step for each order.
const HIGHEST_ORDER: u64 = 1_000_000;
/// The most products of words in one recurrence: some seconds.
const MOST_WORK: f64 = 1e10;

/// Evaluates a function of an order's size, and gives it the sign of an odd negative order.
fn of_order(
    order: &Number,
    context: &Context,
    function: impl FnOnce(u64) -> MathResult,
) -> MathResult {
    if order.is_nan() {
        return Ok(Number::NAN);
    }
    let order = context.integer(order)?;
    let size = order.magnitude().to_u64().filter(|&size| size <= HIGHEST_ORDER);
    let size = size.ok_or(MathError::TooMuchWork("an order of 1,000,000"))?;
    let negates = order.is_negative() && size % 2 == 1;
    match function(size) {
        Err(MathError::Pole { ieee }) if negates => Err(MathError::Pole { ieee: -ieee }),
        value => Ok(value?.negated_if(negates)),
    }
}

/// The function of `|x|`.
fn of_size(kind: Kind, order: u64, x: &Number, context: &Context) -> MathResult {
    let words = context.pass.precision as f64 / 64.0;
    if order as f64 * 8.0 * words * libm::sqrt(words) * 4.0 > MOST_WORK {
        return Err(context.pass.refuse("fewer digits than these, at so high an order"));
    }
    context.pass.charge(Cost::Step, 4 * order)?;
    let call = Call::of_angle(x, Cost::Special, context)?;
    Ok(call.gives(bessel::bessel(kind, order, &call.argument, context.pass.precision)))
}

pub fn jn(order: &Number, x: &Number, context: &Context) -> MathResult {
    of_order(order, context, |order| {
        evaluate(x, libm::j0, || match sign(x, context) {
            // At any order the slope is at most 1.
            Ordering::Equal => Ok(Number::truth(order == 0).add(&x.bounded_by(|size| size))),
            // This series holds only within ±1, so `exponent`, which is no bound, cannot pick it.
            _ if order == 0 && x.to_ball(0).upper_bound().exponent() < NEAR_ZERO => {
                let call = Call::new(x, Cost::Special, context)?;
                Ok(Number::ONE.add(&call.gives(bessel::first_below_one(&call.argument.ball))))
            }
            sign => {
                Ok(of_size(Kind::First, order, x, context)?
                    .negated_if(sign.is_lt() && order % 2 == 1))
            }
        })
    })
}

pub fn yn(order: &Number, x: &Number, context: &Context) -> MathResult {
    of_order(order, context, |order| {
        evaluate(x, libm::y0, || match sign(x, context) {
            Ordering::Less => Err(MathError::Domain("the argument must be positive")),
            Ordering::Equal => Err(MathError::Pole { ieee: f64::NEG_INFINITY }),
            Ordering::Greater => of_size(Kind::Second, order, x, context),
        })
    })
}
