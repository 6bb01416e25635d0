//! Each row's example, and docs/operators.md, which is written from the rows.

use std::collections::BTreeSet;

use super::{FAMILIES, Operator, all};
use crate::checks::run;
use crate::dialect::{AVISYNTH, Language, NATIVE, RPNL};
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
    let mut session = Session::new(language, Context::default(), true);
    let text = if language.has_commands { format!("{program} =") } else { program.into() };
    let printed = run(&mut session, &[text.as_str().into()], &Format::Decimal).unwrap();
    let printed = String::from_utf8(printed).unwrap();
    assert_eq!(printed.trim_matches(['>', ' ', '\n']).replace('\n', " "), answer, "{program}");
    assert_eq!(operator.operands.split_whitespace().count(), operator.action.pops(), "{program}");
}

#[test]
fn every_example_gives_its_answer() {
    all().for_each(|operator| check_example(&NATIVE, operator));
    for language in [&AVISYNTH, &RPNL] {
        language.vocabulary.own.iter().for_each(|operator| check_example(language, operator));
    }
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
