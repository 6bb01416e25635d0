//! Sizes such as `4KiB`, in bytes, and times such as `1:50:30`, in seconds.

use super::LiteralError::{EitherSize, EitherTime, Malformed};
use super::{Parsed, Scientific};
use crate::number::precision::{Clock, Context, Sizes};
use crate::number::value::Number;

/// The letters for the first to the sixth power of a thousand.
pub const PREFIXES: &str = "KMGTPE";

/// The names of the first to the fifth power of a thousandth.
pub const SMALL_PREFIXES: [&[&str]; 5] = [&["m"], &["u", "µ", "μ"], &["n"], &["p"], &["f"]];

/// `None` if the text does not end in a unit.
pub fn size(text: &str, context: &Context) -> Option<Parsed> {
    let (count, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let small = SMALL_PREFIXES.iter().position(|names| names.contains(&unit));
    if let Some(index) = small.filter(|_| context.conventions.sizes == Some(Sizes::Si)) {
        let count = Scientific::read(count).ok()?.exact(context);
        return Some(count.map(|count| count.times_ten_to(-3 - 3 * index as i64).at_scale(0)));
    }
    let (power, sizes) = match *unit.as_bytes() {
        [b'B'] => (0, Some(Sizes::Si)),
        [prefix, ref rest @ ..] => (
            1 + PREFIXES.find(if prefix == b'k' { 'K' } else { prefix.into() })? as u32,
            match rest {
                b"i" | b"iB" => Some(Sizes::Iec),
                b"B" if prefix != b'K' => Some(Sizes::Si),
                b"B" | b"" => context.conventions.sizes,
                _ => return None,
            },
        ),
        [] => return None,
    };
    let count = Scientific::read(count).ok()?;
    let unit = sizes.map(|sizes| Number::from((sizes as i64).pow(power))).ok_or(EitherSize);
    Some(unit.and_then(|unit| Ok(count.exact(context)?.mul(&unit))))
}

pub fn time(text: &str, context: &Context) -> Parsed {
    let fields: Vec<_> = text.split(':').collect();
    let mut total = Number::ZERO;
    for (index, field) in fields.iter().enumerate() {
        let has_fraction = index + 1 == fields.len();
        let (whole, rest) = field.split_once('.').filter(|_| has_fraction).unwrap_or((field, "0"));
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit());
        let is_in_range = index == 0 || (whole.len() == 2 && whole < "60");
        if fields.len() > 3 || !is_digits(whole) || !is_digits(rest) || !is_in_range {
            return Err(Malformed);
        }
        total = total.mul(&60.into()).add(&Scientific::read(field)?.exact(context)?);
    }
    match (fields.len(), context.conventions.clock) {
        (2, None) => Err(EitherTime),
        (2, Some(Clock::HoursMinutes)) => Ok(total.mul(&60.into())),
        _ => Ok(total),
    }
}
