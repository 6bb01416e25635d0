//! Runs a formula on many rows, one step at a time, as a vectorised database does. The cost of choosing
//! a step is then shared, and the loops over balls are in vector instructions.
//!
//! Every step runs on every row. A row fails if a step that counts for it is unknown.

use super::lane::Operands;
use super::{Formula, Lane, Primitive, Register, Step};
use crate::number::effort::Shows;
use crate::number::{DoubleDoubleBall, Number, Term, WideDecimal};

/// The rows of a batch. With so many, the registers of a short formula stay in the first-level cache.
pub const ROWS: usize = 128;

/// One row costs the machine about as much as so many cost a formula.
const MACHINE_COST: usize = 10;

/// A truth for each row.
type Mask = [bool; ROWS];

/// The values of one register.
trait Column: Clone {
    type Value: Lane;
    fn filled(value: Self::Value) -> Self;
    fn get(&self, row: usize) -> Self::Value;
    fn set(&mut self, row: usize, value: Self::Value);
}

impl Column for [WideDecimal; ROWS] {
    type Value = WideDecimal;

    fn filled(value: WideDecimal) -> Self {
        [value; ROWS]
    }

    #[inline(always)]
    fn get(&self, row: usize) -> WideDecimal {
        self[row]
    }

    #[inline(always)]
    fn set(&mut self, row: usize, value: WideDecimal) {
        self[row] = value;
    }
}

/// Balls with each field in an array of its own, from which a vector is one load.
#[derive(Clone)]
struct Balls {
    hi: [f64; ROWS],
    lo: [f64; ROWS],
    radius: [f64; ROWS],
    is_inexact: Mask,
}

impl Column for Balls {
    type Value = DoubleDoubleBall;

    fn filled(DoubleDoubleBall { hi, lo, radius, is_inexact }: DoubleDoubleBall) -> Self {
        Self {
            hi: [hi; ROWS],
            lo: [lo; ROWS],
            radius: [radius; ROWS],
            is_inexact: [is_inexact; ROWS],
        }
    }

    #[inline(always)]
    fn get(&self, row: usize) -> DoubleDoubleBall {
        DoubleDoubleBall {
            hi: self.hi[row],
            lo: self.lo[row],
            radius: self.radius[row],
            is_inexact: self.is_inexact[row],
        }
    }

    #[inline(always)]
    fn set(&mut self, row: usize, ball: DoubleDoubleBall) {
        (self.hi[row], self.lo[row]) = (ball.hi, ball.lo);
        (self.radius[row], self.is_inexact[row]) = (ball.radius, ball.is_inexact);
    }
}

/// The columns of one step.
struct Columns<'a, C> {
    operands: [&'a C; 3],
    result: &'a mut C,
    rows: usize,
}

impl<C: Column> Operands<C::Value> for Columns<'_, C> {
    type Output = ();
    #[inline(always)]
    fn map(self, function: impl Fn(C::Value, C::Value, C::Value) -> C::Value) {
        let [x, y, z] = self.operands;
        for row in 0..self.rows.min(ROWS) {
            self.result.set(row, function(x.get(row), y.get(row), z.get(row)));
        }
    }
}

fn step_on_decimals(
    primitive: Primitive,
    [x, y, z]: [&[WideDecimal; ROWS]; 3],
    result: &mut [WideDecimal; ROWS],
    rows: usize,
) {
    WideDecimal::apply(primitive, Columns { operands: [x, y, z], result, rows })
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn step_on_balls(primitive: Primitive, operands: [&Balls; 3], result: &mut Balls, rows: usize) {
    DoubleDoubleBall::apply(primitive, Columns { operands, result, rows })
}

/// Runs the steps on registers whose inputs are set. Returns which rows have failed.
fn run<C: Column>(
    formula: &Formula,
    registers: &mut [C],
    (inputs, rows): (&[Register], usize),
    step_on: fn(Primitive, [&C; 3], &mut C, usize),
) -> Mask {
    let (mut failed, mut counts) = ([false; ROWS], [true; ROWS]);
    let mut check = |column: &C, counts: &Mask| {
        (0..ROWS).for_each(|row| failed[row] |= counts[row] & !column.get(row).is_known())
    };
    inputs.iter().for_each(|&input| check(&registers[input], &counts));
    let mut arms: Vec<(usize, Mask)> = Vec::new();
    for (index, step) in formula.steps.iter().enumerate() {
        while let Some((_, outer)) = arms.pop_if(|(end, _)| *end == index) {
            counts = outer;
        }
        match *step {
            Step::Apply { primitive, operands, result } => {
                let (earlier, later) = registers.split_at_mut(result);
                step_on(primitive, operands.map(|operand| &earlier[operand]), &mut later[0], rows);
                check(&later[0], &counts);
            }
            Step::Arm { condition, when, end } => {
                arms.push((end, counts));
                (0..ROWS)
                    .for_each(|row| counts[row] &= registers[condition].get(row).is_true() == when);
            }
            Step::Recur { .. } => return [true; ROWS],
        }
    }
    failed
}

/// A formula with its registers. It runs on decimals for as long as they serve, and then on balls.
#[derive(Clone)]
pub struct Batch<'a> {
    formula: &'a Formula,
    inputs: &'a [Register],
    decimals: Option<Vec<[WideDecimal; ROWS]>>,
    /// After the registers, two columns for the numerator and the denominator of an input.
    balls: Option<Vec<Balls>>,
    /// What a ball must be able to show.
    shows: Shows,
    failed: Mask,
}

impl<'a> Batch<'a> {
    /// `None` if no lane can run it.
    pub fn new(
        formula: &'a Formula,
        inputs: &'a [Register],
        hides_scales: bool,
        shows: Shows,
    ) -> Option<Self> {
        fn columns<C: Column>(formula: &Formula, hides_scales: bool) -> Option<Vec<C>> {
            Some(formula.start(hides_scales)?.into_iter().map(C::filled).collect())
        }
        let decimals = columns(formula, hides_scales);
        let balls = (shows != Shows::Parts).then(|| columns(formula, hides_scales)).flatten();
        let balls =
            balls.map(|balls| [balls, vec![Balls::filled(DoubleDoubleBall::UNKNOWN); 2]].concat());
        (decimals.is_some() || balls.is_some()).then_some(Self {
            formula,
            inputs,
            decimals,
            balls,
            shows,
            failed: [true; ROWS],
        })
    }

    /// Whether the last run, of a whole batch, knew too few rows to pay for itself.
    pub fn is_futile(&self) -> bool {
        self.failed.iter().filter(|&&failed| !failed).count() * MACHINE_COST < ROWS
    }

    /// Runs so many rows, with a column for each input. `other` may give an input of a row that is
    /// unknown there, being no decimal.
    pub fn run<'n>(
        &mut self,
        rows: usize,
        columns: &[&[WideDecimal]],
        other: impl Fn(usize, usize) -> Option<&'n Number>,
    ) {
        let Self { formula, inputs, .. } = *self;
        let lost = |failed: &Mask| failed[..rows].iter().filter(|&&failed| failed).count();
        if let Some(registers) = &mut self.decimals {
            for (&register, column) in inputs.iter().zip(columns) {
                registers[register][..rows].copy_from_slice(column);
            }
            self.failed = run(formula, registers, (inputs, rows), step_on_decimals);
            if lost(&self.failed) * MACHINE_COST <= rows {
                return;
            }
        }
        let Some([registers @ .., nums, dens]) = self.balls.as_deref_mut() else { return };
        for (input, &register) in inputs.iter().enumerate() {
            for (row, &decimal) in columns[input].iter().enumerate().take(ROWS) {
                let [num, den] = match decimal {
                    decimal if decimal.is_known() => DoubleDoubleBall::terms_of(decimal),
                    _ => [
                        other(input, row)
                            .map_or(DoubleDoubleBall::UNKNOWN, DoubleDoubleBall::of_number),
                        1.into(),
                    ],
                };
                nums.set(row, num);
                dens.set(row, den);
            }
            step_on_balls(Primitive::Divide, [nums, dens, nums], &mut registers[register], rows);
        }
        let mut failed = run(formula, registers, (inputs, rows), step_on_balls);
        for &output in &formula.outputs {
            (0..ROWS).for_each(|row| failed[row] |= !self.shows.admits(registers[output].get(row)));
        }
        // Rows may fail in any lane, as those with missing cells do.
        match self.decimals.is_some() && lost(&failed) >= lost(&self.failed) {
            true => self.balls = None,
            false => (self.decimals, self.failed) = (None, failed),
        }
    }

    /// Whether the last run has the outputs of a row.
    #[inline(always)]
    pub fn has(&self, row: usize) -> bool {
        !self.failed[row]
    }

    /// An output of such a row.
    #[inline(always)]
    pub fn output(&self, index: usize, row: usize) -> Term {
        let register = self.formula.outputs[index];
        match (&self.decimals, &self.balls) {
            (Some(decimals), _) => Term::Decimal(decimals[register][row]),
            (_, balls) => {
                let ball = balls
                    .as_ref()
                    .map_or(DoubleDoubleBall::UNKNOWN, |balls| balls[register].get(row));
                ball.term(self.shows).unwrap_or(Term::Estimate(ball))
            }
        }
    }

    /// Whether the last output of such a row is not 0. No estimate is.
    #[inline(always)]
    pub fn holds(&self, row: usize) -> bool {
        !matches!(self.output(self.formula.outputs.len() - 1, row), Term::Decimal(decimal) if !decimal.is_true())
    }

    /// Appends one output of some such rows.
    #[inline(always)]
    pub fn append_output(&self, index: usize, rows: &[usize], terms: &mut Vec<Term>) {
        match self.decimals.as_ref().map(|decimals| &decimals[self.formula.outputs[index]]) {
            Some(column) => terms.extend(rows.iter().map(|&row| Term::Decimal(column[row]))),
            None => terms.extend(rows.iter().map(|&row| self.output(index, row))),
        }
    }

    #[inline(always)]
    pub fn outputs(&self, row: usize) -> impl Iterator<Item = Term> {
        (0..self.formula.outputs.len()).map(move |index| self.output(index, row))
    }
}
