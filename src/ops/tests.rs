//! Each row's example, and docs/operators.md, which is written from the rows.

use std::collections::BTreeSet;

use super::{FAMILIES, Operator, all};
use crate::checks::run;
use crate::dialect::{AVISYNTH, Language, NATIVE, RPNL, STANDARD};
use crate::format::Format;
use crate::number::Context;
use crate::session::Session;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/operators.md");
const INTRODUCTION: &str = "\
# Operators

Operands are named in the order that they are pushed. Answers are as `-d` prints them. Every
operator works on [arrays](language.md#arrays) too. `rpnc --list` prints the same words.

<!-- Written from the table in src/ops by `UPDATE_DOCS=1 cargo test --lib operators`. -->
";

fn check_example(language: &'static Language, operator: &Operator) {
    let (program, answer) = operator.example.split_once(" => ").unwrap();
    assert!(
        program.split(' ').any(|word| word == operator.name()),
        "{program} does not use {}",
        operator.name()
    );
    let mut session = Session::new(language, Context::default().started(None), true);
    let text = if language.has_commands { format!("{program} =") } else { program.into() };
    let printed = run(&mut session, &[text.as_str().into()], &Format::Decimal).unwrap();
    let printed = String::from_utf8(printed).unwrap();
    assert_eq!(printed.trim_matches(['>', ' ', '\n']).replace('\n', " "), answer, "{program}");
    let values = operator.operands.split_whitespace().filter(|name| !name.starts_with('{'));
    assert_eq!(values.count(), operator.action.pops(), "{program}");
    if let super::Action::Control(control) = operator.action {
        assert_eq!(control.operator().name(), operator.name());
    }
}

#[test]
fn every_example_gives_its_answer() {
    all().for_each(|operator| check_example(&NATIVE, operator));
    for language in [&STANDARD, &AVISYNTH, &RPNL] {
        language.vocabulary.own.iter().for_each(|operator| check_example(language, operator));
    }
}

/// A row that needs [`Role::Curved`](super::Role) and lacks it would lose an uncertainty in silence.
#[test]
fn every_row_passes_on_an_uncertainty() {
    let results = |operands: &[String], word: &str| -> Option<Vec<f64>> {
        let mut session = Session::new(&NATIVE, Context::default(), true);
        let program = format!("{} {word}", operands.join(" "));
        let printed = run(&mut session, &[program.as_str().into()], &Format::Decimal).ok()?;
        String::from_utf8(printed).unwrap().lines().map(|line| line.parse().ok()).collect()
    };
    let mut checked = 0;
    // These are staircases, with steps too fine for a difference quotient to see.
    let steps = |name: &str| name.starts_with("next") || ["f32bits", "f64bits"].contains(&name);
    let smooth = |row: &&Operator| row.action.is_elementwise() && !steps(row.name());
    for row in
        all().filter(smooth).filter(|row| !["sigma", "irand", "YMDHMS"].contains(&row.name()))
    {
        for (start, moved) in [0.37, 1.37]
            .into_iter()
            .flat_map(|start| (0..row.action.pops()).map(move |moved| (start, moved)))
        {
            let with = |suffix: &str| -> Vec<_> {
                let operand = |at: usize| {
                    format!(
                        "{:.2}{}",
                        start + at as f64 * 0.72,
                        if at == moved { suffix } else { "" }
                    )
                };
                (0..row.action.pops()).map(operand).collect()
            };
            let top = |suffix, word: &str| results(&with(suffix), word)?.pop();
            let (Some(here), Some(there)) = (top("", row.name()), top("00001", row.name())) else {
                continue;
            };
            // An error is not silent.
            let Some(sigma) = top("±1", &format!("{} sigma", row.name())) else { continue };
            checked += 1;
            let slope = ((there - here) * 1e7).abs();
            assert!((sigma - slope).abs() < 0.01 * slope + 0.01, "{}: {sigma}", row.name());
        }
    }
    assert!(checked > 250, "{checked}");
}

#[test]
fn no_name_is_in_two_rows() {
    let mut seen = BTreeSet::new();
    for name in all().flat_map(Operator::names) {
        assert!(seen.insert(name), "{name}");
    }
}

#[test]
fn the_operators_page_is_current() {
    let mut page = INTRODUCTION.to_owned();
    for family in &FAMILIES {
        page += &format!(
            "\n## {}\n\n| use | gives | example | answer | also |\n|---|---|---|---|---|\n",
            family.title
        );
        for operator in family.operators {
            let usage = format!("{} {}", operator.operands, operator.name());
            let (program, answer) = operator.example.split_once(" => ").unwrap();
            let aliases: Vec<_> =
                operator.names().skip(1).map(|alias| format!("`{alias}`")).collect();
            let help = operator.help.replace('*', "\\*");
            page += &format!(
                "| `{}` | {help} | `{program}` | `{answer}` | {} |\n",
                usage.trim(),
                aliases.join(" ")
            );
        }
    }
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(PAGE, &page).unwrap();
    }
    assert!(
        std::fs::read_to_string(PAGE).unwrap() == page,
        "run this test again with UPDATE_DOCS=1"
    );
}
