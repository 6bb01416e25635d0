//! Bytes to GNU dc's commands. No text is malformed: what is unknown is reported when it is run.

use crate::dc::command::{Command, Text};
use crate::dc::input::Input;
use crate::dc::radix::Numeral;

pub fn read_all(mut bytes: &[u8]) -> Vec<Command> {
    std::iter::from_fn(|| read(&mut bytes)).collect()
}

/// The next command, or `None` at the end of the input.
pub fn read(input: &mut impl Input) -> Option<Command> {
    loop {
        if matches!(input.peek()?, b'0'..=b'9' | b'A'..=b'F' | b'_' | b'.') {
            return Some(numeral(input).into());
        }
        let command = match input.take_byte()? {
            b' ' | b'\t' | b'\n' | b'\r' => continue,
            b'#' => {
                input.skip_comment();
                continue;
            }
            b'[' => Some(Command::Text(Text::new(string(input)))),
            b's' => input.take_byte().map(|name| Command::Store(name.into())),
            b'l' => input.take_byte().map(|name| Command::Load(name.into())),
            command @ (b'S' | b'L' | b':' | b';') => {
                input.take_byte().map(|register| Command::Register(command, register))
            }
            sign @ (b'<' | b'=' | b'>') => conditional(sign, false, input),
            b'!' => match input.take_if(|byte| matches!(byte, b'<' | b'=' | b'>')) {
                Some(sign) => conditional(sign, true, input),
                None => Some(Command::Shell(input.take_line().into())),
            },
            byte => Some(Command::Plain(byte)),
        };
        return command.or(Some(Command::Unfinished));
    }
}

fn conditional(sign: u8, negated: bool, input: &mut impl Input) -> Option<Command> {
    // `<`, `=` and `>` stand in this order in ASCII.
    Some(Command::If { order: sign.cmp(&b'='), negated, register: input.take_byte()? })
}

fn numeral(input: &mut impl Input) -> Numeral {
    let negative = input.take_if(|byte| byte == b'_').is_some();
    while negative && input.take_if(|byte| byte.is_ascii_whitespace() || byte == 0x0b).is_some() {}
    let mut digits = Vec::new();
    digits.extend(std::iter::from_fn(|| input.take_digit()));
    let whole = digits.len();
    if input.take_if(|byte| byte == b'.').is_some() {
        digits.extend(std::iter::from_fn(|| input.take_digit()));
    }
    Numeral { negative, places: digits.len() - whole, digits, clamps: false }
}

/// The bytes up to the `]` that closes a string just opened, or to the end of the input.
fn string(input: &mut impl Input) -> Vec<u8> {
    let (mut bytes, mut depth) = (Vec::new(), 1usize);
    while let Some(byte) = input.take_byte() {
        depth = depth + usize::from(byte == b'[') - usize::from(byte == b']');
        if depth == 0 {
            break;
        }
        bytes.push(byte);
    }
    bytes
}
