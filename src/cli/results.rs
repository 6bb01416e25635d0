//! What is printed of the stack that a program leaves.

use std::io::Write;

use console::Term;

use super::diagnostic::Failure;
use super::options::Options;
use super::{FALSE, Output, SUCCESS};
use crate::array::Value;
use crate::error::{Error, Fault};
use crate::machine::Machine;
use crate::number::{Context, Number};
use crate::plot::{self, Size};

/// The size of the terminal, or else what `COLUMNS` and `LINES` say, or else the usual one.
pub fn screen() -> Size {
    let measured = Term::stdout().size_checked();
    let stated = |name| std::env::var(name).ok()?.parse::<u16>().ok().filter(|&count| count > 0);
    Size {
        columns: measured
            .map(|size| size.1)
            .or_else(|| stated("COLUMNS"))
            .unwrap_or(80)
            .min(1000)
            .into(),
        rows: measured
            .map(|size| size.0)
            .or_else(|| stated("LINES"))
            .unwrap_or(24)
            .min(1000)
            .into(),
    }
}

fn shown<'a>(machine: &'a Machine, options: &Options) -> &'a [Value] {
    let stack = machine.stack.shown();
    &stack[if options.top { stack.len().saturating_sub(1) } else { 0 }..]
}

/// Writes what a pass would print. Exact values that need no check wait for [`print`], so that the
/// text of a long array is never held.
pub fn render(machine: &Machine, options: &Options, text: &mut Vec<u8>) -> Result<(), Error> {
    let (values, format, context) = (shown(machine, options), options.format(), &machine.context);
    if options.test {
        text.push(if holds(values, context)? { SUCCESS } else { FALSE });
        return Ok(());
    }
    if options.plot || options.histogram {
        if values.iter().flat_map(Value::elements).any(|number| context.is_complex(number)) {
            return Err(Error::unplaced(Fault::NotShown));
        }
        let draw = if options.plot { plot::lines } else { plot::histogram };
        text.extend(draw(values, screen(), context).map_err(Error::unplaced)?.bytes());
        return Ok(());
    }
    let is_exact = || values.iter().flat_map(Value::elements).all(Number::is_exact);
    if !format.may_refuse() && !context.pass.is_open() && is_exact() {
        return Ok(());
    }
    format.write_stack(text, values, context).map_err(Error::unplaced)
}

/// Prints the pass that stands, and returns the exit status.
pub fn print(
    machine: &Machine,
    options: &Options,
    text: &[u8],
    out: &mut Output,
) -> Result<u8, Failure> {
    let written = match text {
        &[status] if options.test => return Ok(status),
        [] => options.format().stream_stack(out, shown(machine, options), &machine.context),
        _ => out.write_all(text),
    };
    written.map(|()| SUCCESS).map_err(Failure::Write)
}

fn holds(stack: &[Value], context: &Context) -> Result<bool, Error> {
    match stack.last() {
        Some(Value::Number(top)) => Ok(context.holds(top)),
        Some(Value::Array(_)) => {
            let hint =
                "`minimum` asks whether all comparisons hold, and `maximum` whether any does";
            let fault = Fault::Shape("--test needs a number on top, not an array".into());
            Err(Error::unplaced(fault).with_hint(hint.to_owned()))
        }
        None => Err(Error::unplaced(Fault::Underflow { needs: 1, holds: 0 })),
    }
}
