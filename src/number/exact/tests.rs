//! The algorithms for long integers, against the plain ones of `num-bigint` and `dashu-int`.

use dashu_int::UBig;
use dashu_int::ops::{DivRem, Gcd};
use fastrand::Rng;
use num_bigint::BigInt;

use super::{big, digits, gcd, parallel, quotient};

/// Half of them have long runs of equal bits, where carries and estimates go wrong.
fn long(random: &mut Rng, bytes: usize) -> UBig {
    let (mut digits, has_runs) = (vec![0; bytes], random.bool());
    random.fill(&mut digits);
    for run in digits.chunks_mut(bytes / 5 + 1).filter(|_| has_runs) {
        run.fill([0, 255][random.usize(..2)]);
    }
    digits.push(random.u8(1..));
    UBig::from_le_bytes(&digits)
}

#[test]
fn products_in_halves_are_the_whole_ones() {
    let mut random = Rng::with_seed(4);
    for (a, b) in [(26_000, 26_000), (30_000, 90_001), (70_003, 25_500)] {
        let (a, b) = (long(&mut random, a), long(&mut random, b));
        assert!(parallel::in_halves(&a, &b) == a * b);
    }
}

#[test]
fn quotients_are_those_of_long_division() {
    let mut random = Rng::with_seed(1);
    for bytes in [26_000, 40_000, 26_000, 130_000, 60_000, 30_000] {
        let (d, q) = (long(&mut random, 40_000), long(&mut random, bytes));
        for n in [&q * &d, &q * &d - 1u8, long(&mut random, bytes + 40_000)] {
            assert!(quotient::div_rem(&n, &d) == (&n).div_rem(&d));
        }
    }
}

#[test]
fn gcds_are_those_of_lehmer() {
    let mut random = Rng::with_seed(2);
    for (common, a, b) in
        [(1, 60_000, 60_000), (20_000, 30_000, 31_000), (45_000, 9, 7), (5, 90_000, 40_000)]
    {
        let common = long(&mut random, common);
        let (a, b) = (long(&mut random, a) * &common, long(&mut random, b) * &common);
        assert!(gcd::gcd(a.clone(), b.clone()) == a.gcd(b));
    }
}

#[test]
fn digits_are_those_of_the_plain_conversion() {
    let mut random = Rng::with_seed(3);
    for bytes in [1, 166, 167, 1100, 5000, 140_000] {
        let ten = UBig::from(10u8).pow(2 * bytes);
        for n in [long(&mut random, bytes), &ten - 1u8, &ten + 1u8, ten] {
            assert!(digits::digits(&n) == n.to_string());
        }
    }
}

#[test]
fn factorials_are_products() {
    let mut product = BigInt::from(1);
    for n in 0..1200u64 {
        product *= n.max(1);
        assert_eq!(big::factorial(n), product);
    }
}
