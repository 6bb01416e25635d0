//! Text to tokens with spans.
//!
//! Spaces divide the text into chunks. A chunk is one token, or one token with operator symbols
//! after it, as in `3+`. Anything else is an error: no other place to split is guessed.

pub mod advice;
mod brackets;
mod slips;

use std::borrow::Cow;

use crate::array::Value;
use crate::error::{Error, Fault, MAX_VALUES};
use crate::number::literal::{self, LiteralError};
use crate::number::{Context, Number, Short};
use crate::source::{ARGUMENT_BREAK, Source, Span, excerpt};

pub use slips::{Slip, Slips};

/// The most arguments of a function.
pub const MAX_ARITY: usize = u16::MAX as usize;
/// The words that are two symbols.
const PAIRS: [&str; 8] = ["**", "<=", ">=", "==", "!=", "<>", "<<", ">>"];
/// More numbers in a row than this are data.
const LONG_STREAK: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    Literal(Value),
    /// A long run of plain numbers, from a lexer that [gathers them](Lexer::gathering).
    Literals(Vec<Value>),
    /// An operator, or a name of the user's.
    Word(Cow<'a, str>),
    /// `$0`, `$1`, …
    Argument(usize),
    /// `${unit price}`
    Column(&'a str),
    /// `"text"`, in which a quote is written twice.
    Text(String),
    /// `=x` and `@x^`, or `@x`, which keeps the value on the stack.
    Store {
        name: Cow<'a, str>,
        keeps: bool,
    },
    /// `name|2`, or `name@2`, which is a loop.
    Define {
        name: Cow<'a, str>,
        arity: usize,
        loops: bool,
    },
    Open(Bracket),
    Close(Bracket),
}

/// What encloses code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bracket {
    /// `{ … }`, a block.
    Curly,
    /// `[ … ]`, an array that has more in it than numbers.
    Square,
}

/// How a dialect reads numbers.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    /// Whether `1.5D3` is a number.
    pub has_fortran_exponents: bool,
    /// Whether `15%` is an error, and not `15 %`.
    pub refuses_percent: bool,
}

impl Spelling {
    pub const NATIVE: Self = Self { has_fortran_exponents: false, refuses_percent: false };
    pub const FORTRAN: Self = Self { has_fortran_exponents: true, ..Self::NATIVE };
}

pub type Lexed<'a> = Result<(Token<'a>, Span), Error>;

/// An iterator over the tokens of one text.
pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// The offset of the text among all sources.
    start: usize,
    context: &'a Context,
    spelling: Spelling,
    /// Whether the text is command-line arguments.
    is_arguments: bool,
    gathers: bool,
    /// How many plain numbers have just come in a row.
    streak: usize,
    slips: Option<&'a Slips>,
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Lexed<'a>;

    #[inline]
    fn next(&mut self) -> Option<Lexed<'a>> {
        self.skip_blanks_and_comments();
        let from = self.at;
        let number = self.short_number();
        self.streak = if number.is_some() { self.streak + 1 } else { 0 };
        let token = match number {
            Some(first) if self.gathers && self.streak > LONG_STREAK => {
                Ok(self.run_of_numbers(first))
            }
            Some(short) => Ok(Token::Literal(short.number().into())),
            None if self.at == self.text.len() => return None,
            None => self.token(),
        };
        Some(token.map(|token| (token, self.span(from, self.at))))
    }
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a Source, context: &'a Context, spelling: Spelling) -> Self {
        let (text, start) = (&source.text, source.start);
        Self {
            text,
            at: 0,
            start,
            context,
            spelling,
            is_arguments: source.name.is_none(),
            gathers: false,
            streak: 0,
            slips: None,
        }
    }

    /// Lets a column of numbers be one token, which is several times as fast as a token each.
    pub fn gathering(self, gathers: bool) -> Self {
        Self { gathers, ..self }
    }

    pub fn noting(self, slips: Option<&'a Slips>) -> Self {
        Self { slips, ..self }
    }

    fn run_of_numbers(&mut self, first: Short) -> Token<'a> {
        let mut values = vec![first.number().into()];
        while values.len() <= MAX_VALUES {
            self.skip_blanks_and_comments();
            match self.short_number() {
                Some(short) => values.push(short.number().into()),
                None => break,
            }
        }
        Token::Literals(values)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn span(&self, from: usize, to: usize) -> Span {
        Span::new(self.start + from, self.start + to)
    }

    #[inline(always)]
    fn skip_blanks_and_comments(&mut self) {
        loop {
            self.at += match self.text.as_bytes().get(self.at) {
                Some(b' ' | b'\n') => 1,
                Some(b'#') => self.comment_length(),
                Some(b'$'..=b'~') => return,
                _ => match self.rest().chars().next() {
                    Some(c) if is_blank(c) => c.len_utf8(),
                    _ => return,
                },
            };
        }
    }

    fn comment_length(&self) -> usize {
        let length = self.rest().find(['\n', '\r', ARGUMENT_BREAK]).unwrap_or(self.rest().len());
        self.notice_comment(length);
        length
    }

    /// The shortcut for a plain decimal that stands alone, as nearly all piped data does.
    #[inline(always)]
    fn short_number(&mut self) -> Option<Short> {
        let rest = &self.text.as_bytes()[self.at..];
        let (number, length) = literal::short_decimal(rest)?;
        if !rest.get(length).is_none_or(u8::is_ascii_whitespace) || !self.context.admits_small() {
            return None;
        }
        self.at += length;
        Some(number)
    }

    /// The text up to the next blank, comment or bracket.
    fn chunk(&self) -> &'a str {
        let (rest, ends) = (self.rest(), |c| is_blank(c) || "#[]{}".contains(c));
        &rest[..rest.find(ends).unwrap_or(rest.len())]
    }

    fn token(&mut self) -> Result<Token<'a>, Error> {
        let rest = self.rest();
        if rest.starts_with('[')
            && let Some(array) = self.array()?
        {
            return Ok(Token::Literal(array.into()));
        }
        let bracket = match rest.as_bytes()[0] {
            b'[' => Some(Token::Open(Bracket::Square)),
            b']' => Some(Token::Close(Bracket::Square)),
            b'{' => Some(Token::Open(Bracket::Curly)),
            b'}' => Some(Token::Close(Bracket::Curly)),
            _ => None,
        };
        if let Some(bracket) = bracket {
            self.at += 1;
            return Ok(bracket);
        }
        if rest.starts_with("${") {
            return self.column();
        }
        if rest.starts_with('"') {
            return self.text();
        }
        if let Some(number) = self.printed_number()? {
            return Ok(Token::Literal(number.into()));
        }
        let chunk = self.chunk();
        let (token, length) =
            self.first_token_of(chunk).map_err(|fault| self.refuse(chunk, fault))?;
        if let Token::Literal(_) = token {
            self.notice_after(chunk);
            if self.spelling.refuses_percent && chunk[length..].starts_with('%') {
                return Err(self.refuse_percent(&chunk[..length]));
            }
        }
        self.at += length;
        if matches!(&token, Token::Literal(Value::Number(number)) if number.is_measured()) {
            self.skip_approximation(true);
        }
        Ok(token)
    }

    fn first_token_of(&self, chunk: &'a str) -> Result<(Token<'a>, usize), Fault> {
        let head = chunk.trim_end_matches(is_symbol);
        if head.is_empty() {
            let is_pair = PAIRS.iter().any(|pair| chunk.starts_with(pair));
            let length = if is_pair { 2 } else { chunk.ceil_char_boundary(1) };
            return Ok((Token::Word(to_ascii(&chunk[..length])), length));
        }
        if let Some(name) = head.strip_prefix(['=', '@']).filter(|name| is_name(name)) {
            let has_caret = head.starts_with('@') && chunk[head.len()..].starts_with('^');
            let keeps = head.starts_with('@') && !has_caret;
            return Ok((
                Token::Store { name: self.free_name(name)?, keeps },
                head.len() + usize::from(has_caret),
            ));
        }
        Ok((self.whole_token(head)?, head.len()))
    }

    fn whole_token(&self, text: &'a str) -> Result<Token<'a>, Fault> {
        if let Some(index) = text.strip_prefix('$').and_then(count) {
            return Ok(Token::Argument(index?));
        }
        if let Some((name, arity)) = text.split_once(['|', '@']).filter(|(name, _)| is_name(name))
            && let Some(arity) = count(arity)
        {
            return Ok(Token::Define {
                name: self.free_name(name)?,
                arity: arity?,
                loops: text.contains('@'),
            });
        }
        if is_name(text) && !is_numeric_name(text) {
            return Ok(Token::Word(to_ascii(text)));
        }
        match self.number(text) {
            Ok(number) => Ok(Token::Literal(number.into())),
            Err(LiteralError::Malformed) => Err(Fault::NoToken(text.into())),
            Err(error) => Err(Fault::in_literal(text, error)),
        }
    }

    fn number(&self, text: &str) -> Result<Number, LiteralError> {
        let text = to_ascii(text);
        match literal::parse(&text, self.context) {
            Err(LiteralError::Malformed) if self.spelling.has_fortran_exponents => {
                literal::parse(&text.replace(['D', 'd'], "e"), self.context)
            }
            parsed => parsed,
        }
    }

    /// A name that the user may give a meaning.
    fn free_name(&self, name: &'a str) -> Result<Cow<'a, str>, Fault> {
        match is_numeric_name(name) {
            true => Err(Fault::Syntax(format!("`{name}` is a number, and cannot be a name"))),
            false => Ok(to_ascii(name)),
        }
    }

    fn column(&mut self) -> Result<Token<'a>, Error> {
        let Some((name, _)) = self.rest()[2..].split_once('}') else {
            return Err(
                Fault::syntax("this `${` is never closed").at(self.span(self.at, self.at + 2))
            );
        };
        self.at += name.len() + 3;
        Ok(Token::Column(name.trim()))
    }

    fn text(&mut self) -> Result<Token<'a>, Error> {
        let (opening, mut pieces) = (self.span(self.at, self.at + 1), Vec::new());
        while let Some(rest) = self.rest().strip_prefix('"') {
            let unclosed = || Fault::syntax("this `\"` is never closed").at(opening);
            let (piece, _) = rest.split_once('"').ok_or_else(unclosed)?;
            pieces.push(piece);
            self.at += piece.len() + 2;
        }
        Ok(Token::Text(pieces.join("\"")))
    }

    fn refuse_percent(&self, number: &str) -> Error {
        let share = self.number(number).map(|share| share.div_nonzero(&100.into()).to_string());
        let share = share.ok().filter(|share| share.len() < number.len() + 6);
        let (text, number) = (&self.rest()[..=number.len()], excerpt(number));
        let share = share.unwrap_or_else(|| format!("{number} 100 /"));
        let fault = Fault::Syntax(format!("`{number}%` could be a percentage, or a remainder"));
        self.refuse(text, fault)
            .with_hint(format!("write `{share}` for a percentage, or `{number} %` for a remainder"))
    }

    /// The error for the text that starts here.
    fn refuse(&self, text: &str, fault: Fault) -> Error {
        let hint = match fault {
            Fault::Ambiguous(ref minutes, LiteralError::EitherMinutes) => Some(format!(
                "write `{minutes}in` for minutes, or read the prefix milli with --from si"
            )),
            Fault::Ambiguous(_, error) if text.ends_with('k') => error.remedy().map(|remedy| {
                format!("{remedy}; rpnc needs no precision, and runs dc programs with --dc")
            }),
            _ => None,
        };
        fault.at(self.span(self.at, self.at + text.len())).with_hint(hint)
    }
}

/// Reads text that must be one literal, and nothing else.
pub fn single_literal(text: &str, context: &Context) -> Result<Value, Error> {
    let source = Source::from(text);
    let mut tokens = Lexer::new(&source, context, Spelling::FORTRAN);
    match (tokens.next().transpose()?, tokens.next()) {
        (Some((Token::Literal(value), _)), None) => Ok(value),
        _ => Err(Fault::in_literal(text, LiteralError::Malformed).at(Span::new(0, text.len()))),
    }
}

/// Whether a character only separates tokens. Byte-order marks and zero-width spaces do.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, ARGUMENT_BREAK | '\u{feff}' | '\u{200b}')
}

fn is_symbol(c: char) -> bool {
    "+-*/\\^%@<>=!?−–×÷".contains(c)
}

/// Whether text has the form of a name: a letter or `_`, then letters, digits and `_`.
pub fn is_name(text: &str) -> bool {
    let is_negative_number = matches!(text.as_bytes(), [b'_', b'0'..=b'9', ..]);
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !is_negative_number
}

fn is_numeric_name(name: &str) -> bool {
    literal::special(name).is_some()
}

/// The count after `$`, `|` or `@`; `None` if the text is not digits.
pub fn count(digits: &str) -> Option<Result<usize, Fault>> {
    let too_many =
        || Fault::Syntax(format!("the limit is {MAX_ARITY} arguments or numbered columns"));
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| digits.parse().ok().filter(|&count| count <= MAX_ARITY).ok_or_else(too_many))
}

/// Text with the signs that documents and keyboards produce put back as they would be typed.
pub fn to_ascii(text: &str) -> Cow<'_, str> {
    match text {
        _ if text.is_ascii() => Cow::Borrowed(text),
        "π" => Cow::Borrowed("pi"),
        _ => Cow::Owned(text.replace(['−', '–'], "-").replace('×', "*").replace('÷', "/")),
    }
}
