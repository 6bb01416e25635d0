//! Seconds since 1970 as days of the Gregorian calendar, in UTC.

use time::{Date, Month};

use crate::number::literal::dates::{self, DAY, EPOCH};
use crate::number::{Context, MathError, MathResult, Number, Rounding};

const OUT_OF_RANGE: MathError = MathError::Domain("a date must be in the years 0 to 9999");

/// The day that a time is in, and the seconds since its start.
pub fn split(time: &Number, context: &Context) -> MathResult<(Date, Number)> {
    let days = time.quotient(&DAY.into(), Rounding::Floor, context)?;
    let julian = days.to_i64().and_then(|days| days.checked_add(EPOCH)?.try_into().ok());
    let date =
        julian.and_then(|day| Date::from_julian_day(day).ok()).filter(|date| date.year() >= 0);
    Ok((date.ok_or(OUT_OF_RANGE)?, time.sub(&days.mul(&DAY.into()))))
}

/// A number that belongs to the day of a time.
pub fn field(time: &Number, context: &Context, of: fn(Date) -> i32) -> MathResult {
    if time.is_nan() { Ok(Number::NAN) } else { Ok(of(split(time, context)?.0).into()) }
}

/// The same time of day, so many months on. A day that the month lacks becomes its last.
pub fn add_months(time: &Number, months: &Number, context: &Context) -> MathResult {
    if time.is_nan() || months.is_nan() {
        return Ok(Number::NAN);
    }
    let ((date, seconds), months) = (split(time, context)?, context.integer(months)?);
    let moved = || {
        let index =
            (date.year() * 12 + date.month() as i32 - 1).checked_add(months.try_into().ok()?)?;
        let (year, month) =
            (u16::try_from(index.div_euclid(12)).ok()?.into(), index.rem_euclid(12) as u8 + 1);
        dates::midnight(year, month, date.day().min(Month::try_from(month).ok()?.length(year)))
    };
    Ok(seconds.add(&moved().ok_or(OUT_OF_RANGE)?.into()))
}

/// `2026-12-23T14:30:05` for a whole number of seconds.
pub fn iso(time: &Number, context: &Context) -> MathResult<String> {
    let (date, seconds) = split(time, context)?;
    let (year, month, day, seconds) =
        (date.year(), date.month() as u8, date.day(), seconds.to_i64().unwrap_or(0));
    let (hours, minutes, seconds) = (seconds / 3600, seconds % 3600 / 60, seconds % 60);
    Ok(format!("{year:04}-{month:02}-{day:02}T{hours:02}:{minutes:02}:{seconds:02}"))
}
