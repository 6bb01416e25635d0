//! Complex numbers: `3.5-4i`, or `(3 +1/2)+(-4)i`, a tab, and `# 3.5-4i`.

use super::mixed::COMMENT_DIGITS;
use super::{Format, mixed, write_general};
use crate::error::Fault;
use crate::number::{Context, Number};

/// Writes each part by `write`, and leaves out a real part that is 0.
fn write_parts(
    out: &mut Vec<u8>,
    number: &Number,
    context: &Context,
    mut write: impl FnMut(&mut Vec<u8>, &Number) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (re, im) = number.re_im();
    let has_real_part = context.is_true(re);
    if has_real_part {
        write(out, re)?;
    }
    let start = out.len();
    write(out, im)?;
    if has_real_part && out[start] != b'-' {
        out.insert(start, b'+');
    }
    out.push(b'i');
    Ok(())
}

pub fn write(
    out: &mut Vec<u8>,
    format: &Format,
    number: &Number,
    context: &Context,
) -> Result<(), Fault> {
    if !format.shows_complex() {
        return Err(Fault::NotShown);
    }
    write_parts(out, number, context, |out, part| format.write_number(out, part, context))
}

pub fn write_comment(out: &mut Vec<u8>, number: &Number, context: &Context) -> Result<(), Fault> {
    out.extend(b"\t# ");
    write_parts(out, number, context, |out, part| {
        write_general(out, mixed::comment(part, context), COMMENT_DIGITS);
        Ok(())
    })
}
