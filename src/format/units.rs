//! Bytes as `4.77MiB`, and seconds as `2:36:15`.

use num_integer::Integer;

use super::{decimal, trim_zeros, write_integer};
use crate::number::literal::PREFIXES;
use crate::number::{Context, Grid, Number, Rounding, Sizes, big};

/// The significant digits of a size, and the most places of a time.
const DIGITS: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Bytes(Sizes),
    Time,
}

impl Unit {
    /// Writes a finite number, with zeros at its end only if `places` are given.
    pub(super) fn write(
        self,
        out: &mut Vec<u8>,
        number: &Number,
        places: Option<u32>,
        mode: Rounding,
        context: &Context,
    ) {
        match self {
            Self::Bytes(sizes) => write_size(out, number, sizes, places, mode, context),
            Self::Time => write_time(out, number, places, mode, context),
        }
    }
}

fn write_size(
    out: &mut Vec<u8>,
    number: &Number,
    sizes: Sizes,
    places: Option<u32>,
    mode: Rounding,
    context: &Context,
) {
    let (step, mut value, mut power) = (Number::from(sizes as i64), number.clone(), 0);
    while power < PREFIXES.len() && context.is_at_most(&step, &value.abs()) {
        (value, power) = (value.div_nonzero(&step), power + 1);
    }
    // Digits before the point are all shown, as in 1023.
    let significant =
        || (i64::from(DIGITS) - 1 - context.significant(&value, DIGITS, mode).1).max(0);
    let grid = Grid::decimal(places.map_or_else(significant, i64::from));
    let mut steps = context.steps(&value, grid, mode);
    if power < PREFIXES.len() && grid.value(&steps).abs() == step {
        (steps, power) = (steps.div_nonzero(&step), power + 1);
    }
    decimal::write_steps(out, &steps, grid.places);
    if places.is_none() && grid.places > 0 {
        trim_zeros(out);
    }
    match (power, sizes) {
        (0, _) => {}
        (1, Sizes::Si) => out.extend(b"kB"),
        (_, Sizes::Si) => out.extend([PREFIXES.as_bytes()[power - 1], b'B']),
        (_, Sizes::Iec) => out.extend([PREFIXES.as_bytes()[power - 1], b'i', b'B']),
    }
}

fn write_time(
    out: &mut Vec<u8>,
    number: &Number,
    places: Option<u32>,
    mode: Rounding,
    context: &Context,
) {
    let count = places.unwrap_or(DIGITS);
    let steps = context.steps(number, Grid::decimal(count.into()), mode);
    let (whole, fraction) =
        big::div_rem(&steps.abs().to_ratio().0, &big::power_of_ten(count.into()));
    let (minutes, seconds) = whole.div_rem(&60.into());
    let (hours, minutes) = minutes.div_rem(&60.into());
    out.extend(steps.is_negative().then_some(b'-'));
    write_integer(out, &hours);
    out.extend(format!(":{minutes:02}:{seconds:02}").bytes());
    if count > 0 {
        let digits = big::to_digits(&fraction, 10);
        out.push(b'.');
        out.extend(std::iter::repeat_n(b'0', count as usize - digits.len()).chain(digits.bytes()));
        if places.is_none() {
            trim_zeros(out);
        }
    }
}
