//! What people put around and between the digits of a number: signs, currencies, marks.

use std::borrow::Cow;

use crate::lexer::{is_blank, to_ascii};

const SYMBOLS: &str = "$€£¥₹₩₽₺₪₫₴₦฿₱￥";
#[rustfmt::skip]
const CURRENCIES: &[&str] = &[
    "US$", "CA$", "AU$", "NZ$", "HK$", "MX$", "R$", "C$", "A$", "S$", "kr.", "kr", "zł", "Kč", "Ft",
    "USD", "EUR", "GBP", "JPY", "CHF", "CAD", "AUD", "NZD", "CNY", "HKD", "SGD", "INR", "KRW", "SEK",
    "NOK", "DKK", "PLN", "CZK", "HUF", "RON", "RUB", "TRY", "BRL", "MXN", "ZAR", "ILS", "AED",
];
/// The signs that banks put after an amount: credit and debit.
const BACK_SIGNS: [(&str, char); 5] =
    [("-", '-'), ("CR", '+'), ("Cr", '+'), ("DR", '-'), ("Dr", '-')];
/// What stands for thousands, millions and more after an amount of money, and its power of ten.
const MULTIPLES: [(&[&str], i64); 4] = [
    (&["K", "k"], 3),
    (&["M", "m", "mn", "MM"], 6),
    (&["B", "b", "bn", "Bn"], 9),
    (&["T", "tn"], 12),
];
/// What groups thousands and can mean nothing else.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// A cell taken apart.
#[derive(Default)]
pub struct Dress<'a> {
    /// `-`, `+`, or `(` for parentheses.
    pub sign: Option<char>,
    pub has_odd_sign: bool,
    pub currency: Option<&'a str>,
    pub is_percent: bool,
    /// The digits and marks that the number starts with, and what follows them, such as a unit.
    pub digits: &'a str,
    pub tail: &'a str,
    /// The power of ten that a letter after an amount of money stands for.
    pub tens: i64,
}

/// What the marks of one number show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shown {
    Nothing,
    /// Which mark starts the decimals.
    Mark(u8),
    /// It has this mark alone, where it could also group thousands: `1,234`.
    Either(u8),
}

/// A cell with ASCII signs, and with zeros for the dash of a whole amount such as `12,-`.
pub fn plain(text: &str) -> Cow<'_, str> {
    let text = to_ascii(text);
    let is_dash = |&at: &usize| {
        let after = text[at + 2..].trim_start_matches('-');
        text[..at].ends_with(|c: char| c.is_ascii_digit())
            && !after.contains(|c: char| c.is_ascii_digit())
    };
    match text.find(",-").or_else(|| text.find(".-")).filter(is_dash) {
        Some(at) => format!("{}00{}", &text[..=at], text[at + 1..].trim_start_matches('-')).into(),
        None => text,
    }
}

pub fn other_mark(mark: u8) -> u8 {
    if mark == b',' { b'.' } else { b',' }
}

impl<'a> Dress<'a> {
    pub fn of(mut text: &'a str) -> Self {
        let mut dress = Self::default();
        while let Some(inner) = dress.peel(text) {
            text = inner.trim_matches(is_blank);
        }
        let is_inside = |c: char| c.is_ascii_digit() || matches!(c, ',' | '.') || GAPS.contains(&c);
        let length =
            text[..text.find(|c| !is_inside(c)).unwrap_or(text.len())].trim_end_matches(GAPS).len();
        (dress.digits, dress.tail) = text.split_at(length);
        if dress.tail.trim_start().chars().all(char::is_alphabetic) {
            dress.tail = dress.tail.trim_start();
        }
        let multiple = MULTIPLES.iter().find(|(names, _)| names.contains(&dress.tail));
        if let Some(&(_, tens)) = multiple.filter(|_| dress.currency.is_some()) {
            (dress.tail, dress.tens) = ("", tens);
        }
        dress
    }

    /// Takes one sign, currency or `%` off the text.
    fn peel(&mut self, text: &'a str) -> Option<&'a str> {
        if self.sign.is_none() {
            let front = || Some((text.chars().next()?, text.strip_prefix(['-', '+'])?, false));
            let round = || Some(('(', text.strip_prefix('(')?.strip_suffix(')')?, true));
            let back = || {
                BACK_SIGNS
                    .iter()
                    .find_map(|&(end, sign)| Some((sign, text.strip_suffix(end)?, true)))
            };
            if let Some((sign, inner, is_odd)) = front().or_else(round).or_else(back) {
                (self.sign, self.has_odd_sign) = (Some(sign), is_odd);
                return Some(inner);
            }
        }
        if self.currency.is_some() || self.is_percent {
            return None;
        }
        if let Some(inner) = text.strip_suffix('%') {
            self.is_percent = true;
            return Some(inner);
        }
        let is_edge = |c: char| c.is_ascii_digit() || c == '.';
        if text.starts_with(is_edge) && text.ends_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let symbols = SYMBOLS.split_inclusive(|_| true);
        CURRENCIES.iter().copied().chain(symbols).find_map(|currency| {
            let inner = text.strip_prefix(currency).or_else(|| text.strip_suffix(currency))?;
            self.currency = Some(currency);
            Some(inner)
        })
    }

    /// Whether it has anything that a plain number does not.
    pub fn is_fancy(&self) -> bool {
        let has_unit = !self.digits.is_empty()
            && self.tail.trim_start().starts_with(|c: char| !"eEdDxXoOb/(±+".contains(c));
        self.has_odd_sign
            || self.currency.is_some()
            || self.is_percent
            || has_unit
            || self.digits.contains(GAPS)
    }

    /// `None` if the marks are where no number has them.
    pub fn shown(&self) -> Option<Shown> {
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let Some(at) = self.digits.rfind([',', '.']) else {
            return (is_digits(self.digits) || grouping(self.digits).is_some())
                .then_some(Shown::Nothing);
        };
        let (whole, mark, rest) =
            (&self.digits[..at], self.digits.as_bytes()[at], &self.digits[at + 1..]);
        let starts_decimals = is_digits(rest)
            && (mark == b'.' || !rest.is_empty())
            && (is_digits(whole) || grouping(whole).is_some_and(|gap| gap != char::from(mark)));
        let has_exponent = self.tail.starts_with(['e', 'E', 'd', 'D']);
        let groups = grouping(self.digits) == Some(mark.into()) && !has_exponent;
        // Where these currencies stand first, commas group thousands.
        let is_english =
            mark == b',' && matches!(self.currency, Some("$" | "US$" | "£" | "¥" | "￥" | "₹"));
        match (starts_decimals && !(groups && is_english), groups) {
            (true, true) => Some(Shown::Either(mark)),
            (true, false) => Some(Shown::Mark(mark)),
            (false, true) => Some(Shown::Mark(other_mark(mark))),
            (false, false) => None,
        }
    }

    /// The number as a program would write it, but for its sign, given the decimal mark.
    pub fn literal(&self, mark: u8) -> String {
        let digits = self.digits.chars().filter(|&c| c.is_ascii_digit() || c == char::from(mark));
        digits
            .chain(self.tail.chars())
            .map(|c| if c == char::from(mark) { '.' } else { c })
            .collect()
    }
}

/// The character between the thousands of a whole number: `12,345`, or `1,23,456` as in India.
fn grouping(text: &str) -> Option<char> {
    let gap = text.chars().find(|c| !c.is_ascii_digit())?;
    let groups: Vec<_> = text.split(gap).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let all_have = |length| middle.iter().all(|group| group.len() == length);
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && (all_have(3) || (all_have(2) && gap == ',' && first.len() < 3))
        && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
    is_grouped.then_some(gap)
}
