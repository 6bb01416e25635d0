//! What the line editor knows of the language: the words to complete, and the colour of the prompt.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use crate::program::Names;

/// The built-in words, the user's names and the prompt's commands.
pub struct Words(BTreeSet<String>);

impl Words {
    pub fn new(names: &Names, commands: &[&'static str]) -> Self {
        let fixed = names.vocabulary.words().chain(commands.iter().copied()).map(String::from);
        Self(fixed.chain(names.defined().map(|(name, _)| name.into())).collect())
    }
}

impl Completer for Words {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start =
            line[..cursor].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        Ok((
            start,
            self.0.iter().filter(|word| word.starts_with(&line[start..cursor])).cloned().collect(),
        ))
    }
}

/// The editor asks for this only where colour is allowed.
impl Highlighter for Words {
    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        format!("\x1b[1;32m{prompt}\x1b[0m").into()
    }
}

impl Hinter for Words {
    type Hint = String;
}

impl Validator for Words {}

impl Helper for Words {}
