//! One run of a program at one precision: what it may spend, and what it has left open.
//!
//! A decision that the bounds cannot make does not stop a pass. It is guessed and noted here, and
//! `effort` decides whether to run again.

use std::cell::Cell;

use super::bounds::WORD_BITS;
use super::{MathError, MathResult};

/// The precision of a first pass. It leaves room for guard bits in two machine words.
pub const FIRST_BITS: u64 = 96;
/// A tie is agreement to 100 digits past those asked for, and to five times the span.
pub(super) const TIE_BITS: u64 = 333;
const TIE_SPANS: u64 = 5;
/// A wrong guess may start an endless loop, so a pass that can be abandoned has this much work, and
/// so many calls, after its first.
const WORK_AFTER_GUESS: i64 = 100_000_000;
const CALLS_AFTER_GUESS: u64 = 2_000_000;

/// The kinds of inexact operation, by their cost.
#[derive(Clone, Copy, Debug)]
pub enum Work {
    Step,
    Elementary,
    Special,
}

/// A count of each kind of [`Work`].
pub type Tally = [u64; 3];

/// The work of one operation of each kind, in units that were about a nanosecond where they were
/// measured.
pub(super) fn prices(bits: u64) -> Tally {
    if bits <= WORD_BITS {
        return [100, 400, 5000];
    }
    let words = bits as f64 / 64.0;
    let doublings = libm::log2(words);
    let product = 120.0 + words * (3.5 * libm::exp2(0.6 * doublings)).min(24.0 * doublings);
    [1.0 + 0.5 / doublings, 25.0 + 10.0 * doublings, 100.0 + 8.0 * words]
        .map(|products| (products * product) as u64)
}

/// What a pass could not decide.
#[derive(Clone, Copy, Debug)]
pub struct Doubts {
    /// How many more bits would settle them all.
    pub missing_bits: u64,
    /// The most bits of agreement that any tie needed.
    pub tie_bits: u64,
    /// The most bits in a value that was to be shown whole.
    pub shown_bits: u64,
    /// The fewest bits of an output that are proved.
    pub proved_bits: u64,
    /// Whether each guess was from the midpoint of a ball that had only grown too wide.
    pub only_wide: bool,
}

#[derive(Clone, Debug)]
pub struct Pass {
    pub bits: u64,
    /// The precision that the output needs.
    pub(super) asked: u64,
    /// The most agreement that a tie needs, whatever its span.
    pub(super) tie_cap: u64,
    /// Whether fractions that are much longer than the precision may be made inexact.
    pub shortens: bool,
    /// Whether it may end early once it has guessed.
    pub(super) is_tentative: bool,
    pub(super) prices: Tally,
    pub(super) work_left: Cell<i64>,
    pub(super) calls_left: Cell<u64>,
    tally: [Cell<u64>; 3],
    doubts: Cell<Option<Doubts>>,
    /// The bits that a long value lacked before anything was guessed, which no pass can do without.
    pub(super) surely_missing: Cell<u64>,
    pub(super) shortened: Cell<bool>,
    is_showing: Cell<bool>,
    overstates: Cell<bool>,
}

impl Pass {
    pub(super) fn new(bits: u64, asked: u64) -> Self {
        Self {
            bits,
            asked,
            tie_cap: u64::MAX,
            shortens: false,
            is_tentative: false,
            prices: prices(bits),
            work_left: i64::MAX.into(),
            calls_left: u64::MAX.into(),
            tally: Default::default(),
            doubts: None.into(),
            surely_missing: 0.into(),
            shortened: false.into(),
            is_showing: false.into(),
            overstates: false.into(),
        }
    }

    /// To how many bits a value must agree with a boundary to be on it.
    pub(super) fn tie_bits(&self, span: u64) -> u64 {
        (self.asked + TIE_BITS).max(span.saturating_mul(TIE_SPANS).min(self.tie_cap))
    }

    /// Counts work that is about to be done, or refuses it.
    #[inline]
    pub fn charge(&self, work: Work, count: u64) -> MathResult<()> {
        match (work, self.bits) {
            (Work::Elementary, 6_700_000..) => {
                return Err(MathError::TooMuchWork("2,000,000 digits of this function"));
            }
            (Work::Special, 101_000..) => {
                return Err(MathError::TooMuchWork("30,000 digits of this function"));
            }
            _ => self.tally[work as usize].update(|done| done + count),
        }
        self.work_left.update(|left| left - (self.prices[work as usize] * count) as i64);
        if self.work_left.get() < 0 { Err(MathError::Abandoned) } else { Ok(()) }
    }

    /// Counts a call.
    #[inline(always)]
    pub fn call(&self) -> MathResult<()> {
        let left = self.calls_left.get().checked_sub(1).ok_or(MathError::Abandoned)?;
        self.calls_left.set(left);
        Ok(())
    }

    pub(super) fn tally(&self) -> Tally {
        [0, 1, 2].map(|work| self.tally[work].get())
    }

    /// Moves the work of a part, such as a row, into this pass.
    #[inline]
    pub fn take_work(&self, part: &Self) {
        self.tally
            .iter()
            .zip(&part.tally)
            .for_each(|(done, more)| done.update(|done| done + more.take()));
        self.shortened.update(|before| before | part.shortened.take());
    }

    /// The same for a part whose guesses stand, too.
    pub fn include(&self, part: &Self) {
        self.take_work(part);
        part.doubts().inspect(|&doubts| self.showing(|| self.doubt(doubts)));
        self.overstates.update(|before| before | part.overstates());
    }

    /// Whether a fraction was made inexact that a later pass would keep.
    #[inline]
    pub fn has_shortened(&self) -> bool {
        self.shortened.get()
    }

    /// Whether anything so far rests on a guess.
    #[inline]
    pub fn is_open(&self) -> bool {
        self.doubts.get().is_some()
    }

    pub(super) fn doubts(&self) -> Option<Doubts> {
        self.doubts.get()
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.work_left.get() < 0 || self.calls_left.get() == 0
    }

    /// Notes a guess. One that the program goes on from leaves nothing proved.
    #[cold]
    pub(super) fn doubt(&self, mut new: Doubts) {
        if !self.is_showing.get() {
            new.proved_bits = 0;
        }
        if !self.is_open() && new.shown_bits > 0 {
            self.surely_missing.set(new.missing_bits);
        }
        if self.is_tentative {
            self.work_left.update(|left| left.min(WORK_AFTER_GUESS));
            self.calls_left.update(|left| left.min(CALLS_AFTER_GUESS));
        }
        self.doubts.set(Some(self.doubts.get().map_or(new, |old| Doubts {
            missing_bits: old.missing_bits.max(new.missing_bits),
            tie_bits: old.tie_bits.max(new.tie_bits),
            shown_bits: old.shown_bits.max(new.shown_bits),
            proved_bits: old.proved_bits.min(new.proved_bits),
            only_wide: old.only_wide && new.only_wide,
        })));
    }

    /// Notes that only a pass with so many more bits can be trusted.
    pub(super) fn distrust(&self, missing_bits: u64) {
        self.doubt(Doubts {
            missing_bits,
            tie_bits: 0,
            shown_bits: 0,
            proved_bits: 0,
            only_wide: false,
        });
    }

    /// Runs what only shows a value, so that a guess in it costs no more than that value's digits.
    #[inline]
    pub fn showing<T>(&self, show: impl FnOnce() -> T) -> T {
        let before = self.is_showing.replace(true);
        (show(), self.is_showing.set(before)).0
    }

    /// Whether more digits were shown than a value with an error of its own has.
    pub fn overstates(&self) -> bool {
        self.overstates.get()
    }

    pub(super) fn overstate(&self) {
        self.overstates.update(|before| before || self.is_showing.get());
    }
}
