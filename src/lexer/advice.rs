//! What to type instead of text that is no token.

use super::{PAIRS, is_blank, is_name};

/// Longer text is data gone astray, not a slip of the hand.
const LONGEST: usize = 200;

pub fn for_text(text: &str) -> Option<String> {
    if text.len() > LONGEST {
        return None;
    }
    if let Some(advice) = for_commas(text) {
        return Some(advice);
    }
    if text.strip_suffix("/0").is_some_and(|num| num.parse::<i64>().is_ok()) {
        return None;
    }
    let pieces = pieces(text);
    let dc = "; to run a dc program, use --dc";
    if matches!(pieces[..], [.., _, "p" | "k"]) {
        return Some(format!("rpnc prints the stack by itself, and needs no precision{dc}"));
    }
    if let Some(postfix) = to_postfix(&pieces).filter(|postfix| postfix.len() > 1) {
        return Some(format!("the operator goes after its operands: `{}`", postfix.join(" ")));
    }
    let is_token = |piece: &&str| is_operand(piece) || precedence(piece).is_some();
    match pieces[..] {
        ["$", name] if is_name(name) => Some(format!("a variable or a column is just `{name}`")),
        [name, "|"] | [name, "|", _] if is_name(name) => {
            Some(format!("a function of one argument is `BODY {name}|1`"))
        }
        [_, _, ..] if pieces.iter().all(is_token) => {
            let dc = if pieces.iter().any(|piece| matches!(*piece, "p" | "k" | "v" | "d")) {
                dc
            } else {
                ""
            };
            Some(format!("put spaces between words: `{}`{dc}", pieces.join(" ")))
        }
        ["~"] => Some(format!("a quotient and a remainder come from `divmod`{dc}")),
        ["|"] => Some(format!("a modular power is `modpow`, and bitwise or is `bor`{dc}")),
        _ => None,
    }
}

fn for_commas(text: &str) -> Option<String> {
    let is_numeric =
        text.trim_start_matches(['-', '+']).chars().all(|c| c.is_ascii_digit() || ",.".contains(c));
    let (_, after) = text.rsplit_once(',').filter(|_| is_numeric)?;
    let (point, plain, apart) =
        (text.replace('.', "").replace(',', "."), text.replace(',', ""), text.replace(',', " "));
    Some(match after.split('.').next().map(str::len) {
        Some(0) => "values are separated by spaces alone".into(),
        Some(3) if after.contains('.') || text.matches(',').count() > 1 => {
            format!("leave out the commas: `{plain}`")
        }
        Some(3) => format!("write `{plain}` for thousands, or `{point}` for a decimal"),
        _ if after.contains('.') || text.matches(',').count() > 1 => {
            format!("separate values with spaces: `{apart}`")
        }
        _ => format!("write `{point}` for a decimal, or `{apart}` for two values"),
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
        "<" | ">" | "<=" | ">=" | "==" | "!=" | "<>" | "<<" | ">>" => Some(1),
        "+" | "-" => Some(2),
        "*" | "/" | "%" => Some(3),
        "^" | "**" => Some(4),
        _ => None,
    }
}

/// The words of an infix formula in the order that rpnc takes them; `None` if it is no formula.
pub fn to_postfix<'a>(pieces: &[&'a str]) -> Option<Vec<&'a str>> {
    let mut reader = Infix { pieces, postfix: Vec::new() };
    reader.formula(0)?;
    reader.pieces.is_empty().then_some(reader.postfix)
}

struct Infix<'p, 'a> {
    pieces: &'p [&'a str],
    postfix: Vec<&'a str>,
}

impl Infix<'_, '_> {
    fn takes(&mut self, piece: &str) -> bool {
        self.pieces.first() == Some(&piece) && self.pieces.split_off_first().is_some()
    }

    /// Reads operands joined by signs that bind more tightly than `floor`.
    fn formula(&mut self, floor: u8) -> Option<()> {
        self.operand()?;
        while let Some(&sign) = self.pieces.first()
            && let Some(level) = precedence(sign).filter(|&level| level > floor)
        {
            self.takes(sign);
            // Powers group from the right.
            self.formula(level.min(3))?;
            self.postfix.push(if sign == "-" { "sub" } else { sign });
        }
        Some(())
    }

    fn operand(&mut self) -> Option<()> {
        match *self.pieces.split_off_first()? {
            "-" => self.formula(3).map(|()| self.postfix.push("neg")),
            "(" => self.formula(0).filter(|()| self.takes(")")),
            function if is_name(function) && self.takes("(") => {
                self.formula(0)?;
                while self.takes(",") {
                    self.formula(0)?;
                }
                self.takes(")").then(|| self.postfix.push(function))
            }
            operand => is_operand(operand).then(|| self.postfix.push(operand)),
        }
    }
}
