//! The default format of a value with an uncertainty: `12.00(10)`, a tab, and `# 12 +/- 0.104403`.

use super::decimal::write_steps;
use super::mixed::{COMMENT_DIGITS, comment};
use super::write_general;
use crate::number::Rounding::HalfEven;

use crate::number::{Context, Grid, Number, big};

/// Two digits of σ are shown.
const SIGMA_DIGITS: u32 = 2;
/// There is an exponent if the first digit stands below this power of ten.
const LEAST_PLAIN: i64 = -4;

/// `sigma` is not zero.
pub fn write(out: &mut Vec<u8>, value: &Number, sigma: &Number, context: &Context) {
    let (digits, leading) = context.significant(sigma, SIGMA_DIGITS, HalfEven);
    let places = i64::from(SIGMA_DIGITS) - 1 - leading;
    let steps = context.steps(value, Grid::decimal(places), HalfEven);
    let length = steps.to_integer().map_or(0, |steps| big::digit_count(&steps));
    let first = leading.max(length as i64 - 1 - places);
    let exponent = (places < 0 || first < LEAST_PLAIN).then_some(first);
    write_steps(out, &steps, places + exponent.unwrap_or(0));
    out.push(b'(');
    write_steps(out, &digits, 0);
    out.push(b')');
    out.extend(exponent.map(|exponent| format!("e{exponent}")).unwrap_or_default().bytes());
}

pub fn write_comment(out: &mut Vec<u8>, value: &Number, sigma: &Number, context: &Context) {
    for (before, number) in [("\t# ", value), (" +/- ", sigma)] {
        out.extend(before.bytes());
        write_general(out, comment(number, context), COMMENT_DIGITS);
    }
}
