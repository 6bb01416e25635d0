//! Exact arithmetic against `BigRational`, on operands around every change of representation.

use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::{integer, power};
use crate::number::exact::big;
use crate::number::literal;
use crate::number::precision::Context;
use crate::number::value::{Number, Rounding};

fn boundary_integer(random: &mut Rng) -> BigInt {
    let size = match random.u8(..4) {
        0 => BigInt::from(random.u8(..20)),
        1 => BigInt::from(random.u64(..) >> random.u8(..64)),
        2 => BigInt::from(10).pow(random.u32(..22)) + random.i8(-1..=1),
        _ => {
            (BigInt::from(1) << [15, 31, 32, 53, 62, 63, 64, 127, 128][random.usize(..9)])
                + random.i8(-2..=2)
        }
    };
    if random.bool() { -size } else { size }
}

/// A number read from a literal, and the same value built without rpnc.
fn operand(random: &mut Rng) -> (Number, BigRational) {
    let (num, den) = (boundary_integer(random), boundary_integer(random).abs() + 1);
    let ten_to = |tens: i32| BigRational::from(BigInt::from(10)).pow(tens);
    let (tens, places) = (random.i32(-20..20), random.usize(1..20));
    let (text, value) = match random.u8(..5) {
        0 => (num.to_string(), num.into()),
        1 => (format!("{num}/{den}"), BigRational::new(num, den)),
        2 => (format!("{num}e{tens}"), ten_to(tens) * num),
        3 => (format!(";{num};{den};{tens}"), BigRational::new(num, den) * ten_to(tens)),
        _ => {
            let mut digits = format!("{num:+021}");
            digits.insert(digits.len() - places, '.');
            (digits.trim_start_matches(['+', '0']).to_owned(), ten_to(-(places as i32)) * num)
        }
    };
    (literal::parse(&text, &Context::default()).unwrap(), value)
}

#[track_caller]
fn assert_is(number: &Number, expected: &BigRational) {
    assert!(number.is_exact());
    assert_eq!(number.to_ratio(), expected.clone().into_raw());
    assert_eq!(number.is_zero(), expected.is_zero());
}

#[test]
fn arithmetic_equals_big_rational() {
    let (mut random, context) = (Rng::with_seed(1), Context::default());
    for _ in 0..20_000 {
        let ((x, a), (y, b)) = (operand(&mut random), operand(&mut random));
        assert_is(&x.add(&y), &(&a + &b));
        assert_is(&x.sub(&y), &(&a - &b));
        assert_is(&x.mul(&y), &(&a * &b));
        assert_is(&x.neg(), &-&a);
        assert_eq!(x.partial_cmp(&y), a.partial_cmp(&b));
        assert_eq!(x.add(&y).sub(&y), x);
        if b.is_zero() {
            assert!(x.div(&y, &context).is_err());
            continue;
        }
        assert_is(&x.div(&y, &context).unwrap(), &(&a / &b));
        assert_is(&x.quotient(&y, Rounding::Floor, &context).unwrap(), &(&a / &b).floor());
        assert_is(&x.remainder(&y, Rounding::Truncate, &context).unwrap(), &(&a % &b));
        let exponent = random.i32(-6..7);
        assert_is(
            &power::pow(&y, &exponent.into(), &Context::default()).unwrap(),
            &b.pow(exponent),
        );
    }
}

#[test]
fn rounding_and_roots_equal_big_rational() {
    let (mut random, context) = (Rng::with_seed(2), Context::default());
    for _ in 0..10_000 {
        let (x, a) = operand(&mut random);
        assert_is(&x.round(Rounding::Floor, &context), &a.floor());
        assert_is(&x.round(Rounding::Ceiling, &context), &a.ceil());
        assert_is(&x.round(Rounding::Truncate, &context), &a.trunc());
        assert_is(&x.round(Rounding::HalfAway, &context), &a.round());
        assert_is(&x.units_at(2, Rounding::HalfAway), &(&a * BigInt::from(100)).round());
        assert_is(&power::sqrt(&x.mul(&x), &context).unwrap(), &a.abs());
        assert_is(&power::cbrt(&x.mul(&x).mul(&x), &context).unwrap(), &a);
    }
}

#[test]
fn binomials_follow_pascals_triangle() {
    let mut row = vec![BigInt::from(1)];
    for n in 0..120i64 {
        for (k, expected) in (0i64..).zip(&row) {
            assert_is(
                &integer::choose(&n.into(), &k.into(), &Context::default()).unwrap(),
                &expected.clone().into(),
            );
        }
        row = (0..=row.len())
            .map(|k| row[k.saturating_sub(1)..row.len().min(k + 1)].iter().sum())
            .collect();
    }
}

#[test]
fn long_integer_algorithms_equal_num_bigint() {
    let mut random = Rng::with_seed(3);
    let mut long = || {
        BigInt::from_signed_bytes_le(&Vec::from_iter(
            (0..random.usize(500..4000)).map(|_| random.u8(..)),
        ))
    };
    for _ in 0..20 {
        let (a, b, c) = (long(), long(), long());
        assert_eq!(big::mul(&a, &b), &a * &b);
        assert_eq!(big::div_rem(&(&a * &c + &b), &c), (&a * &c + &b).div_rem(&c));
        assert_eq!(big::gcd(&(&a * &c), &(&b * &c)), Some(Integer::gcd(&a, &b) * c.abs()));
        assert_eq!(big::sqrt(&a.abs()), a.abs().sqrt());
        assert_eq!(big::exact_root(&b.abs().pow(5), 5), Some(b.abs()));
        assert_eq!(big::to_digits(&a, 10), a.magnitude().to_string());
        assert_eq!(big::parse(&a.magnitude().to_string(), 10), Some(a.abs()));
        assert_eq!(big::digit_count(&a), a.magnitude().to_string().len() as u64);
    }
}
