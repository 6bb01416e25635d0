//! The constants of math.h, and random numbers.

use std::f64::consts;

use super::Action::{Constant, Unary};
use super::{Operator, Role, row};
use crate::number::functions::integer;
use crate::number::{Context, Number};

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("pi M_PI PI", "", "half a turn, in radians", "pi => 3.141592653589793",
        Constant(|_| consts::PI.into())),
    row("tau", "", "a whole turn, in radians", "tau => 6.283185307179586",
        Constant(|_| consts::TAU.into())),
    row("e M_E E", "", "the base of natural logarithms", "e => 2.718281828459045",
        Constant(|_| consts::E.into())),
    row("M_LOG2E", "", "the logarithm of e to base 2", "M_LOG2E => 1.4426950408889634",
        Constant(|_| consts::LOG2_E.into())),
    row("M_LOG10E", "", "the logarithm of e to base 10", "M_LOG10E => 0.4342944819032518",
        Constant(|_| consts::LOG10_E.into())),
    row("M_LN2", "", "the natural logarithm of 2", "M_LN2 => 0.6931471805599453",
        Constant(|_| consts::LN_2.into())),
    row("M_LN10", "", "the natural logarithm of 10", "M_LN10 => 2.302585092994046",
        Constant(|_| consts::LN_10.into())),
    row("M_PI_2", "", "pi divided by 2", "M_PI_2 => 1.5707963267948966",
        Constant(|_| consts::FRAC_PI_2.into())),
    row("M_PI_4", "", "pi divided by 4", "M_PI_4 => 0.7853981633974483",
        Constant(|_| consts::FRAC_PI_4.into())),
    row("M_1_PI", "", "1 divided by pi", "M_1_PI => 0.3183098861837907",
        Constant(|_| consts::FRAC_1_PI.into())),
    row("M_2_PI", "", "2 divided by pi", "M_2_PI => 0.6366197723675814",
        Constant(|_| consts::FRAC_2_PI.into())),
    row("M_2_SQRTPI", "", "2 divided by the square root of pi", "M_2_SQRTPI => 1.1283791670955126",
        Constant(|_| consts::FRAC_2_SQRT_PI.into())),
    row("M_SQRT2", "", "the square root of 2", "M_SQRT2 => 1.4142135623730951",
        Constant(|_| consts::SQRT_2.into())),
    row("M_SQRT1_2", "", "the square root of 1/2", "M_SQRT1_2 => 0.7071067811865476",
        Constant(|_| consts::FRAC_1_SQRT_2.into())),
    row("rand", "", "a random number above 0 and below 1; see --seed", "rand ceil => 1",
        Constant(random_fraction)).with_role(Role::Random),
    row("irand", "n", "a random integer from 0 to below n; see --seed", "6 irand 6 < => 1",
        Unary(integer::random_below)).with_role(Role::Random),
];

fn random_fraction(context: &Context) -> Number {
    const STEPS: u64 = 1 << 53;
    (context.with_random(|random| random.u64(1..STEPS)) as f64 / STEPS as f64).into()
}
