//! The default format: `(909 +185/622 -8.271e-07)*pow(10,-3)`, a tab, and `# 0.909297`.
//!
//! A printed line, read and printed again, is the same line. For an approximation that takes care:
//! the correction's digits must be the ones that the value read back would choose for itself.

use num_traits::{Signed, Zero};

use super::digits::Digits;
use super::{name_of, shown_correction, write_general, write_integer};
use crate::number::literal::FEWEST_DIGITS;
use crate::number::{Ball, Context, Engineering, Number, Rounding, big};

/// An exact value is printed whole if its denominator is below this.
const WHOLE_BELOW: u64 = 1_000_000_000_000;
/// An approximation reads back within this, relative to the value.
const PRECISION: f64 = 1e-9;

const MOST_DIGITS: usize = 17;
pub const COMMENT_DIGITS: usize = 6;

pub fn write_line(out: &mut Vec<u8>, number: &Number, context: &Context) {
    let fraction = write(out, number, context);
    out.extend(b"\t# ");
    match number.special() {
        Some(special) => out.extend(name_of(special).bytes()),
        None => write_general(
            out,
            comment(fraction.as_ref().unwrap_or(number), context),
            COMMENT_DIGITS,
        ),
    }
}

/// The true value rounded as `%g` rounds. A value that was given is taken as it is written.
pub fn comment(number: &Number, context: &Context) -> Digits {
    if number.has_own_error() {
        return comment(&number.as_written(), &Context::default());
    }
    let (digits, leading) = context.significant(number, COMMENT_DIGITS as u32, Rounding::HalfEven);
    let units = digits.as_i64().unwrap_or(0);
    Digits { units, exponent: if units == 0 { 0 } else { leading + 1 - COMMENT_DIGITS as i64 } }
}

/// Writes the literal alone, and returns the fraction that it is, if it has no correction.
pub fn write(out: &mut Vec<u8>, number: &Number, context: &Context) -> Option<Number> {
    if let Some(special) = number.special() {
        out.extend(format!("({})", name_of(special)).bytes());
        return None;
    }
    let whole = match number.is_exact() {
        true => (*number.to_rational().den() < WHOLE_BELOW.into()).then(|| number.clone()),
        false => context.simple_fraction(number),
    };
    if let Some(exact) = whole {
        write_parts(out, &exact, None);
        return Some(exact);
    }
    let approximation = Approximation::of(number, context);
    write_parts(out, &approximation.fraction, approximation.correction());
    None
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
    value: Ball,
    comment: Digits,
    nearest: Engineering,
    fraction: Number,
    /// At the fraction's scale.
    rest: Ball,
}

impl Approximation {
    fn of(number: &Number, context: &Context) -> Self {
        let value = if number.is_refinable() && !number.has_own_error() {
            context.nearest_double(number)
        } else {
            number.approximation()
        };
        let (nearest, _) = Engineering::nearest(&value);
        let (fraction, comment) =
            (nearest.to_number(number.is_negative()), comment(number, context));
        let rest = number.less(&fraction);
        let (value, rest) = match rest.is_exact() || number.has_own_error() {
            true => (value, rest.approximation()),
            false => {
                let rest = shown_correction(&rest, context);
                (fraction.approximation() + &rest, rest)
            }
        };
        Self {
            value,
            comment,
            nearest,
            fraction,
            rest: rest.times_power(10, -nearest.scale).midpoint(),
        }
    }

    fn read_back(&self, correction: Correction) -> Number {
        let correction = correction.digits.trimmed().shifted(self.nearest.scale);
        Number::given(self.fraction.clone(), &correction.to_double())
    }

    /// Whether a correction reads back near enough, with the same fraction and the same comment.
    fn accepts(&self, correction: Correction) -> bool {
        let read = self.read_back(correction);
        let value = read.approximation();
        (&value - &self.value).size() <= self.value.size() * PRECISION.into()
            && Engineering::nearest(&value).0 == self.nearest
            && comment(&read, &Context::default()) == self.comment
    }

    fn rounded(&self, count: usize) -> Correction {
        Correction { digits: Digits::rounded(&self.rest, count), count }
    }

    /// A rounded correction, with its last digit rounded the other way.
    fn rounded_away(&self, mut correction: Correction) -> Correction {
        let is_below = (correction.digits.to_double() - &self.rest).midpoint_sign().is_lt();
        correction.digits.units += if is_below { 1 } else { -1 };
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
