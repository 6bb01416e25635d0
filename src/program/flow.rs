//! Follows the stack through the code outside functions, without running it.

use super::node::{Kind, Node};
use super::{Input, Program, Slot};
use crate::ops::{Action, Operator, Role};
use crate::source::Span;

/// What a program does to the stack.
#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub pops: usize,
    pub puts: usize,
    /// Whether a table can go through it a row at a time: either each result hangs on one row, or
    /// all hang on the columns only through running reductions.
    pub streams: bool,
    reduces: bool,
}

impl Summary {
    /// Whether each result hangs on one row.
    pub fn is_by_row(self) -> bool {
        self.streams && !self.reduces
    }
}

/// A node that pops more values than the program has pushed.
#[derive(Clone, Copy, Debug)]
pub struct Shortage {
    pub span: Span,
    pub operator: Option<&'static Operator>,
}

/// So many are noted, which is enough to tell what went wrong.
const MOST_SHORTAGES: usize = 16;

/// What is known of a value.
#[derive(Clone, Copy, Default)]
struct Flow {
    is_array: bool,
    /// It hangs on the cells of a row.
    rows: bool,
    /// It hangs on a reduction of a column.
    totals: bool,
}

impl Flow {
    fn with(self, other: &Self) -> Self {
        Self {
            is_array: self.is_array | other.is_array,
            rows: self.rows | other.rows,
            totals: self.totals | other.totals,
        }
    }
}

struct Follower<'a> {
    program: &'a Program,
    stack: Vec<Flow>,
    variables: Vec<Flow>,
    read_in_bodies: Vec<Slot>,
    summary: Summary,
    shortages: Vec<Shortage>,
}

/// Summarises resolved nodes, and marks the reductions that may take the whole stack.
pub fn follow(nodes: &mut [Node], bodies: &[Node], program: &Program) -> (Summary, Vec<Shortage>) {
    let summary = Summary { pops: 0, puts: 0, streams: true, reduces: false };
    let variables = program.names.inputs().map(initial_flow).collect();
    let mut follower = Follower {
        program,
        stack: Vec::new(),
        variables,
        read_in_bodies: Vec::new(),
        summary,
        shortages: Vec::new(),
    };
    for node in bodies {
        follower.summary.streams &= follower.suits_rows(node.kind);
        if let Kind::Variable(slot) = node.kind {
            follower.read_in_bodies.push(slot);
        }
    }
    follower.read_in_bodies.sort();
    follower.read_in_bodies.dedup();
    for node in nodes {
        follower.step(node);
    }
    // What a function stores is not followed, so it could carry a total into a row.
    let stores = bodies.iter().any(|node| matches!(node.kind, Kind::Store { .. }));
    let mixes = follower.summary.reduces && (stores || follower.stack.iter().any(|flow| flow.rows));
    let (puts, streams) = (follower.stack.len(), follower.summary.streams && !mixes);
    (Summary { puts, streams, ..follower.summary }, follower.shortages)
}

fn initial_flow(input: Option<Input>) -> Flow {
    Flow {
        is_array: matches!(input, Some(Input::Array | Input::Column)),
        rows: input == Some(Input::Column),
        totals: false,
    }
}

impl Follower<'_> {
    fn constants(&self, first: u32, count: u32) -> impl Iterator<Item = Flow> + use<'_> {
        let constants = &self.program.constants[first as usize..][..count as usize];
        constants
            .iter()
            .map(|value| Flow { is_array: value.as_array().is_some(), ..Flow::default() })
    }

    /// Whether a node does for a row what it does for that row's place in whole columns.
    fn suits_rows(&self, kind: Kind) -> bool {
        match kind {
            Kind::Constants { first, count } => {
                !self.constants(first, count).any(|flow| flow.is_array)
            }
            Kind::Operator(operator) => {
                operator.action.is_elementwise() && operator.role != Role::Random
            }
            Kind::Variable(slot) => self.program.names[slot].input != Some(Input::Array),
            _ => true,
        }
    }

    fn step(&mut self, node: &mut Node) {
        let (pops, puts) = node.kind.effect();
        let missing = pops.saturating_sub(self.stack.len());
        if missing > 0 {
            self.summary.pops += missing;
            if self.shortages.len() < MOST_SHORTAGES {
                let operator =
                    if let Kind::Operator(operator) = node.kind { Some(operator) } else { None };
                self.shortages.push(Shortage { span: node.span, operator });
            }
            // The last value can be popped again, and what it was is no longer known.
            self.summary.streams &= !self.stack.is_empty();
            self.stack.splice(..0, vec![self.stack.first().copied().unwrap_or_default(); missing]);
        }
        let mut lowest = self.stack.len() - pops;
        let mut flow = self.stack[lowest..].iter().fold(Flow::default(), Flow::with);
        let mut streams = self.suits_rows(node.kind);
        match node.kind {
            Kind::Constants { first, count } => {
                let mut stack = std::mem::take(&mut self.stack);
                stack.extend(self.constants(first, count));
                self.stack = stack;
            }
            Kind::Variable(slot) => flow = self.variables[slot.index()],
            Kind::Store { slot, .. } => self.variables[slot.index()] = flow,
            Kind::Call { .. } => {
                flow = self
                    .read_in_bodies
                    .iter()
                    .map(|slot| &self.variables[slot.index()])
                    .fold(flow, Flow::with);
            }
            Kind::Operator(operator) => match operator.action {
                Action::Shuffle(_, order) => {
                    let popped = self.stack.split_off(lowest);
                    self.stack.extend(order.iter().map(|&index| popped[index]));
                    return;
                }
                Action::Reduce(_) if !flow.is_array => {
                    node.kind = Kind::StackReduction(operator);
                    self.stack = vec![Flow::default()];
                    self.summary.streams = false;
                    return;
                }
                Action::Reduce(reduction) => {
                    streams = reduction.streams() && flow.rows;
                    flow = Flow { totals: true, ..Flow::default() };
                    self.summary.reduces = true;
                }
                Action::Gather(..) => {
                    flow.is_array = pops == 1 || self.stack[lowest + pops - 1].is_array;
                    if !self.stack[lowest].is_array {
                        node.kind = Kind::StackReduction(operator);
                        lowest = 0;
                    }
                }
                Action::Paired(_) => flow.is_array = false,
                Action::Whole(..) => flow.is_array |= matches!(operator.name(), "range" | "DIF"),
                // A row cannot know which arm a total picks, nor if a reduction in one will run.
                _ => streams &= !(operator.role == Role::Choice && flow.totals),
            },
            _ => {}
        }
        self.summary.streams &= streams && !(flow.rows && flow.totals);
        if !matches!(node.kind, Kind::Constants { .. }) {
            self.stack.truncate(lowest);
            self.stack.resize(lowest + puts, flow);
        }
    }
}
