//! The quotient of long integers, by products with a reciprocal.

use dashu_int::ops::{BitTest, DivRem, DivRemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::parallel::mul;

/// From here on, products by a reciprocal are quicker than dividing by halves.
const NEWTON_BITS: usize = 200_000;
/// The reciprocal has so many bits more than its use needs, which leaves its error a few units.
const SLACK_BITS: usize = 64;

fn leading(n: &UBig, bits: usize) -> UBig {
    n >> n.bit_len().saturating_sub(bits)
}

/// `2^(bits + length) / d` to within a few units, by Newton's step `x + x (1 - dx)`.
fn reciprocal(d: &UBig, bits: usize) -> UBig {
    let d = leading(d, bits + SLACK_BITS);
    let (length, half) = (d.bit_len(), bits / 2 + SLACK_BITS);
    if bits < NEWTON_BITS / 4 {
        return (UBig::ONE << (bits + length)) / d;
    }
    let rough = reciprocal(&d, half);
    let dropped = length.saturating_sub(half);
    let (sign, error) =
        (((IBig::ONE << (length + half)) - mul(&d, &rough)) >> dropped).into_parts();
    let step = IBig::from_parts(sign, mul(&rough, &error) >> (length + 2 * half - bits - dropped));
    ((rough << (bits - half)) + step).unsigned_abs()
}

/// The quotient is estimated a piece at a time, and what is left is always exact. So the answer does
/// not hang on how good the reciprocal is.
pub fn div_rem(n: &UBig, d: &UBig) -> (UBig, UBig) {
    let (length, wanted) = (d.bit_len(), n.bit_len().saturating_sub(d.bit_len()));
    if length.min(wanted) < NEWTON_BITS {
        return n.div_rem(d);
    }
    let piece = wanted.div_ceil(wanted.div_ceil(length).max(2));
    let inverse = reciprocal(d, piece + SLACK_BITS);
    let (mut quotient, mut rest) = (IBig::ZERO, IBig::from(n.clone()));
    for below in (0..wanted).step_by(piece).rev() {
        let (sign, high) = (&rest >> (length + below - SLACK_BITS)).into_parts();
        let part = mul(&high, &inverse) >> (piece + 2 * SLACK_BITS);
        rest -= IBig::from_parts(sign, mul(&part, d) << below);
        quotient += IBig::from_parts(sign, part << below);
    }
    let (last, rest) = rest.div_rem_euclid(IBig::from(d.clone()));
    ((quotient + last).unsigned_abs(), rest)
}
