//! Which columns hold dates, and whether the day or the month comes first. One cell that shows the
//! order settles its column.

use super::marks::FARTHEST;
use crate::number::DateOrder;
use crate::table::TableError;
use crate::table::blocks::Blocks;
use crate::table::cell::date::Written;
use crate::table::cell::{self, Dates, Kind};
use crate::table::detect::Detected;
use crate::table::layout::Layout;
use crate::table::records::Record;

/// Sets what each of some columns holds. `blocks` is at the first row.
pub fn settle(
    detected: &Detected,
    layout: &mut Layout,
    columns: &[usize],
    stated: Option<DateOrder>,
    blocks: &mut Blocks,
) -> Result<(), TableError> {
    for &index in columns {
        let cells = || {
            detected.rows.iter().map(|row| row.cell(index)).filter(|cell| !cell::is_missing(cell))
        };
        let dates: Vec<_> = cells().filter_map(Written::of).collect();
        let numbers = cells().filter(|cell| Kind::of(cell).is_number()).count();
        layout.marks.resize(layout.marks.len().max(index + 1), layout.other_marks);
        layout.marks[index].dates = match dates.len() {
            0 if numbers == 0 => Dates::Maybe,
            count if count <= numbers => Dates::Never,
            _ if stated.is_some() || dates.iter().all(Written::is_plain) => Dates::Only(stated),
            _ => Dates::Only(shown_order(layout, index, blocks)?),
        };
    }
    Ok(())
}

/// Reads on to the first cell of a column that shows the order.
fn shown_order(
    layout: &Layout,
    index: usize,
    blocks: &mut Blocks,
) -> Result<Option<DateOrder>, TableError> {
    let (mut splitter, mut at) = (layout.splitter(), 0);
    while at < FARTHEST {
        match Record::first(&blocks.sample()[at..], layout.separator)
            .ok()
            .filter(|record| record.length() > 0)
        {
            Some(record) => {
                let text = cell::text(splitter.split(record).get(index));
                let order = Written::of(&text).and_then(|date| date.shown_order());
                if order.is_some() && record.after_hash().is_none() {
                    return Ok(order);
                }
                at += record.length();
            }
            None if blocks.is_at_end || blocks.sample().len() > FARTHEST => break,
            None => blocks.read_more()?,
        }
    }
    Ok(None)
}
