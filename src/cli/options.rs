//! The options, declared once for parsing, `--help`, the man page and the completions.

use std::path::PathBuf;

use clap::{ArgGroup, Parser, ValueEnum, ValueHint};

use crate::dialect::{self, Language};
use crate::format::Format;
use crate::number::{Context, DEFAULT_MAX_DIGITS};
use crate::table::{Separator, Settings};

pub const ABOUT: &str = "An exact RPN calculator for shell scripts";
pub const PRIMER: &str = "\
Values come first, then the operator. `-` only negates: subtract with `sub`.
The whole stack is printed at the end, in lines that paste back in.

  rpnc '2 sin'          x=$(rpnc -d \"$a $b /\")      rpnc '$0 $0 * sq|1 12 sq'
  rpnc -p 2 '10 3 sub'  seq 100 | rpnc -f - sum     rpnc --table a.csv 'x y *'";
pub const STATUS: &str = "\
With no program, reads stdin or opens a prompt. Exits with 2 on any error.";

#[derive(Debug, Default, Parser)]
#[command(
    name = "rpnc",
    version,
    about = ABOUT,
    before_help = PRIMER,
    after_help = STATUS,
    help_template = "{about}: {usage}\n{before-help}{options}{after-help}",
    override_usage = "rpnc [OPTIONS] [PROGRAM]...",
    args_override_self = true,
    group(ArgGroup::new("format").args(["decimal", "places", "raw", "fraction", "base", "json"])),
)]
pub struct Options {
    /// Print decimals, in full if they end
    #[arg(short, long)]
    pub decimal: bool,
    /// Print N decimal places
    #[arg(short, long, value_name = "N")]
    pub places: Option<u32>,
    /// Print the lossless form A;n;d;E;f
    #[arg(short, long)]
    pub raw: bool,
    /// Print fractions, such as 2/3
    #[arg(long)]
    pub fraction: bool,
    /// Print integers in base 2, 8 or 16
    #[arg(long, value_name = "N", value_parser = ["2", "8", "16"], hide_possible_values = true)]
    pub base: Option<String>,
    /// Print the stack as one JSON array
    #[arg(long)]
    pub json: bool,
    /// Print only the top value
    #[arg(short, long)]
    pub top: bool,
    /// Print nothing; exit with 1 if the top is 0 or NaN
    #[arg(long, conflicts_with = "append")]
    pub test: bool,
    /// Run TEXT, in order with the other programs
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    pub expression: Vec<String>,
    /// Run a file; `-` is stdin
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub file: Vec<PathBuf>,
    /// Set a variable to a literal
    #[arg(long, value_name = "NAME=VALUE")]
    pub var: Vec<String>,
    /// Run programs for rads, avisynth, rpnl or dc
    #[arg(long, value_name = "NAME", hide_possible_values = true)]
    pub dialect: Option<Dialect>,
    /// Be GNU dc, options and all
    #[arg(long)]
    pub dc: bool,
    /// Run over a table's columns: name, ${a b} or $1
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub table: Option<PathBuf>,
    /// Print each row with the result as a new column
    #[arg(long, value_name = "NAME", requires = "table", conflicts_with = "json")]
    pub append: Vec<String>,
    /// Split cells at this character, `tab` or `blanks`
    #[arg(long, value_name = "CHAR", requires = "table", value_parser = separator)]
    pub separator: Option<Separator>,
    /// The table has a header
    #[arg(long, requires = "table", conflicts_with = "no_header")]
    pub header: bool,
    /// The table has none
    #[arg(long, requires = "table")]
    pub no_header: bool,
    /// Cells are written as 1.234,5
    #[arg(long, requires = "table", conflicts_with = "decimal_point")]
    pub decimal_comma: bool,
    /// Cells are written as 1,234.5
    #[arg(long, requires = "table")]
    pub decimal_point: bool,
    /// Let the stack be empty; underflow is an error
    #[arg(long)]
    pub strict: bool,
    /// Give inf or nan for poles and domain errors
    #[arg(long)]
    pub ieee: bool,
    /// Seed `rand` and `irand`
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<i128>,
    /// Refuse numbers beyond N digits (default 10,000,000)
    #[arg(long, value_name = "N", value_parser = digit_limit())]
    pub max_digits: Option<u64>,
    /// Print the program's pops, puts and variables
    #[arg(long, conflicts_with = "test")]
    pub check: bool,
    /// Print the stack after each token, on stderr
    #[arg(long)]
    pub trace: bool,
    /// List every word
    #[arg(long)]
    pub list: bool,
    /// Print the man page
    #[arg(long)]
    pub man: bool,
    /// Print completions for bash, zsh or fish
    #[arg(long, value_name = "SHELL", hide_possible_values = true)]
    pub completions: Option<clap_complete::Shell>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Dialect {
    Native,
    Rads,
    Avisynth,
    Rpnl,
    Dc,
}

/// Beyond this, exponents would no longer fit the words that hold them.
pub fn digit_limit() -> clap::builder::RangedU64ValueParser {
    clap::value_parser!(u64).range(1..=4_000_000_000)
}

fn separator(text: &str) -> Result<Separator, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(Separator::Byte(b'\t')),
        b"comma" => Ok(Separator::Byte(b',')),
        b"semicolon" => Ok(Separator::Byte(b';')),
        b" " | b"blank" | b"blanks" | b"space" => Ok(Separator::Blanks),
        &[byte] if !matches!(byte, b'"' | b'\n' | b'\r') => Ok(Separator::Byte(byte)),
        _ => Err("it must be one ASCII character other than a quote, or `tab` or `blanks`"),
    }
}

impl Options {
    pub fn language(&self) -> &'static Language {
        match self.dialect {
            Some(Dialect::Rads) => &dialect::RADS,
            Some(Dialect::Avisynth) => &dialect::AVISYNTH,
            Some(Dialect::Rpnl) => &dialect::RPNL,
            _ => &dialect::NATIVE,
        }
    }

    pub fn context(&self) -> Context {
        let max_digits = self.max_digits.unwrap_or(DEFAULT_MAX_DIGITS);
        let context = Context { max_digits, ieee: self.ieee, ..Context::default() };
        match self.seed {
            Some(seed) => Context { random: (seed as u64).into(), ..context },
            None => context.shuffled(),
        }
    }

    pub fn format(&self) -> Format {
        match (self.places, self.base.as_deref()) {
            (Some(places), _) => Format::Places(crate::format::Places::nearest(places)),
            (_, Some(base)) => Format::Base(base.parse().unwrap_or(16), None),
            _ if self.raw => Format::Raw,
            _ if self.fraction => Format::Fraction,
            _ if self.json => Format::Json,
            _ if self.decimal || self.table.is_some() => Format::Decimal,
            _ if self.language().has_commands => Format::Fraction,
            _ => Format::Mixed,
        }
    }

    pub fn table_settings(&self) -> Settings {
        let stated = [(self.decimal_comma, b','), (self.decimal_point, b'.')]
            .into_iter()
            .find(|(is_given, _)| *is_given);
        Settings {
            separator: self.separator,
            has_header: (self.header || self.no_header).then_some(self.header),
            mark: stated.map(|(_, mark)| mark),
            append: self.append.clone(),
            format: self.format(),
            top_only: self.top,
            keeps_stack: self.test || self.json,
            traces: self.trace,
            ..Settings::default()
        }
    }
}
