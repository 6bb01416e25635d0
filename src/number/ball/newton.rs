//! Long quotients and square roots by Newton's method, which needs only products.
//!
//! A reciprocal or an inverse root is had to half the precision, and one step then gives the result
//! (Karp and Markstein). Each guess is a plain midpoint, so the error of a step follows from its residual.

use super::{Ball, Bound};

/// From so many bits on this is quicker than the integer methods, which also find an exact remainder.
pub(super) const NEWTON_BITS: u64 = 60_000;

/// A little over half of a precision, so that one step leaves its error far below the last bit.
fn half(bits: u64) -> u64 {
    bits / 2 + 32
}

/// `d²`, for `|d| ≤ 1/2`.
fn squared(residual: &Ball) -> Bound {
    let size = residual.upper_bound();
    if size.exponent() < -1 { size * size } else { Bound::INFINITE }
}

impl Ball {
    /// For any `g`, and `d = 1 - xg`, `1/x = g / (1 - d)`, which is within `2d²` of `g (1 + d)`.
    fn reciprocal_to(&self, bits: u64) -> Self {
        let x = self.at(bits);
        if bits < NEWTON_BITS / 4 {
            return x.recip();
        }
        let guess = x.reciprocal_to(half(bits)).midpoint().at(bits);
        let residual = -(x * &guess) + 1;
        &guess + &guess * residual.clone().widened(squared(&residual).scaled(1))
    }

    /// For any `q`, `a / b = q + (a - qb) / b`.
    pub(super) fn long_quotient(&self, divisor: &Self, bits: u64) -> Self {
        let inverse = divisor.reciprocal_to(half(bits));
        let guess = (self.at(half(bits)) * &inverse).midpoint().at(bits + 8);
        (&guess + (self - &guess * divisor).at(half(bits)) * inverse).at(bits)
    }

    /// For any `g`, and `d = 1 - xg²`, `1/√x = g / √(1 - d)`, which is within `d²` of `g (1 + d/2)`.
    fn inverse_root_to(&self, bits: u64) -> Self {
        let x = self.at(bits);
        if bits < NEWTON_BITS / 16 {
            return x.sqrt().recip();
        }
        let guess = x.inverse_root_to(half(bits)).midpoint().at(bits);
        let residual = -(x * guess.square()) + 1;
        &guess + &guess * residual.clone().scaled(-1).widened(squared(&residual))
    }

    /// For any positive `y`, and `d = (x - y²) / x`, `√x = y + (x - y²) / (√x (1 + √(1 - d)))`. One over
    /// that last factor is within `|d|` of a half.
    pub(super) fn long_root(&self) -> Self {
        let bits = self.precision();
        let inverse = self.inverse_root_to(half(bits));
        let guess = (self.at(half(bits)) * &inverse).midpoint().abs().at(bits + 8);
        let rest = (self - guess.square()).at(half(bits));
        let share = (rest.at(0) / self.at(0)).upper_bound();
        let factor = Self::new(1, -1, 0).widened(if share.exponent() < -1 {
            share
        } else {
            Bound::INFINITE
        });
        (guess + rest * inverse * factor).at(bits)
    }
}
