//! The gcd of long integers in less than quadratic time.
//!
//! The steps of Euclid's algorithm that halve the leading bits of a pair shorten the whole pair by as
//! much (Schönhage). They are gathered in a matrix of determinant ±1, which keeps the gcd whether or
//! not they are just the steps that Euclid would take.

use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use super::parallel::{THREAD_BITS, join};

/// Below this, Lehmer's quadratic algorithm is the quicker.
const HALVING_BITS: usize = 300_000;
/// Numbers this short, and their factors, fit an `i128`.
const I128_BITS: usize = 126;

/// A number, and its factors in the first two.
type Row = (IBig, [IBig; 2]);

pub fn gcd(a: UBig, b: UBig) -> UBig {
    let (mut long, mut short) = if a < b { (b, a) } else { (a, b) };
    while short.bit_len() > HALVING_BITS {
        let [first, second] = halved(short.clone().into(), (long % short).into());
        (long, short) = (first.0.unsigned_abs(), second.0.unsigned_abs());
    }
    long.gcd(short)
}

/// Reduces `a ≥ b ≥ 0` until the second is half as long as `a` was. The rows keep that order.
fn halved(a: IBig, b: IBig) -> [Row; 2] {
    let length = a.bit_len();
    if let (Ok(a), Ok(b), ..=I128_BITS) = (i128::try_from(&a), i128::try_from(&b), length) {
        return halved_i128(a, b, length / 2);
    }
    let mut rows = [(a, [IBig::ONE, IBig::ZERO]), (b, [IBig::ZERO, IBig::ONE])];
    while rows[1].0.bit_len() > length / 2 {
        let [(a, a_factors), (b, b_factors)] = rows;
        let (quotient, rest) = a.div_rem(&b);
        let factors = [0, 1].map(|at| &a_factors[at] - &quotient * &b_factors[at]);
        rows = [(b, b_factors), (rest, factors)];
        if rows[1].0.bit_len() > length / 2 {
            let leading = (2 * (rows[0].0.bit_len() - length / 2)).min(length / 2);
            rows = shortened(&rows, rows[0].0.bit_len() - leading);
        }
    }
    rows
}

/// Applies the steps that halve all but so many of the last bits.
fn shortened(rows: &[Row; 2], dropped: usize) -> [Row; 2] {
    let [(a, a_factors), (b, b_factors)] = rows;
    let (a_high, b_high) = (a >> dropped, b >> dropped);
    let (a_low, b_low) = (a - (&a_high << dropped), b - (&b_high << dropped));
    let [first, second] = halved(a_high, b_high);
    let whole = |(high, [u, v]): Row| {
        let value = (high << dropped) + &u * &a_low + &v * &b_low;
        let sign: Sign = value.sign();
        (value * sign, [0, 1].map(|at| (&u * &a_factors[at] + &v * &b_factors[at]) * sign))
    };
    let (first, second) = join(dropped as u64 > THREAD_BITS / 2, || whole(first), || whole(second));
    if first.0 < second.0 { [second, first] } else { [first, second] }
}

fn halved_i128(a: i128, b: i128, goal: usize) -> [Row; 2] {
    let (mut first, mut second) = ([a, 1, 0], [b, 0, 1]);
    while second[0] >> goal != 0 {
        let quotient = first[0] / second[0];
        (first, second) = (second, [0, 1, 2].map(|at| first[at] - quotient * second[at]));
    }
    [first, second].map(|[value, u, v]| (value.into(), [u.into(), v.into()]))
}
