//! Calls of words, functions and `name@N` loops, which are all routines.
//!
//! Frames are on the heap. A function's arguments stay on the stack of values. A word's own names are
//! slots like any others, whose values a call sets aside and its return puts back (shallow binding).

use super::{Binding, Frame, Machine};
use crate::error::{Error, Fault, MAX_CALLS, MAX_VALUES};
use crate::interrupt;
use crate::program::{Program, Routine, Slot};
use crate::source::Span;

/// A call in progress.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    /// Where to go on after it.
    back: Frame,
    /// Those of the routine that is running, which a tail call changes.
    arity: Option<u16>,
    locals: (u32, u32),
    was_in_function: bool,
}

impl Machine {
    /// Does what a name stands for, and returns where to go on. `at` is just after the name.
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        slot: Slot,
        (given, is_last): (Option<u16>, bool),
        program: &Program,
        at: Frame,
    ) -> Result<Frame, Error> {
        if let Binding::Routine(index) = self.bindings[slot.index()]
            && let routine = &program.routines[index as usize]
            && routine.takes(given)
        {
            let may_replace = is_last && self.may_replace_frame(slot, routine.arity.or(given));
            let entered = self.enter(routine, given, may_replace, at);
            let Frame { next, base } =
                entered.map_err(|fault| fault.at(program.spans[at.next - 1]))?;
            return Ok(Frame { next: self.run_hot_routine(program, index).unwrap_or(next), base });
        }
        self.use_otherwise(slot, given.map(usize::from), program, program.spans[at.next - 1])?;
        Ok(at)
    }

    /// Whether a tail call can do without the running routine's arguments and names.
    #[inline(always)]
    fn may_replace_frame(&self, callee: Slot, operands: Option<u16>) -> bool {
        self.calls.last().is_some_and(|&Call { arity, locals: (first, count), .. }| {
            // A word that is one of those names may read the others.
            !(first..first + count).contains(&(callee.index() as u32))
                && (arity.is_none() || operands.is_some())
                && !self.masks.needs_frame(self.calls.len())
        })
    }

    #[inline(always)]
    fn enter(
        &mut self,
        &Routine { entry, arity, locals, .. }: &Routine,
        given: Option<u16>,
        replaces: bool,
        at: Frame,
    ) -> Result<Frame, Fault> {
        self.count_turn()?;
        let operands = usize::from(arity.or(given).unwrap_or(0));
        self.stack.require(operands)?;
        let is_too_deep = self.calls.len() == MAX_CALLS;
        match self.calls.last_mut().filter(|_| replaces) {
            Some(call) => {
                let old = std::mem::replace(call, Call { arity, locals, ..*call });
                if old.arity.is_some() {
                    self.stack.keep_last(operands, at.base.min(self.stack.height() - operands));
                }
                self.restore(old.locals);
            }
            None if is_too_deep => return Err(Fault::TooManyCalls),
            None if self.set_aside.len() > MAX_VALUES => return Err(Fault::TooManyValues),
            None => self.calls.push(Call {
                back: at,
                arity,
                locals,
                was_in_function: self.is_in_function,
            }),
        }
        self.is_in_function |= arity.is_some();
        for binding in &mut self.bindings[locals.0 as usize..][..locals.1 as usize] {
            self.set_aside.push(std::mem::take(binding));
        }
        Ok(Frame { next: entry as usize, base: self.stack.height() - operands })
    }

    /// Is called for each call and each turn of a loop, so that none runs unchecked.
    #[inline(always)]
    pub(super) fn count_turn(&self) -> Result<(), Fault> {
        interrupt::poll()?;
        self.context.pass.turn()?;
        self.stack.check_size()
    }

    #[inline(always)]
    fn restore(&mut self, (first, count): (u32, u32)) {
        for binding in self.bindings[first as usize..][..count as usize].iter_mut().rev() {
            *binding = self.set_aside.pop().unwrap_or_default();
        }
    }

    /// Ends the running routine, and returns where to go on; `None` outside any.
    #[inline(always)]
    pub(super) fn leave(&mut self, base: usize) -> Result<Option<Frame>, Fault> {
        let Some(call) = self.calls.pop() else { return self.stack.check_size().map(|()| None) };
        match call.arity {
            Some(arity) if self.stack.height() != base + usize::from(arity) + 1 => {
                return Err(Fault::Unbalanced);
            }
            Some(_) => self.stack.keep_last(1, base),
            None => self.restore(call.locals),
        }
        self.is_in_function = call.was_in_function;
        Ok(Some(call.back))
    }

    /// Where the words that are running were called: the innermost, and the outermost.
    pub(super) fn callers(&self, program: &Program) -> Vec<Span> {
        let Some(word) = self.calls.iter().rfind(|call| call.arity.is_none()) else {
            return Vec::new();
        };
        let mut spans =
            [word, &self.calls[0]].map(|call| program.spans[call.back.next - 1]).to_vec();
        spans.dedup();
        spans
    }

    /// Uses a name that is no routine, or no longer what the compiler took it for.
    #[inline(never)]
    fn use_otherwise(
        &mut self,
        slot: Slot,
        given: Option<usize>,
        program: &Program,
        span: Span,
    ) -> Result<(), Error> {
        let name = &program.names[slot];
        let fits = |effect| given.is_none_or(|given| effect == (given, 1));
        let builtin = name.builtin.filter(|row| fits((row.action.pops(), row.action.puts())));
        let mismatch = |takes| {
            Fault::Arity { name: name.text.clone(), takes, given: given.unwrap_or(0) }.at(span)
        };
        match (&self.bindings[slot.index()], builtin) {
            (Binding::Value(value), _) if fits((0, 1)) => self.stack.push_copy(value),
            (_, Some(builtin)) => self.apply(builtin, program, span)?,
            (&Binding::Routine(routine), None) => {
                return Err(mismatch(
                    program.routines[routine as usize].arity.map_or(0, usize::from),
                ));
            }
            (Binding::Value(_), None) => return Err(mismatch(0)),
            (Binding::Unset, None) => return Err(program.names.unknown(slot, span)),
        }
        Ok(())
    }
}
