//! Integers as a machine holds them: in a fixed width, or as the bits of a float.

use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, ToPrimitive};

use super::binary::exact_value;
use super::integer::of_integers;
use crate::number::exact::MathError;
use crate::number::precision::Context;
use crate::number::value::{MathResult, Number};

/// Far wider than any register, and still quick for each row of a table.
const MOST_BITS: u64 = 1_000_000;

fn width(bits: &BigInt) -> MathResult<u64> {
    let width = bits.to_u64().filter(|bits| (1..=MOST_BITS).contains(bits));
    width.ok_or(MathError::Operand("the width must be from 1 to the limit of 1,000,000 bits"))
}

/// The last so many bits, in two's complement.
fn low_bits(x: &BigInt, width: u64) -> BigInt {
    x & ((BigInt::one() << width) - 1)
}

/// Applies a function to the last `bits` bits of `x`, and to that width.
fn in_width(
    x: &Number,
    bits: &Number,
    context: &Context,
    function: fn(BigInt, u64) -> MathResult<BigInt>,
) -> MathResult {
    of_integers([x, bits], context, |[x, bits]| {
        let width = width(&bits)?;
        function(low_bits(&x, width), width)
    })
}

pub fn unsigned(x: &Number, bits: &Number, context: &Context) -> MathResult {
    in_width(x, bits, context, |x, _| Ok(x))
}

pub fn signed(x: &Number, bits: &Number, context: &Context) -> MathResult {
    in_width(x, bits, context, |x, width| Ok(&x - (BigInt::from(x.bit(width - 1)) << width)))
}

pub fn leading_zeros(x: &Number, bits: &Number, context: &Context) -> MathResult {
    in_width(x, bits, context, |x, width| Ok((width - x.bits()).into()))
}

pub fn swap_bytes(x: &Number, bits: &Number, context: &Context) -> MathResult {
    in_width(x, bits, context, |x, width| {
        if width % 8 != 0 {
            return Err(MathError::Operand("the width must be whole bytes: a multiple of 8"));
        }
        let mut bytes = x.magnitude().to_bytes_le();
        bytes.resize(width as usize / 8, 0);
        Ok(BigInt::from_bytes_be(Sign::Plus, &bytes))
    })
}

pub fn rotate_left(x: &Number, places: &Number, bits: &Number, context: &Context) -> MathResult {
    of_integers([x, places, bits], context, |[x, places, bits]| {
        let width = width(&bits)?;
        let places = (places % bits).to_i64().unwrap_or(0).rem_euclid(width as i64) as u64;
        let x = low_bits(&x, width);
        Ok(low_bits(&(&x << places), width) | x >> (width - places))
    })
}

fn not_negative(x: BigInt) -> MathResult<BigInt> {
    let endless = "a negative number has no last 1 bit; give it a width first, as in `32 unsigned`";
    if x.is_negative() { Err(MathError::Operand(endless)) } else { Ok(x) }
}

pub fn count_ones(x: &Number, context: &Context) -> MathResult {
    of_integers([x], context, |[x]| Ok(not_negative(x)?.magnitude().count_ones().into()))
}

pub fn length(x: &Number, context: &Context) -> MathResult {
    of_integers([x], context, |[x]| Ok(x.bits().into()))
}

pub fn trailing_zeros(x: &Number, context: &Context) -> MathResult {
    of_integers([x], context, |[x]| {
        Ok(x.trailing_zeros().ok_or(MathError::Operand("0 has no 1 bit"))?.into())
    })
}

pub fn of_f32(x: &Number, context: &Context) -> MathResult {
    /// The binary places of the least subnormal single.
    const MOST_PLACES: i64 = 149;
    let nearest = || context.nearest_float(x, f32::MANTISSA_DIGITS, MOST_PLACES).to_nearest_f64();
    let size = if x.is_nan() { f32::NAN } else { x.special().unwrap_or_else(nearest).abs() as f32 };
    Ok((i64::from(size.to_bits()) | i64::from(context.is_less(x, &Number::ZERO)) << 31).into())
}

pub fn of_f64(x: &Number, context: &Context) -> MathResult {
    let size = if x.is_nan() { f64::NAN } else { context.nearest_f64(x).abs() };
    Ok(Number::integer(size.to_bits() | u64::from(context.is_less(x, &Number::ZERO)) << 63))
}

/// The value of a float, from its bits as a signed or an unsigned integer.
fn from_pattern(x: &Number, width: u64, float: fn(u64) -> f64, context: &Context) -> MathResult {
    if x.is_nan() {
        return Ok(Number::NAN);
    }
    let x = context.integer(x)?;
    let fits = if x.is_negative() { (!&x).bits() < width } else { x.bits() <= width };
    let bits = low_bits(&x, width).to_u64().filter(|_| fits);
    let float = float(bits.ok_or(MathError::Operand("the operand has more bits than the float"))?);
    Ok(if float.is_nan() { Number::NAN } else { exact_value(float) })
}

pub fn from_f32(x: &Number, context: &Context) -> MathResult {
    from_pattern(x, 32, |bits| f32::from_bits(bits as u32).into(), context)
}

pub fn from_f64(x: &Number, context: &Context) -> MathResult {
    from_pattern(x, 64, f64::from_bits, context)
}
