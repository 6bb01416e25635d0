//! Finds each `?` that can leave one arm uncomputed.
//!
//! Both arms and the condition must be self-contained: each takes nothing from the stack and leaves
//! one value. The condition then runs first, so nothing may hang on the order: an arm may not
//! store, nor read what the condition stores.

use std::collections::BTreeMap;

use super::effect::Effects;
use super::node::{Kind, Node};
use super::{Meaning, Program};
use crate::ops::Role;

/// The nodes at which the parts of `THEN OTHERWISE CONDITION ?` start.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub then: usize,
    pub otherwise: usize,
    pub condition: usize,
    pub operator: usize,
}

fn is_choice(node: &Node) -> bool {
    matches!(node.kind, Kind::Operator(operator) if operator.role == Role::Choice)
}

/// Where a `?` stands.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// Outside blocks and functions, where `flow` has marked the reductions that take the stack.
    Main,
    Block,
    Function,
}

pub fn find(
    nodes: &[Node],
    place: Place,
    program: &Program,
    meanings: &[Option<Meaning>],
) -> Vec<Choice> {
    let mut choices = Vec::new();
    if !nodes.iter().any(is_choice) {
        return choices;
    }
    let mut effects = Effects::new(program, meanings, place == Place::Function);
    // For each value on the stack, where the self-contained code that left it starts.
    let mut starts: Vec<Option<usize>> = Vec::new();
    let (mut stores, mut last_reads, mut last_call) = (Vec::new(), BTreeMap::new(), None);
    // The latest node that may read a variable which a node after it stores.
    let mut last_clash = None;
    for (index, node) in nodes.iter().enumerate() {
        if let [.., Some(then), Some(otherwise), Some(condition)] = starts[..]
            && is_choice(node)
            && stores
                .get(stores.partition_point(|&store| store < then))
                .is_none_or(|&store| store >= condition)
            && last_clash < Some(then)
        {
            choices.push(Choice { then, otherwise, condition, operator: index });
        }
        let mut is_barrier = false;
        program.any_within(*node, &mut |kind| {
            match kind {
                Kind::Variable(slot) => _ = last_reads.insert(slot, index),
                Kind::Call { .. } | Kind::Word(_) => last_call = Some(index),
                Kind::Store { slot, .. } => {
                    stores.push(index);
                    last_clash = last_clash.max(last_reads.get(&slot).copied()).max(last_call);
                }
                Kind::Bind { .. } => is_barrier = true,
                _ => {}
            }
            false
        });
        is_barrier |= place == Place::Block
            && matches!(node.kind, Kind::Operator(operator) if operator.action.may_take_stack());
        let effect = effects.of_last(&nodes[..=index]);
        let Some((pops, puts)) = effect.fixed().filter(|_| !is_barrier) else {
            starts.clear();
            continue;
        };
        let start = match starts.len().checked_sub(pops) {
            Some(lowest) => starts.drain(lowest..).next().unwrap_or(Some(index)),
            None => starts.drain(..).next().and(None),
        };
        starts.extend((0..puts).map(|place| start.filter(|_| place == 0)));
    }
    choices
}
