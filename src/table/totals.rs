//! Rows that add up other rows, as at the foot of a spreadsheet.
//!
//! A row is suspect if it is labelled as a total. It is also suspect if its value in a column in use is
//! the sum of the rows before it (all, or those since the last suspect), and either it is the last row
//! or it has a word for "total" in any language. Any thread can fill the [`Ledger`] of a block, and one
//! [`Audit`] goes through those in order.

use std::collections::VecDeque;
use std::ops::Range;

use super::TableError;
use super::batch::Records;
use super::blocks::Block;
use super::cell::{self, Kind};
use super::layout::RecordKind;
use super::pipeline::Feed;
use super::records::{Cells, Record};
use super::rows::Job;
use crate::formula::Lane;
use crate::number::{Rounding, WideDecimal};

/// Fewer rows than this add up to the next too often by chance.
const FEWEST_ROWS: u64 = 3;
/// Values are summed in units of so many decimal places. Sums wrap, which keeps equal ones equal.
const PLACES: u8 = 18;

const LABELS: [&str; 5] = ["total", "totals", "grand total", "subtotal", "sub-total"];
/// What a word for "total" has in it, and whole words that are too short for that.
#[rustfmt::skip]
const STEMS: &[&str] = &[
    "total", "totaal", "totaux", "summe", "gesamt", "subtot", "toplam", "yhteensä", "összesen", "celkem",
    "итог", "всего", "всього", "σύνολο", "合計", "合计", "総計", "總計", "总计", "小計", "小计", "합계", "소계", "총계",
    "مجموع", "إجمالي", "סה\"כ", "סך", "jumlah", "tổng", "รวม", "कुल",
];
#[rustfmt::skip]
const WORDS: &[&str] = &[
    "sum", "sums", "summa", "suma", "soma", "somma", "somme", "som", "tot", "ttl", "all", "overall", "alt",
    "ialt", "razem", "ogółem", "spolu", "součet", "ukupno", "skupaj", "kokku", "kopā", "viso", "разом", "общо",
    "saldo", "ensemble", "σ", "∑", "計", "계",
];

#[derive(Clone, Copy)]
struct Entry {
    /// Where the row starts in its block, and the lines before it there.
    offset: u32,
    lines: u32,
    is_labelled: bool,
    /// Whether it has met the conditions, and so counts in the answer.
    counts: bool,
}

/// The rows of a block, with their values in the columns in use.
#[derive(Default)]
pub struct Ledger {
    entries: Vec<Entry>,
    has_label: bool,
    /// Column by column.
    values: Vec<Vec<i128>>,
}

impl Ledger {
    pub fn new(job: &Job, block: &Block) -> Self {
        let values = job.summed.iter().map(|_| Vec::with_capacity(block.lines)).collect();
        Self { entries: Vec::with_capacity(block.lines), has_label: false, values }
    }

    /// Adds ordinary rows of a batch.
    #[inline(always)]
    pub fn add_run(
        &mut self,
        job: &Job,
        records: &Records,
        rows: Range<usize>,
        counts: impl Fn(usize) -> bool,
    ) {
        let entries = records.entries[rows.clone()].iter().zip(rows.clone().map(counts));
        self.entries.extend(entries.map(|(entry, counts)| Entry {
            offset: entry.start,
            lines: entry.lines,
            is_labelled: false,
            counts,
        }));
        for (values, &place) in self.values.iter_mut().zip(&job.summed) {
            values.extend(records.decimals(place)[rows.clone()].iter().zip(rows.clone()).map(
                |(&decimal, row)| {
                    let units = decimal.is_known().then(|| units_of(decimal)).flatten();
                    units.unwrap_or_else(|| value_of(job, &records.cells(row), place))
                },
            ));
        }
    }
    pub fn add(
        &mut self,
        job: &Job,
        (block, record, line): (&Block, Record, u64),
        cells: &Cells,
        counts: bool,
    ) {
        let has_value = |&index: &usize| {
            let text = cell::text(cells.get(index));
            Kind::of(&text).is_number() && !cell::is_missing(&text)
        };
        let is_labelled = is_labelled(cells) && job.used.iter().any(has_value);
        self.entries.push(Entry {
            offset: (record.text.as_ptr().addr() - block.bytes.as_ptr().addr()) as u32,
            lines: (line - block.first_line()) as u32,
            is_labelled,
            counts,
        });
        self.has_label |= is_labelled;
        for (values, &place) in self.values.iter_mut().zip(&job.summed) {
            values.push(value_of(job, cells, place));
        }
    }
}

#[inline(always)]
fn units_of(decimal: WideDecimal) -> Option<i128> {
    decimal.rounded(PLACES, Rounding::HalfEven)?.units_at(PLACES)
}

/// The units of the numeric column at this place among them, or 0 if it has none.
fn value_of(job: &Job, cells: &Cells, place: usize) -> i128 {
    let (index, context) = (job.numeric[place], &job.session.machine.context);
    let (reader, text) = (job.reader(index, context), cells.padded(index));
    if let Some(units) = reader.plain(text).and_then(units_of) {
        return units;
    }
    let number = reader.number(text).ok().map(|(number, _)| number);
    let units = number.filter(|number| {
        number.is_exact() && number.log10().abs() < 19.0 && context.admits_small()
    });
    units
        .and_then(|number| {
            number.units_at(PLACES.into(), Rounding::HalfEven).to_integer()?.try_into().ok()
        })
        .unwrap_or(0)
}

#[inline(always)]
pub fn is_labelled(cells: &Cells) -> bool {
    (0..cells.count()).map(|index| cells.padded(index)).any(|label| {
        matches!(label, [b't' | b'T' | b'g' | b'G' | b's' | b'S' | b' ' | b'*', _, _, _, _, ..])
            && is_label(label)
    })
}

fn is_label(cell: &[u8]) -> bool {
    let is_kept = |byte: &u8| !matches!(byte, b' ' | b'*' | b':');
    let label = &cell[cell.iter().position(is_kept).unwrap_or(0)
        ..cell.iter().rposition(is_kept).map_or(0, |last| last + 1)];
    LABELS.iter().any(|known| label.eq_ignore_ascii_case(known.as_bytes()))
}

fn has_word_for_total(record: &[u8]) -> bool {
    let text = cell::composed(cell::text(record)).to_lowercase();
    // A summer is no Summe.
    let is_word = |word: &str| {
        WORDS.contains(&word)
            || (STEMS.iter().any(|stem| word.contains(stem)) && !word.contains("summer"))
    };
    text.split(|c: char| {
        c.is_whitespace() || (c.is_ascii() && !c.is_ascii_alphabetic() && c != '"')
    })
    .any(|word| is_word(word.trim_matches('"')))
}

/// The line of a row that may be a total, and whether it counts in the answer.
pub type Suspect = (u64, bool);

/// The sums of the rows so far that are no suspects.
#[derive(Default)]
pub struct Audit {
    /// For each column, of all of them and of those since the last suspect.
    sums: Vec<[i128; 2]>,
    rows: [u64; 2],
    /// A row that is suspect if no row with a value follows it.
    pub last: Option<Suspect>,
}

impl Audit {
    /// Takes in a block at once if no row of it is labelled or adds up, as in nearly all.
    fn passes_over(&mut self, ledger: &Ledger) -> bool {
        let (mut is_notable, mut has_value) = (ledger.has_label, false);
        let mut sums = self.sums.clone();
        for (sums, values) in sums.iter_mut().zip(&ledger.values) {
            *sums = values.iter().fold(*sums, |[all, recent], &value| {
                is_notable |= (value != 0) & ((value == all) | (value == recent));
                [all.wrapping_add(value), recent.wrapping_add(value)]
            });
            has_value |= values.iter().any(|&value| value != 0);
        }
        if !is_notable {
            (self.sums, self.rows) =
                (sums, self.rows.map(|rows| rows + ledger.entries.len() as u64));
            self.last.take_if(|_| has_value);
        }
        !is_notable
    }

    /// Goes through the next block, and returns its suspects.
    pub fn check(&mut self, ledger: &Ledger, block: &Block, job: &Job) -> Vec<Suspect> {
        let (mut suspects, mut values) = (Vec::new(), Vec::new());
        self.sums.resize(job.summed.len(), [0; 2]);
        if self.passes_over(ledger) {
            return suspects;
        }
        for (index, entry) in ledger.entries.iter().enumerate() {
            values.clear();
            values.extend(ledger.values.iter().map(|column| column[index]));
            let adds_up = |run: usize| {
                values.iter().zip(&self.sums).any(|(&value, sums)| value != 0 && value == sums[run])
            };
            let (adds_up, suspect) = (
                [adds_up(0), adds_up(1)],
                (block.first_line() + u64::from(entry.lines), entry.counts),
            );
            let has_word = || {
                let record =
                    Record::first(&block.bytes[entry.offset as usize..], job.layout.separator);
                record.is_ok_and(|record| has_word_for_total(record.text))
            };
            if entry.is_labelled || (adds_up != [false; 2] && has_word()) {
                suspects.push(suspect);
                self.sums.iter_mut().for_each(|sums| sums[1] = 0);
                (self.rows[1], self.last) = (0, None);
                continue;
            }
            if values.iter().any(|&value| value != 0) {
                self.last = (0..2)
                    .any(|run| adds_up[run] && self.rows[run] >= FEWEST_ROWS)
                    .then_some(suspect);
            }
            for (sums, &value) in self.sums.iter_mut().zip(&values) {
                *sums = sums.map(|sum| sum.wrapping_add(value));
            }
            self.rows = self.rows.map(|rows| rows + 1);
        }
        suspects
    }
}

/// Marks the suspects in each block before any row is used. A block waits while its last row may be one.
pub fn without_totals(job: &Job, mut blocks: impl Feed) -> impl Feed {
    let (job, mut audit, mut waiting) = (job.clone(), Audit::default(), VecDeque::<Block>::new());
    std::iter::from_fn(move || {
        while waiting.is_empty() || audit.last.is_some() {
            let mut block = match blocks.next() {
                Some(Ok(block)) => block,
                Some(Err(error)) => return Some(Err::<_, TableError>(error)),
                None => {
                    let last = audit.last.take().map(|(line, _)| line);
                    waiting.iter_mut().for_each(|block| block.skipped.extend(last));
                    break;
                }
            };
            let mut ledger = Ledger::new(&job, &block);
            // A fault in the block is reported when its rows are used.
            _ = job.each_record(&block, |record, cells, kind, line| {
                (kind == RecordKind::Row)
                    .then(|| ledger.add(&job, (&block, record, line), cells, true));
                Ok(())
            });
            block.skipped =
                audit.check(&ledger, &block, &job).into_iter().map(|(line, _)| line).collect();
            waiting.push_back(block);
        }
        waiting.pop_front().map(Ok)
    })
}
