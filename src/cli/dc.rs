//! dc's command line, and the terminal as its interpreter sees it.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use clap::{CommandFactory, FromArgMatches, Parser};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::diagnostic::{reason, say};
use super::options::digit_limit;
use super::{ERROR, Output, SUCCESS, input};
use crate::dc::{Console, Flow, Interpreter, Settings};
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

enum Script {
    Text(OsString),
    File(PathBuf),
}

pub fn main(arguments: Vec<OsString>, mut out: Output) -> u8 {
    let outcome = match parse(arguments) {
        Ok((options, scripts)) => run(&options, &scripts, out),
        Err(error) if error.use_stderr() => {
            say(&format!("dc: {}", error.to_string().trim_start_matches("error: ").trim_end()));
            Ok(FAILURE)
        }
        Err(help) => write!(out, "{help}").and_then(|()| out.flush()).map(|()| SUCCESS),
    };
    outcome.unwrap_or_else(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => SUCCESS,
        _ => {
            say(&format!("dc: {}", reason(&error)));
            FAILURE
        }
    })
}

fn parse(arguments: Vec<OsString>) -> Result<(Options, Vec<Script>), clap::Error> {
    let matches = Options::command().try_get_matches_from(with_values_apart(arguments))?;
    let options = Options::from_arg_matches(&matches)?;
    let places = |name| matches.indices_of(name).into_iter().flatten();
    let file = |path: &OsString| Script::File(path.into());
    let texts = places("expression").zip(options.expression.iter().cloned().map(Script::Text));
    let mut placed: Vec<_> =
        texts.chain(places("file").zip(options.file.iter().map(file))).collect();
    placed.sort_by_key(|(place, _)| *place);
    let mut scripts: Vec<_> = placed
        .into_iter()
        .map(|(_, script)| script)
        .chain(options.operands.iter().map(file))
        .collect();
    if scripts.is_empty() {
        scripts.push(Script::File("-".into()));
    }
    Ok((options, scripts))
}

/// Parts `-e=p` into `-e` and `=p`: clap would drop the `=`, which is a command to dc.
fn with_values_apart(arguments: Vec<OsString>) -> Vec<OsString> {
    let mut parted: Vec<OsString> = Vec::new();
    for argument in arguments {
        let is_value = parted.last().is_some_and(|last| last == "-e" || last == "-f");
        match argument.to_str().and_then(|text| text.split_at_checked(2)) {
            Some((option @ ("-e" | "-f"), value)) if value.starts_with('=') && !is_value => {
                parted.extend([option.into(), value.into()])
            }
            _ => parted.push(argument),
        }
    }
    parted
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
    let is_watched = out.get_ref().is_terminal();
    let terminal = Terminal { out, is_watched, input: None, allows_shell: options.allow_shell };
    let limits = Context { max_digits: options.max_digits, ..Context::default() };
    let mut dc = Interpreter::new(terminal, Settings { line_length: line_length(), limits });
    let mut status = SUCCESS;
    for script in scripts {
        let (flow, status_on_quit) = match script {
            Script::Text(text) => (dc.run_text(text.as_encoded_bytes())?, SUCCESS),
            Script::File(path) => (run_file(&mut dc, path)?, FAILURE),
        };
        if flow == Flow::Quit {
            status = status_on_quit;
            break;
        }
    }
    dc.console.out.flush()?;
    Ok(if dc.met_limit { ERROR } else { status })
}

fn run_file(dc: &mut Interpreter<Terminal>, path: &Path) -> io::Result<Flow> {
    if input::is_stdin(path) {
        return dc.run_stream(None);
    }
    let problem = match File::open(path) {
        Ok(_) if path.is_dir() => "Will not attempt to process directory",
        // This changes nothing but text with the byte-order mark of UTF-16.
        Ok(file) if path.is_file() => {
            let text =
                DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(file);
            return dc.run_stream(Some(&mut BufReader::new(text)));
        }
        Ok(pipe) => {
            dc.console.is_watched = true;
            return dc.run_stream(Some(&mut BufReader::new(pipe)));
        }
        Err(_) => "Could not open file",
    };
    dc.console.warn(&format!("dc: {problem} {}", input::name_of(path))).map(|()| Flow::Continue)
}

struct Terminal {
    out: Output,
    /// Whether output must appear at once. Otherwise it does before dc waits, and during loops.
    is_watched: bool,
    input: Option<BufReader<io::Stdin>>,
    allows_shell: bool,
}

impl Console for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.out.write_all(bytes)?;
        if self.is_watched { self.out.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn warn(&mut self, message: &str) -> io::Result<()> {
        self.out.flush().map(|()| say(message))
    }

    fn input(&mut self) -> io::Result<&[u8]> {
        let input =
            self.input.get_or_insert_with(|| BufReader::with_capacity(64 * 1024, io::stdin()));
        if input.buffer().is_empty() {
            self.out.flush()?;
        }
        input.fill_buf()
    }

    fn consume_input(&mut self, count: usize) {
        if let Some(input) = &mut self.input {
            input.consume(count);
        }
    }

    fn shell(&mut self, command: &[u8]) -> io::Result<()> {
        if !self.allows_shell {
            return self.warn("dc: `!` runs a shell command only with --allow-shell");
        }
        self.out.flush()?;
        match Command::new("sh")
            .arg("-c")
            .arg(String::from_utf8_lossy(command).trim_end_matches('\r'))
            .status()
        {
            Ok(_) => Ok(()),
            Err(error) => self.warn(&format!("dc: cannot run sh: {}", reason(&error))),
        }
    }
}
