//! Number theory.

use super::Action::{Binary, Ternary, Unary, Whole};
use super::{Gives, Operator, curved, row};
use crate::array::items;
use crate::number::functions::{integer, primes};

#[rustfmt::skip]
pub const ROWS: &[Operator] = &curved([
    row("gcd", "x y", "the greatest common divisor", "12 18 gcd => 6",
        Binary(integer::gcd))
        .lowered(|[x, y, _]| x.of_integers(y, |x, y| num_integer::gcd(x.unsigned_abs(), y.unsigned_abs()).try_into().ok())),
    row("lcm", "x y", "the least common multiple", "4 6 lcm => 12",
        Binary(integer::lcm)),
    row("fact", "n", "the factorial", "20 fact => 2432902008176640000",
        Unary(integer::factorial)),
    row("choose", "n k", "the number of ways to pick k of n", "52 5 choose => 2598960",
        Binary(integer::choose)),
    row("fib", "n", "the nth Fibonacci number", "10 fib => 55",
        Unary(integer::fibonacci)),
    row("isqrt", "x", "the square root, rounded down", "99 isqrt => 9",
        Unary(integer::isqrt))
        .lowered(|[x, ..]| x.of_integers(x, |x, _| x.checked_isqrt())),
    row("modpow", "x y m", "x to the power y, modulo m", "2 10 1000 modpow => 24",
        Ternary(integer::modpow)),
    row("num", "x", "the numerator in lowest terms", "0.75 num => 3",
        Unary(|x, context| Ok(integer::terms(x, context)?.0))),
    row("den", "x", "the denominator in lowest terms", "0.75 den => 4",
        Unary(|x, context| Ok(integer::terms(x, context)?.1))),
    row("isprime", "n", "1 if n is prime, else 0; past 2^64, by the Baillie-PSW test", "97 isprime => 1",
        Unary(primes::test)).giving(Gives::Truth),
    row("nextprime", "n", "the least prime above n", "97 nextprime => 101",
        Unary(primes::next)),
    row("factor", "n", "an array of its prime factors, from the least", "360 factor => [2 2 2 3 3 5]",
        Whole(1, |n, context| items::lists(&n[0], |n| primes::factors(n, context)))).giving(Gives::Array),
]);
