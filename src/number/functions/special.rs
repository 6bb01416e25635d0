//! The gamma and error functions.

use std::f64::consts::LOG10_E;

use super::{Call, evaluate, exponent, integer, sign, through_origin};
use crate::number::ball::gamma::{self, Gamma};
use crate::number::ball::{constants, erf};
use crate::number::exact::MathError;
use crate::number::precision::{Context, Cost};
use crate::number::value::{MathResult, Number, Rounding};

/// Γ, with the call that its results inherit from; `None` at a pole. A negative argument is
/// reflected: `Γ(x) Γ(-x) = -π / (x sin πx)`, with the sine from the distance to an integer.
fn gamma_of(x: &Number, context: &Context) -> MathResult<Option<(Gamma, Call)>> {
    let sign = sign(x, context);
    if sign.is_gt() {
        let call = Call::new(x, Cost::Special, context)?;
        return Ok(Some((gamma::gamma(&call.argument), call)));
    }
    let whole = x.rough_value().round(Rounding::HalfEven, context);
    let gap = x.sub(&whole);
    if sign.is_eq() || !context.is_true(&gap) {
        return Ok(None);
    }
    let is_odd = !whole.remainder(&2.into(), Rounding::Floor, context)?.is_zero();
    let (mut call, near) =
        (Call::new(&x.neg(), Cost::Special, context)?, Call::new(&gap, Cost::Step, context)?);
    call.origin = call.origin.with(near.origin, call.origin.size);
    let (Gamma { exponent, factor }, pi) =
        (gamma::gamma(&call.argument), constants::pi(context.pass.precision));
    let sine = (&pi * near.argument.ball).sin_cos().0.negated_if(is_odd);
    Ok(Some((
        Gamma { exponent: -exponent, factor: pi / (factor * sine * &call.argument.ball) },
        call,
    )))
}

pub fn tgamma(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::tgamma, || {
        if x.to_i64().is_some_and(|whole| whole > 0) {
            return integer::factorial(&x.sub(&Number::ONE), context);
        }
        let Some((Gamma { exponent, factor }, call)) = gamma_of(x, context)? else {
            return Err(MathError::Pole {
                ieee: if context.is_true(x) { f64::NAN } else { f64::INFINITY },
            });
        };
        context
            .check_estimate(exponent.to_f64() * LOG10_E / 2.0)
            .inspect_err(|_| context.distrust_if_wide(x))?;
        Ok(call.gives(exponent.exp() * factor))
    })
}

pub fn lgamma(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::lgamma, || {
        if matches!(x.to_i64(), Some(1 | 2)) {
            return Ok(Number::ZERO);
        }
        let (gamma, call) = gamma_of(x, context)?.ok_or(MathError::Pole { ieee: f64::INFINITY })?;
        Ok(call.gives(gamma.exponent + gamma.factor.abs().ln()))
    })
}

/// From this binary exponent on, `erf` is kept as ±1 and what it lacks of that.
const FAR: i64 = 2;

/// `erfc |x|`.
fn tail(x: &Number, context: &Context) -> MathResult {
    let call = Call::new(x, Cost::Special, context)?;
    Ok(call.gives(erf::erfc_of_size(&call.argument)))
}

pub fn erf(x: &Number, context: &Context) -> MathResult {
    through_origin(x, libm::erf, || {
        let call = Call::new(x, Cost::Special, context)?;
        Ok(match call.argument.ball.top() > FAR {
            true => Number::ONE.sub(&tail(x, context)?).negated_if(x.is_negative()),
            false => call.gives(erf::erf(&call.argument)),
        })
    })
}

pub fn erfc(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::erfc, || match x.signum() > 0 && exponent(x) >= -1 {
        true => tail(x, context),
        false => Ok(Number::ONE.sub(&erf(x, context)?)),
    })
}
