//! GNU dc's commands on the stack and the registers.
//!
//! After an error the run goes on. Which operands an error keeps, and the words of each message,
//! are GNU dc's, since scripts and their logs have come to rely on them.

use std::io;

use num_bigint::Sign;
use num_traits::ToPrimitive;

use crate::dc::command::{Command, Text};
use crate::dc::decimal::FixedPoint;
use crate::dc::input::Console;
use crate::dc::interpreter::{Halt, Interpreter, Step};
use crate::dc::operations::name_of;
use crate::dc::radix;
use crate::dc::value::{Level, Value};
use crate::error::{Fault, MAX_VALUES};

/// The commands that only BSD's dc has.
const BSD_COMMANDS: &[u8] = b"$@HhGN({)}Mmb'\"jJTUVW,utyYg";
/// GNU dc takes no larger integer for an exponent, an index or a setting.
const LARGEST_COUNT: u64 = (1 << 31) + 1;

/// The integer part of a number, unless it is too large, or is 0 for a number that is not.
fn small_integer(number: &FixedPoint) -> Option<i64> {
    let whole = number.word_at(0).or_else(|| number.units_at(0).to_i64())?;
    (whole.unsigned_abs() <= LARGEST_COUNT && (whole != 0 || number.is_zero())).then_some(whole)
}

impl<C: Console> Interpreter<C> {
    /// Pops a value as a C `int`. A number that is none gives -1, and a string `otherwise`.
    fn pop_int(&mut self, otherwise: i32) -> Result<Option<i32>, Halt> {
        Ok(match self.pop()? {
            Some(Value::Number(number)) => Some(self.int(&number)?),
            text => text.map(|_| otherwise),
        })
    }

    fn int(&mut self, number: &FixedPoint) -> Result<i32, Halt> {
        match small_integer(number) {
            Some(whole) => Ok(whole as i32),
            None => self.complain("value overflows simple integer; punting...").map(|()| -1),
        }
    }

    /// Pops a setting, if it is within its range.
    fn pop_within(
        &mut self,
        range: std::ops::RangeInclusive<i32>,
        rule: &str,
    ) -> Result<Option<u32>, Halt> {
        match self.pop_int(-1)? {
            Some(value) if !range.contains(&value) => self.complain(rule).map(|()| None),
            value => Ok(value.map(|value| value as u32)),
        }
    }

    pub(in crate::dc) fn gnu_step(&mut self, command: &Command) -> Result<Step, Halt> {
        match command {
            Command::Register(command, register) => self.register_command(*command, *register)?,
            Command::Shell(line) => self.console.shell(line)?,
            Command::Plain(b'?') => return Ok(Step::Nest(Text::new(self.read_line()?))),
            Command::Plain(b'q') => return Ok(Step::Unwind { levels: 1, exits: true }),
            Command::Plain(b'Q') => {
                if let Some(levels) =
                    self.pop_within(1..=i32::MAX, "Q command requires a number >= 1")?
                {
                    return Ok(Step::Unwind { levels: u64::from(levels) - 1, exits: false });
                }
            }
            Command::Plain(byte) => self.plain_command(*byte)?,
            _ => self.complain("unexpected EOS")?,
        }
        Ok(Step::Next)
    }

    fn register_command(&mut self, command: u8, name: u8) -> Result<(), Halt> {
        let at = usize::from(name);
        match command {
            b'S' if self.registers[at].0.len() >= MAX_VALUES => {
                return Err(Halt::Limit(Fault::TooManyValues));
            }
            b'S' => {
                if let value @ Some(_) = self.pop()? {
                    self.registers[at].0.push(Level { value, ..Level::default() });
                }
            }
            b'L' => match self.registers[at].0.pop_if(|level| level.value.is_some()) {
                Some(level) => self.stack.extend(level.value),
                None => self.complain(&format!("stack register {} is empty", name_of(name)))?,
            },
            _ => self.array_command(command == b':', at)?,
        }
        Ok(())
    }

    fn array_command(&mut self, stores: bool, register: usize) -> Result<(), Halt> {
        let Some(index) = self.pop_int(-1)? else { return Ok(()) };
        let value = if stores { self.pop()? } else { None };
        let register = &mut self.registers[register];
        match (u32::try_from(index), value) {
            (_, None) if stores => {}
            (Err(_), _) => self.complain("array index must be a nonnegative integer")?,
            (Ok(_), Some(_)) if register.top().array.len() >= MAX_VALUES => {
                return Err(Halt::Limit(Fault::TooManyValues));
            }
            (Ok(index), Some(value)) => _ = register.top().array.insert(index, value),
            (Ok(index), None) => {
                self.stack.push(
                    register
                        .0
                        .last()
                        .and_then(|level| level.array.get(&index).cloned())
                        .unwrap_or(0.into()),
                );
            }
        }
        Ok(())
    }

    fn plain_command(&mut self, command: u8) -> Result<(), Halt> {
        match command {
            b'r' => self.rotate(2),
            b'R' => _ = self.pop_int(0)?.map(|count| self.rotate(count)),
            b'K' => self.stack.push(i64::from(self.precision).into()),
            b'i' => {
                let base = self.pop_within(
                    2..=16,
                    "input base must be a number between 2 and 16 (inclusive)",
                )?;
                self.input_base = base.unwrap_or(self.input_base);
            }
            b'o' => {
                let base =
                    self.pop_within(2..=i32::MAX, "output base must be a number greater than 1")?;
                self.output_base = base.unwrap_or(self.output_base);
            }
            b'k' => {
                let scale = self.pop_within(0..=i32::MAX, "scale must be a nonnegative number")?;
                self.precision = scale.unwrap_or(self.precision);
            }
            b'^' => self.power()?,
            b'|' => self.modular_power()?,
            b'p' => match self.stack.last().cloned() {
                Some(top) => self.print(&top, b"\n")?,
                None => self.complain("stack empty")?,
            },
            b'f' => {
                self.stack.clone().iter().rev().try_for_each(|value| self.print(value, b"\n"))?
            }
            b'n' | b'P' | b'a' | b'v' | b'X' | b'Z' => {
                if let Some(value) = self.pop()? {
                    self.consume(command, value)?;
                }
            }
            _ => self.refuse(command)?,
        }
        Ok(())
    }

    /// GNU dc writes this complaint on its output.
    fn refuse(&mut self, command: u8) -> io::Result<()> {
        self.console.write(format!("{} unimplemented\n", name_of(command)).as_bytes())?;
        if BSD_COMMANDS.contains(&command) {
            let name = char::from(command);
            self.console.hint(&format!("`{name}` is a command of `rpnc --dialect bsd-dc`"))?;
        }
        Ok(())
    }

    /// The commands that take one value, whatever becomes of it.
    fn consume(&mut self, command: u8, value: Value) -> Result<(), Halt> {
        let result = match (command, &value) {
            (b'P', Value::Number(number)) => {
                return Ok(self.console.write(&number.units_at(0).magnitude().to_bytes_be())?);
            }
            (b'n' | b'P', _) => return Ok(self.print(&value, b"")?),
            (b'a', Value::Number(number)) => Value::Text(Text::new(vec![self.int(number)? as u8])),
            (b'a', Value::Text(text)) => {
                Value::Text(Text::new(vec![text.bytes.first().copied().unwrap_or(0)]))
            }
            (b'X', Value::Number(number)) => i64::from(number.scale()).into(),
            (b'X', Value::Text(_)) => 0.into(),
            (b'Z', Value::Number(number)) => (number.digit_count() as i64).into(),
            (b'Z', Value::Text(text)) => (text.bytes.len() as i64).into(),
            (_, Value::Text(_)) => return self.complain("square root of nonnumeric attempted"),
            (_, Value::Number(number)) if number.is_negative() => {
                return self.complain("square root of negative number");
            }
            (_, Value::Number(number)) => {
                match number.sqrt(self.precision, &self.settings.limits) {
                    Ok(root) => Value::Number(root),
                    Err(limit) => {
                        self.stack.push(value);
                        return Err(limit.into());
                    }
                }
            }
        };
        self.stack.push(result);
        Ok(())
    }

    /// Brings the `count`th value to the top or, if `count` is negative, buries the top there.
    fn rotate(&mut self, count: i32) {
        let lowest = self.stack.len().saturating_sub(count.unsigned_abs() as usize);
        match &mut self.stack[lowest..] {
            [] => {}
            values if count > 0 => values.rotate_left(1),
            values => values.rotate_right(1),
        }
    }

    fn warn_of_scale(&mut self, number: &FixedPoint, role: &str) -> io::Result<()> {
        if number.scale() == 0 {
            Ok(())
        } else {
            self.console.warn(&format!("Runtime warning: non-zero scale in {role}"))
        }
    }

    fn power(&mut self) -> Result<(), Halt> {
        let [.., Value::Number(_), Value::Number(exponent)] = &self.stack[..] else {
            return self.lacks_numbers(2);
        };
        let exponent = exponent.clone();
        self.warn_of_scale(&exponent, "exponent")?;
        let times = small_integer(&exponent).unwrap_or(0);
        if times == 0 && exponent.units_at(0).sign() != Sign::NoSign {
            self.console.warn("Runtime error: exponent too large in raise")?;
        }
        self.binary(|base, _, scale, limits| base.pow(times, scale, limits), "")
    }

    fn modular_power(&mut self) -> Result<(), Halt> {
        let [.., Value::Number(base), Value::Number(exponent), Value::Number(modulus)] =
            &self.stack[..]
        else {
            return self.lacks_numbers(3);
        };
        let [base, exponent, modulus] = [base, exponent, modulus].map(FixedPoint::clone);
        if modulus.is_zero() {
            return self.complain("remainder by zero");
        }
        if exponent.is_negative() {
            return self.complain("negative exponent in modular power");
        }
        self.warn_of_scale(&base, "base")?;
        self.warn_of_scale(&exponent, "exponent")?;
        self.warn_of_scale(&modulus, "modulus")?;
        let result =
            base.pow_mod(&exponent.units_at(0), &modulus, self.precision, &self.settings.limits)?;
        self.stack.truncate(self.stack.len() - 3);
        self.stack.push(Value::Number(result));
        Ok(())
    }

    /// Prints a value and `end`. A long number is broken into lines that end in a backslash.
    fn print(&mut self, value: &Value, end: &[u8]) -> io::Result<()> {
        match value {
            Value::Text(text) => self.console.write(&text.bytes)?,
            Value::Number(number) => {
                let mut digits = Vec::new();
                radix::write(&mut digits, number, self.output_base);
                let width = self.settings.line_length.checked_sub(1).unwrap_or(usize::MAX);
                self.console.write(&digits.chunks(width).collect::<Vec<_>>().join(&b"\\\n"[..]))?;
            }
        }
        self.console.write(end)
    }
}
