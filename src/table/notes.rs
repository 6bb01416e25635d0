//! What a scan of the rows finds out that can be said only at its end.

use super::cell;
use super::columns::Use;
use super::records::Cells;
use super::rows::Job;
use super::warning::{Doubt, Warning};
use crate::source::excerpt;

/// Whether some of the cells are missing, but not all.
pub fn is_partly(mut are_missing: impl Iterator<Item = bool>) -> bool {
    are_missing.next().is_some_and(|first| are_missing.any(|other| other != first))
}

/// How a text that the program compares with has fared.
#[derive(Clone, Default)]
enum Match {
    #[default]
    NoRows,
    /// With a cell that differs from it only in case, if there was one.
    Missed(Option<String>),
    Found,
}

#[derive(Default)]
pub struct Notes {
    /// The cells that were no numbers, and were taken as missing.
    pub invalid: usize,
    /// The lines of the rows that a total skipped because only some of its cells were missing: how
    /// many, and the first.
    partial: Option<(usize, u64)>,
    /// For each of the job's tests.
    matches: Vec<Match>,
}

impl Notes {
    pub fn add_partial(&mut self, count: usize, line: u64) {
        self.partial = Some(
            self.partial.map_or((count, line), |(before, first)| (before + count, first.min(line))),
        );
    }

    /// Whether any text that the program compares with is still to be found.
    pub fn is_looking(&self, job: &Job) -> bool {
        self.matches.iter().filter(|seen| matches!(seen, Match::Found)).count() < job.tests.len()
    }

    /// Looks for the texts in a row, whether or not it meets the conditions.
    #[inline]
    pub fn look_at(&mut self, job: &Job, cells: &Cells) {
        self.matches.resize(job.tests.len(), Match::NoRows);
        for (column, seen) in job.tests.iter().zip(&mut self.matches) {
            let (Use::Test(test), false) = (&column.using, matches!(seen, Match::Found)) else {
                continue;
            };
            let text = cell::exact_text(job.layout.text(cells, column.index));
            let is_like = || {
                text.trim().eq_ignore_ascii_case(&test.text)
                    || (!text.is_ascii() && text.to_lowercase() == test.text.to_lowercase())
            };
            match seen {
                _ if text == test.text => *seen = Match::Found,
                Match::Missed(Some(_)) => {}
                _ => *seen = Match::Missed(is_like().then(|| excerpt(&text))),
            }
        }
    }

    pub fn merge(&mut self, later: Self) {
        self.invalid += later.invalid;
        later.partial.inspect(|&(count, line)| self.add_partial(count, line));
        self.matches.resize(self.matches.len().max(later.matches.len()), Match::NoRows);
        for (seen, later) in self.matches.iter_mut().zip(later.matches) {
            if matches!(later, Match::Found)
                || matches!(
                    (&*seen, &later),
                    (Match::NoRows | Match::Missed(None), Match::Missed(_))
                )
            {
                *seen = later;
            }
        }
    }

    pub fn warnings(&self, job: &Job) -> Vec<Warning> {
        let misses = job.tests.iter().zip(&self.matches).filter_map(|(column, seen)| {
            match (&column.using, seen) {
                (Use::Test(test), Match::Missed(near)) => {
                    let near = near
                        .as_ref()
                        .map_or("check its spelling".into(), |near| format!("one has \"{near}\""));
                    Some((
                        Doubt::NoMatch {
                            text: excerpt(&test.text),
                            column: job.layout.describe(column.index),
                            near,
                        },
                        None,
                    ))
                }
                _ => None,
            }
        });
        let partial = self.partial.map(|(count, line)| (Doubt::PartlyMissing(count), Some(line)));
        let invalid = (self.invalid > 0).then_some((Doubt::Skipped(self.invalid), None));
        misses
            .chain(partial)
            .chain(invalid)
            .map(|(doubt, line)| Warning::Doubt(doubt, line))
            .collect()
    }
}
