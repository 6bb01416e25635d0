//! A line that is options, which change the session.

use clap::builder::Resettable;
use clap::parser::ValueSource;
use clap::{CommandFactory, FromArgMatches};

use crate::cli::diagnostic::Failure;
use crate::cli::options::{Dialect, Options};

const FORMATS: [&str; 8] = ["decimal", "places", "format", "to", "base", "fraction", "raw", "json"];
const OTHERS: [&str; 13] = [
    "standard",
    "dialect",
    "round",
    "top",
    "quiet",
    "from",
    "ieee",
    "complex",
    "trace",
    "plot",
    "histogram",
    "decimal_comma",
    "decimal_point",
];

/// The options after a line. One that names a format replaces the whole format.
pub fn change(now: &Options, line: &str) -> Result<Options, Failure> {
    let words =
        shlex::split(line).ok_or_else(|| Failure::Usage("a quote is never closed".into()))?;
    let command =
        Options::command().no_binary_name(true).disable_help_flag(true).disable_version_flag(true);
    let command = command.mut_args(|option| option.requires(Resettable::Reset));
    let matches = command.clone().try_get_matches_from(words).map_err(Failure::Options)?;
    let is_given = |name: &str| matches.value_source(name) == Some(ValueSource::CommandLine);
    let is_fixed =
        |name: &str| is_given(name) && !FORMATS.contains(&name) && !OTHERS.contains(&name);
    if let Some(option) = command.get_arguments().find(|option| is_fixed(option.get_id().as_str()))
    {
        let name = option.get_long().unwrap_or_default();
        return Err(Failure::Usage(format!("--{name} can be given only when rpnc starts")));
    }
    let new = Options::from_arg_matches(&matches).map_err(Failure::Options)?;
    let switches = new.dialect() == Dialect::Standard;
    let may_switch = switches && matches!(now.dialect(), Dialect::Native | Dialect::Standard);
    if (switches || new.dialect.is_some()) && !may_switch {
        return Err(Failure::Usage(
            "the only change of dialect at the prompt is from native to -s".into(),
        ));
    }
    let style = if FORMATS.into_iter().any(is_given) { &new } else { now };
    let marks = if new.decimal_comma || new.decimal_point { &new } else { now };
    Ok(Options {
        round: new.round.or(now.round),
        top: new.top || now.top,
        quiet: new.quiet || now.quiet,
        ieee: new.ieee || now.ieee,
        complex: new.complex || now.complex,
        trace: new.trace || now.trace,
        from: [&now.from[..], &new.from].concat(),
        plot: new.plot,
        histogram: new.histogram,
        decimal_comma: marks.decimal_comma,
        decimal_point: marks.decimal_point,
        dialect: now.dialect,
        standard: switches || now.standard,
        max_digits: now.max_digits,
        ..style.clone()
    })
}
