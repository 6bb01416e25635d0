//! The command lines of the two dcs, and what they have in common.

pub mod bsd;
pub mod gnu;
mod terminal;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::diagnostic::{reason, say};
use super::{Output, SUCCESS, input};
use crate::dc::{Console, Flow, Interpreter};
use terminal::Terminal;

enum Script {
    Text(Vec<u8>),
    File(PathBuf),
}

impl Script {
    fn file(path: impl AsRef<Path>) -> Self {
        Self::File(path.as_ref().into())
    }
}

/// Runs what was parsed, or shows the help. A bad option or a failed write gives `failure`.
fn finish<T>(
    failure: u8,
    mut out: Output,
    parsed: Result<T, clap::Error>,
    run: impl FnOnce(T, Output) -> io::Result<u8>,
) -> u8 {
    let outcome = match parsed {
        Ok(request) => run(request, out),
        Err(error) if error.use_stderr() => {
            say(&format!("dc: {}", error.to_string().trim_start_matches("error: ").trim_end()));
            Ok(failure)
        }
        Err(help) => write!(out, "{help}").and_then(|()| out.flush()).map(|()| SUCCESS),
    };
    outcome.unwrap_or_else(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => SUCCESS,
        _ => {
            say(&format!("dc: {}", reason(&error)));
            failure
        }
    })
}

/// The values of `-e` and `-f`, as they were given.
fn scripts_in_order(matches: &ArgMatches) -> Vec<Script> {
    let placed = |name| {
        let values = matches.get_many::<OsString>(name).into_iter().flatten();
        matches.indices_of(name).into_iter().flatten().zip(values)
    };
    let texts = placed("expression")
        .map(|(place, text)| (place, Script::Text(text.as_encoded_bytes().into())));
    let files = placed("file").map(|(place, path)| (place, Script::file(path)));
    let mut scripts: Vec<_> = texts.chain(files).collect();
    scripts.sort_by_key(|(place, _)| *place);
    scripts.into_iter().map(|(_, script)| script).collect()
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

/// The bytes of a file. This changes nothing but text with a byte-order mark.
fn decoded(file: File) -> impl Read {
    DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(file)
}

/// Runs a file. If it cannot be opened, says so and returns `None`.
fn run_file(dc: &mut Interpreter<Terminal>, path: &Path) -> io::Result<Option<Flow>> {
    if input::is_stdin(path) {
        return dc.run_stream(None).map(Some);
    }
    let problem = match File::open(path) {
        Ok(_) if path.is_dir() => "Will not attempt to process directory",
        Ok(file) if path.is_file() => {
            return dc.run_file(&mut BufReader::new(decoded(file))).map(Some);
        }
        Ok(pipe) => {
            dc.console.is_watched = true;
            return dc.run_stream(Some(&mut BufReader::new(pipe))).map(Some);
        }
        Err(_) => "Could not open file",
    };
    dc.console.warn(&format!("dc: {problem} {}", input::name_of(path))).map(|()| None)
}
