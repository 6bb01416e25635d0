//! Ziv's strategy: run at a low precision, and again at a higher one until every rounding and every
//! decision is certain. This module alone decides when to run again, at what precision, and when to stop.
//!
//! A run has up to three stages. Passes go on until one leaves nothing open. If that one rests on a
//! tie, further passes test the tie. If the effort runs out first, the best pass stands, with a warning.

use std::f64::consts::LOG10_2;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::pass::{Doubts, FIRST_PRECISION, Pass, THOROUGH_TIE_BITS, TIE_BITS, TURN_WORK, Tally};
use crate::interrupt;

/// The work that any program may spend on computing again: about a second.
const BASE_WORK: u64 = 1_000_000_000;
/// The work that each operation of a program adds to that: a step at 1,000 digits, or a
/// function at 40. A long loop can then outrun the widening of its own bounds.
const ALLOWANCE: Tally = Tally { steps: 2000, elementary: 2000, special: 10_000 };
/// Where many digits are shown, each also adds its price at that precision, for so many passes.
const SHOWN_PASSES: u64 = 6;
/// The work for testing ties: some tens of milliseconds, which a script does not notice.
const TIE_WORK: u64 = 50_000_000;
/// What a pass has beyond the bits that it is known to need. With a double's 53 it makes the first
/// precision, and it lets some thousands of operations each lose an ulp with room to spare.
const GUARD_BITS: u64 = 43;
/// A tie may turn out a near miss at far less than its full precision. So a pass has at most this many
/// times the bits of the last, or else `FREE_LEAP`, which costs little, or else what it is sure to need.
const MOST_GROWTH: u64 = 8;
const FREE_LEAP: u64 = 4096;
/// After so many passes each doubles the precision, since making up what was missing may never end.
const CAREFUL_PASSES: u32 = 2;
/// Each test of a tie has this many times the bits of the last, so the last one costs most of the work.
const TEST_GROWTH: u64 = 4;

/// The precision of the latest pass, for a display of progress.
static WORKING_PRECISION: AtomicU64 = AtomicU64::new(0);

pub fn working_digits() -> u64 {
    (WORKING_PRECISION.load(Relaxed) as f64 * LOG10_2) as u64
}

/// How much the output shows of a value besides its digits, from the most to the least.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Shows {
    /// Its exact part, its correction and its scale. So does a value that is kept for later use.
    #[default]
    Parts,
    /// Whether it is exact, so no fraction may be shortened.
    Exactness,
    Digits,
}

/// What the output needs.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub bits: u64,
    pub shows: Shows,
}

impl Goal {
    pub const DOUBLE: Self = Self { bits: 53, shows: Shows::Parts };

    /// The least precision at which ties can be seen.
    fn tie_precision(self) -> u64 {
        self.bits + TIE_BITS + GUARD_BITS
    }
}

/// A pass that has been run.
pub struct Attempt<T> {
    pub outcome: T,
    pub has_failed: bool,
    /// What it would print, by which two passes are compared.
    pub text: Vec<u8>,
    pub pass: Pass,
}

impl<T> Attempt<T> {
    /// Whether it leaves nothing open. An error may be due to a fraction that was shortened.
    fn is_closed(&self) -> bool {
        if self.has_failed && (self.pass.is_out_of_work() || self.pass.shortened.get()) {
            self.pass.distrust(0);
        }
        !self.pass.is_open()
    }
}

/// The effort ran out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unconfirmed {
    /// How many leading digits are proved.
    pub digits: u64,
    /// Whether two precisions far apart print the same. That is no proof: both can fall into the same
    /// wrong fixed point.
    pub agrees: bool,
}

impl Unconfirmed {
    /// What a pass leaves open, if it is the last.
    pub fn of(pass: &Pass) -> Option<Self> {
        let digits = |doubts: Doubts| (doubts.proved_bits as f64 * LOG10_2) as u64;
        pass.doubts.get().map(|doubts| Self { digits: digits(doubts), agrees: false })
    }
}

/// The pass that stands, and the warning that goes with it.
type Verdict<T> = (Attempt<T>, Option<Unconfirmed>);

#[derive(Clone, Debug)]
pub struct Effort {
    goal: Goal,
    first_precision: u64,
    /// What is left of the base work, for programs that share it, as the rows of a table do.
    balance: u64,
    tie_work: u64,
    may_estimate: bool,
}

impl Effort {
    pub fn new(goal: Goal) -> Self {
        let first_precision = FIRST_PRECISION.max(goal.bits + GUARD_BITS);
        // An estimate has fewer bits than even the least precision.
        let may_estimate = first_precision == FIRST_PRECISION;
        Self { goal, first_precision, balance: BASE_WORK, tie_work: TIE_WORK, may_estimate }
    }

    /// With only one part in `parts` of the work.
    pub fn shared(self, parts: u64) -> Self {
        Self { balance: self.balance / parts, tie_work: self.tie_work / parts, ..self }
    }

    /// For the rows of a table, which are refined one by one within a pass. Their ties are not tested.
    pub fn within(pass: &Pass) -> Self {
        let goal = Goal {
            bits: pass.asked,
            shows: if pass.shortens { Shows::Digits } else { Shows::Parts },
        };
        Self {
            goal,
            first_precision: pass.precision,
            balance: BASE_WORK,
            tie_work: 0,
            may_estimate: false,
        }
    }

    /// A first pass for what may not be able to run again, which therefore has a wide margin.
    pub fn with_margin(&self) -> Pass {
        let mut pass = self.pass(self.goal.tie_precision());
        pass.shortens = self.goal.shows == Shows::Digits;
        pass
    }

    pub fn first(&self) -> Pass {
        let mut pass = self.tentative(self.first_precision);
        pass.may_estimate = self.may_estimate;
        pass.shortens = self.goal.shows == Shows::Digits;
        pass
    }

    fn pass(&self, precision: u64) -> Pass {
        let mut pass = Pass::new(precision, self.goal.bits);
        pass.shows = self.goal.shows;
        pass
    }

    fn tentative(&self, precision: u64) -> Pass {
        WORKING_PRECISION.store(precision, Relaxed);
        let mut pass = self.pass(precision);
        pass.is_tentative = true;
        pass
    }

    /// Runs passes until one stands.
    pub fn run<T>(&mut self, mut attempt: impl FnMut(Pass) -> Attempt<T>) -> Verdict<T> {
        let first = attempt(self.first());
        self.refine(first, attempt)
    }

    /// The same, after a first pass.
    pub fn refine<T>(
        &mut self,
        mut latest: Attempt<T>,
        mut attempt: impl FnMut(Pass) -> Attempt<T>,
    ) -> Verdict<T> {
        // Estimates only save time. Where they do not settle everything, all goes as if there were none.
        if latest.pass.estimated.get()
            && (latest.has_failed || latest.pass.is_provisional())
            && !interrupt::is_requested()
        {
            self.may_estimate = false;
            latest = attempt(self.first());
        }
        let (mut history, mut finished) = (History::default(), Vec::new());
        let standing = loop {
            if interrupt::is_requested() {
                break Some(latest);
            }
            if latest.is_closed() {
                match self.test_ties(&latest.pass, &mut history, &mut attempt) {
                    Some(tested) => latest = tested,
                    None => break Some(latest),
                }
                continue;
            }
            history.record(&latest.pass);
            let next = self.next(&latest.pass, &history);
            if !latest.pass.is_abandoned() {
                finished = finished.pop().into_iter().chain([latest]).collect();
            }
            match next {
                Some(pass) => latest = attempt(pass),
                None => break None,
            }
        };
        self.balance = self.work_left(&history);
        standing.map_or_else(|| self.give_up(finished, attempt), |standing| (standing, None))
    }

    /// Runs a closed pass again with more bits, if it rests on a tie that could be tested further and
    /// there is work for that. `None` leaves it standing.
    fn test_ties<T>(
        &self,
        closed: &Pass,
        history: &mut History,
        attempt: &mut impl FnMut(Pass) -> Attempt<T>,
    ) -> Option<Attempt<T>> {
        let missing =
            (self.goal.bits + THOROUGH_TIE_BITS).checked_sub(closed.weakest_tie.get()?)?;
        let precision =
            (closed.precision + missing + GUARD_BITS).min(TEST_GROWTH * closed.precision);
        let left = self
            .tie_work
            .checked_sub(history.spent_on_ties)
            .filter(|&left| closed.work_at(precision) <= left)?;
        let mut pass = self.tentative(precision);
        pass.tie_cap = closed.tie_cap;
        // A loop that runs until two values tie takes more turns at a higher precision.
        pass.limit(left, left / TURN_WORK);
        let tested = attempt(pass);
        history.spent_on_ties += tested.pass.work_at(precision).max(1);
        // A failure that only more digits bring, such as a limit on them, says nothing of the tie.
        (!tested.pass.is_abandoned() && !tested.pass.has_met_limit()).then_some(tested)
    }

    /// Picks the pass to show when the effort has run out, from the last two that came to their end.
    fn give_up<T>(
        &self,
        mut finished: Vec<Attempt<T>>,
        mut attempt: impl FnMut(Pass) -> Attempt<T>,
    ) -> Verdict<T> {
        // A long program that guesses early has had no pass to its end.
        let mut to_the_end = |precision| attempt(self.pass(precision));
        let best = finished.pop().filter(|best| best.pass.precision >= self.goal.tie_precision());
        let best = best.unwrap_or_else(|| to_the_end(self.goal.tie_precision()));
        let unconfirmed = Unconfirmed::of(&best.pass).map(|unconfirmed| {
            let half = best.pass.precision / 2;
            let earlier = finished.pop().filter(|earlier| earlier.pass.precision <= half);
            let earlier = earlier.unwrap_or_else(|| to_the_end(half.min(self.first_precision)));
            let has_text = !best.has_failed && !earlier.has_failed && !best.text.is_empty();
            Unconfirmed { agrees: has_text && earlier.text == best.text, ..unconfirmed }
        });
        (best, unconfirmed)
    }

    fn work_left(&self, history: &History) -> u64 {
        let shown = self.first_precision.max(history.shown_bits);
        let long = if shown > FIRST_PRECISION { history.tally.at(Tally::prices(shown)) } else { 0 };
        let earned = history.tally.at(ALLOWANCE).saturating_add(long.saturating_mul(SHOWN_PASSES));
        self.balance.saturating_add(earned).saturating_sub(history.spent)
    }

    /// The pass after one that left something open, if there is effort for one.
    fn next(&self, last: &Pass, history: &History) -> Option<Pass> {
        let (doubts, floor, left) =
            (last.doubts.get()?, self.goal.tie_precision(), self.work_left(history));
        let with = |missing: u64| last.precision.saturating_add(missing).saturating_add(GUARD_BITS);
        let least = if history.passes > CAREFUL_PASSES { 2 * last.precision } else { 0 };
        let needed = with(doubts.missing_bits).max(least).max(floor);
        let longest_leap =
            FREE_LEAP.max(MOST_GROWTH * last.precision).max(with(doubts.surely_missing_bits));
        let precision =
            history.affordable(needed.min(longest_leap).max(floor), needed, floor, left);
        // A pass that falls short of the need, and does not even double the last, would show nothing new.
        if precision < needed && precision < 2 * last.precision && last.precision >= floor {
            return None;
        }
        let mut pass = self.tentative(precision);
        pass.tie_cap = history.tie_cap();
        if precision > floor {
            pass.limit(left, u64::MAX);
        }
        Some(pass)
    }
}

/// What the passes so far have shown.
#[derive(Default)]
struct History {
    passes: u32,
    finished: u32,
    spent: u64,
    spent_on_ties: u64,
    /// The most operations in one pass.
    tally: Tally,
    shown_bits: u64,
    tie_bits: u64,
}

impl History {
    /// A loop that runs until two values are equal makes terms as small as the precision, so its span
    /// would always be ahead. Spans are therefore those of the first so many whole passes.
    const SPANNING_PASSES: u32 = 2;

    fn record(&mut self, pass: &Pass) {
        let (tally, doubts) = (pass.tally.get(), pass.doubts.get().unwrap_or_default());
        self.spent += tally.at(Tally::prices(pass.precision));
        self.tally = self.tally.zip(tally, u64::max);
        self.shown_bits = self.shown_bits.max(doubts.shown_bits);
        if self.finished < Self::SPANNING_PASSES {
            self.tie_bits = self.tie_bits.max(doubts.tie_bits);
        }
        self.passes += 1;
        self.finished += u32::from(!pass.is_abandoned());
    }

    fn tie_cap(&self) -> u64 {
        if self.finished < Self::SPANNING_PASSES { u64::MAX } else { self.tie_bits }
    }

    /// Lowers a precision by quarters until the work pays for it, but not below `floor`. A pass that
    /// has less than is `needed` will not be the last, so it may take only half of the work.
    fn affordable(&self, mut precision: u64, needed: u64, floor: u64, work: u64) -> u64 {
        let share = |precision| if precision < needed { work / 2 } else { work };
        while precision > floor && self.tally.at(Tally::prices(precision)) > share(precision) {
            precision = (precision * 3 / 4).max(floor);
        }
        precision
    }
}
