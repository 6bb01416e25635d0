//! Settles what each word means, and cuts function bodies out of the nodes around them.
//!
//! Outside functions a word has the meaning in force at that point. In a body it is, in this order:
//! the function itself, what the user made of it before, what the user first makes of it later, or
//! the built-in word. Only its arity is fixed then; the call goes through its slot.

use super::choice::{self, Choice};
use super::node::{Kind, Node};
use super::{Input, Meaning, Program, Slot, Unknown};
use crate::error::{Error, Fault};
use crate::lexer::is_name;
use crate::ops;
use crate::source::Span;

/// The inputs that a program reads, each with its first use.
type Inputs = Vec<(Slot, Span)>;

/// Compiles the functions, and leaves the rest in `nodes`. Returns the nodes of all the bodies.
pub fn resolve(
    nodes: &mut Vec<Node>,
    program: &mut Program,
    unknown: Unknown,
) -> Result<(Vec<Node>, Inputs), Error> {
    let mut planned = vec![None; program.names.count()];
    for (slot, meaning) in nodes.iter().rev().filter_map(binding) {
        planned[slot.index()] = program.names[slot].meaning.or(Some(meaning));
    }
    let mut resolver =
        Resolver { program, unknown, planned, inputs: Vec::new(), bodies: Vec::new() };
    let (mut kept, mut pending) = (0, 0);
    for index in 0..=nodes.len() {
        let node = nodes.get(index).copied();
        if let Some((slot, meaning)) = node.as_ref().and_then(binding) {
            resolver.planned[slot.index()] = Some(meaning);
        }
        let function = match node {
            Some(Node { kind: Kind::Define { slot, arity, loops }, span }) => {
                let function = Function { slot, arity, loops, span };
                Some((function, resolver.find_body(&nodes[pending..index], function)?))
            }
            Some(_) => continue,
            None => None,
        };
        let before = function.as_ref().map_or(index, |(_, body)| index - body.nodes.len());
        for index in pending..before {
            nodes[kept] = resolver.outside(nodes[index])?;
            kept += 1;
        }
        if let Some((function, body)) = function {
            nodes[kept] = resolver.define(function, body)?;
            kept += 1;
        }
        pending = index + 1;
    }
    nodes.truncate(kept);
    Ok((resolver.bodies, resolver.inputs))
}

/// The meaning that a node gives a name, if it does.
fn binding(node: &Node) -> Option<(Slot, Meaning)> {
    match node.kind {
        Kind::Store { slot, .. } => Some((slot, Meaning::Variable)),
        Kind::Define { slot, arity, .. } => Some((slot, Meaning::Function(arity.into()))),
        _ => None,
    }
}

#[derive(Clone, Copy)]
struct Function {
    slot: Slot,
    arity: u16,
    loops: bool,
    span: Span,
}

/// What a built-in word in a body is taken for.
#[derive(Clone, Copy, PartialEq)]
enum Guess {
    /// What the user makes of it later in the text, if anything.
    Planned,
    BuiltIn,
    /// If it came after the first release, a variable that a later line will set.
    NameToCome,
}

struct Body {
    nodes: Vec<Node>,
    /// Where a loop's next arguments, its result and its condition start.
    parts: [usize; 3],
}

struct Resolver<'a> {
    program: &'a mut Program,
    unknown: Unknown,
    /// For each name that the nodes bind: its last meaning so far, or else its first.
    planned: Vec<Option<Meaning>>,
    inputs: Inputs,
    bodies: Vec<Node>,
}

impl Resolver<'_> {
    fn outside(&mut self, node: Node) -> Result<Node, Error> {
        let names = &mut self.program.names;
        let kind = match node.kind {
            Kind::Word(slot) => match (names[slot].meaning, names[slot].builtin) {
                (Some(Meaning::Function(arity)), _) => Kind::Call { slot, arity: arity as u16 },
                (None, Some(builtin)) => Kind::Operator(builtin),
                _ => self.variable(slot, node.span)?,
            },
            Kind::Argument(index @ 1..) if self.unknown.has_columns() => {
                let slot = names.slot(&format!("${index}"));
                self.variable(slot, node.span)?
            }
            Kind::Argument(index) => return Err(stray_argument(index, node.span)),
            Kind::Store { slot, .. } => {
                names[slot].meaning = Some(Meaning::Variable);
                node.kind
            }
            kind => kind,
        };
        Ok(Node { kind, ..node })
    }

    /// A read of a name that is no function, noted if it is an input.
    fn variable(&mut self, slot: Slot, span: Span) -> Result<Kind, Error> {
        let names = &mut self.program.names;
        if names[slot].meaning.is_none() {
            let is_column = names[slot].text.starts_with('$') || names[slot].test.is_some();
            let may_be_input = is_column || is_name(&names[slot].text);
            match self.unknown {
                Unknown::Column if may_be_input => names.declare(slot, Input::Column),
                Unknown::Cell if may_be_input => names.declare(slot, Input::Cell),
                Unknown::Input if may_be_input && names[slot].test.is_none() => {
                    names.declare(slot, Input::Array)
                }
                _ if is_column => {
                    return Err(Fault::syntax("a column needs a table: use --table FILE").at(span));
                }
                Unknown::Later => {}
                _ if self.planned[slot.index()].is_some() => {
                    let hint = "it gets its meaning only later in the program".to_owned();
                    return Err(Fault::Unset(names[slot].text.clone()).at(span).with_hint(hint));
                }
                _ => return Err(names.unknown(slot, span)),
            }
        }
        if names[slot].meaning == Some(Meaning::Input)
            && self.inputs.iter().all(|input| input.0 != slot)
        {
            self.inputs.push((slot, span));
        }
        Ok(Kind::Variable(slot))
    }

    /// What a node means in the body of `function`.
    fn inside(&self, node: Node, function: Function, guess: Guess) -> Node {
        let Kind::Word(slot) = node.kind else { return node };
        let name = &self.program.names[slot];
        let counts = guess != Guess::BuiltIn
            || slot == function.slot
            || name.builtin.is_none()
            || name.meaning.is_some();
        let builtin =
            name.builtin.filter(|_| guess != Guess::NameToCome || !ops::is_later(&name.text));
        let kind = match (self.planned[slot.index()].filter(|_| counts).or(name.meaning), builtin) {
            (Some(Meaning::Function(arity)), _) => Kind::Call { slot, arity: arity as u16 },
            (None, Some(builtin))
                if self.unknown == Unknown::Later
                    && is_name(&name.text)
                    && builtin.action.puts() == 1 =>
            {
                Kind::Call { slot, arity: builtin.action.pops() as u16 }
            }
            (None, Some(builtin)) => Kind::Operator(builtin),
            _ => Kind::Variable(slot),
        };
        Node { kind, ..node }
    }

    /// The body at the end of `pending`. If hiding a built-in word by a later name leaves no whole
    /// body, the built-in word was meant.
    fn find_body(&self, pending: &[Node], function: Function) -> Result<Body, Error> {
        let is_argument = |node: &Node| match node.kind {
            Kind::Argument(index) => index == 0 || !self.unknown.has_columns(),
            _ => false,
        };
        let first_argument = pending.iter().position(is_argument).unwrap_or(pending.len());
        let attempt = |guess| {
            let mut nodes: Vec<_> =
                pending.iter().map(|&node| self.inside(node, function, guess)).collect();
            let mut parts = [nodes.len(); 3];
            if function.loops {
                parts[2] = start_of(&nodes, 1, 0)?;
                parts[1] = start_of(&nodes[..parts[2]], 1, 0)?;
            }
            let values = if function.loops { function.arity.into() } else { 1 };
            parts[0] = start_of(&nodes[..parts[1]], values, nodes.len())?;
            let start = start_of(&nodes[..parts[0]], 0, first_argument)?;
            Some(Body { nodes: nodes.split_off(start), parts: parts.map(|part| part - start) })
        };
        let is_whole = |body: &Body| pending.len() - body.nodes.len() <= first_argument;
        match attempt(Guess::Planned) {
            Some(body) if is_whole(&body) => Ok(body),
            body => {
                let to_come =
                    || attempt(Guess::NameToCome).filter(|_| self.unknown == Unknown::Later);
                let whole =
                    attempt(Guess::BuiltIn).filter(is_whole).or_else(|| to_come().filter(is_whole));
                whole.or(body).ok_or_else(|| no_body(function))
            }
        }
    }

    /// Writes a function's code, and returns the node that binds its name.
    fn define(
        &mut self,
        function: Function,
        Body { mut nodes, parts }: Body,
    ) -> Result<Node, Error> {
        let Function { slot, arity, span, .. } = function;
        for node in &nodes {
            match node.kind {
                Kind::Argument(index) if index >= arity => {
                    return Err(missing_argument(index, arity, node.span));
                }
                Kind::Store { slot, .. } => {
                    self.program.names[slot].meaning.get_or_insert(Meaning::Variable);
                }
                // What the program itself will bind is no input, and no mistake.
                Kind::Variable(slot)
                    if self.planned[slot.index()].is_none()
                        || self.program.names[slot].meaning.is_some() =>
                {
                    self.variable(slot, node.span)?;
                }
                _ => {}
            }
        }
        if function.loops {
            nodes.insert(parts[1], Node { kind: Kind::Call { slot, arity }, span });
        }
        let mut choices = choice::find(&nodes);
        if let Some(choose) = ops::find("?").filter(|_| function.loops) {
            let [then, otherwise, condition] = [parts[0], parts[1] + 1, parts[2] + 1];
            choices.push(Choice { then, otherwise, condition, operator: nodes.len() });
            nodes.push(Node { kind: Kind::Operator(choose), span });
        }
        let entry = self.program.emit_function(&nodes, choices);
        self.program.names[slot].meaning = Some(Meaning::Function(arity.into()));
        self.bodies.append(&mut nodes);
        Ok(Node { kind: Kind::Bind { slot, arity, entry }, span })
    }
}

/// Where the code starts that ends `nodes`, takes nothing and leaves `values` values. Statements
/// before it that leave nothing, such as `$0 2 * =t`, are included as far back as `reach`.
fn start_of(nodes: &[Node], values: usize, reach: usize) -> Option<usize> {
    let (mut needed, mut start) = (values, (values == 0).then_some(nodes.len()));
    for (index, node) in nodes.iter().enumerate().rev() {
        let (pops, puts) = node.kind.effect();
        if puts > needed || (needed == 0 && index < reach) {
            break;
        }
        needed = needed - puts + pops;
        start = if needed == 0 { Some(index) } else { start };
    }
    start
}

fn no_body(function: Function) -> Error {
    let Function { arity, loops, span, .. } = function;
    let (message, hint) = match loops {
        true => (
            format!("this loop needs {} whole expressions before it", usize::from(arity) + 2),
            "they are the next arguments, the result and the condition: `$0 2 / $0 $0 1 > halve@1`",
        ),
        false => (
            "this function needs a body that takes nothing from the stack and leaves one value"
                .into(),
            "its arguments are $0, $1 and so on: `$0 $0 * square|1`",
        ),
    };
    Fault::Syntax(message).at(span).with_hint(hint.to_owned())
}

fn stray_argument(index: u16, span: Span) -> Error {
    let hint = match index {
        0 => {
            "a body is the one expression before `name|N`, \
             and what it calls must be defined with it or before it"
        }
        _ => {
            "an argument belongs in the one expression before `name|N`; a column needs --table FILE"
        }
    };
    Fault::Syntax(format!("`${index}` is outside any function")).at(span).with_hint(hint.to_owned())
}

fn missing_argument(index: u16, arity: u16, span: Span) -> Error {
    let hint = "arguments count from $0; inside a function, call a column by its name".to_owned();
    Fault::Syntax(format!("there is no `${index}` in a function of arity {arity}"))
        .at(span)
        .with_hint(hint)
}
