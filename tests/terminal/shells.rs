//! The completions, in the shells that they are for.

use std::process::Command;

use rexpect::session::spawn_command;

/// Types each line with its tabs, and checks the arguments that a stand-in for rpnc then gets.
fn completes(shell: &str, arguments: &[&str], setup: &str) {
    let home = tempfile::tempdir().unwrap();
    let script = Command::new(env!("CARGO_BIN_EXE_rpnc")).args(["--completions", shell]).output();
    std::fs::write(home.path().join("script"), script.unwrap().stdout).unwrap();
    std::fs::write(home.path().join("orders.csv"), "").unwrap();
    let mut command = Command::new(shell);
    command.args(arguments).current_dir(&home).env("HOME", home.path()).env("TERM", "xterm");
    let mut terminal = spawn_command(command, Some(60_000)).unwrap();
    // An interactive shell ignores the first signal that is sent to end it.
    terminal.process_mut().set_kill_timeout(Some(100));
    terminal.send_line(&format!("{setup}; stty echo; source ./script; echo rea''dy")).unwrap();
    terminal.exp_string("ready").unwrap();
    for (typed, expected) in [
        ("2 hyp\t", "<2><hypot>"),
        ("2 sqrt --frac\t", "<2><sqrt><--fraction>"),
        ("--round cei\t--table ord\t", "<--round><ceil><--table><orders.csv>"),
    ] {
        terminal.send_line(&format!("rpnc {typed}")).unwrap();
        terminal.exp_string(expected).unwrap();
    }
    // Shells differ in whether they close the quote, so this line is only looked at.
    terminal.send("rpnc '3 4 percent\t").and_then(|_| terminal.flush()).unwrap();
    terminal.exp_string("ile").unwrap();
}

const STAND_IN: &str = "rpnc() { printf '<%s>' \"$@\"; }";

#[test]
#[ignore = "needs bash"]
fn bash() {
    completes("bash", &["--norc"], STAND_IN);
}

#[test]
#[ignore = "needs zsh"]
fn zsh() {
    completes("zsh", &["-f"], &format!("autoload compinit; compinit -u; {STAND_IN}"));
}

#[test]
#[ignore = "needs fish"]
fn fish() {
    completes("fish", &["--no-config"], "function rpnc; printf '<%s>' $argv; end");
}
