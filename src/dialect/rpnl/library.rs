//! rpn-l's own operators and its standard library, as rows that cost nothing until they are named.
//!
//! A string is an integer whose least significant byte is its first character.

use num_bigint::{BigInt, Sign};
use num_traits::{Signed, ToPrimitive, Zero};

use crate::number::Rounding::Floor;
use crate::number::functions::{integer, power};
use crate::number::{Context, MathError, MathResult, Number, big};
use crate::ops::Action::{Binary, Constant, Ternary, Unary};
use crate::ops::{Operator, Vocabulary, row};

pub const VOCABULARY: Vocabulary = Vocabulary {
    own: ROWS,
    inherits: |word| {
        matches!(word, "+" | "*" | "/" | "?" | "floor" | "abs" | "fib" | "mod" | "fact")
    },
    has_letter_variables: false,
};

const NOT_NATURAL: MathError = MathError::Domain("the operand must not be negative");

#[rustfmt::skip]
const ROWS: &[Operator] = &[
    row("-", "x y", "x less y", "5 3 - => 2",
        Binary(|x, y, _| Ok(x.sub(y))))
        .lowered(|[x, y, _]| x - y),
    row("~", "x y", "x less y, or 0 if that is negative", "3 5 ~ => 0",
        Binary(|x, y, context| Ok(if context.is_at_most(x, y) { Number::ZERO } else { x.sub(y) })))
        .lowered(|[x, y, _]| (x - y).max(0)),
    row("\\", "x y", "x divided by y, rounded down", "-7 2 \\ => -4",
        Binary(|x, y, context| x.quotient(y, Floor, context)))
        .lowered(|[x, y, _]| x.quotient(y, Floor)),
    row("^", "x y", "x to the power of the whole size of y", "2 -7/2 ^ => 8",
        Binary(|x, y, context| power::pow(x, &natural(y), context))),
    row("_", "x y m", "x to the power of the whole size of y, modulo that of m", "2 10 7 _ => 2",
        Ternary(modular_power)),
    row("tfib", "n", "the nth Fibonacci number", "10 tfib => 55",
        Unary(integer::fibonacci)),
    row("phi", "n", "the golden ratio, nearer as n grows", "5 phi => 1.625",
        Unary(golden_ratio)),
    row("bin", "n k", "the number of ways to pick k of n", "10 3 bin => 120",
        Binary(integer::choose)),
    row("gsum", "n", "the sum of the integers from 1 to n", "100 gsum => 5050",
        Unary(|n, _| Ok(n.mul(&n.add(&Number::ONE)).half()))),
    row("sift", "a b", "the sum of the integers from a to b", "3 5 sift => 12",
        Binary(|a, b, _| Ok(a.add(b).mul(&b.sub(a).abs().add(&Number::ONE)).half()))),
    row("ack", "m n", "Ackermann's function", "2 3 ack => 9",
        Binary(ackermann)),
    row("cons", "c s", "the string s with the character c before it", "1 2 cons => 513",
        Binary(|c, s, _| Ok(c.add(&s.mul(&256.into()))))),
    row("cat", "s t", "the string s, then the string t", "\"a\" \"b\" cat \"ab\" - => 0",
        Binary(|s, t, context| integer::of_integers([s, t], context, |[s, t]| Ok(&s + (t << (8 * length(&s)?)))))),
    row("reverse", "s", "the string backwards", "\"ab\" reverse \"ba\" - => 0",
        Unary(|s, context| integer::of_integers([s], context, |[s]| length(&s).map(|_| BigInt::from_bytes_be(Sign::Plus, &bytes_of(&s)))))),
    row("to_string", "n", "the digits of n as a string", "120 to_string \"120\" - => 0",
        Unary(|n, context| integer::of_integers([n], context, |[n]| Ok(to_string(&n))))),
    row("str_len", "s", "the length of the string, in bytes", "hello str_len => 13",
        Unary(|s, context| integer::of_integers([s], context, |[s]| length(&s).map(BigInt::from)))),
    row("lf", "", "a line feed", "lf => 10",
        Constant(|_| Ok(from_bytes(b"\n")))),
    row("cr", "", "a carriage return", "cr => 13",
        Constant(|_| Ok(from_bytes(b"\r")))),
    row("chara", "", "the character a", "chara => 97",
        Constant(|_| Ok(from_bytes(b"a")))),
    row("charA", "", "the character A", "charA => 65",
        Constant(|_| Ok(from_bytes(b"A")))),
    row("char0", "", "the character 0", "char0 => 48",
        Constant(|_| Ok(from_bytes(b"0")))),
    row("hello", "", "the string Hello, World!", "hello => 2645608968345021733469237830984",
        Constant(|_| Ok(from_bytes(b"Hello, World!")))),
    row("null", "", "the empty string", "null => 0",
        Constant(|_| Ok(Number::ZERO))),
    row("lipsum", "", "2,000 characters of filler", "lipsum str_len => 2000",
        Constant(|_| Ok(from_bytes(&b"Lorem ipsum, a line to fill the page up.".repeat(50))))),
];

pub fn from_bytes(bytes: &[u8]) -> Number {
    Number::integer(BigInt::from_bytes_le(Sign::Plus, bytes))
}

pub fn bytes_of(string: &BigInt) -> Vec<u8> {
    if string.is_zero() { Vec::new() } else { string.magnitude().to_bytes_le() }
}

fn length(string: &BigInt) -> MathResult<u64> {
    if string.is_negative() { Err(NOT_NATURAL) } else { Ok(string.bits().div_ceil(8)) }
}

fn to_string(n: &BigInt) -> BigInt {
    let text = if n.is_negative() { "-" } else { "" }.to_owned() + &big::to_digits(n, 10);
    BigInt::from_bytes_le(Sign::Plus, text.as_bytes())
}

fn natural(x: &Number) -> Number {
    x.abs().units_at(0, Floor)
}

fn modular_power(x: &Number, y: &Number, modulus: &Number, context: &Context) -> MathResult {
    match x.to_integer() {
        Some(_) => integer::modpow(x, &natural(y), &natural(modulus), context),
        None => power::pow(x, &natural(y), context)?.remainder(&natural(modulus), Floor, context),
    }
}

fn golden_ratio(n: &Number, context: &Context) -> MathResult {
    let after = |steps: i64| integer::fibonacci(&n.add(&steps.into()), context);
    after(2)?.div(&after(1)?, context)
}

/// By its closed forms: the definition would take an age to reach what the limits allow.
fn ackermann(m: &Number, n: &Number, context: &Context) -> MathResult {
    let (whole_m, whole_n) = m.to_integer().zip(n.to_integer()).ok_or(MathError::NotInteger)?;
    if whole_m.is_negative() || whole_n.is_negative() {
        return Err(NOT_NATURAL);
    }
    let (two, three) = (Number::from(2), Number::from(3));
    match (whole_m.to_u8(), whole_n.to_u8()) {
        (Some(m @ (0 | 1)), _) => Ok(n.add(&(i64::from(m) + 1).into())),
        (Some(2), _) => Ok(n.mul(&two).add(&three)),
        (Some(3), _) => Ok(power::pow(&two, &n.add(&three), context)?.sub(&three)),
        (Some(4 | 5), Some(0)) => ackermann(&m.sub(&Number::ONE), &Number::ONE, context),
        (Some(4), Some(1 | 2)) => {
            ackermann(&three, &ackermann(m, &n.sub(&Number::ONE), context)?, context)
        }
        _ => Err(context.too_many_digits()),
    }
}
