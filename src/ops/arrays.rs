//! Making an array, and reducing one, or the whole stack, to a number.

use super::Action::{Reduce, Whole};
use super::{Operator, row};
use crate::array::reduce::Reduction;
use crate::array::series;

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("range", "a b", "the array a, a+1, ... as far as b", "1 4 range => [1 2 3 4]",
        Whole(2, |ends, context| series::range(&ends[0], &ends[1], context))),
    row("sum", "values", "their sum", "1 2 3 sum => 6",
        Reduce(Reduction::Sum)),
    row("prod", "values", "their product", "[2 3 4] prod => 24",
        Reduce(Reduction::Product)),
    row("mean", "values", "their average", "[1 nan 2] mean => 1.5",
        Reduce(Reduction::Mean)),
    row("median", "values", "the middle one, or the average of the middle two", "9 1 2 4 median => 3",
        Reduce(Reduction::Median)),
    row("stddev", "values", "their standard deviation, as a sample", "[2 4 6] stddev => 2",
        Reduce(Reduction::Deviation)),
    row("minimum", "values", "the least", "[3 1 2] minimum => 1",
        Reduce(Reduction::Minimum)),
    row("maximum", "values", "the greatest", "[3 1 2] maximum => 3",
        Reduce(Reduction::Maximum)),
    row("count", "values", "how many are not NaN", "[5 nan 7] count => 2",
        Reduce(Reduction::Count)),
];
