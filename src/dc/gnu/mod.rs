//! What belongs to GNU dc 1.4.1 alone, as its manual describes it and as it is seen to behave.

mod operations;
mod reader;

use std::io::{self, BufRead};

use super::command::Text;
use super::input::{Console, Stream};
use super::interpreter::{Flow, Halt, Interpreter, Step};
use crate::interrupt;
pub use reader::read_all;

impl<C: Console> Interpreter<C> {
    /// The text of `-e` counts as a macro.
    pub(super) fn run_gnu_text(&mut self, text: &[u8]) -> io::Result<Flow> {
        let outcome = self.run_macro(Text::new(text.to_vec()));
        Ok(if self.recover(outcome)? == Some(true) { Flow::Quit } else { Flow::Continue })
    }

    /// Runs each command as soon as it is read.
    pub(super) fn run_gnu_commands(
        &mut self,
        mut file: Option<&mut dyn BufRead>,
    ) -> io::Result<Flow> {
        Stream::read(&mut file, &mut self.console, Stream::skip_mark)?;
        while let Some(command) = Stream::read(&mut file, &mut self.console, reader::read)? {
            let outcome = self.step(&command).and_then(|step| match step {
                Step::Call(text) | Step::Nest(text) => self.run_macro(text),
                Step::Unwind { exits, .. } => Ok(Some(exits)),
                _ => Ok(None),
            });
            match self.recover(outcome)? {
                Some(true) => return Ok(Flow::Quit),
                Some(false) => {
                    self.console.warn("dc: Q command argument exceeded string execution depth")?
                }
                None => {}
            }
        }
        Ok(Flow::Continue)
    }

    /// Ctrl-C ends every macro in progress. So does a limit, since one that went on would seldom end.
    fn recover(&mut self, outcome: Result<Option<bool>, Halt>) -> io::Result<Option<bool>> {
        match outcome {
            Ok(exits) if !interrupt::is_requested() => Ok(exits),
            Ok(_) | Err(Halt::Interrupted) => {
                interrupt::set(false);
                self.console.warn("\nInterrupt!").map(|()| None)
            }
            Err(halt) => {
                self.met_limit |= !matches!(halt, Halt::Io(_));
                self.announce(halt).map(|_| None)
            }
        }
    }
}
