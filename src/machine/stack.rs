//! The stack that is never empty.
//!
//! Popping the last value leaves it behind as a ghost, which can be popped again and which the next
//! push replaces. An operator that finds too few values gets copies of the bottom one.
//!
//! A block can have a stack of its own. That is the part above a floor, and it has no ghost.

use crate::array::{Array, Value, items};
use crate::error::{Fault, MAX_VALUES};
use crate::number::{Context, Number, Short};
use crate::ops::StackWord;

#[derive(Clone, Debug)]
pub struct Stack {
    values: Vec<Value>,
    /// What stands in while `values` is empty. A strict stack has none.
    ghost: Option<Value>,
    floor: usize,
}

/// What a stack was before a block had one of its own.
#[derive(Clone, Debug)]
pub struct Outer {
    ghost: Option<Value>,
    floor: usize,
}

impl Stack {
    pub fn new(strict: bool) -> Self {
        Self { values: Vec::new(), ghost: (!strict).then(|| Number::ZERO.into()), floor: 0 }
    }

    pub fn make_strict(&mut self) {
        self.ghost = None;
    }

    /// Starts an empty, strict stack on top of this one.
    pub fn enclose(&mut self) -> Outer {
        let floor = std::mem::replace(&mut self.floor, self.values.len());
        Outer { ghost: self.ghost.take(), floor }
    }

    /// Drops that stack.
    pub fn release(&mut self, outer: Outer) {
        self.shorten_to(self.floor);
        Outer { ghost: self.ghost, floor: self.floor } = outer;
    }

    /// The place of the next value, counted from the bottom of the outermost stack as all places are.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.values.len()
    }

    /// The values from a place on.
    #[inline(always)]
    pub fn from(&self, place: usize) -> &[Value] {
        &self.values[place..]
    }

    /// The last so many values, or all if there are fewer.
    pub fn top(&self, count: usize) -> &[Value] {
        &self.held()[self.held().len().saturating_sub(count)..]
    }
    pub fn rearrange(&mut self, word: StackWord, context: &Context) -> Result<(), Fault> {
        match word {
            StackWord::Depth => self.push(Number::from(self.held().len() as i64).into()),
            StackWord::Clear => self.clear(),
            StackWord::Unpack => {
                let list = self.pop()?;
                self.extend(&items::unpack(&list)?)?
            }
            StackWord::Pick => {
                let (level, _) = self.pop_level("pick", false, context)?;
                self.push_again(self.height() - level)
            }
            StackWord::Roll => {
                let (level, is_down) = self.pop_level("roll", true, context)?;
                let lowest = self.height() - level;
                self.values[lowest..].rotate_left(if is_down { level - 1 } else { 1 })
            }
        }
        Ok(())
    }

    /// Pops a level of the stack, and says whether it had a minus sign.
    fn pop_level(
        &mut self,
        word: &str,
        is_signed: bool,
        context: &Context,
    ) -> Result<(usize, bool), Fault> {
        let level = self.pop()?.as_number().and_then(|level| context.whole(level));
        let Some(level) = level.filter(|&level| level > 0 || (is_signed && level < 0)) else {
            return Err(Fault::Operand(format!(
                "`{word}` needs a level: a whole number, where the top is level 1 and not 0 as in Forth"
            )));
        };
        let (needs, holds) = (level.unsigned_abs() as usize, self.held().len());
        if needs > holds { Err(Fault::Underflow { needs, holds }) } else { Ok((needs, level < 0)) }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.shorten_to(self.floor);
        if let Some(ghost) = &mut self.ghost {
            *ghost = Number::ZERO.into();
        }
    }

    /// The values that were pushed and not popped, bottom first.
    #[inline(always)]
    pub fn held(&self) -> &[Value] {
        &self.values[self.floor..]
    }

    /// The stack as users see it, with the ghost if nothing else is there.
    #[inline]
    pub fn shown(&self) -> &[Value] {
        if self.values.is_empty() { self.ghost.as_slice() } else { self.held() }
    }

    #[inline(always)]
    pub fn push(&mut self, value: Value) {
        self.values.push(value);
    }

    #[inline(always)]
    pub fn push_copy(&mut self, value: &Value) {
        match value.as_number().and_then(Number::as_short) {
            Some(short) => self.values.push(short.number().into()),
            None => self.values.extend_from_slice(std::slice::from_ref(value)),
        }
    }

    /// Pushes a copy of the value at a place, counted from the bottom.
    #[inline(always)]
    pub fn push_again(&mut self, index: usize) {
        match self.integer(index) {
            Some(word) => self.values.push(Number::from(word).into()),
            None => self.values.extend_from_within(index..=index),
        }
    }

    /// The value at a place, if it is an integer in a machine word.
    #[inline(always)]
    fn integer(&self, index: usize) -> Option<i64> {
        self.values.get(index)?.as_number()?.as_i64()
    }

    pub fn extend(&mut self, values: &[Value]) -> Result<(), Fault> {
        if self.values.len() + values.len() > MAX_VALUES {
            return Err(Fault::TooManyValues);
        }
        self.values.try_reserve(values.len()).map_err(|_| Fault::OutOfMemory)?;
        self.values.extend_from_slice(values);
        Ok(())
    }

    #[inline(always)]
    pub fn check_size(&self) -> Result<(), Fault> {
        if self.values.len() > MAX_VALUES { Err(Fault::TooManyValues) } else { Ok(()) }
    }

    /// Makes one array of all but the top `kept` values, if the last of them is a number.
    pub fn gather(&mut self, kept: usize) {
        let below = &self.values[self.floor..self.values.len() - kept];
        if let Some(Value::Number(_)) = below.last() {
            let array: Array = below.iter().flat_map(Value::elements).cloned().collect();
            self.values.splice(self.floor..self.floor + below.len(), [array.into()]);
        }
    }

    /// Refuses complex numbers from a place on.
    pub fn make_real(&mut self, place: usize, context: &Context) -> Result<(), Fault> {
        self.values[place..]
            .iter_mut()
            .try_for_each(|value| value.to_real(context).map(|real| *value = real))
    }

    /// Makes sure that the stack holds `needs` values.
    #[inline(always)]
    pub fn require(&mut self, needs: usize) -> Result<(), Fault> {
        if self.values.len() < self.floor + needs { self.pad(needs) } else { Ok(()) }
    }

    #[cold]
    fn pad(&mut self, needs: usize) -> Result<(), Fault> {
        let holds = self.held().len();
        let ghost = self.ghost.as_ref().ok_or(Fault::Underflow { needs, holds })?;
        let padding = vec![self.values.first().unwrap_or(ghost).clone(); needs - holds];
        self.values.splice(..0, padding);
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self) -> Result<Value, Fault> {
        let top = if self.values.len() > self.floor { self.values.pop() } else { None };
        match (top, &mut self.ghost) {
            (Some(value), Some(ghost)) if self.values.is_empty() => {
                ghost.clone_from(&value);
                Ok(value)
            }
            (Some(value), _) => Ok(value),
            (None, ghost) => ghost.clone().ok_or(Fault::Underflow { needs: 1, holds: 0 }),
        }
    }

    /// Pops a condition that is a number, and says whether it holds. An array stays, as does a
    /// complex number.
    #[inline(always)]
    pub fn pop_truth(&mut self, context: &Context) -> Option<bool> {
        let holds =
            context.is_true(self.held().last()?.as_number().filter(|x| !context.is_complex(x))?);
        self.shorten_to(self.values.len() - 1);
        Some(holds)
    }

    /// Puts a function of the top two values in their place, if they are short decimals and it has a
    /// result. Returns whether it did.
    #[inline(always)]
    pub fn merge_shorts(
        &mut self,
        function: impl FnOnce(&Number, &Number) -> Option<Short>,
    ) -> bool {
        if let [.., Value::Number(x), Value::Number(y)] = &mut self.values[self.floor..]
            && x.as_short().is_some()
            && y.as_short().is_some()
            && let Some(result) = function(x, y)
        {
            std::mem::forget(std::mem::replace(x, result.number()));
            self.forget_top();
            return true;
        }
        false
    }

    pub fn set(&mut self, place: usize, value: Value) {
        self.values[place] = value;
    }

    /// Takes the top so many values away, with no ghost left of them.
    pub fn split_off(&mut self, count: usize) -> Vec<Value> {
        self.values.split_off(self.values.len() - count)
    }

    /// Pops a value that is known to own no memory.
    #[inline(always)]
    fn forget_top(&mut self) {
        std::mem::forget(self.values.pop());
    }

    /// As `Vec::truncate`, whose loop costs more than the one or two values that go.
    #[inline(always)]
    fn shorten_to(&mut self, length: usize) {
        while self.values.len() > length {
            match self.values.last().and_then(Value::as_number).and_then(Number::as_short) {
                Some(_) => self.forget_top(),
                None => self.values.truncate(length),
            }
        }
    }

    /// Moves the top `count` values down to `base`, and drops what lay between.
    #[inline(always)]
    pub fn keep_last(&mut self, count: usize, base: usize) {
        let first = self.values.len() - count;
        for index in 0..count {
            match self.integer(first + index) {
                Some(word) => self.values[base + index] = Number::from(word).into(),
                None => self.values.swap(base + index, first + index),
            }
        }
        self.shorten_to(base + count);
    }
}
