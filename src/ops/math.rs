//! Exponentials, logarithms, special functions, and the parts of binary floating point.

use super::Action::{Binary, Unary, UnaryMany};
use super::{Operator, curved, row};
use crate::number::Number;
use crate::number::functions::constants::{ln_2, ln_10};
use crate::number::functions::{bessel, binary, exponential, power, special};
use crate::number::kinds::complex::functions as complex;

#[rustfmt::skip]
pub const ROWS: &[Operator] = &curved([
    row("exp EXP", "x", "e to the power x", "2 exp => 7.38905609893065",
        Unary(exponential::exp))
        .on_complex(Unary(complex::exp))
        .lowered(|[x, ..]| x.exp()),
    row("exp2", "x", "2 to the power x", "10 exp2 => 1024",
        Unary(|x, context| power::pow(&2.into(), x, context)))
        .on_complex(Unary(|z, context| complex::pow(&2.into(), z, context)))
        .lowered(|[x, ..]| x.of(2).pow(x)),
    row("exp10", "x", "10 to the power x", "-2 exp10 => 0.01",
        Unary(|x, context| power::pow(&10.into(), x, context)))
        .on_complex(Unary(|z, context| complex::pow(&10.into(), z, context)))
        .lowered(|[x, ..]| x.of(10).pow(x)),
    row("expm1", "x", "`exp` less 1", "3 log expm1 => 2",
        Unary(exponential::expm1))
        .on_complex(Unary(|z, context| Ok(complex::exp(z, context)?.sub(&Number::ONE))))
        .lowered(|[x, ..]| x.exp() - 1),
    row("log ln LOG", "x", "the natural logarithm", "2 log => 0.6931471805599453",
        Unary(exponential::log))
        .on_complex(Unary(complex::log))
        .lowered(|[x, ..]| x.ln()),
    row("log2", "x", "the logarithm to base 2", "1/8 log2 => -3",
        Unary(exponential::log2))
        .on_complex(Unary(|z, context| complex::log_to_base(z, &2.into(), context)))
        .lowered(|[x, ..]| (x.ln() / x.named(ln_2)).exact_at_steps_of(1)),
    row("log10 LOG10", "x", "the logarithm to base 10", "1000 log10 => 3",
        Unary(exponential::log10))
        .on_complex(Unary(|z, context| complex::log_to_base(z, &10.into(), context)))
        .lowered(|[x, ..]| (x.ln() / x.named(ln_10)).exact_at_steps_of(1)),
    row("logbase", "x b", "the logarithm to base b", "81 3 logbase => 4",
        Binary(exponential::log_base))
        .on_complex(Binary(complex::log_to_base))
        .lowered(|[x, b, _]| (x.ln() / b.ln()).exact_at_steps_of(0)),
    row("log1p", "x", "the natural logarithm of 1 + x", "1 log1p => 0.6931471805599453",
        Unary(exponential::log1p))
        .on_complex(Unary(|z, context| complex::log(&z.add(&Number::ONE), context)))
        .lowered(|[x, ..]| (x + 1).ln()),
    row("tgamma", "x", "the gamma function", "5 tgamma => 24",
        Unary(special::tgamma)),
    row("lgamma", "x", "the natural logarithm of the size of `tgamma`", "3 lgamma => 0.6931471805599453",
        Unary(special::lgamma)),
    row("erf", "x", "the error function", "1 erf 6 roundto => 0.842701",
        Unary(special::erf)),
    row("erfc", "x", "1 less `erf`", "1 erfc 6 roundto => 0.157299",
        Unary(special::erfc)),
    row("j0", "x", "the Bessel function of the first kind, order 0", "1 j0 6 roundto => 0.765198",
        Unary(|x, context| bessel::jn(&Number::ZERO, x, context))),
    row("j1", "x", "the Bessel function of the first kind, order 1", "1 j1 6 roundto => 0.440051",
        Unary(|x, context| bessel::jn(&Number::ONE, x, context))),
    row("jn", "n x", "the Bessel function of the first kind, order n", "2 1 jn 6 roundto => 0.114903",
        Binary(bessel::jn)),
    row("y0", "x", "the Bessel function of the second kind, order 0", "1 y0 6 roundto => 0.088257",
        Unary(|x, context| bessel::yn(&Number::ZERO, x, context))),
    row("y1", "x", "the Bessel function of the second kind, order 1", "1 y1 6 roundto => -0.781213",
        Unary(|x, context| bessel::yn(&Number::ONE, x, context))),
    row("yn", "n x", "the Bessel function of the second kind, order n", "2 1 yn 6 roundto => -1.650683",
        Binary(bessel::yn)),
    row("logb ilogb", "x", "the binary exponent", "1000 logb => 9",
        Unary(binary::logb)),
    row("significand", "x", "x scaled by a power of 2 to between 1 and 2", "12 significand => 1.5",
        Unary(binary::significand)),
    row("frexp", "x", "a fraction between 1/2 and 1, then the power of 2 that makes it x", "12 frexp => 0.75 4",
        UnaryMany(&[|x, context| Ok(binary::significand(x, context)?.half()), binary::frexp_exponent])),
    row("ldexp scalb scalbn scalbln", "x n", "x times 2 to the power n", "0.75 4 ldexp => 12",
        Binary(binary::ldexp)),
    row("nextafter", "x y", "the next double from x towards y, exactly", "1e16 inf nextafter => 10000000000000002",
        Binary(binary::nextafter)),
    row("nexttoward", "x y", "as `nextafter`, but y is not rounded to a double", "1e16 0 nexttoward => 9999999999999998",
        Binary(binary::nexttoward)),
]);
