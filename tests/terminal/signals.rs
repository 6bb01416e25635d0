//! Signals, and terminals and readers that are not the usual ones.

use std::fs;
use std::path::Path;
use std::process::Command;

use rexpect::session::spawn_command;
use tempfile::tempdir;

use super::{CONTROL_C, PROMPT, Terminal};

/// Runs a script, in which `$0` is rpnc, at a terminal of this kind.
fn shell(home: &Path, kind: &str, script: &str) -> Terminal {
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_rpnc")]).current_dir(home);
    command.env("HOME", home).env_remove("XDG_STATE_HOME").env("TERM", kind).env("NO_COLOR", "1");
    Terminal(spawn_command(command, Some(60_000)).unwrap())
}

#[test]
fn control_c_ends_a_macro_of_gnu_dc_and_keeps_the_stack() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::start(home.path(), &["--dc"], "1");
    terminal.press("6 7*p [lax]dsax\r");
    terminal.wait_for("42");
    terminal.press(CONTROL_C);
    terminal.wait_for("Interrupt!");
    terminal.press("100+p q\r");
    terminal.wait_for("142");
}

#[test]
fn control_c_ends_a_long_line_of_bsd_dc() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::start(home.path(), &["--dialect", "bsd-dc"], "1");
    terminal.press(&format!("6 7*p {} [done]p\r", "3 3000000^R ".repeat(300)));
    terminal.wait_for("42");
    terminal.press(CONTROL_C);
    terminal.wait_for("interrupted");
    terminal.press("c 100 42+p\r");
    terminal.wait_for("142");
}

#[test]
fn an_error_in_a_script_ends_bsd_dc_at_a_terminal() {
    let home = tempdir().unwrap();
    let script = "\"$0\" --dialect bsd-dc -e '1 0/' -e '6 7*p'; echo status $?";
    assert!(!shell(home.path(), "xterm", script).wait_for("status 1").contains("42"));
}

#[test]
fn a_dumb_terminal_gets_the_prompt_and_the_file_does_not() {
    let home = tempdir().unwrap();
    let mut terminal = shell(home.path(), "dumb", "\"$0\" -d > out");
    terminal.wait_for(PROMPT);
    terminal.press("2 3 +\r");
    terminal.wait_for(PROMPT);
    terminal.quit();
    assert_eq!(fs::read_to_string(home.path().join("out")).unwrap(), "5\n");
}

#[test]
fn termination_at_the_prompt_restores_the_terminal() {
    let home = tempdir().unwrap();
    let script = "stty echo; stty -g > before; sh -c 'echo $$ > pid; exec \"$0\"' \"$0\"
                  echo status $?; stty -g > after; echo done";
    let mut terminal = shell(home.path(), "xterm", script);
    terminal.wait_for(PROMPT);
    let kill = Command::new("sh").args(["-c", "kill $(cat pid)"]).current_dir(&home).status();
    assert!(kill.unwrap().success());
    terminal.wait_for("status 143");
    terminal.wait_for("done");
    let modes = |name| fs::read_to_string(home.path().join(name)).unwrap();
    assert_eq!(modes("after"), modes("before"));
}

#[test]
fn an_error_is_reported_though_the_reader_has_gone() {
    let home = tempdir().unwrap();
    for (arguments, message, status) in [
        ("--dialect bsd-dc -e '1p 1 0/'", "divide by zero", 1),
        ("--dc -e '1p 1 0/'", "divide by zero", 0),
        ("--dc --max-digits 100 -e '1p 9 999^'", "digits", 2),
        ("--table rows.txt '1 $1 /'", "division by zero", 2),
        ("--test '1 2 >'", "", 1),
    ] {
        fs::write(home.path().join("rows.txt"), "1\n0\n").unwrap();
        // The loop ends when the pipe has no reader.
        let script = format!(
            "trap '' PIPE; {{ while echo 2>/dev/null; do :; done; \"$0\" {arguments}; \
             echo status $? >&2; }} | true"
        );
        let said = shell(home.path(), "xterm", &script).wait_for(&format!("status {status}"));
        assert!(said.contains(message), "{arguments}: {said}");
    }
}
