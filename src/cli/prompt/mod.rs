//! The prompt. A line either runs to its end or changes nothing.

mod completion;
mod files;

use std::collections::VecDeque;
use std::io::{self, Write};

use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use super::diagnostic::{self, Failure};
use super::input::Program;
use super::options::Options;
use super::{Output, SUCCESS, input, progress, reference};
use crate::error::Error;
use crate::interrupt;
use crate::machine::Machine;
use crate::number::effort::{Effort, Goal};
use crate::program::{self, Meaning, Unknown};
use crate::session::{Checkpoint, Session, Setting};
use crate::source::Sources;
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
        let outcome = prompt.attempt(&Program::File(path), false);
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
                self.attempt(&Program::Text(line.into()), true)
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
            _ => self.attempt(&Program::Text(line.into()), true),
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
    fn attempt(&mut self, program: &Program, shows: bool) -> Result<(), Failure> {
        input::load(program, self.sources)?;
        let checkpoint = self.session.checkpoint();
        interrupt::set(false);
        match self.execute(shows) {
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

    fn execute(&mut self, shows: bool) -> Result<Vec<u8>, Error> {
        let line = &self.sources.all()[self.sources.all().len() - 1..];
        if self.session.language.has_commands {
            let (traces, format) = (self.options.trace, self.options.format());
            let outcome = self.session.run_commands(
                line,
                traces,
                &format,
                &mut diagnostic::trace(self.sources, &format),
            );
            return Ok([outcome.text?, self.evaluate(None, shows)?].concat());
        }
        let options = program::Options { unknown: Unknown::Later, traces: self.options.trace };
        let compiled = self.session.compile(line.iter(), options)?;
        diagnostic::point_out(&self.session, &compiled, self.sources, Setting::Prompt);
        self.evaluate(Some(compiled.entry), shows)
    }

    /// Runs code, if there is any, and returns the stack as it is to be shown.
    fn evaluate(&mut self, entry: Option<usize>, shows: bool) -> Result<Vec<u8>, Error> {
        if self.session.language.has_commands {
            let held = self.session.held.to_string();
            return Ok(if held.is_empty() || !shows { Vec::new() } else { (held + "\n").into() });
        }
        let (format, top) = (self.options.format(), self.options.top);
        let show = |machine: &Machine, text: &mut Vec<u8>| {
            let stack = if shows { machine.stack.shown() } else { &[] };
            let hidden = stack.len().saturating_sub(if top { 1 } else { SHOWN_VALUES });
            if hidden > 0 && !top {
                text.extend(format!("# {hidden} more below these\n").bytes());
            }
            format.write_stack(text, &stack[hidden..], &machine.context).map_err(Error::unplaced)
        };
        // A later line may ask whether a value is exact.
        let effort = Effort::new(Goal { shows_exactness: true, ..format.goal() });
        let _watch = progress::watch();
        diagnostic::accept(self.session.run(
            entry,
            effort,
            &mut diagnostic::trace(self.sources, &format),
            &show,
        ))
    }

    fn show(&mut self) -> Result<(), Failure> {
        interrupt::set(false);
        let text = self.evaluate(None, true)?;
        self.out.write_all(&text).map_err(Failure::Write)
    }

    fn say(&mut self, text: &str) -> Result<(), Failure> {
        writeln!(self.out, "{}", text.trim_end()).map_err(Failure::Write)
    }

    fn describe(&self, word: &str) -> String {
        let names = &self.session.program.names;
        match names.defined().find(|(name, _)| *name == word) {
            Some((_, Meaning::Function(arity))) => {
                format!("{word} is your function of arity {arity}")
            }
            Some(_) => format!("{word} is your variable"),
            None if word == "words" => reference::list(names.vocabulary),
            None if COMMANDS.contains(&word) => HELP.into(),
            None => reference::describe(word, names).unwrap_or_else(|advice| advice),
        }
    }
}
