//! The lowerings that are too long for a row, or that several rows share. Each is an identity, which
//! is unknown at the few points where it divides by zero.

use crate::formula::Symbol;
use crate::number::Rounding;
use crate::number::functions::constants::pi;
use crate::number::functions::trig;

pub fn round_to<'a>(x: Symbol<'a>, places: Symbol<'a>) -> Symbol<'a> {
    // This step is there to be unknown unless the places are a whole number.
    places.of_integers(places, |places, _| Some(places));
    let power = x.of(10).pow(places);
    (x * power).round(Rounding::HalfAway) / power
}

pub fn radians(degrees: Symbol) -> Symbol {
    degrees * degrees.named(|context| trig::to_radians(&1.into(), context))
}

pub fn degrees(radians: Symbol) -> Symbol {
    (radians * radians.named(|context| trig::to_degrees(&1.into(), context))).exact_at_steps_of(1)
}

pub fn tan(x: Symbol) -> Symbol {
    x.sin() / x.cos()
}

pub fn asin(x: Symbol) -> Symbol {
    (x / ((x + 1) * (-x + 1)).sqrt()).atan()
}

pub fn acos(x: Symbol) -> Symbol {
    ((-x + 1) / (x + 1)).sqrt().atan() * 2
}

pub fn atan2<'a>(y: Symbol<'a>, x: Symbol<'a>) -> Symbol<'a> {
    (y / x).atan() + x.less(0).picks(x.named(pi).times_sign(y), 0)
}

/// `(e^x + sign · e^-x) / 2`
pub fn hyperbolic(x: Symbol, sign: i32) -> Symbol {
    let power = x.exp();
    (power + x.of(sign) / power) / 2
}

pub fn tanh(x: Symbol) -> Symbol {
    /// Further out the function changes by under `10^-86`, far less than the slack in a ball's radius.
    const FLAT: i32 = 100;
    let power = (x.min(FLAT).max(-FLAT) * 2).exp();
    (power - 1) / (power + 1)
}
