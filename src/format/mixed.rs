//! The default format: `(909 +185/622 -8.271e-07)*pow(10,-3)`, a tab, and `# 0.909297`.
//!
//! A printed line, read and printed again, is the same line. For an approximation that takes care:
//! the correction's digits must be the ones that the value read back would choose for itself.

use num_traits::{Signed, Zero};

use super::{name_of, shown_correction, write_general, write_integer};
use crate::number::digits::Digits;
use crate::number::simple::Engineering;
use crate::number::{Context, Number, Wide, big};

/// An exact value is printed whole if its denominator is below this.
const WHOLE_BELOW: u64 = 1_000_000_000_000;
/// An approximation reads back within this, relative to the value.
const PRECISION: f64 = 1e-9;
const FEWEST_DIGITS: usize = 4;
const MOST_DIGITS: usize = 17;
pub const COMMENT_DIGITS: usize = 6;

pub fn write_line(out: &mut Vec<u8>, number: &Number, context: &Context) {
    let shown = write(out, number, context);
    out.extend(b"\t# ");
    match shown.special() {
        Some(special) => out.extend(name_of(special).bytes()),
        None => write_general(out, comment(&shown), COMMENT_DIGITS),
    }
}

fn comment(number: &Number) -> Digits {
    Digits::rounded(number.to_wide(), COMMENT_DIGITS)
}

/// Writes the literal alone, and returns the number that it reads back as.
pub fn write(out: &mut Vec<u8>, number: &Number, context: &Context) -> Number {
    if let Some(special) = number.special() {
        out.extend(format!("({})", name_of(special)).bytes());
        return number.clone();
    }
    let whole = match number.is_exact() {
        true => (*number.to_rational().den() < WHOLE_BELOW.into()).then(|| number.clone()),
        false => context.simple_fraction(number),
    };
    if let Some(exact) = whole {
        write_parts(out, &exact, None);
        return exact;
    }
    let approximation = Approximation::of(number, context);
    let correction = approximation.correction();
    write_parts(out, &approximation.fraction, correction);
    correction
        .map_or(approximation.fraction.clone(), |correction| approximation.read_back(correction))
}

fn write_parts(out: &mut Vec<u8>, exact: &Number, correction: Option<Correction>) {
    let value = exact.to_rational();
    let (whole, rest) = big::div_rem(value.num(), value.den());
    out.push(b'(');
    write_integer(out, &whole);
    if !rest.is_zero() {
        out.extend(
            format!(" {}{}/{}", sign(rest.is_negative()), rest.magnitude(), value.den()).bytes(),
        );
    }
    if let Some(Correction { digits, count }) = correction {
        out.extend([b' ', sign(digits.units < 0) as u8]);
        write_general(out, Digits { units: digits.units.abs(), ..digits }, count);
    }
    out.push(b')');
    if value.scale != 0 {
        out.extend(format!("*pow(10,{})", value.scale).bytes());
    }
}

fn sign(negative: bool) -> char {
    if negative { '-' } else { '+' }
}

/// A correction as it is printed: at the fraction's scale, with `count` significant digits.
#[derive(Clone, Copy)]
struct Correction {
    digits: Digits,
    count: usize,
}

/// A number as its nearest simple fraction and the rest.
struct Approximation {
    value: Wide,
    nearest: Engineering,
    fraction: Number,
    /// At the fraction's scale.
    rest: Wide,
}

impl Approximation {
    fn of(number: &Number, context: &Context) -> Self {
        let value = if number.is_refinable() && !number.has_own_error() {
            context.nearest_double(number)
        } else {
            number.to_wide()
        };
        let (nearest, _) = Engineering::nearest(value);
        let fraction = nearest.to_number(value.is_negative());
        let rest = number.less(&fraction);
        if rest.is_exact() || number.has_own_error() {
            return Self {
                value,
                nearest,
                fraction,
                rest: rest.to_wide().times_ten_to(-nearest.scale),
            };
        }
        let rest = shown_correction(&rest, context);
        Self {
            value: fraction.to_wide() + rest,
            nearest,
            fraction,
            rest: rest.times_ten_to(-nearest.scale),
        }
    }

    fn read_back(&self, correction: Correction) -> Number {
        Number::corrected(
            self.fraction.clone(),
            correction.digits.trimmed().shifted(self.nearest.scale).to_wide(),
        )
    }

    /// Whether a correction reads back near enough, with the same fraction and the same comment.
    fn accepts(&self, correction: Correction) -> bool {
        let read = self.read_back(correction);
        let value = read.to_wide();
        (value - self.value).abs() <= self.value.abs() * PRECISION
            && Engineering::nearest(value).0 == self.nearest
            && comment(&read) == Digits::rounded(self.value, COMMENT_DIGITS)
    }

    fn rounded(&self, count: usize) -> Correction {
        Correction { digits: Digits::rounded(self.rest, count), count }
    }

    /// A rounded correction, with its last digit rounded the other way.
    fn rounded_away(&self, mut correction: Correction) -> Correction {
        correction.digits.units += if correction.digits.to_wide() < self.rest { 1 } else { -1 };
        correction
    }

    /// The shortest correction, of fewer than `limit` digits, that the value read back would print
    /// too. Rounding can bring a long one within reach of a shorter one; rounding its last digit
    /// the other way then takes it out.
    fn shortest_below(&self, limit: usize) -> Option<Correction> {
        let mut candidates = (FEWEST_DIGITS..limit).flat_map(|count| {
            let nearest = self.rounded(count);
            let away = (count > FEWEST_DIGITS).then(|| self.rounded_away(nearest));
            std::iter::once(nearest).chain(away)
        });
        candidates.find(|&correction| {
            let again = || {
                Self::of(&self.read_back(correction), &Context::default())
                    .shortest_below(correction.count)
            };
            self.accepts(correction) && (correction.count == FEWEST_DIGITS || again().is_none())
        })
    }

    fn correction(&self) -> Option<Correction> {
        (!self.rest.is_zero()).then(|| {
            self.shortest_below(MOST_DIGITS + 1).unwrap_or_else(|| self.rounded(MOST_DIGITS))
        })
    }
}
