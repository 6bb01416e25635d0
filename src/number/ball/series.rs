//! Sums of series whose terms go by a rational step: `t₀ = 1` and `tₖ = tₖ₋₁ · z · p(k) / q(k)`.
//!
//! A sum stops at the first term that is below the goal and at most half the one before. The
//! caller promises that the rest is then at most twice that term: either no later step is larger,
//! or the series is one whose error is below the first term left out.

use std::borrow::Cow;
use std::ops::Range;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::{Ball, Bound, Point};
use crate::interrupt;
use crate::number::exact::parallel::join;

/// From here on, a short `z` is summed by binary splitting.
pub const SPLITTING_BITS: u64 = 1500;
/// From here on, a product takes longer than starting a thread.
pub const THREAD_BITS: u64 = 24_000;

/// `p(k)` and `q(k)`, with `q` positive.
pub trait Steps: Fn(i128) -> (i128, i128) + Sync {}
impl<F: Fn(i128) -> (i128, i128) + Sync> Steps for F {}

/// What the sizes of the terms say of how to sum them.
struct Plan {
    count: u64,
    /// The precision that leaves the goal intact under the largest term.
    bits: u64,
    /// The first term left out.
    omitted: Bound,
    /// The most bits that one `p / q` adds.
    steepest: u64,
}

impl Plan {
    fn new(z: &Point, goal: u64, steps: &impl Steps) -> Self {
        let (size, small) = (z.to_ball(0).upper_bound(), Bound::two_to(-(goal as i64)));
        let (mut term, mut peak, mut steepest, mut count) = (Bound::ONE, 0, 0, 0u64);
        loop {
            count += 1;
            let (p, q) = steps(count.into());
            let ratio = Bound::from(p as f64 / q as f64);
            term = term * ratio * size;
            (peak, steepest) = (peak.max(term.exponent()), steepest.max(ratio.exponent() + 1));
            if term < small && (ratio * size).exponent() < -1 {
                let bits = goal + peak as u64 + u64::from(count.ilog2()) + 4;
                return Self { count, bits, omitted: term, steepest: steepest as u64 };
            }
        }
    }
}

/// The sum, to about `goal` binary places.
pub fn sum(z: &Point, goal: u64, steps: impl Steps) -> Ball {
    let plan = Plan::new(z, goal, &steps);
    let is_short = z.length() < 256 || z.length() * plan.count < 4 * plan.bits;
    let total = if plan.bits > SPLITTING_BITS && is_short && plan.count > 1 {
        let term = |k: u64| {
            let (p, q) = steps(k.into());
            [&z.num * p, &z.den * q, IBig::ONE]
        };
        let splitting = Splitting { term, twos: z.twos, length: z.length() + 32, bits: plan.bits };
        let [_, q, t] = splitting.over(1..plan.count, false);
        t / q + 1
    } else {
        in_blocks(z, &plan, &steps, None::<fn(i128) -> (i128, i128)>).0
    };
    total.widened(plan.omitted.scaled(1))
}

/// The sum, and the sum of each term times `d(1) + … + d(k)`. Each `d` is at most 2, so the terms
/// left out of the second are at most `Σ 2(N + i) t / 2^i = 4(N + 1) t`.
pub fn weighted_sums(z: &Point, goal: u64, steps: impl Steps, d: impl Steps) -> (Ball, Ball) {
    let plan = Plan::new(z, goal, &steps);
    let (plain, weighted) = in_blocks(z, &plan, &steps, Some(d));
    let tail = plan.omitted * Bound::from(4.0 * (plan.count + 1) as f64);
    (plain.widened(plan.omitted.scaled(1)), weighted.widened(tail))
}

/// A fixed-point number, which changes in place, and its error in units of its last place.
#[derive(Clone)]
struct Fixed {
    units: IBig,
    error: Bound,
}

impl Fixed {
    /// With so many places fewer.
    fn without(&self, places: i64) -> Cow<'_, Self> {
        match places {
            0 => Cow::Borrowed(self),
            _ => Cow::Owned(Self {
                units: &self.units >> places as usize,
                error: self.error.scaled(-places) + Bound::ONE,
            }),
        }
    }

    fn add(&mut self, other: &Self) {
        self.units += &other.units;
        self.error = self.error + other.error;
    }

    fn scale(&mut self, (p, q): (i128, i128)) {
        if p != 1 {
            self.units *= p;
        }
        self.units /= q;
        self.error = self.error * Bound::from(p as f64 / q as f64) + Bound::ONE;
    }

    fn of(ball: &Ball, places: i64) -> Self {
        let (units, dropped) = ball.mantissa_at(-places);
        Self { units, error: (ball.radius() + dropped).scaled(places) }
    }

    fn to_ball(&self, places: i64, bits: u64) -> Ball {
        Ball::new(self.units.clone(), -places, bits).widened(self.error.scaled(-places))
    }
}

/// Horner's rule in blocks of `√N` terms (Paterson and Stockmeyer), so that all but `2√N` of its
/// products are by machine words.
fn in_blocks(z: &Point, plan: &Plan, steps: &impl Steps, d: Option<impl Steps>) -> (Ball, Ball) {
    let block = plan.count.isqrt();
    let bits = plan.bits + block * plan.steepest;
    let (z, places) = (z.to_ball(bits), bits as i64);
    let mut stride = Ball::from(1);
    let powers: Vec<_> = (0..block)
        .map(|_| {
            let power = Fixed::of(&stride, places);
            stride = &stride * &z;
            power
        })
        .collect();
    let mut sums = [Ball::ZERO, Ball::ZERO];
    for (first, weight) in block_weights(&z, plan.count, block, steps).into_iter().rev() {
        if interrupt::is_requested() {
            return (Ball::unknown(bits), Ball::unknown(bits));
        }
        // A block whose terms are small needs that many fewer places.
        let dropped = (-weight).clamp(0, places);
        let [mut sum, mut weighted] = sums.map(|sum| {
            let stride = stride.at(sum.dyadic().0.bit_len() as u64 + block * plan.steepest + 64);
            Fixed::of(&(sum * stride), places - dropped)
        });
        for k in (first..plan.count.min(first + block)).rev() {
            sum.add(&powers[(k - first) as usize].without(dropped));
            if let Some(d) = d.as_ref().filter(|_| k > 0) {
                let mut share = sum.clone();
                share.scale(d(k.into()));
                weighted.add(&share);
                weighted.scale(steps(k.into()));
            }
            if k > 0 {
                sum.scale(steps(k.into()));
            }
        }
        sums = [sum, weighted].map(|sum| sum.to_ball(places - dropped, bits));
    }
    sums.into()
}

/// The first term of each block, and about the binary exponent by which its sum is multiplied: that
/// of `z` times the term before. The block's own steps are in its sum.
fn block_weights(z: &Ball, count: u64, block: u64, steps: &impl Steps) -> Vec<(u64, i64)> {
    let (size, mut term, mut weights) = (z.upper_bound(), Bound::ONE, vec![(0, 0)]);
    for k in 1..count {
        let (p, q) = steps(k.into());
        weights.extend(k.is_multiple_of(block).then(|| (k, (term * size).exponent())));
        term = term * size * Bound::from(p as f64 / q as f64);
    }
    weights
}

/// Binary splitting: a sum of products as one fraction, built from halves of equal length.
pub struct Splitting<F> {
    /// For each `k`, the step `p / q · 2^twos` and a factor `a` of that term alone.
    pub term: F,
    pub twos: i64,
    /// About how many bits a term adds.
    pub length: u64,
    pub bits: u64,
}

impl<F: Fn(u64) -> [IBig; 3] + Sync> Splitting<F> {
    /// `P = Π p`, if it is needed, `Q = Π q`, and `T`, where `T / Q = Σₖ aₖ Πⱼ≤ₖ pⱼ / qⱼ`. They are
    /// balls, so they are exact until they outgrow the precision.
    pub fn over(&self, terms: Range<u64>, needs_product: bool) -> [Ball; 3] {
        let count = terms.end - terms.start;
        let length = count * (self.length + self.twos.unsigned_abs());
        if count <= 1 || length <= 1024 {
            return self.one_by_one(terms);
        }
        if interrupt::is_requested() {
            return [(); 3].map(|()| Ball::unknown(self.bits));
        }
        let middle = terms.start + count / 2;
        let ([p, q, t], [next_p, next_q, next_t]) = join(
            length > THREAD_BITS,
            || self.over(terms.start..middle, true),
            || self.over(middle..terms.end, needs_product),
        );
        let ((left, q), (right, p)) = join(
            length.min(self.bits) > 4 * THREAD_BITS,
            || (&t * &next_q, &q * &next_q),
            || (&p * next_t, if needs_product { &p * next_p } else { Ball::ZERO }),
        );
        [p, q, left + right]
    }

    fn one_by_one(&self, terms: Range<u64>) -> [Ball; 3] {
        let (up, down) = (self.twos.max(0) as usize, self.twos.min(0).unsigned_abs() as usize);
        let twos = (terms.end - terms.start) as i64 * down as i64;
        let [mut p, mut q, mut t] = [IBig::ONE, IBig::ONE, IBig::ZERO];
        for [next_p, next_q, factor] in terms.map(&self.term) {
            p *= next_p << up;
            t = ((t * &next_q) << down) + &p * factor;
            q *= next_q;
        }
        [Ball::new(p, 0, self.bits), Ball::new(q, twos, self.bits), Ball::new(t, 0, self.bits)]
    }
}

/// `atanh t`, or `atan t` if it `alternates`, for a tiny `t`. For `|t| ≤ 1/2` the terms from `t^k`
/// on add up to less than `|t|^k`.
pub fn odd_powers(t: &Ball, alternates: bool) -> Ball {
    if t.upper_bound().exponent() >= -1 {
        return t.clone().widened(Bound::INFINITE);
    }
    let negligible = t.upper_bound().scaled(-(t.precision() as i64)).max(t.radius().scaled(-8));
    let (mut sum, mut power, mut divisor) = (t.clone(), t.clone(), 3);
    let (mut square, step) = (None, t.upper_bound() * t.upper_bound());
    while power.upper_bound() * step > negligible {
        // Each term needs only the bits that are above the last of the sum.
        let below = (t.top() - (power.upper_bound() * step).exponent() - 64).max(0);
        let bits = t.precision().saturating_sub(below as u64);
        let square = square.get_or_insert_with(|| t.at(bits).square().negated_if(alternates));
        power = power.at(bits) * square.at(bits);
        sum = sum + &power / divisor;
        divisor += 2;
    }
    sum.widened(power.upper_bound() * step)
}

/// The bits of a midpoint below 1 in runs of doubling length. A function of each is a series of
/// few short terms or of fewer long ones (Brent's bit-burst), and its addition law joins them.
pub fn bursts(x: &Ball) -> Vec<Point> {
    let (mut runs, mut rest, mut places) = (Vec::new(), x.midpoint(), 16);
    while !rest.is_zero() {
        let run = Ball::new(rest.abs().mantissa_at(-places).0, -places, x.precision() + 2);
        let run = run.negated_if(rest.midpoint_sign().is_lt());
        rest = rest - &run;
        runs.extend((!run.is_zero()).then(|| Point::midpoint_of(&run)));
        places *= 2;
    }
    runs
}

/// Joins a function of each of some points, which are at least one, by `law`.
pub fn combined<T: Send>(
    points: &[Point],
    function: &(impl Fn(&Point) -> T + Sync),
    law: fn(T, T) -> T,
) -> T {
    if let [only] = points {
        return function(only);
    }
    let (early, late) = points.split_at(points.len() / 2);
    let (early, late) =
        join(true, || combined(early, function, law), || combined(late, function, law));
    law(early, late)
}
