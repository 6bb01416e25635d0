//! Values to text. Every format but JSON and printf's is ASCII that reads back as a literal.
//!
//! Each digit of an inexact value is a decision, so a format runs within a pass, as a program does.

mod complex;
mod decimal;
mod digits;
mod measured;
mod mixed;
mod printf;
mod radix;
mod raw;
mod units;

use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;

use crate::array::{Array, Value};
use crate::error::Fault;
use crate::interrupt;
use crate::number::effort::{Goal, Shows};
use crate::number::{Ball, Context, Number, Rounding, Term, big};
pub use decimal::scientific;
use digits::Digits;
pub use printf::Template;
pub use units::Unit;

/// Long output is handed on in pieces of about this size.
const PIECE_BYTES: usize = 64 * 1024;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Format {
    /// `(0 +2/3)`, a tab, `# 0.666667`
    #[default]
    Mixed,
    Decimal,
    Places(Places),
    Raw,
    Fraction,
    /// With no places, only digits that end.
    Base(u32, Option<Places>),
    Unit(Unit, Option<u32>, Rounding),
    Printf(Arc<Template>),
    Json,
}

/// How many digits follow the point, and how the last is rounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Places {
    pub count: u32,
    pub mode: Rounding,
}

impl Places {
    pub const fn nearest(count: u32) -> Self {
        Self { count, mode: Rounding::HalfAway }
    }
}

/// Is given the text so far between elements, and may take it.
type Drain<'a> = &'a mut dyn FnMut(&mut Vec<u8>);

impl Format {
    /// As `%g` with so many digits.
    pub fn significant(digits: u32) -> Self {
        Self::Printf(Template::general(digits).into())
    }

    pub fn goal(&self) -> Goal {
        match self.rounds_to() {
            Some((digits, base)) => {
                let bits = f64::from(digits) * libm::log2(base.into());
                Goal { bits: bits as u64, shows: Shows::Digits }
            }
            None if matches!(self, Self::Decimal | Self::Json) => {
                Goal { shows: Shows::Exactness, ..Goal::DOUBLE }
            }
            None => Goal::DOUBLE,
        }
    }

    /// The most digits that it rounds to, and their base, unless it shows exact values whole.
    pub fn rounds_to(&self) -> Option<(u32, u32)> {
        match self {
            Self::Places(places) => Some((places.count, 10)),
            Self::Base(base, Some(places)) => Some((places.count, *base)),
            Self::Unit(_, places, _) => Some((places.unwrap_or(units::CLOCK_PLACES), 10)),
            Self::Printf(template) => Some((template.most_digits(), 10)),
            _ => None,
        }
    }

    /// Whether there are values that it cannot show.
    pub fn may_refuse(&self) -> bool {
        matches!(self, Self::Base(..) | Self::Printf(_) | Self::Unit(Unit::Date, ..))
    }

    fn shows_complex(&self) -> bool {
        matches!(self, Self::Mixed | Self::Decimal | Self::Places(_) | Self::Raw | Self::Fraction)
    }

    /// The nearest format that shows any value, in one word.
    pub fn for_any_value(&self) -> Self {
        if self.may_refuse() || *self == Self::Mixed { Self::Decimal } else { self.clone() }
    }

    /// An exact number that it prints as it would the value of a term, if that is plain.
    #[inline(always)]
    pub fn stand_in(&self, term: &Term) -> Option<Number> {
        match (self, term) {
            (Self::Places(Places { count, mode }), Term::Decimal(decimal)) => {
                Some(decimal.rounded((*count).try_into().unwrap_or(u8::MAX), *mode)?.number())
            }
            (_, Term::Decimal(decimal)) => Some(decimal.number()),
            (Self::Places(Places { count, mode }), Term::Estimate(ball)) => {
                Some(ball.to_places((*count).try_into().ok()?, *mode)?.number())
            }
            (Self::Decimal | Self::Json, Term::Estimate(ball)) => {
                decimal::stand_in(ball.nearest_double()?)
            }
            _ => None,
        }
    }

    /// Appends a number, with no comment after it.
    #[inline]
    pub fn write_number(
        &self,
        out: &mut Vec<u8>,
        number: &Number,
        context: &Context,
    ) -> Result<(), Fault> {
        if context.is_complex(number) {
            return complex::write(out, self, number, context);
        }
        let (whole, number) = (number, number.nominal());
        if !matches!(
            self,
            Self::Places(_)
                | Self::Base(_, Some(_))
                | Self::Printf(_)
                | Self::Unit(Unit::Time | Unit::Duration | Unit::Date, ..)
        ) {
            context.check_shown(number)?;
        }
        context.pass.showing(|| {
            match (self, number.special()) {
                (Self::Mixed, _) => match shown_sigma(whole, context)? {
                    Some(sigma) => measured::write(out, number, &sigma, context),
                    None => _ = mixed::write(out, number, context),
                },
                (Self::Base(base, places), _) => {
                    return radix::write(out, number, *base, *places, context);
                }
                (Self::Printf(template), _) => {
                    return template.write_use(out, &mut std::iter::once(number), context);
                }
                (Self::Json, Some(_)) => out.extend(b"null"),
                (_, Some(special)) => out.extend(name_of(special).bytes()),
                (Self::Decimal | Self::Json, _) => decimal::write(out, number, context),
                (Self::Places(places), _) => decimal::write_places(out, number, *places, context),
                (Self::Unit(unit, places, mode), _) => {
                    unit.write(out, number, *places, *mode, context)?
                }
                (Self::Raw, _) => raw::write(out, number, context),
                (Self::Fraction, _) => write_fraction(out, &context.settled(number), context),
            }
            Ok(())
        })
    }

    /// Writes a value as it stands on a line of its own, without the end of the line.
    pub fn write_value(
        &self,
        out: &mut Vec<u8>,
        value: &Value,
        context: &Context,
        drain: Drain,
    ) -> Result<(), Fault> {
        match value {
            Value::Number(number) if *self == Self::Mixed && context.is_complex(number) => {
                complex::write(out, self, number, context)?;
                context.pass.showing(|| complex::write_comment(out, number, context))
            }
            Value::Number(number) if *self == Self::Mixed => context.pass.showing(|| {
                context.check_shown(number)?;
                match shown_sigma(number, context)? {
                    Some(sigma) => {
                        measured::write(out, number, &sigma, context);
                        measured::write_comment(out, number, &sigma, context)
                    }
                    None => mixed::write_line(out, number.nominal(), context),
                }
                Ok(())
            }),
            _ => self.write_nested(out, value.shape(), value.elements(), context, drain),
        }
    }

    /// The depth of this recursion is the number of dimensions, which is limited.
    fn write_nested(
        &self,
        out: &mut Vec<u8>,
        shape: &[usize],
        elements: &[Number],
        context: &Context,
        drain: Drain,
    ) -> Result<(), Fault> {
        drain(out);
        interrupt::poll()?;
        let Some((&length, inner)) = shape.split_first() else {
            return self.write_number(out, &elements[0], context);
        };
        out.push(b'[');
        for index in 0..length {
            if index > 0 {
                out.push(if *self == Self::Json { b',' } else { b' ' });
            }
            let size = elements.len() / length;
            self.write_nested(out, inner, &elements[index * size..][..size], context, drain)?;
        }
        out.push(b']');
        Ok(())
    }

    fn write_all(
        &self,
        out: &mut Vec<u8>,
        values: &[Value],
        context: &Context,
        drain: Drain,
    ) -> Result<(), Fault> {
        if let Self::Printf(template) = self {
            return template.write_lines(out, values.iter().flat_map(Value::elements), context);
        }
        let is_json = *self == Self::Json;
        out.extend(is_json.then_some(b'['));
        for (index, value) in values.iter().enumerate() {
            out.extend((is_json && index > 0).then_some(b','));
            self.write_value(out, value, context, drain)?;
            out.extend((!is_json).then_some(b'\n'));
        }
        out.extend(b"]\n".iter().filter(|_| is_json));
        Ok(())
    }

    /// Appends a whole stack, bottom first.
    pub fn write_stack(
        &self,
        out: &mut Vec<u8>,
        values: &[Value],
        context: &Context,
    ) -> Result<(), Fault> {
        self.write_all(out, values, context, &mut |_| {})
    }

    /// The same without holding the text, for exact values that the format does not refuse.
    pub fn stream_stack(
        &self,
        out: &mut impl Write,
        values: &[Value],
        context: &Context,
    ) -> io::Result<()> {
        let (mut text, mut written) = (Vec::new(), Ok(()));
        _ = self.write_all(&mut text, values, context, &mut |text| {
            if text.len() > PIECE_BYTES {
                written =
                    std::mem::replace(&mut written, Ok(())).and_then(|()| out.write_all(text));
                text.clear();
            }
        });
        written.and_then(|()| out.write_all(&text))
    }

    /// Values on one line, in a format that refuses none.
    pub fn join(&self, values: &[Value], separator: &str, context: &Context) -> String {
        let mut text = Vec::new();
        for (index, value) in values.iter().enumerate() {
            text.extend(separator.bytes().filter(|_| index > 0));
            let is_real = || !value.elements().iter().any(|number| context.is_complex(number));
            let format = if self.shows_complex() || is_real() { self } else { &Self::Decimal };
            _ = format.write_value(&mut text, value, context, &mut |_| {});
        }
        String::from_utf8_lossy(&text).into_owned()
    }
}

/// The uncertainty, unless there is none.
fn shown_sigma(number: &Number, context: &Context) -> Result<Option<Number>, Fault> {
    let sigma = number.is_measured().then(|| context.sigma(number)).transpose()?;
    Ok(sigma.filter(|sigma| context.is_true(sigma)))
}

fn name_of(special: f64) -> &'static str {
    match special {
        f64::INFINITY => "inf",
        f64::NEG_INFINITY => "-inf",
        _ => "nan",
    }
}

/// A correction as a double. One beyond the limits would not read back, and is left out.
fn shown_correction(correction: &Number, context: &Context) -> Ball {
    if correction.is_refinable()
        && correction.log10() < -2.0 * context.max_digits as f64
        && context.is_true(correction)
    {
        return Ball::ZERO;
    }
    context.nearest_double(correction)
}

/// Takes the zeros off the end of the decimals that were just written, and then a lone point.
fn trim_zeros(out: &mut Vec<u8>) {
    while out.pop_if(|last| *last == b'0').is_some() {}
    out.pop_if(|last| *last == b'.');
}

fn write_integer(out: &mut Vec<u8>, integer: &num_bigint::BigInt) {
    out.extend((integer.sign() == num_bigint::Sign::Minus).then_some(b'-'));
    out.extend(big::to_digits(integer, 10).bytes());
}

fn write_fraction(out: &mut Vec<u8>, number: &Number, context: &Context) {
    if !number.is_exact() {
        return decimal::write(out, number, context);
    }
    let (num, den) = number.to_ratio();
    write_integer(out, &num);
    if den != 1.into() {
        out.push(b'/');
        write_integer(out, &den);
    }
}

/// Writes digits as C's `%g` would with that many significant ones.
fn write_general(out: &mut Vec<u8>, digits: Digits, significant: usize) {
    match digits.leading_exponent() {
        leading if (-4..significant as i64).contains(&leading) => {
            decimal::write_plain(out, digits.trimmed())
        }
        leading => out.extend(format!("{}e{leading:+03}", decimal::mantissa(digits)).bytes()),
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&Format::Decimal.join(std::slice::from_ref(self), "", &Context::default()))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        Value::from(self.clone()).fmt(formatter)
    }
}

impl fmt::Display for Array {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        Value::from(self.clone()).fmt(formatter)
    }
}
