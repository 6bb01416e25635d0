//! Says early whether an array that is being made will hold too many digits.

use crate::error::Fault;
use crate::number::{Context, Number, held_bits};

/// Making this many bits takes some tens of milliseconds.
const NOTICED_BITS: u64 = 10_000_000;
/// Where the rest is sampled. The golden ratio spreads the places, and keeps them out of step with
/// any pattern in the operands.
const PLACES: [f64; 5] = [0.618_034, 0.236_068, 0.854_102, 0.472_136, 0.090_170];
/// A shorter rest is not worth sampling.
const FEWEST: usize = 100;

pub struct Forecast {
    size: usize,
    /// The bits held at which to look ahead.
    due: u64,
}

impl Forecast {
    pub fn new(size: usize) -> Self {
        Self { size, due: held_bits() + NOTICED_BITS }
    }

    /// Is called before each element, with a way to make any.
    #[inline]
    pub fn check(
        &mut self,
        index: usize,
        mut element: impl FnMut(usize) -> Result<Number, Fault>,
        context: &Context,
    ) -> Result<(), Fault> {
        let rest = self.size - index;
        if held_bits() < self.due || rest < FEWEST {
            return Ok(());
        }
        self.due = u64::MAX;
        let mut samples = [0; PLACES.len()];
        for (bits, place) in samples.iter_mut().zip(PLACES) {
            let before = held_bits();
            let _sample = element(index + (place * rest as f64) as usize)?;
            *bits = held_bits().saturating_sub(before);
        }
        // One long element says nothing of the others, so the longest counts as the next.
        samples.sort_unstable();
        samples[PLACES.len() - 1] = samples[PLACES.len() - 2];
        let mean = samples.iter().sum::<u64>() as f64 / PLACES.len() as f64;
        Ok(context.check_room(mean * rest as f64)?)
    }
}
