//! GNU dc's command line.

use std::ffi::OsString;
use std::io::{self, IsTerminal};

use clap::{CommandFactory, FromArgMatches, Parser};

use super::terminal::Terminal;
use super::{Script, finish, run_file, scripts_in_order, with_values_apart};
use crate::cli::options::digit_limit;
use crate::cli::{ERROR, Output, SUCCESS, flush_if_read, input, signals};
use crate::dc::{Flow, Interpreter, Settings};
use crate::number::{Context, DEFAULT_MAX_DIGITS};

/// GNU dc's status for a bad option, a failed write, and a `q` in a file.
const FAILURE: u8 = 1;
const LINE_LENGTH: usize = 70;

/// A desk calculator that runs the programs of GNU dc 1.4.1
#[derive(Parser)]
#[command(name = "dc", version = concat!("(rpnc ", env!("CARGO_PKG_VERSION"), ") 1.4.1"))]
#[command(infer_long_args = true, args_override_self = true)]
struct Options {
    /// Run the commands in EXPR
    #[arg(short, long, value_name = "EXPR", allow_hyphen_values = true)]
    expression: Vec<OsString>,
    /// Run the commands in FILE; `-` is stdin
    #[arg(short, long, value_name = "FILE", allow_hyphen_values = true)]
    file: Vec<OsString>,
    /// Let `!` run shell commands
    #[arg(long)]
    allow_shell: bool,
    /// Refuse numbers beyond N digits
    #[arg(long, value_name = "N", value_parser = digit_limit())]
    #[arg(default_value_t = DEFAULT_MAX_DIGITS)]
    max_digits: u64,
    /// Files to run after the options; with nothing to run, stdin is
    #[arg(value_name = "FILE")]
    operands: Vec<OsString>,
}

pub fn main(arguments: Vec<OsString>, out: Output) -> u8 {
    finish(FAILURE, out, parse(arguments), |(options, scripts), out| run(&options, &scripts, out))
}

fn parse(arguments: Vec<OsString>) -> Result<(Options, Vec<Script>), clap::Error> {
    let matches = Options::command().try_get_matches_from(with_values_apart(arguments))?;
    let options = Options::from_arg_matches(&matches)?;
    let mut scripts = scripts_in_order(&matches);
    scripts.extend(options.operands.iter().map(Script::file));
    if scripts.is_empty() {
        scripts.push(Script::file("-"));
    }
    Ok((options, scripts))
}

fn line_length() -> usize {
    let text = std::env::var("DC_LINE_LENGTH").unwrap_or_default();
    let text = text.trim().trim_start_matches('+');
    // It is read as C reads an integer.
    let length = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => usize::from_str_radix(digits, 16),
        None => usize::from_str_radix(text, if text.starts_with('0') { 8 } else { 10 }),
    };
    length.ok().filter(|&length| length != 1).unwrap_or(LINE_LENGTH)
}

fn run(options: &Options, scripts: &[Script], out: Output) -> io::Result<u8> {
    let terminal =
        Terminal { allows_shell: options.allow_shell, ends_if_idle: true, ..Terminal::new(out) };
    let limits = Context { max_digits: options.max_digits, ..Context::default() };
    let mut dc =
        Interpreter::new(terminal, Settings { line_length: line_length(), limits, bsd: None });
    let outcome = run_scripts(&mut dc, scripts);
    flush_if_read(&mut dc.console.out)?;
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
        _ if dc.met_limit => Ok(ERROR),
        outcome => outcome,
    }
}

fn run_scripts(dc: &mut Interpreter<Terminal>, scripts: &[Script]) -> io::Result<u8> {
    for script in scripts {
        let (flow, status_on_quit) = match script {
            Script::Text(text) => (dc.run_text(text)?, SUCCESS),
            Script::File(path) => {
                if input::is_stdin(path) && io::stdin().is_terminal() {
                    // Without the handler Ctrl-C ends dc, as it does in a script.
                    _ = signals::trap_interrupts();
                }
                (run_file(dc, path)?.unwrap_or(Flow::Continue), FAILURE)
            }
        };
        if flow == Flow::Quit {
            return Ok(status_on_quit);
        }
    }
    Ok(SUCCESS)
}
