//! Every inexact function against mpmath's values in table.txt, as `-d` prints its result.
//!
//! `cargo test --test accuracy -- --nocapture` prints the worst error of each.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use rpnc::{Environment, Expression};

const LOOSE: [&str; 9] = ["tgamma", "lgamma", "erfc", "j0", "j1", "jn", "y0", "y1", "yn"];

/// A decimal as its digits and their power of ten.
fn decimal(text: &str) -> (BigInt, i32) {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    (mantissa.replace('.', "").parse().unwrap(), exponent.parse::<i32>().unwrap() - places)
}

fn error(actual: &str, expected: &str, yardstick: &str) -> f64 {
    let (size, unit) = decimal(yardstick);
    let in_units = |(digits, tens): (BigInt, i32)| {
        BigRational::from(digits) * BigRational::from(BigInt::from(10)).pow(tens - unit)
    };
    ((in_units(decimal(actual)) - in_units(decimal(expected))).abs() / size).to_f64().unwrap()
}

#[test]
fn every_function_is_within_its_bound() {
    let (mut worst, mut failures) = (BTreeMap::new(), Vec::new());
    for line in include_str!("table.txt").lines() {
        let [program, expected, yardstick] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let name = program.rsplit(' ').next().unwrap();
        let value = program.parse::<Expression>().unwrap().evaluate(&Environment::new());
        let actual = value.unwrap_or_else(|error| panic!("{program}: {error}")).to_string();
        let error = error(&actual, expected, yardstick);
        if error > if LOOSE.contains(&name) { 1e-14 } else { 1e-15 } {
            failures.push(format!("{program} gave {actual:.40}, not {expected}: {error:.1e}"));
        }
        worst.entry(name).and_modify(|worst: &mut f64| *worst = worst.max(error)).or_insert(error);
    }
    worst.iter().for_each(|(name, error)| println!("{name:8}{error:.1e}"));
    assert_eq!(worst.len(), 43);
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
