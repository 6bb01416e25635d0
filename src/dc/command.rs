//! Bytes to commands. One reader serves macros and streams, and looks at most one byte ahead, so a
//! line from a pipe is answered before the next is read.

use std::cmp::Ordering;
use std::rc::Rc;

use super::radix::Numeral;
use super::value::Text;

#[derive(Debug)]
pub enum Command {
    /// With its units and scale in base ten, if it is short.
    Number(Option<(i64, u32)>, Box<Numeral>),
    Text(Rc<Text>),
    Store(u8),
    Load(u8),
    /// `S`, `L`, `:` or `;`, and its register.
    Register(u8, u8),
    /// Runs a register if comparing the top with the next gives `order`, or if `negated` does not.
    If {
        order: Ordering,
        negated: bool,
        register: u8,
    },
    Shell(Box<[u8]>),
    /// The input ended before the name of a register.
    Unfinished,
    /// Any other byte.
    Plain(u8),
}

/// A source of bytes.
pub trait Input {
    fn peek(&mut self) -> Option<u8>;
    /// Passes the byte that `peek` gave.
    fn advance(&mut self);

    fn take_if(&mut self, wanted: impl FnOnce(u8) -> bool) -> Option<u8> {
        let byte = self.peek().filter(|&byte| wanted(byte))?;
        self.advance();
        Some(byte)
    }

    fn take_byte(&mut self) -> Option<u8> {
        self.take_if(|_| true)
    }

    /// The rest of the line, without its end, which is passed.
    fn take_line(&mut self) -> Vec<u8> {
        std::iter::from_fn(|| self.take_byte().filter(|&byte| byte != b'\n')).collect()
    }
}

impl Input for &[u8] {
    fn peek(&mut self) -> Option<u8> {
        self.first().copied()
    }

    fn advance(&mut self) {
        self.split_off_first();
    }
}

/// The next command, or `None` at the end of the input.
pub fn read(input: &mut impl Input) -> Option<Command> {
    loop {
        if matches!(input.peek()?, b'0'..=b'9' | b'A'..=b'F' | b'_' | b'.') {
            let numeral = numeral(input);
            return Some(Command::Number(numeral.short_value(), Box::new(numeral)));
        }
        let command = match input.take_byte()? {
            b' ' | b'\t' | b'\n' | b'\r' => continue,
            b'#' => {
                while input.take_byte().is_some_and(|byte| byte != b'\n') {}
                continue;
            }
            b'[' => Some(Command::Text(Text::new(string(input)))),
            b's' => input.take_byte().map(Command::Store),
            b'l' => input.take_byte().map(Command::Load),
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
    let mut read_digits = |input: &mut dyn FnMut() -> Option<u8>| {
        let before = digits.len();
        digits.extend(
            std::iter::from_fn(input)
                .map(|byte| if byte <= b'9' { byte - b'0' } else { byte - b'A' + 10 }),
        );
        digits.len() - before
    };
    let is_digit = |byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F');
    read_digits(&mut || input.take_if(is_digit));
    let places = input
        .take_if(|byte| byte == b'.')
        .map_or(0, |_| read_digits(&mut || input.take_if(is_digit)));
    Numeral { negative, digits, places }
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
