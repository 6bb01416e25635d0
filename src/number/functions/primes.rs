//! Primes and factors. The test is `num-prime`'s: a proof below 2^64, and above that Baillie-PSW, which
//! no known composite passes. Its search for factors has no bound, and is a third as fast as this one.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_modular::{Montgomery, Reducer};
use num_prime::PrimalityTestConfig;
use num_prime::nt_funcs::{is_prime, is_prime64};
use num_traits::{Signed, ToPrimitive, Zero};

use super::integer::of_integers;
use crate::number::exact::{MathError, big};
use crate::number::precision::Context;
use crate::number::value::{MathResult, Number};

/// A test takes under a second at 2,000 digits, and so does the longest search at 500.
const TEST_BITS: u64 = 6644;
const SEARCH_BITS: u64 = 1661;
/// Trial division goes this far before any dearer method.
const SMALL_PRIMES: u64 = 200;
/// So many steps of Pollard's rho share one gcd.
const GCD_STEPS: usize = 256;
/// The steps of Pollard's rho that `factor` may take on a number of two words: a second or two. A
/// factor `p` takes a few times `√p`, so this is ten times what any number below 10^26 needs.
const RHO_STEPS: usize = 140_000_000;
const TOO_HARD: MathError = MathError::TooMuchWork(
    "about two seconds' search for factors, which splits any number of 26 digits",
);

fn passes(n: &BigUint) -> MathResult<bool> {
    match n.to_u64() {
        Some(word) => Ok(is_prime64(word)),
        None if (2..SMALL_PRIMES).any(|small| (n % small).is_zero()) => Ok(false),
        None if n.bits() > TEST_BITS => Err(MathError::TooMuchWork("a prime of 2,000 digits")),
        None => Ok(is_prime(n, Some(PrimalityTestConfig::bpsw())).probably()),
    }
}

pub fn test(n: &Number, context: &Context) -> MathResult {
    of_integers([n], context, |[n]| Ok((n.is_positive() && passes(n.magnitude())?).into()))
}

/// The least prime above `x`.
pub fn next(x: &Number, context: &Context) -> MathResult {
    of_integers([x], context, |[x]| {
        if x.bits() > SEARCH_BITS && x.is_positive() {
            return Err(MathError::TooMuchWork("a search for a prime of 500 digits"));
        }
        let mut n = x.to_biguint().unwrap_or_default() + 1u8;
        while !passes(&n)? {
            n += 1u8;
        }
        Ok(n.into())
    })
}

/// The prime factors from the least, each as often as it divides.
pub fn factors(n: &Number, context: &Context) -> MathResult<Vec<Number>> {
    let n = context.integer(n)?;
    if !n.is_positive() {
        return Err(MathError::Operand("the operand must be positive"));
    }
    let (mut found, mut rest) = (Vec::new(), n.into_parts().1);
    if rest.bits() > 10 * TEST_BITS {
        return Err(MathError::TooMuchWork("the factors of a number of 20,000 digits"));
    }
    for divisor in std::iter::once(2).chain((3..SMALL_PRIMES).step_by(2)) {
        while rest.to_u64().map_or_else(|| (&rest % divisor).is_zero(), |word| word % divisor == 0)
        {
            rest /= divisor;
            found.push(BigUint::from(divisor));
        }
    }
    let (mut open, mut steps) = (Vec::from_iter((rest.bits() > 1).then_some(rest)), RHO_STEPS);
    while let Some(n) = open.pop() {
        // A test is some products for each bit.
        steps = steps.checked_sub(2 * n.bits() as usize * step_cost(&n)).ok_or(TOO_HARD)?;
        if passes(&n)? {
            found.push(n);
        } else {
            let divisor = split(&n, &mut steps).ok_or(TOO_HARD)?;
            open.extend([n / &divisor, divisor]);
        }
    }
    found.sort();
    Ok(found.into_iter().map(Number::integer).collect())
}

/// How many steps on two words one on this number is worth.
fn step_cost(n: &BigUint) -> usize {
    let words = n.bits().div_ceil(64) as usize;
    if words <= 2 { 1 } else { 40 + words * words / 2 }
}

/// A proper divisor of an odd composite, unless the steps run out.
fn split(n: &BigUint, steps: &mut usize) -> Option<BigUint> {
    match (n.to_u64(), n.to_u128()) {
        (Some(n), _) => in_words(n, Montgomery::<u64>::new(n), steps).map(BigUint::from),
        // Rho is as slow on a square as on any product of two primes of a size.
        _ if let Some(root) = big::exact_root(&BigInt::from(n.clone()), 2) => {
            Some(root.into_parts().1)
        }
        (_, Some(n)) => in_words(n, Montgomery::<u128>::new(n), steps).map(BigUint::from),
        _ => rho(n, |x, y| x * y % n, |x, y| (x + y) % n, step_cost(n), steps),
    }
}

/// Montgomery's products differ from the true ones by a unit, which changes no gcd.
fn in_words<T: Integer + Clone>(n: T, ring: impl Reducer<T>, steps: &mut usize) -> Option<T> {
    rho(&n, |x, y| ring.mul(x, y), |x, y| ring.add(x, y), 1, steps)
}

/// Pollard's rho with Brent's search for the cycle of `x² + offset`. Each step takes `cost` from `steps`.
fn rho<T: Integer + Clone>(
    n: &T,
    mul: impl Fn(&T, &T) -> T,
    add: impl Fn(&T, &T) -> T,
    cost: usize,
    steps: &mut usize,
) -> Option<T> {
    let distance = |a: &T, b: &T| a.max(b).clone() - a.min(b).clone();
    let mut offset = T::zero();
    'offsets: loop {
        offset = add(&offset, &T::one());
        let next = |x: &T| add(&mul(x, x), &offset);
        let (mut hare, mut length) = (offset.clone(), GCD_STEPS / 8);
        loop {
            *steps = steps.checked_sub(2 * length * cost)?;
            let tortoise = hare.clone();
            (0..length).for_each(|_| hare = next(&hare));
            for _ in 0..length.div_ceil(GCD_STEPS) {
                let (mut again, mut product) = (hare.clone(), T::one());
                for _ in 0..length.min(GCD_STEPS) {
                    hare = next(&hare);
                    product = mul(&product, &distance(&hare, &tortoise));
                }
                let mut divisor = product.gcd(n);
                // All the factors may have come out together. Single steps part them, or else another offset does.
                if divisor == *n {
                    divisor = T::one();
                    while divisor.is_one() {
                        again = next(&again);
                        divisor = distance(&again, &tortoise).gcd(n);
                    }
                }
                if divisor == *n {
                    continue 'offsets;
                }
                if !divisor.is_one() {
                    return Some(divisor);
                }
            }
            length *= 2;
        }
    }
}
