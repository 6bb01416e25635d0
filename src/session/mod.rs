//! A program and a machine in one dialect, which texts are run on one after another.

use super::{Language, rpnl};
use crate::array::Value;
use crate::error::Error;
use crate::format::Format;
use crate::machine::{Machine, Tracer};
use crate::number::Context;
use crate::program::{Compiled, Input, Names, Options, Program};
use crate::source::Source;

#[derive(Clone, Debug)]
pub struct Session {
    pub language: &'static Language,
    pub program: Program,
    pub machine: Machine,
    /// rpn-l's expressions that no command has taken yet.
    pub held: rpnl::Held,
}

/// The stack and the names at one moment.
pub struct Checkpoint {
    names: Names,
    machine: Machine,
    held: rpnl::Held,
}

impl Session {
    /// The dialect's own modes are added to `context` and `strict`.
    pub fn new(language: &'static Language, context: Context, strict: bool) -> Self {
        let context = Context {
            ieee: context.ieee || language.ieee,
            approximate: !language.has_commands,
            ..context
        };
        let program = Program::new(language.vocabulary, &context);
        let machine = Machine::new(context, strict || language.strict);
        Self { language, program, machine, held: rpnl::Held::default() }
    }

    /// Sets a variable, before the program that uses it is compiled.
    pub fn set(&mut self, name: &str, value: Value) {
        let slot = self.program.names.slot(name);
        self.program
            .names
            .declare(slot, if value.as_array().is_some() { Input::Array } else { Input::Number });
        self.machine.set(slot, value);
    }

    /// Compiles texts as one program. Not for rpn-l.
    pub fn compile<'a>(
        &'a mut self,
        sources: impl Iterator<Item = &'a Source>,
        options: Options,
    ) -> Result<Compiled, Error> {
        self.language.compile(sources, &mut self.program, &self.machine.context, options)
    }

    /// Runs texts as one program. Returns what rpn-l's commands print, with numbers in `format`.
    pub fn run(
        &mut self,
        sources: &[Source],
        options: Options,
        format: Format,
        tracer: Tracer,
    ) -> Result<Vec<u8>, Error> {
        if self.language.has_commands {
            return rpnl::run(self, sources, options.traces, format, tracer);
        }
        let compiled = self.compile(sources.iter(), options)?;
        self.machine.run(&self.program, compiled.entry, tracer).map(|()| Vec::new())
    }

    /// Empties the stack, and keeps the names.
    pub fn clear(&mut self) {
        self.machine.stack.clear();
        self.held = rpnl::Held::default();
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            names: self.program.names.clone(),
            machine: self.machine.clone(),
            held: self.held.clone(),
        }
    }

    pub fn restore(&mut self, checkpoint: Checkpoint) {
        self.program.names.revert_to(&checkpoint.names);
        (self.machine, self.held) = (checkpoint.machine, checkpoint.held);
    }
}
