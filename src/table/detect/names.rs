//! Lines a header's names up with the columns, where there are more or fewer of them.

use super::reading::{Line, commonest_width};
use crate::table::cell::Kind;
use crate::table::records::Separator;

/// Words that join others, and are no names themselves.
const JOINERS: [&str; 13] =
    ["on", "of", "in", "by", "per", "for", "from", "to", "the", "and", "with", "vs", "is"];

pub fn is_joiner(word: &str) -> bool {
    JOINERS.contains(&word)
}

/// The name of each column. `text` is the header as it was written.
pub fn line_up(header: &Line, text: &str, rows: &[Line], separator: Separator) -> Vec<String> {
    let names = header.cells.clone();
    let surplus = names.len().saturating_sub(commonest_width(rows.iter()));
    if has_row_labels(header, rows, separator) {
        return [vec![String::new()], names].concat();
    }
    if separator != Separator::Blanks || surplus == 0 || rows.is_empty() || header.has_quotes {
        return names;
    }
    // `Mounted on` is one name. Each sign of that is believed only if it explains the whole surplus.
    type Sign<'a> = &'a dyn Fn(&str, &str) -> bool;
    let signs: [Sign; 3] = [
        &|_, word| is_joiner(word),
        &|before, word| {
            before.starts_with(char::is_uppercase) && word.starts_with(char::is_lowercase)
        },
        &|before, word| text.contains("  ") && text.contains(&format!("{before} {word}")),
    ];
    let joins = |sign: &dyn Fn(&str, &str) -> bool| -> Vec<_> {
        (1..names.len()).filter(|&index| sign(&names[index - 1], &names[index])).collect()
    };
    let mut joined = names.clone();
    for index in signs
        .map(joins)
        .into_iter()
        .find(|joins| joins.len() == surplus)
        .unwrap_or_default()
        .into_iter()
        .rev()
    {
        let word = joined.remove(index);
        joined[index - 1] += &format!(" {word}");
    }
    joined
}

/// Whether each row starts with a label that the header has no name for, as R and `free` write.
fn has_row_labels(header: &Line, rows: &[Line], separator: Separator) -> bool {
    let width = header.cells.len() + 1;
    let is_wide = |row: &Line| row.cells.len() == width;
    let has_colons =
        separator == Separator::Blanks && rows.iter().all(|row| row.cell(0).ends_with(':'));
    if !rows.first().is_some_and(is_wide) || !(has_colons || rows.iter().all(is_wide)) {
        return false;
    }
    let is_counted = rows.iter().zip(1..).all(|(row, count)| row.cell(0).parse() == Ok(count));
    let is_quoted = header.has_quotes && rows.iter().all(|row| row.has_quotes);
    // The extra cell may instead be empty, part of a text, or part of a number that has a comma.
    let is_explained = |row: &Line| match separator {
        _ if row.kind(width - 1) == Kind::Empty => true,
        Separator::Blanks => {
            row.kind(width - 2) == Kind::Text && row.kind(0) != Kind::Empty && width > 2
        }
        Separator::Byte(b',') => {
            row.cells.windows(2).any(|pair| Kind::of(&pair.join(",")).is_number())
                || row.kind(1) == Kind::Text
        }
        _ => false,
    };
    let are_labels = is_counted || rows.iter().all(|row| row.kind(0) == Kind::Text);
    has_colons
        || (is_quoted && rows.iter().any(|row| row.kind(width - 1) != Kind::Empty))
        || (are_labels && !rows.iter().all(is_explained))
}
