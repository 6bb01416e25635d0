//! The statistical words against Python's fractions and NumPy. make_table.py writes the table.

use assert_cmd::Command;

#[test]
fn statistics_agree_with_the_table() {
    for row in include_str!("table.txt").lines() {
        let (program, expected) = row.split_once('\t').unwrap();
        let output =
            Command::new(env!("CARGO_BIN_EXE_rpnc")).args(["--fraction", program]).unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        assert_eq!(printed.trim_end().replace('\n', " "), expected, "{program}");
    }
}
