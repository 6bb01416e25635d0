//! The one reader of numbers: integers, decimals and fractions in any base, sizes, times and dates,
//! measurements, complex numbers, and the forms that rpnc prints.
//!
//! A literal is exact unless it has a correction, and its size is checked before it is built.

mod complex;
mod corrected;
pub mod dates;
mod measured;
mod plain;
mod units;

use num_bigint::BigInt;
use num_traits::Zero;
use thiserror::Error;

pub use corrected::{FEWEST_DIGITS, nearest_double};
pub use units::{PREFIXES, SMALL_PREFIXES};

/// Why text is not a number.
#[derive(Clone, Copy, Debug, Error, PartialEq)]
pub enum LiteralError {
    #[error("not a number")]
    Malformed,
    #[error("the denominator is zero")]
    ZeroDenominator,
    #[error("could count in thousands or in 1024s")]
    EitherSize,
    #[error("could be hours and minutes, or minutes and seconds")]
    EitherTime,
    #[error("could be minutes, or thousandths")]
    EitherMinutes,
    #[error("there is no such date or time")]
    NoSuchDate,
    #[error(transparent)]
    Size(#[from] MathError),
}

impl LiteralError {
    /// How to settle a literal that could mean two things.
    pub fn remedy(self) -> Option<&'static str> {
        match self {
            Self::EitherSize => Some("say which with --from si or --from iec, or write kB or KiB"),
            Self::EitherTime => Some("say which with --from h:m or --from m:s, or write h:mm:ss"),
            Self::EitherMinutes => {
                Some("write minutes as in 5min, or read the prefix milli with --from si")
            }
            _ => None,
        }
    }
}

use LiteralError::Malformed;

use crate::number::exact::{MathError, Rational, big};
use crate::number::functions::binary;
use crate::number::precision::Context;
use crate::number::value::{Number, ScaledDecimal};
pub use plain::{plain_decimal, short_decimal};

type Parsed<T = Number> = Result<T, LiteralError>;

/// Reads any literal but an array.
pub fn parse(text: &str, context: &Context) -> Parsed {
    match real(text, context) {
        Err(Malformed) => complex::read(text, context),
        outcome => outcome,
    }
}

pub fn real(text: &str, context: &Context) -> Parsed {
    let (negative, body) = split_sign(text);
    let number = if let Some(inside) = body.strip_prefix('(') {
        corrected::printed(inside, context)?
    } else if let Some(measurement) = measured::read(body, context) {
        measurement?
    } else if let Some(date) = dates::date(text, context) {
        date?
    } else if body.contains(';') {
        corrected::semicolons(body, context)?
    } else if body.contains(':') {
        dates::duration(body, context).unwrap_or_else(|| units::time(body, context))?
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
    if let Some(special) = special(text) {
        return Ok(special.into());
    }
    let is_plain = text.contains('/') || (radix_of(text).is_some() && text != "0B");
    let with_unit = || units::size(text, context).or_else(|| dates::duration(text, context));
    (!is_plain).then(with_unit).flatten().unwrap_or_else(|| bare(text, context))
}

/// A number with no sign and no unit.
fn bare(text: &str, context: &Context) -> Parsed {
    if let Some((num, den)) = text.split_once('/') {
        return fraction(&integer(num, context)?, &integer(den, context)?);
    }
    let Some((radix, digits)) = radix_of(text) else {
        return Scientific::read(text)?.exact(context);
    };
    // C's hexadecimal floats, such as `0x1.8p3`.
    let Some((digits, twos)) = digits.split_once(['p', 'P']).filter(|_| radix == 16) else {
        return in_radix(digits, radix, context);
    };
    let (mantissa, twos) = (in_radix(digits, radix, context)?, exponent(twos)?);
    Ok(binary::ldexp(&mantissa, &twos.into(), context)?)
}

/// Digits that may have a point among them.
fn in_radix(text: &str, radix: u32, context: &Context) -> Parsed {
    let (whole, rest) = text.split_once('.').unwrap_or((text, ""));
    let (whole, rest) = (digits(whole, radix)?, digits(rest, radix)?);
    context.check_estimate(rest.len() as f64 * libm::log10(radix.into()))?;
    let units = from_digits(&(whole + &rest), radix, context)?;
    fraction(&units, &big::pow(&radix.into(), rest.len() as u64))
}

fn fraction(num: &BigInt, den: &BigInt) -> Parsed {
    if den.is_zero() {
        return Err(LiteralError::ZeroDenominator);
    }
    Ok(Rational::reduced(num, den).into())
}

/// The base that a prefix such as `0x` or `36r` names, and the text after it.
fn radix_of(text: &str) -> Option<(u32, &str)> {
    let (radix, length) = match *text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, 2),
        [b'0', b'o' | b'O', ..] => (8, 2),
        [b'0', b'b' | b'B', ..] => (2, 2),
        [b'2'..=b'9', b'r' | b'R', ..] => (text[..1].parse().ok()?, 2),
        [b'1'..=b'3', b'0'..=b'9', b'r' | b'R', ..] => (text[..2].parse().ok()?, 3),
        _ => return None,
    };
    (radix <= 36).then(|| (radix, &text[length..]))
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
    let (radix, text) = radix_of(text).unwrap_or((10, text));
    from_digits(&digits(text, radix)?, radix, context)
}

fn from_digits(digits: &str, radix: u32, context: &Context) -> Parsed<BigInt> {
    let length = digits.trim_start_matches('0').len().saturating_sub(1);
    context.check_estimate(length as f64 * libm::log10(radix.into()))?;
    big::parse(digits, radix).ok_or(Malformed)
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
            ScaledDecimal { units, places, scale: scale.try_into().ok()? }.pack()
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
