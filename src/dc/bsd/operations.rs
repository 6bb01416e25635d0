//! BSD dc's commands on the stack and the registers. An error leaves the operands where they were.

use std::rc::Rc;

use super::{arithmetic, random};
use crate::dc::command::{BsdCommand, Name, Text};
use crate::dc::decimal::FixedPoint;
use crate::dc::input::Console;
use crate::dc::interpreter::{Halt, Interpreter, Offence, Step};
use crate::dc::value::{Level, Value};
use crate::error::{Fault, MAX_VALUES};
use crate::number::Context;

const MAX_INPUT_BASE: u64 = 16;
const MAX_OUTPUT_BASE: u64 = 1_000_000_000;
const MAX_SCALE: u64 = u64::MAX - 1;

fn word(value: u64) -> FixedPoint {
    i64::try_from(value).map_or_else(|_| FixedPoint::new(value.into(), 0), FixedPoint::from)
}

fn truth(holds: bool) -> Result<FixedPoint, Halt> {
    Ok(i64::from(holds).into())
}

impl<C: Console> Interpreter<C> {
    pub(in crate::dc) fn bsd_step(&mut self, command: &BsdCommand) -> Result<Step, Halt> {
        match *command {
            BsdCommand::Plain(b'+') => self.binary(arithmetic::add, "")?,
            BsdCommand::Plain(b'-') => self.binary(arithmetic::sub, "")?,
            BsdCommand::Plain(b'*') => self.binary(arithmetic::mul, "")?,
            BsdCommand::Plain(b'q') => return Ok(Step::Leave(2)),
            BsdCommand::Plain(b'Q') => return self.pop_count().map(Step::Leave),
            BsdCommand::Plain(b',') => return Ok(Step::Depth),
            BsdCommand::Plain(b'?') => return self.read_macro_line().map(Step::Nest),
            BsdCommand::Plain(byte) => self.stack_command(byte)?,
            BsdCommand::Register(byte, name) => self.named_command(byte, name)?,
            BsdCommand::Setting(letter) => {
                let setting = match letter {
                    b'l' => self.settings.line_length as u64,
                    b'x' => self.bsd().settings().has_long_names.into(),
                    _ => self.bsd().settings().has_leading_zero.into(),
                };
                self.push_word(setting)
            }
            BsdCommand::If { order, negated, then, otherwise } => {
                let holds = (self.pop_comparison()? == order) != negated;
                if let Some(name) = if holds { Some(then) } else { otherwise } {
                    return match self.registers[name as usize].value() {
                        Some(Value::Text(text)) => Ok(Step::Call(Rc::clone(text))),
                        _ => Err(Offence::Runtime.because("the register holds no string to run")),
                    };
                }
            }
            BsdCommand::Malformed(ref cause) => return Err(Offence::Parse.because(cause)),
        }
        Ok(Step::Next)
    }

    fn push_word(&mut self, value: u64) {
        self.stack.push(Value::Number(word(value)));
    }

    fn top<const N: usize>(&mut self) -> Result<&mut [Value; N], Halt> {
        self.stack.last_chunk_mut().ok_or_else(|| Offence::Runtime.because("stack empty"))
    }

    fn take(&mut self) -> Result<Value, Halt> {
        self.stack.pop().ok_or_else(|| Offence::Runtime.because("stack empty"))
    }

    /// Pops `N` numbers, if a function of them and the precision has a result.
    fn pop_with<const N: usize, T>(
        &mut self,
        function: impl FnOnce(&[FixedPoint; N], u32, &Context) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let mut numbers = [const { FixedPoint::Small { units: 0, scale: 0 } }; N];
        for (number, value) in numbers.iter_mut().zip(self.top::<N>()?) {
            match value {
                Value::Number(value) => *number = value.clone(),
                Value::Text(_) => return Err(Offence::Runtime.because("non-numeric value")),
            }
        }
        let result = function(&numbers, self.precision, &self.settings.limits)?;
        self.stack.truncate(self.stack.len() - N);
        Ok(result)
    }

    fn replace<const N: usize>(
        &mut self,
        function: impl FnOnce(&[FixedPoint; N], u32, &Context) -> Result<FixedPoint, Halt>,
    ) -> Result<(), Halt> {
        let result = self.pop_with(function)?;
        self.stack.push(Value::Number(result));
        Ok(self.settings.limits.check_room(0.0)?)
    }

    fn pop_count(&mut self) -> Result<u64, Halt> {
        self.pop_with(|[number], _, _| arithmetic::count(number))
    }

    fn pop_setting(&mut self, name: &str, least: u64, most: u64) -> Result<u64, Halt> {
        self.pop_with(|[number], _, _| match arithmetic::count(number)? {
            value if (least..=most).contains(&value) => Ok(value),
            _ => Err(Offence::Runtime.because(&format!("{name} must be from {least} to {most}"))),
        })
    }

    fn stack_command(&mut self, command: u8) -> Result<(), Halt> {
        match command {
            b'r' => self.top::<2>()?.reverse(),
            b'R' => _ = self.take()?,
            b'p' => {
                let [top] = self.top()?.clone();
                self.show(&top, true)?
            }
            b'f' => self.stack.clone().iter().rev().try_for_each(|value| self.show(value, true))?,
            b'n' | b'P' | b'a' | b'Z' | b'X' | b'u' | b't' => self.value_command(command)?,
            b'i' => self.input_base = self.pop_setting("the input base", 2, MAX_INPUT_BASE)? as u32,
            b'o' => {
                self.output_base = self.pop_setting("the output base", 0, MAX_OUTPUT_BASE)? as u32
            }
            b'k' => {
                let scale = self.pop_setting("the scale", 0, MAX_SCALE)?;
                (self.bsd().scale, self.precision) = (scale, scale.min(i32::MAX as u64) as u32);
            }
            b'j' => self.bsd().random = self.pop_with(|[seed], _, _| Ok(random::seeded(seed)))?,
            b'"' => {
                let mut random = self.bsd().random.clone();
                self.replace(|[bound], _, _| random::below(bound, &mut random))?;
                self.bsd().random = random;
            }
            b'K' | b'J' | b'T' | b'U' | b'V' | b'W' | b'\'' => {
                let value = match command {
                    b'K' => self.bsd().scale,
                    b'J' => self.bsd().random.get_seed(),
                    b'T' => MAX_INPUT_BASE,
                    b'U' => MAX_OUTPUT_BASE,
                    b'V' => MAX_SCALE,
                    b'W' => u64::MAX,
                    _ => self.bsd().random.u64(..),
                };
                self.push_word(value)
            }
            _ => self.number_command(command)?,
        }
        Ok(())
    }

    fn number_command(&mut self, command: u8) -> Result<(), Halt> {
        use arithmetic::{move_point, negated, pow, pow_mod, sqrt};
        match command {
            b'_' => self.replace(|[a], _, _| Ok(negated(a))),
            b'b' => {
                self.replace(|[a], _, _| Ok(if a.is_negative() { negated(a) } else { a.clone() }))
            }
            b'$' => self.replace(|[a], _, _| Ok(FixedPoint::new(a.units_at(0).into_owned(), 0))),
            b'v' => self.replace(|[a], precision, limits| sqrt(a, precision, limits)),
            b'^' => self.replace(|[a, b], precision, limits| pow(a, b, precision, limits)),
            b'|' => self.replace(|operands, _, limits| pow_mod(operands, limits)),
            b'@' | b'H' | b'h' => {
                self.replace(|[a, b], _, limits| move_point(command, a, b, limits))
            }
            b'N' => self.replace(|[a], _, _| truth(a.is_zero())),
            b'M' => self.replace(|[a, b], _, _| truth(!a.is_zero() && !b.is_zero())),
            b'm' => self.replace(|[a, b], _, _| truth(!a.is_zero() || !b.is_zero())),
            b'(' => self.replace(|[a, top], _, _| truth(top.compare(a).is_lt())),
            b'{' => self.replace(|[a, top], _, _| truth(top.compare(a).is_le())),
            b')' => self.replace(|[a, top], _, _| truth(top.compare(a).is_gt())),
            b'}' => self.replace(|[a, top], _, _| truth(top.compare(a).is_ge())),
            _ => self.replace(|[a, top], _, _| truth(top.compare(a).is_eq())),
        }
    }

    /// The commands that take one value of either kind.
    fn value_command(&mut self, command: u8) -> Result<(), Halt> {
        let character = |byte: Option<u8>| Value::Text(Text::new(Vec::from_iter(byte)));
        let bytes = |number: &FixedPoint| number.units_at(0).magnitude().to_bytes_be();
        let result = match (command, self.take()?) {
            (b'P', Value::Number(number)) => return Ok(self.emit(&bytes(&number))?),
            (b'P', Value::Text(text)) => return Ok(self.emit(&text.bytes)?),
            (b'n', value) => return Ok(self.show(&value, false)?),
            (b'a', Value::Number(number)) => {
                character(bytes(&number).pop().filter(|&byte| byte != 0))
            }
            (b'a', Value::Text(text)) => character(text.bytes.first().copied()),
            (b'Z', Value::Number(zero)) if zero.is_zero() => i64::from(zero.scale().max(1)).into(),
            (b'Z', Value::Number(number)) => (number.digit_count() as i64).into(),
            (b'Z', Value::Text(text)) => (text.bytes.len() as i64).into(),
            (b'X', Value::Number(number)) => i64::from(number.scale()).into(),
            (b'u', Value::Number(_)) | (b't', Value::Text(_)) => 1.into(),
            _ => 0.into(),
        };
        self.stack.push(result);
        Ok(())
    }

    /// A register always holds a value. One that has no level yet holds 0.
    fn named_command(&mut self, command: u8, name: Name) -> Result<(), Halt> {
        let depth = self.registers[name as usize].0.len().max(1);
        match command {
            b'y' => self.push_word(depth as u64),
            b'S' if depth >= MAX_VALUES => return Err(Halt::Limit(Fault::TooManyValues)),
            b'S' => {
                let value = Some(self.take()?);
                let register = &mut self.registers[name as usize];
                register.top().value.get_or_insert(0.into());
                register.0.push(Level { value, ..Level::default() });
            }
            b'L' if depth == 1 => {
                return Err(Offence::Runtime.because("a register's last value cannot be popped"));
            }
            b'L' => self
                .stack
                .extend(self.registers[name as usize].0.pop().and_then(|level| level.value)),
            b'Y' => {
                let last = self.bsd().arrays.get(&name).and_then(|array| array.keys().next_back());
                let length = last.map_or(0, |last| last.saturating_add(1));
                self.push_word(length)
            }
            _ => self.element_command(command == b':', name)?,
        }
        Ok(())
    }

    fn element_command(&mut self, stores: bool, name: Name) -> Result<(), Halt> {
        if stores {
            self.top::<2>()?;
        }
        let index = self.pop_count()?;
        let stored = if stores { self.stack.pop() } else { None };
        let array = self.bsd().arrays.entry(name).or_default();
        match stored {
            Some(_) if array.len() >= MAX_VALUES => {
                return Err(Halt::Limit(Fault::TooManyValues));
            }
            Some(value) => _ = array.insert(index, value),
            None => {
                let value = array.get(&index).cloned();
                self.stack.push(value.unwrap_or(0.into()))
            }
        }
        Ok(())
    }

    fn read_macro_line(&mut self) -> Result<Rc<Text>, Halt> {
        if self.bsd().read_line.strong_count() > 0 {
            return Err(Offence::Runtime.because("a line that `?` has read cannot use `?`"));
        }
        let line = Text::new(self.read_line()?);
        if line.bytes.trim_ascii().is_empty() {
            return Err(Offence::Runtime.because("`?` has read nothing"));
        }
        self.bsd().read_line = Rc::downgrade(&line);
        Ok(line)
    }
}
