//! rpn-l. Tokens of expressions are held unevaluated; a command takes the last whole expression,
//! and only then is it compiled and run.

use std::fmt;

use super::Session;
use crate::array::Value;
use crate::dialect::rpnl::lexer::{self, Command, Item};
use crate::dialect::rpnl::library;
use crate::error::{Error, Fault};
use crate::format::{self, Format};
use crate::lexer::Token;
use crate::machine::Tracer;
use crate::number::{Context, Number};
use crate::program::{Meaning, Options, Unknown};
use crate::source::{Source, Span};

type Placed = (Token<'static>, Span);

/// The tokens that wait for a command. They display as `:` prints them.
#[derive(Clone, Debug, Default)]
pub struct Pending(Vec<Placed>);

impl fmt::Display for Pending {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let text = |(token, _): &Placed| match token {
            Token::Literal(value) => {
                Format::Fraction.join(std::slice::from_ref(value), "", &Context::default())
            }
            Token::Argument(index) => format!("${index}"),
            Token::Word(name) => name.to_string(),
            // No other token is ever held.
            _ => String::new(),
        };
        formatter.write_str(&self.0.iter().map(text).collect::<Vec<_>>().join(" "))
    }
}

/// Runs texts, and returns what their commands print.
pub fn run(
    session: &mut Session,
    sources: &[Source],
    traces: bool,
    format: &Format,
    tracer: Tracer,
) -> Result<Vec<u8>, Error> {
    let mut items = Vec::new();
    for source in sources {
        lexer::read(source, &session.machine.context, &mut items)?;
    }
    // Knowing the arity of functions to come lets earlier ones call them.
    let names = &mut session.program.names;
    for (item, _) in &items {
        if let Item::Token(Token::Define { name, arity, .. }) = item
            && names.arity(name).is_none()
        {
            let slot = names.slot(name);
            names[slot].meaning = Some(Meaning::Function(*arity));
        }
    }
    let options = Options { unknown: Unknown::Later, traces };
    let mut driver = Driver { session, options, format, tracer, printed: Vec::new() };
    for (item, span) in items {
        match item {
            Item::Token(token @ (Token::Store { .. } | Token::Define { .. })) => {
                driver.bind(token, span)?
            }
            Item::Token(token) => driver.session.pending.0.push((token, span)),
            Item::Command(command) => driver.obey(command, span)?,
        }
    }
    Ok(driver.printed)
}

struct Driver<'a, 't> {
    session: &'a mut Session,
    options: Options,
    format: &'a Format,
    tracer: Tracer<'t>,
    printed: Vec<u8>,
}

impl Driver<'_, '_> {
    /// Takes the last `count` expressions. `own` is the name and arity of a function being defined.
    fn take(
        &mut self,
        count: usize,
        own: Option<(&str, usize)>,
        span: Span,
    ) -> Result<Vec<Placed>, Error> {
        let Session { pending: Pending(held), program, .. } = &mut *self.session;
        let mut needed = count;
        for (index, (token, _)) in held.iter().enumerate().rev() {
            needed += match (token, own) {
                (Token::Word(word), Some((name, arity))) if word == name => arity,
                (Token::Word(word), _) => program.names.arity(word).unwrap_or(0),
                _ => 0,
            };
            needed -= 1;
            if needed == 0 {
                return Ok(held.split_off(index));
            }
        }
        Err(Fault::Syntax(format!(
            "incomplete expression: the stack is {needed} short of what this needs"
        ))
        .at(span))
    }

    fn execute(&mut self, tokens: Vec<Placed>) -> Result<(), Error> {
        let Session { program, machine, .. } = &mut *self.session;
        let compiled = program.compile(tokens.into_iter().map(Ok), self.options)?;
        machine.run(program, compiled.entry, self.tracer)
    }

    fn bind(&mut self, token: Token<'static>, span: Span) -> Result<(), Error> {
        let mut tokens = match &token {
            Token::Define { name, arity, loops } => {
                self.take(if *loops { arity + 2 } else { 1 }, Some((name, *arity)), span)?
            }
            _ => self.take(1, None, span)?,
        };
        tokens.push((token, span));
        self.execute(tokens)
    }

    fn evaluate(&mut self, span: Span) -> Result<Number, Error> {
        let tokens = self.take(1, None, span)?;
        self.execute(tokens)?;
        match self.session.machine.stack.pop().map_err(|fault| fault.at(span))? {
            Value::Number(number) if number.special().is_none() => Ok(number),
            _ => Err(Fault::Shape("rpn-l has only finite numbers, and no arrays".into()).at(span)),
        }
    }

    fn print(&mut self, prefix: &str, number: &Number, span: Span) -> Result<(), Error> {
        self.printed.extend(prefix.bytes().chain([b' ']));
        let (value, context) = ([number.clone().into()], &self.session.machine.context);
        self.format.write_stack(&mut self.printed, &value, context).map_err(|fault| fault.at(span))
    }

    fn line(&mut self, text: &[u8]) {
        self.printed.extend(text);
        self.printed.push(b'\n');
    }

    fn hold(&mut self, number: &Number, span: Span) {
        self.session.pending.0.push((Token::Literal(number.clone().into()), span));
    }

    fn obey(&mut self, command: Command, span: Span) -> Result<(), Error> {
        match command {
            Command::Show => self.line(self.session.pending.to_string().as_bytes()),
            Command::Drop => _ = self.take(1, None, span)?,
            Command::Clear => self.session.pending.0.clear(),
            Command::PrintAll => {
                while !self.session.pending.0.is_empty() {
                    self.obey(Command::Print, span)?;
                }
            }
            Command::Print => {
                let number = self.evaluate(span)?;
                self.print(">", &number, span)?;
            }
            Command::PrintAndKeep => {
                let number = self.evaluate(span)?;
                self.print("<", &number, span)?;
                self.hold(&number, span);
            }
            Command::Duplicate => {
                let number = self.evaluate(span)?;
                self.hold(&number, span);
                self.hold(&number, span);
            }
            Command::Approximate => {
                let number = self.evaluate(span)?;
                self.line(format!("> {}", format::scientific(&number)).as_bytes());
            }
            Command::PrintString => {
                let (num, den) = self.evaluate(span)?.to_ratio();
                self.line(&library::bytes_of(&num));
                if den != 1.into() {
                    self.line(&library::bytes_of(&den));
                }
            }
        }
        Ok(())
    }
}
