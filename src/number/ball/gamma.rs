//! The gamma function of a positive argument.

use std::f64::consts::{E, LOG2_E, TAU};
use std::ops::Range;
use std::sync::{Arc, RwLock};

use dashu_int::{IBig, UBig};

use super::series::{self, Splitting};
use super::{Argument, Ball, Bound, Point, constants};
use crate::interrupt;
use crate::number::exact::parallel::join;

/// Up to here Stirling's series serves any argument. Its coefficients take cubic time, so beyond
/// this it serves only arguments that are large enough to need few of them.
const STIRLING_BITS: u64 = 3000;

/// The value `e^exponent · factor`, from which both Γ and its logarithm are one step.
pub struct Gamma {
    pub exponent: Ball,
    pub factor: Ball,
}

pub fn gamma(x: &Argument) -> Gamma {
    let (bits, size) = (x.ball.precision(), x.ball.to_f64());
    if size > 16.0 * bits as f64 {
        return stirling(&x.ball);
    }
    if bits <= STIRLING_BITS {
        let steps = (bits as f64 / 4.0 + 2.0 - size).max(0.0) as i64;
        let passed = (0..steps).fold(Ball::from(1), |product, step| product * (&x.ball + step));
        let Gamma { exponent, factor } = stirling(&(&x.ball + steps));
        return Gamma { exponent, factor: factor / passed };
    }
    by_integral(x, (size - 0.5).max(0.0) as i64)
}

/// `ln Γ(x) = (x - ½) ln x - x + ½ ln 2π + Σ B₂ₖ / (2k (2k - 1) x^(2k - 1))`. For positive `x` the
/// error is below the first term left out.
fn stirling(x: &Ball) -> Gamma {
    let (bits, step) =
        (x.precision(), (x.midpoint() * Ball::of_double(TAU, 0)).at(0).square().size());
    // This estimate of the terms only picks how many to take.
    let (mut count, mut term) = (1, Bound::ONE / x.size());
    while term.exponent() > -(bits as i64) && count < bits {
        term = term * Bound::from((2 * count * (2 * count - 1)) as f64) / step;
        count += 1;
    }
    let (inverse, coefficients) = (x.recip(), coefficients(count as usize, bits));
    let square = inverse.square();
    let mut terms = coefficients[..count as usize].iter().rev();
    let omitted = Ball::ZERO.widened(terms.next().map_or(Bound::INFINITE, Ball::upper_bound));
    let sum = terms.fold(omitted, |sum, coefficient| sum * &square + coefficient.at(bits));
    let exponent = (x - Ball::new(1, -1, 0)) * x.ln() - x + sum * inverse;
    Gamma { exponent, factor: constants::pi(bits).scaled(1).sqrt() }
}

/// At least `count` coefficients of Stirling's series, from the tangent numbers `T`: the `k`th is
/// `±Tₖ / ((2k - 1) 4ᵏ (4ᵏ - 1))`.
fn coefficients(count: usize, bits: u64) -> Arc<[Ball]> {
    static KEPT: RwLock<Option<Arc<[Ball]>>> = RwLock::new(None);
    if let Ok(kept) = KEPT.read()
        && let Some(kept) =
            kept.as_ref().filter(|kept| kept.len() >= count && kept[0].precision() >= bits)
    {
        return Arc::clone(kept);
    }
    let mut tangents = vec![UBig::ONE];
    (1..count).for_each(|k| tangents.push(&tangents[k - 1] * k));
    for round in 1..count {
        if interrupt::is_requested() {
            return vec![Ball::unknown(bits); count].into();
        }
        for k in round..count {
            let before = &tangents[k - 1] * (k - round);
            tangents[k] *= k - round + 2;
            tangents[k] += before;
        }
    }
    let coefficient = |(k, tangent): (usize, UBig)| {
        let divisor = ((UBig::ONE << (2 * k)) - 1u8) * (2 * k - 1);
        (Ball::new(tangent, -2 * k as i64, bits) / Ball::new(divisor, 0, bits))
            .negated_if(k % 2 == 0)
    };
    let computed: Arc<[Ball]> = (1..).zip(tangents).map(coefficient).collect();
    if let Ok(mut kept) = KEPT.write() {
        *kept = Some(Arc::clone(&computed));
    }
    computed
}

/// For `s = x - steps` in `0..2`, Euler's integral as far as `N` is
/// `N^s e^-N / s · Σ Nᵏ / ((s + 1) … (s + k))`, and the rest of it is below `(N + 1) e^-N`. From the
/// term `eN` on, the terms are below 1 and fall by more than halves.
fn by_integral(x: &Argument, steps: i64) -> Gamma {
    let bits = x.ball.precision() + 32;
    let (s, end) = (x.ball.at(bits) - steps, (bits as f64 * 0.7) as i64);
    let (sum, passed) = match x.fraction {
        Some((num, den)) => {
            let den = i128::from(den);
            let num = i128::from(num) - i128::from(steps) * den;
            let term = |k: u64| [(num + i128::from(k) * den).into(), den.into(), IBig::ZERO];
            let [p, q, _] =
                Splitting { term, twos: 0, length: 64, bits }.over(0..steps as u64, true);
            (series::sum(&Point::new(i128::from(end) * den, 1), 0, |k| (1, num + k * den)), p / q)
        }
        None => (
            integral_series(&s, end).widened(Bound::ONE),
            Powers::new(&(&s - 1)).steps(1..steps + 1, 1).0,
        ),
    };
    // In units of `N^s e^-N`, which is more than `e^-N`.
    let is_within = s.sign().is_some() && s.upper_bound() < Bound::two_to(1);
    let rest = if is_within { Bound::from((end + 1) as f64) } else { Bound::INFINITE };
    let exponent = &s * Ball::new(end, 0, bits).ln() - end;
    Gamma { exponent, factor: (sum / s).widened(rest) * passed }
}

/// `Σ Nᵏ / ((s + 1) … (s + k))` as far as `k = eN`, by Horner's rule on a few stretches of terms. Past
/// the largest, at `k = N`, the term at `k = uN` is `e^(N (u ln u - u + 1))` times smaller than that, and a
/// stretch needs that many fewer bits.
fn integral_series(s: &Ball, base: i64) -> Ball {
    const STRETCHES: [f64; 7] = [0.0, 1.3, 1.7, 2.0, 2.3, 2.5, E];
    let term = |u: f64| (u * base as f64) as i64 + 1 + i64::from(u > 0.0);
    let stretch = |rest: Ball, ends: &[f64]| {
        let u = ends[0].max(1.0);
        let spared = base as f64 * LOG2_E * (u * libm::log(u) - u + 1.0) * 0.99;
        let s = s.at(s.precision() - spared as u64);
        let (product, added) = Powers::new(&s).steps(term(ends[0])..term(ends[1]), base);
        (added + rest) / product
    };
    STRETCHES.windows(2).rev().fold(Ball::ZERO, stretch) + 1
}

/// How many factors are multiplied out as polynomials with short coefficients, which spares most long
/// products. The work on the coefficients grows with the run, and this balances the two.
fn run_length(bits: u64) -> i64 {
    (bits.isqrt() as i64 / 6).max(8)
}

/// The powers of a ball up to the length of a run, in fixed point.
struct Powers {
    units: Vec<IBig>,
    places: u64,
    /// The most that any is off by.
    error: Bound,
}

impl Powers {
    fn new(x: &Ball) -> Self {
        let (mut powers, mut power) =
            (Self { units: Vec::new(), places: x.precision(), error: Bound::ZERO }, Ball::from(1));
        for _ in 0..=run_length(x.precision()) {
            let (units, dropped) = power.mantissa_at(-(powers.places as i64));
            powers.units.push(units);
            powers.error = powers.error.max(power.radius() + dropped);
            power = power * x;
        }
        powers
    }

    /// The value of a polynomial with no negative coefficient.
    fn value(&self, polynomial: &[IBig]) -> Ball {
        let units: IBig =
            polynomial.iter().zip(&self.units).map(|(factor, power)| factor * power).sum();
        let weight = Ball::new(polynomial.iter().sum::<IBig>(), 0, 0).upper_bound();
        Ball::new(units, -(self.places as i64), self.places).widened(self.error * weight)
    }

    /// Each factor takes `S` to `S (x + k) / N + 1`, and together they take it to `SP + A`. Returns `P`
    /// and `A`. So `A / P` is the sum of the first one, two and more of the `N / (x + k)` multiplied.
    fn steps(&self, factors: Range<i64>, base: i64) -> (Ball, Ball) {
        let run = run_length(self.places);
        let runs = (factors.end - factors.start + run - 1) / run;
        if interrupt::is_requested() {
            return (Ball::unknown(self.places), Ball::unknown(self.places));
        }
        if runs > 1 {
            let middle = factors.start + runs / 2 * run;
            let ((product, added), (next_product, next_added)) = join(
                runs > 16,
                || self.steps(factors.start..middle, base),
                || self.steps(middle..factors.end, base),
            );
            return (product * &next_product, added * next_product + next_added);
        }
        let (mut product, mut added, mut divisor) = (vec![IBig::ONE], Vec::new(), IBig::ONE);
        for k in factors {
            for polynomial in [&mut product, &mut added] {
                polynomial.push(IBig::ZERO);
                for degree in (0..polynomial.len()).rev() {
                    let (lower, this) = polynomial.split_at_mut(degree);
                    this[0] *= k;
                    lower.last().into_iter().for_each(|lower| this[0] += lower);
                }
            }
            divisor *= base;
            added[0] += &divisor;
        }
        let divisor = Ball::new(divisor, 0, self.places);
        (self.value(&product) / &divisor, self.value(&added) / divisor)
    }
}
