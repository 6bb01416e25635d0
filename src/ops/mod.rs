//! The operator table. Lookup, static checks, `--list`, `help`, completion, the man page and
//! docs/operators.md all come from these rows, and each row's example is run as a test.

mod arithmetic;
mod arrays;
mod bits;
mod blocks;
mod complex;
mod constants;
mod dates;
mod first_words;
mod integers;
mod logic;
pub mod lowered;
mod math;
mod matrices;
mod money;
mod rads;
mod rounding;
mod stack;
mod statistics;
#[cfg(test)]
mod tests;
mod trigonometry;

use crate::array::Value;
use crate::array::moments::Spread;
use crate::array::reduce::Reduction;
use crate::error::Fault;
use crate::formula::Lowering;
use crate::number::{Context, MathError, MathResult, Number};
pub use blocks::Control;
pub use first_words::is_later;
pub use stack::StackWord;

pub type Unary = fn(&Number, &Context) -> MathResult;
pub type Binary = fn(&Number, &Number, &Context) -> MathResult;
pub type Ternary = fn(&Number, &Number, &Number, &Context) -> MathResult;
pub type OfPairs = fn(&Spread, &Context) -> MathResult;

/// What an operator does, which also fixes how many values it pops and puts. The machine applies
/// functions of numbers to each element of arrays, and passes their results to [`Context::admit`].
#[derive(Clone, Copy, Debug)]
pub enum Action {
    Constant(fn(&Context) -> MathResult),
    Unary(Unary),
    Binary(Binary),
    Ternary(Ternary),
    /// Several results of one operand.
    UnaryMany(&'static [Unary]),
    /// Two results of two operands.
    BinaryPair([Binary; 2]),
    /// Pops so many values, and puts back the listed ones.
    Shuffle(usize, &'static [usize]),
    /// A function of so many whole arrays.
    Whole(usize, fn(&[Value], &Context) -> Result<Value, Fault>),
    /// The same, but that if the first is a number, it is all the stack up to there, as an array.
    Gather(usize, fn(&[Value], &Context) -> Result<Value, Fault>),
    /// Numbers that sum up two arrays.
    Paired(&'static [OfPairs]),
    /// Reduces the array on top or, if that is a number, the whole stack.
    Reduce(Reduction),
    /// Reaches as deep into the stack, or leaves as much on it, as its operand says.
    Stack(StackWord),
    /// Runs the blocks that stand before it.
    Control(Control),
}

impl Action {
    pub fn pops(self) -> usize {
        match self {
            Action::Constant(_) => 0,
            Action::Unary(_) | Action::UnaryMany(_) | Action::Reduce(_) => 1,
            Action::Binary(_) | Action::BinaryPair(_) | Action::Paired(_) => 2,
            Action::Ternary(_) => 3,
            Action::Shuffle(pops, _) | Action::Whole(pops, _) | Action::Gather(pops, _) => pops,
            Action::Stack(word) => word.pops(),
            Action::Control(control) => control.pops(),
        }
    }

    pub fn puts(self) -> usize {
        match self {
            Action::UnaryMany(results) => results.len(),
            Action::BinaryPair(_) => 2,
            Action::Shuffle(_, order) => order.len(),
            Action::Paired(results) => results.len(),
            _ => 1,
        }
    }

    /// The result of a function of numbers that has just one.
    pub fn of_numbers(self, operands: &[&Number], context: &Context) -> MathResult {
        match (self, operands) {
            (Action::Unary(function), [x]) => function(x, context),
            (Action::Binary(function), [x, y]) => function(x, y, context),
            (Action::Ternary(function), [x, y, z]) => function(x, y, z, context),
            _ => Err(MathError::NotReal),
        }
    }

    /// Whether it takes the whole stack in place of an array, outside functions.
    pub fn may_take_stack(self) -> bool {
        matches!(self, Action::Reduce(_) | Action::Gather(..))
    }

    /// Whether it is a function of whole arrays. A reduction is not: it takes one number at a time.
    pub fn takes_arrays(self) -> bool {
        matches!(self, Action::Whole(..) | Action::Gather(..) | Action::Paired(_))
    }

    /// Whether each element of a result hangs on the matching elements of the operands alone.
    pub fn is_elementwise(self) -> bool {
        use Action::{Control, Gather, Paired, Reduce, Stack, Whole};
        !matches!(self, Whole(..) | Gather(..) | Paired(_) | Reduce(_) | Stack(_) | Control(_))
    }
}

/// What the compiler must know of an operator besides its action.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Plain,
    /// It picks one of its first two operands, so the other need not be computed.
    Choice,
    /// It gives another result each time.
    Random,
    /// It is more than arithmetic and decisions, so an uncertainty passes through it by its slope.
    Curved,
    /// It moves elements, so that an index in its result is no longer that of a row.
    Reorders,
    /// A program that has it gets complex answers where there are no real ones.
    MakesComplex,
}

/// What is known of an operator's result before it runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gives {
    /// An array if any operand is one.
    LikeOperands,
    /// The same, of ones and zeros.
    Truth,
    Number,
    Array,
    /// An array if the last operand is one.
    LikeLast,
    /// An item of an array, which is an array if that has more dimensions than one.
    Item,
}

/// What the compiler knows of a value on the stack.
#[derive(Clone, Copy, Debug, Default)]
pub struct Known {
    /// Its value, if it is a whole number that was written as a literal.
    pub integer: Option<i64>,
    pub is_never_nan: bool,
}

/// A use of a word that runs, but likely not as it was meant to.
#[derive(Debug)]
pub struct Pitfall {
    /// Is given the top of the stack: the operands, and the value beneath them if there is one.
    pub is_seen: fn(&[Known]) -> bool,
    pub message: &'static str,
    pub hint: &'static str,
}

/// One row of the table.
#[derive(Debug)]
pub struct Operator {
    /// The name, then any aliases, with spaces between.
    pub names: &'static str,
    /// What the operands are called in `help`, in the order that they are pushed.
    pub operands: &'static str,
    pub help: &'static str,
    /// A program, ` => `, and the stack that it leaves, as `-d` prints each value.
    pub example: &'static str,
    pub action: Action,
    pub role: Role,
    pub gives: Gives,
    pub pitfall: Option<&'static Pitfall>,
    /// What it does with complex operands, and where `action` finds no real answer.
    pub complex: Option<Action>,
    /// Each of its results as steps of a formula. Without them, only the machine can run it.
    pub lowerings: [Option<Lowering>; 2],
}

/// A row of the table.
pub const fn row(
    names: &'static str,
    operands: &'static str,
    help: &'static str,
    example: &'static str,
    action: Action,
) -> Operator {
    Operator {
        names,
        operands,
        help,
        example,
        action,
        role: Role::Plain,
        gives: Gives::LikeOperands,
        pitfall: None,
        complex: None,
        lowerings: [None; 2],
    }
}

/// Rows that all have [`Role::Curved`].
const fn curved<const N: usize>(mut rows: [Operator; N]) -> [Operator; N] {
    let mut index = 0;
    while index < N {
        rows[index].role = Role::Curved;
        index += 1;
    }
    rows
}

impl Operator {
    pub const fn with_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    const fn on_complex(self, action: Action) -> Self {
        Self { complex: Some(action), ..self }
    }

    /// Its action serves complex operands as it is.
    pub const fn also_complex(self) -> Self {
        Self { complex: Some(self.action), ..self }
    }

    const fn giving(self, gives: Gives) -> Self {
        Self { gives, ..self }
    }

    const fn with_pitfall(self, pitfall: &'static Pitfall) -> Self {
        Self { pitfall: Some(pitfall), ..self }
    }

    /// With the lowering of its next result.
    pub const fn lowered(mut self, lowering: Lowering) -> Self {
        self.lowerings[self.lowerings[0].is_some() as usize] = Some(lowering);
        self
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.split(' ')
    }

    pub fn name(&self) -> &'static str {
        self.names().next().unwrap_or_default()
    }
}

/// The rows of one topic, under the title that they are listed by.
pub struct Family {
    pub title: &'static str,
    pub operators: &'static [Operator],
}

pub static FAMILIES: [Family; 17] = [
    Family { title: "Arithmetic", operators: arithmetic::ROWS },
    Family { title: "Stack", operators: stack::ROWS },
    Family { title: "Blocks: choice, loops and solving", operators: blocks::ROWS },
    Family { title: "Comparison and choice", operators: logic::ROWS },
    Family { title: "Rounding and remainders", operators: rounding::ROWS },
    Family { title: "Integers and primes", operators: integers::ROWS },
    Family { title: "Bits", operators: bits::ROWS },
    Family { title: "Trigonometry", operators: trigonometry::ROWS },
    Family { title: "Other functions of math.h", operators: math::ROWS },
    Family { title: "Constants and random numbers", operators: constants::ROWS },
    Family { title: "Complex numbers", operators: complex::ROWS },
    Family { title: "Money", operators: money::ROWS },
    Family { title: "Dates", operators: dates::ROWS },
    Family { title: "Arrays", operators: arrays::ROWS },
    Family { title: "Matrices", operators: matrices::ROWS },
    Family { title: "Statistics", operators: statistics::ROWS },
    Family { title: "RADS keywords with no other name", operators: rads::ROWS },
];

pub fn all() -> impl Iterator<Item = &'static Operator> {
    FAMILIES.iter().flat_map(|family| family.operators)
}

/// The operator with this name or alias. A program looks each word up once, so a search costs
/// less than building an index at every start.
pub fn find(word: &str) -> Option<&'static Operator> {
    all().find(|operator| operator.names().any(|name| name == word))
}

/// The built-in words of a dialect: rows of its own, and a selection from the table.
#[derive(Clone, Copy, Debug)]
pub struct Vocabulary {
    pub own: &'static [Operator],
    pub inherits: fn(&str) -> bool,
    /// Whether every single letter is a variable, and never a word.
    pub has_letter_variables: bool,
}

impl Vocabulary {
    pub fn find(self, word: &str) -> Option<&'static Operator> {
        if self.has_letter_variables && matches!(word.as_bytes(), [b'a'..=b'z' | b'A'..=b'Z']) {
            return None;
        }
        let own = self.own.iter().find(|operator| operator.names().any(|name| name == word));
        own.or_else(|| find(word).filter(|_| (self.inherits)(word)))
    }

    pub fn minus_subtracts(self) -> bool {
        self.find("-").is_some_and(|minus| minus.action.pops() == 2)
    }

    /// The names by which an operator can be reached in this dialect.
    pub fn names_of(self, operator: &'static Operator) -> impl Iterator<Item = &'static str> {
        operator
            .names()
            .filter(move |name| self.find(name).is_some_and(|found| std::ptr::eq(found, operator)))
    }

    pub fn words(self) -> impl Iterator<Item = &'static str> {
        self.own.iter().chain(all()).flat_map(move |operator| self.names_of(operator))
    }
}
