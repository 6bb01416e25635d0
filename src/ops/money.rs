//! Loans and cash flows. A rate is a fraction for each period: 0.05, not 5.

use super::Action::{Gather, Ternary};
use super::{Gives, Operator, Role, row};
use crate::array::money;

#[rustfmt::skip]
pub const ROWS: &[Operator] = &[
    row("pmt", "rate n amount", "the payment that pays off a loan in n periods", "0.1 2 2100 pmt => 1210",
        Ternary(money::payment)).with_role(Role::Curved),
    row("npv", "flows rate", "their net present value; the first flow is now", "[-100 121] 0.1 npv => 10",
        Gather(2, |x, context| money::present_value(&x[0], &x[1], context))).giving(Gives::LikeLast),
    row("irr", "flows", "the one rate at which their `npv` is 0", "[-100 0 121] irr => 0.1",
        Gather(1, |x, context| Ok(money::internal_rate(&x[0], context)?.into()))).giving(Gives::Number),
];
