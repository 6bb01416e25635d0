//! An array as a list of items along its first dimension: the elements of a vector, or the rows of
//! a matrix. A number counts as a list of one.

use super::{Array, Value};
use crate::error::Fault;
use crate::number::{Context, MathResult, Number};

pub fn count(list: &Value) -> usize {
    list.shape().first().copied().unwrap_or(1)
}

fn item_shape(list: &Value) -> &[usize] {
    list.shape().get(1..).unwrap_or_default()
}

/// The items whose indexes `source` gives, arranged in the shape `outer`. `None` is an item of NaN.
fn select(
    list: &Value,
    outer: &[usize],
    source: impl Fn(usize) -> Option<usize>,
) -> Result<Value, Fault> {
    let shape = [outer, item_shape(list)].concat();
    let size: usize = item_shape(list).iter().product();
    let element = |index: usize| {
        let start = source(index / size).map(|item| item * size);
        start.map_or(Number::NAN, |start| list.elements()[start + index % size].clone())
    };
    match shape.is_empty() {
        true => Ok(element(0).into()),
        false => Array::generate(&shape, |index| Ok(element(index))).map(Value::from),
    }
}

/// Each item in turn.
pub fn unpack(list: &Value) -> Result<Vec<Value>, Fault> {
    (0..count(list)).map(|item| select(list, &[], |_| Some(item))).collect()
}

/// The array whose items these are.
pub fn pack(items: &[Value]) -> Result<Value, Fault> {
    let inner = items.first().map_or(&[][..], Value::shape);
    if items.iter().any(|item| item.shape() != inner) {
        return Err(Fault::ragged());
    }
    let size: usize = inner.iter().product();
    let element = |index: usize| Ok(items[index / size].elements()[index % size].clone());
    Array::generate(&[&[items.len()], inner].concat(), element).map(Value::from)
}

/// The items at some positions, which count from 1, or from -1 at the end.
pub fn at(list: &Value, positions: &Value, context: &Context) -> Result<Value, Fault> {
    let length = count(list) as i64;
    let index = |position: &Number| match context.whole(position) {
        Some(position @ 1..) if position <= length => Ok((position - 1) as usize),
        Some(position @ ..=-1) if position >= -length => Ok((length + position) as usize),
        _ if length == 0 => Err(Fault::Shape("the array is empty".into())),
        _ => Err(Fault::Shape(format!(
            "there is no position {}: they count from 1 to {length}, or from -1 at the end",
            crate::source::excerpt(&position.to_string())
        ))),
    };
    let indexes = positions.elements().iter().map(index).collect::<Result<Vec<_>, _>>()?;
    select(list, positions.shape(), |place| Some(indexes[place]))
}

pub fn reverse(list: &Value) -> Result<Value, Fault> {
    select(list, &[count(list)], |place| Some(count(list) - 1 - place))
}

/// The items moved later, or earlier by a negative count.
pub fn lag(list: &Value, places: &Value, context: &Context) -> Result<Value, Fault> {
    let places = places.as_number().and_then(|places| context.whole(places));
    let places = places.ok_or_else(|| Fault::operand("`lag` moves by a whole number of places"))?;
    let source = |place: usize| usize::try_from((place as i64).checked_sub(places)?).ok();
    select(list, &[count(list)], |place| source(place).filter(|&item| item < count(list)))
}

/// One list after another. Either may be a single item, and `[]` goes with any list.
pub fn concat(front: &Value, back: &Value) -> Result<Value, Fault> {
    let parts: Vec<_> = [front, back].into_iter().filter(|part| part.shape() != [0]).collect();
    let deepest = parts.iter().max_by_key(|part| part.shape().len());
    let inner = deepest.map_or(&[][..], |deepest| item_shape(deepest));
    let mut length = 0;
    for part in parts {
        length += match part.shape() {
            shape if shape == inner => 1,
            _ if part.as_array().is_some() && item_shape(part) == inner => count(part),
            _ => {
                let (front, back) = (front.shape(), back.shape());
                let message = format!("the shapes {front:?} and {back:?} cannot be joined");
                return Err(Fault::Shape(message));
            }
        };
    }
    let (front, back) = (front.elements(), back.elements());
    let element =
        |index: usize| Ok(front.get(index).unwrap_or_else(|| &back[index - front.len()]).clone());
    Array::generate(&[&[length], inner].concat(), element).map(Value::from)
}

/// A list for each element, along a new last dimension. NaN fills the shorter lists, and stands for NaN.
pub fn lists(
    values: &Value,
    list: impl Fn(&Number) -> MathResult<Vec<Number>>,
) -> Result<Value, Fault> {
    let each = |number: &Number| {
        crate::interrupt::poll()?;
        Ok(if number.is_nan() { vec![Number::NAN] } else { list(number)? })
    };
    let lists = values.elements().iter().map(each).collect::<Result<Vec<_>, Fault>>()?;
    let length = lists.iter().map(Vec::len).max().unwrap_or(0);
    let element = |index: usize| {
        Ok(lists[index / length].get(index % length).cloned().unwrap_or(Number::NAN))
    };
    Array::generate(&[values.shape(), &[length]].concat(), element).map(Value::from)
}
