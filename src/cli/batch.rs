//! Runs the programs of a command line, and prints what they leave.

use std::io::{self, IsTerminal, Write};

use super::arguments::Program;
use super::diagnostic::{self, Failure};
use super::options::Options;
use super::{FALSE, Output, SUCCESS, input, prompt, table};
use crate::array::Value;
use crate::dialect::Session;
use crate::error::{Error, Fault};
use crate::lexer;
use crate::program::{self, Unknown};
use crate::source::{Sources, excerpt};

pub const OVERSTATED: &str = "an inexact value has about 16 digits; those after them mean nothing";

pub fn run(
    options: &Options,
    programs: &[Program],
    sources: &mut Sources,
    out: &mut Output,
) -> Result<u8, Failure> {
    let mut session = session(options)?;
    let stdin = [Program::File("-".into())];
    let programs = match programs {
        [] if options.table.is_some() => {
            return Err(Failure::Usage("--table needs a program, such as 'price qty *'".into()));
        }
        [] if io::stdin().is_terminal() && !options.test && !options.check => {
            return prompt::run(session, options, sources, out);
        }
        [] => &stdin,
        programs => programs,
    };
    let reads_stdin =
        |program: &Program| matches!(program, Program::File(path) if input::is_stdin(path));
    if options.table.as_deref().is_some_and(input::is_stdin) && programs.iter().any(reads_stdin) {
        return Err(Failure::Usage("stdin cannot be both the table and the program".into()));
    }
    programs.iter().try_for_each(|program| input::load(program, sources))?;
    if options.check {
        return check(&mut session, options, sources, out);
    }
    let mut tracer = diagnostic::tracer(sources, options.format());
    let has_printed = match &options.table {
        Some(path) => table::run(path, &mut session, sources, options, out, &mut tracer)?,
        None => {
            let settings = program::Options { unknown: Unknown::Refused, traces: options.trace };
            let printed = session.run(sources.all(), settings, options.format(), &mut tracer)?;
            out.write_all(&printed).map_err(Failure::Write)?;
            session.language.has_commands
        }
    };
    let status = match session.machine.stack.shown() {
        _ if has_printed => Ok(SUCCESS),
        stack if options.test => test(stack),
        stack => print(stack, options, out).map(|()| SUCCESS),
    };
    // The process is about to end, and freeing a million values one by one would only delay it.
    std::mem::forget(session);
    status
}

fn session(options: &Options) -> Result<Session, Failure> {
    let mut session = Session::new(options.language(), options.context(), options.strict);
    let context = session.machine.context.clone();
    if options.places.is_some_and(|places| u64::from(places) > context.max_digits) {
        return Err(Error::unplaced(context.too_many_digits()).into());
    }
    if session.language.has_commands && (options.test || options.check || options.table.is_some()) {
        return Err(Failure::Usage(
            "--test, --check and --table do not work in rpn-l, which prints by its own commands"
                .into(),
        ));
    }
    for assignment in &options.var {
        let invalid =
            |problem: &str| Failure::Usage(format!("--var {}: {problem}", excerpt(assignment)));
        let (name, value) =
            assignment.split_once('=').ok_or_else(|| invalid("it must be NAME=VALUE"))?;
        if !lexer::is_name(name) || crate::number::literal::special(name).is_some() {
            return Err(invalid(
                "a name is a letter, then letters, digits and `_`, and is not `nan` or `inf`",
            ));
        }
        let value =
            lexer::single_literal(value, &context).map_err(|error| invalid(&error.to_string()))?;
        session.set(&lexer::to_ascii(name), value);
    }
    Ok(session)
}

fn check(
    session: &mut Session,
    options: &Options,
    sources: &Sources,
    out: &mut Output,
) -> Result<u8, Failure> {
    let unknown = if options.table.is_some() { Unknown::Column } else { Unknown::Input };
    let compiled =
        session.compile(sources.all().iter(), program::Options { unknown, traces: false })?;
    let mut variables: Vec<_> = compiled
        .inputs
        .iter()
        .map(|input| format!(" {}", session.program.names[input.0].text))
        .collect();
    variables.sort();
    let (pops, puts) = (compiled.summary.pops, compiled.summary.puts);
    writeln!(out, "pops: {pops}\nputs: {puts}\nvariables:{}", variables.concat())
        .map_err(Failure::Write)?;
    Ok(SUCCESS)
}

fn test(stack: &[Value]) -> Result<u8, Failure> {
    match stack.last() {
        Some(Value::Number(top)) => {
            Ok(if top.is_true() && !top.is_nan() { SUCCESS } else { FALSE })
        }
        Some(Value::Array(_)) => {
            let error =
                Error::unplaced(Fault::Shape("--test needs a number on top, not an array".into()));
            Err(error
                .with_hint(
                    "`minimum` asks whether all comparisons hold, and `maximum` whether any does"
                        .to_owned(),
                )
                .into())
        }
        None => Err(Error::unplaced(Fault::Underflow { needs: 1, holds: 0 }).into()),
    }
}

/// Prints a stack, or nothing at all if any of it cannot be shown.
pub fn print(stack: &[Value], options: &Options, out: &mut Output) -> Result<(), Failure> {
    let format = options.format();
    let shown = &stack[if options.top { stack.len().saturating_sub(1) } else { 0 }..];
    shown.iter().try_for_each(|value| format.check(value)).map_err(Error::unplaced)?;
    if shown.iter().any(|value| format.overstates(value)) {
        diagnostic::warn(OVERSTATED);
    }
    format.write_stack(out, shown).map_err(Failure::Write)
}
