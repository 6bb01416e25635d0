//! Sums, products and powers.

use std::cmp::Ordering;

use super::Action::{Binary, Ternary, Unary};
use super::{Operator, Role, row};
use crate::number::functions::power;
use crate::number::kinds::complex::functions as complex;
use crate::number::{Context, MathError, MathResult, Number, Rounding};

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("+ ADD", "x y", "the sum", "0.1 0.2 + => 0.3",
        Binary(|x, y, context| Ok(context.sum(x, y)))).also_complex()
        .lowered(|[x, y, _]| x + y),
    row("- neg NEG", "x", "x negated; to subtract, use `- +` or `sub`", "5 3 - + => 2",
        Unary(|x, _| Ok(x.neg()))).also_complex()
        .lowered(|[x, ..]| -x),
    row("sub SUB", "x y", "x less y", "5 3 sub => 2",
        Binary(|x, y, context| Ok(context.difference(x, y)))).also_complex()
        .lowered(|[x, y, _]| x - y),
    row("diff", "x y", "the distance between x and y", "3 5 diff => 2",
        Binary(|x, y, context| Ok(context.difference(x, y).abs())))
        .on_complex(Binary(|x, y, context| complex::abs(&x.sub(y), context)))
        .lowered(|[x, y, _]| (x - y).abs()),
    row("* MUL", "x y", "the product", "1.1 3 * => 3.3",
        Binary(multiply)).also_complex()
        .lowered(|[x, y, _]| x * y),
    row("/ DIV", "x y", "x divided by y", "3 4 / => 0.75",
        Binary(Number::div)).also_complex()
        .lowered(|[x, y, _]| x / y),
    row("\\", "x y", "y divided by x", "4 3 \\ => 0.75",
        Binary(|x, y, context| y.div(x, context))).also_complex()
        .lowered(|[x, y, _]| y / x),
    row("@ inv INV", "x", "1 divided by x", "8 @ => 0.125",
        Unary(|x, context| Number::ONE.div(x, context))).also_complex()
        .lowered(|[x, ..]| x.inverse()),
    row("^ pow POW", "x y", "x to the power y", "8 2/3 ^ => 4",
        Binary(power::pow)).with_role(Role::Curved)
        .on_complex(Binary(complex::pow))
        .lowered(|[x, y, _]| x.pow(y)),
    row("**", "x y", "x to the power of the integer part of y", "2 3.9 ** => 8",
        Binary(power::integer_pow)).with_role(Role::Curved)
        .on_complex(Binary(|z, y, context| complex::pow(z, &context.real(y)?.round(Rounding::Truncate, context), context)))
        .lowered(|[x, y, _]| x.pow(y.round(Rounding::Truncate))),
    row("sqr SQR", "x", "x squared", "1.5 sqr => 2.25",
        Unary(|x, context| multiply(x, x, context))).also_complex()
        .lowered(|[x, ..]| x * x),
    row("sqrt SQRT", "x", "the square root", "2.25 sqrt => 1.5",
        Unary(power::sqrt)).with_role(Role::Curved)
        .on_complex(Unary(complex::sqrt))
        .lowered(|[x, ..]| x.sqrt()),
    row("cbrt", "x", "the cube root", "-27 cbrt => -3",
        Unary(power::cbrt)).with_role(Role::Curved)
        .on_complex(Unary(|z, context| complex::pow(z, &Number::fraction(1, 3), context)))
        .lowered(|[x, ..]| x.abs().pow(x.of(3).inverse()).times_sign(x)),
    row("root", "x n", "the nth root", "-32 5 root => -2",
        Binary(|x, n, context| power::pow(x, &inverse_degree(n, context)?, context))).with_role(Role::Curved)
        .on_complex(Binary(|z, n, context| complex::pow(z, &inverse_degree(n, context)?, context)))
        .lowered(|[x, n, _]| x.pow(n.inverse())),
    row("hypot HYPOT", "x y", "the square root of x*x + y*y", "3 4 hypot => 5",
        Binary(power::hypot)).with_role(Role::Curved)
        .lowered(|[x, y, _]| (x * x + y * y).sqrt()),
    row("fma", "x y z", "x times y, plus z", "2 3 4 fma => 10",
        Ternary(|x, y, z, context| Ok(context.sum(&multiply(x, y, context)?, z)))).also_complex()
        .lowered(|[x, y, z]| x * y + z),
    row("abs fabs ABS", "x", "the absolute value", "-2.5 abs => 2.5",
        Unary(|x, _| Ok(x.abs())))
        .on_complex(Unary(complex::abs))
        .lowered(|[x, ..]| x.abs()),
    row("sign", "x", "-1, 0 or 1, by the sign of x", "-2.5 sign => -1",
        Unary(|x, context| Ok(context.sign(x).map_or(Number::NAN, |sign| (sign as i64).into()))))
        .lowered(|[x, ..]| x.differs(0).times_sign(x)),
    row("copysign", "x y", "the size of x with the sign of y", "3 -1 copysign => -3",
        Binary(|x, y, context| Ok(x.abs().negated_if(context.is_less(y, &Number::ZERO)))))
        .lowered(|[x, y, _]| x.abs().times_sign(y)),
    row("fdim", "x y", "x less y, or 0 if that is negative", "3 5 fdim => 0",
        Binary(|x, y, context| Ok(excess(x, y, context))))
        .lowered(|[x, y, _]| (x - y).max(0)),
];

fn inverse_degree(n: &Number, context: &Context) -> MathResult {
    Number::ONE.div(n, context).map_err(|_| MathError::Operand("there is no root of degree 0"))
}

fn excess(x: &Number, y: &Number, context: &Context) -> Number {
    match context.compare(x, y) {
        Some(Ordering::Equal) if x.special().is_none() => {
            Number::ZERO.covering(&context.difference(x, y))
        }
        Some(Ordering::Less | Ordering::Equal) => Number::ZERO,
        _ => context.difference(x, y),
    }
}

#[inline(always)]
pub fn multiply(x: &Number, y: &Number, context: &Context) -> MathResult {
    context.check_product(x, y)?;
    Ok(x.mul(y))
}
