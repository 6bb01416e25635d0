//! Runs dc's commands: streams, macros and the ways out of them.
//!
//! Macros call each other through frames on the heap. A call that ends a macro takes over its
//! frame, and only counts itself there, because `q` and `Q` must still see it as a level.

use std::io::{self, BufRead};
use std::rc::Rc;

use super::command::{self, Command, Input};
use super::value::{Register, Text, Value};
use crate::error::{Fault, MAX_CALLS, MAX_VALUES};
use crate::number::Context;
use crate::source::BOM;

/// Output is held back for speed, but a long loop must show what it has printed so far.
const CALLS_BETWEEN_FLUSHES: u32 = 256;

/// dc's surroundings.
pub trait Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;
    fn flush(&mut self) -> io::Result<()>;
    /// Reports a line on the error stream, after all that was written.
    fn warn(&mut self, message: &str) -> io::Result<()>;
    /// The bytes that standard input has ready, waiting only if there are none; empty at its end.
    fn input(&mut self) -> io::Result<&[u8]>;
    fn consume_input(&mut self, count: usize);
    fn shell(&mut self, command: &[u8]) -> io::Result<()>;
}

pub struct Settings {
    /// The columns of a line that a number fills, with the backslash; 0 for no limit.
    pub line_length: usize,
    pub limits: Context,
}

/// Whether the program has asked to stop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flow {
    Continue,
    Quit,
}

/// What a command asks of the loop that runs it.
pub(super) enum Step {
    Next,
    Call(Rc<Text>),
    /// A call that is never a tail call.
    Nest(Rc<Text>),
    /// Leaves this level and so many more. With `exits`, leaving the last ends dc.
    Unwind {
        levels: u64,
        exits: bool,
    },
}

/// Why the loop cannot go on.
pub(super) enum Halt {
    Io(io::Error),
    Limit(Fault),
}

impl From<io::Error> for Halt {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

struct Frame {
    text: Rc<Text>,
    next: usize,
    /// How many macros this frame stands for.
    levels: u64,
}

pub struct Interpreter<C> {
    pub console: C,
    /// Whether any command was refused for a limit.
    pub met_limit: bool,
    pub(super) settings: Settings,
    pub(super) stack: Vec<Value>,
    pub(super) registers: Vec<Register>,
    pub(super) input_base: u32,
    pub(super) output_base: u32,
    pub(super) precision: u32,
    calls: u32,
}

impl<C: Console> Interpreter<C> {
    pub fn new(console: C, settings: Settings) -> Self {
        let registers = (0..=u8::MAX).map(|_| Register::default()).collect();
        Self {
            console,
            met_limit: false,
            settings,
            stack: Vec::new(),
            registers,
            input_base: 10,
            output_base: 10,
            precision: 0,
            calls: 0,
        }
    }

    /// Runs the text of `-e`, which counts as a macro.
    pub fn run_text(&mut self, text: &[u8]) -> io::Result<Flow> {
        let outcome = self.run_macro(Text::new(text.strip_prefix(BOM).unwrap_or(text).to_vec()));
        Ok(if self.recover(outcome)? == Some(true) { Flow::Quit } else { Flow::Continue })
    }

    /// Runs a file or, if there is none, standard input.
    pub fn run_stream(&mut self, mut file: Option<&mut dyn BufRead>) -> io::Result<Flow> {
        let mut is_first = true;
        loop {
            let mut input = Stream {
                file: file.as_deref_mut().map(|file| file as _),
                console: &mut self.console,
                error: None,
            };
            if std::mem::take(&mut is_first) {
                input.skip_mark();
            }
            let command = command::read(&mut input);
            input.error.map_or(Ok(()), Err)?;
            let Some(command) = command else { return Ok(Flow::Continue) };
            let outcome = self.step(&command).and_then(|step| match step {
                Step::Next => Ok(None),
                Step::Call(text) | Step::Nest(text) => self.run_macro(text),
                Step::Unwind { exits, .. } => Ok(Some(exits)),
            });
            match self.recover(outcome)? {
                Some(true) => return Ok(Flow::Quit),
                Some(false) => {
                    self.console.warn("dc: Q command argument exceeded string execution depth")?
                }
                None => {}
            }
        }
    }

    /// A limit ends every macro in progress, since one that went on would seldom end.
    fn recover(&mut self, outcome: Result<Option<bool>, Halt>) -> io::Result<Option<bool>> {
        match outcome {
            Ok(unwound) => Ok(unwound),
            Err(Halt::Io(error)) => Err(error),
            Err(Halt::Limit(fault)) => {
                self.met_limit = true;
                self.console.warn(&format!("dc: {fault}")).map(|()| None)
            }
        }
    }

    /// Runs a macro. If it asks to leave more levels than it has, returns whether that ends dc.
    fn run_macro(&mut self, text: Rc<Text>) -> Result<Option<bool>, Halt> {
        let mut callers: Vec<Frame> = Vec::new();
        let mut frame = Frame { text, next: 0, levels: 1 };
        loop {
            let commands = frame.text.commands();
            let mut rest = commands[frame.next..].iter();
            let step = loop {
                let Some(command) = rest.next() else { break Step::Next };
                match self.step(command)? {
                    Step::Next => {}
                    other => break other,
                }
            };
            frame.next = commands.len() - rest.len();
            match step {
                Step::Next => match callers.pop() {
                    Some(caller) => frame = caller,
                    None => return Ok(None),
                },
                Step::Call(text) if frame.next == commands.len() => {
                    self.before_call(0)?;
                    frame = Frame { text, next: 0, levels: frame.levels + 1 };
                }
                Step::Call(text) | Step::Nest(text) => {
                    self.before_call(callers.len())?;
                    callers.push(std::mem::replace(&mut frame, Frame { text, next: 0, levels: 1 }));
                }
                // GNU dc goes on with the macro if it stands for more levels than are to be left.
                Step::Unwind { levels, .. } if levels < frame.levels => frame.levels -= levels,
                Step::Unwind { levels, exits } => {
                    // Each caller counts as one level, whatever it stands for.
                    let left = (levels - frame.levels) as usize;
                    let Some(kept) = callers.len().checked_sub(left + 1) else {
                        return Ok(Some(exits));
                    };
                    callers.truncate(kept);
                    match callers.pop() {
                        Some(caller) => frame = caller,
                        None => return Ok(None),
                    }
                }
            }
        }
    }

    /// Is called before each macro, with the number that are in progress.
    #[inline]
    fn before_call(&mut self, depth: usize) -> Result<(), Halt> {
        self.calls = self.calls.wrapping_add(1);
        if self.calls.is_multiple_of(CALLS_BETWEEN_FLUSHES) {
            self.console.flush()?;
            self.settings.limits.check_room(0.0)?;
        }
        match (depth, self.stack.len()) {
            (MAX_CALLS.., _) => return Err(Halt::Limit(Fault::TooManyCalls)),
            (_, MAX_VALUES..) => return Err(Halt::Limit(Fault::TooManyValues)),
            // Doubling from here would ask for far more than the limit needs.
            (_, held) if held > MAX_VALUES / 2 => {
                self.stack.reserve_exact(MAX_VALUES + 1024 - held)
            }
            _ => {}
        }
        Ok(self.settings.limits.pass.call()?)
    }

    /// Does the commands that loops are made of, and hands on the rest.
    #[inline(always)]
    fn step(&mut self, command: &Command) -> Result<Step, Halt> {
        match *command {
            Command::Number(Some(short), _) if self.input_base == 10 => {
                self.stack.push(Value::from_short(short))
            }
            Command::Text(ref text) => self.stack.push(Value::Text(Rc::clone(text))),
            Command::Load(register) => {
                match self.registers[usize::from(register)].value().and_then(Value::short) {
                    Some(short) => self.stack.push(Value::from_short(short)),
                    None => self.load(register)?,
                }
            }
            Command::Store(register) => {
                if let Some(short) = self.stack.last().and_then(Value::short) {
                    self.registers[usize::from(register)].top().value =
                        Some(Value::from_short(short));
                    self.stack.truncate(self.stack.len() - 1);
                } else if let Some(value) = self.pop()? {
                    self.registers[usize::from(register)].top().value = Some(value);
                }
            }
            Command::If { order, negated, register } => {
                if (self.pop_comparison()? == order) != negated {
                    if let Some(Value::Text(text)) = self.registers[usize::from(register)].value() {
                        return Ok(Step::Call(Rc::clone(text)));
                    }
                    self.load(register)?;
                }
            }
            Command::Plain(b'+') => self.binary(|a, b, _, limits| a.add(b, limits), "")?,
            Command::Plain(b'-') => self.binary(|a, b, _, limits| a.sub(b, limits), "")?,
            Command::Plain(b'*') => {
                self.binary(|a, b, scale, limits| a.mul(b, scale, limits), "")?
            }
            Command::Plain(b'/') => {
                self.binary(|a, b, scale, limits| a.div(b, scale, limits), "divide by zero")?
            }
            Command::Plain(b'%') => {
                self.binary(|a, b, scale, limits| a.rem(b, scale, limits), "remainder by zero")?
            }
            Command::Plain(b'd') => match self.stack.last() {
                Some(top) => match top.short() {
                    Some(short) => self.stack.push(Value::from_short(short)),
                    None => self.stack.push(top.clone()),
                },
                None => self.complain("stack empty")?,
            },
            Command::Plain(b'x') => match self.pop()? {
                Some(Value::Text(text)) => return Ok(Step::Call(text)),
                // Running a number leaves it as it is.
                number => self.stack.extend(number),
            },
            _ => return self.other_step(command),
        }
        Ok(Step::Next)
    }

    /// A line of standard input, for `?`.
    pub(super) fn read_line(&mut self) -> io::Result<Vec<u8>> {
        let mut input = Stream { file: None, console: &mut self.console, error: None };
        input.skip_mark();
        let line = input.take_line();
        input.error.map_or(Ok(line), Err)
    }
}

/// A file or standard input as an [`Input`]. An error ends it, and is kept.
struct Stream<'a, C> {
    file: Option<&'a mut dyn BufRead>,
    console: &'a mut C,
    error: Option<io::Error>,
}

impl<C: Console> Stream<'_, C> {
    fn ready(&mut self) -> &[u8] {
        let ready = match &mut self.file {
            Some(file) => file.fill_buf(),
            None => self.console.input(),
        };
        ready.unwrap_or_else(|error| {
            self.error = Some(error);
            &[]
        })
    }

    fn skip_mark(&mut self) {
        if self.ready().starts_with(BOM) {
            BOM.iter().for_each(|_| self.advance());
        }
    }
}

impl<C: Console> Input for Stream<'_, C> {
    fn peek(&mut self) -> Option<u8> {
        self.ready().first().copied()
    }

    fn advance(&mut self) {
        match &mut self.file {
            Some(file) => file.consume(1),
            None => self.console.consume_input(1),
        }
    }
}
