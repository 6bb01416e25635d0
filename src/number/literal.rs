//! Reading numbers: integers, decimals, fractions, the semicolon form and the printed form.
//!
//! A literal is exact unless it has a correction, and its size is checked before it is built.

use num_bigint::BigInt;
use num_traits::Zero;
use thiserror::Error;

use super::digits::Digits;
use super::small::{Decimal, Short};
use super::{Context, MathError, Number, Rational, Wide, big};

/// Why text is not a number.
#[derive(Clone, Copy, Debug, Error, PartialEq)]
pub enum LiteralError {
    #[error("not a number")]
    Malformed,
    #[error("the denominator is zero")]
    ZeroDenominator,
    #[error(transparent)]
    Size(#[from] MathError),
}

use LiteralError::Malformed;

type Parsed<T = Number> = Result<T, LiteralError>;

/// Reads a decimal of up to 18 digits, such as `-12.50`, from the start of `bytes`. Returns it with
/// the number of bytes it took. Nearly all data is of this kind.
#[inline(always)]
pub fn short_decimal(bytes: &[u8]) -> Option<(Short, usize)> {
    let negative = bytes.first() == Some(&b'-');
    let mut end = usize::from(negative);
    let mut units = 0i64;
    let mut read_digits = |end: &mut usize| {
        let start = *end;
        while let Some(digit @ b'0'..=b'9') = bytes.get(*end) {
            units = units.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
            *end += 1;
        }
        *end - start
    };
    let whole = read_digits(&mut end);
    let mut places = 0;
    if bytes.get(end) == Some(&b'.') {
        end += 1;
        places = read_digits(&mut end);
    }
    if !(1..=18).contains(&(whole + places)) {
        return None;
    }
    let units = if negative { -units } else { units };
    Some((Short { units, places: if units == 0 { 0 } else { places as u8 } }, end))
}

/// Reads any literal but an array.
pub fn parse(text: &str, context: &Context) -> Parsed {
    let (negative, body) = split_sign(text);
    let number = if let Some(inside) = body.strip_prefix('(') {
        printed(inside, context)?
    } else if body.contains(';') {
        semicolons(body, context)?
    } else {
        unsigned(body, context)?
    };
    context.check_size(&number)?;
    Ok(number.negated_if(negative))
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.as_bytes() {
        [b'-', ..] | [b'_', b'0'..=b'9' | b'.' | b';', ..] => (true, &text[1..]),
        [b'+', ..] => (false, &text[1..]),
        _ => (false, text),
    }
}

/// The value of the literals that look like names.
pub fn special(text: &str) -> Option<f64> {
    match text {
        "nan" | "NaN" => Some(f64::NAN),
        "inf" | "Inf" | "Infinity" => Some(f64::INFINITY),
        _ => None,
    }
}

fn unsigned(text: &str, context: &Context) -> Parsed {
    match special(text) {
        Some(special) => Ok(special.into()),
        _ if radix_of(text).is_some() && !text.contains('/') => {
            Ok(Number::integer(integer(text, context)?))
        }
        _ => match text.split_once('/') {
            Some((num, den)) => fraction(&integer(num, context)?, &integer(den, context)?),
            None => Scientific::read(text)?.exact(context),
        },
    }
}

fn fraction(num: &BigInt, den: &BigInt) -> Parsed {
    if den.is_zero() {
        return Err(LiteralError::ZeroDenominator);
    }
    Ok(Rational::reduced(num, den).into())
}

fn radix_of(text: &str) -> Option<u32> {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => Some(16),
        [b'0', b'o' | b'O', ..] => Some(8),
        [b'0', b'b' | b'B', ..] => Some(2),
        _ => None,
    }
}

/// The digits of `text`, which may be empty and may have single underscores between digits.
fn digits(text: &str, radix: u32) -> Parsed<String> {
    let is_group = |group: &str| !group.is_empty() && group.chars().all(|c| c.is_digit(radix));
    if text.is_empty() || text.split('_').all(is_group) {
        Ok(text.replace('_', ""))
    } else {
        Err(Malformed)
    }
}

fn integer(text: &str, context: &Context) -> Parsed<BigInt> {
    let (radix, text) = radix_of(text).map_or((10, text), |radix| (radix, &text[2..]));
    let digits = digits(text, radix)?;
    let length = digits.trim_start_matches('0').len().saturating_sub(1);
    context.check_estimate(length as f64 * libm::log10(radix.into()))?;
    big::parse(&digits, radix).ok_or(Malformed)
}

fn signed_integer(text: &str, context: &Context) -> Parsed<BigInt> {
    let (negative, body) = split_sign(text);
    integer(body, context).map(|integer| if negative { -integer } else { integer })
}

/// An exponent. One too long for a word is far beyond any limit, and is capped for the size check.
fn exponent(text: &str) -> Parsed<i64> {
    const CAP: i64 = 1 << 52;
    let (negative, body) = split_sign(text);
    if body.is_empty() {
        return Err(Malformed);
    }
    let size = digits(body, 10)?.parse().map_or(CAP, |size: i64| size.min(CAP));
    Ok(if negative { -size } else { size })
}

/// A decimal as written: `digits · 10^tens`, with no zeros at either end of the digits.
struct Scientific {
    digits: String,
    tens: i64,
    has_exponent: bool,
}

impl Scientific {
    fn read(text: &str) -> Parsed<Self> {
        let (mantissa, tens) = match text.split_once(['e', 'E']) {
            Some((mantissa, tens)) => (mantissa, Some(exponent(tens)?)),
            None => (text, None),
        };
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let (whole, fraction) = (digits(whole, 10)?, digits(fraction, 10)?);
        let all = whole + &fraction;
        if all.is_empty() {
            return Err(Malformed);
        }
        let kept = all.trim_end_matches('0');
        Ok(Self {
            digits: kept.trim_start_matches('0').into(),
            tens: tens.unwrap_or(0) - fraction.len() as i64 + (all.len() - kept.len()) as i64,
            has_exponent: tens.is_some(),
        })
    }

    /// The power of ten of the first digit.
    fn leading_exponent(&self) -> i64 {
        self.tens + self.digits.len() as i64 - 1
    }

    fn exact(&self, context: &Context) -> Parsed {
        if self.digits.is_empty() {
            return Ok(Number::ZERO);
        }
        context.check_estimate(self.leading_exponent() as f64)?;
        context.check_estimate(self.digits.len() as f64 - 1.0)?;
        let scale = if self.has_exponent { self.leading_exponent().div_euclid(3) * 3 } else { 0 };
        let short = || {
            let (units, places) = (self.digits.parse().ok()?, (scale - self.tens).try_into().ok()?);
            Decimal { units, places, scale: scale.try_into().ok()? }.pack()
        };
        Ok(match short() {
            Some(number) => number,
            None => {
                let units = Number::integer(big::parse(&self.digits, 10).ok_or(Malformed)?);
                units.times_ten_to(self.tens).at_scale(scale)
            }
        })
    }
}

/// A correction written at `scale`. It is rounded once, after scaling, so that `-r` loses nothing.
fn correction(text: &str, scale: i64, context: &Context) -> Parsed<Wide> {
    let (negative, body) = split_sign(text);
    let written = Scientific::read(body)?;
    let kept = &written.digits[..written.digits.len().min(18)];
    let Ok(units) = kept.parse::<i64>() else { return Ok(Wide::ZERO) };
    let leading = written.leading_exponent() + scale;
    context.check_estimate(leading as f64 / 2.0)?;
    let units = if negative { -units } else { units };
    Ok(Digits { units, exponent: leading + 1 - kept.len() as i64 }.to_wide())
}

/// `(exact + correction) · 10^scale`.
fn assemble(exact: &Number, scale: i64, loose: Option<&str>, context: &Context) -> Parsed {
    let loose = loose.map_or(Ok(Wide::ZERO), |text| correction(text, scale, context))?;
    Ok(Number::corrected(exact.times_ten_to(scale), loose))
}

/// `A;n;d;E;f`, or `n;d`.
fn semicolons(text: &str, context: &Context) -> Parsed {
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
    assemble(&exact, field(3).map_or(Ok(0), exponent)?, field(4), context)
}

/// `A ±n/d ±f)*pow(10,E)`, after the opening parenthesis.
fn printed(text: &str, context: &Context) -> Parsed {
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
        None => assemble(&exact, scale, loose, context),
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
