//! Dates, which are seconds since 1970 in UTC.

use super::Action::{Binary, Constant, Unary, UnaryMany};
use super::{Operator, row};
use crate::calendar::{add_months, field};

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("now", "", "the time at which rpnc started", "now 2020-01-01 > => 1",
        Constant(|context| Ok(context.now.into()))),
    row("ymd", "t", "the year, the month, then the day", "2026-12-23 ymd => 2026 12 23",
        UnaryMany(&[
            |t, context| field(t, context, |date| date.year()),
            |t, context| field(t, context, |date| date.month() as i32),
            |t, context| field(t, context, |date| date.day().into()),
        ])),
    row("weekday", "t", "the day of the week; Monday is 1", "2026-12-23 weekday => 3",
        Unary(|t, context| field(t, context, |date| date.weekday().number_from_monday().into()))),
    row("addmonths", "t n", "n months after t, or the end of that month", "2026-01-31 1 addmonths 2026-02-28 == => 1",
        Binary(add_months)),
];
