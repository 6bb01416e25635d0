//! Stack effects: how many values some code takes and leaves, as far as that is known before it runs.
//!
//! The effect of a word that calls itself is found by trying the small effects in turn. One that the
//! body has when its own calls have it too is right, by induction on the depth of the calls.

use std::collections::BTreeMap;

use super::node::{BlockId, Kind, Node};
use super::{Meaning, Program, Slot};
use crate::ops::{Action, Control, Operator, StackWord};

/// The most operands and results that a recursive word is tried with.
const GUESSED: (usize, usize) = (6, 3);
/// The nodes that one question may visit, and the calls and blocks that it may enter at once. Past
/// either the answer is "it varies", so that no program is slow to compile.
const MOST_VISITS: usize = 1_000_000;
const DEEPEST: usize = 200;
/// A longer loop, or a deeper `pick`, is not counted out.
const MOST_COUNTED: usize = 100_000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Effect {
    pub pops: usize,
    pub puts: usize,
    /// Whether it may take more values than `pops`.
    pub pops_vary: bool,
    /// Whether it may leave more than `puts`.
    pub puts_vary: bool,
}

impl Effect {
    const UNKNOWN: Self = Self { pops: 0, puts: 0, pops_vary: true, puts_vary: true };

    pub const fn new(pops: usize, puts: usize) -> Self {
        Self { pops, puts, pops_vary: false, puts_vary: false }
    }

    /// The pops and the puts, if neither varies.
    pub fn fixed(self) -> Option<(usize, usize)> {
        (!self.pops_vary && !self.puts_vary).then_some((self.pops, self.puts))
    }

    pub fn then(self, next: Self) -> Self {
        let missing = next.pops.saturating_sub(self.puts);
        Self {
            pops: self.pops.saturating_add(missing),
            puts: self.puts.saturating_sub(next.pops).saturating_add(next.puts),
            pops_vary: self.pops_vary || next.pops_vary || (self.puts_vary && missing > 0),
            puts_vary: self.puts_vary || next.puts_vary,
        }
    }

    /// Of code that runs in place of this or of another.
    fn or(self, other: Self) -> Self {
        let pops = self.pops.max(other.pops);
        let [a, b] = [self, other].map(|arm| arm.puts.saturating_add(pops - arm.pops));
        Self {
            pops,
            puts: a.min(b),
            pops_vary: self.pops_vary || other.pops_vary,
            puts_vary: self.puts_vary || other.puts_vary || a != b,
        }
    }

    /// Of code that runs so many times, or any number of times.
    fn repeated(self, count: Option<i64>) -> Self {
        let size = self.pops.saturating_add(self.puts).max(1);
        match count.and_then(|count| usize::try_from(count).ok()) {
            Some(count) if count <= MOST_COUNTED / size => {
                (0..count).fold(Self::default(), |so_far, _| so_far.then(self))
            }
            _ if self.puts < self.pops => Self::UNKNOWN,
            _ => self.or(Self::default()),
        }
    }
}

pub struct Effects<'a> {
    program: &'a Program,
    /// What each name will mean when the code runs.
    meanings: &'a [Option<Meaning>],
    /// Whether a reduction of a number takes that number alone, and not the whole stack.
    is_in_function: bool,
    known: BTreeMap<BlockId, Effect>,
    /// The words being looked at, each with the effect that it is tried with, once it has called itself.
    open: Vec<(BlockId, Option<Effect>)>,
    depth: usize,
    visits: usize,
}

impl<'a> Effects<'a> {
    pub fn new(
        program: &'a Program,
        meanings: &'a [Option<Meaning>],
        is_in_function: bool,
    ) -> Self {
        let (known, open) = Default::default();
        Self { program, meanings, is_in_function, known, open, depth: 0, visits: 0 }
    }

    /// Of the last of the nodes. Those before it may give it a literal count.
    pub fn of_last(&mut self, nodes: &[Node]) -> Effect {
        let Some((node, before)) = nodes.split_last() else { return Effect::default() };
        match node.kind {
            Kind::Constants { count, .. } => Effect::new(0, count as usize),
            Kind::Argument(_) | Kind::Variable(_) | Kind::Array(_) => Effect::new(0, 1),
            Kind::Store { keeps, .. } => Effect::new(1, keeps.into()),
            Kind::Define { .. } | Kind::DefineWord { .. } | Kind::Bind { .. } => Effect::default(),
            Kind::Call { arity, .. } => Effect::new(arity.into(), 1),
            Kind::Operator(operator) => self.of_operator(operator, before),
            Kind::StackReduction(_) => Effect::UNKNOWN,
            Kind::Word(slot) => self.of_name(slot, before),
            Kind::Control { control, first } => self.of_control(control, first, before),
        }
    }

    fn of_name(&mut self, slot: Slot, before: &[Node]) -> Effect {
        let name = &self.program.names[slot];
        match (self.meanings[slot.index()].or(name.meaning), name.builtin) {
            (Some(Meaning::Word(body)), _) => self.of_word(body),
            // It is the built-in word until it is stored.
            (Some(Meaning::Variable), Some(builtin))
                if builtin.action.pops() > 0 && name.meaning.is_none() =>
            {
                Effect::UNKNOWN
            }
            (Some(meaning), _) => Effect::new(meaning.arity(), 1),
            (None, Some(builtin)) => self.of_operator(builtin, before),
            (None, None) => Effect::new(0, 1),
        }
    }

    pub fn of_operator(&self, operator: &Operator, before: &[Node]) -> Effect {
        let level = || {
            let level = usize::try_from(self.program.literal(before, 0)?.unsigned_abs()).ok();
            level.filter(|&level| level <= MOST_COUNTED)
        };
        match operator.action {
            Action::Stack(StackWord::Pick) => level()
                .map_or(Effect { pops_vary: true, ..Effect::new(1, 1) }, |level| {
                    Effect::new(level + 1, level + 1)
                }),
            Action::Stack(StackWord::Roll) => level()
                .map_or(Effect { pops_vary: true, ..Effect::new(1, 0) }, |level| {
                    Effect::new(level + 1, level)
                }),
            Action::Stack(StackWord::Depth) => Effect { pops_vary: true, ..Effect::new(0, 1) },
            Action::Stack(StackWord::Unpack) => Effect { puts_vary: true, ..Effect::new(1, 0) },
            Action::Stack(StackWord::Clear) => Effect::UNKNOWN,
            Action::Reduce(_) | Action::Gather(..) if self.depth > 0 && !self.is_in_function => {
                Effect::UNKNOWN.then(Effect::new(0, 1))
            }
            action => Effect::new(action.pops(), action.puts()),
        }
    }

    fn of_control(&mut self, control: Control, first: BlockId, before: &[Node]) -> Effect {
        if control.encloses() {
            return Effect::new(control.pops(), 1);
        }
        let (block, literal) = (self.of_block(first), |below| self.program.literal(before, below));
        let blocks = match control {
            Control::If => block.or(Effect::default()),
            Control::Times => block.repeated(literal(0)),
            Control::For => {
                let count = || literal(0)?.checked_sub(literal(1)?)?.max(-1).checked_add(1);
                Effect::new(0, 1).then(block).repeated(count())
            }
            Control::While => {
                let test = block.then(Effect::new(1, 0));
                test.then(self.of_block(first + 1).then(test).repeated(None))
            }
            _ => block.or(self.of_block(first + 1)),
        };
        Effect::new(control.pops(), 0).then(blocks)
    }

    fn of_block(&mut self, block: BlockId) -> Effect {
        let nodes = &self.program.blocks[block as usize].nodes;
        self.visits = if self.depth == 0 { 0 } else { self.visits + nodes.len() + 1 };
        if self.visits > MOST_VISITS || self.depth > DEEPEST {
            return Effect::UNKNOWN;
        }
        self.depth += 1;
        let effect = (1..=nodes.len())
            .fold(Effect::default(), |so_far, end| so_far.then(self.of_last(&nodes[..end])));
        self.depth -= 1;
        effect
    }

    fn of_word(&mut self, body: BlockId) -> Effect {
        if let Some(&effect) = self.known.get(&body) {
            return effect;
        }
        if let Some((_, guess)) = self.open.iter_mut().find(|(open, _)| *open == body) {
            return *guess.get_or_insert_default();
        }
        let mut with = |guess| {
            self.open.push((body, guess));
            (self.of_block(body), self.open.pop().and_then(|(_, guess)| guess))
        };
        let effect = match with(None) {
            (effect, None) => effect,
            _ => (0..=GUESSED.0)
                .flat_map(|pops| (0..=GUESSED.1).map(move |puts| Effect::new(pops, puts)))
                .find(|&guess| with(Some(guess)).0 == guess)
                .unwrap_or(Effect::UNKNOWN),
        };
        // What rests on a guess about another word holds only while that guess does.
        if self.open.iter().all(|(_, guess)| guess.is_none()) {
            self.known.insert(body, effect);
        }
        effect
    }
}
