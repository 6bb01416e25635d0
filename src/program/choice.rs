//! Finds each `?` that can leave one arm uncomputed.
//!
//! Both arms and the condition must be self-contained: each takes nothing from the stack and leaves
//! one value. The condition then runs first, so nothing may hang on the order: an arm may not
//! store, nor read what the condition stores.

use std::collections::BTreeMap;

use super::node::{Kind, Node};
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

pub fn find(nodes: &[Node]) -> Vec<Choice> {
    let mut choices = Vec::new();
    if !nodes.iter().any(is_choice) {
        return choices;
    }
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
        match node.kind {
            Kind::Variable(slot) => _ = last_reads.insert(slot, index),
            Kind::Call { .. } => last_call = Some(index),
            Kind::Store { slot, .. } => {
                stores.push(index);
                last_clash = last_clash.max(last_reads.get(&slot).copied()).max(last_call);
            }
            Kind::StackReduction(_) | Kind::Bind { .. } => starts.clear(),
            _ => {}
        }
        let (pops, puts) = node.kind.effect();
        let start = match starts.len().checked_sub(pops) {
            Some(lowest) => starts.drain(lowest..).next().unwrap_or(Some(index)),
            None => starts.drain(..).next().and(None),
        };
        starts.extend((0..puts).map(|place| start.filter(|_| place == 0)));
    }
    choices
}
