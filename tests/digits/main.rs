//! Every function, and generated programs, against Arb's values in table.txt.

use std::collections::BTreeSet;

use rpnc::{Environment, Expression};

/// Says what is wrong with a line of the table, if anything is.
fn check(line: &str) -> Option<String> {
    let [format, program, expected] = line.split('\t').collect::<Vec<_>>()[..] else {
        panic!("{line}")
    };
    let (expression, environment) = (program.parse::<Expression>().unwrap(), Environment::new());
    let value = match format.parse() {
        Ok(places) => expression.evaluate_to_places(&environment, places),
        Err(_) => expression.evaluate(&environment),
    };
    let mut shown = value.map_or_else(|error| error.to_string(), |value| value.to_string());
    if let Ok(places @ 1..) = format.parse::<usize>() {
        shown += if shown.contains('.') { "" } else { "." };
        shown += &"0".repeat(places.saturating_sub(shown.rsplit('.').next().unwrap().len()));
    }
    let is_right = match expected.strip_prefix("...") {
        Some(end) => shown.ends_with(end),
        None if format == "d" && expected.contains(['.', 'e']) => {
            shown.parse::<f64>() == expected.parse()
        }
        None => shown == expected,
    };
    (!is_right).then(|| format!("{line}: got ...{}", &shown[shown.len().saturating_sub(90)..]))
}

#[test]
fn every_digit_is_the_true_one() {
    let lines = include_str!("table.txt").lines();
    let words: BTreeSet<_> = lines.clone().flat_map(|line| line.split(['\t', ' '])).collect();
    assert!(["yn", "erfc", "M_2_SQRTPI", "9000"].iter().all(|word| words.contains(word)));
    let failures: Vec<_> = lines.filter_map(check).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Each is right, or is refused. Most must be right.
#[test]
fn hard_programs_are_never_wrong_in_silence() {
    let (mut right, mut wrong) = (std::collections::BTreeMap::<_, u32>::new(), Vec::new());
    for line in include_str!("hard.txt").lines() {
        let (kind, case) = line.split_once('\t').unwrap();
        match check(&format!("20\t{case}")) {
            None => *right.entry(kind).or_default() += 1,
            Some(failure) if failure.contains("limit") => {}
            Some(failure) => wrong.push(failure),
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(
        right["magnified"] >= 75 && right["iterated"] >= 70 && right["extreme"] >= 35,
        "{right:?}"
    );
}

#[test]
fn complex_values_are_the_principal_ones() {
    let failures: Vec<_> = include_str!("complex.txt").lines().filter_map(check).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
