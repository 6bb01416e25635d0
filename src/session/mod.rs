//! The engine under every front end: a program and a machine, which texts are run on one after
//! another, each until its output is confirmed.

pub mod condense;
mod minus;
mod mistakes;
mod rpnl;
mod trace;

use crate::array::Value;
use crate::dialect::{Language, STANDARD};
use crate::error::Error;
use crate::format::Format;
use crate::interrupt;
use crate::machine::{Machine, Tracer};
use crate::number::effort::{Attempt, Effort, Goal, Unconfirmed};
use crate::number::{Context, Pass};
use crate::program::{Compiled, Input, Names, Options, Program};
use crate::source::Source;
pub use mistakes::{Mistake, Setting};
pub use trace::Trace;

#[derive(Clone, Debug)]
pub struct Session {
    pub language: &'static Language,
    pub program: Program,
    pub machine: Machine,
    /// rpn-l's expressions that no command has taken yet.
    pub pending: rpnl::Pending,
    replay: Option<Replay>,
    /// Whether the prompt has said that `-` only negates, which it says once.
    has_told_of_minus: std::cell::Cell<bool>,
}

/// How to make the machine's inexact values again, with more digits: the last machine that had none,
/// and the steps since.
#[derive(Clone, Debug)]
struct Replay {
    start: Machine,
    steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Run(usize),
    Clear,
    MakeStrict,
}

/// The stack and the names at one moment.
#[derive(Clone)]
pub struct Checkpoint {
    language: &'static Language,
    names: Names,
    machine: Machine,
    pending: rpnl::Pending,
    replay: Option<Replay>,
}

/// Why the digits that are shown may not all be true.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Caveat {
    Unconfirmed(Unconfirmed),
    /// More were asked for than a value with an error of its own has.
    Overstated,
}

impl Caveat {
    pub fn of(pass: &Pass, unconfirmed: Option<Unconfirmed>) -> Option<Self> {
        unconfirmed.map(Self::Unconfirmed).or(pass.overstates().then_some(Self::Overstated))
    }
}

/// What a run prints, or its error. A caveat applies to either.
pub struct Outcome<E = Error> {
    pub text: Result<Vec<u8>, E>,
    pub caveat: Option<Caveat>,
}

/// Writes what is to be printed of a machine that has run. It is called for each pass.
pub type Show<'a> = &'a dyn Fn(&Machine, &mut Vec<u8>) -> Result<(), Error>;

impl Session {
    /// The dialect's own modes are added to `context` and `strict`.
    pub fn new(language: &'static Language, context: Context, strict: bool) -> Self {
        let context = Context {
            ieee: context.ieee || language.ieee,
            approximate: !language.has_commands,
            ..context
        };
        let program = Program::new(language.vocabulary);
        let machine = Machine::new(context, strict || language.strict);
        let (pending, has_told_of_minus) = Default::default();
        Self { language, program, machine, pending, replay: None, has_told_of_minus }
    }

    /// Goes on in the standard dialect. What is compiled already keeps its meaning.
    pub fn make_standard(&mut self) {
        self.language = &STANDARD;
        self.program.names.switch_to(STANDARD.vocabulary);
        self.machine.stack.make_strict();
        self.note(Step::MakeStrict);
    }

    /// Takes on the modes of another context, for what is still to run. What has run may need
    /// `--ieee` to run again, so that is never taken from it.
    pub fn set_modes(&mut self, modes: &Context) {
        let context = &mut self.machine.context;
        (context.ieee, context.conventions) = (modes.ieee || self.language.ieee, modes.conventions);
        context.complex |= modes.complex;
        self.replay.iter_mut().for_each(|replay| replay.start.context.ieee |= modes.ieee);
    }

    /// Sets a variable, before the program that uses it is compiled.
    pub fn set(&mut self, name: &str, value: Value) {
        let slot = self.program.names.slot(name);
        self.program
            .names
            .declare(slot, if value.as_array().is_some() { Input::Array } else { Input::Number });
        self.machine.context.allow_for(value.elements());
        self.machine.set(slot, value);
    }

    /// Compiles texts as one program. Not for rpn-l.
    pub fn compile(&mut self, sources: &[Source], options: Options) -> Result<Compiled, Error> {
        let compiled =
            self.language.compile(sources, &mut self.program, &self.machine.context, options)?;
        self.machine.context.complex |= self.program.is_complex;
        Ok(compiled)
    }

    /// Runs texts of rpn-l, whose numbers are all exact. Returns what its commands print.
    pub fn run_commands(
        &mut self,
        sources: &[Source],
        traces: bool,
        format: &Format,
        trace: &mut Trace,
    ) -> Outcome {
        self.machine.context.begin(Effort::new(Goal::DOUBLE).first());
        let text = trace.during(|tracer| rpnl::run(self, sources, traces, format, tracer));
        Outcome { text, caveat: None }
    }

    /// Runs the code at `entry`, if there is any, and shows the result. After an error the session
    /// is as it was.
    pub fn run(
        &mut self,
        entry: Option<usize>,
        effort: Effort,
        trace: &mut Trace,
        show: Show,
    ) -> Outcome {
        let Self { program, machine, replay, .. } = self;
        let before = replay.is_none().then(|| machine.clone());
        let mut is_first = true;
        let outcome = refine(machine, effort, trace, |machine, tracer, text| {
            if let Some(replay) = replay.as_ref().filter(|_| !std::mem::take(&mut is_first)) {
                replay.redo(program, machine)?;
            }
            entry.map_or(Ok(()), |entry| machine.run(program, entry, tracer))?;
            show(machine, text)
        });
        if let Some(entry) = entry.filter(|_| outcome.text.is_ok()) {
            let fresh = before.map(|start| Replay { start, steps: Vec::new() });
            self.replay = self.replay.take().or(fresh);
            self.note(Step::Run(entry));
        }
        outcome
    }

    fn note(&mut self, step: Step) {
        self.replay = self.replay.take().filter(|_| self.machine.holds_refinable());
        self.replay.iter_mut().for_each(|replay| replay.steps.push(step));
    }

    /// Empties the stack, and keeps the names.
    pub fn clear(&mut self) {
        self.machine.stack.clear();
        self.pending = rpnl::Pending::default();
        self.note(Step::Clear);
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            language: self.language,
            names: self.program.names.clone(),
            machine: self.machine.clone(),
            pending: self.pending.clone(),
            replay: self.replay.clone(),
        }
    }

    pub fn restore(&mut self, checkpoint: Checkpoint) {
        if !std::ptr::eq(self.language, checkpoint.language) {
            self.language = checkpoint.language;
            self.program.names.switch_to(self.language.vocabulary);
        }
        self.program.names.revert_to(&checkpoint.names);
        (self.machine, self.pending, self.replay) =
            (checkpoint.machine, checkpoint.pending, checkpoint.replay);
    }
}

impl Replay {
    /// Brings a machine to where it is again, in its present pass.
    fn redo(&self, program: &Program, machine: &mut Machine) -> Result<(), Error> {
        let Context { pass, ieee, complex, conventions, .. } = machine.context.clone();
        *machine = self.start.clone();
        machine.context.complex = complex;
        machine.context.begin(pass);
        for step in &self.steps {
            match *step {
                Step::Run(entry) => machine.run(program, entry, &mut |_, _, _| {})?,
                Step::Clear => machine.stack.clear(),
                Step::MakeStrict => machine.stack.make_strict(),
            }
        }
        (machine.context.ieee, machine.context.conventions) = (ieee, conventions);
        Ok(())
    }
}

/// Runs `body` on a copy of the machine for each pass. The machine becomes the copy whose text is
/// returned, unless that pass failed.
pub fn refine<E: From<Error>>(
    machine: &mut Machine,
    mut effort: Effort,
    trace: &mut Trace,
    mut body: impl FnMut(&mut Machine, Tracer, &mut Vec<u8>) -> Result<(), E>,
) -> Outcome<E> {
    let (attempt, unconfirmed) = effort.run(|pass| {
        let (mut copy, mut text) = (machine.clone(), Vec::new());
        copy.context.begin(pass);
        let mut result = trace.during(|tracer| body(&mut copy, tracer, &mut text));
        if let Err(stop) = interrupt::poll() {
            result = result.and(Err(Error::unplaced(stop).into()));
        }
        let (pass, held) = (copy.context.pass.clone(), trace.take_held());
        Attempt { has_failed: result.is_err(), outcome: (result.map(|()| copy), held), text, pass }
    });
    let Attempt { outcome: (result, held), text, pass, .. } = attempt;
    trace.release(held);
    Outcome {
        text: result.map(|copy| *machine = copy).map(|()| text),
        caveat: Caveat::of(&pass, unconfirmed),
    }
}
