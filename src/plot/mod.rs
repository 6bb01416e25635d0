//! Pictures in text. Their labels are true digits; only the dots are placed by doubles.

mod histogram;
mod lines;

pub use histogram::histogram;
pub use lines::lines;

use crate::error::Fault;
use crate::format::Format;
use crate::number::{Context, Number};

/// The room for a picture, in characters.
#[derive(Clone, Copy)]
pub struct Size {
    pub columns: usize,
    pub rows: usize,
}

fn is_finite(number: &&Number) -> bool {
    number.special().is_none()
}

/// The least and the greatest of the finite numbers.
fn extremes<'a>(
    numbers: impl Iterator<Item = &'a Number> + Clone,
) -> Result<[&'a Number; 2], Fault> {
    let finite = numbers.filter(is_finite);
    let ends =
        finite.clone().min_by(|a, b| a.total_cmp(b)).zip(finite.max_by(|a, b| a.total_cmp(b)));
    ends.map(Into::into).ok_or_else(|| Fault::Shape("there are no finite values to draw".into()))
}

/// Numbers in order, each with the fewest digits from `least` that tell it from its neighbours.
fn labels(numbers: &[Number], least: u32, context: &Context) -> Vec<String> {
    const MOST_DIGITS: u32 = 40;
    /// Up to so many digits before the point are written out.
    const WHOLE_DIGITS: f64 = 9.0;
    let whole = numbers.iter().map(Number::log10).fold(0.0, f64::max) + 1.0;
    let first = if whole <= WHOLE_DIGITS { least.max(whole as u32) } else { least };
    let mut labels = Vec::new();
    for digits in first..=MOST_DIGITS {
        let format = Format::significant(digits);
        labels = numbers
            .iter()
            .map(|number| format.join(&[number.clone().into()], "", context))
            .collect();
        if labels.windows(2).all(|pair| pair[0] != pair[1]) {
            break;
        }
    }
    labels
}
