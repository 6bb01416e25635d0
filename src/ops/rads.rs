//! The RADS keywords that no other word means. The rest are aliases in their families.

use time::Date;

use super::Action::{Binary, Ternary, Unary, Whole};
use super::arithmetic::multiply;
use super::{Gives, Operator, Pitfall, row};
use crate::array::filter::{Kernel, smooth};
use crate::array::series;
use crate::number::{Context, MathError, MathResult, Number, Rounding};

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("ISAN", "x", "0 if x is NaN, else 1", "[1 nan] ISAN => [1 0]",
        Unary(|x, _| Ok(Number::truth(!x.is_nan())))),
    row("NAN", "x y", "NaN if x equals y, else x", "[1 -999] -999 NAN => [1 nan]",
        Binary(|x, y, context| Ok(if context.is_equal(x, y) { Number::NAN } else { x.clone() }))),
    row("AND", "x y", "y if x is NaN, else x", "[1 nan] 7 AND => [1 7]",
        Binary(|x, y, _| Ok(if x.is_nan() { y } else { x }.clone()))).with_pitfall(&AND_IGNORES),
    row("OR", "x y", "NaN if y is NaN, else x", "[1 2] [nan 0] OR => [nan 2]",
        Binary(|x, y, _| Ok(if y.is_nan() { y } else { x }.clone()))).with_pitfall(&OR_IGNORES),
    row("AVG", "x y", "the average; the other if one is NaN", "[1 nan] 4 AVG => [2.5 4]",
        Binary(|x, y, context| Ok(average(x, y, context))))
        .lowered(|[x, y, _]| (x + y) / 2),
    row("R2", "x y", "x*x + y*y", "3 4 R2 => 25",
        Binary(|x, y, context| Ok(context.sum(&multiply(x, x, context)?, &multiply(y, y, context)?))))
        .lowered(|[x, y, _]| x * x + y * y),
    row("INRANGE", "x y z", "1 if x is from y to z, else 0", "[1 2 nan] 2 3 INRANGE => [0 1 0]",
        Ternary(|x, y, z, context| Ok(Number::truth(context.is_at_most(y, x) && context.is_at_most(x, z)))))
        .lowered(|[x, y, z]| y.at_most(x) * x.at_most(z)),
    row("YMDHMS", "x", "x seconds after the start of 1985, as YYMMDDHHMMSS", "86461.5 YMDHMS => 850102000101.5",
        Unary(timestamp)),
    row("SUM", "x", "the running sum, skipping NaN", "[1 nan 3] SUM => [1 1 4]",
        Whole(1, |x, context| series::running_sum(&x[0], context))),
    row("DIF", "x", "each element less the one before", "[1 4 9] DIF => [nan 3 5]",
        Whole(1, |x, context| series::differences(&x[0], context))).giving(Gives::Array),
    row("DXDY", "x y", "the slope of x against y, by central differences", "[1 4 9] [1 2 3] DXDY => [nan 4 nan]",
        Whole(2, |x, context| series::slopes(&x[0], &x[1], context))),
    row("BOXCAR", "x y z", "x averaged over a window z wide, along coordinate or axis y", "[0 3 9] 0 3 BOXCAR => [1 4 7]",
        Whole(3, |x, context| smooth(Kernel::Boxcar, [&x[0], &x[1], &x[2]], context))),
    row("GAUSS", "x y z", "x smoothed by a Gaussian of sigma z, along coordinate or axis y", "[0 1] [0 1] 1 GAUSS 3 roundto => [0.378 0.622]",
        Whole(3, |x, context| smooth(Kernel::Gauss, [&x[0], &x[1], &x[2]], context))),
];

const AND_IGNORES: Pitfall = Pitfall {
    is_seen: |top| matches!(top, [.., x, _] if x.is_never_nan),
    message: "this is RADS's `AND`, which only replaces NaN, so its second operand is ignored here",
    hint: "for bits, or for both of two conditions, use `and`",
};

const OR_IGNORES: Pitfall = Pitfall {
    is_seen: |top| matches!(top, [.., _, y] if y.is_never_nan),
    message: "this is RADS's `OR`, which only passes NaN on, so its second operand is ignored here",
    hint: "for bits, or for either of two conditions, use `or`",
};

fn average(x: &Number, y: &Number, context: &Context) -> Number {
    match (x.is_nan(), y.is_nan()) {
        (true, _) => y.clone(),
        (_, true) => x.clone(),
        _ => context.sum(x, y).half(),
    }
}

fn timestamp(seconds: &Number, context: &Context) -> MathResult {
    const JULIAN_DAY_OF_1985: i64 = 2_446_067;
    const DAY: i64 = 86_400;
    /// The calendar repeats after 400 years, and a two-digit year with it.
    const CYCLE: i64 = 146_097 * DAY;
    const NO_DATE: MathError = MathError::Domain("the time is too large to have a date");
    if seconds.is_nan() {
        return Ok(Number::NAN);
    }
    let whole = seconds.round(Rounding::Floor, context);
    let in_cycle =
        whole.remainder(&CYCLE.into(), Rounding::Floor, context)?.to_i64().ok_or(NO_DATE)?;
    let date =
        Date::from_julian_day((JULIAN_DAY_OF_1985 + in_cycle / DAY) as i32).map_err(|_| NO_DATE)?;
    let date = [date.year() % 100, date.month() as i32, date.day().into()].map(i64::from);
    let time = [in_cycle % DAY / 3600, in_cycle % 3600 / 60, in_cycle % 60];
    let digits = date.into_iter().chain(time).fold(0, |digits, field| digits * 100 + field);
    Ok(Number::from(digits).add(&seconds.sub(&whole)))
}
