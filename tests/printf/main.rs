//! `--format` against C's printf and Python's decimal module. make_table.py writes the table.

use assert_cmd::Command;

#[test]
fn formats_agree_with_the_table() {
    for row in include_str!("table.txt").lines() {
        let [mode, format, values, lines] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let mut rpnc = Command::new(env!("CARGO_BIN_EXE_rpnc"));
        let run = rpnc.args(["--round", mode, "--format", format, values]).assert();
        run.success().stdout(lines.replace('|', "\n") + "\n").stderr("");
    }
}
