//! Numbers in a base from 2 to 36, with the prefix that reads them back.

use num_traits::Signed;

use super::{Places, decimal, trim_zeros};
use crate::error::Fault;
use crate::number::{Context, Grid, Number, big};
use crate::source::excerpt;

pub fn write(
    out: &mut Vec<u8>,
    number: &Number,
    base: u32,
    places: Option<Places>,
    context: &Context,
) -> Result<(), Fault> {
    let refusal = || Fault::NoBase(excerpt(&number.to_string()));
    let (steps, count) = match places {
        _ if number.special().is_some() => return Err(refusal()),
        Some(Places { count, mode }) => {
            (context.steps(number, Grid { base, places: count.into() }, mode), count.into())
        }
        None => in_full(number, base, context).ok_or_else(refusal)?,
    };
    let steps = steps.to_ratio().0;
    out.extend(steps.is_negative().then_some(b'-'));
    match base {
        2 => out.extend(b"0b"),
        8 => out.extend(b"0o"),
        10 => {}
        16 => out.extend(b"0x"),
        _ => out.extend(format!("{base}r").bytes()),
    }
    decimal::write_digits(out, false, &big::to_digits(&steps, base), -count);
    if places.is_none() && count > 0 {
        trim_zeros(out);
    }
    Ok(())
}

/// A number as a count of steps of so many places, if its digits end.
fn in_full(number: &Number, base: u32, context: &Context) -> Option<(Number, i64)> {
    if let Ok(integer) = context.integer(number) {
        return Some((Number::integer(integer), 0));
    }
    let exact = Some(context.settled(number)).filter(|settled| settled.is_exact())?;
    let (num, den) = exact.to_ratio();
    // No prime is in the denominator more often than it has bits.
    let places = den.bits();
    let (factor, rest) = big::div_rem(&big::pow(&base.into(), places), &den);
    (rest.bits() == 0).then(|| (Number::integer(big::mul(&num, &factor)), places as i64))
}
