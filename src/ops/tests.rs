//! Each row's example and lowerings, and docs/operators.md, which is written from the rows.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::{Action, FAMILIES, Operator, all};
use crate::checks::run;
use crate::dialect::{AVISYNTH, Language, NATIVE, RPNL, STANDARD};
use crate::format::Format;
use crate::formula::{Content, Formula, Lane, Lowering, Scalar, Symbol};
use crate::number::effort::{Effort, Goal, Shows};
use crate::number::functions::constants::{ln_2, pi};
use crate::number::{Context, DoubleDoubleBall, Number, Term, WideDecimal};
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

/// A number's ball at a precision far above a lane's.
fn is_within(number: &Number, ball: DoubleDoubleBall) -> bool {
    (number.to_ball(200) - ball.to_ball(200).midpoint()).upper_bound() <= ball.radius.into()
}

/// The result of a lowering in one lane, if that knows it.
fn lowered_in<T: Lane>(lowering: Lowering, operands: &[Number]) -> Option<Term> {
    let formula = RefCell::new(Formula::default());
    let inputs = operands
        .iter()
        .map(|operand| formula.borrow_mut().register(Content::Constant(operand.clone())));
    let inputs: Vec<_> = inputs.collect();
    let result = lowering([0, 1, 2].map(|index| Symbol {
        formula: &formula,
        register: *inputs.get(index).unwrap_or(&inputs[0]),
    }))
    .register;
    let formula = formula.into_inner();
    let mut scalar = Scalar::<T>::new(&formula, true)?;
    scalar.run(&|| false)?;
    scalar.get(result).term(Shows::Digits)
}

#[test]
fn a_lowering_gives_what_its_row_does_or_nothing() {
    const OPERANDS: &str = "0 1 -1 2 -2 3 4 8 10 30 45 -90 100 150 1000 0.5 -0.5 0.25 2.25 1.5 -2.5 0.1 0.3 -0.7 12.345 1/3 -8/27 \
        0.123456789012345678 9223372036854775807 -9223372036854775808";
    let mut operands: Vec<Number> = OPERANDS.split(' ').map(|text| text.parse().unwrap()).collect();
    let (mut random, mut context) = (fastrand::Rng::with_seed(1), Context::default());
    let effort = Effort::new(Goal { bits: 200, shows: Shows::Parts });
    context.begin(effort.first());
    operands.extend([pi(&context).unwrap(), ln_2(&context).unwrap().neg()]);
    for operator in all().chain(AVISYNTH.vocabulary.own).chain(RPNL.vocabulary.own) {
        for (part, lowering) in operator.lowerings.into_iter().flatten().enumerate() {
            let action = match operator.action {
                Action::UnaryMany(parts) => Action::Unary(parts[part]),
                Action::BinaryPair(parts) => Action::Binary(parts[part]),
                action => action,
            };
            let mut known = 0;
            for _ in 0..400 {
                let given: Vec<_> =
                    (0..action.pops()).map(|_| random.choice(&operands).unwrap().clone()).collect();
                let lanes =
                    [lowered_in::<i64>, lowered_in::<WideDecimal>, lowered_in::<DoubleDoubleBall>];
                for term in lanes.into_iter().filter_map(|lane| lane(lowering, &given)) {
                    let what = format!(
                        "{} gives {term:?} of {:?}",
                        operator.name(),
                        given.iter().map(Number::to_string).collect::<Vec<_>>()
                    );
                    let number = action
                        .of_numbers(&given.iter().collect::<Vec<_>>(), &context)
                        .expect(&what);
                    match term {
                        Term::Estimate(ball) => assert!(
                            is_within(&number, ball) && !(ball.is_inexact && number.is_exact()),
                            "{what}"
                        ),
                        exact => assert!(
                            number.sub(&exact.into_number(&context.pass)).is_zero(),
                            "{what}"
                        ),
                    }
                    known += 1;
                }
            }
            assert!(known > 60, "{} is known only {known} times", operator.name());
        }
    }
}
