//! A value with its standard deviation: `9.0(1)`, `6.67430(15)e-11`, `3±0.1` or `3+/-0.1`.

use super::LiteralError::Malformed;
use super::{Parsed, Scientific, unsigned};
use crate::number::precision::Context;
use crate::number::value::Number;

/// `None` unless the text has one of these shapes.
pub fn read(text: &str, context: &Context) -> Option<Parsed> {
    let parts = match text.split_once('±').or_else(|| text.split_once("+/-")) {
        Some((value, sigma)) => pair(value.trim_end(), sigma.trim_start(), context),
        None => text.split_once('(').map(|(value, rest)| concise(value, rest, context))?,
    };
    Some(parts.map(|[value, sigma]| Number::measurement(value, sigma)))
}

fn pair(value: &str, sigma: &str, context: &Context) -> Parsed<[Number; 2]> {
    let parts = [unsigned(value, context)?, unsigned(sigma, context)?];
    if parts.iter().all(Number::is_exact) { Ok(parts) } else { Err(Malformed) }
}

/// The digits in parentheses count in the value's last place, unless they have a point themselves.
fn concise(value: &str, rest: &str, context: &Context) -> Parsed<[Number; 2]> {
    let (sigma, exponent) = rest.split_once(')').ok_or(Malformed)?;
    let is_exponent = exponent.is_empty() || exponent.starts_with(['e', 'E']);
    if !is_exponent
        || sigma.is_empty()
        || [value, sigma].iter().any(|part| part.contains(['e', 'E']))
    {
        return Err(Malformed);
    }
    let read = |digits: &str| Scientific::read(&format!("{digits}{exponent}"));
    let places = value.split_once('.').filter(|_| !sigma.contains('.'));
    let mut sigma = read(sigma)?;
    sigma.tens -= places.map_or(0, |(_, places)| places.replace('_', "").len() as i64);
    Ok([read(value)?.exact(context)?, sigma.exact(context)?])
}
