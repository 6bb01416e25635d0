//! Program text, and positions in it.
//!
//! All the texts of a run share one range of offsets, so a [`Span`] alone says which text it is in.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The most bytes of program text in one run. It keeps offsets within 32 bits, and endless input
/// from filling the memory.
pub const MAX_TEXT: usize = 500_000_000;
/// Joins command-line arguments into one text. It is a space that also ends a comment.
pub const ARGUMENT_BREAK: char = '\x1f';
/// The byte-order mark, in UTF-8.
pub const BOM: &[u8] = b"\xef\xbb\xbf";

/// A range of bytes in the program text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }
}

/// One text: a file, a line at the prompt, or arguments that stood in a row.
#[derive(Debug, Default)]
pub struct Source {
    /// The name of the file, if it came from one.
    pub name: Option<String>,
    pub text: String,
    /// The offset of its first byte.
    pub start: usize,
    /// Whether it was in no Unicode encoding, and was taken for Windows-1252.
    pub is_legacy: bool,
}

impl Source {
    /// Reads bytes in whichever encoding they were saved.
    pub fn decode(name: Option<String>, bytes: Vec<u8>) -> Self {
        let (text, is_legacy) = match utf16_encoding(&bytes) {
            Some(encoding) => (encoding.decode(&bytes).0.into_owned(), false),
            None => match String::from_utf8(bytes) {
                Ok(text) => (text, false),
                Err(error) => (WINDOWS_1252.decode(error.as_bytes()).0.into_owned(), true),
            },
        };
        Self { name, text, start: 0, is_legacy }
    }
}

impl From<&str> for Source {
    fn from(text: &str) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

/// The byte order of text in UTF-16, by its mark or else by the zero half of its first character.
pub fn utf16_encoding(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The texts of a run, in order.
#[derive(Debug, Default)]
pub struct Sources(Vec<Source>);

impl Sources {
    /// The offset that the next text will start at.
    pub fn end(&self) -> usize {
        self.0.last().map_or(0, |last| last.start + last.text.len() + 1)
    }

    pub fn add(&mut self, source: Source) {
        self.0.push(Source { start: self.end(), ..source });
    }

    pub fn all(&self) -> &[Source] {
        &self.0
    }

    /// The text that a span starts in, and the part of that text which it covers.
    pub fn locate(&self, span: Span) -> (&Source, Range<usize>) {
        let Range { start, end } = span.range();
        let source = &self.0[self.0.partition_point(|source| source.start <= start) - 1];
        (source, start - source.start..(end - source.start).min(source.text.len()))
    }

    pub fn text(&self, span: Span) -> &str {
        let (source, range) = self.locate(span);
        &source.text[range]
    }
}

/// Users' text as it goes into a message: short, and with nothing in it that a terminal obeys.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown = text.chars().take(LONGEST).map(visible);
    shown.chain(text.chars().nth(LONGEST).map_or("", |_| "...").chars()).collect()
}

/// A character, or a stand-in of one column for a control character.
pub fn visible(c: char) -> char {
    match c {
        '\t' | '\n' | '\r' | '\u{feff}' | ARGUMENT_BREAK => ' ',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}
