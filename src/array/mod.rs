//! Values: numbers, and rectangular arrays of them in row-major order.

pub mod broadcast;
pub mod filter;
mod forecast;
pub mod items;
pub mod matrix;
pub mod moments;
pub mod money;
pub mod reduce;
mod running;
pub mod series;
pub mod statistics;
mod sum;

use std::sync::Arc;

use crate::error::{Error, Fault, MAX_DIMENSIONS, MAX_VALUES};
use crate::interrupt;
use crate::number::{Context, Number};

/// What the stack holds: a number or an array.
///
/// It displays as `rpnc -d` prints it, and [`str::parse`] reads any literal.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A single number.
    Number(Number),
    /// An array of one or more dimensions.
    Array(Array),
}

/// A rectangular array of numbers. Clones share their elements.
///
/// ```
/// use rpnc::{Array, Number};
///
/// let row: Array = [1, 2, 3, 4].into_iter().map(Number::from).collect();
/// let square = Array::new(&[2, 2], row.elements().to_vec())?;
/// assert_eq!(square.to_string(), "[[1 2] [3 4]]");
/// # Ok::<(), rpnc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Array(Arc<Shaped>);

#[derive(Debug, PartialEq)]
struct Shaped {
    shape: Vec<usize>,
    elements: Vec<Number>,
}

impl Array {
    /// An array of the given shape, from its elements with the last index running fastest.
    ///
    /// # Errors
    ///
    /// If the shape has no dimensions or too many, or does not match the number of elements.
    pub fn new(shape: &[usize], elements: Vec<Number>) -> Result<Self, Error> {
        if shape.is_empty() || size_of_shape(shape).map_err(Error::unplaced)? != elements.len() {
            let message = format!("the shape {shape:?} does not hold {} elements", elements.len());
            return Err(Error::unplaced(Fault::Shape(message)));
        }
        Ok(Self::shaped(shape.to_vec(), elements))
    }

    /// The length of each dimension, outermost first.
    pub fn shape(&self) -> &[usize] {
        &self.0.shape
    }

    /// Every element, with the last index running fastest.
    pub fn elements(&self) -> &[Number] {
        &self.0.elements
    }

    /// The caller has made sure that the shape holds the elements.
    pub(crate) fn shaped(shape: Vec<usize>, elements: Vec<Number>) -> Self {
        Self(Arc::new(Shaped { shape, elements }))
    }

    /// An array whose elements `next` gives in order, refused beforehand if it is too large.
    pub(crate) fn generate(
        shape: &[usize],
        mut next: impl FnMut(usize) -> Result<Number, Fault>,
    ) -> Result<Self, Fault> {
        let size = size_of_shape(shape)?;
        let mut elements = Vec::new();
        elements.try_reserve_exact(size).map_err(|_| Fault::OutOfMemory)?;
        for index in 0..size {
            interrupt::poll()?;
            elements.push(next(index)?);
        }
        Ok(Self::shaped(shape.to_vec(), elements))
    }
}

/// How many elements a shape holds, if it is within the limits.
fn size_of_shape(shape: &[usize]) -> Result<usize, Fault> {
    if shape.len() > MAX_DIMENSIONS {
        return Err(Fault::TooManyDimensions);
    }
    // An empty dimension does not excuse the others: each of their rows is still printed.
    let rows = shape.iter().try_fold(1usize, |size, &length| size.checked_mul(length.max(1)));
    rows.filter(|&rows| rows <= MAX_VALUES)
        .map(|_| shape.iter().product())
        .ok_or(Fault::TooManyValues)
}

impl FromIterator<Number> for Array {
    fn from_iter<I: IntoIterator<Item = Number>>(elements: I) -> Self {
        let elements: Vec<_> = elements.into_iter().collect();
        Self::shaped(vec![elements.len()], elements)
    }
}

impl Value {
    /// The number, unless this is an array.
    #[inline]
    pub fn as_number(&self) -> Option<&Number> {
        match self {
            Self::Number(number) => Some(number),
            Self::Array(_) => None,
        }
    }

    /// The array, unless this is a number.
    pub fn as_array(&self) -> Option<&Array> {
        match self {
            Self::Number(_) => None,
            Self::Array(array) => Some(array),
        }
    }

    /// A number has no dimensions.
    pub(crate) fn shape(&self) -> &[usize] {
        self.as_array().map_or(&[], Array::shape)
    }

    /// A number is its own only element.
    #[inline]
    pub(crate) fn elements(&self) -> &[Number] {
        match self {
            Self::Number(number) => std::slice::from_ref(number),
            Self::Array(array) => array.elements(),
        }
    }

    /// The value, for a use that needs real numbers.
    pub(crate) fn to_real(&self, context: &Context) -> Result<Self, Fault> {
        match context.complex && self.elements().iter().any(|number| number.imaginary().is_some()) {
            true => broadcast::map([self], |[number], _| Ok(context.real(number)?.into_owned())),
            false => Ok(self.clone()),
        }
    }

    /// An array with no elements.
    pub(crate) fn empty() -> Self {
        Self::Array(Array::from_iter([]))
    }
}

impl From<Number> for Value {
    #[inline]
    fn from(number: Number) -> Self {
        Self::Number(number)
    }
}

impl From<Array> for Value {
    fn from(array: Array) -> Self {
        Self::Array(array)
    }
}
