//! Input that comes a line at a time is answered a line at a time.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

/// Only a hang reaches this.
const PATIENCE: Duration = Duration::from_secs(60);

fn lines_of(child: &mut Child) -> mpsc::Receiver<String> {
    let (stdout, (sender, lines)) = (child.stdout.take().unwrap(), mpsc::channel());
    std::thread::spawn(move || {
        BufReader::new(stdout).lines().try_for_each(|line| sender.send(line.unwrap()))
    });
    lines
}

/// Sends each text and waits for its answer, with the pipe left open. Returns the exit status,
/// which must come without the pipe being closed.
fn converse(arguments: &[&str], turns: &[(&str, &str)]) -> Option<i32> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rpnc"));
    let mut child = command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (mut stdin, answers) = (child.stdin.take().unwrap(), lines_of(&mut child));
    for (question, answer) in turns {
        stdin.write_all(question.as_bytes()).unwrap();
        answer.lines().for_each(|line| assert_eq!(answers.recv_timeout(PATIENCE).unwrap(), line));
    }
    assert_eq!(answers.recv_timeout(PATIENCE), Err(mpsc::RecvTimeoutError::Disconnected));
    child.wait().unwrap().code()
}

#[test]
fn dc_works_as_a_coprocess() {
    let turns = [("2 3+p\n", "5"), ("[a\nb]p\n", "a\nb"), ("6 7*p\n", "42"), ("q\n", "")];
    assert_eq!(converse(&["--dc"], &turns), Some(1));
}

#[test]
fn a_row_is_answered_before_the_next_comes() {
    let turns = [
        ("Sales 2024\n", ""),
        ("a,b\n", ""),
        ("1,2\n", "3"),
        ("3,", ""),
        ("4\r", "7"),
        ("\nx,1\n", ""),
    ];
    assert_eq!(converse(&["--table", "-", "a b +"], &turns), Some(2));
}

#[test]
fn so_it_is_once_the_threads_have_started() {
    let many = "1 2\n".repeat(200_000);
    let turns =
        [(many.as_str(), &*"3\n".repeat(200_000)), ("5 6\n", "11"), ("7 8\n", "15"), ("x 1\n", "")];
    assert_eq!(converse(&["--table", "-", "$1 $2 +"], &turns), Some(2));
}

#[test]
fn dc_shows_its_output_while_a_loop_runs() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rpnc"));
    let mut child =
        command.args(["--dc", "-e", "7p [lax]dsax"]).stdout(Stdio::piped()).spawn().unwrap();
    let first = lines_of(&mut child).recv_timeout(PATIENCE);
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(first.unwrap(), "7");
}

/// A long pipe is copied to a file while it is summed, and may yet turn out to be a program.
#[test]
fn a_long_pipe_is_summed_or_else_read_again() {
    let column = "1.25\n".repeat(500_000);
    for temporary in [std::env::temp_dir(), "/nonexistent".into()] {
        for (end, sum) in [("", "625000\n"), ("drop 1/4\n", "624999\n")] {
            let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_rpnc"));
            command
                .args(["-d", "-f", "-", "sum"])
                .env("TMPDIR", &temporary)
                .write_stdin(column.clone() + end);
            command.assert().success().stdout(sum);
        }
    }
}
