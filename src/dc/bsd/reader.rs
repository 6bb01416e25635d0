//! Bytes to BSD dc's commands. Nothing of a malformed line or macro is run.

use std::collections::HashMap;

use super::BsdSettings;
use crate::dc::command::{BsdCommand, Command, Name, Text};
use crate::dc::input::Input;
use crate::dc::operations::name_of;
use crate::dc::radix::Numeral;

/// The commands that mean what they do in GNU dc.
const SHARED: &[u8] = b"/%~dxczIO";
const OWN: &[u8] = b"pnPf+-*^vb|$@HhGN({)}Mm'\"rRiokjKJTUVWa?qQ,ZXut";
const BYTE_NAMES: usize = 256;

type Read<T> = Result<T, String>;

pub struct Reader {
    pub settings: BsdSettings,
    long_names: HashMap<Vec<u8>, Name>,
}

impl Reader {
    pub fn new(settings: BsdSettings) -> Self {
        Self { settings, long_names: HashMap::new() }
    }

    pub fn register_count(&self) -> usize {
        BYTE_NAMES + self.long_names.len()
    }

    pub fn read_all(&mut self, mut bytes: &[u8]) -> Vec<Command> {
        let mut commands = Vec::new();
        while !bytes.is_empty() {
            if let Err(cause) = self.extend(&mut commands, &mut bytes) {
                return malformed(cause);
            }
        }
        commands
    }

    /// The commands of a line, or `None` at the end of the input.
    pub fn read_line(&mut self, input: &mut impl Input) -> Option<Vec<Command>> {
        input.peek()?;
        let mut commands = Vec::new();
        Some(match self.extend(&mut commands, input) {
            Ok(()) => commands,
            Err(cause) => {
                input.take_line();
                malformed(cause)
            }
        })
    }

    /// Reads to the end of a line. A string, or a backslash, carries that on to the next.
    fn extend(&mut self, commands: &mut Vec<Command>, input: &mut impl Input) -> Read<()> {
        while let Some(byte) = input.peek() {
            if starts_number(byte) {
                self.number(false, commands, input)?;
                continue;
            }
            input.advance();
            match byte {
                b'\n' => break,
                b'#' => input.skip_comment(),
                b'\\' => join_lines(input)?,
                b'_' if input.peek().is_some_and(starts_number) => {
                    self.number(true, commands, input)?
                }
                _ if is_blank(byte) => {}
                _ => commands.push(self.command(byte, input)?),
            }
        }
        Ok(())
    }

    fn command(&mut self, byte: u8, input: &mut impl Input) -> Read<Command> {
        let own = match byte {
            b'[' => return Ok(Command::Text(Text::new(string(input)?))),
            b's' => return self.register(input).map(Command::Store),
            b'l' => return self.register(input).map(Command::Load),
            _ if SHARED.contains(&byte) => return Ok(Command::Plain(byte)),
            b'S' | b'L' | b':' | b';' | b'y' | b'Y' => {
                BsdCommand::Register(byte, self.register(input)?)
            }
            b'<' | b'=' | b'>' => self.conditional(byte, false, input)?,
            b'!' => {
                let sign = input.take_if(|byte| matches!(byte, b'<' | b'=' | b'>'));
                self.conditional(sign.ok_or("`!` must be followed by <, = or >")?, true, input)?
            }
            b'g' => {
                let letter = input.take_if(|byte| matches!(byte, b'l' | b'x' | b'z'));
                BsdCommand::Setting(letter.ok_or("`g` must be followed by l, x or z")?)
            }
            _ if byte == b'_' || OWN.contains(&byte) => BsdCommand::Plain(byte),
            _ => return Err(format!("{} is not a command", name_of(byte))),
        };
        Ok(Command::Bsd(own))
    }

    fn conditional(&mut self, sign: u8, negated: bool, input: &mut impl Input) -> Read<BsdCommand> {
        let then = self.register(input)?;
        skip_blanks(input);
        let otherwise = input.take_if(|byte| byte == b'e').map(|_| self.register(input));
        // `<`, `=` and `>` stand in this order in ASCII.
        Ok(BsdCommand::If {
            order: sign.cmp(&b'='),
            negated,
            then,
            otherwise: otherwise.transpose()?,
        })
    }

    fn register(&mut self, input: &mut impl Input) -> Read<Name> {
        let first = input.take_if(|byte| byte != b'\n');
        let first = first.ok_or("the name of a register is missing")?;
        if !(self.settings.has_long_names && is_blank(first)) {
            return Ok(first.into());
        }
        skip_blanks(input);
        let in_name = |byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_');
        let name: Vec<u8> = std::iter::from_fn(|| input.take_if(in_name)).collect();
        let next = self.register_count() as Name;
        match name[..] {
            [letter @ b'a'..=b'z'] => Ok(letter.into()),
            [b'a'..=b'z', ..] => Ok(*self.long_names.entry(name).or_insert(next)),
            _ => Err("the name of a register must start with a small letter".into()),
        }
    }

    /// A number with an exponent is two numbers and a shift.
    fn number(
        &self,
        negative: bool,
        commands: &mut Vec<Command>,
        input: &mut impl Input,
    ) -> Read<()> {
        commands.push(Numeral { negative, ..self.numeral(true, input)? }.into());
        if input.take_if(|byte| byte == b'e').is_some() {
            let shift = input.take_if(|byte| byte == b'_').map_or(b'H', |_| b'h');
            commands.push(self.numeral(false, input)?.into());
            commands.push(Command::Bsd(BsdCommand::Plain(shift)));
        }
        Ok(())
    }

    fn numeral(&self, may_have_point: bool, input: &mut impl Input) -> Read<Numeral> {
        let (mut digits, mut point) = (Vec::new(), None);
        loop {
            digits.extend(std::iter::from_fn(|| input.take_digit()));
            let takes_point = may_have_point && point.is_none();
            match input.take_if(|byte| byte == b'\\' || (byte == b'.' && takes_point)) {
                Some(b'.') => point = Some(digits.len()),
                Some(_) => join_lines(input)?,
                None if digits.is_empty() => return Err("a number has no digits".into()),
                None => break,
            }
        }
        // A digit alone keeps its value, so that `Ai` restores base ten from any base.
        let clamps = self.settings.clamps_digits && (digits.len() > 1 || point.is_some());
        let places = point.map_or(0, |whole| digits.len() - whole);
        Ok(Numeral { negative: false, digits, places, clamps })
    }
}

fn malformed(cause: String) -> Vec<Command> {
    vec![Command::Bsd(BsdCommand::Malformed(cause.into()))]
}

fn starts_number(byte: u8) -> bool {
    matches!(byte, b'0'..=b'9' | b'A'..=b'F' | b'.')
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | 0x0b | 0x0c)
}

fn skip_blanks(input: &mut impl Input) {
    while input.take_if(is_blank).is_some() {}
}

/// Passes what follows a backslash: the end of a line, and the next one's indent.
fn join_lines(input: &mut impl Input) -> Read<()> {
    input.take_if(|byte| byte == b'\r');
    input.take_if(|byte| byte == b'\n').ok_or("a backslash must end its line")?;
    skip_blanks(input);
    Ok(())
}

/// The bytes up to the `]` that closes a string just opened. A backslash quotes the next.
fn string(input: &mut impl Input) -> Read<Vec<u8>> {
    let (mut bytes, mut depth) = (Vec::new(), 1usize);
    let mut next = || input.take_byte().ok_or("a string has no end");
    loop {
        let byte = next()?;
        depth = depth + usize::from(byte == b'[') - usize::from(byte == b']');
        if depth == 0 {
            return Ok(bytes);
        }
        bytes.push(if byte == b'\\' { next()? } else { byte });
    }
}
