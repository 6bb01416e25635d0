//! Comparisons, which give 1 or 0, and choices between values.

use std::cmp::Ordering;

use super::Action::{Binary, Ternary, Unary};
use super::{Gives, Operator, Role, row};
use crate::number::{Context, Number};

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("< LT", "x y", "1 if x is less than y, else 0", "1 2 < => 1",
        Binary(|x, y, context| Ok(Number::truth(context.is_less(x, y))))).giving(Gives::Truth)
        .lowered(|[x, y, _]| x.less(y)),
    row("> GT", "x y", "1 if x is greater than y, else 0", "1 2 > => 0",
        Binary(|x, y, context| Ok(Number::truth(context.is_less(y, x))))).giving(Gives::Truth)
        .lowered(|[x, y, _]| y.less(x)),
    row("<= LE", "x y", "1 if x is at most y, else 0", "2 2 <= => 1",
        Binary(|x, y, context| Ok(Number::truth(context.is_at_most(x, y))))).giving(Gives::Truth)
        .lowered(|[x, y, _]| x.at_most(y)),
    row(">= GE", "x y", "1 if x is at least y, else 0", "1 2 >= => 0",
        Binary(|x, y, context| Ok(Number::truth(context.is_at_most(y, x))))).giving(Gives::Truth)
        .lowered(|[x, y, _]| y.at_most(x)),
    row("== = EQ", "x y", "1 if x equals y, else 0", "0.1 0.2 + 0.3 == => 1",
        Binary(|x, y, context| Ok(Number::truth(context.is_equal(x, y))))).giving(Gives::Truth).also_complex()
        .lowered(|[x, y, _]| x.equals(y)),
    row("!= <> NE NEQ", "x y", "0 if x equals y, else 1", "1/3 0.333 != => 1",
        Binary(|x, y, context| Ok(Number::truth(!context.is_equal(x, y))))).giving(Gives::Truth).also_complex()
        .lowered(|[x, y, _]| x.differs(y)),
    row("not", "x", "1 if x is 0, else 0", "5 not => 0",
        Unary(|x, context| Ok(Number::truth(!context.is_true(x))))).giving(Gives::Truth)
        .lowered(|[x, ..]| x.equals(0)),
    row("isnan ISNAN", "x", "1 if x is NaN, else 0", "nan isnan => 1",
        Unary(|x, _| Ok(Number::truth(x.is_nan())))).giving(Gives::Truth).also_complex()
        .lowered(|[x, ..]| x.of(0)),
    row("?", "x y cond", "x unless cond is 0, else y; only that one is computed", "1 0 / 7 0 ? => 7",
        Ternary(|x, y, cond, context| Ok(if context.is_true(cond) { x } else { y }.clone()))).with_role(Role::Choice)
        .lowered(|[x, y, cond]| cond.picks(x, y)),
    row("min MIN", "x y", "the lesser; NaN if either is", "3 5 min => 3",
        Binary(|x, y, context| Ok(lesser(x, y, context))))
        .lowered(|[x, y, _]| x.min(y)),
    row("max MAX", "x y", "the greater; NaN if either is", "3 5 max => 5",
        Binary(|x, y, context| Ok(greater(x, y, context))))
        .lowered(|[x, y, _]| x.max(y)),
    row("fmin", "x y", "the lesser; the other if one is NaN", "nan 5 fmin => 5",
        Binary(|x, y, context| Ok(if y.is_nan() { x.clone() } else if x.is_nan() { y.clone() } else { lesser(x, y, context) })))
        .lowered(|[x, y, _]| x.min(y)),
    row("fmax", "x y", "the greater; the other if one is NaN", "3 nan fmax => 3",
        Binary(|x, y, context| Ok(if y.is_nan() { x.clone() } else if x.is_nan() { y.clone() } else { greater(x, y, context) })))
        .lowered(|[x, y, _]| x.max(y)),
    row("zmax", "x y", "x, kept between 0 and y", "300 255 zmax => 255",
        Binary(|x, y, context| Ok(greater(&Number::ZERO, &lesser(x, y, context), context))))
        .lowered(|[x, y, _]| x.min(y).max(0)),
];

fn lesser(x: &Number, y: &Number, context: &Context) -> Number {
    context.extreme(x, y, Ordering::Less)
}

fn greater(x: &Number, y: &Number, context: &Context) -> Number {
    context.extreme(x, y, Ordering::Greater)
}
