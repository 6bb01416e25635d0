//! The library's way in: a program as a value, to inspect, join, apply and evaluate.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::str::FromStr;

use crate::array::{Value, broadcast};
use crate::dialect::{self, Language};
use crate::error::{Error, Fault};
use crate::format::{Format, Places};
use crate::lexer::single_literal;
use crate::machine::Machine;
use crate::number::effort::{Effort, Goal};
use crate::number::{Context, Grid, MathError, Number, Rounding};
use crate::program::{Compiled, Options, Program, Unknown};
use crate::session::{self, Caveat, Session, Trace};
use crate::source::{MAX_TEXT, Source};

/// The language that an [`Expression`] is written in.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Dialect {
    /// rpnc's own.
    #[default]
    Native,
    /// The same with the habits of other calculators, as `rpnc -s` has: `-` subtracts, and RADS's
    /// capitals are no words.
    Standard,
    /// RADS: only its upper-case keywords are words, and poles give infinities and NaN.
    Rads,
    /// Avisynth: `-` subtracts, single letters are variables, and poles give infinities and NaN.
    Avisynth,
}

impl Dialect {
    fn language(self) -> &'static Language {
        match self {
            Self::Native => &dialect::NATIVE,
            Self::Standard => &dialect::STANDARD,
            Self::Rads => &dialect::RADS,
            Self::Avisynth => &dialect::AVISYNTH,
        }
    }
}

/// The values of an expression's variables, by name.
pub type Environment = HashMap<String, Value>;

/// A compiled program. Any name that is no word of its dialect, and that it does not itself
/// define, is one of its [`variables`](Self::variables).
///
/// So that a new word breaks no caller, one that came after the first release, such as `variance`,
/// also counts as a variable. It is the word if the environment has no such name.
///
/// ```
/// use rpnc::{Dialect, Environment, Expression};
///
/// let anomaly = Expression::parse("height mean SUB", Dialect::Rads)?;
/// assert_eq!(Vec::from_iter(anomaly.variables()), ["height", "mean"]);
///
/// let environment = Environment::from([
///     ("height".into(), "[1.5 nan 1.7]".parse()?),
///     ("mean".into(), "1.6".parse()?),
/// ]);
/// assert_eq!(anomaly.evaluate(&environment)?.to_string(), "[-0.1 nan 0.1]");
/// # Ok::<(), rpnc::Error>(())
/// ```
#[derive(Clone)]
pub struct Expression {
    text: String,
    dialect: Dialect,
    program: Program,
    compiled: Compiled,
}

impl Expression {
    /// Compiles a program.
    ///
    /// # Errors
    ///
    /// If the text is not a program in that dialect.
    pub fn parse(text: &str, dialect: Dialect) -> Result<Self, Error> {
        if text.len() > MAX_TEXT {
            return Err(Error::unplaced(Fault::TooMuchText));
        }
        Self::compile(text, dialect, |word| text.contains(word))
            .or_else(|_| Self::compile(text, dialect, |_| false))
    }

    fn compile(
        text: &str,
        dialect: Dialect,
        is_name: impl Fn(&str) -> bool,
    ) -> Result<Self, Error> {
        let (source, mut session) = (Source::from(text), Self::session(dialect));
        session.program.names.free_later_words(is_name);
        let compiled = session.compile(
            std::slice::from_ref(&source),
            Options { unknown: Unknown::Input, traces: false },
        )?;
        Ok(Self { text: source.text, dialect, program: session.program, compiled })
    }

    /// The expression with each later word that the environment lacks taken for the word, if a stack
    /// of this depth is enough for that.
    fn resolved(&self, environment: &Environment, depth: usize) -> Cow<'_, Self> {
        let vocabulary = self.dialect.language().vocabulary;
        let mut names = self.compiled.inputs.iter().map(|input| &self.program.names[input.0].text);
        let has_word =
            names.any(|name| !environment.contains_key(name) && vocabulary.find(name).is_some());
        let again = has_word.then(|| {
            Self::compile(&self.text, self.dialect, |word| environment.contains_key(word))
        });
        again
            .and_then(Result::ok)
            // The pops of a block are the most that it may take.
            .filter(|again| again.pops() <= depth || self.text.contains('{'))
            .map_or(Cow::Borrowed(self), Cow::Owned)
    }

    fn session(dialect: Dialect) -> Session {
        Session::new(dialect.language(), Context::default().started(None), true)
    }

    /// How many values it takes from the stack, or the fewest if that [varies](Self::varies).
    pub fn pops(&self) -> usize {
        self.compiled.summary.effect.pops
    }

    /// How many values it leaves in their place, or the fewest if that [varies](Self::varies).
    pub fn puts(&self) -> usize {
        self.compiled.summary.effect.puts
    }

    /// Whether only running it can tell how many values it takes or leaves, as for `1 n { } for`.
    pub fn varies(&self) -> bool {
        self.compiled.summary.effect.fixed().is_none()
    }

    /// The names that it needs from an [`Environment`].
    pub fn variables(&self) -> BTreeSet<&str> {
        self.compiled
            .inputs
            .iter()
            .map(|&(slot, _)| self.program.names[slot].text.as_str())
            .collect()
    }

    /// Whether it takes nothing and leaves one value, as [`evaluate`](Self::evaluate) needs.
    pub fn is_complete(&self) -> bool {
        self.compiled.summary.effect.fixed() == Some((0, 1))
    }

    /// This expression followed by another.
    ///
    /// ```
    /// use rpnc::Expression;
    ///
    /// let (start, double): (Expression, Expression) = ("x 1 +".parse()?, "2 *".parse()?);
    /// assert_eq!((double.pops(), double.puts()), (1, 1));
    /// assert!(start.join(&double)?.is_complete());
    /// # Ok::<(), rpnc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If their dialects differ, or what the first defines makes the second no program.
    pub fn join(&self, next: &Self) -> Result<Self, Error> {
        if self.dialect != next.dialect {
            return Err(Error::unplaced(Fault::syntax(
                "expressions in different dialects cannot be joined",
            )));
        }
        // A comment at the end of the first must not swallow the second.
        let between = if self.text.contains('#') || next.text.contains('#') { '\n' } else { ' ' };
        Self::parse(&format!("{self}{between}{next}"), self.dialect)
    }

    /// Runs it on a stack, whose top is its last element. It can be empty, as with `--strict`.
    ///
    /// ```
    /// use rpnc::{Environment, ErrorKind, Expression};
    ///
    /// let divide: Expression = "/".parse()?;
    /// let mut stack = vec!["1".parse()?, "8".parse()?];
    /// divide.apply(&mut stack, &Environment::new())?;
    ///
    /// let error = divide.apply(&mut stack, &Environment::new()).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::Underflow);
    /// assert_eq!(stack, ["0.125".parse()?]);
    /// # Ok::<(), rpnc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a variable is missing, the stack is too short or an operator fails. The stack is then as
    /// it was.
    pub fn apply(&self, stack: &mut Vec<Value>, environment: &Environment) -> Result<(), Error> {
        self.resolved(environment, stack.len()).apply_as_it_is(stack, environment)
    }

    fn apply_as_it_is(
        &self,
        stack: &mut Vec<Value>,
        environment: &Environment,
    ) -> Result<(), Error> {
        let untouched = self.untouched(stack);
        let (machine, caveat) = self.run(&stack[untouched..], environment, &Format::Decimal)?;
        let is_guess = matches!(caveat, Some(Caveat::Unconfirmed(_)));
        let results =
            machine.stack.held().iter().map(|value| handed_out(value, is_guess, &machine.context));
        let results = results.collect::<Result<Vec<_>, _>>()?;
        stack.splice(untouched.., results);
        Ok(())
    }

    /// Only an operator on the whole stack, or a count that varies, can reach below what it pops.
    fn untouched(&self, stack: &[Value]) -> usize {
        if self.program.has_whole_operators || self.varies() {
            0
        } else {
            stack.len().saturating_sub(self.pops())
        }
    }

    /// Runs it until what `format` would show of its results is confirmed.
    fn run(
        &self,
        stack: &[Value],
        environment: &Environment,
        format: &Format,
    ) -> Result<(Machine, Option<Caveat>), Error> {
        let mut machine = Self::session(self.dialect).machine;
        for &(slot, span) in &self.compiled.inputs {
            let name = &self.program.names[slot].text;
            let value = environment.get(name).ok_or_else(|| Fault::Unset(name.clone()).at(span))?;
            machine.context.allow_for(value.elements());
            machine.set(slot, value.clone());
        }
        stack.iter().for_each(|value| machine.context.allow_for(value.elements()));
        machine.stack.extend(stack).map_err(Error::unplaced)?;
        // Results that are not rounded go to the caller, who may look at any part of them.
        let effort = Effort::new(format.rounds_to().map_or(Goal::DOUBLE, |_| format.goal()));
        let outcome =
            session::refine(&mut machine, effort, &mut Trace::silent(), |machine, tracer, text| {
                machine.run(&self.program, self.compiled.entry, tracer)?;
                let (results, context) = (machine.stack.held(), &machine.context);
                let is_settled = |number: &&Number| number.is_exact() && !context.pass.is_open();
                let mut open =
                    results.iter().flat_map(Value::elements).filter(|number| !is_settled(number));
                open.try_for_each(|number| format.write_number(text, number, context))
                    .map_err(Error::unplaced)
            });
        outcome.text.map(|_| (machine, outcome.caveat))
    }

    /// The value of a complete expression. An inexact one displays as the double nearest to the true
    /// value, if it [is confirmed](Number::is_confirmed).
    ///
    /// # Errors
    ///
    /// If it is not complete, a variable is missing or an operator fails.
    pub fn evaluate(&self, environment: &Environment) -> Result<Value, Error> {
        let resolved = self.resolved(environment, 0);
        resolved.check_pops()?;
        let mut stack = Vec::new();
        resolved.apply_as_it_is(&mut stack, environment)?;
        self.only(&stack).cloned()
    }

    /// The true value of a complete expression, rounded to so many decimal places, with ties away
    /// from zero. The result is exact, so it displays every digit but zeros at its end.
    ///
    /// ```
    /// use rpnc::{Environment, Expression};
    ///
    /// let sine: Expression = "2 sin".parse()?;
    /// let value = sine.evaluate_to_places(&Environment::new(), 30)?;
    /// assert_eq!(value.to_string(), "0.909297426825681695396019865912");
    /// # Ok::<(), rpnc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`evaluate`](Self::evaluate), and with [`Limit`](crate::ErrorKind::Limit) if the digits
    /// cannot be confirmed: the effort ran out, or an inexact input does not have so many.
    pub fn evaluate_to_places(
        &self,
        environment: &Environment,
        places: u32,
    ) -> Result<Value, Error> {
        let resolved = self.resolved(environment, 0);
        resolved.check_pops()?;
        Context::default().check_estimate(places.into()).map_err(Error::unplaced)?;
        let (machine, caveat) =
            resolved.run(&[], environment, &Format::Places(Places::nearest(places)))?;
        if caveat.is_some() {
            return Err(Error::unplaced(MathError::TooMuchWork(
                "the digits that can be confirmed",
            )));
        }
        let grid = Grid::decimal(places.into());
        let rounded = broadcast::map([self.only(machine.stack.held())?], |[number], _| {
            Ok(number.map_parts(|part| match part.special() {
                Some(_) => part.clone(),
                None => grid.value(&machine.context.steps(part, grid, Rounding::HalfAway)),
            }))
        });
        rounded.map_err(Error::unplaced)
    }

    fn check_pops(&self) -> Result<(), Error> {
        if self.pops() == 0 { Ok(()) } else { Err(self.incomplete(self.puts())) }
    }

    fn only<'a>(&self, results: &'a [Value]) -> Result<&'a Value, Error> {
        if let [only] = results { Ok(only) } else { Err(self.incomplete(results.len())) }
    }

    fn incomplete(&self, puts: usize) -> Error {
        Error::unplaced(Fault::Incomplete { pops: self.pops(), puts })
    }
}

/// A result as the caller keeps it. No later evaluation can refine it, so its error is its own.
fn handed_out(value: &Value, is_guess: bool, context: &Context) -> Result<Value, Error> {
    if !is_guess && !value.elements().iter().any(Number::is_refinable) {
        return Ok(value.clone());
    }
    let kept = broadcast::map([value], |[number], _| {
        Ok(number.map_parts(|part| match part.special() {
            None if is_guess => part.unbounded(),
            None if !context.is_true(part) => part.with_value(Number::ZERO),
            _ => part.detached(),
        }))
    });
    kept.map_err(Error::unplaced)
}

/// Displays the text that it was parsed from.
impl fmt::Display for Expression {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&self.text)
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Expression").field(&self.text).field(&self.dialect).finish()
    }
}

/// Parses in the native dialect.
impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text, Dialect::Native)
    }
}

impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        single_literal(text, &Context::default())
    }
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.parse()? {
            Value::Number(number) => Ok(number),
            Value::Array(_) => {
                Err(Error::unplaced(Fault::Shape("an array is not a number".into())))
            }
        }
    }
}
