//! Runs transcripts: the files beside this one, and the `console` blocks of the README and docs.
//!
//! A case is `$ COMMAND` for `sh`, then its exact output and error output, up to a blank line or
//! the next case. A line `! TEXT` expects exit status 2 and TEXT among the errors, and the other
//! lines are then the output alone. The cases of a file share a scratch folder.

#![cfg(unix)]

use std::os::unix::fs::symlink;
use std::path::Path;
use std::time::Duration;

use assert_cmd::Command;
use predicates::prelude::*;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[derive(Default)]
struct Case {
    command: String,
    output: String,
    errors: Vec<String>,
}

fn cases(text: &str) -> Vec<Case> {
    let (mut cases, mut is_open) = (Vec::<Case>::new(), false);
    for line in text.lines() {
        if let Some(command) = line.strip_prefix("$ ") {
            cases.push(Case { command: command.into(), ..Case::default() });
            is_open = true;
        } else if line.is_empty() || line == "```" {
            is_open = false;
        } else if let Some(case) = cases.last_mut().filter(|_| is_open) {
            match line.strip_prefix("! ") {
                Some(error) => case.errors.push(error.into()),
                None => case.output += &format!("{line}\n"),
            }
        }
    }
    cases
}

/// Says what is wrong with a case, if anything is.
fn check(case: &Case, folder: &Path) -> Option<String> {
    let merge = if case.errors.is_empty() { "exec 2>&1; " } else { "" };
    let path = format!("{}:{}", folder.join("bin").display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("{merge}{}", case.command)).current_dir(folder).env("PATH", path);
    let output = shell
        .env("HOME", folder)
        .env_remove("DC_LINE_LENGTH")
        .timeout(Duration::from_secs(120))
        .output()
        .unwrap();
    let [stdout, stderr] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let shows_error = case
        .output
        .lines()
        .any(|line| line.starts_with("rpnc: ") && !line.starts_with("rpnc: warning"));
    let status = if shows_error || !case.errors.is_empty() { 2 } else { 0 };
    let has_errors = case.errors.iter().all(|error| predicate::str::contains(error).eval(&stderr));
    (stdout != case.output || !has_errors || output.status.code() != Some(status)).then(|| {
        format!(
            "$ {}\n--- expected\n{}{:?}\n--- got {}\n{stdout}{stderr}",
            case.command, case.output, case.errors, output.status
        )
    })
}

/// Runs a file with rpnc on the path under each of `names`. Returns the number of cases.
fn run(file: &Path, names: &[&str]) -> usize {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("bin")).unwrap();
    for name in names {
        symlink(env!("CARGO_BIN_EXE_rpnc"), folder.path().join("bin").join(name)).unwrap();
    }
    symlink(Path::new(ROOT).join("examples"), folder.path().join("examples")).unwrap();
    let cases = cases(&std::fs::read_to_string(Path::new(ROOT).join(file)).unwrap());
    let failures: Vec<_> = cases.iter().filter_map(|case| check(case, folder.path())).collect();
    assert!(failures.is_empty(), "in {}:\n{}", file.display(), failures.join("\n"));
    cases.len()
}

macro_rules! transcripts {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            assert!(run(Path::new(concat!("tests/transcripts/", stringify!($name), ".txt")), &["rpnc", "dc", "bsd-dc"]) > 0);
        }
    )*};
}

transcripts!(words complex dates messy blocks standard solve programs numbers digits formats uncertainty units mistakes layouts queries command errors names arrays rpnl avisynth tables dc dc_differences bsd_dc);

#[test]
#[ignore = "needs GNU dc"]
fn gnu_dc_gives_the_recorded_output() {
    assert!(run(Path::new("tests/transcripts/dc.txt"), &[]) > 0);
}

#[test]
fn readme() {
    assert!(run(Path::new("README.md"), &["rpnc"]) > 0);
}

#[test]
fn docs() {
    let pages = std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    assert!(pages.map(|page| run(&page.unwrap().path(), &["rpnc"])).sum::<usize>() > 0);
}
