//! BSD dc's random numbers. The seed is the generator's whole state, so `J` and `j` replay them.

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::arithmetic::integer;
use crate::dc::decimal::FixedPoint;
use crate::dc::interpreter::{Halt, Offence};

/// An integer of 64 bits is its own seed, and any other number is folded into one.
pub fn seeded(seed: &FixedPoint) -> Rng {
    let mix =
        |state: u64, word: u64| state.rotate_left(23).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ word;
    let start = u64::from(seed.scale()) << 1 | u64::from(seed.is_negative());
    Rng::with_seed(seed.units().iter_u64_digits().fold(start, mix))
}

/// An integer from 0 up to `bound`, each as likely as another.
pub fn below(bound: &FixedPoint, random: &mut Rng) -> Result<FixedPoint, Halt> {
    let bound = integer(bound)?;
    if bound.is_negative() {
        return Err(Offence::Math.because("the bound of a random number is negative"));
    }
    if bound.bits() <= 1 {
        return Ok(0.into());
    }
    let words = bound.bits().div_ceil(32);
    loop {
        let bits = BigUint::new((0..words).map(|_| random.u32(..)).collect());
        let drawn = BigInt::from(bits >> (32 * words - bound.bits()));
        if drawn < bound {
            return Ok(FixedPoint::new(drawn, 0));
        }
    }
}
