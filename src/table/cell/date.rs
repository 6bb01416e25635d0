//! Dates as exports write them. Each spelling is put into ISO 8601, which the literal reader takes.

use super::Refusal;
use crate::number::DateOrder::{self, DayFirst, MonthFirst};
use crate::number::literal::{LiteralError, dates};
use crate::number::{Context, Number};

#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
];
/// A year of two digits is from this one to 99 years later, as POSIX has it.
const PIVOT: u32 = 1969;

/// A cell that has the shape of a date, whether or not there is such a day.
pub struct Written<'a> {
    year: u32,
    /// The day and the month or, if their order is not plain, the two as they stand.
    fields: [u32; 2],
    is_plain: bool,
    time: &'a str,
}

fn month(name: &str) -> Option<u32> {
    let name = name.to_ascii_lowercase();
    Some(1 + MONTHS.iter().position(|month| name.len() >= 3 && month.starts_with(&name))? as u32)
}

impl<'a> Written<'a> {
    pub fn of(text: &'a str) -> Option<Self> {
        let (mut rest, mut fields, mut signs) = (text, [""; 3], [""; 2]);
        for (index, field) in fields.iter_mut().enumerate() {
            let is_digit = rest.starts_with(|c: char| c.is_ascii_digit());
            let belongs =
                |c: char| if is_digit { c.is_ascii_digit() } else { c.is_ascii_alphabetic() };
            (*field, rest) = rest.split_at(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
            if let Some(sign) = signs.get_mut(index) {
                (*sign, rest) = rest.split_at(
                    rest.find(|c| !"-/., ".contains(c)).filter(|length| (1..3).contains(length))?,
                );
            }
        }
        let short = |field: &str| field.parse().ok().filter(|_| field.len() <= 2);
        let year = |field: &str| match (field.parse::<u32>().ok()?, field.len()) {
            (year, 4) => Some(year),
            (year, 2) => Some(PIVOT + (year + 100 - PIVOT % 100) % 100),
            _ => None,
        };
        let [first, second, third] = fields;
        let is_numeric = signs[0] == signs[1] && matches!(signs[0], "-" | "/" | ".");
        let (year, fields, is_plain) = match (month(first), month(second)) {
            (Some(month), _) => (year(third)?, [short(second)?, month], true),
            (_, Some(month)) if first.len() == 4 => (year(first)?, [short(third)?, month], true),
            (_, Some(month)) => (year(third)?, [short(first)?, month], true),
            _ if !is_numeric => return None,
            _ if first.len() == 4 => (year(first)?, [short(third)?, short(second)?], true),
            _ => (year(third)?, [short(first)?, short(second)?], signs[0] == "."),
        };
        let time = rest
            .strip_prefix(['T', ' ', ','])
            .map(str::trim_start)
            .filter(|time| time.contains(':') || time.len() == 2);
        Some(Self { year, fields, is_plain, time: time.or(rest.is_empty().then_some(""))? })
    }

    /// The order that it shows, if that was not plain.
    pub fn shown_order(&self) -> Option<DateOrder> {
        match self.fields {
            _ if self.is_plain => None,
            [13..=31, 1..=12] => Some(DayFirst),
            [1..=12, 13..=31] => Some(MonthFirst),
            _ => None,
        }
    }

    pub fn is_plain(&self) -> bool {
        self.is_plain
    }

    fn needs_order(&self) -> bool {
        !self.is_plain && self.fields[0] != self.fields[1]
    }

    pub fn seconds(&self, order: Option<DateOrder>, context: &Context) -> Result<Number, Refusal> {
        let [first, second] = self.fields;
        let (day, month) = match (order, self.shown_order()) {
            _ if !self.needs_order() => (first, second),
            (Some(order), Some(shown)) if order != shown => return Err(Refusal::OtherOrder),
            (Some(DayFirst), _) => (first, second),
            (Some(MonthFirst), _) => (second, first),
            (None, _) => return Err(Refusal::EitherOrder),
        };
        let time = if self.time.is_empty() {
            String::new()
        } else {
            iso_time(self.time).ok_or(Refusal::Text)?
        };
        match dates::date(&format!("{:04}-{month:02}-{day:02}{time}", self.year), context) {
            None | Some(Err(LiteralError::Malformed)) => Err(Refusal::Text),
            Some(read) => read.map_err(Refusal::Literal),
        }
    }
}

/// `2:30:05 PM UTC` as `T14:30:05Z`.
fn iso_time(time: &str) -> Option<String> {
    let time = time.to_ascii_uppercase().replace([' ', '\u{202f}'], "").replace(',', ".");
    let time =
        time.replace("UTC+", "+").replace("GMT+", "+").replace("UTC", "Z").replace("GMT", "Z");
    let (hours, rest) = time.split_at(time.find(':').unwrap_or(time.len()));
    let hours = match (hours.parse::<u32>().ok()?, rest.contains("AM"), rest.contains("PM")) {
        (hours, false, false) => hours,
        (hours @ 1..=12, _, is_afternoon) => hours % 12 + 12 * u32::from(is_afternoon),
        _ => return None,
    };
    Some(format!("T{hours:02}{}", rest.replace("AM", "").replace("PM", "")))
}
