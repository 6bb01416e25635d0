//! Summing up an array, or the whole stack.

use super::Action::{Gather, Paired, Reduce, Unary};
use super::{Gives, Operator, Role, row};
use crate::array::moments::Spread;
use crate::array::reduce::Reduction;
use crate::array::{series, statistics};
use crate::normal;

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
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
    row("variance", "values", "their variance, as a sample", "[2 4 6] variance => 4",
        Reduce(Reduction::Variance)),
    row("sigma", "x", "the standard deviation of a measured value; 0 for any other", "9.0(1) 2 * sigma => 0.2",
        Unary(|x, context| context.sigma(x))),
    row("percentile", "values p", "their pth percentile, linear between ranks", "[1 2 5] 75 percentile => 3.5",
        Gather(2, |x, context| statistics::percentile(&x[0], &x[1], context))).giving(Gives::LikeLast),
    row("minimum", "values", "the least", "[3 1 2] minimum => 1",
        Reduce(Reduction::Minimum)),
    row("maximum", "values", "the greatest", "[3 1 2] maximum => 3",
        Reduce(Reduction::Maximum)),
    row("count", "values", "how many are not NaN", "[5 nan 7] count => 2",
        Reduce(Reduction::Count)),
    row("sort", "values", "an array of them from the least, without NaN", "[3 nan 1 2] sort => [1 2 3]",
        Gather(1, |x, context| Ok(statistics::sort(&x[0], context)))).giving(Gives::Array).with_role(Role::Reorders),
    row("cumsum", "values", "an array of their running sum", "1 2 3 cumsum => [1 3 6]",
        Gather(1, |x, context| series::running_sum(&x[0], context))).giving(Gives::Array).also_complex(),
    row("corr", "xs ys", "Pearson's correlation", "[1 2 3] [1 3 2] corr => 0.5",
        Paired(&[Spread::correlation])).giving(Gives::Number),
    row("linfit", "xs ys", "the slope, then the intercept, of the least-squares line", "[0 1 2] [1 3 5] linfit => 2 1",
        Paired(&[Spread::slope, Spread::intercept])).giving(Gives::Number),
    row("normcdf", "x", "the share of a standard normal distribution that is below x", "0 normcdf => 0.5",
        Unary(normal::cdf)).with_role(Role::Curved),
    row("norminv", "p", "the inverse of `normcdf`", "0.975 norminv 4 roundto => 1.96",
        Unary(normal::quantile)).with_role(Role::Curved),
];
