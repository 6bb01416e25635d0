//! What must hold for any input at all. Each function panics if it does not.
//!
//! The fuzz targets call these, and so do seeded tests. They are in no other build.

#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::io::{self, Cursor, Read};

use crate::array::Value;
use crate::dc::{self, Console, Interpreter};
use crate::dialect::{AVISYNTH, NATIVE, RADS, RPNL, Session};
use crate::error::Fault;
use crate::format::Format;
use crate::lexer::single_literal;
use crate::number::{Context, Number};
use crate::program::Options;
use crate::source::{Source, Sources};
use crate::table::{self, Decimals, Ports, Settings};

thread_local! {
    /// How many more polls for an interruption may pass, since any input may be an endless loop.
    static FUEL: Cell<u32> = const { Cell::new(u32::MAX) };
}

pub(crate) fn burn_fuel() -> Result<(), Fault> {
    FUEL.get().checked_sub(1).map(|left| FUEL.set(left)).ok_or(Fault::Interrupted)
}

/// Limits that keep each operation short. The lower one also closes the quick paths.
fn context(length: usize) -> Context {
    Context { max_digits: [33_000, 1000][length % 2], random: Some(1).into(), ..Context::default() }
}

/// Any text runs or fails in each dialect. An error has a place in it, and a result reads back.
pub fn program(bytes: &[u8]) {
    let mut sources = Sources::default();
    sources.add(Source::decode(None, bytes.to_vec()));
    for language in [&NATIVE, &RADS, &AVISYNTH, &RPNL] {
        FUEL.set(300);
        let mut session = Session::new(language, context(bytes.len()), false);
        if let Err(error) =
            session.run(sources.all(), Options::default(), Format::Fraction, &mut |_, _| {})
        {
            error.span().inspect(|&span| _ = sources.text(span));
            assert!(!error.to_string().is_empty());
            continue;
        }
        session.machine.stack.shown().iter().flat_map(Value::elements).take(4).for_each(reads_back);
    }
}

/// Any text is a number or is refused, and a number reads back.
pub fn number(bytes: &[u8]) {
    if let Ok(value) = single_literal(&String::from_utf8_lossy(bytes), &context(bytes.len())) {
        value.elements().iter().for_each(reads_back);
    }
}

/// The promises of the output formats.
pub(crate) fn reads_back(number: &Number) {
    let print = |format: Format, number: &Number| format.join(&[number.clone().into()], "");
    let read = |format| {
        let text = print(format, number);
        let value = single_literal(&text, &Context::default())
            .unwrap_or_else(|error| panic!("{text}: {error}"));
        (value.elements()[0].clone(), text)
    };
    let (mixed, line) = read(Format::Mixed);
    assert_eq!(print(Format::Mixed, &mixed), line);
    let [raw, fraction, decimal, places] =
        [Format::Raw, Format::Fraction, Format::Decimal, Format::Places(3)]
            .map(|format| read(format).0);
    if number.special().is_some() {
        return assert_eq!(print(Format::Raw, &raw), print(Format::Raw, number));
    }
    assert!(
        raw.is_exact() == number.is_exact() && raw.total_cmp(number).is_eq(),
        "-r changed {number:?}"
    );
    assert!(!number.is_exact() || fraction == *number, "--fraction changed {number:?}");
    let gap = |read: &Number| read.face_value().sub(&number.face_value()).to_wide().abs();
    let noise = crate::number::noise::tolerance(number);
    assert!(
        gap(&mixed) <= number.to_wide().abs() * 1.000_001e-9 + noise,
        "{line} is far from {number:?}"
    );
    assert!(
        gap(&decimal) <= number.to_wide().abs() * 2.3e-16 + noise * 1.01,
        "-d is far from {number:?}"
    );
    assert!(gap(&places) <= noise + 0.000_500_001, "-p is far from {number:?}");
}

/// A console with a fixed input, which keeps nothing and runs nothing.
struct Silent<'a>(&'a [u8]);

impl Console for Silent<'_> {
    fn write(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn warn(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }

    fn input(&mut self) -> io::Result<&[u8]> {
        Ok(self.0)
    }

    fn consume_input(&mut self, count: usize) {
        self.0 = &self.0[count..];
    }

    fn shell(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }
}

/// Any bytes run in dc, as an expression and as a stream.
pub fn dc(bytes: &[u8]) {
    FUEL.set(100);
    let mut dc = Interpreter::new(
        Silent(bytes),
        dc::Settings { line_length: 70, limits: context(bytes.len()) },
    );
    assert!(dc.run_text(bytes).is_ok() && dc.run_stream(None).is_ok());
}

/// The output of a program over a table, or `None` if it fails. `whole` forbids streaming.
pub(crate) fn table_output(
    input: impl Read + Send + 'static,
    program: &str,
    settings: &Settings,
    whole: bool,
) -> Option<Vec<u8>> {
    FUEL.set(u32::MAX);
    let (mut session, mut out) = (Session::new(&NATIVE, context(0), false), Vec::new());
    let settings = Settings { traces: whole, ..settings.clone() };
    let ports = Ports {
        input: Box::new(input),
        reopen: None,
        out: &mut out,
        warn: &mut drop,
        tracer: &mut |_, _| {},
    };
    if !table::run(&mut session, &[program.into()], &settings, ports).ok()? {
        settings.format.write_stack(&mut out, session.machine.stack.shown()).ok()?;
    }
    Some(out)
}

/// Any bytes are a table or are refused, and alike whether they are streamed or held. The first
/// byte picks the program and the options.
pub fn table(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let settings = Settings {
        format: Format::Decimal,
        append: (choice & 4 != 0).then(|| "new".into()).into_iter().collect(),
        has_header: [None, None, Some(true), Some(false)][usize::from(choice >> 3 & 3)],
        decimals: [None, None, Some(b','), Some(b'.')][usize::from(choice >> 5 & 3)]
            .map(Decimals::Stated),
        ..Settings::default()
    };
    let program = ["$1", "$1 $2 +", "a b * sum", "${a} maximum"][usize::from(choice & 3)];
    let [streamed, held] = [false, true]
        .map(|whole| table_output(Cursor::new(bytes.to_vec()), program, &settings, whole));
    assert_eq!(streamed, held);
}
