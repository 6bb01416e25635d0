//! Products, determinants and linear systems.
//!
//! An exact matrix is scaled to integers, row by row, for Bareiss's elimination: each entry stays a
//! minor of the matrix, so it divides exactly and grows no longer than the determinant. Any other
//! matrix gets Gauss's, which widens the bounds less.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Array, Value};
use crate::error::Fault;
use crate::interrupt;
use crate::number::{Context, MathError, MathResult, Number, Rational, big};

const SINGULAR: MathError = MathError::Operand("the matrix is singular");
/// At these limits the work takes some seconds.
const MOST_ROWS: usize = 200;
const MOST_PRODUCTS: usize = 200_000_000;
/// Steps of elimination, times the square of the words in the determinant.
const MOST_WORD_PRODUCTS: f64 = 3e10;

pub fn transpose(matrix: &Value) -> Result<Value, Fault> {
    match *matrix.shape() {
        [] | [_] => Ok(matrix.clone()),
        [rows, columns] => {
            let entry =
                |index: usize| Ok(matrix.elements()[index % rows * columns + index / rows].clone());
            Array::generate(&[columns, rows], entry).map(Value::from)
        }
        ref shape => {
            Err(Fault::Shape(format!("`transpose` needs a matrix, not the shape {shape:?}")))
        }
    }
}

/// A vector is a row on the left, and a column on the right.
pub fn product(left: &Value, right: &Value, context: &Context) -> Result<Value, Fault> {
    let (rows, inner, columns) = match (left.shape(), right.shape()) {
        ([rows @ .., inner], [other, columns @ ..])
            if inner == other && rows.len().max(columns.len()) < 2 =>
        {
            (rows, *inner, columns)
        }
        (left, right) => {
            return Err(Fault::Shape(format!(
                "`matmul` needs as many columns on the left as rows on the right, not the shapes {left:?} and {right:?}"
            )));
        }
    };
    let width: usize = columns.iter().product();
    if left.elements().len().saturating_mul(width) > MOST_PRODUCTS {
        return Err(MathError::TooMuchWork("200,000,000 products in `matmul`").into());
    }
    let entry = |index: usize| {
        let mut sum = Number::ZERO;
        let column = right.elements().iter().skip(index % width).step_by(width);
        for (x, y) in left.elements()[index / width * inner..][..inner].iter().zip(column) {
            context.check_product(x, y)?;
            sum.accumulate(&x.mul(y), context)?;
        }
        Ok(sum)
    };
    match &[rows, columns].concat()[..] {
        [] => entry(0).map(Value::from),
        shape => Array::generate(shape, entry).map(Value::from),
    }
}

/// What elimination needs of an entry.
trait Entry: Clone {
    /// Its merit as a pivot; `None` for 0.
    fn merit(&self, context: &Context) -> Option<f64>;
    /// Clears the first entry of a row by that of the pivot's row. Only the other entries are written.
    fn clear(
        row: &mut [Self],
        pivots: &[Self],
        previous: Option<&Self>,
        context: &Context,
    ) -> MathResult<()>;
}

impl Entry for BigInt {
    fn merit(&self, _: &Context) -> Option<f64> {
        (!self.is_zero()).then_some(0.0)
    }

    fn clear(
        row: &mut [Self],
        pivots: &[Self],
        previous: Option<&Self>,
        _: &Context,
    ) -> MathResult<()> {
        for column in 1..row.len() {
            let minor = big::mul(&pivots[0], &row[column]) - big::mul(&pivots[column], &row[0]);
            row[column] = previous.map(|pivot| big::div(&minor, pivot)).unwrap_or(minor);
        }
        Ok(())
    }
}

impl Entry for Number {
    /// The largest pivot widens the bounds least.
    fn merit(&self, context: &Context) -> Option<f64> {
        let (re, im) = self.re_im();
        context.is_true(self).then(|| re.log10().max(im.log10()))
    }

    fn clear(
        row: &mut [Self],
        pivots: &[Self],
        _: Option<&Self>,
        context: &Context,
    ) -> MathResult<()> {
        let factor = row[0].div_nonzero(&pivots[0]).neg();
        let mut pairs = row.iter_mut().zip(pivots).skip(1);
        pairs.try_for_each(|(entry, pivot)| entry.accumulate(&factor.mul(pivot), context))
    }
}

/// Eliminates below the diagonal of the square part of some rows, and above it too if there are more
/// columns. Returns the place of the last pivot, which may be 0, and whether the swaps were odd.
fn eliminate<T: Entry>(rows: &mut [Vec<T>], context: &Context) -> Result<(usize, bool), Fault> {
    let (size, width) = (rows.len(), rows[0].len());
    let (mut previous, mut is_negated) = (None, false);
    for k in 0..size {
        let best = |rows: &[Vec<T>]| {
            let merits =
                (k..size).rev().filter_map(|row| Some((row, rows[row][k].merit(context)?)));
            merits.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(row, _)| row)
        };
        let mut row = best(rows);
        if row.is_none() && width > size {
            return Err(SINGULAR.into());
        }
        // A determinant of 0 still has bounds, and an uncertainty. The last entry shows them.
        if row.is_none() && k + 1 < size {
            rows.iter_mut().for_each(|row| row.swap(k, size - 1));
            (row, is_negated) = (best(rows), !is_negated);
        }
        let Some(row) = row else { return Ok((k, is_negated)) };
        rows.swap(k, row);
        is_negated ^= row != k;
        let pivots = rows[k].clone();
        for index in (if width > size { 0 } else { k }..size).filter(|&index| index != k) {
            interrupt::poll()?;
            T::clear(&mut rows[index][k..], &pivots[k..], previous.as_ref(), context)?;
        }
        previous = Some(pivots[k].clone());
    }
    Ok((size - 1, is_negated))
}

/// The determinant of the square part of some rows, and the solutions for the columns beyond it.
fn reduce(mut rows: Vec<Vec<Number>>, context: &Context) -> Result<(Number, Vec<Number>), Fault> {
    let size = rows.len();
    let entries = || rows.iter().flatten();
    if size == 0 {
        return Ok((Number::ONE, Vec::new()));
    }
    if entries().any(|entry| entry.special().is_some()) {
        return Err(MathError::Operand("an entry is missing or infinite").into());
    }
    if !entries().all(Number::is_exact) {
        let (last, is_negated) = eliminate(&mut rows, context)?;
        let determinant = (0..=last)
            .try_fold(Number::ONE, |product, k| context.admit(Ok(product.mul(&rows[k][k]))))?;
        let solutions = rows
            .iter()
            .enumerate()
            .flat_map(|(k, row)| row[size..].iter().map(move |x| x.div_nonzero(&row[k])));
        return Ok((determinant.negated_if(is_negated), solutions.collect()));
    }
    let (mut rows, scales) = to_integers(&rows)?;
    let (last, is_negated) = eliminate(&mut rows, context)?;
    let last = rows[last][last].clone();
    let solutions =
        rows.iter().flat_map(|row| &row[size..]).map(|x| Rational::reduced(x, &last).into());
    Ok((
        Number::from(Rational::reduced(&last, &scales)).negated_if(is_negated),
        solutions.collect(),
    ))
}

/// Each row times its common denominator, and the product of those. Refuses what would take too long.
fn to_integers(rows: &[Vec<Number>]) -> MathResult<(Vec<Vec<BigInt>>, BigInt)> {
    let steps = (rows.len().pow(2) * rows[0].len()) as f64;
    let check = |bits: f64| match steps * (bits / 64.0).powi(2) <= MOST_WORD_PRODUCTS {
        true => Ok(()),
        false => {
            Err(MathError::TooMuchWork("about 100 exact rows of 30 digits, or fewer rows of more"))
        }
    };
    let (mut scaled, mut scales, mut bits) = (Vec::new(), BigInt::one(), 0.0);
    for row in rows {
        let (mut ratios, mut scale) = (Vec::new(), BigInt::one());
        for entry in row {
            check((entry.long_bits() + scale.bits() + 3 * entry.scale().unsigned_abs()) as f64)?;
            let (num, den) = entry.to_ratio();
            scale = scale.lcm(&den);
            ratios.push((num, den));
        }
        let row: Vec<_> = ratios.iter().map(|(num, den)| num * (&scale / den)).collect();
        // By Hadamard's bound a minor is about as long as the longest entries of its rows together.
        bits += row.iter().map(BigInt::bits).max().unwrap_or(0) as f64;
        check(bits)?;
        scales *= scale;
        scaled.push(row);
    }
    Ok((scaled, scales))
}

fn square_rows(matrix: &Value, word: &str) -> Result<Vec<Vec<Number>>, Fault> {
    match *matrix.shape() {
        [rows, columns] if rows == columns && rows > MOST_ROWS => {
            Err(MathError::TooMuchWork("a matrix of 200 rows").into())
        }
        [rows, columns] if rows == columns => {
            Ok(matrix.elements().chunks(rows.max(1)).map(<[_]>::to_vec).collect())
        }
        ref shape => {
            Err(Fault::Shape(format!("`{word}` needs a square matrix, not the shape {shape:?}")))
        }
    }
}

pub fn determinant(matrix: &Value, context: &Context) -> Result<Value, Fault> {
    Ok(context.admit(Ok(reduce(square_rows(matrix, "det")?, context)?.0))?.into())
}

fn solutions(rows: Vec<Vec<Number>>, shape: &[usize], context: &Context) -> Result<Value, Fault> {
    let solutions = reduce(rows, context)?.1;
    Array::generate(shape, |index| Ok(context.admit(Ok(solutions[index].clone()))?))
        .map(Value::from)
}

pub fn inverse(matrix: &Value, context: &Context) -> Result<Value, Fault> {
    let mut rows = square_rows(matrix, "matinv")?;
    for (index, row) in rows.iter_mut().enumerate() {
        row.extend((0..row.len()).map(|column| Number::truth(column == index)));
    }
    solutions(rows, matrix.shape(), context)
}

/// The `x` of `matrix · x = right`, where `right` is a vector or has a column for each system.
pub fn solve(matrix: &Value, right: &Value, context: &Context) -> Result<Value, Fault> {
    let (mut rows, size) = (square_rows(matrix, "linsolve")?, matrix.shape()[0]);
    let width = match *right.shape() {
        [length] if length == size => 1,
        [length, width @ 1..=MOST_ROWS] if length == size => width,
        ref shape => {
            return Err(Fault::Shape(format!(
                "`linsolve` needs a right side of {size} rows and at most {MOST_ROWS} columns, not the shape {shape:?}"
            )));
        }
    };
    rows.iter_mut()
        .zip(right.elements().chunks(width))
        .for_each(|(row, more)| row.extend_from_slice(more));
    solutions(rows, right.shape(), context)
}
