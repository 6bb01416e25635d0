//! A real value with something more to it. What that is, and its arithmetic, belong to its [`Kind`].

use std::any::Any;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::{MathResult, Number, Repr};
use crate::number::exact::MathError;

/// The value is real, and no compound itself.
#[derive(Debug)]
pub struct Compound {
    pub value: Number,
    pub rest: Arc<dyn Kind>,
}

/// The arithmetic of numbers of which at least one is of this kind.
pub trait Kind: Any + Debug + RefUnwindSafe + Send + Sync {
    fn add(&self, a: &Number, b: &Number) -> Number;
    fn mul(&self, a: &Number, b: &Number) -> Number;
    /// The divisor is not zero.
    fn div(&self, a: &Number, b: &Number) -> Number;
    /// The number that has this rest and that value, with each part within the limits.
    fn admitted(&self, value: &Number, limits: &dyn Limits) -> MathResult;
    /// What takes the number off the real line. Decisions must know of it.
    fn imaginary(&self) -> Option<&Number> {
        None
    }
}

/// The kind of a result that does not exist. The four operations cannot fail, so it passes through
/// them, and becomes its error when it is admitted.
#[derive(Clone, Copy, Debug)]
pub struct Refused(pub MathError);

impl Refused {
    pub const MIXED: Self = Self(MathError::Operand("a measured value cannot be complex"));

    pub fn number(self) -> Number {
        Number::compound(Number::ZERO, Arc::new(self))
    }
}

impl Kind for Refused {
    fn add(&self, _: &Number, _: &Number) -> Number {
        self.number()
    }

    fn mul(&self, _: &Number, _: &Number) -> Number {
        self.number()
    }

    fn div(&self, _: &Number, _: &Number) -> Number {
        self.number()
    }

    fn admitted(&self, _: &Number, _: &dyn Limits) -> MathResult {
        Err(self.0)
    }
}

/// Whose arithmetic two numbers need, unless both are plain.
#[inline]
pub(super) fn common_kind<'a>(a: &'a Number, b: &'a Number) -> Option<&'a dyn Kind> {
    let (first, second) = (a.kind(), b.kind());
    let id = |kind: &Arc<dyn Kind>| (&**kind as &dyn Any).type_id();
    if first.zip(second).is_some_and(|(first, second)| id(first) != id(second)) {
        return Some(a.rest::<Refused>().or(b.rest()).unwrap_or(&Refused::MIXED));
    }
    first.or(second).map(|kind| &**kind)
}

/// What a kind needs of the context that it is computed in.
pub trait Limits {
    fn admit(&self, outcome: MathResult) -> MathResult;
    fn precision(&self) -> u64;
}

impl Number {
    pub(crate) fn compound(value: Self, rest: Arc<dyn Kind>) -> Self {
        Self(Repr::Compound(Arc::new(Compound { value, rest })))
    }

    #[inline]
    pub(super) fn kind(&self) -> Option<&Arc<dyn Kind>> {
        if let Repr::Compound(compound) = &self.0 { Some(&compound.rest) } else { None }
    }

    #[inline]
    pub(crate) fn is_compound(&self) -> bool {
        self.kind().is_some()
    }

    /// What it has besides its value, if it is of this kind.
    #[inline]
    pub(crate) fn rest<K: Kind>(&self) -> Option<&K> {
        (&**self.kind()? as &dyn Any).downcast_ref()
    }

    /// The imaginary part of a complex number. It is not the exact zero, but may tie with it.
    #[inline]
    pub(crate) fn imaginary(&self) -> Option<&Self> {
        self.kind()?.imaginary()
    }

    /// The value alone: of a complex number, its real part.
    #[inline]
    pub(crate) fn nominal(&self) -> &Self {
        if let Repr::Compound(compound) = &self.0 { &compound.value } else { self }
    }

    /// The same rest about another value.
    pub(crate) fn with_value(&self, value: Self) -> Self {
        match self.kind().filter(|_| value.special().is_none()) {
            Some(rest) => Self::compound(value, rest.clone()),
            None => value,
        }
    }
}
