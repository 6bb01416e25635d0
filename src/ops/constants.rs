//! The constants of math.h, and random numbers.

use super::Action::{Constant, Unary};
use super::{Operator, Role, row};
use crate::number::functions::constants::{e, ln_2, ln_10, pi, random_fraction};
use crate::number::functions::integer;
use crate::number::functions::power::sqrt;
use crate::number::{MathResult, Number};

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("pi M_PI PI", "", "half a turn, in radians", "pi => 3.141592653589793",
        Constant(pi)),
    row("tau", "", "a whole turn, in radians", "tau => 6.283185307179586",
        Constant(|context| Ok(pi(context)?.mul(&2.into())))),
    row("e M_E E", "", "the base of natural logarithms", "e => 2.718281828459045",
        Constant(e)),
    row("M_LOG2E", "", "the logarithm of e to base 2", "M_LOG2E => 1.4426950408889634",
        Constant(|context| over(1, ln_2(context)))),
    row("M_LOG10E", "", "the logarithm of e to base 10", "M_LOG10E => 0.4342944819032518",
        Constant(|context| over(1, ln_10(context)))),
    row("M_LN2", "", "the natural logarithm of 2", "M_LN2 => 0.6931471805599453",
        Constant(ln_2)),
    row("M_LN10", "", "the natural logarithm of 10", "M_LN10 => 2.302585092994046",
        Constant(ln_10)),
    row("M_PI_2", "", "pi divided by 2", "M_PI_2 => 1.5707963267948966",
        Constant(|context| Ok(pi(context)?.half()))),
    row("M_PI_4", "", "pi divided by 4", "M_PI_4 => 0.7853981633974483",
        Constant(|context| Ok(pi(context)?.half().half()))),
    row("M_1_PI", "", "1 divided by pi", "M_1_PI => 0.3183098861837907",
        Constant(|context| over(1, pi(context)))),
    row("M_2_PI", "", "2 divided by pi", "M_2_PI => 0.6366197723675814",
        Constant(|context| over(2, pi(context)))),
    row("M_2_SQRTPI", "", "2 divided by the square root of pi", "M_2_SQRTPI => 1.1283791670955126",
        Constant(|context| over(2, sqrt(&pi(context)?, context)))),
    row("M_SQRT2", "", "the square root of 2", "M_SQRT2 => 1.4142135623730951",
        Constant(|context| sqrt(&2.into(), context))),
    row("M_SQRT1_2", "", "the square root of 1/2", "M_SQRT1_2 => 0.7071067811865476",
        Constant(|context| sqrt(&Number::fraction(1, 2), context))),
    row("rand", "", "a random number above 0 and below 1; see --seed", "rand ceil => 1",
        Constant(random_fraction)).with_role(Role::Random),
    row("irand", "n", "a random integer from 0 to below n; see --seed", "6 irand 6 < => 1",
        Unary(integer::random_below)).with_role(Role::Random),
];

/// `num` divided by a constant.
fn over(num: i32, constant: MathResult) -> MathResult {
    Ok(Number::from(num).div_nonzero(&constant?))
}
