//! What dc stores: numbers and strings, in registers that are stacks with an array at each level.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::command::Text;
use super::decimal::FixedPoint;

#[derive(Clone, Debug)]
pub enum Value {
    Number(FixedPoint),
    Text(Rc<Text>),
}

impl Value {
    /// The units and scale of a number in a machine word. Hot commands move these, and not the
    /// whole value, for the reason given at [`Short`](crate::number::Short).
    #[inline(always)]
    pub fn short(&self) -> Option<(i64, u32)> {
        if let Self::Number(FixedPoint::Small { units, scale }) = *self {
            Some((units, scale))
        } else {
            None
        }
    }

    #[inline(always)]
    pub fn from_short((units, scale): (i64, u32)) -> Self {
        Self::Number(FixedPoint::Small { units, scale })
    }
}

impl From<i64> for Value {
    #[inline]
    fn from(integer: i64) -> Self {
        Self::Number(integer.into())
    }
}

/// One level of a register. It has no value if only its array was stored to.
#[derive(Debug, Default)]
pub struct Level {
    pub value: Option<Value>,
    /// Sparse, so that a huge index costs nothing.
    pub array: BTreeMap<u32, Value>,
}

#[derive(Debug, Default)]
pub struct Register(pub Vec<Level>);

impl Register {
    #[inline(always)]
    pub fn value(&self) -> Option<&Value> {
        self.0.last()?.value.as_ref()
    }

    /// The top level, made if there is none.
    #[inline]
    pub fn top(&mut self) -> &mut Level {
        if self.0.is_empty() {
            self.0.push(Level::default());
        }
        let top = self.0.len() - 1;
        &mut self.0[top]
    }
}
