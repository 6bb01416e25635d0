//! Matches the names in a program with the columns of a table.

use super::TableError;
use super::cell;
use super::layout::{Layout, is_named};
use super::records::count_lines;
use crate::error::Fault;
use crate::lexer::is_name;
use crate::program::{Compiled, Names, Program, Slot, TextTest};
use crate::source::excerpt;

/// A variable that a column's cells go to.
#[derive(Clone, Debug)]
pub struct Column {
    pub slot: Slot,
    pub index: usize,
    pub using: Use,
}

/// What is taken from a cell.
#[derive(Clone, Debug, PartialEq)]
pub enum Use {
    Number,
    /// 1, or NaN if it is missing. A key never is, and a text only if it is empty.
    Presence,
    /// 1 or 0.
    Test(TextTest),
}

/// Finds the column of each variable that the program which was just compiled needs from the table.
pub fn bind(
    compiled: &Compiled,
    program: &mut Program,
    layout: &mut Layout,
    skips_invalid: bool,
) -> Result<Vec<Column>, TableError> {
    let mut columns = Vec::new();
    for &(slot, span) in &compiled.inputs {
        let name = program.names[slot].clone();
        if !name.is_column() {
            continue;
        }
        let text = name.test.as_ref().map_or(&name.text, |test| &test.column);
        let Some(index) = find(text, layout)? else {
            let hint = advice(bare(text), &program.names, layout);
            return Err(Fault::UnknownColumn(bare(text).into()).at(span).with_hint(hint).into());
        };
        // Text that is taken as missing does not count.
        let (counted, is_read) = match name.test.is_some()
            || (skips_invalid && layout.has_numbers.get(index) == Some(&true))
        {
            true => (None, true),
            false => program.divert_counts(compiled.start, slot),
        };
        columns.extend(counted.map(|slot| Column { slot, index, using: Use::Presence }));
        columns.extend(is_read.then(|| Column {
            slot,
            index,
            using: name.test.map_or(Use::Number, |test| {
                Use::Test(TextTest { text: cell::composed(test.text.into()).into(), ..test })
            }),
        }));
    }
    Ok(columns)
}

/// What rows are grouped by.
#[derive(Clone, Copy)]
pub struct Key {
    pub index: usize,
    /// For a period, how much of the start of an ISO date names it.
    pub period: Option<usize>,
}

/// A key's column and, if it ends as `date:month` does, its period.
pub fn split_period(text: &str) -> (&str, Option<usize>) {
    let lengths = [
        (":year", "YYYY"),
        (":month", "YYYY-MM"),
        (":day", "YYYY-MM-DD"),
        (":hour", "YYYY-MM-DDTHH"),
    ];
    let split =
        lengths.iter().find_map(|(end, form)| Some((text.strip_suffix(end)?, Some(form.len()))));
    split.unwrap_or((text, None))
}

/// The key that `--by` names. A column may have a name that only looks like one with a period.
pub fn key(text: &str, names: &Names, layout: &mut Layout) -> Result<Key, TableError> {
    let (name, period) = split_period(text);
    let is_name =
        period.is_some() && layout.names.iter().flatten().any(|cell| is_named(cell, text));
    let (name, period) = if is_name { (text, None) } else { (name, period) };
    find(name, layout)?.map(|index| Key { index, period }).ok_or_else(|| {
        let periods =
            if name.contains(':') { "; the periods are :year, :month, :day and :hour" } else { "" };
        let message = format!("--by: unknown column `{}`", excerpt(bare(name)));
        TableError::file(message, advice(bare(name), names, layout) + periods)
    })
}

/// A name without the `${}` around it.
pub fn bare(text: &str) -> &str {
    text.strip_prefix("${").and_then(|rest| rest.strip_suffix('}')).unwrap_or(text)
}

/// The number in `$3`.
pub fn position(text: &str) -> Option<usize> {
    text.strip_prefix('$')?.parse().ok().filter(|&position| position > 0)
}

/// The column that `name`, `${name}` or `$N` stands for.
fn find(text: &str, layout: &mut Layout) -> Result<Option<usize>, TableError> {
    if let Some(position) = position(text) {
        return Ok((position <= layout.width || layout.width == 0).then(|| position - 1));
    }
    layout.is_used_by_name = true;
    let header = layout.names.iter().flatten().enumerate();
    let mut matches = header.filter(|(_, cell)| is_named(cell, bare(text))).map(|(index, _)| index);
    match (matches.next(), matches.next()) {
        (first, None) => Ok(first),
        _ => {
            let message = format!("the header has `{}` twice", excerpt(bare(text)));
            let line = count_lines(&layout.preamble[..layout.header_end]) + 1;
            Err(TableError::file(message, layout.list_columns()).on_line(line))
        }
    }
}

/// A column as a program names it.
pub fn spelt(column: &str) -> String {
    if is_name(column) { excerpt(column) } else { format!("${{{}}}", excerpt(column)) }
}

fn advice(name: &str, names: &Names, layout: &Layout) -> String {
    let lower = name.to_lowercase();
    let is_close = |column: &&String| {
        let column = column.to_lowercase();
        strsim::osa_distance(&column, &lower) <= name.len() / 4
            || column.split(|c: char| !c.is_alphanumeric()).any(|word| word == lower)
    };
    let column = layout.names.iter().flatten().find(is_close);
    let guess = column
        .map(|column| format!("did you mean `{}`?", spelt(column)))
        .or_else(|| names.advice(name).filter(|advice| advice.starts_with("did you mean")));
    layout.list_columns() + &guess.map(|guess| format!("; {guess}")).unwrap_or_default()
}
