//! Order statistics, which skip NaN.

use super::running::nothing_known;
use super::{Array, Value, broadcast};
use crate::error::Fault;
use crate::number::{Context, MathError, Number, Rounding, WideDecimal};

fn known(values: &Value) -> Vec<&Number> {
    values.elements().iter().filter(|number| !number.is_nan()).collect()
}

/// The number of a rank from the least, which is 0. Midpoints find it, and the context confirms it.
fn ranked(numbers: &mut [&Number], rank: usize, context: &Context) -> Number {
    let found = *numbers.select_nth_unstable_by(rank, |a, b| a.total_cmp(b)).1;
    let unsure = numbers.iter().filter(|other| other.is_refinable() || found.is_refinable());
    unsure.fold(found.clone(), |so_far, other| covering_tie(so_far, found, other, context))
}

/// Widens what stands for `x` to hold `other` too, if the two tie: either could be in its place.
fn covering_tie(so_far: Number, x: &Number, other: &Number, context: &Context) -> Number {
    if !std::ptr::eq(x, other) && context.is_equal(x, other) {
        return so_far.add(&other.nominal().sub(x.nominal()).bounded_by(|size| size));
    }
    so_far
}

/// The numbers of a rank and, if `with_next`, of the one above it.
fn ranked_pair(
    numbers: &mut [&Number],
    rank: usize,
    with_next: bool,
    context: &Context,
) -> (Number, Option<Number>) {
    if let Some((mut units, places)) = aligned_units(numbers) {
        let (_, &mut found, above) = units.select_nth_unstable(rank);
        let number = |units: i64| WideDecimal { units: units.into(), places }.number();
        return (number(found), above.iter().copied().min().filter(|_| with_next).map(number));
    }
    (
        ranked(numbers, rank, context),
        with_next.then(|| ranked(&mut numbers[rank + 1..], 0, context)),
    )
}

/// Short decimals as integers at the same places, which compare several times as quickly.
fn aligned_units(numbers: &[&Number]) -> Option<(Vec<i64>, u8)> {
    let places =
        numbers.iter().try_fold(0, |most, number| Some(number.as_short()?.places.max(most)))?;
    let mut units = Vec::with_capacity(numbers.len());
    for number in numbers {
        units.push(WideDecimal::from(number.as_short()?).units_at(places)?.try_into().ok()?);
    }
    Some((units, places))
}

pub fn median(numbers: &mut [&Number], context: &Context) -> Number {
    match ranked_pair(numbers, (numbers.len() - 1) / 2, numbers.len().is_multiple_of(2), context) {
        (lower, Some(upper)) => lower.add(&upper).half(),
        (middle, None) => middle,
    }
}

/// Linear between ranks, as NumPy's. There is one for each percentage.
pub fn percentile(values: &Value, percentages: &Value, context: &Context) -> Result<Value, Fault> {
    let mut numbers = known(values);
    broadcast::map([percentages], |[p], _| {
        if !context.is_at_most(&Number::ZERO, p) || !context.is_at_most(p, &100.into()) {
            return Ok(context.admit(Err(MathError::Domain("a percentile is from 0 to 100")))?);
        }
        let Some(last) = numbers.len().checked_sub(1) else {
            return Ok(context.admit(nothing_known(!values.elements().is_empty()))?);
        };
        let place = p.mul(&Number::fraction(last as i64, 100));
        let whole = place.round(Rounding::Floor, context);
        // The top rank is the end of the last interval, so that it has a slope too.
        let rank = (whole.to_i64().unwrap_or(0).max(0) as usize).min(last.saturating_sub(1));
        let share = place.sub(&(rank as i64).into());
        let (below, above) = ranked_pair(&mut numbers, rank, last > 0 && !share.is_zero(), context);
        let Some(above) = above else { return Ok(below) };
        if share.as_i64() == Some(1) {
            return Ok(above);
        }
        Ok(context.admit(Ok(below.mul(&Number::ONE.sub(&share)).add(&above.mul(&share))))?)
    })
}

pub fn sort(values: &Value, context: &Context) -> Value {
    let mut numbers = known(values);
    numbers.sort_by(|a, b| a.total_cmp(b));
    let place = |(index, &x): (usize, &&Number)| {
        let beside = numbers[index.saturating_sub(1)..].iter().take(3 - usize::from(index == 0));
        let unsure = beside.filter(|other| other.is_refinable() || x.is_refinable());
        unsure.fold(x.clone(), |so_far, other| covering_tie(so_far, x, other, context))
    };
    numbers.iter().enumerate().map(place).collect::<Array>().into()
}
