//! Bytes as `4.77MiB`, any quantity as `4.7k`, and seconds as `2:36:15`, `2h36m15s` or a date.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::{decimal, trim_zeros, write_integer};
use crate::calendar;
use crate::error::Fault;
use crate::number::literal::{PREFIXES, SMALL_PREFIXES};
use crate::number::{Context, Grid, Number, Rounding, Sizes, big};

/// The significant digits of a size, and the most places of a time.
const DIGITS: u32 = 3;
/// The most places of a date or a duration: clocks count nanoseconds.
pub const CLOCK_PLACES: u32 = 9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Bytes(Sizes),
    Engineering,
    Time,
    Duration,
    Date,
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
    ) -> Result<(), Fault> {
        let seconds = |usual| Seconds::of(number, places, usual, mode, context);
        match self {
            Self::Bytes(sizes) => write_size(out, number, sizes, places, mode, context),
            Self::Engineering => write_engineering(out, number, places, mode, context),
            Self::Time => seconds(DIGITS).write_time(out),
            Self::Duration => seconds(CLOCK_PLACES).write_duration(out),
            Self::Date => write_date(out, number, places, mode, context)?,
        }
        Ok(())
    }
}

/// Beyond the prefixes there is an exponent, which is also a multiple of 3.
fn write_engineering(
    out: &mut Vec<u8>,
    number: &Number,
    places: Option<u32>,
    mode: Rounding,
    context: &Context,
) {
    let (mut steps, leading) = context.significant(number, DIGITS, mode);
    let (mut power, mut count) =
        (leading.div_euclid(3), i64::from(DIGITS) - 1 - leading.rem_euclid(3));
    if let Some(places) = places.map(i64::from) {
        let at = |power: i64| context.steps(number, Grid::decimal(places - 3 * power), mode);
        // Three digits may round up to the next prefix where more would not, and fewer the other way.
        let fits =
            |&power: &i64| at(power).abs().total_cmp(&Number::ONE.times_ten_to(places + 3)).is_lt();
        power = (power - 1..=power)
            .find(fits)
            .filter(|_| !steps.is_zero())
            .unwrap_or(power + i64::from(!steps.is_zero()));
        (steps, count) = (at(power), places);
    }
    decimal::write_steps(out, &steps, count);
    if places.is_none() && count > 0 {
        trim_zeros(out);
    }
    match power {
        0 => {}
        1 => out.push(b'k'),
        2..=6 => out.push(PREFIXES.as_bytes()[power as usize - 1]),
        -5..0 => out.extend(SMALL_PREFIXES[(-1 - power) as usize][0].bytes()),
        _ => out.extend(format!("e{}", 3 * power).bytes()),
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

/// A rounded number of seconds, taken apart.
struct Seconds {
    is_negative: bool,
    whole: BigInt,
    /// The point and the places, if any are to be shown.
    fraction: Vec<u8>,
}

impl Seconds {
    fn of(
        number: &Number,
        places: Option<u32>,
        usual: u32,
        mode: Rounding,
        context: &Context,
    ) -> Self {
        let count = places.unwrap_or(usual);
        let steps = context.steps(number, Grid::decimal(count.into()), mode);
        let (whole, rest) =
            big::div_rem(&steps.abs().to_ratio().0, &big::power_of_ten(count.into()));
        let (digits, mut fraction) = (big::to_digits(&rest, 10), Vec::new());
        if count > 0 {
            fraction.push(b'.');
            fraction.extend(
                std::iter::repeat_n(b'0', count as usize - digits.len()).chain(digits.bytes()),
            );
            if places.is_none() {
                trim_zeros(&mut fraction);
            }
        }
        Self { is_negative: steps.is_negative(), whole, fraction }
    }

    /// The hours, the minutes and the whole seconds.
    fn fields(&self) -> [BigInt; 3] {
        let (minutes, seconds) = self.whole.div_rem(&60.into());
        let (hours, minutes) = minutes.div_rem(&60.into());
        [hours, minutes, seconds]
    }

    fn write_time(self, out: &mut Vec<u8>) {
        let [hours, minutes, seconds] = self.fields();
        out.extend(self.is_negative.then_some(b'-'));
        write_integer(out, &hours);
        out.extend(format!(":{minutes:02}:{seconds:02}").bytes().chain(self.fraction));
    }

    fn write_duration(self, out: &mut Vec<u8>) {
        let [hours, minutes, seconds] = self.fields();
        let (days, hours) = hours.div_rem(&24.into());
        let has_seconds = !seconds.is_zero() || !self.fraction.is_empty() || self.whole.is_zero();
        // `m` alone could be milli.
        let minute = if has_seconds || !days.is_zero() || !hours.is_zero() { "m" } else { "min" };
        out.extend(self.is_negative.then_some(b'-'));
        for (count, unit) in [(days, "d"), (hours, "h"), (minutes, minute)] {
            if !count.is_zero() {
                write_integer(out, &count);
                out.extend(unit.bytes());
            }
        }
        if has_seconds {
            write_integer(out, &seconds);
            out.extend(self.fraction.into_iter().chain([b's']));
        }
    }
}

fn write_date(
    out: &mut Vec<u8>,
    time: &Number,
    places: Option<u32>,
    mode: Rounding,
    context: &Context,
) -> Result<(), Fault> {
    let grid = Grid::decimal(places.unwrap_or(CLOCK_PLACES).into());
    let time = grid.value(&context.steps(time, grid, mode));
    let whole = time.round(Rounding::Floor, context);
    let fraction = Seconds::of(&time.sub(&whole), places, CLOCK_PLACES, mode, context).fraction;
    let text = calendar::iso(&whole, context)?;
    match text.strip_suffix("T00:00:00").filter(|_| fraction.is_empty()) {
        Some(date) => out.extend(date.bytes()),
        None => out.extend(text.bytes().chain(fraction).chain([b'Z'])),
    }
    Ok(())
}
