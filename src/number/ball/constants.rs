//! Constants. Each is kept at the highest precision that it has been computed to.

use std::sync::RwLock;

use dashu_int::IBig;

use super::series::{self, Splitting, THREAD_BITS};
use super::{Ball, Bound, INLINE_BITS, Point};
use crate::number::exact::parallel::join;

struct Kept(RwLock<Option<Ball>>);

impl Kept {
    const fn new() -> Self {
        Self(RwLock::new(None))
    }

    fn at(&self, bits: u64, compute: fn(u64) -> Ball) -> Ball {
        if let Ok(kept) = self.0.read()
            && let Some(kept) = kept.as_ref().filter(|kept| kept.precision() >= bits)
        {
            return kept.at(bits);
        }
        // The margin serves the slightly longer requests that tend to follow.
        let longer = bits + 128;
        let value = compute(longer).at(longer);
        // An interrupted sum is of no use later.
        if value.radius() < Bound::two_to(-(bits as i64))
            && let Ok(mut kept) = self.0.write()
        {
            *kept = Some(value.clone());
        }
        value.at(bits)
    }
}

/// A constant in machine words, from its leading bits.
fn inline(units: i128, twos: i64, bits: u64) -> Ball {
    Ball::new(units, twos, bits).widened(Bound::two_to(twos))
}

pub fn pi(bits: u64) -> Ball {
    static PI: Kept = Kept::new();
    match bits {
        ..=INLINE_BITS => inline(0xc90_fdaa_2216_8c23_4c4c_6628_b80d_c1cd, -122, bits),
        _ => PI.at(bits, chudnovsky),
    }
}

/// `π = 426880 √10005 / S`. The terms of `S` alternate, and the `k`th is below
/// `2^30 (k + 1) / 2^(47k)`, which bounds the rest.
fn chudnovsky(bits: u64) -> Ball {
    let count = bits / 47 + 2;
    let term = |k: u64| {
        let k = i128::from(k);
        let p = -(6 * k - 5) * (2 * k - 1) * (6 * k - 1);
        [
            p.into(),
            IBig::from(k * k * k) * 333_833_583_375u64,
            (545_140_134 * k + 13_591_409).into(),
        ]
    };
    let [_, q, t] = Splitting { term, twos: -15, length: 80, bits }.over(1..count, false);
    let tail = Bound::new((count + 1) as f64, 30 - 47 * count as i64);
    let sum = (t + &q * 13_591_409).widened(tail * q.upper_bound());
    let root = || Ball::new(10_005, 0, bits).sqrt() * 426_880;
    let (root, inverse) = join(bits > THREAD_BITS, root, || q / sum);
    root * inverse
}

/// `ln 2 = 18 atanh(1/26) - 2 atanh(1/4801) + 8 atanh(1/8749)`.
pub fn ln_2(bits: u64) -> Ball {
    static LN_2: Kept = Kept::new();
    let compute = |bits| {
        let atanh = |den| atanh_of(1, den, bits);
        atanh(26) * 18 - atanh(4801) * 2 + atanh(8749) * 8
    };
    match bits {
        ..=INLINE_BITS => inline(0xb17_217f_7d1c_f79a_bc9e_3b39_803f_2f6a, -124, bits),
        _ => LN_2.at(bits, compute),
    }
}

/// `ln 10 = 3 ln 2 + 2 atanh(1/9)`.
pub fn ln_10(bits: u64) -> Ball {
    static LN_10: Kept = Kept::new();
    LN_10.at(bits, |bits| ln_2(bits) * 3 + atanh_of(1, 9, bits) * 2)
}

/// `atanh(num / den)`, for a fraction of at most 1/2: every step is then below 1/4.
pub(super) fn atanh_of(num: i128, den: i128, bits: u64) -> Ball {
    let x = Point::new(num, den);
    let square = Point::new(x.num.sqr(), x.den.sqr());
    series::sum(&square, bits, |k| (2 * k - 1, 2 * k + 1)) * x.to_ball(bits)
}

/// Euler's constant. With `tₖ = (nᵏ / k!)²` and `Hₖ` the harmonic numbers,
/// `Σ tₖHₖ / Σ tₖ - ln n` is above it by less than `π e^(-4n)` (Brent and McMillan).
pub fn euler(bits: u64) -> Ball {
    static EULER: Kept = Kept::new();
    EULER.at(bits, |bits| {
        let n = bits as i64 / 5 + 1;
        // The terms peak above `2^(2n)`, so the last `2n` places are not needed.
        let goal = bits - 2 * n as u64 + 32;
        let (plain, weighted) =
            series::weighted_sums(&Point::new(n * n, 1), goal, |k| (1, k * k), |k| (1, k));
        (weighted / plain - Ball::new(n, 0, bits).ln()).widened(Bound::two_to(2 - 5 * n))
    })
}
