//! What to type instead of text that is no token.
//!
//! A hint never guesses. A rewrite is given only if it compiles and means what was typed, and text
//! that can be read in two ways gets both.

use super::{PAIRS, is_blank, is_name};
use crate::ops::{Action, Vocabulary};

/// Longer text is data gone astray, not a slip of the hand.
const LONGEST: usize = 200;

/// `is_alone` says that the text is a whole program, and `compiles` whether the program would with
/// another text in its place.
pub fn for_text(
    text: &str,
    is_alone: bool,
    vocabulary: Vocabulary,
    compiles: &dyn Fn(&str) -> bool,
) -> Option<String> {
    if text.len() > LONGEST {
        return None;
    }
    if let Some(advice) = for_commas(text).or_else(|| for_suffix(text, compiles)) {
        return Some(advice);
    }
    if text.strip_suffix("/0").is_some_and(|num| num.parse::<i64>().is_ok()) {
        return None;
    }
    let pieces = pieces(text);
    match pieces[..] {
        [.., _, "p" | "k"] => {
            let hint = "rpnc prints the stack by itself, and needs no precision; to run a dc program, use --dc";
            return Some(hint.into());
        }
        ["$", name] if is_name(name) => return Some("a variable or a column needs no `$`".into()),
        [name, "|"] if is_name(name) => {
            return Some("the number of arguments follows the `|`".into());
        }
        _ => {}
    }
    let written =
        |words: Vec<&str>| Some(words.join(" ")).filter(|text| words.len() > 1 && compiles(text));
    let postfix = to_postfix(&pieces, vocabulary).and_then(written);
    let apart = can_be_parted(&pieces, vocabulary).then(|| written(pieces.clone())).flatten();
    match (postfix, apart) {
        (Some(postfix), Some(apart)) if !is_alone => {
            Some(format!("as a formula this is `{postfix}`; as separate words, `{apart}`"))
        }
        (Some(postfix), _) => Some(format!("the operator goes after its operands: `{postfix}`")),
        (None, apart) => apart.map(|apart| format!("put spaces between words: `{apart}`")),
    }
}

/// Whether spaces between the pieces would leave nothing in doubt. They would for `1.2.3`, for the
/// product in `2pi`, for Forth's `3dup`, and for a `-` that may be a sign or may not subtract.
fn can_be_parted(pieces: &[&str], vocabulary: Vocabulary) -> bool {
    let is_number = |piece: &str| !is_name(piece) && is_operand(piece);
    let computes = |word: &str| {
        let action = vocabulary.find(word).map(|operator| operator.action);
        action.is_some_and(|action| action.pops() > 0 && !matches!(action, Action::Shuffle(..)))
    };
    let is_clear = |pair: &[&str]| match *pair {
        ["-", next] if is_operand(next) => false,
        [first, next] if is_operand(first) && is_operand(next) => {
            is_number(first) && computes(next)
        }
        _ => true,
    };
    pieces.iter().all(|&piece| is_operand(piece) || precedence(piece).is_some())
        && pieces.windows(2).all(is_clear)
        && (vocabulary.minus_subtracts() || !pieces.contains(&"-"))
}

/// A number with the mark of its type or its base, as C and assemblers write it, or a factorial.
fn for_suffix(text: &str, compiles: &dyn Fn(&str) -> bool) -> Option<String> {
    let is_in = |digits: &str, base| !digits.is_empty() && digits.chars().all(|c| c.is_digit(base));
    let bare = text.trim_end_matches(['u', 'U', 'l', 'L']);
    // C reads a leading zero as octal.
    let is_c = bare
        .strip_prefix("0x")
        .map_or(is_in(bare, 10) && !bare.starts_with('0'), |hex| is_in(hex, 16));
    let (hint, rewrite) = match text.strip_suffix(['h', 'H']) {
        Some(hex) if is_in(hex, 16) && !is_in(hex, 10) => {
            ("hexadecimal is written", format!("0x{hex}"))
        }
        _ if is_c && bare != text => ("a number has no type, so write", bare.into()),
        _ => return None,
    };
    compiles(&rewrite).then(|| format!("{hint} `{rewrite}`"))
}

fn for_commas(text: &str) -> Option<String> {
    let is_numeric =
        text.trim_start_matches(['-', '+']).chars().all(|c| c.is_ascii_digit() || ",.".contains(c));
    let (_, after) = text.rsplit_once(',').filter(|_| is_numeric)?;
    let (point, plain, apart) =
        (text.replace('.', "").replace(',', "."), text.replace(',', ""), text.replace(',', " "));
    let is_number = |text: &str| text.parse::<f64>().is_ok();
    let is_grouped = |group: &str| group.split('.').next().is_some_and(|digits| digits.len() == 3);
    let is_decimal = text.matches(',').count() == 1
        && !after.contains('.')
        && text.split(['.', ',']).skip(1).filter(|&group| group != after).all(is_grouped);
    let is_thousands = text.split(',').skip(1).all(is_grouped)
        && text.find('.').is_none_or(|at| Some(at) > text.rfind(','));
    let readings = [
        (is_decimal && is_number(&point), point, "a decimal"),
        (is_thousands && is_number(&plain), plain, "thousands"),
        (apart.split(' ').all(is_number), apart, "separate values"),
    ];
    let readings = readings.into_iter().filter(|reading| reading.0 && !after.is_empty());
    let readings: Vec<_> = readings.map(|(_, text, what)| format!("`{text}` for {what}")).collect();
    Some(match readings.is_empty() {
        true => "values are separated by spaces alone".into(),
        false => format!("write {}", readings.join(", or ")),
    })
}

/// Splits text into numbers, names and single signs.
fn pieces(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let run = |belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
        let length = match first {
            '0'..='9' | '.' => {
                let is_number = |&end: &usize| {
                    text.get(..end).is_some_and(|start| start.parse::<f64>().is_ok())
                };
                (1..=text.len()).rfind(is_number).unwrap_or(1)
            }
            _ if first.is_alphabetic() => run(|c| c.is_alphanumeric() || c == '_'),
            _ if PAIRS.iter().any(|pair| text.starts_with(pair)) => 2,
            _ => first.len_utf8(),
        };
        if !is_blank(first) {
            pieces.push(&text[..length]);
        }
        text = &text[length..];
    }
    pieces
}

fn is_operand(piece: &str) -> bool {
    is_name(piece) || piece.parse::<f64>().is_ok()
}

fn precedence(sign: &str) -> Option<u8> {
    match sign {
        "<" | ">" | "<=" | ">=" | "==" | "!=" | "<>" => Some(COMPARISON),
        "<<" | ">>" => Some(2),
        "+" | "-" => Some(3),
        "*" | "/" | "%" => Some(PRODUCT),
        "^" | "**" => Some(5),
        _ => None,
    }
}

const COMPARISON: u8 = 1;
const PRODUCT: u8 = 4;

/// The words of an infix formula in the order that rpnc takes them; `None` if it is no formula.
pub fn to_postfix<'a>(pieces: &[&'a str], vocabulary: Vocabulary) -> Option<Vec<&'a str>> {
    // Languages differ on what `a < b < c` means.
    let comparisons = pieces.iter().filter(|piece| precedence(piece) == Some(COMPARISON));
    let mut reader = Infix { pieces, vocabulary, postfix: Vec::new() };
    reader.formula(0).filter(|()| comparisons.count() < 2)?;
    reader.pieces.is_empty().then_some(reader.postfix)
}

struct Infix<'p, 'a> {
    pieces: &'p [&'a str],
    vocabulary: Vocabulary,
    postfix: Vec<&'a str>,
}

impl Infix<'_, '_> {
    fn takes(&mut self, piece: &str) -> bool {
        self.pieces.first() == Some(&piece) && self.pieces.split_off_first().is_some()
    }

    /// Whether a built-in word makes one value of so many. A name of the user's is taken for a value.
    fn has_arity(&self, word: &str, arity: usize) -> bool {
        let action = self.vocabulary.find(word).map(|operator| operator.action);
        action.map_or((0, 1), |action| (action.pops(), action.puts())) == (arity, 1)
            && action.is_none_or(Action::is_elementwise)
    }

    /// Reads operands joined by signs that bind more tightly than `floor`.
    fn formula(&mut self, floor: u8) -> Option<()> {
        self.operand()?;
        while let Some(&sign) = self.pieces.first()
            && let Some(level) = precedence(sign).filter(|&level| level > floor)
        {
            self.takes(sign);
            // Powers group from the right.
            self.formula(level.min(PRODUCT))?;
            self.postfix.push(match sign {
                "-" if !self.vocabulary.minus_subtracts() => "sub",
                // Ours drops the fraction of its exponent.
                "**" => "^",
                sign => sign,
            });
        }
        Some(())
    }

    fn operand(&mut self) -> Option<()> {
        match *self.pieces.split_off_first()? {
            "-" => self.formula(PRODUCT).map(|()| self.postfix.push("neg")),
            "(" => self.formula(0).filter(|()| self.takes(")")),
            function if is_name(function) && self.takes("(") => {
                let mut arity = 0;
                while arity == 0 || self.takes(",") {
                    self.formula(0)?;
                    arity += 1;
                }
                (self.takes(")") && self.has_arity(function, arity))
                    .then(|| self.postfix.push(function))
            }
            operand => (is_operand(operand) && self.has_arity(operand, 0))
                .then(|| self.postfix.push(operand)),
        }
    }
}
