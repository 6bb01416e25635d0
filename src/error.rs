//! What can go wrong in a program. A [`Fault`] is the cause; an [`Error`] adds place and fix.

use std::ops::Range;

use crate::interrupt::Interrupted;
use crate::number::literal::LiteralError;
use crate::number::{MathError, grouped};
use crate::source::{MAX_TEXT, Span, excerpt};

/// The most values in an array or on the stack.
pub const MAX_VALUES: usize = 50_000_000;
/// The most calls in progress at once.
pub const MAX_CALLS: usize = 1_000_000;
/// How deep blocks and brackets may nest. The compiler recurses that far.
pub const MAX_NESTING: usize = 1000;
/// How many `solve`s may be in progress at once. Each multiplies the work by some tens.
pub const MAX_SOLVES: usize = 16;
/// The most dimensions of an array.
pub const MAX_DIMENSIONS: usize = 32;

/// The cause of an error.
#[derive(Clone, Debug, thiserror::Error, PartialEq)]
pub enum Fault {
    #[error(transparent)]
    Math(#[from] MathError),
    #[error("{0}")]
    Syntax(String),
    #[error("`{}` is neither a number nor a word", excerpt(.0))]
    NoToken(String),
    #[error("this `{{` is never closed: a `}}` was expected")]
    OpenBlock,
    #[error("`{0}` {1}")]
    Ambiguous(String, LiteralError),
    #[error("unknown word `{}`", excerpt(.0))]
    UnknownWord(String),
    #[error("unknown column `{}`", excerpt(.0))]
    UnknownColumn(String),
    #[error("the variable `{}` is not set", excerpt(.0))]
    Unset(String),
    #[error("`{}` is read before this call of the word has stored it", excerpt(.0))]
    UnsetLocal(String),
    #[error("a word that this function uses no longer has the effect on the stack that it had")]
    Unbalanced,
    #[error("`{name}` now takes {takes}, but was given {given} when this function was defined")]
    Arity { name: String, takes: usize, given: usize },
    #[error("stack underflow: {needs} needed, but the stack holds {holds}")]
    Underflow { needs: usize, holds: usize },
    #[error("the expression is not complete: it pops {pops} and puts {puts}, not 0 and 1")]
    Incomplete { pops: usize, puts: usize },
    #[error("{0}")]
    Shape(String),
    /// An operand is not of the kind that its word takes.
    #[error("{0}")]
    Operand(String),
    /// The same, as arithmetic has found it.
    #[error("`{0}`: {1}")]
    OperandOf(&'static str, MathError),
    #[error("this output has no form for a complex number: take it apart with `re` and `im`")]
    NotShown,
    #[error("{0} has no digits that end in that base: round it with -p N")]
    NoBase(String),
    #[error("too few values: the format takes {takes} at a time, and is left with {left}")]
    TooFewValues { takes: usize, left: usize },
    #[error("too many values: the limit is {} in an array or on the stack", grouped(MAX_VALUES))]
    TooManyValues,
    #[error("recursion too deep: the limit is {} nested calls", grouped(MAX_CALLS))]
    TooManyCalls,
    #[error("nested too deep: the limit is {} blocks and brackets", grouped(MAX_NESTING))]
    TooMuchNesting,
    #[error("nested too deep: the limit is {MAX_SOLVES} `solve`s within each other")]
    TooManySolves,
    #[error("too many dimensions: the limit is arrays nested {MAX_DIMENSIONS} deep")]
    TooManyDimensions,
    #[error("the program is too long: the limit is {} bytes", grouped(MAX_TEXT))]
    TooMuchText,
    #[error("out of memory")]
    OutOfMemory,
    #[error("interrupted")]
    Interrupted,
}

impl From<Interrupted> for Fault {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

impl Fault {
    pub fn syntax(message: impl Into<String>) -> Self {
        Self::Syntax(message.into())
    }

    pub fn operand(message: impl Into<String>) -> Self {
        Self::Operand(message.into())
    }

    /// The same cause, with the word that it arose in if an operand is to blame.
    pub fn in_word(self, word: &'static str) -> Self {
        use MathError::{NotInteger, NotReal, Operand};
        match self {
            Self::Math(cause @ (NotInteger | NotReal | Operand(_))) => Self::OperandOf(word, cause),
            other => other,
        }
    }

    pub fn ragged() -> Self {
        Self::Shape("the array is not rectangular: its rows differ in shape".into())
    }

    /// Why `text` is not a literal.
    pub fn in_literal(text: &str, error: LiteralError) -> Self {
        let text = excerpt(text);
        match error {
            LiteralError::Malformed => Self::Syntax(format!("`{text}` is not a number")),
            LiteralError::ZeroDenominator => {
                Self::Syntax(format!("`{text}` has a zero denominator"))
            }
            LiteralError::NoSuchDate => {
                Self::Syntax(format!("`{text}` is no date or time that exists"))
            }
            LiteralError::EitherSize | LiteralError::EitherTime | LiteralError::EitherMinutes => {
                Self::Ambiguous(text, error)
            }
            LiteralError::Size(error) => error.into(),
        }
    }

    pub fn at(self, span: Span) -> Error {
        let mut error = Error::unplaced(self);
        error.0.span = Some(span);
        error
    }
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not a program, or not a number.
    Syntax,
    /// A name has no value, or no longer the meaning that a function relies on.
    Name,
    /// The stack holds too few values.
    Underflow,
    /// The expression takes values from the stack, or leaves other than one.
    Incomplete,
    /// Division by zero, a pole, or an argument outside a function's domain.
    Arithmetic,
    /// An array has a shape that does not suit.
    Shape,
    /// A number, an array or a computation would be too large.
    Limit,
}

/// Why a program could not be read or run.
#[derive(Clone, Debug, thiserror::Error, PartialEq)]
#[error("{}", .0.fault)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    fault: Fault,
    span: Option<Span>,
    hint: Option<String>,
    /// The index of the element that failed, and the size of its array.
    element: Option<(usize, usize)>,
    /// The calls of words that it happened in: the innermost, and the outermost if that is another.
    calls: Vec<Span>,
}

impl Error {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        match self.0.fault {
            Fault::Syntax(_) | Fault::NoToken(_) | Fault::OpenBlock | Fault::Ambiguous(..) => {
                ErrorKind::Syntax
            }
            Fault::UnknownWord(_)
            | Fault::UnknownColumn(_)
            | Fault::Unset(_)
            | Fault::UnsetLocal(_)
            | Fault::Unbalanced
            | Fault::Arity { .. } => ErrorKind::Name,
            Fault::Underflow { .. } | Fault::TooFewValues { .. } => ErrorKind::Underflow,
            Fault::Incomplete { .. } => ErrorKind::Incomplete,
            Fault::Shape(_) => ErrorKind::Shape,
            Fault::Math(
                MathError::TooManyDigits(_)
                | MathError::TooManyHeld(_)
                | MathError::TooMuchWork(_)
                | MathError::Abandoned,
            )
            | Fault::TooManyValues
            | Fault::TooManyCalls
            | Fault::TooMuchNesting
            | Fault::TooManySolves
            | Fault::TooManyDimensions
            | Fault::TooMuchText
            | Fault::OutOfMemory
            | Fault::Interrupted => ErrorKind::Limit,
            Fault::Math(_)
            | Fault::Operand(_)
            | Fault::OperandOf(..)
            | Fault::NotShown
            | Fault::NoBase(_) => ErrorKind::Arithmetic,
        }
    }

    /// The bytes of the program's text that are at fault, if the error has a place.
    pub fn range(&self) -> Option<Range<usize>> {
        self.0.span.map(Span::range)
    }

    /// A suggested fix, in words.
    pub fn hint(&self) -> Option<&str> {
        let remedy = match self.0.fault {
            Fault::Ambiguous(_, error) => error.remedy(),
            _ => None,
        };
        self.0.hint.as_deref().or(remedy)
    }

    pub(crate) fn unplaced(fault: impl Into<Fault>) -> Self {
        let (fault, calls) = (fault.into(), Vec::new());
        Self(Box::new(Details { fault, span: None, hint: None, element: None, calls }))
    }

    pub(crate) fn fault(&self) -> &Fault {
        &self.0.fault
    }

    pub(crate) fn calls(&self) -> &[Span] {
        &self.0.calls
    }

    pub(crate) fn in_calls(mut self, calls: Vec<Span>) -> Self {
        self.0.calls = calls;
        self
    }

    pub(crate) fn span(&self) -> Option<Span> {
        self.0.span
    }

    pub(crate) fn element(&self) -> Option<(usize, usize)> {
        self.0.element
    }

    pub(crate) fn in_element(mut self, element: Option<(usize, usize)>) -> Self {
        self.0.element = element;
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<Option<String>>) -> Self {
        self.0.hint = hint.into();
        self
    }
}
