//! Linear algebra. A matrix is an array of its rows.

use super::Action::Whole;
use super::{Gives, Operator, Role, row};
use crate::array::matrix;

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("transpose", "a", "its columns as rows", "[[1 2] [3 4]] transpose => [[1 3] [2 4]]",
        Whole(1, |x, _| matrix::transpose(&x[0]))).with_role(Role::Reorders).also_complex(),
    row("matmul", "a b", "the matrix product; of two vectors, the dot product", "[1 2] [3 4] matmul => 11",
        Whole(2, |x, context| matrix::product(&x[0], &x[1], context))).giving(Gives::Item).with_role(Role::Reorders).also_complex(),
    row("det", "a", "the determinant", "[[2 1] [1 3]] det => 5",
        Whole(1, |x, context| matrix::determinant(&x[0], context))).giving(Gives::Number).also_complex(),
    row("matinv", "a", "the inverse matrix", "[[2 1] [1 1]] matinv => [[1 -1] [-1 2]]",
        Whole(1, |x, context| matrix::inverse(&x[0], context))).giving(Gives::Array).with_role(Role::Reorders).also_complex(),
    row("linsolve", "a b", "the x for which `a x matmul` is b", "[[2 1] [1 3]] [5 10] linsolve => [1 3]",
        Whole(2, |x, context| matrix::solve(&x[0], &x[1], context))).giving(Gives::Array).with_role(Role::Reorders).also_complex(),
];
