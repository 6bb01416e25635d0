//! Follows the stack through the code outside functions, without running it: into each block, and
//! through the body of each word that it calls.

use super::effect::{Effect, Effects};
use super::node::{BlockId, Kind, Node};
use super::resolve::Resolved;
use super::{Input, Meaning, Program, Slot};
use crate::array::Value;
use crate::ops::{Action, Control, Gives, Known, Operator, Pitfall, Role, StackWord};
use crate::source::Span;

/// So many shortages are noted, which is enough to tell what went wrong.
const MOST_SHORTAGES: usize = 16;
/// Past so many nodes of words, or so deep in words and blocks, only effects are followed. Words
/// that each call the next twice would otherwise take exponential time.
const MOST_VISITS: usize = 100_000;
const DEEPEST: usize = 100;

/// What a program does to the stack.
#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub effect: Effect,
    /// Whether a table can go through it a row at a time: either each result hangs on one row, or
    /// all hang on the columns only through running reductions.
    pub streams: bool,
    reduces: bool,
    /// Whether it sums up a column, or looks at the whole of one in any other way.
    pub has_totals: bool,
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

/// A reduction of what is computed from several columns.
#[derive(Clone, Debug)]
pub struct JointTotal {
    pub span: Span,
    pub columns: Vec<Slot>,
}

pub struct Findings {
    pub summary: Summary,
    pub shortages: Vec<Shortage>,
    pub pitfalls: Vec<(&'static Pitfall, Span)>,
    pub joint_totals: Vec<JointTotal>,
}

/// What is known of a value.
#[derive(Clone, Copy, Default)]
struct Flow {
    is_array: bool,
    /// It may be an array, though `is_array` does not say so.
    is_unsure: bool,
    /// It hangs on the cells of a row.
    rows: bool,
    /// It hangs on a reduction of a column.
    totals: bool,
    known: Known,
    /// The columns whose cells it hangs on, each as the bit of its place among the first 64 inputs.
    columns: u64,
}

impl Flow {
    fn of_input(input: Option<Input>) -> Self {
        let is_array = matches!(input, Some(Input::Array | Input::Column));
        Self { is_array, rows: input == Some(Input::Column), ..Self::default() }
    }

    fn of_literal(value: &Value) -> Self {
        let known = Known {
            integer: value.as_number().and_then(|number| number.as_i64()),
            is_never_nan: !value.elements().iter().any(|number| number.is_nan()),
        };
        Self { is_array: value.as_array().is_some(), known, ..Self::default() }
    }

    /// Of what is computed from both.
    fn with(self, other: &Self) -> Self {
        Self {
            is_array: self.is_array | other.is_array,
            is_unsure: self.is_unsure | other.is_unsure,
            rows: self.rows | other.rows,
            totals: self.totals | other.totals,
            known: Known::default(),
            columns: self.columns | other.columns,
        }
    }
}

struct Follower<'a> {
    program: &'a Program,
    effects: Effects<'a>,
    /// What each name means at this point.
    meanings: Vec<Option<Meaning>>,
    stack: Vec<Flow>,
    variables: Vec<Flow>,
    read_in_bodies: Vec<Slot>,
    inputs: &'a [(Slot, Span)],
    /// The words and blocks that are being followed.
    within: Vec<BlockId>,
    visits: usize,
    /// Whether the code since this was last cleared has done what one row alone cannot: read a
    /// column or a total, stored a name of the program's, drawn a random number, or gone out of sight.
    reaches_out: bool,
    findings: Findings,
}

/// Summarises resolved nodes, and marks the reductions that may take the whole stack.
pub fn follow(nodes: &mut [Node], resolved: &Resolved, program: &Program) -> Findings {
    let mut summary =
        Summary { effect: Effect::default(), streams: true, reduces: false, has_totals: false };
    let (mut read_in_bodies, mut bodies_store) = (Vec::new(), false);
    for &node in &resolved.bodies {
        program.any_within(node, &mut |kind| {
            summary.streams &= suits_rows(kind, program) && !calls_word(kind, &resolved.meanings);
            match kind {
                Kind::Variable(slot) => read_in_bodies.push(slot),
                Kind::Store { .. } => bodies_store = true,
                _ => {}
            }
            false
        });
    }
    read_in_bodies.sort();
    read_in_bodies.dedup();
    let mut meanings = resolved.earlier.clone();
    meanings.resize(program.names.count(), None);
    let mut variables: Vec<_> = program.names.inputs().map(Flow::of_input).collect();
    for (bit, (slot, _)) in resolved.inputs.iter().enumerate().take(64) {
        variables[slot.index()].columns = u64::from(variables[slot.index()].rows) << bit;
    }
    let mut follower = Follower {
        inputs: &resolved.inputs,
        program,
        effects: Effects::new(program, &resolved.meanings, false),
        meanings,
        stack: Vec::new(),
        variables,
        read_in_bodies,
        within: Vec::new(),
        visits: 0,
        reaches_out: false,
        findings: Findings {
            summary,
            shortages: Vec::new(),
            pitfalls: Vec::new(),
            joint_totals: Vec::new(),
        },
    };
    for index in 0..nodes.len() {
        nodes[index].kind = follower.step(&nodes[..=index]);
    }
    let Follower { stack, mut findings, .. } = follower;
    // What a function stores is not followed, so it could carry a total into a row.
    let mixes = findings.summary.reduces && (bodies_store || stack.iter().any(|flow| flow.rows));
    findings.summary.streams &= !mixes;
    findings.summary.effect.puts = stack.len();
    findings
}

fn calls_word(kind: Kind, meanings: &[Option<Meaning>]) -> bool {
    match kind {
        Kind::Call { slot, .. } => matches!(meanings[slot.index()], Some(Meaning::Word(_))),
        kind => matches!(kind, Kind::Word(_)),
    }
}

/// Whether a node does for a row what it does for that row's place in whole columns.
fn suits_rows(kind: Kind, program: &Program) -> bool {
    match kind {
        Kind::Constants { first, count } => {
            let constants = &program.constants[first as usize..][..count as usize];
            constants.iter().all(|value| value.as_number().is_some())
        }
        Kind::Operator(operator) => {
            operator.action.is_elementwise() && operator.role != Role::Random
        }
        Kind::Variable(slot) => program.names[slot].input != Some(Input::Array),
        Kind::Control { .. } | Kind::Array(_) => false,
        _ => true,
    }
}

impl Follower<'_> {
    /// Follows the last of the nodes, and returns what it has turned out to be.
    fn step(&mut self, nodes: &[Node]) -> Kind {
        let Node { kind, span } = nodes[nodes.len() - 1];
        let streamed = self.findings.summary.streams;
        self.findings.summary.streams &= suits_rows(kind, self.program);
        match kind {
            Kind::Constants { first, count } => {
                let constants = &self.program.constants[first as usize..][..count as usize];
                self.stack.extend(constants.iter().map(Flow::of_literal));
            }
            Kind::Variable(slot) => self.read(slot),
            Kind::Store { slot, keeps } => {
                let flow = self.replace(Effect::new(1, keeps.into()), span, None, |flow| flow);
                self.reaches_out |= !self.program.names[slot].is_local;
                (self.variables[slot.index()], self.meanings[slot.index()]) =
                    (flow, Some(Meaning::Variable));
            }
            Kind::Bind { slot, routine } => {
                self.meanings[slot.index()] = Some(self.program.routines[routine as usize].meaning)
            }
            Kind::Call { arity, .. } => self.call_function(arity.into(), span),
            Kind::Word(slot) => self.name(slot, nodes),
            Kind::Operator(operator) => {
                // A total of a column suits rows too, which only the operator can tell.
                self.findings.summary.streams = streamed;
                if self.operator(operator, nodes) {
                    return Kind::StackReduction(operator);
                }
            }
            Kind::Control { .. } | Kind::Array(_) => self.blocks(nodes, streamed),
            _ => self.stack.push(Flow::default()),
        }
        kind
    }

    fn read(&mut self, slot: Slot) {
        let flow = self.variables[slot.index()];
        self.reaches_out |= (flow.rows || flow.totals) && !self.program.names[slot].is_local;
        self.stack.push(flow.with(&flow));
    }

    /// Makes sure that the stack has so many values, and returns the place of the lowest.
    fn require(&mut self, pops: usize, span: Span, operator: Option<&'static Operator>) -> usize {
        let Findings { summary, shortages, .. } = &mut self.findings;
        let missing = pops.saturating_sub(self.stack.len());
        if missing > 0 {
            summary.effect.pops += missing;
            summary.effect.pops_vary |= summary.effect.puts_vary;
            if shortages.len() < MOST_SHORTAGES && !summary.effect.puts_vary {
                shortages.push(Shortage { span, operator });
            }
            // The last value can be popped again, and what it was is no longer known.
            summary.streams &= !self.stack.is_empty();
            let bottom = Flow::default().with(&self.stack.first().copied().unwrap_or_default());
            self.stack.splice(..0, vec![bottom; missing]);
        }
        self.stack.len() - pops
    }

    /// Applies an effect whose results are each `result` of all its operands, and returns that.
    fn replace(
        &mut self,
        effect: Effect,
        span: Span,
        operator: Option<&'static Operator>,
        result: impl FnOnce(Flow) -> Flow,
    ) -> Flow {
        // No stack could be so deep, so what is beyond is counted as varying.
        let [pops, puts] = [effect.pops, effect.puts].map(|count| count.min(1 << 20));
        let lowest = self.require(pops, span, operator);
        let flow =
            result(self.stack.drain(lowest..).fold(Flow::default(), |all, flow| all.with(&flow)));
        let summary = &mut self.findings.summary;
        summary.streams &= !(flow.rows && flow.totals);
        summary.effect.pops_vary |= effect.pops_vary || pops < effect.pops;
        summary.effect.puts_vary |= effect.puts_vary || puts < effect.puts;
        self.stack.resize(lowest + puts, flow);
        flow
    }

    fn call_function(&mut self, arity: usize, span: Span) {
        let read = self.read_in_bodies.iter().map(|slot| &self.variables[slot.index()]);
        let read = read.fold(Flow::default(), Flow::with);
        self.reaches_out = true;
        self.replace(Effect::new(arity, 1), span, None, |flow| flow.with(&read));
    }

    /// Follows a name that is looked up when it runs.
    fn name(&mut self, slot: Slot, nodes: &[Node]) {
        let (span, name) = (nodes[nodes.len() - 1].span, &self.program.names[slot]);
        match (self.meanings[slot.index()], name.builtin) {
            (Some(Meaning::Word(body)), _) if self.may_enter(body) => self.enter(body),
            (Some(Meaning::Word(body)), _) => {
                // A word that calls itself has been seen already.
                self.reaches_out |= !self.within.contains(&body);
                self.findings.summary.streams = false;
                let effect = self.effects.of_last(nodes);
                self.replace(effect, span, None, |flow| Flow { is_unsure: true, ..flow });
            }
            (Some(Meaning::Function(arity)), _) => self.call_function(arity, span),
            (None, Some(builtin)) if name.input.is_none() => _ = self.operator(builtin, nodes),
            _ => self.read(slot),
        }
    }

    fn may_enter(&self, block: BlockId) -> bool {
        self.visits < MOST_VISITS && self.within.len() < DEEPEST && !self.within.contains(&block)
    }

    fn enter(&mut self, block: BlockId) {
        let nodes = &self.program.blocks[block as usize].nodes;
        self.visits += nodes.len() + 1;
        self.within.push(block);
        (1..=nodes.len()).for_each(|end| _ = self.step(&nodes[..end]));
        self.within.pop();
    }

    /// Follows a node with blocks. What they do to the stack is known from its effect, so they are
    /// entered for the rest: their variables and their pitfalls.
    fn blocks(&mut self, nodes: &[Node], streamed: bool) {
        let Node { kind, span } = nodes[nodes.len() - 1];
        let (summary, shortages) = (self.findings.summary, self.findings.shortages.len());
        let (stack, reached_out) =
            (std::mem::take(&mut self.stack), std::mem::take(&mut self.reaches_out));
        let mut left = Flow::default();
        for block in kind.blocks().map(|block| block as BlockId) {
            self.stack.clear();
            match self.may_enter(block) {
                true => self.enter(block),
                false => self.reaches_out = true,
            }
            left = self.stack.iter().fold(left, Flow::with);
        }
        // `map` does the same to a cell as to a column, if its block keeps to itself.
        let control = if let Kind::Control { control, .. } = kind { Some(control) } else { None };
        let streams = streamed && control == Some(Control::Map) && !self.reaches_out;
        (self.stack, self.findings.summary) = (stack, Summary { streams, ..summary });
        self.findings.shortages.truncate(shortages);
        self.reaches_out |= reached_out;
        let effect = self.effects.of_last(nodes);
        self.replace(effect, span, None, |flow| match control {
            None | Some(Control::Filter) => Flow { is_array: true, ..flow.with(&left) },
            Some(Control::Map) => flow,
            Some(Control::Solve) => Flow::default(),
            _ => Flow { is_array: false, is_unsure: flow.with(&left).is_array, ..flow.with(&left) },
        });
    }

    fn notice(&mut self, operator: &Operator, span: Span) {
        let Some(pitfall) = operator.pitfall else { return };
        let top = &self.stack[self.stack.len().saturating_sub(operator.action.pops() + 1)..];
        let known: Vec<_> = top.iter().map(|flow| flow.known).collect();
        let pitfalls = &mut self.findings.pitfalls;
        if (pitfall.is_seen)(&known)
            && pitfalls.iter().all(|(seen, _)| seen.message != pitfall.message)
        {
            pitfalls.push((pitfall, span));
        }
    }

    /// Returns whether it takes the whole stack.
    fn operator(&mut self, operator: &'static Operator, nodes: &[Node]) -> bool {
        let (action, span) = (operator.action, nodes[nodes.len() - 1].span);
        self.notice(operator, span);
        self.reaches_out |= operator.role == Role::Random;
        let lowest = self.require(action.pops(), span, Some(operator));
        let [first, last] = [self.stack.get(lowest), self.stack.last()]
            .map(|flow| flow.copied().unwrap_or_default());
        let mut effect = self.effects.of_operator(operator, &nodes[..nodes.len() - 1]);
        let takes_stack = action.may_take_stack() && !first.is_array;
        if action.may_take_stack()
            && operator.role != Role::Reorders
            && first.columns.count_ones() > 1
        {
            let inputs = self.inputs.iter().take(64).enumerate();
            let columns =
                inputs.filter(|(bit, _)| first.columns >> bit & 1 == 1).map(|(_, input)| input.0);
            let skips = matches!(action, Action::Reduce(_)) || operator.gives == Gives::LikeLast;
            self.findings
                .joint_totals
                .extend(skips.then(|| JointTotal { span, columns: columns.collect() }));
        }
        let summary = &mut self.findings.summary;
        summary.has_totals |= first.rows && !action.is_elementwise();
        match action {
            // Only the main program's own reductions are diverted to running totals.
            Action::Reduce(reduction) if !takes_stack => {
                summary.streams &= reduction.streams() && first.rows && self.within.is_empty();
                summary.reduces = true;
            }
            Action::Paired(_) => {
                summary.streams &= first.rows && last.rows && self.within.is_empty();
                summary.reduces = true;
            }
            _ => summary.streams &= suits_rows(Kind::Operator(operator), self.program),
        }
        match action {
            Action::Shuffle(_, order) => {
                let popped = self.stack.split_off(lowest);
                self.stack.extend(order.iter().map(|&index| popped[index].with(&popped[index])));
                return false;
            }
            Action::Stack(StackWord::Depth) => effect = Effect::new(0, 1),
            _ if takes_stack || matches!(action, Action::Stack(StackWord::Clear)) => {
                summary.effect.puts_vary =
                    first.is_unsure && takes_stack && (lowest > 0 || summary.effect.puts_vary);
                effect = Effect::new(self.stack.len(), takes_stack.into());
            }
            _ => {}
        }
        let flow =
            self.replace(effect, span, Some(operator), |flow| match (action, operator.gives) {
                (Action::Reduce(_), _) => Flow { totals: !takes_stack, ..Flow::default() },
                (Action::Paired(_), _) => Flow { totals: true, ..Flow::default() },
                (Action::Stack(_), _) | (_, Gives::Item) => {
                    Flow { is_array: false, is_unsure: flow.is_array, ..flow }
                }
                (_, Gives::LikeOperands) => flow,
                (_, Gives::Truth) => {
                    Flow { known: Known { integer: None, is_never_nan: true }, ..flow }
                }
                (_, Gives::Number) => Flow { is_array: false, is_unsure: false, ..flow },
                (_, Gives::Array) => Flow { is_array: true, ..flow },
                (_, Gives::LikeLast) => Flow { is_array: last.is_array, ..flow },
            });
        // A row cannot know which arm a total picks, nor if a reduction in one will run.
        self.findings.summary.streams &= !(operator.role == Role::Choice && flow.totals);
        takes_stack
    }
}
