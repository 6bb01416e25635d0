//! One run of a program at one precision: what it may spend, and what it has left open.
//!
//! A decision that the bounds cannot make does not stop a pass. It is guessed and noted here, and
//! `effort` decides whether to run again. Work is counted in units that were about a nanosecond where
//! they were measured, and is never timed, so it runs out alike on every machine.

use std::cell::Cell;

use super::effort::Shows;
use crate::number::ball::INLINE_BITS;
use crate::number::exact::MathError;
use crate::number::value::MathResult;

/// The precision of a first pass. With the kernels' own guard bits it still needs no allocation.
pub const FIRST_PRECISION: u64 = 96;
/// A tie is at least agreement to 100 digits past those asked for,
pub(super) const TIE_BITS: u64 = 333;
/// and to this many times the span of its sources, since a series hides terms at powers of that.
const TIE_SPANS: u64 = 5;
/// With agreement to 2,000 digits past those asked for, a tie is not tested further.
pub(super) const THOROUGH_TIE_BITS: u64 = 6644;
/// A wrong guess may start an endless loop, so a pass that can be abandoned has only this much work,
/// and so many turns, after its first: about a tenth of a second of each.
const WORK_AFTER_GUESS: u64 = 100_000_000;
const TURNS_AFTER_GUESS: u64 = 2_000_000;
/// The work of a call or a turn of a loop, with the exact arithmetic that goes with it.
pub(super) const TURN_WORK: u64 = 50;
/// The precisions at which one function takes some seconds: 2,000,000 and 30,000 digits, with guard bits.
const MOST_ELEMENTARY_BITS: u64 = 6_700_000;
const MOST_SPECIAL_BITS: u64 = 101_000;

/// The kinds of inexact operation, by what they cost.
#[derive(Clone, Copy, Debug)]
pub enum Cost {
    Step,
    Elementary,
    Special,
}

/// A number for each kind of operation: how many there were, or the work of one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Tally {
    pub steps: u64,
    pub elementary: u64,
    pub special: u64,
}

impl Tally {
    /// The work of one operation of each kind. The constants are fitted to measurements: a product
    /// grows as Karatsuba's does and then as an FFT's, and a function is so many products.
    pub fn prices(precision: u64) -> Self {
        if precision <= INLINE_BITS {
            return Self { steps: 100, elementary: 400, special: 5000 };
        }
        let limbs = precision as f64 / 64.0;
        let doublings = libm::log2(limbs);
        let product = 120.0 + limbs * (3.5 * libm::exp2(0.6 * doublings)).min(24.0 * doublings);
        Self {
            steps: (product * (1.0 + 0.5 / doublings)) as u64,
            elementary: (product * (25.0 + 10.0 * doublings)) as u64,
            special: (product * (100.0 + 8.0 * limbs)) as u64,
        }
    }

    pub fn zip(self, other: Self, join: impl Fn(u64, u64) -> u64) -> Self {
        Self {
            steps: join(self.steps, other.steps),
            elementary: join(self.elementary, other.elementary),
            special: join(self.special, other.special),
        }
    }

    /// The work of these operations at some prices.
    pub fn at(self, prices: Self) -> u64 {
        let work = self.zip(prices, u64::saturating_mul);
        work.steps.saturating_add(work.elementary).saturating_add(work.special)
    }
}

/// What a pass could not decide.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Doubts {
    /// How many more bits would settle them all.
    pub missing_bits: u64,
    /// The bits that a long value lacked before anything was guessed, which no pass can do without.
    pub surely_missing_bits: u64,
    /// The most bits of agreement that any tie needed.
    pub tie_bits: u64,
    /// The most bits in a value that was to be shown whole.
    pub shown_bits: u64,
    /// The fewest bits of an output that are proved.
    pub proved_bits: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Pass {
    /// The bits of each midpoint.
    pub precision: u64,
    /// The bits that the output needs.
    pub(super) asked: u64,
    /// The most agreement that a tie needs, whatever its span.
    pub(super) tie_cap: u64,
    /// Whether fractions that are much longer than the precision may be made inexact.
    pub shortens: bool,
    pub(super) shows: Shows,
    /// Whether estimates may stand in for numbers, and whether any has.
    pub(super) may_estimate: bool,
    pub(super) estimated: Cell<bool>,
    /// Whether it may end early once it has guessed.
    pub(super) is_tentative: bool,
    prices: Tally,
    work_left: Cell<i64>,
    /// The calls and turns of loops so far, and the count at which it is abandoned.
    turns: Cell<u64>,
    most_turns: Cell<u64>,
    pub(super) tally: Cell<Tally>,
    /// The work that is the same at any precision.
    exact_work: Cell<u64>,
    pub(super) doubts: Cell<Option<Doubts>>,
    /// The least agreement that any tie was taken on.
    pub(super) weakest_tie: Cell<Option<u64>>,
    pub(super) shortened: Cell<bool>,
    met_limit: Cell<bool>,
    pub(super) is_showing: Cell<bool>,
    pub(super) overstates: Cell<bool>,
}

impl Pass {
    pub(super) fn new(precision: u64, asked: u64) -> Self {
        let (work_left, most_turns) = (i64::MAX.into(), u64::MAX.into());
        let prices = Tally::prices(precision);
        Self {
            precision,
            asked,
            tie_cap: u64::MAX,
            prices,
            work_left,
            most_turns,
            ..Self::default()
        }
    }

    /// To how many bits a value must agree with a boundary to be on it.
    pub fn tie_bits(&self, span: u64) -> u64 {
        (self.asked + TIE_BITS).max(span.saturating_mul(TIE_SPANS).min(self.tie_cap))
    }

    /// Has it abandoned after so much more work, or so many more turns.
    pub(super) fn limit(&self, work: u64, turns: u64) {
        self.work_left.update(|left| left.min(work.min(i64::MAX as u64) as i64));
        self.most_turns.update(|most| most.min(self.turns.get().saturating_add(turns)));
    }

    /// Counts operations that are about to be done, or refuses them.
    #[inline]
    pub fn charge(&self, cost: Cost, count: u64) -> MathResult<()> {
        let done = match (cost, self.precision) {
            (Cost::Step, _) => Tally { steps: count, ..Tally::default() },
            (Cost::Elementary, ..MOST_ELEMENTARY_BITS) => {
                Tally { elementary: count, ..Tally::default() }
            }
            (Cost::Special, ..MOST_SPECIAL_BITS) => Tally { special: count, ..Tally::default() },
            (Cost::Elementary, _) => return Err(self.refuse("2,000,000 digits of this function")),
            (Cost::Special, _) => return Err(self.refuse("30,000 digits of this function")),
        };
        self.tally.update(|tally| tally.zip(done, u64::wrapping_add));
        self.work_left.update(|left| left - done.at(self.prices) as i64);
        if self.work_left.get() < 0 { Err(MathError::Abandoned) } else { Ok(()) }
    }

    /// The error for what cannot be done at so high a precision.
    pub fn refuse(&self, limit: &'static str) -> MathError {
        self.met_limit.set(true);
        MathError::TooMuchWork(limit)
    }

    /// Counts work that another pass would have to do again, though it has no error.
    #[inline]
    pub fn note_exact_work(&self, work: u64) {
        self.exact_work.update(|done| done.saturating_add(work));
    }

    /// Counts a call, or a turn of a loop.
    #[inline(always)]
    pub fn turn(&self) -> MathResult<()> {
        self.turns.update(|turns| turns + 1);
        if self.turns.get() > self.most_turns.get() { Err(MathError::Abandoned) } else { Ok(()) }
    }

    /// All the work that it would be to run this pass at some precision.
    pub(super) fn work_at(&self, precision: u64) -> u64 {
        let exact = self.exact_work.get().saturating_add(self.turns.get() * TURN_WORK);
        self.tally.get().at(Tally::prices(precision)).saturating_add(exact)
    }

    /// Moves the work of a part, such as a row, into this pass.
    #[inline]
    pub fn take_work(&self, part: &Self) {
        self.tally.update(|tally| tally.zip(part.tally.take(), u64::wrapping_add));
        self.note_exact_work(part.exact_work.take());
        self.shortened.update(|before| before | part.shortened.take());
        self.estimated.update(|before| before | part.estimated.take());
    }

    /// The same for a part whose guesses and ties stand, too.
    pub fn include(&self, part: &Self) {
        self.take_work(part);
        part.doubts.get().inspect(|&doubts| self.showing(|| self.doubt(doubts)));
        part.weakest_tie.get().inspect(|&agreement| self.note_tie(agreement));
        self.overstates.update(|before| before | part.overstates());
    }

    /// Whether anything so far rests on a guess.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.doubts.get().is_some()
    }

    /// Whether a later pass may yet find otherwise, since this one has guessed or tied.
    pub fn is_provisional(&self) -> bool {
        self.is_open() || self.weakest_tie.get().is_some()
    }

    pub(super) fn is_out_of_work(&self) -> bool {
        self.work_left.get() < 0
    }

    /// Whether it has used a function at more digits than that allows.
    pub(super) fn has_met_limit(&self) -> bool {
        self.met_limit.get()
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.is_out_of_work() || self.turns.get() > self.most_turns.get()
    }

    pub(super) fn note_tie(&self, agreement: u64) {
        self.weakest_tie.update(|weakest| Some(weakest.unwrap_or(u64::MAX).min(agreement)));
    }

    /// Notes a guess. One that the program goes on from leaves nothing proved.
    #[cold]
    pub(super) fn doubt(&self, new: Doubts) {
        let proved_bits = if self.is_showing.get() { new.proved_bits } else { 0 };
        if self.is_tentative {
            self.limit(WORK_AFTER_GUESS, TURNS_AFTER_GUESS);
        }
        self.doubts.set(Some(self.doubts.get().map_or(Doubts { proved_bits, ..new }, |old| {
            Doubts {
                missing_bits: old.missing_bits.max(new.missing_bits),
                surely_missing_bits: old.surely_missing_bits,
                tie_bits: old.tie_bits.max(new.tie_bits),
                shown_bits: old.shown_bits.max(new.shown_bits),
                proved_bits: old.proved_bits.min(proved_bits),
            }
        })));
    }

    /// Notes that only a pass with so many more bits can be trusted.
    pub fn distrust(&self, missing_bits: u64) {
        self.doubt(Doubts { missing_bits, ..Doubts::default() });
    }

    /// Runs what only shows a value, so that a guess in it costs no more than that value's digits.
    #[inline]
    pub fn showing<T>(&self, show: impl FnOnce() -> T) -> T {
        let before = self.is_showing.replace(true);
        (show(), self.is_showing.set(before)).0
    }

    /// Whether more was made of a value with an error of its own than that error allows.
    pub fn overstates(&self) -> bool {
        self.overstates.get()
    }
}
