//! Arrays as sequences: ranges, running sums and differences. They run along the last dimension.

use super::{Array, Value, broadcast};
use crate::error::Fault;
use crate::number::{Context, MathError, Number, Rounding};

/// `from`, `from + 1`, … as far as `to`.
pub fn range(from: &Value, to: &Value, context: &Context) -> Result<Value, Fault> {
    let (from, length) = start_and_length(from, to, context)?;
    let length = usize::try_from(length).map_err(|_| Fault::TooManyValues)?;
    let element = |index| Ok(context.admit(Ok(from.add(&(index as i64).into())))?);
    Array::generate(&[length], element).map(Value::from)
}

/// The first element of a range, and how many it has. A count beyond a word is capped.
pub fn start_and_length(
    from: &Value,
    to: &Value,
    context: &Context,
) -> Result<(Number, u64), Fault> {
    let (Value::Number(from), Value::Number(to)) = (from, to) else {
        return Err(Fault::Shape("the ends of a range must be numbers, not arrays".into()));
    };
    let (from, to) = (&*context.real(from)?, &*context.real(to)?);
    if from.special().is_some() || to.special().is_some() {
        return Err(MathError::Domain("the ends of a range must be finite").into());
    }
    let from = if from.has_own_error() {
        from.with_value(context.settled(from).into_owned())
    } else {
        from.clone()
    };
    let steps = context.difference(to, &from).round(Rounding::Floor, context);
    let length = steps.to_i64().map_or(u64::MAX, |steps| steps.unsigned_abs() + 1);
    Ok((from, if steps.is_negative() { 0 } else { length }))
}

fn row_length(x: &Value) -> usize {
    x.shape().last().copied().unwrap_or(1)
}

/// The sum so far at each place, with NaN counted as nothing.
pub fn running_sum(x: &Value, context: &Context) -> Result<Value, Fault> {
    let mut sum = Number::ZERO;
    broadcast::map([x], |[element], index| {
        if index % row_length(x) == 0 {
            sum = Number::ZERO;
        }
        if !element.is_nan() {
            sum.accumulate(element, context)?;
        }
        Ok(sum.clone())
    })
}

/// Each element less the one before it. A number counts as an array of one.
pub fn differences(x: &Value, context: &Context) -> Result<Value, Fault> {
    let shape = x.as_array().map_or(&[1][..], Array::shape);
    let elements = x.elements();
    let difference = |index: usize| match index % row_length(x) {
        0 => Ok(Number::NAN),
        _ => Ok(context.admit(Ok(context.difference(&elements[index], &elements[index - 1])))?),
    };
    Array::generate(shape, difference).map(Value::from)
}

/// The slope of `x` against `y` between each element's two neighbours.
pub fn slopes(x: &Value, y: &Value, context: &Context) -> Result<Value, Fault> {
    let stretched = |which: usize| broadcast::map([x, y], |pair, _| Ok(pair[which].clone()));
    let (x, y) = (stretched(0)?, stretched(1)?);
    let length = row_length(&x);
    broadcast::map([&x], |_, index| {
        if index % length == 0 || index % length == length - 1 {
            return Ok(Number::NAN);
        }
        let rise = |of: &Value| of.elements()[index + 1].sub(&of.elements()[index - 1]);
        Ok(context.admit(rise(&x).div(&rise(&y), context))?)
    })
}
