//! Which mark starts the decimals of each column. One cell that shows it settles its column.

use super::separator::{COMMA, SEMICOLON};
use crate::table::TableError;
use crate::table::blocks::Blocks;
use crate::table::cell::{self, Marks, Shown};

use crate::table::layout::Layout;
use crate::table::records::Record;

/// How far a cell that settles a column is looked for, if others would be refused without it.
pub const FARTHEST: usize = 16 << 20;

/// What the cells of one column have shown.
#[derive(Clone, Default)]
struct Evidence(Vec<Shown>);

impl Evidence {
    fn has(&self, shown: Shown) -> bool {
        self.0.contains(&shown)
    }

    fn settled(&self) -> Option<u8> {
        match [b',', b'.'].map(|mark| self.has(Shown::Mark(mark))) {
            [true, false] => Some(b','),
            [false, true] => Some(b'.'),
            _ => None,
        }
    }
}

/// Sets the marks of the columns, and of what is written to the file. `blocks` is at the first row.
pub fn settle(
    layout: &mut Layout,
    numeric: &[usize],
    stated: Option<u8>,
    blocks: &mut Blocks,
) -> Result<(), TableError> {
    let takes_either = layout.separator == SEMICOLON;
    if stated.is_some() {
        (layout.other_marks.settled, layout.mark) = (stated, stated.unwrap_or(b'.'));
        return Ok(());
    }
    let is_used = |index| layout.is_each || numeric.contains(&index);
    let (mut evidence, mut seen) = (Vec::<Evidence>::new(), 0);
    let usual = loop {
        seen += survey(
            &blocks.sample()[seen..],
            layout,
            |index| takes_either || is_used(index),
            &mut evidence,
        );
        let shows = |mark: &u8| evidence.iter().any(|column| column.has(Shown::Mark(*mark)));
        let usual = [b',', b'.'].into_iter().find(shows).or((!takes_either).then_some(b'.'));
        let is_stuck = |(index, column): (usize, &Evidence)| {
            let is_open = |mark| column.has(Shown::Either(mark)) && usual != Some(mark);
            is_used(index) && column.settled().is_none() && (is_open(b',') || is_open(b'.'))
        };
        if blocks.is_at_end
            || blocks.sample().len() > FARTHEST
            || !evidence.iter().enumerate().any(is_stuck)
        {
            break usual;
        }
        blocks.read_more()?;
    };
    layout.other_marks = Marks { usual, takes_either, ..Marks::default() };
    layout.marks = evidence
        .iter()
        .map(|column| Marks { settled: column.settled(), ..layout.other_marks })
        .collect();
    layout.mark = usual.unwrap_or(b'.');
    Ok(())
}

/// Adds what some rows show, and returns how many bytes those were.
fn survey(
    bytes: &[u8],
    layout: &Layout,
    counts: impl Fn(usize) -> bool,
    evidence: &mut Vec<Evidence>,
) -> usize {
    // Without a comma in any cell, or a currency, there is nothing to settle.
    let has_commas =
        memchr::memchr(if layout.separator == COMMA { b'"' } else { b',' }, bytes).is_some();
    if !has_commas && layout.separator != SEMICOLON && bytes.is_ascii() && !layout.has_fancy_cells {
        return bytes.len();
    }
    let (mut splitter, mut at) = (layout.splitter(), 0);
    while let Some(record) =
        Record::first(&bytes[at..], layout.separator).ok().filter(|record| record.length() > 0)
    {
        let cells = splitter.split(record);
        evidence.resize(evidence.len().max(cells.count()), Evidence::default());
        for (index, cell) in cells.iter().enumerate().filter(|(index, _)| counts(*index)) {
            let is_known = evidence[index]
                .settled()
                .is_some_and(|mark| !cell.contains(&cell::other_mark(mark)));
            if !is_known
                && memchr::memchr2(b',', b'.', cell).is_some()
                && record.after_hash().is_none()
                && let Some(shown) =
                    cell::shown(&cell::text(cell)).filter(|&shown| !evidence[index].has(shown))
            {
                evidence[index].0.push(shown);
            }
        }
        at += record.length();
    }
    at
}
