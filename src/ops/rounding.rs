//! Rounding, and division with a remainder. Each kind of remainder goes with one way to round.

use super::Action::{Binary, BinaryPair, Unary, UnaryMany};
use super::{Operator, Pitfall, lowered, row};
use crate::number::Rounding::{Ceiling, Floor, HalfAway, HalfEven, Truncate};
use crate::number::{Context, Grid, MathResult, Number};

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("floor FLOOR", "x", "the integer at or below x", "-2.5 floor => -3",
        Unary(|x, context| Ok(x.round(Floor, context))))
        .lowered(|[x, ..]| x.round(Floor)),
    row("ceil CEIL CEILING", "x", "the integer at or above x", "-2.5 ceil => -2",
        Unary(|x, context| Ok(x.round(Ceiling, context))))
        .lowered(|[x, ..]| x.round(Ceiling)),
    row("trunc", "x", "x without its fraction", "-2.7 trunc => -2",
        Unary(|x, context| Ok(x.round(Truncate, context))))
        .lowered(|[x, ..]| x.round(Truncate)),
    row("round NINT", "x", "the nearest integer, ties away from zero", "2.5 round => 3",
        Unary(|x, context| Ok(x.round(HalfAway, context)))).with_pitfall(&PLACES_MEANT)
        .lowered(|[x, ..]| x.round(HalfAway)),
    row("rint nearbyint RINT", "x", "the nearest integer, ties to even", "2.5 rint => 2",
        Unary(|x, context| Ok(x.round(HalfEven, context))))
        .lowered(|[x, ..]| x.round(HalfEven)),
    row("roundto", "x n", "x rounded to n decimal places, ties away from zero", "1.005 2 roundto => 1.01",
        Binary(round_to))
        .lowered(|[x, n, _]| lowered::round_to(x, n)),
    row("modf", "x", "the fraction of x, then its integer part", "-2.75 modf => -0.75 -2",
        UnaryMany(&[fraction, |x, context| Ok(x.round(Truncate, context))]))
        .lowered(|[x, ..]| x.remainder(1, Truncate)).lowered(|[x, ..]| x.round(Truncate)),
    row("idiv", "x y", "x divided by y, rounded down", "-7 2 idiv => -4",
        Binary(|x, y, context| x.quotient(y, Floor, context)))
        .lowered(|[x, y, _]| x.quotient(y, Floor)),
    row("mod", "x y", "the remainder of `idiv`, with the sign of y", "-7 2 mod => 1",
        Binary(|x, y, context| x.remainder(y, Floor, context)))
        .lowered(|[x, y, _]| x.remainder(y, Floor)),
    row("divmod", "x y", "the results of `idiv` and `mod`", "-7 2 divmod => -4 1",
        BinaryPair([|x, y, context| x.quotient(y, Floor, context), |x, y, context| x.remainder(y, Floor, context)]))
        .lowered(|[x, y, _]| x.quotient(y, Floor)).lowered(|[x, y, _]| x.remainder(y, Floor)),
    row("% fmod FMOD", "x y", "the remainder with the sign of x", "-7 2 % => -1",
        Binary(|x, y, context| x.remainder(y, Truncate, context)))
        .lowered(|[x, y, _]| x.remainder(y, Truncate)),
    row("remainder drem", "x y", "x less the nearest multiple of y", "8 3 remainder => -1",
        Binary(|x, y, context| x.remainder(y, HalfEven, context)))
        .lowered(|[x, y, _]| x.remainder(y, HalfEven)),
    row("remquo", "x y", "the `remainder`, then the whole quotient that leaves it", "8 3 remquo => -1 3",
        BinaryPair([|x, y, context| x.remainder(y, HalfEven, context), |x, y, context| x.quotient(y, HalfEven, context)]))
        .lowered(|[x, y, _]| x.remainder(y, HalfEven)).lowered(|[x, y, _]| x.quotient(y, HalfEven)),
];

const PLACES_MEANT: Pitfall = Pitfall {
    is_seen: |top| matches!(top, [_, x] if x.integer.is_some()),
    message: "`round` takes one value, and this one is whole already",
    hint: "to round to so many places, use `roundto`",
};

fn fraction(x: &Number, context: &Context) -> MathResult {
    if x.special().is_some_and(f64::is_infinite) {
        Ok(Number::ZERO)
    } else {
        x.remainder(&Number::ONE, Truncate, context)
    }
}

fn round_to(x: &Number, places: &Number, context: &Context) -> MathResult {
    if x.special().is_some() || places.is_nan() {
        return Ok(x.add(places));
    }
    let places = context.integer(places)?;
    let places = i64::try_from(places).map_err(|_| context.too_many_digits())?;
    context.check_estimate(places as f64)?;
    let units = context.steps(x, Grid::decimal(places), HalfAway);
    Ok(units.times_ten_to(-places).at_scale(0))
}
