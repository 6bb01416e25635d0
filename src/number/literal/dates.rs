//! Dates such as `2026-12-23T14:30Z` and durations such as `1h30m`, as seconds. A date counts from
//! the start of 1970 in UTC, with no leap seconds, as `date +%s` does.

use time::{Date, Month};

use super::LiteralError::{EitherMinutes, Malformed, NoSuchDate};
use super::{Parsed, Scientific, units};
use crate::number::precision::Context;
use crate::number::value::Number;

pub const DAY: i64 = 86_400;
/// The Julian day of 1 January 1970.
pub const EPOCH: i64 = 2_440_588;
/// Each unit of a duration in nanoseconds, from the longest.
const UNITS: [(&[&str], i64); 8] = [
    (&["w"], 7 * DAY * SECOND),
    (&["d"], DAY * SECOND),
    (&["h"], 3600 * SECOND),
    (&["min", "m"], 60 * SECOND),
    (&["s"], SECOND),
    (&["ms"], 1_000_000),
    (&["us", "µs", "μs"], 1000),
    (&["ns"], 1),
];
const SECOND: i64 = 1_000_000_000;

/// The start of a day; `None` if there is no such day.
pub fn midnight(year: i32, month: u8, day: u8) -> Option<i64> {
    let date = Date::from_calendar_date(year, Month::try_from(month).ok()?, day).ok()?;
    Some((i64::from(date.to_julian_day()) - EPOCH) * DAY)
}

/// Takes exactly so many digits off the start of a text.
fn field(text: &mut &str, length: usize) -> Option<i64> {
    let (digits, rest) = text.split_at_checked(length)?;
    *text = digits.bytes().all(|byte| byte.is_ascii_digit()).then_some(rest)?;
    digits.parse().ok()
}

fn after(text: &mut &str, sign: char) -> Option<()> {
    text.strip_prefix(sign).map(|rest| *text = rest)
}

/// `None` unless the text starts as an ISO 8601 date does.
pub fn date(mut text: &str, context: &Context) -> Option<Parsed> {
    let rest = &mut text;
    let (year, (), month, (), day) =
        (field(rest, 4)?, after(rest, '-')?, field(rest, 2)?, after(rest, '-')?, field(rest, 2)?);
    if text.starts_with(':') {
        return None;
    }
    let time = match text.strip_prefix(['T', 't']) {
        Some(time) => time_of_day(time, context),
        None => text.is_empty().then_some(Number::ZERO).ok_or(Malformed),
    };
    Some(time.and_then(|time| {
        Ok(time.add(&midnight(year as i32, month as u8, day as u8).ok_or(NoSuchDate)?.into()))
    }))
}

/// `14`, `14:30` or `14:30:05.25`, and then `Z`, an offset or nothing, as seconds after midnight in UTC.
fn time_of_day(text: &str, context: &Context) -> Parsed {
    let (mut clock, mut zone) =
        text.split_at(text.find(['Z', 'z', '+', '-']).unwrap_or(text.len()));
    let hours_and_minutes = |text: &mut &str| {
        let hours = field(text, 2)?;
        let minutes =
            if after(text, ':').is_some() || !text.is_empty() { field(text, 2)? } else { 0 };
        Some((hours < 24 && minutes < 60).then_some(hours * 3600 + minutes * 60))
    };
    let local = hours_and_minutes(&mut clock).ok_or(Malformed)?.ok_or(NoSuchDate)?;
    let seconds = match clock.strip_prefix(':') {
        Some(seconds) if seconds.starts_with(['6', '7', '8', '9']) => return Err(NoSuchDate),
        Some(seconds) => units::time(&format!("0:00:{seconds}"), context)?,
        None => clock.is_empty().then_some(Number::ZERO).ok_or(Malformed)?,
    };
    let sign =
        if after(&mut zone, '-').is_some() { -1 } else { after(&mut zone, '+').map_or(0, |()| 1) };
    let offset = match sign {
        0 => matches!(zone, "" | "Z" | "z").then_some(0),
        _ => hours_and_minutes(&mut zone).flatten().filter(|_| zone.is_empty()),
    };
    Ok(seconds.add(&(local - sign * offset.ok_or(Malformed)?).into()))
}

/// `None` unless the text is counts with units that go from longer to shorter, or `2-03:04:05`.
pub fn duration(mut text: &str, context: &Context) -> Option<Parsed> {
    if let Some((days, clock)) =
        text.split_once('-').filter(|(_, clock)| clock.matches(':').count() == 2)
    {
        let days =
            days.parse::<u32>().ok().filter(|_| clock.find(':') == Some(2) && clock < "24")?;
        return Some(
            units::time(clock, context).map(|time| time.add(&(i64::from(days) * DAY).into())),
        );
    }
    let (mut parts, mut units) = (Vec::new(), UNITS.iter());
    while !text.is_empty() {
        let (count, rest) = text.split_at(text.find(char::is_alphabetic)?);
        let (name, rest) =
            rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        parts.push((
            Scientific::read(count).ok()?,
            name,
            units.find(|unit| unit.0.contains(&name))?.1,
        ));
        text = rest;
    }
    Some(match parts[..] {
        [] => return None,
        [(_, "m", _)] => Err(EitherMinutes),
        _ => parts.iter().try_fold(Number::ZERO, |sum, (count, _, unit)| {
            Ok(sum.add(&count.exact(context)?.mul(&Number::fraction(*unit, SECOND))))
        }),
    })
}
