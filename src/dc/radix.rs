//! dc's numbers to and from digits. Long ones are split in halves, so the cost stays near linear.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::decimal::FixedPoint;
use crate::number::{Context, MathResult, big};

/// A number as it is written. What it is worth hangs on the input base when it is run.
#[derive(Debug, Default)]
pub struct Numeral {
    pub negative: bool,
    /// Each from 0 to 15, whatever the base.
    pub digits: Vec<u8>,
    /// How many of the digits follow the point.
    pub places: usize,
    /// Whether a letter counts as the base's largest digit, if it is too large. `8` and `9` never do.
    pub clamps: bool,
}

impl Numeral {
    /// The units and the scale in base ten, if they fit a machine word.
    pub fn short_value(&self) -> Option<(i64, u32)> {
        let units = word(&self.digits_in(10), 10)?;
        Some((if self.negative { -units } else { units }, self.places as u32))
    }

    fn digits_in(&self, base: u32) -> Cow<'_, [u8]> {
        match self.clamps {
            true => self
                .digits
                .iter()
                .map(|&digit| if digit > 9 { digit.min(base as u8 - 1) } else { digit })
                .collect(),
            false => Cow::Borrowed(&self.digits),
        }
    }

    pub fn value(&self, base: u32, limits: &Context) -> MathResult<FixedPoint> {
        let zeros = self.digits.iter().take_while(|&&digit| digit == 0).count();
        let length = (self.digits.len() - zeros).saturating_sub(1) as f64;
        limits.check_estimate((length * libm::log10(base.into())).max(self.places as f64))?;
        let mut units = integer(&self.digits_in(base)[zeros..], base);
        if base != 10 && self.places > 0 {
            let places = self.places as u64;
            units = big::div(
                &big::mul(&units, &big::power_of_ten(places)),
                &big::pow(&base.into(), places),
            );
        }
        Ok(FixedPoint::new(if self.negative { -units } else { units }, self.places as u32))
    }
}

fn word(digits: &[u8], base: u32) -> Option<i64> {
    (digits.len() <= 15)
        .then(|| digits.iter().fold(0, |value, &digit| value * i64::from(base) + i64::from(digit)))
}

fn integer(digits: &[u8], base: u32) -> BigInt {
    if let Some(word) = word(digits, base) {
        return word.into();
    }
    let text: Option<String> =
        digits.iter().map(|&digit| char::from_digit(digit.into(), base)).collect();
    // A digit too large for the base still counts at its value, which no parser allows.
    text.and_then(|text| big::parse(&text, base)).unwrap_or_else(|| {
        let (high, low) = digits.split_at(digits.len() / 2);
        big::mul(&integer(high, base), &big::pow(&base.into(), low.len() as u64))
            + integer(low, base)
    })
}

/// A number as dc prints it, on one line.
pub fn write(out: &mut Vec<u8>, number: &FixedPoint, base: u32) {
    out.extend(number.is_negative().then_some(b'-'));
    if number.is_zero() {
        return out.push(b'0');
    }
    let scale = number.scale() as usize;
    if base == 10 {
        let digits = match number {
            FixedPoint::Small { units, .. } => {
                itoa::Buffer::new().format(units.unsigned_abs()).to_owned()
            }
            _ => big::to_digits(&number.units(), 10),
        };
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
        out.extend(whole.bytes().chain((scale > 0).then_some(b'.')));
        return out
            .extend(std::iter::repeat_n(b'0', scale - fraction.len()).chain(fraction.bytes()));
    }
    let one = big::power_of_ten(scale as u64);
    let (whole, fraction) = big::div_rem(&number.units().abs(), &one);
    if !whole.is_zero() {
        write_digits(out, &whole, digits_to_reach(&(&whole + 1), base), base);
    }
    if scale > 0 {
        let count = digits_to_reach(&one, base);
        let point = out.len();
        out.extend((base <= 16).then_some(b'.'));
        write_digits(
            out,
            &big::div(&big::mul(&fraction, &big::pow(&base.into(), count)), &one),
            count,
            base,
        );
        // Above base 16 the point takes the place of the first digit's space.
        out[point] = b'.';
    }
}

/// The least power of the base that is not below `bound`.
pub fn digits_to_reach(bound: &BigInt, base: u32) -> u64 {
    let estimate = big::log2(bound) / libm::log2(base.into());
    let nearest = libm::round(estimate) as u64;
    match (estimate - nearest as f64).abs() > 1e-3 {
        true => estimate as u64 + 1,
        false => nearest + u64::from(big::pow(&base.into(), nearest) < *bound),
    }
}

/// Writes exactly `count` digits. Above base 16 each is a space and a decimal number.
fn write_digits(out: &mut Vec<u8>, value: &BigInt, count: u64, base: u32) {
    if base <= 16 {
        let digits = big::to_digits(value, base).to_ascii_uppercase();
        out.extend(std::iter::repeat_n(b'0', count as usize - digits.len()).chain(digits.bytes()));
    } else if count == 1 {
        let width = (base - 1).ilog10() as usize + 1;
        out.extend(format!(" {:0width$}", value.to_u32().unwrap_or(0)).bytes());
    } else {
        let (high, low) = big::div_rem(value, &big::pow(&base.into(), count / 2));
        write_digits(out, &high, count - count / 2, base);
        write_digits(out, &low, count / 2, base);
    }
}
