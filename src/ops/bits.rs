//! Bits. A negative integer has those of two's complement, without end unless a word gives a width.

use super::Action::{Binary, Ternary, Unary};
use super::{Operator, curved, row};
use crate::number::functions::{bits, integer};

#[rustfmt::skip]
pub const ROWS: &[Operator] = &curved([
    row("band and IAND", "x y", "the bits set in both; of comparisons, whether both hold", "12 10 band => 8",
        Binary(|x, y, context| integer::bitwise(x, y, context, |x, y| x & y, |x, y| x & y)))
        .lowered(|[x, y, _]| x.of_integers(y, |x, y| Some(x & y))),
    row("bor or IOR", "x y", "the bits set in either; of comparisons, whether either holds", "12 10 bor => 14",
        Binary(|x, y, context| integer::bitwise(x, y, context, |x, y| x | y, |x, y| x | y)))
        .lowered(|[x, y, _]| x.of_integers(y, |x, y| Some(x | y))),
    row("bxor xor", "x y", "the bits set in just one", "12 10 bxor => 6",
        Binary(|x, y, context| integer::bitwise(x, y, context, |x, y| x ^ y, |x, y| x ^ y)))
        .lowered(|[x, y, _]| x.of_integers(y, |x, y| Some(x ^ y))),
    row("bnot", "x", "every bit flipped", "5 bnot => -6",
        Unary(|x, context| integer::of_integers([x], context, |[x]| Ok(!x))))
        .lowered(|[x, ..]| x.of_integers(x, |x, _| Some(!x))),
    row("shl <<", "x n", "x shifted left by n bits", "1 70 shl => 1180591620717411303424",
        Binary(integer::shift_left))
        .lowered(|[x, n, _]| x.of_integers(n, |x, n| (0..63).contains(&n).then(|| x.checked_mul(1 << n))?)),
    row("shr >>", "x n", "x shifted right by n bits, rounding down", "-5 1 shr => -3",
        Binary(integer::shift_right))
        .lowered(|[x, n, _]| x.of_integers(n, |x, n| x.checked_shr(n.try_into().ok()?))),
    row("btest BTEST", "x n", "bit n of x, counted from 0", "4 2 btest => 1",
        Binary(integer::test_bit)),
    row("popcount", "x", "how many bits are 1", "0b1011 popcount => 3",
        Unary(bits::count_ones))
        .lowered(|[x, ..]| x.of_integers(x, |x, _| (x >= 0).then_some(x.count_ones().into()))),
    row("bitlen", "x", "how many bits its size has", "255 bitlen => 8",
        Unary(bits::length)),
    row("ctz", "x", "how many 0 bits it ends in", "40 ctz => 3",
        Unary(bits::trailing_zeros)),
    row("clz", "x n", "how many 0 bits it starts with, in a width of n bits", "1 32 clz => 31",
        Binary(bits::leading_zeros)),
    row("signed", "x n", "its last n bits, as a signed integer", "0xff38 16 signed => -200",
        Binary(bits::signed)),
    row("unsigned", "x n", "its last n bits, as an unsigned integer", "-1 8 unsigned => 255",
        Binary(bits::unsigned)),
    row("bswap", "x n", "the bytes of its last n bits, in the other order", "1 16 bswap => 256",
        Binary(bits::swap_bytes)),
    row("rotl", "x k n", "x rotated left by k, in a width of n bits", "0x81 1 8 rotl => 3",
        Ternary(bits::rotate_left)),
    row("rotr", "x k n", "x rotated right by k, in a width of n bits", "1 1 8 rotr => 128",
        Ternary(|x, k, n, context| bits::rotate_left(x, &k.neg(), n, context))),
    row("f32bits", "x", "the bits of the nearest 32-bit float", "1 f32bits => 1065353216",
        Unary(bits::of_f32)),
    row("f64bits", "x", "the bits of the nearest double", "2 f64bits => 4611686018427387904",
        Unary(bits::of_f64)),
    row("fromf32", "bits", "the exact value of a 32-bit float", "0x3e200000 fromf32 => 0.15625",
        Unary(bits::from_f32)),
    row("fromf64", "bits", "the exact value of a double", "0x3ff8000000000000 fromf64 => 1.5",
        Unary(bits::from_f64)),
]);
