//! Text that is aligned in columns, as `column -t` and `docker ps` print it. A cell is then found by
//! where it stands, so it may be empty or have blanks in it.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

/// A run of characters that are no blanks.
pub struct Word {
    pub bytes: Range<usize>,
    /// Where it stands on the screen.
    pub place: Range<usize>,
}

/// How many places of the screen a text takes.
pub fn width(text: &[u8]) -> usize {
    if text.is_ascii() { text.len() } else { str::from_utf8(text).map_or(text.len(), str::width) }
}

pub fn words(line: &[u8]) -> impl Iterator<Item = Word> {
    let (mut at, mut place) = (0, 0);
    line.split(|&byte| byte == b' ').filter_map(move |text| {
        let word = Word { bytes: at..at + text.len(), place: place..place + width(text) };
        (at, place) = (word.bytes.end + 1, word.place.end + 1);
        (!text.is_empty()).then_some(word)
    })
}

/// The places on the screen that each column takes.
#[derive(Clone, Debug)]
pub struct Alignment(pub Vec<Range<usize>>);

impl Alignment {
    /// The column that a word is in, or the nearest if it is between two. `None` if it straddles two.
    fn column_of(&self, place: &Range<usize>) -> Option<usize> {
        let next = self.0.partition_point(|column| column.end <= place.start);
        match (self.0.get(next), next.checked_sub(1)) {
            (Some(_), _) if self.0.get(next + 1).is_some_and(|after| after.start < place.end) => {
                None
            }
            (Some(column), Some(before)) if column.start >= place.end => {
                Some(if place.start - self.0[before].end <= column.start - place.end {
                    before
                } else {
                    next
                })
            }
            (Some(_), _) => Some(next),
            (None, last) => last,
        }
    }

    /// Gives a range of bytes for each column. Returns false, with none, if the line does not fit them.
    pub fn split(&self, line: &[u8], cells: &mut Vec<Range<usize>>) -> bool {
        cells.resize(self.0.len(), 0..0);
        let is_number =
            |text: &[u8]| text.iter().all(|byte| byte.is_ascii_digit() || b"+-.,".contains(byte));
        let (mut count, mut joins_numbers) = (0, false);
        let fits = !line.contains(&b'\t')
            && words(line).all(|Word { bytes, place }| {
                let Some(column) = self.column_of(&place).filter(|_| line[bytes.start] != b'"')
                else {
                    return false;
                };
                let is_last = column + 1 == self.0.len();
                let (cell, is_first) = (cells[column].clone(), cells[column].is_empty());
                joins_numbers |=
                    !is_first && is_number(&line[cell.clone()]) && is_number(&line[bytes.clone()]);
                count += 1;
                cells[column] = if is_first { bytes.start } else { cell.start }..bytes.end;
                // Two blanks part cells, but in free text at the end of the line.
                is_first || bytes.start == cell.end + 1 || (is_last && !is_number(&line[cell]))
            });
        // Numbers that are out of line are no one number with a blank between its thousands.
        if !fits || (joins_numbers && count == self.0.len()) {
            cells.clear();
        }
        !cells.is_empty()
    }
}
