//! rpn-l's tokens. They need no spaces between them: the longest that fits is taken.

use super::library;
use crate::error::{Error, Fault};
use crate::lexer::{self, Token};
use crate::number::{Context, literal};
use crate::source::{ARGUMENT_BREAK, Source, Span, excerpt};

#[derive(Clone, Copy)]
pub enum Command {
    Print,
    PrintAndKeep,
    PrintAll,
    PrintString,
    Approximate,
    Show,
    Duplicate,
    Drop,
    Clear,
}

const COMMANDS: [(&str, Command); 9] = [
    ("=", Command::Print),
    ("#", Command::PrintAndKeep),
    (">", Command::PrintAll),
    ("&", Command::PrintString),
    ("[]", Command::Approximate),
    (":", Command::Show),
    ("<", Command::Duplicate),
    ("!", Command::Drop),
    ("%", Command::Clear),
];

pub enum Item {
    Token(Token<'static>),
    Command(Command),
}

/// Adds the items of a text to `items`.
pub fn read(
    source: &Source,
    context: &Context,
    items: &mut Vec<(Item, Span)>,
) -> Result<(), Error> {
    let mut rest = source.text.as_str();
    loop {
        rest = rest.trim_start_matches(lexer::is_blank);
        let at = source.text.len() - rest.len();
        let span = |length| Span::new(source.start + at, source.start + at + length);
        let length = if rest.is_empty() {
            return Ok(());
        } else if rest.starts_with(';') || (at == 0 && rest.starts_with("#!/")) {
            rest.find(['\n', '\r', ARGUMENT_BREAK]).unwrap_or(rest.len())
        } else {
            let (item, length) = first_item(rest, context)
                .map_err(|fault| fault.at(span(rest.ceil_char_boundary(1))))?;
            items.push((item, span(length)));
            length
        };
        rest = &rest[length..];
    }
}

/// The item that `text` starts with, and its length.
fn first_item(text: &str, context: &Context) -> Result<(Item, usize), Fault> {
    let owned = |text: &str| text.to_owned().into();
    let first = &text[..text.ceil_char_boundary(1)];
    let (symbol, after) = (lexer::to_ascii(first), &text[first.len()..]);
    let (token, length) = if let name @ 1.. = name_length(text) {
        let (name, after) = text.split_at(name);
        let arity = after.strip_prefix(['|', '@']).map_or("", digits);
        match lexer::count(arity) {
            Some(count) => (
                Token::Define { name: owned(name), arity: count?, loops: after.starts_with('@') },
                name.len() + 1 + arity.len(),
            ),
            None => (Token::Word(owned(name)), name.len()),
        }
    } else if !digits(text).is_empty()
        || (matches!(&*symbol, "+" | "-") && !digits(after).is_empty())
    {
        let whole = first.len() + digits(after).len();
        let below = text[whole..].strip_prefix('/').map_or("", digits);
        let text = &text[..whole + below.len() + usize::from(!below.is_empty())];
        let number = literal::parse(&lexer::to_ascii(text), context)
            .map_err(|error| Fault::in_literal(text, error))?;
        (Token::Literal(number.into()), text.len())
    } else if first == "\"" {
        let (bytes, length) = string(after)?;
        (Token::Literal(context.admit(Ok(library::from_bytes(&bytes)))?.into()), length + 1)
    } else if let ("=", name @ 1..) = (first, name_length(after)) {
        (Token::Store { name: owned(&after[..name]), keeps: false }, name + 1)
    } else if let ("$", Some(index)) = (first, lexer::count(digits(after))) {
        (Token::Argument(index?), digits(after).len() + 1)
    } else if let Some((name, command)) = COMMANDS.iter().find(|(name, _)| text.starts_with(name)) {
        return Ok((Item::Command(*command), name.len()));
    } else if library::VOCABULARY.find(&symbol).is_some() {
        (Token::Word(owned(&symbol)), first.len())
    } else if first == "." {
        return Err(Fault::syntax("rpn-l has no decimals: write a fraction, such as 3/2"));
    } else {
        return Err(Fault::Syntax(format!("`{}` means nothing in rpn-l", excerpt(first))));
    };
    Ok((Item::Token(token), length))
}

fn digits(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_digit).count()]
}

/// A name starts with a letter, and may have `_` or `-` between its letters and digits.
fn name_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let belongs = |index: &usize| match bytes[*index] {
        b'0'..=b'9' => *index > 0,
        b'_' | b'-' => *index > 0 && bytes.get(index + 1).is_some_and(u8::is_ascii_alphanumeric),
        byte => byte.is_ascii_alphabetic(),
    };
    (0..bytes.len()).take_while(belongs).count()
}

/// The bytes of the string whose opening quote was just read, and its length with the closing one.
fn string(text: &str) -> Result<(Vec<u8>, usize), Fault> {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    loop {
        let (byte, length) = match *rest {
            [] => return Err(Fault::syntax("this string is never closed")),
            [b'"', ..] => return Ok((bytes, text.len() - rest.len() + 1)),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', quoted @ (b'\\' | b'"'), ..] => (quoted, 2),
            [b'\\', ..] => {
                let digit = |index: usize| char::from(*rest.get(index)?).to_digit(16);
                let unknown = Fault::syntax(
                    r#"this string has an escape other than \n \r \t \\ \" or two hexadecimal digits"#,
                );
                (
                    digit(1)
                        .zip(digit(2))
                        .map(|(high, low)| (high * 16 + low) as u8)
                        .ok_or(unknown)?,
                    3,
                )
            }
            [byte, ..] => (if char::from(byte) == ARGUMENT_BREAK { b' ' } else { byte }, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}
