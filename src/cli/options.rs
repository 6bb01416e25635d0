//! The options, declared once for parsing, `--help`, the man page and the completions.

use std::path::{Path, PathBuf};

use clap::ValueHint::FilePath;
use clap::{ArgGroup, CommandFactory, Parser, ValueEnum, value_parser};

use crate::dialect::{self, Language};
use crate::error::Error;
use crate::format::{Format, Places, Template, Unit};

use crate::number::{
    Clock, Context, Conventions, DEFAULT_MAX_DIGITS, DateOrder, MathError, Number, Rounding, Sizes,
};
use crate::table::{Separator, Settings};

pub const ABOUT: &str = "An exact RPN calculator for shell scripts";
pub const PRIMER: &str = "\
Values come first, then the operator. `-` negates, but with -s it subtracts.
The whole stack is printed at the end, in lines that paste back in.

  rpnc '2 sin'          x=$(rpnc -d \"$a $b /\")      rpnc '{dup *} =sq 12 sq'
  rpnc -p 2 '10 3 sub'  seq 100 | rpnc -f - sum     rpnc --table a.csv 'x y *'";
pub const STATUS: &str = "\
With no program, reads stdin or opens a prompt. Exits with 2 on any error.";

const OUTPUT: &str = "Output";
const PROGRAMS: &str = "Programs";
const TABLES: &str = "Tables";
const LAYOUT: &str = "Settling a table's layout";
const REFERENCE: &str = "Reference";
const NOT_DRAWN: [&str; 5] = ["json", "test", "each", "append", "by"];
/// The options that `-h` shows.
const COMMON: [&str; 14] = [
    "standard",
    "decimal",
    "places",
    "format",
    "top",
    "test",
    "file",
    "each",
    "table",
    "append",
    "conditions",
    "by",
    "dc",
    "list",
];

#[derive(Clone, Debug, Default, Parser)]
#[command(
    name = "rpnc",
    version,
    about = ABOUT,
    before_help = PRIMER,
    after_help = STATUS,
    help_template = "{about}: {usage}\n{before-help}{all-args}{after-help}",
    override_usage = "rpnc [OPTIONS] [PROGRAM]...",
    args_override_self = true,
    group(ArgGroup::new("style").args(["decimal", "raw", "fraction", "base", "json", "format", "to"])),
    group(ArgGroup::new("rounded").args(["places", "format", "to"]).multiple(true)),
    group(ArgGroup::new("rows").args(["table", "each"]).multiple(true)),
    group(ArgGroup::new("marked").args(["table", "each", "format"]).multiple(true)),
)]
pub struct Options {
    /// Print decimals, in full if they end
    #[arg(short, long, help_heading = OUTPUT)]
    pub decimal: bool,
    /// Print N places, all of them right
    #[arg(short, long, value_name = "N", help_heading = OUTPUT)]
    #[arg(conflicts_with_all = ["raw", "fraction", "json", "format"])]
    pub places: Option<u32>,
    /// Print as printf does: "%'.2f", "%d min %02d s"
    #[arg(long, value_name = "FORMAT", allow_hyphen_values = true, help_heading = OUTPUT)]
    pub format: Option<Template>,
    /// Print as iec, si, eng, hms, duration or date
    #[arg(long, value_name = "UNIT", hide_possible_values = true, help_heading = OUTPUT)]
    pub to: Option<To>,
    /// Round to nearest, even, floor, ceil or trunc
    #[arg(long, value_name = "HOW", hide_possible_values = true, help_heading = OUTPUT)]
    #[arg(requires = "rounded")]
    pub round: Option<Round>,
    /// Print in a base from 2 to 36
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(2..=36))]
    #[arg(help_heading = OUTPUT)]
    pub base: Option<u32>,
    /// Print fractions, such as 2/3
    #[arg(long, help_heading = OUTPUT)]
    pub fraction: bool,
    /// Print the lossless form A;n;d;E;f
    #[arg(short, long, help_heading = OUTPUT)]
    pub raw: bool,
    /// Print the stack as one JSON array
    #[arg(long, help_heading = OUTPUT)]
    pub json: bool,
    /// Draw the arrays on the stack as lines
    #[arg(long, conflicts_with_all = NOT_DRAWN, help_heading = OUTPUT)]
    pub plot: bool,
    /// Draw the spread of the array on top
    #[arg(long, conflicts_with_all = NOT_DRAWN, conflicts_with = "plot", help_heading = OUTPUT)]
    pub histogram: bool,
    /// Print only the top value
    #[arg(short, long, help_heading = OUTPUT)]
    pub top: bool,
    /// Print nothing; exit with 1 if the top is 0 or NaN
    #[arg(long, conflicts_with_all = ["append", "conditions", "by", "each"], help_heading = OUTPUT)]
    pub test: bool,
    /// Print no warnings
    #[arg(short, long, help_heading = OUTPUT)]
    pub quiet: bool,

    /// Run TEXT, in order with the other programs
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true, help_heading = PROGRAMS)]
    pub expression: Vec<String>,
    /// Run a file; `-` is stdin
    #[arg(short, long, value_name = "FILE", value_hint = FilePath, help_heading = PROGRAMS)]
    pub file: Vec<PathBuf>,
    /// Set a variable to a literal
    #[arg(long, value_name = "NAME=VALUE", help_heading = PROGRAMS)]
    pub var: Vec<String>,
    /// Read 4K, 4:05, 1/2/26: iec, si, h:m, m:s, dmy, mdy
    #[arg(long, value_name = "UNIT", hide_possible_values = true, help_heading = PROGRAMS)]
    pub from: Vec<Convention>,
    /// Be as dc, Forth and HP are: `-` subtracts
    #[arg(short, long, conflicts_with_all = ["dialect", "dc"], help_heading = PROGRAMS)]
    pub standard: bool,
    /// standard, rads, avisynth, rpnl, dc or bsd-dc
    #[arg(long, value_name = "NAME", hide_possible_values = true, help_heading = PROGRAMS)]
    pub dialect: Option<Dialect>,
    /// Be GNU dc, options and all
    #[arg(long, help_heading = PROGRAMS)]
    pub dc: bool,
    /// Let the stack be empty; underflow is an error
    #[arg(long, help_heading = PROGRAMS)]
    pub strict: bool,
    /// Give inf or nan for poles and domain errors
    #[arg(long, help_heading = PROGRAMS)]
    pub ieee: bool,
    /// Give a complex answer where there is no real one
    #[arg(long, help_heading = PROGRAMS)]
    pub complex: bool,
    /// Seed `rand` and `irand`
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = PROGRAMS)]
    pub seed: Option<i128>,
    /// Refuse numbers beyond N digits (default 10,000,000)
    #[arg(long, value_name = "N", value_parser = digit_limit(), help_heading = PROGRAMS)]
    pub max_digits: Option<u64>,
    /// Print the program's pops, puts and variables
    #[arg(long, conflicts_with = "test", help_heading = PROGRAMS)]
    pub check: bool,
    /// Print the stack after each token, on stderr
    #[arg(long, conflicts_with = "each", help_heading = PROGRAMS)]
    pub trace: bool,

    /// Run over a table's columns: name, ${a b} or $1
    #[arg(long, value_name = "FILE", value_hint = FilePath, help_heading = TABLES)]
    pub table: Vec<PathBuf>,
    /// Run on each row of stdin, its cells on the stack
    #[arg(long, help_heading = TABLES)]
    pub each: bool,
    /// Print each row with the result as a new column
    #[arg(long, value_name = "NAME", requires = "rows", conflicts_with = "json")]
    #[arg(allow_hyphen_values = true, help_heading = TABLES)]
    pub append: Vec<String>,
    /// Keep only the rows where PROGRAM is not 0 or NaN
    #[arg(long = "where", value_name = "PROGRAM", requires = "rows")]
    #[arg(allow_hyphen_values = true, help_heading = TABLES)]
    pub conditions: Vec<String>,
    /// Run on each group with one key; also DATE:month
    #[arg(long, value_name = "COLUMN", requires = "rows", help_heading = TABLES)]
    #[arg(conflicts_with_all = ["json", "test"])]
    pub by: Vec<String>,
    /// Take text in a column of numbers as missing
    #[arg(long, requires = "rows", help_heading = TABLES)]
    pub skip_invalid: bool,
    /// Leave out the rows that look like totals
    #[arg(long, requires = "rows", help_heading = TABLES)]
    pub skip_totals: bool,
    /// Read each missing cell as VALUE
    #[arg(long, value_name = "VALUE", requires = "rows", allow_hyphen_values = true, help_heading = TABLES)]
    pub missing: Option<Number>,

    /// Split cells at this character, `tab` or `blanks`
    #[arg(long, value_name = "CHAR", requires = "rows", value_parser = separator)]
    #[arg(help_heading = LAYOUT)]
    pub separator: Option<Separator>,
    /// The table has a header
    #[arg(long, requires = "rows", conflicts_with = "no_header", help_heading = LAYOUT)]
    pub header: bool,
    /// The table has none
    #[arg(long, requires = "rows", help_heading = LAYOUT)]
    pub no_header: bool,
    /// Lines that start with # are comments
    #[arg(long, requires = "rows", conflicts_with = "no_comments", help_heading = LAYOUT)]
    pub comments: bool,
    /// They are rows
    #[arg(long, requires = "rows", help_heading = LAYOUT)]
    pub no_comments: bool,
    /// Cells, and --format, are written as 1.234,5
    #[arg(long, requires = "marked", conflicts_with = "decimal_point", help_heading = LAYOUT)]
    pub decimal_comma: bool,
    /// They are written as 1,234.5
    #[arg(long, requires = "marked", help_heading = LAYOUT)]
    pub decimal_point: bool,

    /// List every word, or search for the text after it
    #[arg(long, help_heading = REFERENCE)]
    pub list: bool,
    /// Print the man page
    #[arg(long, help_heading = REFERENCE)]
    pub man: bool,
    /// Print completions for bash, zsh or fish
    #[arg(long, value_name = "SHELL", hide_possible_values = true, help_heading = REFERENCE)]
    pub completions: Option<clap_complete::Shell>,
}

/// What `-h` prints: one screen.
pub fn short_help() -> String {
    let command = Options::command().mut_args(|option| {
        let is_common = COMMON.contains(&option.get_id().as_str());
        option.hide(!is_common).help_heading(None)
    });
    command
        .disable_help_flag(true)
        .disable_version_flag(true)
        .help_template("{about}: {usage}\n{before-help}{options}{after-help}")
        .after_help("--help shows all the options. With no program, rpnc opens a prompt.")
        .render_help()
        .to_string()
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum To {
    Iec,
    Si,
    Eng,
    Hms,
    Duration,
    Date,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Convention {
    Iec,
    Si,
    #[value(name = "h:m")]
    HoursMinutes,
    #[value(name = "m:s")]
    MinutesSeconds,
    Dmy,
    Mdy,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Round {
    Nearest,
    Even,
    Floor,
    Ceil,
    Trunc,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Dialect {
    Native,
    Standard,
    Rads,
    Avisynth,
    Rpnl,
    Dc,
    BsdDc,
}

/// Beyond this, exponents would no longer fit the words that hold them.
pub fn digit_limit() -> clap::builder::RangedU64ValueParser {
    value_parser!(u64).range(1..=4_000_000_000)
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
    pub fn dialect(&self) -> Dialect {
        if self.standard { Dialect::Standard } else { self.dialect.unwrap_or(Dialect::Native) }
    }

    pub fn language(&self) -> &'static Language {
        match self.dialect() {
            Dialect::Standard => &dialect::STANDARD,
            Dialect::Rads => &dialect::RADS,
            Dialect::Avisynth => &dialect::AVISYNTH,
            Dialect::Rpnl => &dialect::RPNL,
            _ => &dialect::NATIVE,
        }
    }

    pub fn context(&self) -> Context {
        let max_digits = self.max_digits.unwrap_or(DEFAULT_MAX_DIGITS);
        let mut conventions = Conventions::default();
        for convention in &self.from {
            match convention {
                Convention::Iec => conventions.sizes = Some(Sizes::Iec),
                Convention::Si => conventions.sizes = Some(Sizes::Si),
                Convention::Dmy => conventions.date_order = Some(DateOrder::DayFirst),
                Convention::Mdy => conventions.date_order = Some(DateOrder::MonthFirst),
                Convention::HoursMinutes => conventions.clock = Some(Clock::HoursMinutes),
                Convention::MinutesSeconds => conventions.clock = Some(Clock::MinutesSeconds),
            }
        }
        let context = Context {
            max_digits,
            conventions,
            ieee: self.ieee,
            complex: self.complex,
            ..Context::default()
        };
        context.started(self.seed.map(|seed| seed as u64))
    }

    /// Refuses more places than a number may have digits.
    pub fn check_places(&self) -> Result<(), Error> {
        let limit = self.max_digits.unwrap_or(DEFAULT_MAX_DIGITS);
        match self.places.is_some_and(|places| u64::from(places) > limit) {
            true => Err(Error::unplaced(MathError::TooManyDigits(limit))),
            false => Ok(()),
        }
    }

    /// The table to read, if the program runs over one.
    pub fn table_path(&self) -> Option<&Path> {
        self.table.first().map(PathBuf::as_path).or(self.each.then_some(Path::new("-")))
    }

    /// Whether nothing is asked of a table but some of its rows.
    pub fn only_filters(&self) -> bool {
        self.append.is_empty() && self.by.is_empty() && !self.table_settings().keeps_stack
    }

    fn stated_mark(&self) -> Option<u8> {
        self.decimal_comma.then_some(b',').or(self.decimal_point.then_some(b'.'))
    }

    pub fn format(&self) -> Format {
        let mode = match self.round {
            None | Some(Round::Nearest) => Rounding::HalfAway,
            Some(Round::Even) => Rounding::HalfEven,
            Some(Round::Floor) => Rounding::Floor,
            Some(Round::Ceil) => Rounding::Ceiling,
            Some(Round::Trunc) => Rounding::Truncate,
        };
        if let Some(mut template) = self.format.clone() {
            (template.mode, template.mark) = (mode, self.stated_mark().unwrap_or(b'.'));
            return Format::Printf(template.into());
        }
        let places = self.places.map(|count| Places { count, mode });
        match (self.to, self.base, places) {
            (Some(to), ..) => {
                let unit = match to {
                    To::Iec => Unit::Bytes(Sizes::Iec),
                    To::Si => Unit::Bytes(Sizes::Si),
                    To::Eng => Unit::Engineering,
                    To::Hms => Unit::Time,
                    To::Duration => Unit::Duration,
                    To::Date => Unit::Date,
                };
                Format::Unit(unit, self.places, mode)
            }
            (_, Some(base), _) => Format::Base(base, places),
            (.., Some(places)) => Format::Places(places),
            _ if self.raw => Format::Raw,
            _ if self.fraction => Format::Fraction,
            _ if self.json => Format::Json,
            _ if self.decimal || self.table_path().is_some() => Format::Decimal,
            _ if self.dialect() == Dialect::Standard => Format::Decimal,
            _ if self.language().has_commands => Format::Fraction,
            _ => Format::Mixed,
        }
    }

    pub fn table_settings(&self) -> Settings {
        Settings {
            separator: self.separator,
            has_header: (self.header || self.no_header).then_some(self.header),
            has_comments: (self.comments || self.no_comments).then_some(self.comments),
            mark: self.stated_mark(),
            skips_invalid: self.skip_invalid,
            skips_totals: self.skip_totals,
            missing: self.missing.clone(),
            is_each: self.each,
            conditions: self.conditions.len(),
            keys: self.by.clone(),
            append: self.append.clone(),
            format: self.format(),
            top_only: self.top,
            keeps_stack: self.test || self.json || self.plot || self.histogram,
            traces: self.trace,
        }
    }
}
