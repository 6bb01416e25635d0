//! Every RADS keyword against the values of NumPy and astropy in table.txt.

use std::collections::BTreeSet;

use rpnc::{Dialect, Environment, Expression};

/// The brackets and the numbers of a stack's text.
fn pieces(text: &str) -> Vec<Result<f64, String>> {
    let spaced = text.replace('[', "[ ").replace(']', " ]");
    spaced.split_whitespace().map(|piece| piece.parse().map_err(|_| piece.into())).collect()
}

fn agree(actual: &Result<f64, String>, expected: &Result<f64, String>) -> bool {
    match (actual, expected) {
        (Ok(a), Ok(b)) => {
            a == b
                || (a.is_nan() && b.is_nan())
                || (b.is_finite() && (a - b).abs() <= 1e-14 * b.abs().max(1.0))
        }
        _ => actual == expected,
    }
}

#[test]
fn every_keyword_agrees_with_numpy() {
    let (mut keywords, mut failures) = (BTreeSet::new(), Vec::new());
    for line in include_str!("table.txt").lines() {
        let (program, expected) = line.split_once('\t').unwrap();
        keywords.insert(program.rsplit(' ').next());
        let mut stack = Vec::new();
        let outcome = Expression::parse(program, Dialect::Rads)
            .unwrap()
            .apply(&mut stack, &Environment::new());
        outcome.unwrap_or_else(|error| panic!("{program}: {error}"));
        let actual = stack.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
        let (ours, theirs) = (pieces(&actual), pieces(expected));
        if ours.len() != theirs.len() || !ours.iter().zip(&theirs).all(|(a, b)| agree(a, b)) {
            failures.push(format!("{program}\n  gave {actual}\n  not  {expected}"));
        }
    }
    assert_eq!(keywords.len(), 71);
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
