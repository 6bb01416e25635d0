//! The prompt. A line either runs to its end or changes nothing.

mod completion;
mod files;

use std::collections::VecDeque;
use std::io::{self, Write};

use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use super::arguments::Program;
use super::diagnostic::{self, Failure};
use super::options::Options;
use super::{Output, SUCCESS, batch, input, reference};
use crate::dialect::{Checkpoint, Session};
use crate::error::Error;
use crate::interrupt;
use crate::program::{self, Meaning, Unknown};
use crate::source::{Sources, excerpt};
use completion::Words;
use files::History;

const UNDO_DEPTH: usize = 100;
/// A deeper stack shows only its top.
const SHOWN_VALUES: usize = 20;
const COMMANDS: [&str; 5] = ["help", "undo", "clear", "quit", "exit"];
const HELP: &str = "\
Type values, then operators: 2 3 +. The stack is shown after each line.
  help WORD   what a word does; `help words` lists them all
  undo        take back the last line
  clear       empty the stack, and keep the names
  quit        leave, as Ctrl-D does
Tab completes a word. Ctrl-C stops a line, which then changes nothing.";

struct Prompt<'a> {
    session: Session,
    options: &'a Options,
    sources: &'a mut Sources,
    out: &'a mut Output,
    earlier: VecDeque<Checkpoint>,
}

pub fn run(
    session: Session,
    options: &Options,
    sources: &mut Sources,
    out: &mut Output,
) -> Result<u8, Failure> {
    let unreadable = |error| Failure::Read("the terminal".into(), io::Error::other(error));
    let colour = if diagnostic::has_colour(&io::stdout()) {
        ColorMode::Enabled
    } else {
        ColorMode::Disabled
    };
    let config = Config::builder().completion_type(CompletionType::List).color_mode(colour);
    let config = config.max_history_size(files::RECALLED_LINES).map_err(unreadable)?.build();
    let mut editor = Editor::with_history(config.clone(), MemHistory::with_config(&config))
        .map_err(unreadable)?;
    let mut history = History::open();
    for line in history.lines() {
        editor.add_history_entry(line).map_err(unreadable)?;
    }
    if ctrlc::set_handler(|| interrupt::set(true)).is_err() {
        diagnostic::warn("Ctrl-C will end rpnc, and not just the line");
    }
    let mut prompt = Prompt { session, options, sources, out, earlier: VecDeque::new() };
    if let Some(path) = files::startup_file(options.dialect) {
        let outcome = prompt.attempt(&Program::File(path));
        prompt.earlier.clear();
        prompt.conclude(outcome)?;
    }
    loop {
        editor.set_helper(Some(Words::new(&prompt.session.program.names)));
        let line = match editor.readline("rpnc> ") {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(SUCCESS),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                diagnostic::warn("that line was not UTF-8");
                continue;
            }
            Err(error) => return Err(unreadable(error)),
        };
        if !line.trim().is_empty() && editor.add_history_entry(&line).map_err(unreadable)? {
            history.append(&line);
        }
        match prompt.obey(&line) {
            Some(outcome) => prompt.conclude(outcome)?,
            None => return Ok(SUCCESS),
        }
    }
}

impl Prompt<'_> {
    /// Does what a line says; `None` if that is to quit. The user's names hide the commands too.
    fn obey(&mut self, line: &str) -> Option<Result<(), Failure>> {
        let words: Vec<_> = line.split_whitespace().collect();
        let is_users =
            |word: &&str| self.session.program.names.defined().any(|(name, _)| name == *word);
        Some(match words[..] {
            _ if words.first().is_some_and(is_users) => {
                self.attempt(&Program::Text(line.into())).and_then(|()| self.show())
            }
            ["quit" | "exit"] => return None,
            ["help"] => self.say(HELP),
            ["help", word] => self.say(&self.describe(word)),
            ["undo"] => match self.earlier.pop_back() {
                Some(checkpoint) => {
                    self.session.restore(checkpoint);
                    self.show()
                }
                None => self.say("nothing to undo"),
            },
            ["clear"] => {
                self.remember(self.session.checkpoint());
                self.session.clear();
                self.show()
            }
            [] => self.show(),
            _ => self.attempt(&Program::Text(line.into())).and_then(|()| self.show()),
        })
    }

    /// Reports a failure and goes on, unless it is a failure to write.
    fn conclude(&mut self, outcome: Result<(), Failure>) -> Result<(), Failure> {
        self.out.flush().map_err(Failure::Write)?;
        match outcome {
            Err(failure @ Failure::Write(_)) => return Err(failure),
            Err(failure) => diagnostic::report(&failure, self.sources),
            Ok(()) => {}
        }
        Ok(())
    }

    fn remember(&mut self, checkpoint: Checkpoint) {
        if self.earlier.len() == UNDO_DEPTH {
            self.earlier.pop_front();
        }
        self.earlier.push_back(checkpoint);
    }

    /// Runs a program, and takes back all that it did if it fails.
    fn attempt(&mut self, program: &Program) -> Result<(), Failure> {
        input::load(program, self.sources)?;
        let checkpoint = self.session.checkpoint();
        interrupt::set(false);
        match self.execute() {
            Ok(printed) => {
                self.remember(checkpoint);
                self.out.write_all(&printed).map_err(Failure::Write)
            }
            Err(error) => {
                self.session.restore(checkpoint);
                Err(error.into())
            }
        }
    }

    fn execute(&mut self) -> Result<Vec<u8>, Error> {
        let (sources, format) = (self.sources.all(), self.options.format());
        let options = program::Options { unknown: Unknown::Later, traces: self.options.trace };
        let printed = self.session.run(
            &sources[sources.len() - 1..],
            options,
            format,
            &mut diagnostic::tracer(self.sources, format),
        )?;
        let shown = self.session.machine.stack.shown();
        interrupt::poll()
            .and(shown.iter().try_for_each(|value| format.check(value)))
            .map_err(Error::unplaced)?;
        Ok(printed)
    }

    fn show(&mut self) -> Result<(), Failure> {
        if self.session.language.has_commands {
            let held = self.session.held.to_string();
            return if held.is_empty() { Ok(()) } else { self.say(&held) };
        }
        let stack = self.session.machine.stack.shown();
        let hidden = stack.len().saturating_sub(SHOWN_VALUES);
        if hidden > 0 && !self.options.top {
            writeln!(self.out, "# {hidden} more below these").map_err(Failure::Write)?;
        }
        batch::print(&stack[hidden..], self.options, self.out)
    }

    fn say(&mut self, text: &str) -> Result<(), Failure> {
        writeln!(self.out, "{}", text.trim_end()).map_err(Failure::Write)
    }

    fn describe(&self, word: &str) -> String {
        let names = &self.session.program.names;
        let builtin = || reference::describe(names.vocabulary.find(word)?, names.vocabulary);
        match names.defined().find(|(name, _)| *name == word) {
            Some((_, Meaning::Function(arity))) => {
                format!("{word} is your function of arity {arity}")
            }
            Some(_) => format!("{word} is your variable"),
            None if word == "words" => reference::list(names.vocabulary),
            None if COMMANDS.contains(&word) => HELP.into(),
            None => builtin().unwrap_or_else(|| {
                let guess =
                    names.similar(word).map(|similar| format!("; did you mean `{similar}`?"));
                format!("there is no word `{}`{}", excerpt(word), guess.unwrap_or_default())
            }),
        }
    }
}
