//! How a table is laid out, and by that, which of its records are rows.

use std::ops::Range;

use super::TableError;
use super::aligned::Alignment;
use super::cell::{self, Kind, Marks};
use super::records::{self, Cells, Record, Separator, Splitter};
use super::warning::Doubt;
use crate::source::excerpt;

/// What spreadsheets write in a cell that has no value.
const SPREADSHEET_ERRORS: [&str; 7] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];

#[derive(Clone, Debug)]
pub struct Layout {
    pub separator: Separator,
    /// The places of the columns, if blanks line them up.
    pub alignment: Option<Alignment>,
    /// The place that lines are padded to before a cell is added, if cells must stay lined up.
    pub right_edge: Option<usize>,
    /// The cells of the header, by which it is known when it comes again.
    pub header_cells: Vec<String>,
    /// For each column, whether the first rows have text in it and no number.
    pub is_text: Vec<bool>,
    /// The names in the header; `None` if there is no header.
    pub names: Option<Vec<String>>,
    /// Where in their line the last names stand.
    pub name_places: Vec<Range<usize>>,
    /// The number of columns, and that of the cells in most rows.
    pub width: usize,
    pub usual_width: usize,
    /// For each column, whether the first rows have numbers in it and no text.
    pub numeric: Vec<bool>,
    pub has_numbers: Vec<bool>,
    pub starts_with_number: bool,
    pub ends_in_text: bool,
    pub has_fancy_cells: bool,
    /// Whether a line of dashes parts the header from the rows.
    pub has_rule: bool,
    pub has_comments: Option<bool>,
    /// Whether each row stands alone, with as many cells as it likes.
    pub is_each: bool,
    /// Whether a column is used by its name, so that every row must line up with the header.
    pub is_used_by_name: bool,
    /// The marks of the first columns, of any other, and the one to write.
    pub marks: Vec<Marks>,
    pub other_marks: Marks,
    pub mark: u8,
    /// The bytes before the first row, and how many of them run up to the end of the header's text.
    pub preamble: Vec<u8>,
    pub header_end: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum RecordKind {
    Row,
    Comment,
    Ruling,
    Empty,
}

impl Layout {
    pub fn splitter(&self) -> Splitter {
        Splitter::new(self.separator).aligned(self.alignment.as_ref())
    }

    #[inline(always)]
    pub fn role(&self, record: Record, cells: &Cells) -> RecordKind {
        let has_digit_second = record.text.get(1).is_some_and(u8::is_ascii_digit);
        match record.text.first() {
            _ if self.repeats_header(cells) => RecordKind::Empty,
            Some(&first)
                if first.is_ascii_alphanumeric() | ((first == b'-') & has_digit_second) =>
            {
                RecordKind::Row
            }
            _ if is_ruling(record, self.has_rule) => RecordKind::Ruling,
            _ if is_empty(record, cells) => RecordKind::Empty,
            _ if record.after_hash().is_some() && self.is_comment(record, cells) => {
                RecordKind::Comment
            }
            _ => RecordKind::Row,
        }
    }

    #[inline(always)]
    fn repeats_header(&self, cells: &Cells) -> bool {
        // The last byte of a row is nearly always unlike the header's, and is quick to look at.
        let Some(last) = self.header_cells.last().map(String::as_bytes) else { return false };
        let is_like = |end: &u8| Some(end) == last.last() || !end.is_ascii_graphic();
        cells.padded(self.header_cells.len() - 1).last().map_or(last.is_empty(), is_like)
            && cells.count() == self.header_cells.len()
            && cells.iter().zip(&self.header_cells).all(|(cell, name)| cell::text(cell) == **name)
    }

    /// Of a record that starts with `#`. In `#3,bolt,2.20` that is more likely part of the data.
    fn is_comment(&self, record: Record, cells: &Cells) -> bool {
        self.has_comments.unwrap_or_else(|| {
            !is_spreadsheet_error(cells)
                && (records::is_remark(record.text, self.separator)
                    || self.starts_with_number
                    || cells.count() != self.width
                    || !kinds(cells).any(Kind::is_number))
        })
    }

    /// Whether cells of these kinds line up with the rows.
    pub fn could_be_row(&self, kinds: impl Iterator<Item = Kind>) -> bool {
        let kinds: Vec<_> = kinds.collect();
        let mut pairs = kinds.iter().zip(&self.numeric).skip(1);
        kinds.len() == self.usual_width
            && pairs.all(|(&kind, &numeric)| !numeric || kind != Kind::Text)
    }

    /// The doubt in passing over a comment that has a value in a column that is used. A `#` that is
    /// set apart from a number is how people switch a row off.
    pub fn doubt_of_comment(&self, record: Record, cells: &Cells, used: &[usize]) -> Option<Doubt> {
        let is_apart = cells.get(0).get(1).is_none_or(|byte| matches!(byte, b' ' | b'#' | b'!'));
        let has_value = used.iter().any(|&index| {
            Kind::of(cell::text(cells.get(index)).trim_start_matches('#')) == Kind::Plain
                || (index > 0 && Kind::of(&cell::text(cells.get(index))).is_number())
        });
        let is_number =
            Kind::of(cell::text(cells.get(0)).trim_start_matches(['#', ' '])).is_number();
        let is_switched_off = is_number && self.starts_with_number;
        let is_label = self.separator != Separator::Blanks && !is_switched_off;
        let is_doubtful = self.has_comments.is_none() && has_value && (is_label || !is_apart);
        (is_doubtful && self.could_be_row(kinds(cells)))
            .then(|| Doubt::CommentMayBeRow(excerpt(&cell::text(record.text))))
    }

    /// Refuses a row whose cells cannot be matched with the names, and doubts one that is unlike
    /// the others.
    #[inline]
    pub fn check_row(&self, record: Record, cells: &Cells) -> Result<Option<Doubt>, TableError> {
        match cells.count() == self.usual_width || self.is_each {
            true => Ok(self.doubt_of_row(record, cells)),
            false => self
                .check_width(record, cells)
                .map(|doubt| doubt.or_else(|| self.doubt_of_row(record, cells))),
        }
    }

    /// Whether there is nothing to say of a row that has the usual width.
    #[inline(always)]
    pub fn is_beyond_doubt(&self, record: Record, cells: &Cells) -> bool {
        (!record.has_quotes && record.after_hash().is_none())
            || self.doubt_of_row(record, cells).is_none()
    }

    fn doubt_of_row(&self, record: Record, cells: &Cells) -> Option<Doubt> {
        if record.after_hash().is_some()
            && self.has_comments.is_none()
            && !is_spreadsheet_error(cells)
        {
            return Some(Doubt::HashRow);
        }
        let is_full =
            |line: &[u8]| memchr::memchr_iter(b'\t', line).count() + 1 == self.usual_width;
        let lines = || {
            record.text.split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_empty())
        };
        let is_joined =
            self.separator == Separator::Byte(b'\t') && record.lines() > 1 && lines().all(is_full);
        is_joined.then_some(Doubt::JoinedLines)
    }

    #[cold]
    fn check_width(&self, record: Record, cells: &Cells) -> Result<Option<Doubt>, TableError> {
        let (count, usual) = (cells.count(), self.usual_width);
        let is_blanks = self.separator == Separator::Blanks;
        let is_padded =
            !is_blanks && count > usual && cells.iter().skip(usual).all(<[u8]>::is_empty);
        // Text at the end of a line may have any number of words.
        let ends_in_text = is_blanks && self.ends_in_text;
        if self.names.is_none() || (is_blanks && !self.is_used_by_name) {
            let is_plain = is_padded
                || ends_in_text
                || count == 1
                || (self.names.is_some() && self.lines_up(record, cells));
            return Ok((!is_plain).then_some(Doubt::Ragged(count, usual)));
        }
        let hint = match self.separator {
            _ if is_padded || (!is_blanks && count < usual) => return Ok(None),
            Separator::Blanks if self.lines_up(record, cells) => return Ok(None),
            Separator::Blanks => {
                "blanks do not show which cell is meant: \
                 write NA in empty cells, or count columns as $1, $2"
            }
            Separator::Byte(b',') => {
                "put quotes round a cell that has a comma; \
                 if commas start decimals, use --decimal-comma"
            }
            _ => {
                "put quotes round a cell that has the separator in it, \
                 or name another with --separator"
            }
        };
        let message = format!("the row has {count} cells, but the header has {usual}");
        Err(TableError::file(message, hint.to_owned()))
    }

    /// Whether a row with blanks between too many or too few cells still has each under its name.
    fn lines_up(&self, record: Record, cells: &Cells) -> bool {
        let count = cells.count();
        if count > self.width {
            let kinds: Vec<_> = kinds(cells).take(self.width).collect();
            let mut pairs = kinds.iter().zip(&self.numeric);
            return kinds.last() == Some(&Kind::Text)
                && pairs.all(|(&kind, &numeric)| !numeric || kind != Kind::Text);
        }
        let unnamed = self.width - self.name_places.len();
        let name = (count - 1).checked_sub(unnamed).and_then(|index| self.name_places.get(index));
        let (last, is_aligned) =
            (cells.range(count - 1), record.text.windows(2).any(|gap| gap == b"  "));
        (unnamed == 1 && cells.get(0).ends_with(b":"))
            || name.is_some_and(|name| {
                is_aligned
                    && !record.has_quotes
                    && (name.end == last.end || name.start == last.start)
            })
    }

    /// A cell as text. Where blanks separate cells, the last may have blanks in it.
    #[inline]
    pub fn text<'a>(&self, cells: &Cells<'a>, index: usize) -> &'a [u8] {
        let is_tail =
            self.separator == Separator::Blanks && self.names.is_some() && index + 1 == self.width;
        if is_tail && cells.count() > self.width { cells.tail(index) } else { cells.whole(index) }
    }

    #[inline(always)]
    pub fn marks_of(&self, index: usize) -> Marks {
        self.marks.get(index).copied().unwrap_or(self.other_marks)
    }

    /// A column as messages name it.
    pub fn describe(&self, index: usize) -> String {
        match self.names.as_ref().and_then(|names| names.get(index)).filter(|name| !name.is_empty())
        {
            Some(name) => format!("column {} (`{}`)", index + 1, excerpt(name)),
            None => format!("column {}", index + 1),
        }
    }

    pub fn list_columns(&self) -> String {
        match &self.names {
            Some(names) => {
                let quoted: Vec<_> =
                    names.iter().map(|name| format!("`{}`", excerpt(name))).collect();
                format!("the columns are {}", quoted.join(", "))
            }
            None if self.width == 0 => "the table is empty".into(),
            None => format!(
                "no header was found (see --header), so the columns are $1 to ${}",
                self.width
            ),
        }
    }
}

fn kinds<'a>(cells: &'a Cells) -> impl Iterator<Item = Kind> + 'a {
    cells.iter().map(|cell| Kind::of(&cell::text(cell)))
}

fn is_spreadsheet_error(cells: &Cells) -> bool {
    SPREADSHEET_ERRORS.iter().any(|error| error.as_bytes() == cells.get(0))
}

/// Whether a header's cell has a name. A `'` before it keeps a spreadsheet from running it.
pub fn is_named(cell: &str, name: &str) -> bool {
    cell == cell::composed(name.into())
        || (cell.strip_prefix('\'') == Some(name) && is_formula(name))
}

pub fn is_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@'])
}

/// Whether a record only draws the table: a line of dashes or, after one, psql's `(2 rows)`.
pub fn is_ruling(record: Record, follows_rule: bool) -> bool {
    let text = record.text.trim_ascii();
    let has = |run: &[u8]| text.windows(run.len()).any(|window| window == run);
    let is_rule = text.iter().all(|byte| b"-=+|: ".contains(byte))
        && (has(b"--") || has(b"===") || has(b":-") || has(b"-:") || has(b"|-|"));
    let is_drawn = |c: char| ('\u{2500}'..='\u{257f}').contains(&c) || c == ' ';
    let is_box = || {
        str::from_utf8(text)
            .is_ok_and(|text| text.chars().all(is_drawn) && text.contains(['─', '━', '═']))
    };
    is_rule
        || (text.first() == Some(&0xe2) && is_box())
        || (follows_rule
            && text.starts_with(b"(")
            && (text.ends_with(b" rows)") || text == b"(1 row)"))
}

/// Whether a record has nothing in it. In a table of one column, `""` is a row with an empty cell.
#[inline(always)]
pub fn is_empty(record: Record, cells: &Cells) -> bool {
    !record.text.first().is_some_and(u8::is_ascii_alphanumeric) && has_only_blanks(record, cells)
}

fn has_only_blanks(record: Record, cells: &Cells) -> bool {
    let is_blank = |cell: &[u8]| {
        cell.first().is_none_or(|byte| {
            !byte.is_ascii_graphic() && matches!(&*cell::text(cell), "" | "\x1a")
        })
    };
    // The fence comes along when a table is copied out of Markdown.
    record.text.starts_with(b"```")
        || (cells.iter().all(is_blank) && (cells.count() > 1 || !record.text.contains(&b'"')))
}
