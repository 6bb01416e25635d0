//! Matches the names in a program with the columns of a table.

use std::collections::BTreeSet;

use super::layout::Layout;
use super::records::count_lines;
use super::{TableError, Warning};
use crate::error::{Error, Fault};
use crate::lexer::{Token, is_name};
use crate::program::{Compiled, Input, Names, Slot};
use crate::session::Session;
use crate::source::{Source, excerpt};

/// What a program's text says about the table, before either is understood.
#[derive(Default)]
pub struct Mentions {
    words: BTreeSet<String>,
    /// The names that can be nothing but columns.
    pub needed: BTreeSet<String>,
    /// The highest `$N`.
    pub last_position: usize,
}

impl Mentions {
    pub fn find(session: &mut Session, sources: &[Source]) -> Result<Self, Error> {
        let (mut mentions, mut bound) = (Self::default(), BTreeSet::new());
        for token in session.language.tokens(sources.iter(), &session.machine.context, true, None) {
            match token?.0 {
                Token::Word(word) if is_name(&word) && !bound.contains(&word) => {
                    _ = mentions.words.insert(word.into())
                }
                Token::Column(name) => _ = mentions.needed.insert(name.into()),
                Token::Argument(index) => {
                    mentions.last_position = mentions.last_position.max(index)
                }
                Token::Store { name, .. } | Token::Define { name, .. } => _ = bound.insert(name),
                _ => {}
            }
        }
        let is_free = |word: &&String| {
            session.program.names.arity(word).is_none() && !bound.contains(word.as_str())
        };
        mentions.needed.extend(mentions.words.iter().filter(is_free).cloned());
        Ok(mentions)
    }

    /// Makes variables of the columns that the program names, unless `--var` has the name already.
    pub fn declare(&self, session: &mut Session, layout: &Layout, warn: &mut dyn FnMut(Warning)) {
        let names = &mut session.program.names;
        for name in layout.names.iter().flatten().filter(|name| self.words.contains(*name)) {
            let slot = names.slot(name);
            if names[slot].meaning.is_none() {
                names.declare(slot, Input::Column);
                names[slot].builtin.inspect(|_| warn(Warning::HidesWord(name.clone())));
            }
        }
    }
}

/// A variable that a column's cells go to.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub slot: Slot,
    pub index: usize,
}

/// Finds the column of each variable that a compiled program needs from the table.
pub fn bind(
    compiled: &Compiled,
    names: &Names,
    layout: &mut Layout,
) -> Result<Vec<Column>, TableError> {
    let header = layout.names.clone().unwrap_or_default();
    let mut seen = BTreeSet::new();
    if let Some(twice) = header.iter().find(|name| !name.is_empty() && !seen.insert(*name)) {
        let error = TableError::file(
            format!("the header has `{}` twice", excerpt(twice)),
            layout.list_columns(),
        );
        return Err(error.on_line(count_lines(&layout.preamble[..layout.header_end]) + 1));
    }
    let mut columns = Vec::new();
    for &(slot, span) in
        compiled.inputs.iter().filter(|input| names[input.0].input == Some(Input::Column))
    {
        let text = &names[slot].text;
        let name = text.strip_prefix("${").and_then(|rest| rest.strip_suffix('}')).unwrap_or(text);
        let position = text.strip_prefix('$').and_then(|digits| digits.parse::<usize>().ok());
        layout.is_used_by_name |= position.is_none();
        let index = match position {
            Some(position) => (position <= layout.width || layout.width == 0).then(|| position - 1),
            None => header.iter().position(|column| column == name),
        };
        let unknown = || {
            Fault::UnknownColumn(name.into())
                .at(span)
                .with_hint(advice(name, &header, names, layout))
        };
        columns.push(Column { slot, index: index.ok_or_else(unknown)? });
    }
    Ok(columns)
}

fn advice(name: &str, header: &[String], names: &Names, layout: &Layout) -> String {
    let is_close = |column: &&String| {
        strsim::osa_distance(&column.to_lowercase(), &name.to_lowercase()) <= name.len() / 4
    };
    let column = header
        .iter()
        .find(is_close)
        .map(|column| if is_name(column) { column.clone() } else { format!("${{{column}}}") });
    let builtin = || names.advice(name);
    let guess =
        column.or_else(builtin).map(|guess| format!("; did you mean `{}`?", excerpt(&guess)));
    layout.list_columns() + &guess.unwrap_or_default()
}
