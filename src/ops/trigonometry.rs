//! Circular and hyperbolic functions. Angles are in radians, or in degrees where a name ends in `d`.

use super::Action::{Binary, Unary, UnaryMany};
use super::{Operator, curved, lowered, row};
use crate::number::functions::{hyperbolic, inverse_trig, trig};
use crate::number::kinds::complex::functions as complex;

#[rustfmt::skip]
pub const ROWS: &[Operator] = &curved([
    row("sin SIN", "x", "the sine", "pi 6 / sin => 0.5",
        Unary(trig::sin))
        .on_complex(Unary(complex::sin))
        .lowered(|[x, ..]| x.sin()),
    row("cos COS", "x", "the cosine", "pi cos => -1",
        Unary(trig::cos))
        .on_complex(Unary(complex::cos))
        .lowered(|[x, ..]| x.cos()),
    row("tan TAN", "x", "the tangent", "pi 4 / tan => 1",
        Unary(trig::tan))
        .on_complex(Unary(complex::tan))
        .lowered(|[x, ..]| lowered::tan(x)),
    row("sincos", "x", "the sine, then the cosine", "0 sincos => 0 1",
        UnaryMany(&[trig::sin, trig::cos]))
        .on_complex(UnaryMany(&[complex::sin, complex::cos]))
        .lowered(|[x, ..]| x.sin()).lowered(|[x, ..]| x.cos()),
    row("asin ASIN", "x", "the angle whose sine is x", "1 asin => 1.5707963267948966",
        Unary(inverse_trig::asin))
        .on_complex(Unary(complex::asin))
        .lowered(|[x, ..]| lowered::asin(x)),
    row("acos ACOS", "x", "the angle whose cosine is x", "-1 acos => 3.141592653589793",
        Unary(inverse_trig::acos))
        .on_complex(Unary(complex::acos))
        .lowered(|[x, ..]| lowered::acos(x)),
    row("atan ATAN", "x", "the angle whose tangent is x", "1 atan => 0.7853981633974483",
        Unary(inverse_trig::atan))
        .on_complex(Unary(complex::atan))
        .lowered(|[x, ..]| x.atan()),
    row("atan2 ATAN2", "y x", "the angle of the point (x, y)", "1 0 atan2 => 1.5707963267948966",
        Binary(inverse_trig::atan2))
        .lowered(|[y, x, _]| lowered::atan2(y, x)),
    row("sind SIND", "x", "the sine of x degrees", "30 sind => 0.5",
        Unary(trig::sind))
        .on_complex(Unary(|z, context| complex::sin(&trig::to_radians(z, context)?, context)))
        .lowered(|[x, ..]| lowered::radians(x).sin().exact_at_steps_of(2)),
    row("cosd COSD", "x", "the cosine of x degrees", "60 cosd => 0.5",
        Unary(trig::cosd))
        .on_complex(Unary(|z, context| complex::cos(&trig::to_radians(z, context)?, context)))
        .lowered(|[x, ..]| lowered::radians(x).cos().exact_at_steps_of(2)),
    row("tand TAND", "x", "the tangent of x degrees", "45 tand => 1",
        Unary(trig::tand))
        .on_complex(Unary(|z, context| complex::tan(&trig::to_radians(z, context)?, context)))
        .lowered(|[x, ..]| lowered::tan(lowered::radians(x)).exact_at_steps_of(1)),
    row("asind ASIND", "x", "`asin` in degrees", "0.5 asind => 30",
        Unary(inverse_trig::asind))
        .on_complex(Unary(|z, context| trig::to_degrees(&complex::asin(z, context)?, context)))
        .lowered(|[x, ..]| lowered::degrees(lowered::asin(x))),
    row("acosd ACOSD", "x", "`acos` in degrees", "0.5 acosd => 60",
        Unary(inverse_trig::acosd))
        .on_complex(Unary(|z, context| trig::to_degrees(&complex::acos(z, context)?, context)))
        .lowered(|[x, ..]| lowered::degrees(lowered::acos(x))),
    row("atand ATAND", "x", "`atan` in degrees", "1 atand => 45",
        Unary(inverse_trig::atand))
        .on_complex(Unary(|z, context| trig::to_degrees(&complex::atan(z, context)?, context)))
        .lowered(|[x, ..]| lowered::degrees(x.atan())),
    row("d2r D2R", "x", "x degrees in radians", "180 d2r => 3.141592653589793",
        Unary(trig::to_radians)).also_complex()
        .lowered(|[x, ..]| lowered::radians(x)),
    row("r2d R2D", "x", "x radians in degrees", "pi r2d => 180",
        Unary(trig::to_degrees)).also_complex()
        .lowered(|[x, ..]| lowered::degrees(x)),
    row("sinh SINH", "x", "the hyperbolic sine", "2 log sinh => 0.75",
        Unary(hyperbolic::sinh))
        .on_complex(Unary(complex::sinh))
        .lowered(|[x, ..]| lowered::hyperbolic(x, -1)),
    row("cosh COSH", "x", "the hyperbolic cosine", "2 log cosh => 1.25",
        Unary(hyperbolic::cosh))
        .on_complex(Unary(complex::cosh))
        .lowered(|[x, ..]| lowered::hyperbolic(x, 1)),
    row("tanh TANH", "x", "the hyperbolic tangent", "2 log tanh => 0.6",
        Unary(hyperbolic::tanh))
        .on_complex(Unary(complex::tanh))
        .lowered(|[x, ..]| lowered::tanh(x)),
    row("asinh ASINH", "x", "the inverse of `sinh`", "0.75 asinh => 0.6931471805599453",
        Unary(hyperbolic::asinh))
        .on_complex(Unary(complex::asinh))
        .lowered(|[x, ..]| (x.abs() + (x * x + 1).sqrt()).ln().times_sign(x)),
    row("acosh ACOSH", "x", "the inverse of `cosh`", "1.25 acosh => 0.6931471805599453",
        Unary(hyperbolic::acosh))
        .on_complex(Unary(complex::acosh))
        .lowered(|[x, ..]| (x + ((x - 1) * (x + 1)).sqrt()).ln()),
    row("atanh ATANH", "x", "the inverse of `tanh`", "0.6 atanh => 0.6931471805599453",
        Unary(hyperbolic::atanh))
        .on_complex(Unary(complex::atanh))
        .lowered(|[x, ..]| ((x + 1) / (-x + 1)).ln() / 2),
]);
