//! Making an array, and taking one apart along its first dimension.

use super::Action::{Gather, Stack, Whole};
use super::{Gives, Operator, Role, StackWord, row};
use crate::array::{items, series};
use crate::number::Number;

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("range", "a b", "the array a, a+1, ... as far as b", "1 4 range => [1 2 3 4]",
        Whole(2, |ends, context| series::range(&ends[0], &ends[1], context))).giving(Gives::Array),
    row("len", "values", "how many there are, NaN included", "[5 nan 7] len => 3",
        Gather(1, |x, _| Ok(Number::from(items::count(&x[0]) as i64).into()))).giving(Gives::Number).also_complex(),
    row("first", "values", "the first of them", "[5 6 7] first => 5",
        Gather(1, |x, context| items::at(&x[0], &Number::ONE.into(), context))).giving(Gives::Item).also_complex(),
    row("last", "values", "the last of them", "[5 6 7] last => 7",
        Gather(1, |x, context| items::at(&x[0], &Number::from(-1).into(), context))).giving(Gives::Item).also_complex(),
    row("at", "values i", "the ith, from 1, or from -1 at the end; i may be an array", "[5 6 7] 2 at => 6",
        Gather(2, |x, context| items::at(&x[0], &x[1], context))).giving(Gives::Item).with_role(Role::Reorders).also_complex(),
    row("reverse", "values", "an array of them from the last", "[5 6 7] reverse => [7 6 5]",
        Gather(1, |x, _| items::reverse(&x[0]))).giving(Gives::Array).with_role(Role::Reorders).also_complex(),
    row("concat", "xs ys", "an array of the xs, then the ys", "[1 2] [3] concat => [1 2 3]",
        Whole(2, |x, _| items::concat(&x[0], &x[1]))).giving(Gives::Array).also_complex(),
    row("lag", "values n", "the values moved n places later, with NaN before them", "[5 6 7] 1 lag => [nan 5 6]",
        Gather(2, |x, context| items::lag(&x[0], &x[1], context))).giving(Gives::Array).also_complex(),
    row("unpack", "array", "its elements, on the stack", "[5 6 7] unpack => 5 6 7",
        Stack(StackWord::Unpack)),
];
