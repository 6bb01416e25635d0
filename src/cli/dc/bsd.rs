//! BSD dc's command line and environment. The arguments in `DC_ENV_ARGS` come before the others.

use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read};

use clap::error::ErrorKind;
use clap::{ArgAction, CommandFactory, FromArgMatches, Parser};

use super::terminal::Terminal;
use super::{Script, decoded, finish, run_file, scripts_in_order, with_values_apart};
use crate::cli::diagnostic::reason;
use crate::cli::options::digit_limit;
use crate::cli::{Output, SUCCESS, flush_if_read, input, signals};
use crate::dc::{BsdSettings, Flow, Interpreter, Offence, Settings};
use crate::number::{Context, DEFAULT_MAX_DIGITS};

const FATAL: u8 = Offence::Fatal as u8;
/// The columns of a line, with its backslash and its newline.
const LINE_LENGTH: usize = 70;
const ENVIRONMENT: &str = "Environment, with the defaults:
  DC_ENV_ARGS=        Arguments that come first
  DC_LINE_LENGTH=70   Where numbers are broken; 0 for nowhere
  DC_DIGIT_CLAMP=0    As -c
  DC_EXPR_EXIT=1      Exit after -e and -f
  DC_SIGINT_RESET=1   In interactive mode, Ctrl-C stops only the line
  DC_TTY_MODE=0       The default of DC_PROMPT
  DC_PROMPT=0         Show prompts on a terminal";

/// A desk calculator that runs the programs of the dc of macOS and FreeBSD
#[derive(Parser)]
#[command(name = "bsd-dc", version = concat!("(rpnc ", env!("CARGO_PKG_VERSION"), ") 7.2.0"))]
#[command(args_override_self = true, disable_version_flag = true, after_help = ENVIRONMENT)]
struct Options {
    /// Run the commands in EXPR
    #[arg(short, long, value_name = "EXPR", allow_hyphen_values = true)]
    expression: Vec<OsString>,
    /// Run the commands in FILE; `-` is stdin, and must come last
    #[arg(short, long, value_name = "FILE", allow_hyphen_values = true)]
    file: Vec<OsString>,
    /// Read a letter that is too large for the base as the base's largest digit
    #[arg(short = 'c', long, overrides_with = "no_digit_clamp")]
    digit_clamp: bool,
    /// Read each digit at its own value
    #[arg(short = 'C', long)]
    no_digit_clamp: bool,
    /// Start with this input base
    #[arg(short = 'I', long, value_name = "N")]
    ibase: Option<u64>,
    /// Start with this output base; 0 is scientific notation, and 1 engineering
    #[arg(short = 'O', long, value_name = "N")]
    obase: Option<u64>,
    /// Start with this scale
    #[arg(short = 'S', long, value_name = "N")]
    scale: Option<u64>,
    /// Seed the random numbers
    #[arg(short = 'E', long, value_name = "N", value_parser = seed, allow_hyphen_values = true)]
    seed: Option<String>,
    /// Go on after an error in a line of stdin
    #[arg(short, long)]
    interactive: bool,
    /// Do not break long numbers
    #[arg(short = 'L', long)]
    no_line_length: bool,
    /// Show no prompt
    #[arg(short = 'P', long)]
    no_prompt: bool,
    /// Show no prompt for `?`
    #[arg(short = 'R', long)]
    no_read_prompt: bool,
    /// After a blank, the name of a register is a word
    #[arg(short = 'x', long)]
    extended_register: bool,
    /// Print 0.5 for .5
    #[arg(short = 'z', long)]
    leading_zeroes: bool,
    /// Refuse numbers beyond N digits
    #[arg(long, value_name = "N", value_parser = digit_limit())]
    #[arg(default_value_t = DEFAULT_MAX_DIGITS)]
    max_digits: u64,
    /// Print version
    #[arg(short = 'V', short_alias = 'v', long, action = ArgAction::Version)]
    version: (),
    /// Files to run after the options; with nothing to run, stdin is
    #[arg(value_name = "FILE")]
    operands: Vec<OsString>,
}

/// A decimal number, as dc writes it.
fn seed(text: &str) -> Result<String, &'static str> {
    let size = text.strip_prefix(['-', '_']).unwrap_or(text);
    let digits = size.replacen('.', "", 1);
    match !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        true => Ok(text.replace('-', "_")),
        false => Err("not a number"),
    }
}

/// A variable that is set: its integer, or 0 if it holds none.
fn variable(name: &str) -> Option<i64> {
    env::var_os(name).map(|text| text.to_string_lossy().parse().unwrap_or(0))
}

fn switch(name: &str, default: bool) -> bool {
    variable(name).map_or(default, |value| value != 0)
}

/// Words parted by blanks. One may be in either kind of quotes, and there are no escapes.
fn words(mut text: &str) -> Option<Vec<OsString>> {
    let mut words = Vec::new();
    while let Some(first) = text.trim_start().chars().next() {
        let rest = text.trim_start();
        let word;
        (word, text) = match first {
            '"' | '\'' => rest[1..].split_once(first)?,
            _ => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
        };
        words.push(word.into());
    }
    Some(words)
}

pub fn main(arguments: Vec<OsString>, out: Output) -> u8 {
    finish(FATAL, out, parse(arguments), |(options, scripts), out| run(&options, &scripts, out))
}

fn parse(mut arguments: Vec<OsString>) -> Result<(Options, Vec<Script>), clap::Error> {
    let refusal = |cause| clap::Error::raw(ErrorKind::InvalidValue, cause);
    let matches_of =
        |arguments| Options::command().try_get_matches_from(with_values_apart(arguments));
    let standing = words(&env::var_os("DC_ENV_ARGS").unwrap_or_default().to_string_lossy())
        .ok_or_else(|| refusal("a quote in DC_ENV_ARGS is not closed"))?;
    let own = matches_of(arguments.clone())?;
    let has_scripts = own.contains_id("expression") || own.contains_id("file");
    let exits = own.contains_id("operands") || (has_scripts && switch("DC_EXPR_EXIT", true));
    let matches = if standing.is_empty() {
        own
    } else {
        arguments.splice(1..1, standing);
        matches_of(arguments)?
    };
    let options = Options::from_arg_matches(&matches)?;
    let mut scripts = scripts_in_order(&matches);
    let is_stdin = |script: &Script| matches!(script, Script::File(path) if input::is_stdin(path));
    let reads_stdin = scripts.pop_if(|script| is_stdin(script)).is_some();
    if scripts.iter().any(is_stdin) {
        return Err(refusal("no -e or -f may follow `-f -`"));
    }
    let mut scripts = joined(scripts).map_err(|cause| clap::Error::raw(ErrorKind::Io, cause))?;
    scripts.extend(options.operands.iter().map(Script::file));
    scripts.extend((reads_stdin || !exits).then(|| Script::file("-")));
    Ok((options, scripts))
}

/// The values of `-e` and the files of `-f` are the lines of one text, so a string may start in one
/// and end in the next. Only a pipe stays apart, to be run as it comes.
fn joined(scripts: Vec<Script>) -> Result<Vec<Script>, String> {
    let mut joined = Vec::new();
    for script in scripts {
        let mut lines = match script {
            Script::Text(text) => text,
            Script::File(path) if path.exists() && !path.is_file() => {
                joined.push(Script::File(path));
                continue;
            }
            Script::File(path) => {
                let mut text = Vec::new();
                File::open(&path).and_then(|file| decoded(file).read_to_end(&mut text)).map_err(
                    |error| {
                        format!("Could not open file {}: {}", input::name_of(&path), reason(&error))
                    },
                )?;
                text
            }
        };
        lines.push(b'\n');
        match joined.last_mut() {
            Some(Script::Text(text)) => text.append(&mut lines),
            _ => joined.push(Script::Text(lines)),
        }
    }
    Ok(joined)
}

/// The commands that the options stand for. The input base is last, since the others are decimal.
fn prelude(options: &Options) -> String {
    let set = |value: Option<String>, command| value.map(|value| format!("{value}{command} "));
    let commands = [
        set(options.seed.clone(), 'j'),
        set(options.scale.map(|scale| scale.to_string()), 'k'),
        set(options.obase.map(|base| base.to_string()), 'o'),
        set(options.ibase.map(|base| base.to_string()), 'i'),
    ];
    commands.into_iter().flatten().collect()
}

fn line_length(options: &Options) -> usize {
    let digits = env::var("DC_LINE_LENGTH").ok().filter(|text| !text.starts_with('+'));
    match digits.and_then(|text| format!("0{text}").parse().ok()) {
        _ if options.no_line_length => 0,
        Some(0) => 0,
        Some(length @ 3..=65535) => length - 1,
        _ => LINE_LENGTH - 1,
    }
}

fn run(options: &Options, scripts: &[Script], out: Output) -> io::Result<u8> {
    let mut terminal = Terminal::new(out);
    let is_at_terminal = terminal.is_watched && io::stdin().is_terminal();
    let wants_prompts = switch("DC_PROMPT", switch("DC_TTY_MODE", false)) && !options.no_prompt;
    if is_at_terminal && wants_prompts && io::stderr().is_terminal() {
        terminal.prompts = [">>> ", if options.no_read_prompt { "" } else { "?> " }];
    }
    let bsd = BsdSettings {
        clamps_digits: options.digit_clamp
            || (!options.no_digit_clamp && switch("DC_DIGIT_CLAMP", false)),
        has_long_names: options.extended_register,
        has_leading_zero: options.leading_zeroes,
        is_interactive: options.interactive || is_at_terminal,
    };
    if bsd.is_interactive && switch("DC_SIGINT_RESET", true) {
        // Without the handler Ctrl-C ends dc, as it does in a script.
        _ = signals::trap_interrupts();
    }
    let limits = Context { max_digits: options.max_digits, ..Context::default() };
    let settings = Settings { line_length: line_length(options), limits, bsd: Some(bsd) };
    let mut dc = Interpreter::new(terminal, settings);
    let mut flow = dc.run_text(prelude(options).as_bytes())?;
    for script in scripts {
        flow = match script {
            _ if flow != Flow::Continue => break,
            Script::Text(text) => dc.run_text(text)?,
            Script::File(path) => run_file(&mut dc, path)?.unwrap_or(Flow::Fail(Offence::Fatal)),
        };
    }
    flush_if_read(&mut dc.console.out)?;
    Ok(if let Flow::Fail(offence) = flow { offence as u8 } else { SUCCESS })
}
