//! Weighs the separators. Each line votes for every reading that it fits: twice if it has the usual
//! width and no other separator is left unexplained in its cells, and once if it only splits.
//!
//! The program's names outweigh the votes. A `$N` has no vote, but a reading in which it has no
//! number gives no answer, and so is no rival.

use super::alignment;
use super::reading::{Line, Reading, Sample};
use crate::table::Settings;
use crate::table::cell::{self, Kind, Shown};
use crate::table::mentions::Mentions;
use crate::table::records::{BOX_BARS, Separator};
use crate::table::warning::Rival;

const TAB: Separator = Separator::Byte(b'\t');
pub const SEMICOLON: Separator = Separator::Byte(b';');
pub const COMMA: Separator = Separator::Byte(b',');
const BAR: Separator = Separator::Byte(b'|');

struct Candidate {
    reading: Reading,
    /// Whether each line is one cell.
    is_whole: bool,
    /// The program's names that it finds, its votes, and whether it finds numbers.
    merit: (usize, usize, bool),
    answer: Answer,
}

/// How well a reading serves the `$N` in the program.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Answer {
    NoColumn,
    Text,
    Numbers,
}

/// The reading to take, and another that fits as well and would answer otherwise.
pub fn weigh(sample: Sample, settings: &Settings, mentions: &Mentions) -> (Reading, Option<Rival>) {
    let mut candidates = candidates(sample, settings, mentions);
    // The sort is stable, so among equals the order of preference stands.
    candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.merit));
    let mut best = candidates.remove(0);
    let names = best.merit.0;
    candidates.retain(|other| other.merit.0 == names);
    let fits = |other: &Candidate| other.merit.1 >= best.merit.1 || other.reading.is_even();
    let rival = match candidates.iter().position(|other| other.answer > best.answer && fits(other))
    {
        Some(index) => {
            let first = std::mem::replace(&mut best, candidates.swap_remove(index));
            (first.merit.1 > best.merit.1).then(|| first.as_rival(best.reading.separator))
        }
        None => {
            let ties = |other: &Candidate| {
                other.merit == best.merit && other.rivals(&best.reading, settings, mentions)
            };
            let takes_commas = |other: &Candidate| {
                best.reading.separator == COMMA && !other.is_whole && other.has_commas_as_marks()
            };
            let is_rival = |other: &&Candidate| {
                other.answer == best.answer && (ties(other) || takes_commas(other))
            };
            candidates.iter().find(is_rival).map(|other| other.as_rival(best.reading.separator))
        }
    };
    // Blanks are the usual separator of output, where nothing in the file speaks for another.
    let is_bare = |line: &Line| line.kinds == [Kind::Plain] && !line.cell(0).contains(',');
    if best.is_whole && best.reading.records().all(is_bare) && settings.mark != Some(b',') {
        best.reading.separator = Separator::Blanks;
    }
    (best.reading, rival)
}

/// The lines as a separator splits them. Blanks go by position where that is what they are for.
pub fn read(sample: Sample, separator: Separator, mentions: &Mentions) -> Reading {
    let reading = Reading::new(sample, separator);
    let by_position =
        (separator == Separator::Blanks).then(|| alignment::reading(sample, &reading, mentions));
    by_position.flatten().unwrap_or(reading)
}

/// The names that might stand over a numbered column, one for each separator that finds text there with
/// only numbers below it, and no row above. The likeliest is first.
pub fn names_over(position: usize, sample: Sample, stated: Option<Separator>) -> Vec<String> {
    let name = |separator| {
        let reading = Reading::new(sample, separator);
        let lines: Vec<_> = reading.records().collect();
        let at = lines.iter().rposition(|line| {
            line.kind(position - 1) == Kind::Text || (line.filled() > 1 && !line.has_number())
        })?;
        let (header, rows) = (lines[at], &lines[at + 1..]);
        let is_title = |line: &&Line| line.filled() < position.max(header.filled());
        let has_values = rows.iter().any(|row| row.kind(position - 1).is_number());
        let is_header = header.filled() > 1
            && !header.kinds.contains(&Kind::Plain)
            && has_values
            && !header.cells.iter().any(|name| name.contains('"'));
        let name = header.cells.iter().rfind(|name| !name.is_empty())?;
        (is_header && (lines[..at].iter().all(is_title) || lines[at - 1].is_before_gap))
            .then(|| name.clone())
    };
    let separators = stated.map_or(vec![TAB, SEMICOLON, COMMA, BAR], |stated| vec![stated]);
    separators.into_iter().filter_map(name).collect()
}

/// Every reading that the sample allows, in the order that settles a tie.
fn candidates(sample: Sample, settings: &Settings, mentions: &Mentions) -> Vec<Candidate> {
    let has = |text: &str| memchr::memmem::find(sample.bytes, text.as_bytes()).is_some();
    let split = |separator: Separator| {
        let reading = has(char::from(separator.byte()).encode_utf8(&mut [0; 4]))
            || matches!(separator, Separator::Blanks | Separator::Framed);
        let reading = reading.then(|| read(sample, separator, mentions)).filter(|reading| {
            // Rows that leave off their empty cells may mostly have just one.
            let is_named =
                reading.naming_line(mentions).is_some_and(|(line, _)| line.cells.len() > 1);
            reading.width > 1
                || separator == Separator::Framed
                || (is_named && separator != Separator::Blanks)
        })?;
        let votes = reading.records().map(|line| votes(line, &reading)).sum();
        Some(Candidate::new(reading, false, votes, mentions))
    };
    let is_framed = BOX_BARS.into_iter().any(has)
        || sample.bytes.split(|&byte| byte == b'\n').any(|line| {
            line.trim_ascii_start().starts_with(b"|") && line.trim_ascii_end().ends_with(b"|")
        });
    let [tab, semicolon, bar, comma, blanks] =
        [TAB, SEMICOLON, if is_framed { Separator::Framed } else { BAR }, COMMA, Separator::Blanks]
            .map(split);
    let lines = Reading::new(
        sample,
        if has(",") || settings.mark == Some(b',') { SEMICOLON } else { COMMA },
    );
    let (is_one_number, has_bare_gaps) = gaps_in_numbers(&lines);
    let mut whole_votes =
        whole_votes(&lines, settings, blanks.as_ref().is_some_and(|blanks| blanks.merit.2));
    if let Some(blanks) = blanks.as_ref().filter(|_| has_bare_gaps) {
        whole_votes = whole_votes.min(blanks.merit.1);
    }
    let whole = Some(Candidate::new(lines, true, whole_votes, mentions));
    let cells = || {
        blanks
            .iter()
            .flat_map(|blanks| blanks.reading.records())
            .flat_map(|line| line.cells.iter().zip(&line.kinds))
    };
    let are_commas_marks =
        !has("\"") && cells().all(|(cell, kind)| !cell.contains(',') || kind.is_number());
    // A bar between blanks may be just one more cell.
    let is_bar_plain =
        bar.as_ref().is_some_and(|bar| bar.reading.has_rule || bar.merit.0 > 0 || !has(" |"));
    let is_whole_plain = is_one_number
        || (settings.mark.is_some() && !has(" "))
        || whole.iter().any(|whole| !whole.merit.2 && !has(","));
    let ranked = [
        (0, tab),
        (1, semicolon),
        (if is_bar_plain { 2 } else { 7 }, bar),
        (if is_whole_plain { 3 } else { 8 }, whole),
        (5, comma),
        (if are_commas_marks { 4 } else { 6 }, blanks),
    ];
    let mut ranked: Vec<_> =
        ranked.into_iter().filter_map(|(rank, candidate)| Some((rank, candidate?))).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, candidate)| candidate).collect()
}

/// Of lines that are one number each: whether a currency or a unit says so, and whether nothing does
/// but blanks between digits, with no header.
fn gaps_in_numbers(lines: &Reading) -> (bool, bool) {
    let numbers = || lines.records().filter(|line| line.has_number()).map(|line| line.cell(0));
    let pieces = |text: &str| text.split(' ').filter(|piece| Kind::of(piece).is_number()).count();
    let is_fancy = lines.records().any(|line| line.kind(0) == Kind::Fancy);
    let is_bare = |text: &str| text.chars().all(|c| c.is_ascii_digit() || " .-+".contains(c));
    (
        is_fancy
            && numbers().all(|text| {
                pieces(text) <= 1
                    || (text.contains(',')
                        && !text.ends_with(|c: char| c.is_ascii_digit() || c == '%'))
            }),
        is_fancy && numbers().all(is_bare) && lines.records().all(Line::has_number),
    )
}

fn whole_votes(lines: &Reading, settings: &Settings, have_blanks_numbers: bool) -> usize {
    let is_word = |line: &Line| line.cells.len() == 1 && !line.cell(0).contains([',', '|']);
    let is_number = |line: &&Line| {
        let is_against =
            |mark| matches!(cell::shown(line.cell(0)), Some(Shown::Mark(shown)) if shown != mark);
        line.cells.len() == 1 && line.has_number() && !settings.mark.is_some_and(is_against)
    };
    let is_list = |line: &Line| {
        !line.has_number()
            && line.cell(0).split_whitespace().all(|piece| Kind::of(piece) == Kind::Plain)
    };
    if lines.records().any(is_list) {
        return 0;
    }
    let header = lines.records().take_while(|line| !line.has_number()).last();
    2 * match lines.has_numbers() || have_blanks_numbers {
        true => {
            lines.records().filter(is_number).count()
                + usize::from(lines.has_numbers() && header.is_some_and(is_word))
        }
        false => lines.records().filter(|line| is_word(line)).count(),
    }
}

fn votes(line: &Line, reading: &Reading) -> usize {
    let (is_usual, is_tidy) = (line.cells.len() == reading.width, is_tidy(line, reading.separator));
    match reading.separator {
        Separator::Byte(_) | Separator::Blanks if line.cells.len() < 2 => 0,
        _ if is_usual && is_tidy => 2,
        // Any prose splits at blanks.
        Separator::Blanks => usize::from(is_tidy && line.has_number()),
        _ => 1,
    }
}

/// Whether each other separator in a line's cells is explained: by quotes, as a mark in a number, or
/// as punctuation with a blank after it. A tab is seldom anything but a separator.
fn is_tidy(line: &Line, separator: Separator) -> bool {
    let is_quoted = line.has_quotes && !line.cells.iter().any(|cell| cell.contains('"'));
    let is_prose = |cell: &str| {
        let mut marks = cell.match_indices([',', ';', '|']);
        marks.all(|(at, _)| matches!(cell.as_bytes().get(at + 1), Some(b' ') | None))
    };
    let mut cells = line.cells.iter().zip(&line.kinds);
    separator == TAB || is_quoted || cells.all(|(cell, kind)| kind.is_number() || is_prose(cell))
}

impl Candidate {
    fn new(reading: Reading, is_whole: bool, votes: usize, mentions: &Mentions) -> Self {
        let names = reading.naming_line(mentions).map_or(0, |(_, found)| found);
        let answer = |&position: &usize| {
            let kinds = || reading.records().filter_map(|line| line.kinds.get(position - 1));
            match kinds().next() {
                None => Answer::NoColumn,
                _ if kinds().any(|kind| kind.is_number()) => Answer::Numbers,
                _ => Answer::Text,
            }
        };
        let answers = mentions.positions.iter().map(answer);
        let answer =
            answers.fold(Answer::Numbers, |worst, next| if next < worst { next } else { worst });
        Self { merit: (names, votes, reading.has_numbers()), reading, is_whole, answer }
    }

    /// Whether it is even, and has commas in numbers and nowhere else but in quotes.
    fn has_commas_as_marks(&self) -> bool {
        let cells = || {
            self.reading
                .records()
                .flat_map(|line| line.cells.iter().zip(&line.kinds).map(move |cell| (line, cell)))
        };
        let mut with_commas = cells().filter(|(_, (cell, _))| cell.contains(','));
        self.reading.is_even()
            && with_commas.clone().any(|(_, (_, kind))| kind.is_number())
            && with_commas.all(|(line, (_, kind))| kind.is_number() || line.has_quotes)
    }

    /// Whether a reading that ties with the one taken is worth a warning.
    fn rivals(&self, taken: &Reading, settings: &Settings, mentions: &Mentions) -> bool {
        let has_text = || taken.records().any(|line| line.kinds.contains(&Kind::Text));
        match self.reading.separator {
            _ if !self.merit.2 || (settings.mark.is_some() && taken.separator != SEMICOLON) => {
                false
            }
            _ if self.is_whole => {
                let has_commas = self.reading.records().any(|line| line.cell(0).contains(','));
                (has_commas || !taken.is_even()) && !(settings.is_each && mentions.may_pop_two)
            }
            Separator::Blanks => false,
            COMMA if taken.separator == Separator::Blanks => has_text(),
            _ => {
                taken.width > 1
                    && (taken.separator == Separator::Blanks
                        || !taken.records().all(|line| is_tidy(line, taken.separator)))
            }
        }
    }

    fn as_rival(&self, taken: Separator) -> Rival {
        let cells = || self.reading.records().map(|line| line.cell(0));
        let is_grouped = |cell: &str| {
            !cell.contains(',')
                || matches!(cell::shown(cell), Some(Shown::Either(_) | Shown::Mark(b'.')))
        };
        match self.is_whole {
            false => Rival::Separator(self.reading.separator),
            true if taken == Separator::Blanks => Rival::SpacedNumbers,
            true if cells().all(is_grouped) => Rival::Thousands,
            true => Rival::DecimalCommas,
        }
    }
}
