//! NumPy's broadcasting: shapes are aligned at their last dimension, and a length of 1 stretches.

use super::{Array, Value};
use crate::error::Fault;
use crate::number::Number;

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

/// Applies a function element by element. It is also told the index of the element it makes.
pub fn map<const N: usize>(
    operands: [&Value; N],
    mut function: impl FnMut([&Number; N], usize) -> Result<Number, Fault>,
) -> Result<Value, Fault> {
    let shape = common_shape(&operands)?;
    let elements = operands.map(Value::elements);
    if shape.is_empty() {
        return function(elements.map(|elements| &elements[0]), 0).map(Value::from);
    }
    let size = super::size_of_shape(&shape)?;
    let array = Array::generate(&shape, |index| {
        let arguments = std::array::from_fn(|operand| match elements[operand] {
            [only] => only,
            all if all.len() == size => &all[index],
            some => &some[stretched_index(index, &shape, operands[operand].shape())],
        });
        function(arguments, index)
    });
    array.map(Value::from)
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
