//! Decides when to compute again, at what precision, and when to stop.
//!
//! Effort is a count of work and never of time, so it runs out alike on every machine.

use std::f64::consts::LOG10_2;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::pass::{FIRST_BITS, Pass, TIE_BITS, Tally, prices};
use crate::interrupt;

/// The work that any program may spend on computing again: about a second.
const BASE_WORK: u64 = 1_000_000_000;
/// What each operation of a program adds to that: some ten times its cost in doubles.
const ALLOWANCES: Tally = [500, 2000, 10_000];
/// It also adds its price at the precision that is shown, so many times.
const SHOWN_PASSES: u64 = 6;
/// What a pass has beyond the bits that it is known to need.
const GUARD_BITS: u64 = 43;
/// A tie may turn out a near miss at far less than its full precision, so a pass has at most eight
/// times the bits of the last, or else this many, or else as many as it is sure to need.
const FREE_LEAP: u64 = 4096;

/// The precision of the latest pass, for a display of progress.
static WORKING_BITS: AtomicU64 = AtomicU64::new(0);

pub fn working_digits() -> u64 {
    (WORKING_BITS.load(Relaxed) as f64 * LOG10_2) as u64
}

/// What the output needs.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub bits: u64,
    /// Whether it shows if a value is exact, so that no fraction may be shortened.
    pub shows_exactness: bool,
}

impl Goal {
    pub const DOUBLE: Self = Self { bits: 53, shows_exactness: true };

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

/// The effort ran out, with so many leading digits proved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unconfirmed(pub u64);

impl Unconfirmed {
    /// What a pass leaves open, if it is the last.
    pub fn of(pass: &Pass) -> Option<Self> {
        pass.doubts().map(|doubts| Self((doubts.proved_bits as f64 * LOG10_2) as u64))
    }
}

#[derive(Clone, Debug)]
pub struct Effort {
    goal: Goal,
    first_bits: u64,
    /// What is left of the base, for programs that share one, as the rows of a table do.
    balance: u64,
}

fn work(tally: Tally, prices: Tally) -> u64 {
    tally
        .iter()
        .zip(prices)
        .fold(0, |sum, (count, price)| sum.saturating_add(count.saturating_mul(price)))
}

impl Effort {
    pub fn new(goal: Goal) -> Self {
        Self { goal, first_bits: FIRST_BITS.max(goal.bits + GUARD_BITS), balance: BASE_WORK }
    }

    /// With only one part in `parts` of the base.
    pub fn shared(self, parts: u64) -> Self {
        Self { balance: self.balance / parts, ..self }
    }

    /// A first pass for what may not be able to run again, which therefore has a wide margin.
    pub fn with_margin(&self) -> Pass {
        let mut pass = Pass::new(self.goal.tie_precision(), self.goal.bits);
        pass.shortens = !self.goal.shows_exactness;
        pass
    }

    /// For the parts of a pass that are refined one by one.
    pub fn within(pass: &Pass) -> Self {
        let goal = Goal { bits: pass.asked, shows_exactness: !pass.shortens };
        Self { goal, first_bits: pass.bits, balance: BASE_WORK }
    }

    pub fn first(&self) -> Pass {
        WORKING_BITS.store(self.first_bits, Relaxed);
        let mut pass = Pass::new(self.first_bits, self.goal.bits);
        (pass.shortens, pass.is_tentative) = (!self.goal.shows_exactness, true);
        pass
    }

    /// Runs passes until one leaves nothing open or the effort runs out.
    pub fn run<T>(
        &mut self,
        mut attempt: impl FnMut(Pass) -> Attempt<T>,
    ) -> (Attempt<T>, Option<Unconfirmed>) {
        let first = attempt(self.first());
        self.refine(first, attempt)
    }

    /// The same, after a first pass.
    pub fn refine<T>(
        &mut self,
        mut latest: Attempt<T>,
        mut attempt: impl FnMut(Pass) -> Attempt<T>,
    ) -> (Attempt<T>, Option<Unconfirmed>) {
        let mut history = History::default();
        let mut finished = [None, None];
        loop {
            if is_final(&latest) {
                self.balance = self.left(&history);
                return (latest, None);
            }
            history.record(&latest.pass);
            let next = self.next(&latest.pass, &history);
            if !latest.pass.is_abandoned() {
                finished = [finished[1].take(), Some(latest)];
            }
            match next {
                Some(pass) => latest = attempt(pass),
                None => break,
            }
        }
        self.balance = self.left(&history);
        // A long program that guesses early has had no pass to its end.
        let mut to_the_end = |bits| attempt(Pass::new(bits, self.goal.bits));
        let [earlier, best] = finished;
        let best = best.filter(|best| best.pass.bits >= self.goal.tie_precision());
        let best = best.unwrap_or_else(|| to_the_end(self.goal.tie_precision()));
        let Some(doubts) = best.pass.doubts() else { return (best, None) };
        let unconfirmed = Unconfirmed::of(&best.pass);
        let agrees = doubts.only_wide && !best.has_failed && !best.text.is_empty() && {
            let half = best.pass.bits / 2;
            let earlier = earlier.filter(|earlier| earlier.pass.bits <= half);
            let earlier = earlier.unwrap_or_else(|| to_the_end(half.min(self.first_bits)));
            !earlier.has_failed && earlier.text == best.text
        };
        (best, unconfirmed.filter(|_| !agrees))
    }

    fn left(&self, history: &History) -> u64 {
        let shown = self.first_bits.max(history.shown_bits);
        let long = if shown > FIRST_BITS { work(history.tally, prices(shown)) } else { 0 };
        let earned =
            work(history.tally, ALLOWANCES).saturating_add(long.saturating_mul(SHOWN_PASSES));
        self.balance.saturating_add(earned).saturating_sub(history.spent)
    }

    /// The pass after one that left something open, if there is effort for one.
    fn next(&self, last: &Pass, history: &History) -> Option<Pass> {
        let (floor, left) = (self.goal.tie_precision(), self.left(history));
        let missing = last.doubts()?.missing_bits;
        // Steps that only make up what was missing could go on for ever.
        let least = if history.passes > 2 { 2 * last.bits } else { last.bits + 1 }.max(floor);
        let needed = last.bits.saturating_add(missing).saturating_add(GUARD_BITS).max(least);
        let sure = last.bits.saturating_add(last.surely_missing.get()).saturating_add(GUARD_BITS);
        let mut bits = needed.min(FREE_LEAP.max(8 * last.bits).max(sure)).max(floor);
        let price = |bits| work(history.tally, prices(bits));
        while bits > floor && price(bits) > if bits < needed { left / 2 } else { left } {
            bits = (bits * 3 / 4).max(floor);
        }
        if bits < needed && bits < 2 * last.bits && last.bits >= floor {
            return None;
        }
        WORKING_BITS.store(bits, Relaxed);
        let mut pass = Pass::new(bits, self.goal.bits);
        (pass.is_tentative, pass.tie_cap) = (true, history.tie_cap());
        if bits > floor {
            pass.work_left.set(left.min(i64::MAX as u64) as i64);
        }
        Some(pass)
    }
}

/// Whether a pass stands. An error may be due to a fraction that was shortened.
fn is_final<T>(attempt: &Attempt<T>) -> bool {
    let Attempt { has_failed, pass, .. } = attempt;
    if *has_failed && (pass.work_left.get() < 0 || pass.has_shortened()) {
        pass.distrust(0);
    }
    !pass.is_open() || interrupt::is_requested()
}

/// What the passes so far have shown.
#[derive(Default)]
struct History {
    passes: u32,
    finished: u32,
    spent: u64,
    /// The most operations in one pass.
    tally: Tally,
    shown_bits: u64,
    tie_bits: u64,
}

impl History {
    fn record(&mut self, pass: &Pass) {
        self.spent += work(pass.tally(), pass.prices);
        self.tally = std::array::from_fn(|work| self.tally[work].max(pass.tally()[work]));
        if let Some(doubts) = pass.doubts() {
            self.shown_bits = self.shown_bits.max(doubts.shown_bits);
            if self.finished < 2 {
                self.tie_bits = self.tie_bits.max(doubts.tie_bits);
            }
        }
        self.passes += 1;
        self.finished += u32::from(!pass.is_abandoned());
    }

    /// A loop that runs until two values are equal makes terms as small as the precision, so its
    /// span would always be ahead. Spans are therefore those of the first two whole passes.
    fn tie_cap(&self) -> u64 {
        if self.finished < 2 { u64::MAX } else { self.tie_bits }
    }
}
