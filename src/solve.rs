//! Finds a root between two points at which a function has opposite signs.
//!
//! The bracket is narrowed by quadratic interval refinement (Abbott): a secant picks one cell of a
//! grid, and the signs at its edges confirm it. Each success squares the fineness of the grid, and
//! each failure falls back on bisection. The grids are powers of two, so the points that are tried do
//! not hang on the precision, and neither does which of several roots is found.
//!
//! A change of sign is a root only if the function is continuous there. So it is run once more, on
//! the whole of the last bracket. Any pole or jump in that is a decision that its bounds leave open.

use std::cmp::Ordering;

use crate::number::{Ball, Context, Cost, MathError, MathResult, Number, simplest_within};

const NO_CHANGE: MathError = MathError::NoRoot("the block has the same sign at both ends");
const POLE: MathError = MathError::NoRoot("the block has a pole, or a gap, between the ends");
const JUMP: MathError = MathError::NoRoot("the block jumps across 0 and never gives it");

/// The grid of the first secant has 2 to the power of this many cells.
const FIRST_GAIN: i64 = 4;
/// A bracket that after so many rounds spans this many powers of two is halved by its exponents.
const PATIENT_ROUNDS: u32 = 40;
const WIDE_SPAN: i64 = 32;
/// The search for a root beside 0 ends at this power of two, some 600,000 places in.
const LEAST_EXPONENT: i64 = -(1 << 21);

/// A function whose root is sought.
pub trait Equation {
    fn context(&self) -> &Context;
    fn at(&mut self, x: &Number) -> MathResult;
}

/// An equation that needs no machine.
struct Plain<'a, F>(&'a Context, F);

impl<F: Fn(&Number) -> MathResult> Equation for Plain<'_, F> {
    fn context(&self) -> &Context {
        self.0
    }

    fn at(&mut self, x: &Number) -> MathResult {
        self.0.admit(self.1(x))
    }
}

/// As [`root`], of a function of numbers.
pub fn root_of(
    function: impl Fn(&Number) -> MathResult,
    [a, b]: [&Number; 2],
    context: &Context,
) -> MathResult {
    root(&mut Plain(context, function), a, b)
}

/// An end of the bracket, and the function there.
struct End {
    x: Ball,
    y: Ball,
}

struct Search<'a> {
    equation: &'a mut dyn Equation,
    low: End,
    high: End,
    /// Whether the function is negative at the low end.
    rises: bool,
    bits: u64,
    /// Whether the signs near the root are lost in the function's own error.
    is_in_noise: bool,
}

/// A root from `a` to `b`, with the uncertainty that the function's own gives it.
pub fn root(equation: &mut dyn Equation, a: &Number, b: &Number) -> MathResult {
    if a.special().is_some() || b.special().is_some() {
        return Err(MathError::NoRoot("the ends must be finite"));
    }
    let (a, b) = (&*equation.context().real(a)?, &*equation.context().real(b)?);
    let (a, b) = if equation.context().is_less(b, a) { (b, a) } else { (a, b) };
    let (root, residue) = between(equation, a.nominal(), b.nominal())?;
    if !residue.is_measured() {
        return equation.context().admit(Ok(root));
    }
    // By the implicit function theorem, the root moves by the function's move over its slope. That
    // slope is the covariance of the function with an argument of unit variance.
    let probe = Number::measurement(root.clone(), Number::ONE);
    let (moved, context) = (equation.at(&probe)?, equation.context());
    let shift = residue.with_value(Number::ZERO).div(&context.covariance(&moved, &probe)?, context);
    context.admit(Ok(root.sub(&shift.map_err(|_| MathError::NoSlope)?)))
}

/// A root between two finite numbers in order, and the function's value there.
fn between(equation: &mut dyn Equation, a: &Number, b: &Number) -> MathResult<(Number, Number)> {
    let bits = equation.context().pass.precision;
    let mut ends = Vec::new();
    for x in [a, b] {
        let y = equation.at(x)?;
        match equation.context().sign(&y) {
            None => return Err(MathError::NoRoot("the block gives NaN at an end")),
            Some(Ordering::Equal) => return Ok((x.clone(), y)),
            // An infinite end has a sign, which is all that bisection needs.
            Some(sign) => ends.push((x.to_ball(bits + 32), finite(&y, bits), sign)),
        }
    }
    let rises = ends[0].2.is_lt();
    if ends[0].2 == ends[1].2 {
        return Err(NO_CHANGE);
    }
    let [low, high] = [0, 1].map(|end| End { x: ends[end].0.clone(), y: ends[end].1.clone() });
    let mut search = Search { equation, low, high, rises, bits, is_in_noise: false };
    search.narrow()?;
    search.confirm()
}

fn finite(y: &Number, bits: u64) -> Ball {
    if y.special().is_some() { y.signum().into() } else { y.to_ball(bits) }
}

impl Search<'_> {
    fn width(&self) -> Ball {
        (&self.high.x - &self.low.x).midpoint()
    }

    /// The power of two just above the width. The odd factor keeps a width that is one itself, but
    /// for its rounding, from falling on either side by the precision.
    fn scale(&self) -> i64 {
        (self.width() * 127).top() - 7
    }

    /// The power of two of the finest grid that the precision can tell apart.
    fn finest(&self) -> i64 {
        self.low.x.top().max(self.high.x.top()) - self.bits as i64
    }

    fn is_done(&self) -> bool {
        self.is_in_noise || self.width().top() <= self.finest() + 2
    }

    fn narrow(&mut self) -> MathResult<()> {
        let (mut gain, mut rounds) = (0, 0);
        while !self.is_done() {
            self.equation.context().pass.charge(Cost::Step, 8)?;
            rounds += 1;
            if gain >= FIRST_GAIN && self.secant(gain)? {
                gain *= 2;
            } else if !self.is_done() {
                self.bisect(rounds > PATIENT_ROUNDS)?;
                gain = (gain / 2).max(FIRST_GAIN);
            }
        }
        Ok(())
    }

    /// The multiple of `2^twos` near `x`. Half-way points are common, and rounding would decide them,
    /// so the boundary is put a little aside.
    fn on_grid(&self, x: &Ball, twos: i64) -> Ball {
        let steps = (x.midpoint().scaled(-twos) + Ball::new(1001, -11, 0)).mantissa_at(0).0;
        Ball::new(steps, twos, self.bits + 32)
    }

    fn bisect(&mut self, may_leap: bool) -> MathResult<()> {
        let [low, high] = [&self.low.x, &self.high.x];
        let (near, far) = if low.top() < high.top() { (low, high) } else { (high, low) };
        let is_one_sided = near.is_zero() || near.midpoint_sign() == far.midpoint_sign();
        if far.top() < LEAST_EXPONENT {
            return Err(JUMP);
        }
        let x = if may_leap && is_one_sided && far.top() - near.top() > WIDE_SPAN {
            let least = near.top().max(far.top().min(0) * 3 - 2 * WIDE_SPAN);
            Ball::new(far.midpoint_sign() as i64, least.midpoint(far.top()), self.bits + 32)
        } else {
            self.on_grid(&(low + high).scaled(-1), self.scale() - 2)
        };
        self.probe(x)
    }

    /// Returns whether the root was in the cell that the secant points to.
    fn secant(&mut self, gain: i64) -> MathResult<bool> {
        let twos = (self.scale() - gain).max(self.finest());
        let share = self.low.y.midpoint() / (self.low.y.midpoint() - self.high.y.midpoint());
        let x = self.on_grid(&(&self.low.x + self.width() * share), twos);
        self.probe(x.clone())?;
        let way = if (&x - &self.low.x).midpoint_sign().is_le() { 1 } else { -1 };
        self.probe(x + Ball::new(way, twos, 0))?;
        Ok(self.width().top() <= twos + 1)
    }

    fn is_inside(&self, x: &Ball) -> bool {
        [x - &self.low.x, &self.high.x - x].iter().all(|gap| gap.midpoint_sign().is_gt())
    }

    /// The function at a point that is inside the bracket.
    fn value(&mut self, x: &Number) -> MathResult {
        match self.equation.at(x) {
            Err(MathError::DivisionByZero { .. } | MathError::Pole { .. }) => Err(POLE),
            Ok(y) if y.special().is_some() => Err(POLE),
            outcome => outcome,
        }
    }

    fn end_at(&mut self, x: Ball) -> MathResult<End> {
        let y = self.value(&Number::bounded(x.at(self.bits + 32)))?.to_ball(self.bits);
        Ok(End { x, y })
    }

    /// Moves the end that has the same sign to a point, if that is inside the bracket.
    fn probe(&mut self, x: Ball) -> MathResult<()> {
        if self.is_in_noise || !self.is_inside(&x) {
            return Ok(());
        }
        let end = self.end_at(x)?;
        match end.y.sign() {
            None => return self.surround(&end.x),
            Some(Ordering::Equal) => {
                (self.low.x, self.high.x, self.is_in_noise) = (end.x.clone(), end.x, true)
            }
            Some(_) => self.take(end),
        }
        Ok(())
    }

    fn take(&mut self, end: End) {
        let is_low = end.y.midpoint_sign().is_lt() == self.rises;
        *if is_low { &mut self.low } else { &mut self.high } = end;
    }

    /// Closes in on a point at which the sign is lost, by the nearest on each side that have one.
    fn surround(&mut self, x: &Ball) -> MathResult<()> {
        let mut found = Vec::new();
        for way in [-1, 1] {
            // The steps grow by a share of the precision, so that there are few at any.
            let growth = (self.bits / 32) as usize;
            for twos in (self.finest()..self.width().top()).step_by(growth) {
                let beside = x + Ball::new(way, twos, 0);
                if !self.is_inside(&beside) {
                    break;
                }
                let end = self.end_at(beside)?;
                if end.y.sign().is_some_and(Ordering::is_ne) {
                    found.push((way, end));
                    break;
                }
            }
        }
        // A function that falls here in a bracket that rises has a root here all the same.
        if let [(_, below), (_, above)] = &found[..]
            && below.y.midpoint_sign() != above.y.midpoint_sign()
        {
            self.rises = below.y.midpoint_sign().is_lt();
        }
        for (_, end) in found {
            if self.is_inside(&end.x) {
                self.take(end);
            }
        }
        // Where the function only touches 0, the bracket has moved past the point.
        self.is_in_noise = self.is_inside(x);
        Ok(())
    }

    fn confirm(&mut self) -> MathResult<(Number, Number)> {
        let half = (&self.high.x - &self.low.x).scaled(-1);
        let bracket = (&self.low.x + &half).widened(half.upper_bound()).at(self.bits);
        if let Some(fraction) = simplest_within(&bracket)
            && let residue = self.value(&fraction)?
            && residue.nominal().is_zero()
        {
            return Ok((fraction, residue));
        }
        let root = Number::bounded(bracket);
        let residue = self.value(&root)?;
        match residue.to_ball(self.bits).sign() {
            Some(Ordering::Less | Ordering::Greater) => Err(JUMP),
            _ => Ok((root, residue)),
        }
    }
}
