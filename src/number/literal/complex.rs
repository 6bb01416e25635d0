//! Complex literals: `3+4i`, `2.5e3-1j`, `1i`, and the same with parts in any form that rpnc prints.

use super::LiteralError::Malformed;
use super::{Parsed, bare, corrected, split_sign};
use crate::number::precision::Context;
use crate::number::value::Number;

/// A sign may also be an exponent's or a correction's. No imaginary part has more of those than this.
const MOST_SIGNS: usize = 8;

pub fn read(text: &str, context: &Context) -> Parsed {
    let body = text.strip_suffix(['i', 'j']).ok_or(Malformed)?;
    let signs = body.rmatch_indices(['+', '-']).map(|(at, _)| at);
    let cuts = signs.filter(|&at| at > 0 && !body[..at].ends_with(';')).take(MOST_SIGNS);
    let with_cut = |at: usize| {
        let re = if at == 0 { Number::ZERO } else { part(&body[..at], context)? };
        let im = match &body[at..] {
            "+" if at > 0 => Number::ONE,
            "-" if at > 0 => Number::ONE.neg(),
            im => part(im, context)?,
        };
        Ok(Number::complex(re, im))
    };
    cuts.chain([0])
        .map(with_cut)
        .find(|read| !matches!(read, Err(Malformed)))
        .unwrap_or(Err(Malformed))
}

/// A finite real number with no unit.
fn part(text: &str, context: &Context) -> Parsed {
    let (negative, body) = split_sign(text);
    let number = match body.strip_prefix('(') {
        Some(inside) => corrected::printed(inside, context)?,
        None if body.contains(';') => corrected::semicolons(body, context)?,
        None => bare(body, context)?,
    };
    context.check_size(&number)?;
    if number.special().is_some() { Err(Malformed) } else { Ok(number.negated_if(negative)) }
}
