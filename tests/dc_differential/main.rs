//! Generated programs, run by GNU dc and by `rpnc --dc`: the output and the exit status must agree.
//!
//! It needs GNU dc 1.4.1, so it runs only on request:
//! `cargo test --test dc_differential -- --ignored`.
//! `DC_PROGRAMS` and `DC_SEED` change how many programs there are, and which.

mod generator;

use std::time::Duration;

use assert_cmd::Command;
use generator::{Case, Generator};

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

fn run(mut command: Command, case: &Case) -> (Option<i32>, String) {
    command
        .args(&case.arguments)
        .env("DC_LINE_LENGTH", case.line_length)
        .env("HOME", "/nonexistent");
    let output = command
        .write_stdin(case.stdin.clone())
        .timeout(Duration::from_secs(20))
        .output()
        .expect("GNU dc is installed");
    (output.status.code(), output.stdout.escape_ascii().to_string())
}

#[test]
#[ignore = "needs GNU dc"]
fn generated_programs_agree_with_gnu_dc() {
    let (first, count) = (setting("DC_SEED", 0), setting("DC_PROGRAMS", 6000));
    let mut differences = Vec::new();
    for seed in first..first + count {
        let case = Generator::new(seed).case();
        let mut rpnc = Command::new(env!("CARGO_BIN_EXE_rpnc"));
        rpnc.arg("--dc");
        let (expected, actual) = (run(Command::new("dc"), &case), run(rpnc, &case));
        if expected != actual {
            differences
                .push(format!("seed {seed}: {case:?}\n  GNU  {expected:?}\n  rpnc {actual:?}"));
        }
    }
    differences.sort_by_key(String::len);
    assert!(
        differences.is_empty(),
        "{} differ; the shortest:\n{}",
        differences.len(),
        differences[..differences.len().min(8)].join("\n")
    );
}
