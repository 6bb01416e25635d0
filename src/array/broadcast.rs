//! NumPy's broadcasting: shapes are aligned at their last dimension, and a length of 1 stretches.

use super::forecast::Forecast;
use super::{Array, Value};
use crate::error::Fault;
use crate::number::{Context, Number};

/// The shape that all the operands stretch to.
pub fn common_shape(operands: &[&Value]) -> Result<Vec<usize>, Fault> {
    let rank = operands.iter().map(|operand| operand.shape().len()).max().unwrap_or(0);
    let mut common = vec![1; rank];
    for operand in operands {
        for (common, &length) in common.iter_mut().rev().zip(operand.shape().iter().rev()) {
            if *common == 1 {
                *common = length;
            } else if length != 1 && length != *common {
                return Err(mismatch(operands));
            }
        }
    }
    Ok(common)
}

fn mismatch(operands: &[&Value]) -> Fault {
    let arrays = operands.iter().filter_map(|operand| operand.as_array());
    let shapes: Vec<_> = arrays.map(|array| format!("{:?}", array.shape())).collect();
    Fault::Shape(format!("the shapes {} do not match", shapes.join(" and ")))
}

/// Operands, with the shape that they stretch to.
struct Stretched<'a, const N: usize> {
    operands: [&'a Value; N],
    elements: [&'a [Number]; N],
    shape: Vec<usize>,
    size: usize,
}

impl<'a, const N: usize> Stretched<'a, N> {
    fn new(operands: [&'a Value; N]) -> Result<Self, Fault> {
        let shape = common_shape(&operands)?;
        let size = super::size_of_shape(&shape)?;
        Ok(Self { operands, elements: operands.map(Value::elements), shape, size })
    }

    #[inline(always)]
    fn at(&self, index: usize) -> [&'a Number; N] {
        std::array::from_fn(|operand| match self.elements[operand] {
            [only] => only,
            all if all.len() == self.size => &all[index],
            some => &some[stretched_index(index, &self.shape, self.operands[operand].shape())],
        })
    }

    fn generate(
        &self,
        mut next: impl FnMut(usize) -> Result<Number, Fault>,
    ) -> Result<Value, Fault> {
        match self.shape.is_empty() {
            true => next(0).map(Value::from),
            false => Array::generate(&self.shape, next).map(Value::from),
        }
    }
}

/// Applies a function element by element. It is also told the index of the element it makes.
pub fn map<const N: usize>(
    operands: [&Value; N],
    mut function: impl FnMut([&Number; N], usize) -> Result<Number, Fault>,
) -> Result<Value, Fault> {
    let stretched = Stretched::new(operands)?;
    stretched.generate(|index| function(stretched.at(index), index))
}

/// The same for a function that may be called in any order. Once its results have grown long, it
/// is tried further on, and an array that would plainly pass the limit on digits is refused.
pub fn map_within_limits<const N: usize>(
    operands: [&Value; N],
    context: &Context,
    mut function: impl FnMut([&Number; N], usize) -> Result<Number, Fault>,
) -> Result<Value, Fault> {
    let stretched = Stretched::new(operands)?;
    let mut element = |index| function(stretched.at(index), index);
    let mut forecast = Forecast::new(stretched.size);
    stretched.generate(|index| {
        forecast.check(index, &mut element, context).and_then(|()| element(index))
    })
}

/// The element of an array of shape `own` that stands at `index` when it is stretched to `common`.
fn stretched_index(mut index: usize, common: &[usize], own: &[usize]) -> usize {
    let (mut found, mut stride) = (0, 1);
    for (&common, &own) in common.iter().rev().zip(own.iter().rev()) {
        found += index % common % own * stride;
        (index, stride) = (index / common, stride * own);
    }
    found
}
