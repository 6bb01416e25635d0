//! Number theory, and bits. A negative integer has the bits of two's complement, without end.

use super::Action::{Binary, Ternary, Unary};
use super::{Operator, curved, row};
use crate::number::functions::integer;

#[rustfmt::skip]
pub const ROWS: &[Operator] = &curved([
    row("gcd", "x y", "the greatest common divisor", "12 18 gcd => 6",
        Binary(integer::gcd)),
    row("lcm", "x y", "the least common multiple", "4 6 lcm => 12",
        Binary(integer::lcm)),
    row("fact", "n", "the factorial", "20 fact => 2432902008176640000",
        Unary(integer::factorial)),
    row("choose", "n k", "the number of ways to pick k of n", "52 5 choose => 2598960",
        Binary(integer::choose)),
    row("fib", "n", "the nth Fibonacci number", "10 fib => 55",
        Unary(integer::fibonacci)),
    row("isqrt", "x", "the square root, rounded down", "99 isqrt => 9",
        Unary(integer::isqrt)),
    row("modpow", "x y m", "x to the power y, modulo m", "2 10 1000 modpow => 24",
        Ternary(integer::modpow)),
    row("num", "x", "the numerator in lowest terms", "0.75 num => 3",
        Unary(|x, context| Ok(integer::terms(x, context)?.0))),
    row("den", "x", "the denominator in lowest terms", "0.75 den => 4",
        Unary(|x, context| Ok(integer::terms(x, context)?.1))),
    row("band and IAND", "x y", "the bits set in both; of comparisons, whether both hold", "12 10 band => 8",
        Binary(|x, y, context| integer::bitwise(x, y, context, |x, y| x & y, |x, y| x & y))),
    row("bor or IOR", "x y", "the bits set in either; of comparisons, whether either holds", "12 10 bor => 14",
        Binary(|x, y, context| integer::bitwise(x, y, context, |x, y| x | y, |x, y| x | y))),
    row("bxor xor", "x y", "the bits set in just one", "12 10 bxor => 6",
        Binary(|x, y, context| integer::bitwise(x, y, context, |x, y| x ^ y, |x, y| x ^ y))),
    row("bnot", "x", "every bit flipped", "5 bnot => -6",
        Unary(|x, context| integer::of_integers([x], context, |[x]| Ok(!x)))),
    row("shl <<", "x n", "x shifted left by n bits", "1 70 shl => 1180591620717411303424",
        Binary(integer::shift_left)),
    row("shr >>", "x n", "x shifted right by n bits, rounding down", "-5 1 shr => -3",
        Binary(integer::shift_right)),
    row("btest BTEST", "x n", "bit n of x, counted from 0", "4 2 btest => 1",
        Binary(integer::test_bit)),
]);
