//! The prompt, through a real pseudo-terminal.

#![cfg(target_os = "linux")]

mod shells;
mod signals;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use rexpect::session::{PtySession, spawn_command};
use tempfile::tempdir;

const PROMPT: &str = "rpnc> ";
const UP: &str = "\x1b[A";
const LEFT: &str = "\x1b[D";
const CONTROL_C: &str = "\x03";

struct Terminal(PtySession);

impl Terminal {
    fn start(home: &Path, arguments: &[&str], no_color: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rpnc"));
        command
            .args(arguments)
            .env_clear()
            .env("HOME", home)
            .env("TERM", "xterm")
            .env("NO_COLOR", no_color);
        Self(spawn_command(command, Some(60_000)).unwrap())
    }

    fn open(home: &Path, arguments: &[&str]) -> Self {
        let mut terminal = Self::start(home, arguments, "1");
        terminal.wait_for(PROMPT);
        terminal
    }

    fn wait_for(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// What is printed up to the next prompt, on one line and without levels. The editor switches bracketed paste off
    /// when it has a line, and on again for the next.
    fn answer(&mut self) -> String {
        self.wait_for("\x1b[?2004l");
        let printed = self.wait_for("\x1b[?2004h");
        self.wait_for(PROMPT);
        let is_level =
            |word: &&str| word.strip_suffix(':').is_some_and(|level| level.parse::<u8>().is_ok());
        printed.split_whitespace().filter(|word| !is_level(word)).collect::<Vec<_>>().join(" ")
    }

    fn enter(&mut self, keys: &str) -> String {
        self.press(&format!("{keys}\r"));
        self.answer()
    }

    fn quit(mut self) {
        self.press("quit\r");
        self.0.exp_eof().unwrap();
    }
}

#[test]
fn lines_are_edited_and_completed() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-d"]);
    assert_eq!(terminal.enter(&format!("2 44\x7f +{LEFT}{LEFT}0")), "42");
    assert_eq!(terminal.enter("=answer 3 4 hyp\t"), "5");
    assert_eq!(terminal.enter("ans\t"), "5 42");
    assert!(terminal.enter("help hypot").contains("3 4 hypot => 5"));
    assert!(terminal.enter("help hpyot").contains("did you mean `hypot`"));
    assert_eq!(terminal.enter("clear"), "0");
    assert_eq!(terminal.enter("answer"), "42");
    terminal.quit();
}

#[test]
fn undo_and_errors_take_back_stack_and_names() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-d"]);
    assert_eq!(terminal.enter("1 2 5 =x"), "1 2");
    assert_eq!(terminal.enter("+ 6 =x 7 =sqrt"), "3");
    assert_eq!(terminal.enter("undo"), "1 2");
    assert!(terminal.enter("drop 9 =x $0 y|1 1 0 /").contains("division by zero"));
    assert_eq!(terminal.enter("x 16 sqrt"), "1 2 5 4");
    assert!(terminal.enter("1 y").contains("unknown word `y`"));
    terminal.quit();
}

#[test]
fn functions_see_what_later_lines_define() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-d"]);
    terminal.enter("$0 abs rate * f|1");
    assert_eq!(terminal.enter("2 =rate -3 f"), "6");
    assert_eq!(terminal.enter("$0 4 + abs|1 f"), "20");
    terminal.quit();
}

#[test]
fn a_word_spans_lines_and_is_listed_completed_and_taken_back() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-s"]);
    terminal.press("{ dup\r");
    terminal.wait_for("  ... ");
    terminal.enter("* } =square");
    assert_eq!(terminal.enter("vars"), "{ dup * } =square");
    assert_eq!(terminal.enter("7 squa\t"), "49");
    assert_eq!(terminal.enter("{ 0 * } =square square"), "0");
    terminal.enter("undo");
    assert_eq!(terminal.enter("square"), "2401");
    terminal.quit();
}

#[test]
fn a_minus_is_pointed_out_once_and_a_line_switches_to_subtraction() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-d"]);
    terminal.enter("5 3");
    assert!(terminal.enter("-").contains("only negates"));
    assert_eq!(terminal.enter("-"), "5 3");
    terminal.enter("-s");
    assert_eq!(terminal.enter("-"), "2");
    assert!(terminal.enter("-").contains("underflow"));
    terminal.enter("undo");
    terminal.enter("undo");
    assert_eq!(terminal.enter("-"), "5 -3");
    terminal.quit();
}

#[test]
fn control_c_stops_each_kind_of_loop() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-s", "--trace"]);
    for body in ["{ 1 } { } while", "1e30 { } times", "1 1e30 { drop } for", "w"] {
        terminal.press(&format!("{{ {body} }} =w 8 w\r"));
        terminal.wait_for("8\r\n");
        terminal.press(CONTROL_C);
        terminal.wait_for("interrupted");
        terminal.wait_for(PROMPT);
    }
    terminal.quit();
}

#[test]
fn control_c_stops_an_endless_loop() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-d", "--trace"]);
    terminal.enter("7 1 =x");
    terminal.press("2 =x $0 0 1 forever@1 8 forever\r");
    // The trace shows that the line has started to run.
    terminal.wait_for("7 8\r\n");
    terminal.press(CONTROL_C);
    terminal.wait_for("interrupted");
    terminal.wait_for(PROMPT);
    terminal.press(&format!("half a line{CONTROL_C}"));
    terminal.answer();
    assert!(terminal.enter("x").ends_with("7 1 7 1"));
    terminal.quit();
}

#[test]
fn history_outlives_a_run_and_two_prompts_share_it() {
    let home = tempdir().unwrap();
    let (mut first, mut second) =
        (Terminal::open(home.path(), &["-d"]), Terminal::open(home.path(), &["-d"]));
    first.enter("1 4 \\");
    second.enter("6 7 *");
    first.quit();
    second.press("\x04");
    second.0.exp_eof().unwrap();
    let history = fs::read_to_string(home.path().join(".local/state/rpnc/history")).unwrap();
    for folder in [".local", ".local/state", ".local/state/rpnc"] {
        assert_eq!(
            home.path().join(folder).metadata().unwrap().permissions().mode() & 0o777,
            0o700
        );
    }
    assert_eq!(history, "1 4 \\\n6 7 *\nquit\n");
    assert_eq!(Terminal::open(home.path(), &["-d"]).enter(&UP.repeat(2)), "42");
}

#[test]
fn an_unwritable_home_costs_only_the_history() {
    let mut terminal = Terminal::open(Path::new("/dev/null/home"), &["-d"]);
    assert!(terminal.enter("1").contains("history is not being saved"));
    assert_eq!(terminal.enter("2"), "1 2");
    terminal.quit();
}

#[test]
fn only_the_prompt_reads_the_startup_file() {
    let home = tempdir().unwrap();
    fs::create_dir_all(home.path().join(".config/rpnc")).unwrap();
    fs::write(home.path().join(".config/rpnc/startup.rpn"), "$0 2 * twice|1").unwrap();
    assert_eq!(Terminal::open(home.path(), &["-d"]).enter("4 twice"), "8");
    Terminal::start(home.path(), &["4 twice"], "1").wait_for("unknown word");
}

#[test]
fn dialects_have_prompts() {
    let home = tempdir().unwrap();
    assert_eq!(Terminal::open(home.path(), &["-d", "--dialect", "rads"]).enter("5 3 SUB"), "2");
    assert_eq!(Terminal::open(home.path(), &["-d", "--dialect", "avisynth"]).enter("5 3 -"), "2");
    let mut rpnl = Terminal::open(home.path(), &["--dialect", "rpnl"]);
    assert_eq!(rpnl.enter("1 3"), "1 3");
    assert_eq!(rpnl.enter("/ ="), "> 1/3");
    assert_eq!(rpnl.enter("undo"), "1 3");
}

#[test]
fn no_color_turns_colour_off() {
    let home = tempdir().unwrap();
    for (no_color, is_coloured) in [("", true), ("1", false)] {
        let mut terminal = Terminal::start(home.path(), &[], no_color);
        let before_prompt = terminal.wait_for(PROMPT);
        terminal.press("oops\r");
        let before_error = terminal.wait_for("unknown word");
        assert_eq!(
            (before_prompt.contains("\x1b[1;32m"), before_error.contains("\x1b[1;31m")),
            (is_coloured, is_coloured)
        );
    }
}

#[test]
fn earlier_values_are_refined_and_a_long_run_shows_progress() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-d"]);
    terminal.enter("100 exp =x 2 sqrt");
    assert_eq!(terminal.enter("1e30 * floor"), "1414213562373095048801688724209");
    assert_eq!(terminal.enter("drop x sin"), "0.14219812365823864");
    let mut long = Terminal::open(home.path(), &["-p", "1999999"]);
    long.press("2 sqrt sin tan cos exp\r");
    long.wait_for("digits; Ctrl-C stops it");
    long.press(CONTROL_C);
    long.wait_for("interrupted");
}

#[test]
fn options_change_the_session_and_levels_are_aligned() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-d"]);
    terminal.press("255 0.5\r");
    terminal.wait_for("2: 255\r\n1:   0.5\r\n");
    terminal.wait_for(PROMPT);
    assert_eq!(terminal.enter("--base 16"), "0xff 0x0.8");
    assert_eq!(terminal.enter("--to hms"), "0:04:15 0:00:00.5");
    terminal.enter("clear");
    terminal.enter("2 sqrt");
    assert_eq!(terminal.enter("-p 30"), "1.414213562373095048801688724210");
    assert_eq!(terminal.enter("--round floor"), "1.414213562373095048801688724209");
    assert!(terminal.enter("--strict").contains("only when rpnc starts"));
    assert!(terminal.enter("--plot").contains("1.414"));
    assert_eq!(terminal.enter("undo"), "1.414213562373095048801688724210");
    assert_eq!(terminal.enter("redo"), "1.414213562373095048801688724209");
}

#[test]
fn commands_give_way_to_names() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-d"]);
    terminal.enter("$0 variance * f|1");
    terminal.enter("3 =q 4 =variance");
    assert_eq!(terminal.enter("vars"), "variance = 4 q = 3 f|1");
    assert_eq!(terminal.enter("q"), "3");
    assert_eq!(terminal.enter("f"), "12");
    terminal.press("exit\r");
    terminal.0.exp_eof().unwrap();
}

#[test]
fn lines_that_arrive_together_all_run() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-d"]);
    terminal.press("100\r20 +\r3 +\r");
    terminal.wait_for("1: 123\r\n");
    terminal.wait_for(PROMPT);
    let answer = terminal.enter("\x1b[200~oops\n[1\n2] *\n-p 1\x1b[201~");
    assert!(answer.contains("unknown word") && answer.ends_with("[123.0 246.0]"), "{answer}");
}

#[test]
fn a_file_gets_the_values_and_the_terminal_the_prompt() {
    let home = tempdir().unwrap();
    let mut command = Command::new("sh");
    command.args(["-c", "\"$0\" -d > out", env!("CARGO_BIN_EXE_rpnc")]).current_dir(&home);
    command.env_clear().env("HOME", home.path()).env("TERM", "xterm");
    let mut terminal = Terminal(spawn_command(command, Some(60_000)).unwrap());
    terminal.wait_for(PROMPT);
    assert_eq!(terminal.enter("2 3 +"), "");
    terminal.quit();
    assert_eq!(fs::read_to_string(home.path().join("out")).unwrap(), "5\n");
}

#[test]
fn no_part_of_a_line_with_a_bad_byte_runs() {
    use std::io::Write;
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-d"]);
    terminal.enter("7");
    terminal.0.process().get_file_handle().unwrap().write_all(b"1\xff").unwrap();
    terminal.wait_for("press Enter> ");
    assert_eq!(terminal.enter("00 *"), "");
    assert_eq!(terminal.enter("1 +"), "8");
}

#[test]
fn what_is_too_long_is_cut_and_too_much_is_refused() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::open(home.path(), &["-d"]);
    let range = terminal.enter("1 3e6 range");
    assert!(range.starts_with("[1 2 3 ") && range.ends_with(" 3000000] (3,000,000 values)"));
    assert!(terminal.enter("drop 3 1e6 ^").ends_with("e477121 (477,122 digits)"));
    assert!(terminal.enter("drop 1e5000").ends_with("(5,001 digits)"));
    assert!(terminal.enter("$0 2 * f 1 + f|1 1 f").contains("the limit is"));
    assert!(terminal.enter("$0 2 * g $0 + g|1 1 g").contains("digits are held"));
    assert_eq!(terminal.enter("drop 2 200 ^ 2 199 ^ /"), "2");
}

#[test]
fn gnu_dc_hints_at_a_command_of_bsd_dc() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::start(home.path(), &["--dc", "-e", "1.5$"], "1");
    terminal.wait_for("`$` is a command of `rpnc --dialect bsd-dc`");
}

#[test]
fn bsd_dc_goes_on_after_an_error_and_after_control_c() {
    let home = tempdir().unwrap();
    let mut terminal = Terminal::start(home.path(), &["--dialect", "bsd-dc"], "1");
    terminal.press("6 0/\rR 7*p [lax]dsax\r");
    terminal.wait_for("divide by zero");
    terminal.wait_for("42");
    terminal.press(CONTROL_C);
    terminal.wait_for("interrupted");
    terminal.press("100+p\r");
    terminal.wait_for("142");
}
