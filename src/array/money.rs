//! Loans and cash flows. A flow's place in its array is its period, and the first is now.
//!
//! With the growth `g = 1 + rate`, flows are the coefficients of a polynomial in `g`, from the
//! highest power down, and an internal rate of return is a positive root of it.

use super::{Value, broadcast};
use crate::error::Fault;
use crate::number::functions::power::pow;
use crate::number::{Context, MathError, MathResult, Number};
use crate::solve::root_of;

const NO_RATE: MathError = MathError::Operand("no rate above -1 gives these flows a value of 0");
const MANY_RATES: MathError = MathError::Operand(
    "more than one rate gives these flows a value of 0; pick one with `a b { flows swap npv } solve`",
);
/// Counting the rates takes a search over all the flows for each change of their sign.
const MOST_WORK: usize = 50_000;

fn growth(rate: &Number, context: &Context) -> MathResult {
    match context.is_at_most(rate, &Number::ONE.neg()) {
        true => Err(MathError::Operand("the rate must be above -1")),
        false => Ok(rate.add(&Number::ONE)),
    }
}

/// The payment at the end of each period that pays off an amount.
pub fn payment(rate: &Number, periods: &Number, amount: &Number, context: &Context) -> MathResult {
    if context.is_at_most(periods, &Number::ZERO) {
        return Err(MathError::Operand("the number of periods must be positive"));
    }
    if !context.is_true(rate) {
        // The first term of the series keeps the bounds of a rate that only ties with 0.
        let interest = rate.mul(&periods.add(&Number::ONE)).half();
        return amount.mul(&interest.add(&Number::ONE)).div(periods, context);
    }
    let discount = pow(&growth(rate, context)?, &periods.neg(), context)?;
    amount.mul(rate).div(&Number::ONE.sub(&discount), context)
}

fn flows_of(values: &Value) -> MathResult<&[Number]> {
    match values.shape() {
        [(1..)] | [] => Ok(values.elements()),
        _ => {
            Err(MathError::Operand("the flows must be an array of one dimension that is not empty"))
        }
    }
}

/// Horner's rule, from the highest power down.
fn polynomial<'a>(
    mut coefficients: impl Iterator<Item = &'a Number>,
    x: &Number,
    context: &Context,
) -> MathResult {
    coefficients.try_fold(Number::ZERO, |value, next| context.admit(Ok(value.mul(x).add(next))))
}

/// There is one value for each rate.
pub fn present_value(flows: &Value, rates: &Value, context: &Context) -> Result<Value, Fault> {
    let flows = flows_of(flows)?;
    broadcast::map([rates], |[rate], _| {
        let discount = Number::ONE.div(&growth(rate, context)?, context)?;
        Ok(polynomial(flows.iter().rev(), &discount, context)?)
    })
}

pub fn internal_rate(flows: &Value, context: &Context) -> MathResult {
    let flows = flows_of(flows)?;
    if flows.iter().any(|flow| flow.special().is_some()) {
        return Err(MathError::Operand(
            "a flow is missing or infinite; --missing 0 fills empty cells",
        ));
    }
    let first = flows.iter().position(|flow| context.is_true(flow)).ok_or(MANY_RATES)?;
    let last = flows.iter().rposition(|flow| context.is_true(flow)).unwrap_or(first);
    match &positive_roots(&flows[first..=last], context)?[..] {
        [] => Err(NO_RATE),
        [growth] => context.admit(Ok(growth.sub(&Number::ONE))),
        _ => Err(MANY_RATES),
    }
}

/// The places of the numbers whose sign is not that of the last one before them that had a sign.
fn sign_changes(numbers: &[Number], context: &Context) -> Vec<usize> {
    let signed = numbers.iter().enumerate().filter(|(_, number)| context.is_true(number));
    let signs: Vec<_> = signed.map(|(place, number)| (place, number.is_negative())).collect();
    signs.windows(2).filter(|pair| pair[0].1 != pair[1].1).map(|pair| pair[1].0).collect()
}

/// Norström's criterion: running totals from the two ends bound the roots above and below 1.
fn has_one_root_at_most(flows: &[Number], context: &Context) -> bool {
    let add = |total: &mut Number, flow: &Number| {
        total.accumulate(flow, context).ok().map(|()| total.clone())
    };
    let forwards: Vec<_> = flows.iter().scan(Number::ZERO, add).collect();
    let backwards: Vec<_> = flows.iter().rev().scan(Number::ZERO, add).collect();
    forwards.get(flows.len() - 1).is_some_and(|total| context.is_true(total))
        && sign_changes(&forwards, context).len() + sign_changes(&backwards, context).len() <= 1
}

/// The distinct roots in order, by Laguerre's proof of Descartes' rule of signs. Divided by a power of
/// `g` that lies at a change of sign, the polynomial has a derivative with one change fewer, and
/// between two roots of that it has one root at most. The first and last coefficients are not 0.
fn positive_roots(coefficients: &[Number], context: &Context) -> MathResult<Vec<Number>> {
    let changes = sign_changes(coefficients, context);
    let mut turns = Vec::new();
    if changes.len() > 1 && !has_one_root_at_most(coefficients, context) {
        if changes.len() * coefficients.len() > MOST_WORK {
            return Err(MathError::TooMuchWork("50,000 for the flows times their changes of sign"));
        }
        let weight = |place: usize| Number::from(2 * (place as i64 - changes[0] as i64) + 1);
        let terms =
            coefficients.iter().enumerate().map(|(place, term)| term.nominal().mul(&weight(place)));
        turns = positive_roots(&terms.collect::<Vec<_>>(), context)?;
    }
    // Cauchy's bound, 1 more than the greatest ratio to the first coefficient, is below this.
    let greatest = coefficients.iter().map(Number::log10).fold(f64::MIN, f64::max);
    let bound = Number::ONE.times_ten_to((greatest - coefficients[0].log10()) as i64 + 2);
    turns.retain(|turn| context.is_less(turn, &bound));
    let value = |g: &Number| polynomial(coefficients.iter(), g, context);
    let (mut roots, mut low) = (Vec::new(), Number::ZERO);
    let mut low_sign = context.sign(&value(&low)?);
    for high in turns.into_iter().chain([bound.as_inexact(context.pass.precision)]) {
        let sign = context.sign(&value(&high)?);
        match sign.zip(low_sign) {
            Some((sign, _)) if sign.is_eq() => roots.push(high.clone()),
            Some((sign, before)) if sign == before.reverse() => {
                roots.push(root_of(value, [&low, &high], context)?)
            }
            _ => {}
        }
        (low, low_sign) = (high, sign);
    }
    Ok(roots)
}
