//! Text that has a meaning, but was likely written with another in mind.

use std::cell::RefCell;

use super::Lexer;
use crate::source::{ARGUMENT_BREAK, Span};

/// The spaces that documents put between thousands.
const NO_BREAK_SPACES: [char; 4] = ['\u{a0}', '\u{202f}', '\u{2009}', '\u{2007}'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slip {
    /// `16#ff`, of which `#ff` is a comment.
    ShellBase,
    /// `(4.00)`, which is positive.
    Debit,
    /// `1 234` with a no-break space, which is two numbers.
    Grouped,
    /// `#FFh` as a whole argument, which is a comment.
    HashNumber,
    /// A `#!` line that asks for the standard dialect.
    StandardScript,
}

/// The first slip of each kind.
pub type Slips = RefCell<Vec<(Slip, Span)>>;

impl Lexer<'_> {
    fn note(&self, slip: Slip, from: usize, to: usize) {
        if let Some(slips) = self.slips
            && slips.borrow().iter().all(|(known, _)| *known != slip)
        {
            slips.borrow_mut().push((slip, self.span(from, to)));
        }
    }

    /// Looks at what follows the text of a number that starts here.
    pub(super) fn notice_after(&self, number: &str) {
        let (end, after) = (self.at + number.len(), &self.rest()[number.len()..]);
        let digits = number.trim_start_matches(['-', '+', '−']);
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return;
        }
        if let Some(comment) = after.strip_prefix('#') {
            let word =
                comment.split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
            let base = digits.parse().ok().filter(|base| (2..=36).contains(base));
            let is_digit =
                |c: char| c.is_ascii_digit() || base.is_some_and(|base| c.is_digit(base));
            if !word.is_empty() && word.chars().all(is_digit) {
                self.note(Slip::ShellBase, self.at, end + 1 + word.len());
            }
        } else if let Some(group) = after.strip_prefix(NO_BREAK_SPACES) {
            let rest = group.trim_start_matches(|c: char| c.is_ascii_digit());
            // Text copied from a web page can have no other spaces.
            let is_before_word = rest
                .strip_prefix(NO_BREAK_SPACES)
                .is_some_and(|next| !next.starts_with(|c: char| c.is_ascii_digit()));
            if digits.len() <= 3 && group.len() - rest.len() == 3 && !is_before_word {
                self.note(Slip::Grouped, self.at, self.text.len() - rest.len());
            }
        }
    }

    /// Looks at a comment that starts here.
    pub(super) fn notice_comment(&self, length: usize) {
        let (before, (comment, after)) = (&self.text[..self.at], self.rest().split_at(length));
        let is_argument = self.is_arguments
            && before.chars().next_back().is_none_or(|c| c == ARGUMENT_BREAK)
            && after.chars().next().is_none_or(|c| c == ARGUMENT_BREAK);
        if is_argument && comment[1..].starts_with(|c: char| !c.is_whitespace()) {
            self.note(Slip::HashNumber, self.at, self.at + length);
        }
        let asks_standard =
            || comment.split(' ').any(|word| word == "-s" || word.ends_with("standard"));
        if before.is_empty()
            && comment.starts_with("#!")
            && comment.contains("rpnc")
            && asks_standard()
        {
            self.note(Slip::StandardScript, self.at, self.at + length);
        }
    }

    /// Looks at the text of a number in parentheses that starts here.
    pub(super) fn notice_parentheses(&self, text: &str) {
        let inside = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or("");
        if inside.contains('.') && inside.trim().chars().all(|c| c.is_ascii_digit() || c == '.') {
            self.note(Slip::Debit, self.at, self.at + text.len());
        }
    }
}
