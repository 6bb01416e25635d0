//! Functions of integers. Each passes NaN through, and estimates a long result before making it.

use std::f64::consts::{LOG10_2, LOG10_E};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::number::exact::{MathError, big};
use crate::number::precision::Context;
use crate::number::value::{MathResult, Number, Rounding};

const NEGATIVE: MathError = MathError::Domain("the operand must not be negative");
const LOG10_GOLDEN_RATIO: f64 = 0.208_987_640_249_978_73;

/// Applies a function of integers to numbers.
pub fn of_integers<const N: usize>(
    operands: [&Number; N],
    context: &Context,
    function: impl FnOnce([BigInt; N]) -> MathResult<BigInt>,
) -> MathResult {
    if operands.iter().any(|operand| operand.is_nan()) {
        return Ok(Number::NAN);
    }
    let mut integers = [BigInt::ZERO; N];
    for (integer, operand) in integers.iter_mut().zip(operands) {
        *integer = context.integer(operand)?;
    }
    function(integers).map(Number::integer)
}

/// A bitwise operation, which needs no big integers for operands in machine words.
pub fn bitwise(
    a: &Number,
    b: &Number,
    context: &Context,
    on_integers: fn(i64, i64) -> i64,
    on_big: fn(BigInt, BigInt) -> BigInt,
) -> MathResult {
    match a.to_i64().zip(b.to_i64()) {
        Some((a, b)) => Ok(on_integers(a, b).into()),
        None => of_integers([a, b], context, |[a, b]| Ok(on_big(a, b))),
    }
}

/// A count, capped at a size that no limit allows.
fn count(n: &BigInt) -> MathResult<u64> {
    if n.is_negative() { Err(NEGATIVE) } else { Ok(n.to_u64().unwrap_or(u64::MAX)) }
}

fn gcd_of(a: &BigInt, b: &BigInt) -> MathResult<BigInt> {
    big::gcd(a, b).ok_or(MathError::TooMuchWork("1,000,000 digits in the smaller operand"))
}

pub fn gcd(a: &Number, b: &Number, context: &Context) -> MathResult {
    of_integers([a, b], context, |[a, b]| gcd_of(&a, &b))
}

pub fn lcm(a: &Number, b: &Number, context: &Context) -> MathResult {
    of_integers([a, b], context, |[a, b]| match a.is_zero() {
        true => Ok(a),
        false => Ok(big::mul(&big::div(&a, &gcd_of(&a, &b)?), &b).abs()),
    })
}

fn log10_factorial(n: f64) -> f64 {
    libm::lgamma(n + 1.0) * LOG10_E
}

pub fn factorial(n: &Number, context: &Context) -> MathResult {
    if n.special().is_none() && n.log10() > 18.0 && !n.is_negative() {
        context.distrust_if_wide(n);
        return Err(context.too_many_digits());
    }
    of_integers([n], context, |[n]| {
        let n = count(&n)?;
        if n > 20 {
            context.check_estimate(log10_factorial(n as f64))?;
        }
        Ok(if n < 200 { big::product(2, n + 1, &BigInt::from) } else { big::factorial(n) })
    })
}

pub fn choose(n: &Number, k: &Number, context: &Context) -> MathResult {
    of_integers([n, k], context, |[n, k]| {
        count(&n).and(count(&k))?;
        if k > n {
            return Ok(BigInt::zero());
        }
        let k = count(&(&n - &k).min(k))?;
        // Beside a far larger `n`, the difference of two logarithms of factorials would be all error.
        let size = n.to_f64().filter(|&size| size < 1e6 * k as f64);
        let falling = size.map_or(big::log10(&n) * k as f64, |size| {
            log10_factorial(size) - log10_factorial(size - k as f64)
        });
        context.check_estimate(if k == 0 { 0.0 } else { falling - log10_factorial(k as f64) })?;
        let Some(word) = n.to_u64() else {
            let falling = big::product(0, k, &|i| &n - i);
            return Ok(big::div(&falling, &big::factorial(k)));
        };
        let factors = cancelled_factors(word, k);
        Ok(big::product(0, k, &|i| factors[i as usize].into()))
    })
}

/// The `k` factors from `n` downwards, with every prime of `k!` divided out of them. Their product
/// before dividing can be ten times as long as the answer.
fn cancelled_factors(n: u64, k: u64) -> Vec<u64> {
    let mut factors: Vec<u64> = (0..k).map(|i| n - i).collect();
    for prime in big::primes(k) {
        // `k!` has `k / power` multiples of each power of the prime, and the factors no fewer.
        let powers = std::iter::successors(Some(prime), |power| power.checked_mul(prime));
        for power in powers.take_while(|&power| power <= k) {
            let multiples = factors.iter_mut().skip((n % power) as usize).step_by(power as usize);
            multiples.take((k / power) as usize).for_each(|factor| *factor /= prime);
        }
    }
    factors
}

pub fn fibonacci(n: &Number, context: &Context) -> MathResult {
    of_integers([n], context, |[n]| {
        let size = count(&n.abs())?;
        context.check_estimate((size as f64 * LOG10_GOLDEN_RATIO - 0.35).max(0.0))?;
        // Doubling: F(2k) = F(k)(2F(k+1) - F(k)) and F(2k+1) = F(k)² + F(k+1)².
        let (mut at, mut next) = (BigInt::zero(), BigInt::one());
        for bit in (0..u64::BITS - size.leading_zeros()).rev() {
            let even = big::mul(&at, &(&next * 2 - &at));
            let odd = big::mul(&at, &at) + big::mul(&next, &next);
            (at, next) = if size >> bit & 1 == 0 { (even, odd) } else { (odd.clone(), even + odd) };
        }
        Ok(if n.is_negative() && size.is_even() { -at } else { at })
    })
}

/// The floor of the square root.
pub fn isqrt(x: &Number, context: &Context) -> MathResult {
    of_integers([&x.round(Rounding::Floor, context)], context, |[n]| {
        count(&n).map(|_| big::sqrt(&n))
    })
}

/// `base^exponent mod modulus`, with the sign of the modulus. A negative exponent inverts the base.
pub fn modpow(base: &Number, exponent: &Number, modulus: &Number, context: &Context) -> MathResult {
    of_integers([base, exponent, modulus], context, |[base, exponent, modulus]| {
        if modulus.is_zero() {
            return Err(MathError::DivisionByZero { ieee: f64::NAN });
        }
        let size = modulus.magnitude();
        let mut power = big::modpow(base.magnitude(), exponent.magnitude(), size)?;
        if exponent.is_negative() {
            if size.bits() > 100_000 {
                return Err(MathError::TooMuchWork("30,000 digits in the modulus of an inverse"));
            }
            power = power
                .modinv(size)
                .ok_or(MathError::Domain("the base has no inverse modulo this"))?;
        }
        let sign: i32 = if base.is_negative() && exponent.is_odd() { -1 } else { 1 };
        Ok((BigInt::from(power) * sign).mod_floor(&modulus))
    })
}

pub fn shift_left(n: &Number, bits: &Number, context: &Context) -> MathResult {
    of_integers([n, bits], context, |[n, bits]| {
        let bits = count(&bits)?;
        if n.is_zero() {
            return Ok(n);
        }
        context.check_estimate(big::log10(&n) + bits as f64 * LOG10_2)?;
        Ok(n << bits)
    })
}

pub fn shift_right(n: &Number, bits: &Number, context: &Context) -> MathResult {
    of_integers([n, bits], context, |[n, bits]| Ok(&n >> count(&bits)?.min(n.bits())))
}

/// Bit number `bit` of `n` in two's complement.
pub fn test_bit(n: &Number, bit: &Number, context: &Context) -> MathResult {
    of_integers([n, bit], context, |[n, bit]| Ok(u8::from(n.bit(count(&bit)?)).into()))
}

/// The numerator and denominator in lowest terms.
pub fn terms(x: &Number, context: &Context) -> MathResult<(Number, Number)> {
    let x = context.settled(x);
    if x.is_nan() {
        return Ok((Number::NAN, Number::NAN));
    }
    if !x.is_exact() {
        return Err(MathError::Domain("an inexact number has no numerator or denominator"));
    }
    let (num, den) = x.to_ratio();
    Ok((Number::integer(num), Number::integer(den)))
}

/// A random integer that is at least 0 and below `bound`, each as likely as any other.
pub fn random_below(bound: &Number, context: &Context) -> MathResult {
    of_integers([&bound.round(Rounding::Ceiling, context)], context, |[bound]| {
        if !bound.is_positive() {
            return Err(MathError::Domain("the bound must be positive"));
        }
        let words = bound.bits().div_ceil(32);
        context.with_random(|random| {
            loop {
                let drawn = BigUint::new((0..words).map(|_| random.u32(..)).collect());
                let drawn = BigInt::from(drawn >> (words * 32 - bound.bits()));
                if drawn < bound {
                    return Ok(drawn);
                }
            }
        })
    })
}
