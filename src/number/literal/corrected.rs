//! The two forms that rpnc prints, which may carry a correction: `A;n;d;E;f` and `(A ±n/d ±f)`.

use super::LiteralError::Malformed;
use super::{Parsed, Scientific, exponent, fraction, signed_integer, split_sign, unsigned};
use crate::number::ball::Ball;
use crate::number::precision::Context;
use crate::number::value::Number;

/// The default format writes at least so many digits of a correction, but for zeros at their end.
pub const FEWEST_DIGITS: usize = 4;

/// The value with 53 bits that is nearest to `units · 10^tens`. Within double range it is what any
/// other reader gets.
pub fn nearest_double(units: i64, tens: i64) -> Ball {
    match format!("{units}e{tens}").parse::<f64>() {
        Ok(double) if double.is_normal() => Ball::of_double(double, 0),
        _ => Ball::from(units).times_power(10, tens).nearest_double(),
    }
}

/// `(exact + correction) · 10^scale`. The correction is rounded once, after scaling, so that `-r`
/// loses nothing. If it `is_rounded`, it is known only to the digits that are written.
fn assemble(
    exact: &Number,
    scale: i64,
    correction: Option<&str>,
    is_rounded: bool,
    context: &Context,
) -> Parsed {
    let (negative, body) = split_sign(correction.unwrap_or("0"));
    let (exact, written) = (exact.times_ten_to(scale), Scientific::read(body)?);
    let kept = &written.digits[..written.digits.len().min(18)];
    let Ok(units) = kept.parse::<i64>() else { return Ok(exact) };
    let leading = written.leading_exponent() + scale;
    context.check_estimate(leading as f64 / 2.0)?;
    let double = nearest_double(units, leading + 1 - kept.len() as i64).negated_if(negative);
    let number = Number::given(exact, &double);
    Ok(if is_rounded {
        number.written_to(leading + 1 - kept.len().max(FEWEST_DIGITS) as i64)
    } else {
        number
    })
}

/// `A;n;d;E;f`, or `n;d`.
pub fn semicolons(text: &str, context: &Context) -> Parsed {
    let mut fields: Vec<_> = text.split(';').collect();
    let signed_twice = text.starts_with(['-', '+', '_']);
    if fields.len() > 5 || signed_twice || fields.iter().all(|field| field.is_empty()) {
        return Err(Malformed);
    }
    if fields.len() == 2 {
        fields.insert(0, "");
    }
    let field = |index: usize| fields.get(index).copied().filter(|field| !field.is_empty());
    let integer = |index, default| signed_integer(field(index).unwrap_or(default), context);
    let exact =
        Number::integer(integer(0, "0")?).add(&fraction(&integer(1, "0")?, &integer(2, "1")?)?);
    assemble(&exact, field(3).map_or(Ok(0), exponent)?, field(4), false, context)
}

/// `A ±n/d ±f)*pow(10,E)`, after the opening parenthesis.
pub fn printed(text: &str, context: &Context) -> Parsed {
    let (inside, power) = text.split_once(')').ok_or(Malformed)?;
    let power: String = power.split_whitespace().collect();
    let scale = match power.strip_prefix("*pow(10,").and_then(|rest| rest.strip_suffix(')')) {
        Some(tens) => exponent(tens)?,
        None if power.is_empty() => 0,
        None => return Err(Malformed),
    };
    let terms = terms(inside)?;
    let mut terms = terms.iter().map(String::as_str).peekable();
    let read = |term| {
        let (negative, body) = split_sign(term);
        unsigned(body, context).map(|number| number.negated_if(negative))
    };
    let mut exact = read(terms.next().ok_or(Malformed)?)?;
    if let Some(fraction) = terms.next_if(|term| term.contains('/')) {
        exact = exact.add(&read(fraction)?);
    }
    // A second integer would be infix arithmetic, as in `(2+3)`.
    let loose = terms.next_if(|term| term.contains(['.', 'e', 'E']));
    match exact.special() {
        _ if terms.next().is_some() => Err(Malformed),
        Some(_) if loose.is_none() => Ok(exact),
        Some(_) => Err(Malformed),
        None => assemble(&exact, scale, loose, true, context),
    }
}

/// Splits a sum before each sign that is not an exponent's, and drops the spaces.
fn terms(sum: &str) -> Parsed<Vec<String>> {
    let mut terms = vec![String::new()];
    let (mut previous, mut spaced) = ('(', false);
    for c in sum.chars() {
        if c.is_whitespace() {
            spaced = true;
            continue;
        }
        let is_digit = |c: char| c.is_alphanumeric() || c == '.';
        if spaced && is_digit(c) && is_digit(previous) {
            return Err(Malformed);
        }
        match terms.last_mut() {
            Some(term) if !matches!(c, '+' | '-') || matches!(previous, '(' | 'e' | 'E') => {
                term.push(c)
            }
            _ => terms.push(c.into()),
        }
        (previous, spaced) = (c, false);
    }
    Ok(terms)
}
