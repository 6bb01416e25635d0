//! What a program is read into. The two dcs share the commands that loops are made of.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::rc::Rc;

use super::radix::Numeral;

/// The place of a register. The first 256 are named by bytes.
pub type Name = u32;

#[derive(Debug)]
pub enum Command {
    /// With its units and scale in base ten, if it is short.
    Number(Option<(i64, u32)>, Box<Numeral>),
    Text(Rc<Text>),
    Store(Name),
    Load(Name),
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
    Bsd(BsdCommand),
}

/// A command that GNU dc lacks, or runs otherwise.
#[derive(Debug)]
pub enum BsdCommand {
    Plain(u8),
    /// `S`, `L`, `:`, `;`, `y` or `Y`, and its register.
    Register(u8, Name),
    /// `g` and this letter.
    Setting(u8),
    If {
        order: Ordering,
        negated: bool,
        then: Name,
        otherwise: Option<Name>,
    },
    /// Stands for the whole of a text that is malformed, and says why it is.
    Malformed(Box<str>),
}

impl From<Numeral> for Command {
    fn from(numeral: Numeral) -> Self {
        Self::Number(numeral.short_value(), Box::new(numeral))
    }
}

/// A string. It is parsed the first time that it is run as a macro.
#[derive(Debug)]
pub struct Text {
    pub bytes: Vec<u8>,
    commands: OnceCell<Vec<Command>>,
}

impl Text {
    pub fn new(bytes: Vec<u8>) -> Rc<Self> {
        Rc::new(Self { bytes, commands: OnceCell::new() })
    }

    /// A line of input that is read already.
    pub fn of_commands(commands: Vec<Command>) -> Rc<Self> {
        Rc::new(Self { bytes: Vec::new(), commands: commands.into() })
    }

    #[inline]
    pub fn commands(&self, read: impl FnOnce(&[u8]) -> Vec<Command>) -> &[Command] {
        self.commands.get_or_init(|| read(&self.bytes))
    }
}

/// Strings within strings are dropped in a loop, since their nesting has no bound.
impl Drop for Text {
    fn drop(&mut self) {
        let mut commands = self.commands.take().unwrap_or_default();
        while let Some(command) = commands.pop() {
            if let Command::Text(inner) = command
                && let Some(mut inner) = Rc::into_inner(inner)
            {
                commands.extend(inner.commands.take().unwrap_or_default());
            }
        }
    }
}
