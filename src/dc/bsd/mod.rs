//! All that sets apart the dc of macOS and FreeBSD, which is Gavin Howard's, at version 7.2.
//!
//! It reads a whole line, or the whole of a file that is an operand, before it runs any of it. An
//! error ends it, unless it is interactive and the line came from standard input.

mod arithmetic;
mod operations;
mod print;
mod random;
mod reader;

use std::collections::{BTreeMap, HashMap};
use std::io::{self, BufRead};
use std::rc::{Rc, Weak};

use super::command::{Command, Name, Text};
use super::input::{Console, Stream};
use super::interpreter::{Flow, Interpreter};
use super::value::{Register, Value};
use crate::interrupt;
use reader::Reader;

#[derive(Clone, Copy, Debug, Default)]
pub struct BsdSettings {
    pub clamps_digits: bool,
    pub has_long_names: bool,
    pub has_leading_zero: bool,
    /// Whether dc goes on after an error in a line of standard input.
    pub is_interactive: bool,
}

/// An array belongs to a name, and not to a level of that name's register.
type Array = BTreeMap<u64, Value>;

pub struct Bsd {
    reader: Reader,
    arrays: HashMap<Name, Array>,
    /// The precision as it was set, which may be more than any result could have.
    scale: u64,
    random: fastrand::Rng,
    /// How much is on the line of output.
    column: usize,
    /// The line that `?` has read, for as long as it runs.
    read_line: Weak<Text>,
}

impl Bsd {
    pub fn new(settings: BsdSettings) -> Self {
        Self {
            reader: Reader::new(settings),
            arrays: HashMap::new(),
            scale: 0,
            random: fastrand::Rng::new(),
            column: 0,
            read_line: Weak::new(),
        }
    }

    pub fn read_macro(&mut self, bytes: &[u8], registers: &mut Vec<Register>) -> Vec<Command> {
        let commands = self.reader.read_all(bytes);
        registers.resize_with(self.reader.register_count(), Register::default);
        commands
    }

    fn settings(&self) -> BsdSettings {
        self.reader.settings
    }
}

impl<C: Console> Interpreter<C> {
    fn bsd(&mut self) -> &mut Bsd {
        self.bsd.as_mut().expect("only BSD's reader makes BSD's commands")
    }

    pub(super) fn run_bsd_file(&mut self, file: &mut dyn BufRead) -> io::Result<Flow> {
        let mut text = Vec::new();
        file.read_to_end(&mut text)?;
        self.run_whole(Text::new(text))
    }

    /// Runs a line or a file.
    fn run_whole(&mut self, text: Rc<Text>) -> io::Result<Flow> {
        interrupt::set(false);
        Ok(match self.run_macro(text) {
            Ok(None) => Flow::Continue,
            Ok(Some(_)) => Flow::Quit,
            Err(halt) => Flow::Fail(self.announce(halt)?),
        })
    }

    pub(super) fn run_bsd_lines(&mut self, mut file: Option<&mut dyn BufRead>) -> io::Result<Flow> {
        let mut is_first = true;
        while let Some(bsd) = &mut self.bsd {
            if file.is_none() {
                self.console.prompt(false)?;
            }
            let line = Stream::read(&mut file, &mut self.console, |input| {
                if std::mem::take(&mut is_first) {
                    input.skip_mark();
                }
                bsd.reader.read_line(input)
            })?;
            let Some(commands) = line else { break };
            self.registers.resize_with(bsd.reader.register_count(), Register::default);
            let goes_on = bsd.settings().is_interactive && file.is_none();
            match self.run_whole(Text::of_commands(commands))? {
                Flow::Continue => {}
                Flow::Fail(_) if goes_on => {}
                end => return Ok(end),
            }
        }
        Ok(Flow::Continue)
    }
}
