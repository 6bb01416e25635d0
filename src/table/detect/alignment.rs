//! Finds the columns of aligned text: the places that some line fills, between gutters that none does.

use std::ops::Range;

use super::reading::{Line, Reading, Sample};
use crate::table::aligned::{self, Alignment};
use crate::table::cell::Kind;
use crate::table::mentions::Mentions;
use crate::table::records::Separator;

/// Wider text is no table for the eye.
const WIDEST: usize = 4096;

/// Places that some line fills, and which do.
struct Run {
    place: Range<usize>,
    has_name: bool,
    /// How many rows have a word in it.
    rows: usize,
}

/// The reading by position, if the lines are aligned and it makes more sense than `blanks`, their
/// reading at each blank.
pub fn reading(sample: Sample, blanks: &Reading, mentions: &Mentions) -> Option<Reading> {
    let text = |line: &Line| &sample.bytes[line.start..line.text_end];
    let has_padding =
        |line: &Line| text(line).trim_ascii_end().windows(2).any(|pair| pair == b"  ");
    // Titles are not padded, or stand above a gap. A header may be as wide as its rows.
    let lines: Vec<_> = blanks.records().collect();
    let last_title =
        lines.iter().take_while(|line| !line.has_number() || !has_padding(line)).take(8);
    let first = last_title
        .enumerate()
        .filter(|(_, line)| line.is_before_gap)
        .last()
        .map_or(0, |(at, _)| at + 1);
    let first = first
        + lines[first..]
            .iter()
            .position(|line| has_padding(line) || line.cells.len() >= blanks.width)?;
    let count = lines[first..]
        .iter()
        .position(|line| line.is_before_gap)
        .map_or(lines.len() - first, |at| at + 1);
    let lines = &lines[first..first + count];
    let is_plain_text = |line: &&Line| !text(line).contains(&b'\t') && text(line).len() < WIDEST;
    if lines.len() < 2
        || !lines.iter().any(|line| has_padding(line))
        || !lines.iter().all(is_plain_text)
    {
        return None;
    }
    let has_header =
        !lines[0].kinds.contains(&Kind::Plain) && lines[1..].iter().any(|line| line.has_number());
    let texts: Vec<_> = lines.iter().map(|line| text(line)).collect();
    let alignment = Alignment(columns(&runs(&texts, has_header), has_header, lines.len()));
    let width = alignment.0.len();
    let all_fit = texts.iter().all(|text| alignment.split(text, &mut Vec::new()));
    let by_position = (width > 1 && all_fit)
        .then(|| Reading::aligned(sample, Separator::Blanks, Some(alignment)))?;
    let names = |reading: &Reading| reading.naming_line(mentions).map_or(0, |(_, found)| found);
    // Where blanks give each line as many cells, they must be giving them wrongly to be overruled.
    let is_even = lines.iter().all(|line| line.cells.len() == lines[0].cells.len());
    let is_homogeneous = (0..lines[0].cells.len()).all(|index| {
        let mut are_texts =
            lines[usize::from(has_header)..].iter().map(|line| line.kind(index) == Kind::Text);
        are_texts.clone().all(|is_text| is_text) || !are_texts.any(|is_text| is_text)
    });
    let is_better = match names(&by_position).cmp(&names(blanks)) {
        std::cmp::Ordering::Equal => {
            !is_even || (has_header && (width == lines[0].cells.len() || !is_homogeneous))
        }
        order => order.is_gt(),
    };
    is_better.then_some(by_position)
}

fn runs(lines: &[&[u8]], has_header: bool) -> Vec<Run> {
    let words = |(index, line): (usize, &&[u8])| {
        aligned::words(line).map(move |word| (word.place, index)).collect::<Vec<_>>()
    };
    let mut words: Vec<_> = lines.iter().enumerate().flat_map(words).collect();
    words.sort_by_key(|(place, _)| place.start);
    let mut runs: Vec<(Range<usize>, std::collections::BTreeSet<usize>)> = Vec::new();
    for (place, line) in words {
        match runs.last_mut().filter(|(run, _)| place.start <= run.end) {
            Some((run, lines)) => {
                run.end = run.end.max(place.end);
                lines.insert(line);
            }
            None => runs.push((place, [line].into())),
        }
    }
    let run = |(place, lines): (_, std::collections::BTreeSet<_>)| {
        let has_name = has_header && lines.contains(&0);
        Run { place, has_name, rows: lines.len() - usize::from(has_name) }
    };
    runs.into_iter().map(run).collect()
}

/// Joins the runs that a blank between two words has parted by chance. A gutter of one blank is real
/// only between two columns that each have a name and values or, with no header, are each full.
fn columns(runs: &[Run], has_header: bool, lines: usize) -> Vec<Range<usize>> {
    let is_whole =
        |run: &Run| if has_header { run.has_name && run.rows > 0 } else { run.rows == lines };
    let mut columns: Vec<Run> = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        // The first word of a name that stands flush right belongs with the column after it.
        let leads = run.rows == 0
            && runs
                .get(index + 1)
                .is_some_and(|next| next.place.start == run.place.end + 1 && is_whole(next));
        let joins = |last: &&mut Run| {
            let is_labels = has_header && !last.has_name && run.has_name;
            run.place.start == last.place.end + 1
                && !is_labels
                && !(is_whole(last) && (is_whole(run) || leads))
        };
        match columns.last_mut().filter(joins) {
            Some(last) => {
                (last.place.end, last.has_name, last.rows) =
                    (run.place.end, last.has_name || run.has_name, last.rows.max(run.rows))
            }
            None => columns.push(Run { place: run.place.clone(), ..*run }),
        }
    }
    columns.into_iter().map(|column| column.place).collect()
}
