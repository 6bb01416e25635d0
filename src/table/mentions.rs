//! What a program's text says about the table, before either is understood.

use std::collections::BTreeSet;

use super::columns;
use super::layout::Layout;
use super::warning::{Doubt, Warning};
use crate::error::Error;
use crate::lexer::{Token, is_name};
use crate::ops::{self, Action};
use crate::program::Input;
use crate::session::Session;
use crate::source::{Source, excerpt};

#[derive(Default)]
pub struct Mentions {
    words: BTreeSet<String>,
    /// The names that are written as `${name}`.
    braced: BTreeSet<String>,
    /// The names that can be nothing but columns.
    pub needed: BTreeSet<String>,
    /// The words that are columns if the header has them, and built-in otherwise.
    pub likely: BTreeSet<String>,
    /// Each `$N`, unless the program has functions, whose arguments look the same.
    pub positions: BTreeSet<usize>,
    /// The same, with each that rows are grouped by a period of.
    pub timed: BTreeSet<usize>,
    pub reduces: bool,
    /// Whether the program may start by taking two values.
    pub may_pop_two: bool,
    /// The first text that is no token, and its error. It may be a column's name.
    pub refused: Option<(String, Error)>,
}

impl Mentions {
    pub fn find(session: &mut Session, sources: &[Source], keys: &[String]) -> Self {
        let (mut mentions, mut bound) = (Self::default(), BTreeSet::new());
        let (vocabulary, mut depth, mut has_functions) = (session.language.vocabulary, 0, false);
        let mut last = Token::Argument(0);
        for token in session.language.tokens(sources.iter(), &session.machine.context, true, None) {
            let token = match token {
                Ok((token, _)) => token,
                Err(error) => {
                    mentions.refuse(error, sources);
                    break;
                }
            };
            let action = if let Token::Word(word) = &token { vocabulary.find(word) } else { None };
            let action = action.map(|operator| operator.action);
            mentions.reduces |= matches!(action, Some(Action::Reduce(_)));
            depth -= action.map_or(0, Action::pops) as isize;
            mentions.may_pop_two |=
                depth < -1 || mentions.reduces || matches!(token, Token::Open(_));
            depth += action.map_or(1, Action::puts) as isize;
            has_functions |= matches!(token, Token::Define { .. });
            let before = std::mem::replace(&mut last, token.clone());
            match token {
                Token::Text(_) => match before {
                    Token::Word(word) => _ = mentions.needed.insert(word.into()),
                    Token::Argument(position) => _ = mentions.positions.remove(&position),
                    _ => {}
                },
                Token::Word(word) if is_name(&word) && !bound.contains(&word) => {
                    _ = mentions.words.insert(word.into())
                }
                Token::Column(name) => _ = mentions.braced.insert(name.into()),
                Token::Argument(position @ 1..) => _ = mentions.positions.insert(position),
                Token::Store { name, .. } | Token::Define { name, .. } => _ = bound.insert(name),
                _ => {}
            }
        }
        mentions.positions.retain(|_| !has_functions);
        mentions.timed = mentions.positions.clone();
        for (key, (name, period)) in keys.iter().map(|key| (key, columns::split_period(key))) {
            match columns::position(name) {
                Some(position) => mentions.timed.extend(period.map(|_| position)),
                None => mentions.needed.extend([key, name].map(|name| columns::bare(name).into())),
            }
        }
        let names = &mut session.program.names;
        for word in mentions.words.iter().filter(|word| !bound.contains(word.as_str())) {
            let slot = names.slot(word);
            match (names[slot].meaning, names[slot].builtin) {
                (None, None) => _ = mentions.needed.insert(word.clone()),
                (None, Some(_)) if ops::is_later(word) => _ = mentions.likely.insert(word.clone()),
                _ => {}
            }
        }
        mentions.needed.extend(mentions.braced.iter().cloned());
        mentions
    }

    /// Those of a program that names just one column.
    pub fn of_name(name: String) -> Self {
        Self { needed: [name].into(), ..Self::default() }
    }

    fn refuse(&mut self, error: Error, sources: &[Source]) {
        let range = error.range().unwrap_or_default();
        let source = sources.iter().rfind(|source| source.start <= range.start);
        let text = source.and_then(|source| {
            source.text.get(range.start - source.start..range.end - source.start)
        });
        self.needed.extend(text.map(String::from));
        self.refused = Some((text.unwrap_or_default().into(), error));
    }

    /// Makes variables of the columns that the program names, unless `--var` has the name already.
    /// Where it writes `${sum}`, a bare `sum` is the word.
    pub fn declare(&self, session: &mut Session, layout: &Layout, warn: &mut dyn FnMut(Warning)) {
        let names = &mut session.program.names;
        for name in layout.names.iter().flatten().filter(|name| self.words.contains(*name)) {
            let slot = names.slot(name);
            let hides = names[slot].builtin.is_some() && !ops::is_later(name);
            if names[slot].meaning.is_none()
                && !(names[slot].builtin.is_some() && self.braced.contains(name))
            {
                names.declare(slot, if layout.is_each { Input::Cell } else { Input::Column });
                hides.then(|| warn(Warning::Doubt(Doubt::HidesWord(excerpt(name)), None)));
            }
        }
    }
}
