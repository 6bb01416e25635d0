//! How a table is laid out, and by that, which of its records are rows.

use super::TableError;
use super::cell::{self, Decimals};
use super::records::{Cells, Record, Separator};
use crate::source::excerpt;

#[derive(Clone, Debug)]
pub struct Layout {
    pub separator: Separator,
    pub decimals: Decimals,
    /// The names in the header; `None` if there is no header.
    pub names: Option<Vec<String>>,
    /// The number of cells in a row.
    pub width: usize,
    /// Whether the first column holds numbers.
    pub starts_with_number: bool,
    /// Whether a column is used by its name, so that every row must line up with the header.
    pub is_used_by_name: bool,
    /// The bytes before the first row, and how many of them run up to the end of the header's text.
    pub preamble: Vec<u8>,
    pub header_end: usize,
}

impl Layout {
    /// Whether a record is a comment. In `#3,bolt,2.20` the `#` is more likely part of the data.
    #[inline(always)]
    pub fn is_comment(&self, record: Record, cells: &Cells) -> bool {
        record.after_hash().is_some_and(|rest| {
            is_plain_comment(rest, self.separator)
                || self.starts_with_number
                || cells.count() != self.width
                || !cells.iter().any(|cell| cell::looks_numeric(&cell::text(cell)))
        })
    }

    /// Refuses a row whose cells cannot be matched with the names.
    #[inline]
    pub fn check_width(&self, cells: &Cells) -> Result<(), TableError> {
        if cells.count() == self.width || self.names.is_none() {
            return Ok(());
        }
        let hint = match self.separator {
            Separator::Blanks if !self.is_used_by_name => return Ok(()),
            Separator::Blanks => {
                "blanks do not show which cell is meant: \
                 write NA in empty cells, or count columns as $1, $2"
            }
            _ if cells.iter().skip(self.width).all(<[u8]>::is_empty) => return Ok(()),
            Separator::Byte(b',') => {
                "put quotes round a cell that has a comma; \
                 if commas start decimals, use --decimal-comma"
            }
            _ => {
                "put quotes round a cell that has the separator in it, \
                 or name another with --separator"
            }
        };
        let message =
            format!("the row has {} cells, but the header has {}", cells.count(), self.width);
        Err(TableError::file(message, hint.to_owned()))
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

/// Whether what follows a `#` makes its line a comment in any table.
pub fn is_plain_comment(after_hash: Record, separator: Separator) -> bool {
    separator == Separator::Blanks || matches!(after_hash.text, [] | [b' ' | b'#' | b'!', ..])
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

/// Whether a row's label says that it adds up the others, as at the foot of a spreadsheet.
#[inline]
pub fn is_total(cells: &Cells) -> bool {
    const LABELS: [&[u8]; 6] =
        [b"total", b"total:", b"totals", b"grand total", b"subtotal", b"sum"];
    let label = cells.padded(0);
    matches!(label, [b't' | b'T' | b'g' | b'G' | b's' | b'S', ..])
        && LABELS.iter().any(|known| label.trim_ascii().eq_ignore_ascii_case(known))
}
