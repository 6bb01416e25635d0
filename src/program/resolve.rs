//! Settles what each word means, and cuts function bodies out of the nodes around them.
//!
//! Outside functions a word has the meaning in force at that point. In a body it is, in this order:
//! the function itself, what the user made of it before, what the user first makes of it later, or
//! the built-in word. Only its arity is fixed then; the call goes through its slot. In a block nothing
//! is fixed: a name that the user ever gives a meaning is looked up each time that it runs.

use super::choice::{Choice, Place};
use super::effect::Effects;
use super::emit::Emitter;
use super::node::{BlockId, Kind, Node};
use super::{Input, Meaning, Program, Routine, Slot, Unknown, needs_blocks};
use crate::error::{Error, Fault};
use crate::lexer::is_name;
use crate::ops::{self, Action, Control, Operator, Pitfall};
use crate::source::Span;

const UNUSED_ARGUMENTS: Pitfall = Pitfall {
    is_seen: |_| true,
    message: "this function uses none of its arguments: its body is the whole expression before it",
    hint: "call the arguments $0, $1 and so on, or make a word of a block: `{ 1.2 * } =vat`",
};

pub struct Resolved {
    /// The nodes of all the functions' bodies.
    pub bodies: Vec<Node>,
    /// The inputs that the program reads, each with its first use.
    pub inputs: Vec<(Slot, Span)>,
    pub pitfalls: Vec<(&'static Pitfall, Span)>,
    /// What the names meant before the text.
    pub earlier: Vec<Option<Meaning>>,
    /// For each name that the nodes bind: its last meaning so far, or else its first.
    pub meanings: Vec<Option<Meaning>>,
}

/// Compiles the functions and the words, and leaves the rest in `nodes`.
pub fn resolve(
    nodes: &mut Vec<Node>,
    program: &mut Program,
    unknown: Unknown,
) -> Result<Resolved, Error> {
    let (earlier, mut planned) = (program.names.meanings(), Vec::new());
    plan(nodes, program, &mut planned);
    let (bodies, inputs, pitfalls) = Default::default();
    let mut resolver = Resolver { program, unknown, planned, inputs, bodies, pitfalls };
    let (mut kept, mut pending) = (0, 0);
    for index in 0..=nodes.len() {
        let node = nodes.get(index).copied();
        if let Some((slot, meaning)) = node.and_then(|node| binding(node.kind)) {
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
    let Resolver { bodies, inputs, pitfalls, planned: meanings, .. } = resolver;
    Ok(Resolved { bodies, inputs, pitfalls, earlier, meanings })
}

/// Notes the first meaning of each name that the nodes bind, unless it has one already.
fn plan(nodes: &[Node], program: &Program, planned: &mut Vec<Option<Meaning>>) {
    planned.resize(program.names.count(), None);
    for &node in nodes {
        program.any_within(node, &mut |kind| {
            if let Some((slot, meaning)) = binding(kind) {
                planned[slot.index()].get_or_insert(program.names[slot].meaning.unwrap_or(meaning));
            }
            false
        });
    }
}

/// The meaning that a node gives a name, if it does.
fn binding(kind: Kind) -> Option<(Slot, Meaning)> {
    match kind {
        Kind::Store { slot, .. } => Some((slot, Meaning::Variable)),
        Kind::DefineWord { slot, body } => Some((slot, Meaning::Word(body))),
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

/// What a block stands in.
#[derive(Clone, Copy)]
enum Scope {
    /// The main program, where it may or may not be sure to run.
    Main {
        is_conditional: bool,
    },
    Word,
    Function {
        arity: u16,
    },
}

struct Body {
    nodes: Vec<Node>,
    /// Where a loop's next arguments, its result and its condition start.
    parts: [usize; 3],
}

struct Resolver<'a> {
    program: &'a mut Program,
    unknown: Unknown,
    /// These are the fields of [`Resolved`], as far as they are known.
    planned: Vec<Option<Meaning>>,
    inputs: Vec<(Slot, Span)>,
    bodies: Vec<Node>,
    pitfalls: Vec<(&'static Pitfall, Span)>,
}

impl Resolver<'_> {
    fn outside(&mut self, node: Node) -> Result<Node, Error> {
        let names = &mut self.program.names;
        let kind = match node.kind {
            Kind::Word(slot) => match (names[slot].meaning, names[slot].builtin) {
                (Some(Meaning::Function(arity)), _) => Kind::Call { slot, arity: arity as u16 },
                (Some(Meaning::Word(_)), _) => node.kind,
                (None, Some(builtin)) => without_blocks(builtin, node.span)?,
                _ => self.variable(slot, node.span)?,
            },
            _ => self.anywhere(node, Scope::Main { is_conditional: false })?,
        };
        Ok(Node { kind, ..node })
    }

    /// Resolves a node that is no name, with all that is in it.
    fn anywhere(&mut self, Node { kind, span }: Node, scope: Scope) -> Result<Kind, Error> {
        match (kind, scope) {
            (Kind::Argument(index), Scope::Function { arity }) if index >= arity => {
                return Err(missing_argument(index, arity, span));
            }
            (Kind::Argument(_), Scope::Function { .. }) => {}
            (Kind::Argument(index @ 1..), _) if self.unknown.has_columns() => {
                let slot = self.program.names.slot(&format!("${index}"));
                self.planned.resize(self.program.names.count(), None);
                return self.variable(slot, span);
            }
            (Kind::Argument(index), _) => return Err(stray_argument(index, scope, span)),
            (Kind::Store { slot, .. }, Scope::Function { .. }) => {
                self.program.names[slot].meaning.get_or_insert(Meaning::Variable);
            }
            (Kind::Store { slot, .. }, _) => {
                self.program.names[slot].meaning = Some(Meaning::Variable)
            }
            (Kind::DefineWord { slot, body }, _) => return self.define_word(slot, body),
            (Kind::Control { control: Control::If | Control::IfElse, .. }, Scope::Main { .. }) => {
                let scope = Scope::Main { is_conditional: true };
                kind.blocks().try_for_each(|block| self.block(block, scope))?
            }
            _ => kind.blocks().try_for_each(|block| self.block(block, scope))?,
        }
        Ok(kind)
    }

    fn block(&mut self, block: usize, scope: Scope) -> Result<(), Error> {
        for index in 0..self.program.blocks[block].nodes.len() {
            let node = self.program.blocks[block].nodes[index];
            self.program.blocks[block].nodes[index].kind = match node.kind {
                Kind::Word(slot) => self.name_in_block(slot, node.span, scope)?,
                _ => self.anywhere(node, scope)?,
            };
        }
        Ok(())
    }

    fn name_in_block(&mut self, slot: Slot, span: Span, scope: Scope) -> Result<Kind, Error> {
        let (name, planned) = (&self.program.names[slot], self.planned[slot.index()]);
        let is_variable =
            |meaning| matches!(meaning, None | Some(Meaning::Input | Meaning::Variable));
        // A later line may give any name a meaning, which a word must then see.
        let is_open =
            self.unknown == Unknown::Later && matches!(scope, Scope::Word) && is_name(&name.text);
        // What is sure to be read before it is stored must come from outside.
        let is_read_first = matches!(scope, Scope::Main { is_conditional: false })
            && !matches!(self.unknown, Unknown::Refused | Unknown::Later);
        match (name.meaning, name.builtin) {
            _ if !is_variable(name.meaning) || !is_variable(planned) => Ok(Kind::Word(slot)),
            (None, Some(builtin)) if planned.is_none() => without_blocks(builtin, span)
                .map(|kind| if is_open { Kind::Word(slot) } else { kind }),
            (None, Some(_)) => Ok(Kind::Word(slot)),
            (None, None) if planned.is_some() && !is_read_first => Ok(Kind::Variable(slot)),
            _ if is_open && !name.is_local => self.variable(slot, span).map(|_| Kind::Word(slot)),
            _ => self.variable(slot, span),
        }
    }

    /// Writes a word's code, and returns the node that binds its name.
    fn define_word(&mut self, slot: Slot, body: BlockId) -> Result<Kind, Error> {
        let meaning = Meaning::Word(body);
        plan(&self.program.blocks[body as usize].nodes, self.program, &mut self.planned);
        self.block(body as usize, Scope::Word)?;
        let block = self.program.blocks[body as usize].clone();
        let entry = self.emitter(Place::Block).routine(&block.nodes, None) as u32;
        Ok(self.bind(slot, Routine { entry, arity: None, locals: block.locals, meaning }))
    }

    fn emitter(&mut self, place: Place) -> Emitter<'_> {
        Emitter { program: self.program, meanings: &self.planned, place, traces: false }
    }

    fn bind(&mut self, slot: Slot, routine: Routine) -> Kind {
        self.program.names[slot].meaning = Some(routine.meaning);
        self.program.routines.push(routine);
        Kind::Bind { slot, routine: self.program.routines.len() as u32 - 1 }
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
            (Some(Meaning::Word(_)), _) => {
                match Effects::new(self.program, &self.planned, true).of_last(&[node]).fixed() {
                    Some((pops, 1)) if pops <= u16::MAX.into() => {
                        Kind::Call { slot, arity: pops as u16 }
                    }
                    _ => node.kind,
                }
            }
            (None, Some(builtin))
                if self.unknown == Unknown::Later
                    && is_name(&name.text)
                    && builtin.action.puts() == 1
                    && !matches!(builtin.action, Action::Stack(_)) =>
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
        let mut is_argument = |kind| match kind {
            Kind::Argument(index) => index == 0 || !self.unknown.has_columns(),
            _ => false,
        };
        let has_argument = |&node: &Node| self.program.any_within(node, &mut is_argument);
        let first_argument = pending.iter().position(has_argument).unwrap_or(pending.len());
        let attempt = |guess| {
            let mut nodes: Vec<_> =
                pending.iter().map(|&node| self.inside(node, function, guess)).collect();
            let mut effects = Effects::new(self.program, &self.planned, true);
            let effects: Vec<_> =
                (1..=nodes.len()).map(|end| effects.of_last(&nodes[..end]).fixed()).collect();
            let mut parts = [nodes.len(); 3];
            if function.loops {
                parts[2] = start_of(&effects, 1, 0)?;
                parts[1] = start_of(&effects[..parts[2]], 1, 0)?;
            }
            let values = if function.loops { function.arity.into() } else { 1 };
            parts[0] = start_of(&effects[..parts[1]], values, nodes.len())?;
            let start = start_of(&effects[..parts[0]], 0, first_argument)?;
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
        let mut is_argument = |kind| matches!(kind, Kind::Argument(_));
        if arity > 0 && !nodes.iter().any(|&node| self.program.any_within(node, &mut is_argument)) {
            self.pitfalls.push((&UNUSED_ARGUMENTS, span));
        }
        for node in &mut nodes {
            match node.kind {
                Kind::Operator(operator) => _ = without_blocks(operator, node.span)?,
                // What the program itself will bind is no input, and no mistake.
                Kind::Variable(slot)
                    if self.planned[slot.index()].is_none()
                        || self.program.names[slot].meaning.is_some() =>
                {
                    self.variable(slot, node.span)?;
                }
                _ => node.kind = self.anywhere(*node, Scope::Function { arity })?,
            }
        }
        if function.loops {
            nodes.insert(parts[1], Node { kind: Kind::Call { slot, arity }, span });
        }
        let mut of_loop = None;
        if let Some(choose) = ops::find("?").filter(|_| function.loops) {
            let [then, otherwise, condition] = [parts[0], parts[1] + 1, parts[2] + 1];
            of_loop = Some(Choice { then, otherwise, condition, operator: nodes.len() });
            nodes.push(Node { kind: Kind::Operator(choose), span });
        }
        let entry = self.emitter(Place::Function).routine(&nodes, of_loop) as u32;
        self.bodies.append(&mut nodes);
        let meaning = Meaning::Function(arity.into());
        let kind = self.bind(slot, Routine { entry, arity: Some(arity), locals: (0, 0), meaning });
        Ok(Node { kind, span })
    }
}

/// The node of a built-in word that has no block before it.
fn without_blocks(operator: &'static Operator, span: Span) -> Result<Kind, Error> {
    match operator.action {
        Action::Control(control) => Err(needs_blocks(control, span)),
        _ => Ok(Kind::Operator(operator)),
    }
}

/// Where the code starts that ends some nodes with these effects, takes nothing and leaves `values` values. Statements
/// before it that leave nothing, such as `$0 2 * =t`, are included as far back as `reach`.
fn start_of(effects: &[Option<(usize, usize)>], values: usize, reach: usize) -> Option<usize> {
    let (mut needed, mut start) = (values, (values == 0).then_some(effects.len()));
    for (index, effect) in effects.iter().enumerate().rev() {
        let Some((pops, puts)) = *effect else { break };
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

fn stray_argument(index: u16, scope: Scope, span: Span) -> Error {
    let hint = match index {
        _ if matches!(scope, Scope::Word) => {
            "a word takes its operands from the stack: `{ =b =a … }` names two"
        }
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
