//! Fixed-point arithmetic in 128 bits, which is where nearly every program starts and ends.

/// The absolute error of [`taylor`] is below 2 to the minus this.
pub const KERNEL_BITS: u64 = 112;
/// The binary places of its result.
pub const PLACES: i64 = 126;

/// `2^PLACES / k!`, rounded down.
pub const INVERSE_FACTORIALS: [u128; 30] = {
    let mut table = [1 << PLACES; 30];
    let mut k = 1;
    while k < table.len() {
        table[k] = table[k - 1] / k as u128;
        k += 1;
    }
    table
};

/// The upper and lower halves of a product.
#[inline]
pub fn multiply(a: u128, b: u128) -> (u128, u128) {
    let (low, high) = a.carrying_mul(b, 0);
    (high, low)
}

/// `a · 2^128 / b` rounded down, for `a < b`, and whether anything is left.
#[inline]
pub fn divide(a: u64, b: u64) -> (u128, bool) {
    let step = |rest: u128| ((rest << 64) / u128::from(b), (rest << 64) % u128::from(b));
    let (high, rest) = step(a.into());
    let (low, rest) = step(rest);
    (high << 64 | low, rest != 0)
}

/// The series of `e^x`, `cos x` or `sin x / x`.
#[derive(Clone, Copy)]
pub enum Taylor {
    /// For `|x| ≤ 0.35`: the terms from the 24th on add up to less than `2^-115`.
    Exp,
    /// In `-x²`, for `|x| ≤ 0.8`: the terms from `x^30` on alternate, and are below `2^-117`.
    Cos,
    Sinc,
}

/// Sums a series in `±z / 2^128` by Horner's rule. Each step loses under two units, which the later
/// steps only shrink, so rounding adds less than `2^-120` to the error of the tail.
#[inline]
pub fn taylor(series: Taylor, z: u128, is_negative: bool) -> u128 {
    let (terms, first, step) = match series {
        Taylor::Exp => (24, 0, 1),
        Taylor::Cos => (15, 0, 2),
        Taylor::Sinc => (15, 1, 2),
    };
    (0..terms).rev().fold(0, |sum, k| {
        let (term, rest) = (INVERSE_FACTORIALS[first + step * k], multiply(sum, z).0);
        if is_negative { term - rest } else { term + rest }
    })
}
