//! Runs dc's commands: streams, macros and the ways out of them.
//!
//! Macros call each other through frames on the heap. A call that ends a macro takes over its
//! frame, and only counts itself there, because `q` and `Q` must still see it as a level.

use std::io::{self, BufRead};
use std::rc::Rc;

use super::bsd::{Bsd, BsdSettings};
use super::command::{Command, Text};
use super::gnu;
use super::input::{Console, Input, Stream};
use super::value::{Register, Value};
use crate::error::{Fault, MAX_CALLS, MAX_VALUES};
use crate::interrupt::{self, Interrupted};
use crate::number::{Context, MathError};
use crate::source::BOM;

/// Output is held back for speed, but a long loop must show what it has printed so far.
const CALLS_BETWEEN_FLUSHES: u32 = 256;

pub struct Settings {
    /// The columns of a line that a number fills, with the backslash; 0 for no limit.
    pub line_length: usize,
    pub limits: Context,
    /// Is given for BSD's dc, and not for GNU's.
    pub bsd: Option<BsdSettings>,
}

/// Whether the program has asked to stop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flow {
    Continue,
    Quit,
    /// BSD's dc has met an error.
    Fail(Offence),
}

/// The kinds of error, by the exit status that BSD's dc gives for each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Offence {
    Math = 1,
    Parse,
    Runtime,
    Fatal,
}

impl Offence {
    #[cold]
    pub(super) fn because(self, message: &str) -> Halt {
        Halt::Error(self, message.into())
    }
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
    /// Leaves so many levels, as BSD's dc counts them. Leaving the last ends dc.
    Leave(u64),
    /// Pushes the number of levels.
    Depth,
}

/// Why the loop cannot go on.
pub(super) enum Halt {
    Io(io::Error),
    Limit(Fault),
    Error(Offence, String),
    Interrupted,
}

impl From<Interrupted> for Halt {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

impl From<MathError> for Halt {
    fn from(error: MathError) -> Self {
        Self::Limit(error.into())
    }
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
    pub(super) bsd: Option<Box<Bsd>>,
    calls: u32,
}

impl<C: Console> Interpreter<C> {
    pub fn new(console: C, settings: Settings) -> Self {
        let registers = (0..=u8::MAX).map(|_| Register::default()).collect();
        Self {
            console,
            met_limit: false,
            bsd: settings.bsd.map(|settings| Box::new(Bsd::new(settings))),
            settings,
            stack: Vec::new(),
            registers,
            input_base: 10,
            output_base: 10,
            precision: 0,
            calls: 0,
        }
    }

    /// Runs the text of `-e`.
    pub fn run_text(&mut self, text: &[u8]) -> io::Result<Flow> {
        let mut text = text.strip_prefix(BOM).unwrap_or(text);
        match self.bsd {
            Some(_) => self.run_bsd_lines(Some(&mut text)),
            None => self.run_gnu_text(text),
        }
    }

    /// Runs a file that is all there.
    pub fn run_file(&mut self, file: &mut dyn BufRead) -> io::Result<Flow> {
        match self.bsd {
            Some(_) => self.run_bsd_file(file),
            None => self.run_gnu_commands(Some(file)),
        }
    }

    /// Runs a pipe or, if there is none, standard input.
    pub fn run_stream(&mut self, file: Option<&mut dyn BufRead>) -> io::Result<Flow> {
        match self.bsd {
            Some(_) => self.run_bsd_lines(file),
            None => self.run_gnu_commands(file),
        }
    }

    fn read_macro(&mut self, bytes: &[u8]) -> Vec<Command> {
        match &mut self.bsd {
            Some(bsd) => bsd.read_macro(bytes, &mut self.registers),
            None => gnu::read_all(bytes),
        }
    }

    /// Runs a macro. If it asks to leave more levels than it has, returns whether that ends dc.
    pub(super) fn run_macro(&mut self, text: Rc<Text>) -> Result<Option<bool>, Halt> {
        let mut callers: Vec<Frame> = Vec::new();
        let mut frame = Frame { text, next: 0, levels: 1 };
        loop {
            let commands = frame.text.commands(|bytes| self.read_macro(bytes));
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
                Step::Leave(mut levels) => {
                    while levels > 0 {
                        match callers.pop() {
                            Some(caller) => {
                                levels = levels.saturating_sub(frame.levels);
                                frame = caller;
                            }
                            None => return Ok((levels >= frame.levels).then_some(true)),
                        }
                    }
                }
                Step::Depth => {
                    let levels: u64 = callers.iter().map(|caller| caller.levels).sum();
                    self.stack.push(((levels + frame.levels) as i64).into());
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
            interrupt::poll()?;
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
        Ok(self.settings.limits.pass.turn()?)
    }

    /// Does the commands that loops are made of, and hands on the rest.
    #[inline(always)]
    pub(super) fn step(&mut self, command: &Command) -> Result<Step, Halt> {
        match *command {
            Command::Number(Some(short), _) if self.input_base == 10 => {
                self.stack.push(Value::from_short(short))
            }
            Command::Text(ref text) => self.stack.push(Value::Text(Rc::clone(text))),
            Command::Load(register) => {
                match self.registers[register as usize].value().and_then(Value::short) {
                    Some(short) => self.stack.push(Value::from_short(short)),
                    None => self.load(register)?,
                }
            }
            Command::Store(register) => {
                if let Some(short) = self.stack.last().and_then(Value::short) {
                    self.registers[register as usize].top().value = Some(Value::from_short(short));
                    self.stack.truncate(self.stack.len() - 1);
                } else if let Some(value) = self.pop()? {
                    self.registers[register as usize].top().value = Some(value);
                }
            }
            Command::If { order, negated, register } => {
                if (self.pop_comparison()? == order) != negated {
                    if let Some(Value::Text(text)) = self.registers[usize::from(register)].value() {
                        return Ok(Step::Call(Rc::clone(text)));
                    }
                    self.load(register.into())?;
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
        self.console.prompt(true)?;
        Stream::read(&mut None, &mut self.console, |input| {
            input.skip_mark();
            input.take_line()
        })
    }

    /// Says why a run has halted, unless that cannot be written.
    pub(super) fn announce(&mut self, halt: Halt) -> io::Result<Offence> {
        let (offence, message) = match halt {
            Halt::Io(error) => return Err(error),
            Halt::Limit(fault) => (Offence::Fatal, fault.to_string()),
            Halt::Error(offence, message) => (offence, message),
            Halt::Interrupted => (Offence::Fatal, Fault::from(Interrupted).to_string()),
        };
        self.console.warn(&format!("dc: {message}")).map(|()| offence)
    }
}
