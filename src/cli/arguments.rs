//! Sorts arguments into options and program text, since `-5` and `-inf` are text anywhere.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::error::ErrorKind;
use clap::{Arg, Command, CommandFactory, FromArgMatches};

use super::diagnostic::Failure;
use super::input::Program;
use super::options::{self, Options};
use super::{input, reference};
use crate::lexer::is_blank;
use crate::number::literal;
use crate::source::ARGUMENT_BREAK;

pub enum Request {
    Run(Box<Options>, Vec<Program>),
    /// Help, or something else that only needs printing.
    Text(String),
    Dc(Vec<OsString>),
    BsdDc(Vec<OsString>),
}

pub fn parse(mut arguments: Vec<OsString>) -> Result<Request, Failure> {
    if let Some(dc) = take_dc_switch(&mut arguments) {
        return Ok(dc(arguments));
    }
    let (plain, leading) = leading_format(arguments.get(1..).unwrap_or_default());
    let mut arguments = arguments.into_iter().skip(1);
    // Building clap's command is much of a short run's time, so it waits for the first option other
    // than the leading `-s`, `-d` or `-p N` that scripts use most.
    let mut command = None;
    let mut options = vec![OsString::from("rpnc")];
    options.extend(arguments.by_ref().take(leading));
    let (mut texts, mut has_text, mut only_text) = (Vec::new(), false, false);
    while let Some(argument) = arguments.next() {
        if argument == "--" && !only_text {
            only_text = true;
        } else if is_option(&argument) && !only_text {
            let takes_value = takes_value(command.get_or_insert_with(Options::command), &argument);
            options.extend(
                as_option(&mut texts)
                    .into_iter()
                    .chain([argument])
                    .chain(takes_value.then(|| arguments.next()).flatten()),
            );
        } else if !std::mem::replace(&mut has_text, true) && input::is_script(Path::new(&argument))
        {
            command.get_or_insert_with(Options::command);
            options.extend(["--file".into(), argument]);
        } else {
            texts.push(input::argument_text(&argument));
        }
    }
    let Some(command) = command else {
        return Ok(Request::Run(
            Box::new(plain),
            joined(&mut texts).map(Program::Text).into_iter().collect(),
        ));
    };
    options.extend(as_option(&mut texts));
    parse_options(command, options)
}

/// The options that a leading `-s`, `-d` or `-p N` gives, and how many arguments that is.
fn leading_format(arguments: &[OsString]) -> (Options, usize) {
    let places = arguments.get(1).and_then(|count| count.to_str()?.parse::<u16>().ok());
    match (arguments.first().and_then(|first| first.to_str()), places) {
        (Some("-s"), _) if arguments.get(1).is_none_or(|next| next != "-s") => {
            let (others, count) = leading_format(&arguments[1..]);
            (Options { standard: true, ..others }, count + 1)
        }
        (Some("-d"), _) => (Options { decimal: true, ..Options::default() }, 1),
        (Some("-p"), Some(count)) => {
            (Options { places: Some(count.into()), ..Options::default() }, 2)
        }
        _ => (Options::default(), 0),
    }
}

/// Arguments in a row are one text, so that a printed line survives being split by the shell.
fn joined(texts: &mut Vec<String>) -> Option<String> {
    (!texts.is_empty()).then(|| std::mem::take(texts).join(ARGUMENT_BREAK.encode_utf8(&mut [0; 4])))
}

fn as_option(texts: &mut Vec<String>) -> Option<OsString> {
    joined(texts).map(|text| format!("--expression={text}").into())
}

fn parse_options(command: Command, arguments: Vec<OsString>) -> Result<Request, Failure> {
    let wants_all = arguments.iter().any(|argument| argument == "--help");
    let matches = match command.try_get_matches_from(arguments) {
        Ok(matches) => matches,
        Err(error) if error.use_stderr() => return Err(Failure::Options(error)),
        Err(help) if help.kind() == ErrorKind::DisplayHelp && !wants_all => {
            return Ok(Request::Text(options::short_help()));
        }
        Err(help) => return Ok(Request::Text(help.to_string())),
    };
    let options = Options::from_arg_matches(&matches).map_err(Failure::Options)?;
    if let Some(text) = reference::requested(&options)? {
        return Ok(Request::Text(text));
    }
    let places = |name| matches.indices_of(name).into_iter().flatten();
    let texts = places("expression").zip(options.expression.iter().cloned().map(Program::Text));
    let mut programs: Vec<_> =
        texts.chain(places("file").zip(options.file.iter().cloned().map(Program::File))).collect();
    programs.sort_by_key(|(place, _)| *place);
    Ok(Request::Run(Box::new(options), programs.into_iter().map(|(_, program)| program).collect()))
}

/// The dc that the command is to be, by its own name or by an option, which is then removed.
fn take_dc_switch(arguments: &mut Vec<OsString>) -> Option<fn(Vec<OsString>) -> Request> {
    let named = |name: &OsStr| match name.to_str()? {
        "dc" => Some(Request::Dc as fn(_) -> _),
        "bsd-dc" => Some(Request::BsdDc as fn(_) -> _),
        _ => None,
    };
    let mut dc = Path::new(arguments.first()?).file_stem().and_then(named);
    let mut index = 1;
    while index < arguments.len() && arguments[index] != "--" {
        let (name, length) = match (arguments[index].to_str(), arguments.get(index + 1)) {
            (Some("--dc"), _) => (Some(OsStr::new("dc")), 1),
            (Some("--dialect"), name) => (name.map(OsString::as_os_str), 2),
            (text, _) => (text.and_then(|text| text.strip_prefix("--dialect=")).map(OsStr::new), 1),
        };
        let before = &arguments[index - 1];
        let is_value =
            || index > 1 && is_option(before) && takes_value(&Options::command(), before);
        match name.and_then(named) {
            Some(chosen) if !is_value() => {
                dc = Some(chosen);
                arguments.drain(index..index + length);
            }
            _ => index += 1,
        }
    }
    dc
}

/// An option is one or two dashes and a letter, but for the literals `-inf` and `-nan`.
pub fn is_option(argument: &OsStr) -> bool {
    let text = argument.to_string_lossy();
    let Some(rest) = text.strip_prefix('-') else { return false };
    let word =
        rest.split(|c: char| is_blank(c) || c.is_ascii_punctuation()).next().unwrap_or_default();
    rest.strip_prefix('-').unwrap_or(rest).starts_with(|c: char| c.is_ascii_alphabetic())
        && literal::special(word).is_none()
}

/// Whether the next argument is this option's value.
fn takes_value(command: &Command, option: &OsStr) -> bool {
    let text = option.to_string_lossy();
    let any = |is_named: &dyn Fn(&Arg) -> bool| {
        command.get_arguments().any(|arg| is_named(arg) && arg.get_action().takes_values())
    };
    match text.strip_prefix("--") {
        Some(long) => any(&|arg| arg.get_long() == Some(long)),
        None => {
            text.find(|short| any(&|arg| arg.get_short() == Some(short))) == Some(text.len() - 1)
        }
    }
}
