//! The commands on the stack that mean the same in both dcs.

use std::cmp::Ordering;

use super::command::{Command, Name};
use super::decimal::FixedPoint;
use super::input::Console;
use super::interpreter::{Halt, Interpreter, Offence, Step};
use super::value::{Level, Value};
use crate::interrupt;
use crate::number::{Context, MathError, MathResult};

/// A byte as messages name it.
pub(super) fn name_of(byte: u8) -> String {
    let octal = if byte == 0 { "0".into() } else { format!("0{byte:o}") };
    if byte.is_ascii_graphic() { format!("'{}' ({octal})", char::from(byte)) } else { octal }
}

impl<C: Console> Interpreter<C> {
    /// After an error GNU dc goes on with the next command, and BSD's does not.
    #[cold]
    fn report(&mut self, offence: Offence, message: &str) -> Result<(), Halt> {
        match self.bsd {
            Some(_) => Err(offence.because(message)),
            None => Ok(self.console.warn(&format!("dc: {message}"))?),
        }
    }

    pub(super) fn complain(&mut self, message: &str) -> Result<(), Halt> {
        self.report(Offence::Runtime, message)
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Result<Option<Value>, Halt> {
        match self.stack.pop() {
            None => self.complain("stack empty").map(|()| None),
            value => Ok(value),
        }
    }

    /// Pushes the value of a register; 0 if it was never used.
    #[inline]
    pub(super) fn load(&mut self, register: Name) -> Result<(), Halt> {
        match self.registers[register as usize].0.last() {
            None => self.stack.push(0.into()),
            Some(Level { value: Some(value), .. }) => self.stack.push(value.clone()),
            Some(_) => {
                let name = name_of(register as u8);
                self.complain(&format!("register {name} has an array but no value"))?
            }
        }
        Ok(())
    }

    /// Says why the top `count` values are not all numbers.
    #[cold]
    pub(super) fn lacks_numbers(&mut self, count: usize) -> Result<(), Halt> {
        self.complain(if self.stack.len() < count { "stack empty" } else { "non-numeric value" })
    }

    /// Replaces the top two numbers with a function of them and the precision.
    #[inline(always)]
    pub(super) fn binary(
        &mut self,
        function: impl FnOnce(&FixedPoint, &FixedPoint, u32, &Context) -> MathResult<FixedPoint>,
        by_zero: &str,
    ) -> Result<(), Halt> {
        let [.., Value::Number(a), Value::Number(b)] = &mut self.stack[..] else {
            return self.lacks_numbers(2);
        };
        match function(a, b, self.precision, &self.settings.limits) {
            Ok(FixedPoint::Small { units, scale }) => *a = FixedPoint::Small { units, scale },
            Ok(result) => {
                interrupt::poll()?;
                self.settings.limits.check_room(0.0)?;
                *a = result
            }
            Err(MathError::DivisionByZero { .. }) => return self.report(Offence::Math, by_zero),
            Err(limit) => return Err(limit.into()),
        }
        self.stack.truncate(self.stack.len() - 1);
        Ok(())
    }

    /// Pops two numbers and compares the top one with the other. An error counts as equal.
    #[inline(always)]
    pub(super) fn pop_comparison(&mut self) -> Result<Ordering, Halt> {
        let [.., Value::Number(next), Value::Number(top)] = &self.stack[..] else {
            return self.lacks_numbers(2).map(|()| Ordering::Equal);
        };
        let order = top.compare(next);
        self.stack.truncate(self.stack.len() - 2);
        Ok(order)
    }

    /// Does the rarer of the shared commands, and hands on the rest.
    pub(super) fn other_step(&mut self, command: &Command) -> Result<Step, Halt> {
        interrupt::poll()?;
        match command {
            Command::Number(_, numeral) => {
                let number = numeral.value(self.input_base, &self.settings.limits)?;
                self.stack.push(Value::Number(number))
            }
            Command::Plain(b'c') => self.stack.clear(),
            Command::Plain(b'z') => self.stack.push((self.stack.len() as i64).into()),
            Command::Plain(b'I') => self.stack.push(i64::from(self.input_base).into()),
            Command::Plain(b'O') => self.stack.push(i64::from(self.output_base).into()),
            Command::Plain(b'~') => self.quotient_and_remainder()?,
            Command::Bsd(command) => return self.bsd_step(command),
            _ => return self.gnu_step(command),
        }
        Ok(Step::Next)
    }

    fn quotient_and_remainder(&mut self) -> Result<(), Halt> {
        let mut rest = None;
        let divide = |a: &FixedPoint, b: &FixedPoint, scale, limits: &Context| {
            let (quotient, left) = a.div_rem(b, scale, limits)?;
            rest = Some(Value::Number(left));
            Ok(quotient)
        };
        self.binary(divide, "divide by zero")?;
        self.stack.extend(rest);
        Ok(())
    }
}
