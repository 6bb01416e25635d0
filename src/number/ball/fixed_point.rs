//! Fixed-point arithmetic in 128 bits, which is where nearly every program starts and ends.

/// The absolute error of [`taylor`] is below 2 to the minus this.
pub const KERNEL_BITS: u64 = 112;
/// The binary places of its result.
pub const PLACES: i64 = 126;

/// `2^PLACES / k!`, rounded down.
const INVERSE_FACTORIALS: [u128; 30] = {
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
    horner(series, [24, 15], is_negative, |term| term, |sum| multiply(sum, z).0)
}

/// `counts` are the terms of `Exp` and of the others, and `narrowed` puts one in the type of the sum.
#[inline(always)]
fn horner<T: Default + std::ops::Add<Output = T> + std::ops::Sub<Output = T>>(
    series: Taylor,
    counts: [usize; 2],
    is_negative: bool,
    narrowed: impl Fn(u128) -> T,
    times_z: impl Fn(T) -> T,
) -> T {
    let (first, step) = [(0, 1), (0, 2), (1, 2)][series as usize];
    (0..counts[step - 1]).rev().fold(T::default(), |sum, k| {
        let (term, rest) = (narrowed(INVERSE_FACTORIALS[first + step * k]), times_z(sum));
        if is_negative { term - rest } else { term + rest }
    })
}

/// The absolute error of [`short_taylor`] is below 2 to the minus this.
pub const SHORT_KERNEL_BITS: i64 = 60;

/// The same in one word: a series in `±z / 2^64`, to 63 places. The tails are below `2^-67`. The
/// steps lose under `2 / (1 - 0.64)` units in all, and an error of two in `z` adds under two more.
#[inline(always)]
pub fn short_taylor(series: Taylor, z: u64, is_negative: bool) -> u64 {
    let times_z = |sum| ((u128::from(sum) * u128::from(z)) >> 64) as u64;
    horner(series, [16, 10], is_negative, |term| (term >> (PLACES - 63)) as u64, times_z)
}
