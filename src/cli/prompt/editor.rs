//! Lines from the terminal. It is opened by name, so it is seen even if the output goes to a file.

use std::env;
use std::io::{self, IsTerminal, Write};

use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config};

use super::completion::Words;
use super::files::{History, RECALLED_LINES};
use crate::cli::diagnostic::{self, Failure};
use crate::cli::signals;

/// The values of `TERM` for which rustyline does no editing, and writes its prompt to stdout.
const DUMB_TERMINALS: [&str; 3] = ["dumb", "cons25", "emacs"];

pub struct Editor {
    editor: rustyline::Editor<Words, MemHistory>,
    history: History,
    /// Whether the prompt goes to stderr, to keep it out of the file that stdout is.
    prompts_apart: bool,
}

fn unreadable(error: ReadlineError) -> Failure {
    Failure::Read("the terminal".into(), io::Error::other(error))
}

impl Editor {
    pub fn open() -> Result<Self, Failure> {
        let colour = if diagnostic::has_colour(&io::stdin()) {
            ColorMode::Enabled
        } else {
            ColorMode::Disabled
        };
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .color_mode(colour)
            .behavior(Behavior::PreferTerm);
        let config = config.max_history_size(RECALLED_LINES).map_err(unreadable)?.build();
        let recalled = MemHistory::with_config(&config);
        let mut editor = rustyline::Editor::with_history(config, recalled).map_err(unreadable)?;
        let history = History::open();
        for line in history.lines() {
            editor.add_history_entry(line).map_err(unreadable)?;
        }
        let kind = env::var("TERM").unwrap_or_default();
        let is_dumb = DUMB_TERMINALS.iter().any(|dumb| dumb.eq_ignore_ascii_case(&kind));
        // This fails only where there is no terminal to put back.
        _ = signals::restore_terminal_on_termination(!is_dumb);
        Ok(Self { editor, history, prompts_apart: is_dumb && !io::stdout().is_terminal() })
    }

    fn read_line(&mut self, prompt: &str) -> Result<String, ReadlineError> {
        if self.prompts_apart {
            io::stderr().write_all(prompt.as_bytes())?;
        }
        self.editor.readline(if self.prompts_apart { "" } else { prompt })
    }

    /// What was typed, or pasted at once, as lines; `None` at the end.
    /// While `is_unfinished` holds of them, more are asked for. Ctrl-C drops them all.
    pub fn read(
        &mut self,
        words: Words,
        mut is_unfinished: impl FnMut(&str) -> bool,
    ) -> Result<Option<Vec<String>>, Failure> {
        self.editor.set_helper(Some(words));
        let mut text = String::new();
        // The editor gives up at a byte that is not UTF-8, and takes what follows for a new line.
        let mut is_broken = false;
        while text.is_empty() || is_unfinished(&text) {
            let prompt = if text.is_empty() { "rpnc> " } else { "  ... " };
            match self.read_line(if is_broken { "press Enter> " } else { prompt }) {
                Ok(line) if !is_broken => text += &(line + "\n"),
                Ok(_) | Err(ReadlineError::Interrupted) => (is_broken, text) = Default::default(),
                Err(ReadlineError::Eof) => return Ok(None),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    if !std::mem::replace(&mut is_broken, true) {
                        diagnostic::say("rpnc: that line is not UTF-8, and none of it is run");
                    }
                }
                Err(error) => return Err(unreadable(error)),
            }
        }
        let lines: Vec<_> = text.trim_end_matches('\n').split('\n').map(String::from).collect();
        for line in lines.iter().filter(|line| !line.trim().is_empty()) {
            if self.editor.add_history_entry(line).map_err(unreadable)? {
                self.history.append(line);
            }
        }
        Ok(Some(lines))
    }
}
