//! The gamma and error functions.

use std::f64::consts::FRAC_2_SQRT_PI;

use super::exponential::exp_wide;
use super::trig::Angle;
use super::{TINY, along_slope, evaluate, integer};
use crate::number::{Context, MathError, MathResult, Number, Rounding, Wide};

/// From here on, the terms of Stirling's series below leave less than 1e-22.
const STIRLING_FROM: f64 = 40.0;
/// The coefficients of `1/x³`, `1/x⁵`, … in Stirling's series.
const STIRLING: [f64; 5] =
    [-1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0, 1.0 / 1188.0, -691.0 / 360_360.0];
/// From here on `erfc` nears the end of double range, and its asymptotic series has converged.
const ERFC_SERIES_FROM: f64 = 25.0;

/// `ln Γ(x)` for positive `x`. Γ magnifies an error in its argument by `x ln x`, which is too
/// much to correct along a slope, so this is summed at full width.
pub fn ln_gamma(mut x: Wide) -> Wide {
    let mut passed = Wide::ONE;
    while x.to_f64() < STIRLING_FROM {
        passed = passed * x;
        x = x + 1.0;
    }
    let inverse = 1.0 / x.to_f64();
    let tail = STIRLING.iter().rev().fold(0.0, |sum, c| (sum + c) * inverse * inverse) * inverse;
    let root_of_tau = Wide::PI.scaled(1).sqrt();
    (x - 0.5) * x.ln() - x + (root_of_tau / passed).ln() + Wide::ONE / (x * 12.0) + tail
}

/// `ln |Γ(x)|` and whether Γ is negative, by reflection for negative `x`; `None` at a pole.
fn signed_ln_gamma(x: &Number) -> MathResult<Option<(Wide, bool)>> {
    if x.signum() > 0 {
        return Ok(Some((ln_gamma(x.to_wide()), false)));
    }
    let half_turns = x.remainder(&2.into(), Rounding::Truncate)?;
    let sine = Angle::from_degrees(&half_turns.mul(&180.into()))?.sin().to_wide();
    Ok((!sine.is_zero()).then(|| {
        ((Wide::PI / sine.abs()).ln() - ln_gamma(Wide::ONE - x.to_wide()), sine.is_negative())
    }))
}

pub fn tgamma(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::tgamma, |x| {
        if x.to_i64().is_some_and(|whole| whole > 0) {
            return integer::factorial(&x.sub(&Number::ONE), context);
        }
        let pole = MathError::Pole { ieee: if x.is_zero() { f64::INFINITY } else { f64::NAN } };
        let (logarithm, negative) = signed_ln_gamma(x)?.ok_or(pole)?;
        Ok(Number::from(exp_wide(logarithm, context)?).negated_if(negative))
    })
}

pub fn lgamma(x: &Number) -> MathResult {
    evaluate(x, libm::lgamma, |x| {
        // Beside the zeros at 1 and 2 the series' own error would show, so their slopes stand in.
        for (zero, slope) in [(1, -EULER_GAMMA), (2, 1.0 - EULER_GAMMA)] {
            if (x.to_wide() - f64::from(zero)).abs().to_f64() < 1e-11 {
                return Ok((x.sub(&zero.into()).to_wide() * slope).into());
            }
        }
        Ok(signed_ln_gamma(x)?.ok_or(MathError::Pole { ieee: f64::INFINITY })?.0.into())
    })
}

/// The Euler–Mascheroni constant.
pub const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;

fn erf_slope(x: f64) -> f64 {
    FRAC_2_SQRT_PI * libm::exp(-x * x)
}

pub fn erf(x: &Number) -> MathResult {
    evaluate(x, libm::erf, |x| match x.to_wide() {
        x if x.exponent() < TINY => Ok((x * FRAC_2_SQRT_PI).into()),
        x => Ok(along_slope(x, libm::erf, |x, _| erf_slope(x)).into()),
    })
}

pub fn erfc(x: &Number, context: &Context) -> MathResult {
    evaluate(x, libm::erfc, |x| match x.to_wide() {
        x if x.is_zero() => Ok(Number::ONE),
        x if x.to_f64() < ERFC_SERIES_FROM => {
            Ok(along_slope(x, libm::erfc, |x, _| -erf_slope(x)).into())
        }
        x => {
            let step = 0.5 / (x * x).to_f64();
            let series = (0..9).rev().fold(1.0, |sum, k| 1.0 - f64::from(2 * k + 1) * step * sum);
            Ok((exp_wide(-(x * x), context)? * series / (x * Wide::PI.sqrt())).into())
        }
    })
}
