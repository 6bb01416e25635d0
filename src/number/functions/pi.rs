//! Pi to any length, for reducing long or huge angles.

use num_bigint::BigInt;

use crate::number::big;

/// `π · 2^bits`, within two units, by the Chudnovsky series.
pub fn scaled(bits: u64) -> BigInt {
    // Each term adds a little over 47 bits.
    let (_, q, t) = split(1, bits / 47 + 2);
    let root = big::sqrt(&(BigInt::from(10005u64 * 426_880 * 426_880) << (2 * bits)));
    big::div(&big::mul(&root, &q), &(&q * 13_591_409 + t))
}

/// Binary splitting of the terms `from..to`: the products of their ratios' numerators and
/// denominators, and their sum times the second.
fn split(from: u64, to: u64) -> (BigInt, BigInt, BigInt) {
    if to - from == 1 {
        let k = i128::from(from);
        let p = BigInt::from(-(6 * k - 5) * (2 * k - 1) * (6 * k - 1));
        let t = &p * (545_140_134 * k + 13_591_409);
        return (p, BigInt::from(k * k * k) * 10_939_058_860_032_000u64, t);
    }
    let middle = from.midpoint(to);
    let ((p, q, t), (next_p, next_q, next_t)) = (split(from, middle), split(middle, to));
    (big::mul(&p, &next_p), big::mul(&q, &next_q), big::mul(&t, &next_q) + big::mul(&p, &next_t))
}
