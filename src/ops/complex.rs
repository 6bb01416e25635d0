//! Making complex numbers, and taking them apart.

use super::Action::{Binary, Unary};
use super::{Operator, Role, row};
use crate::number::Number;
use crate::number::kinds::complex::functions as complex;

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("complex", "x y", "x + yi", "3 4 complex => 3+4i",
        Binary(|x, y, _| Ok(Number::complex(x.clone(), y.clone())))).with_role(Role::MakesComplex),
    row("cis", "angle", "the point of the unit circle at an angle", "pi 2 / cis => 1i",
        Unary(|x, context| context.on_complex(&[x], || complex::cis(x, context)))).with_role(Role::MakesComplex),
    row("re", "z", "the real part", "3+4i re => 3",
        Unary(|z, _| Ok(z.re_im().0.clone()))).also_complex(),
    row("im", "z", "the imaginary part", "3+4i im => 4",
        Unary(|z, _| Ok(if z.is_nan() { z } else { z.re_im().1 }.clone()))).also_complex(),
    row("arg", "z", "the angle, above -pi and at most pi; `abs` is the length", "1i arg r2d => 90",
        Unary(complex::arg)).also_complex(),
    row("conj", "z", "the conjugate", "3+4i conj => 3-4i",
        Unary(|z, _| Ok(z.conj()))).also_complex(),
];
