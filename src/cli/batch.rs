//! Runs the programs of a command line, and prints what they leave.

use std::io::{self, IsTerminal, Write};

use super::diagnostic::{self, Failure};
use super::input::Program;
use super::options::Options;
use super::{Output, SUCCESS, input, progress, prompt, results, table};
use crate::lexer;
use crate::machine::Machine;
use crate::number::effort::Effort;
use crate::program::{self, Effect, Unknown};
use crate::session::{Session, Setting, condense};
use crate::source::{Sources, excerpt};

pub fn run(
    options: &Options,
    programs: &[Program],
    sources: &mut Sources,
    out: &mut Output,
) -> Result<u8, Failure> {
    diagnostic::silence_warnings(options.quiet);
    let mut session = session(options)?;
    let stdin = [Program::File("-".into())];
    let programs = match programs {
        [] if !options.conditions.is_empty() && options.only_filters() => programs,
        [] if options.each => {
            return Err(Failure::Usage("--each needs a program, such as '2 *'".into()));
        }
        [] if options.table_path().is_some() => {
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
    if options.table_path().is_some_and(input::is_stdin) && programs.iter().any(reads_stdin) {
        return Err(Failure::Usage("stdin cannot be both the table and the program".into()));
    }
    load(programs, &session, options, sources)?;
    if options.check {
        return check(&session, options, sources, out);
    }
    let format = options.format();
    let mut trace = diagnostic::trace(sources, &format);
    let show = |machine: &Machine, text: &mut Vec<u8>| results::render(machine, options, text);
    if session.language.has_commands {
        let outcome = session.run_commands(sources.all(), options.trace, &format, &mut trace);
        return out.write_all(&outcome.text?).map(|()| SUCCESS).map_err(Failure::Write);
    }
    let text = match options.table_path() {
        Some(path) => table::run(path, &mut session, sources, options, out, &mut trace, &show)?,
        None => {
            let settings = program::Options { unknown: Unknown::Refused, traces: options.trace };
            let compiled = session.compile(sources.all(), settings)?;
            let is_unread =
                || !options.quiet && !programs.iter().any(reads_stdin) && input::has_piped_data();
            diagnostic::point_out(
                &session,
                &compiled,
                sources.all(),
                sources,
                Setting::Command(&is_unread),
            );
            let _watch = progress::watch();
            Some(diagnostic::accept(session.run(
                Some(compiled.entry),
                Effort::new(format.goal()),
                &mut trace,
                &show,
            ))?)
        }
    };
    let status =
        text.map_or(Ok(SUCCESS), |text| results::print(&session.machine, options, &text, out));
    // The process is about to end, and freeing a million values one by one would only delay it.
    std::mem::forget(session);
    status
}

fn load(
    programs: &[Program],
    session: &Session,
    options: &Options,
    sources: &mut Sources,
) -> Result<(), Failure> {
    let is_plain = options.table_path().is_none()
        && options.var.is_empty()
        && !options.trace
        && !options.check;
    if let ([Program::File(column), rest @ Program::Text(text)], true) = (programs, is_plain)
        && let Some(reduction) = condense::first_reduction(text, session)
    {
        input::load_condensed(column, sources, |input| {
            condense::reduced(input, reduction, session)
        })?;
        return input::load(rest, sources);
    }
    let conditions: Vec<_> = options.conditions.iter().cloned().map(Program::Text).collect();
    conditions.iter().chain(programs).try_for_each(|program| input::load(program, sources))
}

fn session(options: &Options) -> Result<Session, Failure> {
    let mut session = Session::new(options.language(), options.context(), options.strict);
    let context = session.machine.context.clone();
    options.check_places()?;
    if session.language.has_commands
        && (options.test
            || options.check
            || options.plot
            || options.histogram
            || options.table_path().is_some())
    {
        return Err(Failure::Usage(
            "--test, --check, --plot and --table do not work in rpn-l, which prints by its own commands"
                .into(),
        ));
    }
    if session.language.has_commands && options.json {
        diagnostic::warn(
            "--json makes no one document of rpn-l's output, which its commands print",
        );
    }
    if options.table.len() > 1 {
        return Err(Failure::Usage("--table is given twice, and only one table is read".into()));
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
    session: &Session,
    options: &Options,
    sources: &Sources,
    out: &mut Output,
) -> Result<u8, Failure> {
    let unknown = if options.table_path().is_some() { Unknown::Column } else { Unknown::Input };
    let compile = |frees_later_words| {
        let mut session = session.clone();
        session.program.names.free_later_words(|_| frees_later_words);
        let compiled = session.compile(sources.all(), program::Options { unknown, traces: false });
        compiled.map(|compiled| (session, compiled))
    };
    // A later word is taken for a variable if it would find no operand.
    let (session, compiled) = match (compile(false), compile(true)) {
        (Ok(word), Ok(name)) if name.1.summary.effect.pops < word.1.summary.effect.pops => name,
        (word, name) => word.or(name)?,
    };
    let names = &session.program.names;
    let mut variables: Vec<_> = compiled.inputs.iter().map(|input| &names[input.0].text).collect();
    variables.sort();
    let Effect { pops, puts, pops_vary, puts_vary } = compiled.summary.effect;
    let unknown = if options.json { r#""varies""# } else { "varies" };
    let [pops, puts] = [(pops, pops_vary), (puts, puts_vary)]
        .map(|(count, varies)| if varies { unknown.into() } else { count.to_string() });
    let written = if options.json {
        let variables =
            variables.iter().map(|name| json_string(name)).collect::<Vec<_>>().join(",");
        writeln!(out, r#"{{"pops":{pops},"puts":{puts},"variables":[{variables}]}}"#)
    } else {
        let variables: String = variables.iter().map(|name| format!(" {name}")).collect();
        writeln!(out, "pops: {pops}\nputs: {puts}\nvariables:{variables}")
    };
    written.map(|()| SUCCESS).map_err(Failure::Write)
}

fn json_string(text: &str) -> String {
    let escaped = |c: char| match c {
        '"' | '\\' | ..' ' => format!("\\u{:04x}", u32::from(c)),
        _ => c.into(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
