//! Big-integer algorithms, shared by the hybrid numbers and dc's decimals.
//!
//! Values are stored as `num-bigint` integers. Where its algorithm is quadratic or lacks fast
//! multiplication, long operands are lent to `dashu-int`; the copy is linear, so it soon pays.

use dashu_int::ops::SquareRoot;
use dashu_int::{IBig, UBig, Word as Limb};
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::parallel::{self, THREAD_BITS, join};
use super::{MathError, digits, gcd, quotient};

/// Operands shorter than this are not worth copying.
const LEND_BITS: u64 = 8192;
/// A gcd takes over a second on operands of a million digits.
const GCD_BITS: u64 = 3_321_929;
/// The bound on the cost that [`check_modpow`] estimates: two or three seconds.
const MODPOW_WORK: f64 = 1.2e9;

fn lend(n: &BigUint) -> UBig {
    let halves =
        |digit: u64| (0..u64::BITS / Limb::BITS).map(move |half| (digit >> (32 * half)) as Limb);
    UBig::from_words(&n.iter_u64_digits().flat_map(halves).collect::<Vec<_>>())
}

pub fn lend_signed(n: &BigInt) -> IBig {
    let size = IBig::from(lend(n.magnitude()));
    if n.sign() == Sign::Minus { -size } else { size }
}

fn take_back(n: &UBig) -> BigUint {
    let halves = |&word: &Limb| (0..Limb::BITS / 32).map(move |half| (word >> (32 * half)) as u32);
    BigUint::new(n.as_words().iter().flat_map(halves).collect())
}

pub fn take_back_signed(n: IBig) -> BigInt {
    let (sign, size) = n.into_parts();
    signed(if sign == dashu_int::Sign::Negative { Sign::Minus } else { Sign::Plus }, &size)
}

fn signed(sign: Sign, n: &UBig) -> BigInt {
    BigInt::from_biguint(sign, take_back(n))
}

/// The product `a · b`.
pub fn mul(a: &BigInt, b: &BigInt) -> BigInt {
    if a.bits().min(b.bits()) < LEND_BITS {
        return a * b;
    }
    signed(a.sign() * b.sign(), &parallel::mul(&lend(a.magnitude()), &lend(b.magnitude())))
}

/// The quotient, truncated towards zero, and the remainder. `b` is not zero.
pub fn div_rem(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    if b.bits() < LEND_BITS || a.bits() < b.bits() + LEND_BITS {
        return a.div_rem(b);
    }
    let (quotient, rest) = quotient::div_rem(&lend(a.magnitude()), &lend(b.magnitude()));
    (signed(a.sign() * b.sign(), &quotient), signed(a.sign(), &rest))
}

/// The quotient, truncated towards zero. `b` is not zero.
pub fn div(a: &BigInt, b: &BigInt) -> BigInt {
    if b.is_one() { a.clone() } else { div_rem(a, b).0 }
}

/// `base` to the power `exponent`. The caller has checked the size of the result.
pub fn pow(base: &BigInt, exponent: u64) -> BigInt {
    if base.bits() <= 1 || base.bits().saturating_mul(exponent) < LEND_BITS {
        return num_traits::Pow::pow(base, exponent);
    }
    let sign = if exponent.is_odd() { base.sign() } else { Sign::Plus };
    signed(sign, &lend(base.magnitude()).pow(exponent as usize))
}

/// Ten to the power `exponent`.
pub fn power_of_ten(exponent: u64) -> BigInt {
    match exponent {
        ..=19 => 10u64.pow(exponent as u32).into(),
        _ => pow(&5.into(), exponent) << exponent,
    }
}

/// The greatest common divisor, or `None` if it is out of reach: both operands have over a
/// million digits and the first steps of Euclid's algorithm do not bring them down.
pub fn gcd(a: &BigInt, b: &BigInt) -> Option<BigInt> {
    let (long, short) = if a.bits() < b.bits() { (b, a) } else { (a, b) };
    match short.magnitude().to_u64() {
        Some(0) => return Some(long.magnitude().clone().into()),
        Some(1) => return Some(BigInt::one()),
        Some(word) => {
            return Some(num_integer::gcd((long.magnitude() % word).to_u64()?, word).into());
        }
        None => {}
    }
    let (mut long, mut short) = (lend(long.magnitude()), lend(short.magnitude()));
    let twos = long.trailing_zeros()?.min(short.trailing_zeros()?);
    long >>= long.trailing_zeros()?;
    short >>= short.trailing_zeros()?;
    for _ in 0..256 {
        if short.as_words().len() as u64 * u64::from(Limb::BITS) <= GCD_BITS {
            return Some(signed(Sign::Plus, &(gcd::gcd(long, short) << twos)));
        }
        long %= &short;
        std::mem::swap(&mut long, &mut short);
    }
    None
}

/// Divides `n`, which is not zero, by five as often as it goes, but at most `most` times.
/// Returns what is left and the number of divisions.
pub fn remove_fives(n: &BigInt, most: u64) -> (BigInt, u64) {
    let (mut rest, mut removed, mut step) = (n.clone(), 0, 1);
    let mut growing = true;
    // The step doubles until it fails and then halves, so a million fives take forty divisions.
    while step > 0 {
        let divided = (step <= most - removed && step * 2 <= rest.bits())
            .then(|| div_rem(&rest, &pow(&5.into(), step)))
            .filter(|(_, remainder)| remainder.is_zero());
        match divided {
            Some((quotient, _)) => (rest, removed) = (quotient, removed + step),
            None => growing = false,
        }
        step = if growing { step * 2 } else { step / 2 };
    }
    (rest, removed)
}

/// The floor of the square root of `n`, which is not negative.
pub fn sqrt(n: &BigInt) -> BigInt {
    match n.to_u128() {
        Some(small) => small.isqrt().into(),
        None => signed(Sign::Plus, &lend(n.magnitude()).sqrt()),
    }
}

/// The `degree`th root of `n`, which is not negative, if it is an integer.
pub fn exact_root(n: &BigInt, degree: u64) -> Option<BigInt> {
    if n.bits() <= 1 {
        return Some(n.clone());
    }
    if degree >= n.bits() || !n.trailing_zeros()?.is_multiple_of(degree) {
        return None;
    }
    let root = signed(Sign::Plus, &lend(n.magnitude()).nth_root(degree as usize));
    (pow(&root, degree) == *n).then_some(root)
}

/// Refuses a modular power that would take too long. Each bit of the exponent costs a product and a
/// division, whose fixed cost is that of about `overhead` more words in the modulus.
pub fn check_modpow(exponent_bits: u64, modulus_bits: u64, overhead: u64) -> Result<(), MathError> {
    let words = (modulus_bits.div_ceil(64) + overhead) as f64;
    match exponent_bits as f64 * words * words <= MODPOW_WORK {
        true => Ok(()),
        false => Err(MathError::TooMuchWork("about 5,000 digits in both exponent and modulus")),
    }
}

/// `base^exponent mod modulus`. The modulus is not zero.
pub fn modpow(base: &BigUint, exponent: &BigUint, modulus: &BigUint) -> Result<BigUint, MathError> {
    check_modpow(exponent.bits(), modulus.bits(), 8)?;
    let reduced = div_rem(&base.clone().into(), &modulus.clone().into()).1;
    Ok(reduced.magnitude().modpow(exponent, modulus))
}

/// The product of `factor(i)` over `from..to`, multiplied in halves so that operands stay balanced.
pub fn product(from: u64, to: u64, factor: &(impl Fn(u64) -> BigInt + Sync)) -> BigInt {
    if to.saturating_sub(from) <= 16 {
        return (from..to).map(factor).product();
    }
    let middle = from.midpoint(to);
    let (low, high) =
        join(to - from > 4000, || product(from, middle, factor), || product(middle, to, factor));
    mul(&low, &high)
}

/// The primes up to `n`.
pub fn primes(n: u64) -> Vec<u64> {
    let mut is_composite = vec![false; n as usize + 1];
    let is_prime = |&k: &u64| {
        let is_prime = !is_composite[k as usize];
        if is_prime {
            is_composite
                .iter_mut()
                .step_by(k as usize)
                .skip(k as usize)
                .for_each(|multiple| *multiple = true);
        }
        is_prime
    };
    (2..=n).filter(is_prime).collect()
}

/// `n!` from its primes. Those whose exponents have a bit in common are multiplied together, and
/// the bits are joined by squaring, which is most of the work.
pub fn factorial(n: u64) -> BigInt {
    let exponent = |prime: u64| {
        std::iter::successors(Some(n / prime), |&rest| (rest > 0).then_some(rest / prime))
            .sum::<u64>()
    };
    let powers: Vec<_> =
        primes(n).into_iter().skip(1).map(|prime| (prime, exponent(prime))).collect();
    let odd = (0..u64::BITS - n.leading_zeros()).rev().fold(BigInt::one(), |higher, bit| {
        let primes: Vec<_> = powers.iter().filter(|power| power.1 >> bit & 1 == 1).collect();
        let of_bit = || product(0, primes.len() as u64, &|index| primes[index as usize].0.into());
        let (square, of_bit) = join(higher.bits() > THREAD_BITS, || pow(&higher, 2), of_bit);
        mul(&square, &of_bit)
    });
    odd << exponent(2)
}

/// The base-2 logarithm of the magnitude, to double precision.
pub fn log2(n: &BigInt) -> f64 {
    let mut words = n.iter_u64_digits();
    let (top, next) = (words.next_back().unwrap_or(0), words.next_back().unwrap_or(0));
    let below = n.bits().div_ceil(64).saturating_sub(1) * 64;
    libm::log2(top as f64 + libm::scalbn(next as f64, -64)) + below as f64
}

/// The base-10 logarithm of the magnitude, to double precision.
pub fn log10(n: &BigInt) -> f64 {
    log2(n) * std::f64::consts::LOG10_2
}

/// How many decimal digits the magnitude has; zero has one.
pub fn digit_count(n: &BigInt) -> u64 {
    if let Some(word) = n.magnitude().to_u64() {
        return u64::from(word.checked_ilog10().unwrap_or(0)) + 1;
    }
    let estimate = log10(n);
    let nearest = libm::round(estimate) as u64;
    if (estimate - nearest as f64).abs() > 1e-3 {
        return estimate as u64 + 1;
    }
    nearest + u64::from(n.magnitude() >= power_of_ten(nearest).magnitude())
}

/// Reads digits, with no sign or separators, in a radix from 2 to 36.
pub fn parse(digits: &str, radix: u32) -> Option<BigInt> {
    if digits.len() < 500 {
        return BigInt::parse_bytes(digits.as_bytes(), radix);
    }
    Some(signed(Sign::Plus, &UBig::from_str_radix(digits, radix).ok()?))
}

/// The digits of the magnitude in a radix from 2 to 36, in lower case.
pub fn to_digits(n: &BigInt, radix: u32) -> String {
    if n.bits() < LEND_BITS || radix.is_power_of_two() {
        return n.magnitude().to_str_radix(radix);
    }
    match radix {
        10 => digits::digits(&lend(n.magnitude())),
        _ => lend(n.magnitude()).in_radix(radix as _).to_string(),
    }
}
