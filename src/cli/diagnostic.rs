//! Everything that goes to standard error: failures with their carets, warnings and traces.

use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use unicode_width::UnicodeWidthStr;

use super::progress;
use crate::error::{Error, ErrorKind};
use crate::format::Format;
use crate::number::effort::Unconfirmed;
use crate::number::grouped;
use crate::program::Compiled;
use crate::session::{Caveat, Mistake, Outcome, Session, Setting, Trace};
use crate::source::{Source, Sources, excerpt, visible};

/// How many characters of a long line are shown on each side of the start of the fault.
const WINDOW: usize = 36;

/// Why the command fails.
#[derive(Debug)]
pub enum Failure {
    /// With the place in a table of the row that it failed on.
    Program {
        error: Error,
        row: Option<String>,
    },
    Table {
        place: String,
        message: String,
        hint: Option<String>,
    },
    Options(clap::Error),
    Usage(String),
    Read(String, io::Error),
    Write(io::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Program { error, row: None }
    }
}

/// Whether text on this stream may be coloured.
pub fn has_colour(stream: &impl IsTerminal) -> bool {
    let is_set = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    stream.is_terminal()
        && is_set("NO_COLOR").is_none()
        && is_set("TERM").is_none_or(|term| term != "dumb")
}

/// Writes a line. If standard error is closed or full there is nowhere left to say so.
pub fn say(line: &str) {
    progress::hide();
    _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

static IS_QUIET: AtomicBool = AtomicBool::new(false);

pub fn silence_warnings(is_quiet: bool) {
    IS_QUIET.store(is_quiet, Relaxed);
}

pub fn warn(message: &str) {
    if !IS_QUIET.load(Relaxed) {
        say(&format!("rpnc: warning: {message}"));
    }
}

pub fn warn_of(Mistake { span, message, hint }: &Mistake, sources: &Sources) {
    let (source, range) = sources.locate(*span);
    let place = position(source, range.start).map(|place| place + ": ").unwrap_or_default();
    warn(&format!("{place}{message}{}\nhint: {hint}", caret(&source.text, range)));
}

/// Warns of a program's likely mistakes.
pub fn point_out(
    session: &Session,
    compiled: &Compiled,
    texts: &[Source],
    sources: &Sources,
    setting: Setting,
) {
    session
        .mistakes(compiled, texts, sources, setting)
        .iter()
        .for_each(|mistake| warn_of(mistake, sources));
}

/// An error of the system, without the number that Rust adds.
pub fn reason(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().into()
}

pub fn report(failure: &Failure, sources: &Sources) {
    let hint_line =
        |hint: Option<&str>| hint.map(|hint| format!("\nhint: {hint}")).unwrap_or_default();
    let message = match failure {
        Failure::Program { error, row } => {
            let located = error.span().map(|span| sources.locate(span));
            let place = row.clone().or_else(|| {
                located.clone().and_then(|(source, range)| position(source, range.start))
            });
            let hint =
                located.clone().and_then(|(source, range)| circumstance(error, source, range));
            let calls = error.calls().iter().map(|&call| {
                let (source, range) = sources.locate(call);
                let place = position(source, range.start).map(|place| format!(" at {place}"));
                let word = excerpt(sources.text(call));
                format!(
                    "\nin the call of `{word}`{}{}",
                    place.unwrap_or_default(),
                    caret(&source.text, range)
                )
            });
            format!(
                "{}{error}{}{}{}",
                place.map(|place| place + ": ").unwrap_or_default(),
                located.map(|(source, range)| caret(&source.text, range)).unwrap_or_default(),
                calls.collect::<String>(),
                hint_line(hint.or(error.hint())),
            )
        }
        Failure::Table { place, message, hint } => {
            format!("{place}: {message}{}", hint_line(hint.as_deref()))
        }
        Failure::Options(error) => {
            let text = error.to_string();
            // Clap's tip to put `--` first would turn a mistyped option into a program.
            let lines: Vec<_> = text
                .trim_start_matches("error: ")
                .lines()
                .filter(|line| !line.is_empty() && !line.contains("use '-- "))
                .collect();
            let lines = lines.iter().map(|line| line.chars().map(visible).collect::<String>());
            lines.collect::<Vec<_>>().join("\n")
        }
        Failure::Usage(message) => message.clone(),
        Failure::Read(name, error) => format!("cannot read {name}: {}", reason(error)),
        Failure::Write(error) => format!("cannot write the output: {}", reason(error)),
    };
    let prefix = if has_colour(&io::stderr()) { "\x1b[1;31mrpnc:\x1b[0m" } else { "rpnc:" };
    say(&format!("{prefix} {message}"));
}

/// A cause that lies outside the program, which then makes the best hint.
fn circumstance(error: &Error, source: &Source, range: Range<usize>) -> Option<&'static str> {
    let token = &source.text[range];
    match error.kind() {
        ErrorKind::Syntax | ErrorKind::Name if source.is_legacy && !token.is_ascii() => {
            Some("the text is not UTF-8, and was read as Windows-1252")
        }
        ErrorKind::Syntax | ErrorKind::Name
            if source.name.is_none()
                && token.len() > 1
                && token.contains(char::is_alphanumeric)
                && Path::new(token).exists() =>
        {
            Some(
                "this is the name of a file: run one with -f, \
                 and quote a program so that the shell leaves its `*` alone",
            )
        }
        _ => None,
    }
}

/// The file, line and column of a byte, if its text came from a file.
fn position(source: &Source, offset: usize) -> Option<String> {
    let before = &source.text[..offset];
    let line = before.matches(['\n', '\r']).count() - before.matches("\r\n").count() + 1;
    let column =
        before.rsplit(['\n', '\r']).next()?.trim_start_matches('\u{feff}').chars().count() + 1;
    Some(format!("{}:{line}:{column}", source.name.as_ref()?))
}

/// The line that a range starts in, or a window of it, and carets under the range.
fn caret(text: &str, range: Range<usize>) -> String {
    let is_in_line = |c: &char| !matches!(c, '\n' | '\r');
    let mut before: Vec<_> = text[..range.start]
        .chars()
        .rev()
        .take_while(is_in_line)
        .take(WINDOW + 1)
        .map(visible)
        .collect();
    if before.len() > WINDOW {
        before.splice(WINDOW - 3.., ['.'; 3]);
    }
    let before: String = before.into_iter().rev().collect();
    let room = 2 * WINDOW - before.chars().count();
    let mut after = text[range.start..].chars().take_while(is_in_line).map(visible);
    let shown: String = after.by_ref().take(room).collect();
    let marked: String = shown.chars().take(text[range].chars().count()).collect();
    let (indent, carets) = (" ".repeat(before.width()), "^".repeat(marked.width().max(1)));
    format!("\n  {before}{shown}{}\n  {indent}{carets}", after.next().map_or("", |_| "..."))
}

/// Prints each token and the stack after it.
pub fn trace<'a>(sources: &'a Sources, format: &Format) -> Trace<'a> {
    Trace::new(format, |span, stack| {
        say(format!("{:<12} {stack}", excerpt(sources.text(span))).trim_end())
    })
}

pub fn describe(caveat: Caveat) -> String {
    match caveat {
        Caveat::Overstated => {
            "a pasted or given value has fewer digits than this needs; those past its own mean nothing"
                .into()
        }
        Caveat::Unconfirmed(Unconfirmed { agrees: true, .. }) => {
            "the digits are not proved, as the effort ran out first, but two precisions agree on them".into()
        }
        Caveat::Unconfirmed(Unconfirmed { digits: proved, .. }) => format!(
            "the digits are not confirmed: the effort ran out with {} of them proved",
            if proved == 0 { "none".into() } else { format!("the first {}", grouped(proved)) }
        ),
    }
}

/// The text of an outcome, after its warning.
pub fn accept<E>(outcome: Outcome<E>) -> Result<Vec<u8>, E> {
    outcome.caveat.inspect(|&caveat| warn(&describe(caveat)));
    outcome.text
}
