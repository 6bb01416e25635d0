//! Lines from the terminal. It is opened by name, so it is seen even if the output goes to a file.

use std::io;

use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config};

use super::completion::Words;
use super::files::{History, RECALLED_LINES};
use crate::cli::diagnostic::{self, Failure};

pub struct Editor {
    editor: rustyline::Editor<Words, MemHistory>,
    history: History,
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
        Ok(Self { editor, history })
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
            match self.editor.readline(if is_broken { "press Enter> " } else { prompt }) {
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
