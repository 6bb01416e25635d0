//! What must hold for any input at all. Each function panics if it does not.
//!
//! The fuzz targets call these, and so do seeded tests. They are in no other build.

#[cfg(test)]
mod tests;

use std::io::{self, Cursor, Read};

use crate::array::Value;
use crate::dc::{self, Console, Interpreter};
use crate::dialect::{AVISYNTH, NATIVE, RADS, RPNL, STANDARD};
use crate::error::Error;
use crate::format::{Format, Places, Template};
use crate::lexer::single_literal;
use crate::machine::Machine;
use crate::number::effort::Effort;
use crate::number::{Context, Number};
use crate::program::Options;
use crate::session::{Session, Trace};
use crate::source::{Source, Sources};
use crate::table::{self, Ports, Settings, cell};

/// Limits that keep each operation short, and end any loop. The lower one also closes the quick paths.
fn context(length: usize) -> Context {
    Context { max_digits: [33_000, 1000][length % 2], most_calls: 300, ..Context::default() }
}

fn write_stack(format: &Format, machine: &Machine, text: &mut Vec<u8>) -> Result<(), Error> {
    format.write_stack(text, machine.stack.shown(), &machine.context).map_err(Error::unplaced)
}

/// What a program prints.
pub(crate) fn run(
    session: &mut Session,
    sources: &[Source],
    format: &Format,
) -> Result<Vec<u8>, Error> {
    if session.language.has_commands {
        return session.run_commands(sources, false, format, &mut Trace::silent()).text;
    }
    let entry = session.compile(sources, Options::default())?.entry;
    let effort = Effort::new(format.goal()).shared(100);
    let show = |machine: &Machine, text: &mut Vec<u8>| write_stack(format, machine, text);
    session.run(Some(entry), effort, &mut Trace::silent(), &show).text
}

/// Any text runs or fails in each dialect. An error has a place in it, and a result reads back.
pub fn program(bytes: &[u8]) {
    let mut sources = Sources::default();
    sources.add(Source::decode(None, bytes.to_vec()));
    for language in [&NATIVE, &STANDARD, &RADS, &AVISYNTH, &RPNL] {
        let mut session = Session::new(language, context(bytes.len()), false);
        if let Err(error) = run(&mut session, sources.all(), &Format::Mixed) {
            error.span().inspect(|&span| _ = sources.text(span));
            assert!(!error.to_string().is_empty());
            continue;
        }
        let results = session.machine.stack.shown().iter().flat_map(Value::elements).take(4);
        results.for_each(|number| reads_back(&as_printed(number)));
    }
}

/// Any text is a number or is refused, and a number reads back.
pub fn number(bytes: &[u8]) {
    if let Ok(value) = single_literal(&String::from_utf8_lossy(bytes), &context(bytes.len())) {
        value.elements().iter().map(Number::nominal).for_each(reads_back);
        let line = Format::Mixed.join(&[value], "", &Context::default());
        assert!(single_literal(&line, &Context::default()).is_ok(), "{line}");
    }
}

/// Any bytes are a cell's number or are refused, whatever is known of the decimal mark.
pub fn cell(bytes: &[u8]) {
    let context = &context(bytes.len());
    for settled in [None, Some(b'.'), Some(b',')] {
        let marks = cell::Marks { settled, ..cell::Marks::default() };
        match (cell::Reader { marks, has_fortran_exponents: true, context }).number(bytes) {
            Ok((number, _)) => reads_back(number.nominal()),
            Err(refusal) => assert!(!refusal.to_string().is_empty()),
        }
    }
    cell::Kind::of(&cell::text(bytes));
}

/// Any text is a template for `--format` or is refused, and a template prints any number.
pub fn format(bytes: &[u8]) {
    let Ok(template) = String::from_utf8_lossy(bytes).parse::<Template>() else { return };
    let (format, context) = (Format::Printf(template.into()), context(0));
    if format.rounds_to().is_some_and(|(digits, _)| digits < 1000) {
        let values = single_literal("[0 -1/3 255 1e-30 2.5e30 nan -inf 0.995]", &context).unwrap();
        _ = format.write_stack(&mut Vec::new(), &[values], &context);
    }
}

/// A result as `-r` passes it on.
pub(crate) fn as_printed(number: &Number) -> Number {
    Format::Raw.join(&[number.clone().into()], "", &Context::default()).parse().unwrap()
}

/// The promises of the output formats.
pub(crate) fn reads_back(number: &Number) {
    let print = |format: Format, number: &Number| {
        format.join(&[number.clone().into()], "", &Context::default())
    };
    let read = |format: Format| {
        let text = print(format, number);
        let value = single_literal(&text, &Context::default())
            .unwrap_or_else(|error| panic!("{text}: {error}"));
        (value.elements()[0].clone(), text)
    };
    let (mixed, line) = read(Format::Mixed);
    assert_eq!(print(Format::Mixed, &mixed), line);
    let [raw, fraction, decimal, places] =
        [Format::Raw, Format::Fraction, Format::Decimal, Format::Places(Places::nearest(3))]
            .map(|format| read(format).0);
    if number.special().is_some() {
        return assert_eq!(print(Format::Raw, &raw), print(Format::Raw, number));
    }
    assert!(
        raw.is_exact() == number.is_exact() && raw.total_cmp(number).is_eq(),
        "-r changed {number:?}"
    );
    assert!(!number.is_exact() || fraction == *number, "--fraction changed {number:?}");
    let size = number.approximation().size();
    let noise = number.parts().1.approximation().size() * (4.04 * f64::EPSILON).into();
    let is_within = |read: &Number, gap| {
        read.face_value().sub(&number.face_value()).approximation().size() <= gap + noise
    };
    assert!(is_within(&mixed, size * 1.000_001e-9.into()), "{line} is far from {number:?}");
    assert!(is_within(&decimal, size * 2.3e-16.into()), "-d is far from {number:?}");
    assert!(is_within(&places, 0.000_500_001.into()), "-p is far from {number:?}");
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

/// Any bytes run in each dc, as an expression and as a stream.
pub fn dc(bytes: &[u8]) {
    let is_on = |bit: u8| bytes.len() >> bit & 1 == 1;
    let bsd = dc::BsdSettings {
        clamps_digits: is_on(1),
        has_long_names: is_on(2),
        has_leading_zero: is_on(3),
        is_interactive: true,
    };
    for bsd in [None, Some(bsd)] {
        let mut limits = context(bytes.len());
        limits.begin(limits.pass.clone());
        let mut dc = Interpreter::new(Silent(bytes), dc::Settings { line_length: 70, limits, bsd });
        assert!(dc.run_text(bytes).is_ok() && dc.run_stream(None).is_ok());
    }
}

/// The output of a program over a table, or why it fails. `whole` forbids streaming.
pub(crate) fn table_output(
    input: impl Read + Send + 'static,
    program: &str,
    settings: &Settings,
    whole: bool,
) -> Result<Vec<u8>, String> {
    let (mut session, mut out) =
        (Session::new(&NATIVE, Context { most_calls: u64::MAX, ..context(0) }, false), Vec::new());
    let settings = Settings { traces: whole, ..settings.clone() };
    let ports = Ports {
        input: Box::new(input),
        reopen: None,
        out: &mut out,
        warn: &mut drop,
        trace: &mut Trace::silent(),
        show: &|machine, text| write_stack(&settings.format, machine, text),
    };
    let mut sources = Sources::default();
    sources.add(program.into());
    if let Some(text) =
        table::run(&mut session, &sources, &settings, ports).map_err(|error| error.to_string())?
    {
        out.extend(text);
    }
    Ok(out)
}

/// Any bytes are a table or are refused, and alike whether they are streamed or held. The first
/// byte picks the program and the options.
pub fn table(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let settings = Settings {
        format: Format::Decimal,
        append: (choice & 4 != 0).then(|| "new".into()).into_iter().collect(),
        has_header: [None, None, Some(true), Some(false)][usize::from(choice >> 3 & 3)],
        mark: [None, None, Some(b','), Some(b'.')][usize::from(choice >> 5 & 3)],
        ..Settings::default()
    };
    let program = ["$1", "$1 $2 +", "a b * sum", "${a} maximum"][usize::from(choice & 3)];
    let [streamed, held] = [false, true]
        .map(|whole| table_output(Cursor::new(bytes.to_vec()), program, &settings, whole));
    // Each of these programs can fail only by its table, so both ways must name the same cause.
    assert_eq!(streamed, held);
}
