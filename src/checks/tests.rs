//! The checks on seeded input.

use std::io::Cursor;

use fastrand::Rng;

use super::{as_printed, context, reads_back, run, table_output};
use crate::dialect::NATIVE;
use crate::format::{Format, Places};
use crate::number::{Number, Rounding};
use crate::ops;
use crate::session::Session;
use crate::source::Source;
use crate::table::Settings;

const NUMBERS: [&str; 26] = [
    "2.0(1)",
    "0±0.5",
    "0",
    "1",
    "-1",
    "2",
    "3",
    "0.5",
    "-2.75",
    "1/3",
    "1e3",
    "1e-400",
    "7e400",
    "1e20",
    "0.999999999999",
    "nan",
    "inf",
    "-inf",
    "9223372036854775807",
    "-9223372036854775808",
    "[1 2 3]",
    "[0 nan 2]",
    "[]",
    "[[1] [2]]",
    "1;2;3;4;5e-9",
    "pi",
];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// Runs a check on texts made of the given pieces.
fn on_mixtures(check: fn(&[u8]), pieces: &[&str], between: &[&str], count: u64) {
    for seed in 0..count {
        let mut random = Rng::with_seed(seed);
        let text: String = (0..random.usize(..14))
            .map(|_| pick(&mut random, pieces).to_owned() + pick(&mut random, between))
            .collect();
        let mut bytes = text.into_bytes();
        if random.u8(..8) == 0 {
            bytes.insert(random.usize(..=bytes.len()), random.u8(..));
        }
        let outcome = std::panic::catch_unwind(|| check(&bytes));
        assert!(outcome.is_ok(), "failed on {}", bytes.escape_ascii());
    }
}

#[test]
fn any_mixture_of_words_runs_or_fails() {
    let structure = ["$0", "$1", "f", "f|1", "f|2", "f@1", "=x", "@x", "x", "?"];
    let words = ops::all().map(ops::Operator::name);
    let pieces: Vec<_> = words.chain(NUMBERS.repeat(6)).chain(structure.repeat(3)).collect();
    on_mixtures(super::program, &pieces, &[" "], 6000);
}

/// Random words seldom make a block with the right word after it, so these pieces come whole.
#[test]
fn any_mixture_of_blocks_runs_or_fails() {
    let pieces = "{,{,{,[,],} =f,} =g,} if,} { f } ifelse,} { g } while,} times,} for,} map,} filter,} fold,} solve,\
        { } =f,{ =x x x } =g,{ drop f } =f,{ x } if,{ + } for,{ dup } times,{ f } map,{ g } fold,{ 1 sub } solve,\
        f,f,g,x,=x,@x,$0,$0 f h|1,h,?,pick,roll,clear,depth,unpack,sum,drop,+,0,1,2,3,-3,pi,[0 1 2],nan";
    on_mixtures(super::program, &pieces.split(',').collect::<Vec<_>>(), &[" "], 20_000);
}

#[test]
fn any_mixture_of_signs_runs_or_fails() {
    let pieces: Vec<_> = "( ) [ ] # ; 1 0 . e - _ / * pow(10, ${ { } $ | @ = ^ \" \\ & : < ! x π − \u{a0} \u{feff} 0x , \r".split(' ').collect();
    on_mixtures(super::program, &pieces, &["", "", " "], 6000);
    on_mixtures(super::number, &pieces[..15], &[""], 6000);
}

#[test]
fn any_mixture_of_dc_commands_runs() {
    let commands: Vec<_> = "+ - * / % ~ ^ | v p n P f c d r R sa la Sa La :a ;a i o k a x ? q Q <a !=a Z X z [ ] # ! _ . 0 1 2 F 99".split(' ').collect();
    on_mixtures(super::dc, &commands, &["", " "], 6000);
    let bsd =
        "$ @ H h G N ( } M b ' \" j J V k , Q u ya Ya >aeb e9 e_9 gl 0 1 2 .5 _3 99 p o ^ | v";
    on_mixtures(super::dc, &bsd.split(' ').chain(["1 2 3"; 9]).collect::<Vec<_>>(), &[" "], 6000);
}

#[test]
fn any_mixture_of_cells_is_read_or_refused() {
    let cells = ["a", "b", "1", "2.5", "1,234", "\"", "\"3\"", "#", "NA", "", "é"];
    on_mixtures(
        super::table,
        &cells,
        &[",", ",", ";", "\t", " ", "\n", "\n", "\r\n", "\r", ""],
        3000,
    );
}

#[test]
fn a_table_is_read_and_its_fault_is_named_both_ways() {
    for whole in [false, true] {
        let output = |text: &'static str| {
            table_output(
                Cursor::new(text),
                "a b * sum",
                &Settings { format: Format::Decimal, ..Settings::default() },
                whole,
            )
        };
        assert_eq!(output("a,b\n2,3\n4,5\n"), Ok(b"26\n".into()));
        assert!(
            output("a,b\n2,3\n4,x\n").is_err_and(|error| error.contains("`x` is not a number"))
        );
    }
}

#[test]
fn every_format_reads_back() {
    let mut random = Rng::with_seed(1);
    for _ in 0..4000 {
        let (digits, tens) = (
            random.i64(..) >> random.u8(..63),
            random.i32(-30..30) * [0, 1, 1, 40][random.usize(..4)],
        );
        let function = pick(
            &mut random,
            &["", "7 /", "abs sqrt", "atan", "3 / 2 sin +", "1000003 / 999999937 /", "abs 1 + log"],
        );
        let mut session = Session::new(&NATIVE, context(0), false);
        let program = format!("{digits}e{tens} {function}");
        let line = run(&mut session, &[program.as_str().into()], &Format::Mixed).unwrap();
        reads_back(&as_printed(&session.machine.stack.shown()[0].elements()[0]));
        session.clear();
        let again =
            run(&mut session, &[Source::decode(None, line.clone())], &Format::Mixed).unwrap();
        assert_eq!(String::from_utf8(again), String::from_utf8(line), "{program}");
    }
}

/// Here the least change to a correction changes the comment, so it may need many digits.
#[test]
fn lines_beside_a_tie_in_the_comment_read_back() {
    let mut random = Rng::with_seed(1);
    for _ in 0..8000 {
        let tie = Number::from(random.i64(100_000..1_000_000) * 10 + 5);
        let offset = Number::from(random.i64(-999..999)).times_ten_to(random.i64(-18..-5));
        reads_back(&tie.add(&offset).times_ten_to(random.i64(-30..0)));
    }
}

/// Rows and columns meet their errors in another order, so the causes may differ. But each must be one
/// that the arithmetic of these programs can have.
fn assert_alike(streamed: &Result<String, String>, held: &Result<String, String>, case: &str) {
    let is_arithmetic = |error: &String| {
        ["division by zero", "domain", "pole", "digits", "`map`"]
            .iter()
            .any(|cause| error.contains(cause))
    };
    match (streamed, held) {
        (Err(a), Err(b)) => assert!(is_arithmetic(a) && is_arithmetic(b), "{a}; {b}: {case}"),
        _ => assert_eq!(streamed, held, "{case}"),
    }
}

/// An expression of the columns that is computed row by row.
fn row_expression(random: &mut Rng, depth: u32) -> String {
    let (operands, words): (u32, &[&str]) = match random.u8(..if depth == 0 { 2 } else { 7 }) {
        0 => (0, &["a", "b", "$3"]),
        1 => (0, &["a", "0", "2", "0.1", "v"]),
        2 => (
            1,
            &[
                "neg",
                "floor",
                "sin",
                "abs sqrt",
                "@",
                "isnan",
                "dup *",
                "twice",
                "halve",
                "@v",
                "cube",
                "{ dup 0 < { neg } if } map",
                "{ v + } map",
            ],
        ),
        3 => (3, &["?"]),
        _ => (2, &["+", "*", "sub", "/", "<", "max", "AND", "swap drop", "mod"]),
    };
    let operands: String = (0..operands).map(|_| row_expression(random, depth - 1) + " ").collect();
    operands + pick(random, words)
}

/// A streamed row of these words is tried on estimates first, and a whole column never is.
#[test]
fn formulas_print_what_the_machine_does() {
    fn formula(random: &mut Rng, depth: u32) -> String {
        let (operands, words): (u32, &[&str]) = match random.u8(..if depth == 0 { 1 } else { 5 }) {
            0 => (0, &["a", "b", "a", "b", "2", "0.5", "pi"]),
            1 | 2 => (
                1,
                &[
                    "sin", "cos", "tan", "atan", "exp", "log", "sqrt", "abs", "-", "inv", "sqr",
                    "@t t *",
                ],
            ),
            _ => (2, &["+", "sub", "*", "/", "^", "swap /"]),
        };
        (0..operands).map(|_| formula(random, depth - 1) + " ").collect::<String>()
            + pick(random, words)
    }
    let mut succeeded = 0;
    for seed in 0..1200 {
        let mut random = Rng::with_seed(seed);
        let mut cell = || match random.u8(..3) {
            0 => pick(&mut random, &["0", "1", "4", "0.25", "2.5", "-1", "0.125"]).to_owned(),
            _ => format!("{:.4}", random.f64() * 5.0),
        };
        let rows: String = (0..6).map(|_| format!("{},{}\n", cell(), cell())).collect();
        let program = format!(
            "{} a / {}",
            formula(&mut random, 3),
            pick(&mut random, &["", "", "sum", "mean"])
        );
        let mode = [Rounding::HalfAway, Rounding::HalfEven, Rounding::Floor][random.usize(..3)];
        let places = Format::Places(Places { count: random.u32(..14), mode });
        let settings = Settings {
            format: if random.bool() { Format::Decimal } else { places },
            ..Settings::default()
        };
        let [streamed, held] = [false, true].map(|whole| {
            let output =
                table_output(Cursor::new(format!("a,b\n{rows}")), &program, &settings, whole);
            output.map(|bytes| String::from_utf8(bytes).unwrap())
        });
        succeeded += usize::from(streamed.is_ok());
        assert_alike(&streamed, &held, &format!("{program} in {:?} over\n{rows}", settings.format));
    }
    assert!(succeeded > 500, "only {succeeded} programs ran");
}

#[test]
fn any_mixture_of_cell_dress_and_of_formats_is_read_or_refused() {
    let dress: Vec<_> = "1 234 0 . , ( ) - + $ € % e K iB : / ± +/- ' 0x _ ;".split(' ').collect();
    on_mixtures(super::cell, &dress, &["", "", "", " "], 6000);
    on_mixtures(super::number, &dress, &[""], 6000);
    let conversions: Vec<_> = "% % % d f e g x o s . 0 3 17 - + # ' \\ n * l".split(' ').collect();
    on_mixtures(super::format, &conversions, &["", "", "", " "], 6000);
}

#[test]
fn streaming_agrees_with_whole_columns() {
    const PRELUDE: &str =
        "3 =v { =t t t t * * } =cube $0 $0 + twice|1 $0 2 / $0 $0 abs 1 > halve@1";
    let mut succeeded = 0;
    for seed in 0..1500 {
        let mut random = Rng::with_seed(seed);
        let cells = ["0", "1", "-3", "2.50", "0.1", "1e3", "", "7"];
        let rows: String = (0..random.usize(..8))
            .map(|_| format!("{},{},5\n", pick(&mut random, &cells), pick(&mut random, &cells)))
            .collect();
        let (first, second) = (row_expression(&mut random, 3), row_expression(&mut random, 2));
        let reduction = pick(&mut random, &["sum", "mean", "count", "minimum", "maximum"]);
        let program = match random.u8(..4) {
            0 => format!("{PRELUDE} {first} {reduction} {second} b + sum +"),
            1 => format!("{PRELUDE} {first} a * dup {reduction} swap count /"),
            _ => format!("{PRELUDE} {first} {second}"),
        };
        let settings = Settings { format: Format::Decimal, ..Settings::default() };
        let [streamed, held] = [false, true].map(|whole| {
            table_output(Cursor::new(format!("a,b,c\n{rows}")), &program, &settings, whole)
        });
        let [streamed, held] =
            [streamed, held].map(|output| output.map(|bytes| String::from_utf8(bytes).unwrap()));
        succeeded += usize::from(streamed.is_ok());
        assert_alike(&streamed, &held, &format!("{program} over\n{rows}"));
    }
    assert!(succeeded > 900, "only {succeeded} programs ran");
}
