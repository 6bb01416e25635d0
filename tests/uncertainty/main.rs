//! Generated programs with measured values, against Python's uncertainties package.

use rpnc::{Environment, Expression};

#[test]
fn values_and_deviations_agree_with_the_table() {
    let table = include_str!("table.txt");
    assert!(table.lines().count() >= 300);
    for line in table.lines() {
        let [program, value, sigma] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        for (word, expected) in [("", value), ("sigma", sigma)] {
            let expression: Expression = format!("{program} {word}").parse().unwrap();
            let result = expression.evaluate(&Environment::new()).expect(line);
            let ratio = result.as_number().unwrap().to_f64() / expected.parse::<f64>().unwrap();
            assert!((ratio - 1.0).abs() < 1e-8, "{line}: {result}");
        }
    }
}
