//! Names and their slots. A name is looked up once, when compiled; the machine sees only slots.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use crate::error::{Error, Fault};
use crate::ops::{self, Operator, Vocabulary};
use crate::source::Span;

/// The place of a name in [`Names`], and of its value in the machine.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct Slot(u32);

impl Slot {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What is known of a value that comes from outside the program.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Number,
    /// An array, or a value not yet known.
    Array,
    Column,
}

/// What the user has made of a name, as far as the compiler has read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Input,
    Variable,
    Function(usize),
}

impl Meaning {
    pub fn arity(self) -> usize {
        match self {
            Self::Function(arity) => arity,
            Self::Input | Self::Variable => 0,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub builtin: Option<&'static Operator>,
    pub meaning: Option<Meaning>,
    /// What it holds when the program starts, if it is an input.
    pub input: Option<Input>,
}

#[derive(Clone, Debug)]
pub struct Names {
    pub vocabulary: Vocabulary,
    slots: BTreeMap<String, Slot>,
    names: Vec<Name>,
}

impl Names {
    pub fn new(vocabulary: Vocabulary) -> Self {
        Self { vocabulary, slots: BTreeMap::new(), names: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub fn slot(&mut self, text: &str) -> Slot {
        if let Some(&slot) = self.slots.get(text) {
            return slot;
        }
        let slot = Slot(self.names.len() as u32);
        self.names.push(Name {
            text: text.into(),
            builtin: self.vocabulary.find(text),
            meaning: None,
            input: None,
        });
        self.slots.insert(text.into(), slot);
        slot
    }

    /// Makes a name a variable that is set before the program runs.
    pub fn declare(&mut self, slot: Slot, input: Input) {
        (self[slot].meaning, self[slot].input) = (Some(Meaning::Input), Some(input));
    }

    /// What each slot holds when the program starts, if it is an input.
    pub fn inputs(&self) -> impl Iterator<Item = Option<Input>> {
        self.names.iter().map(|name| name.input)
    }

    /// How many values a word takes as things stand; `None` if it has no meaning.
    pub fn arity(&mut self, text: &str) -> Option<usize> {
        let slot = self.slot(text);
        self[slot]
            .meaning
            .map(Meaning::arity)
            .or(self[slot].builtin.map(|builtin| builtin.action.pops()))
    }

    /// The names that the user has given a meaning.
    pub fn defined(&self) -> impl Iterator<Item = (&str, Meaning)> {
        self.names.iter().filter_map(|name| Some((name.text.as_str(), name.meaning?)))
    }

    /// Takes back every meaning given since `earlier` was cloned. Slots stay, for code names them.
    pub fn revert_to(&mut self, earlier: &Self) {
        for (index, name) in self.names.iter_mut().enumerate() {
            name.meaning = earlier.names.get(index).and_then(|name| name.meaning);
        }
    }

    /// The error for a word that has no meaning, with the likeliest fix.
    pub fn unknown(&self, slot: Slot, span: Span) -> Error {
        let word = &self[slot].text;
        if self.vocabulary.has_letter_variables && word.len() == 1 || self[slot].meaning.is_some() {
            return Fault::Unset(word.clone())
                .at(span)
                .with_hint(format!("set it with `@{word}`, or --var {word}=VALUE"));
        }
        Fault::UnknownWord(word.clone()).at(span).with_hint(self.advice(word))
    }

    fn advice(&self, word: &str) -> Option<String> {
        let known = |name: &&str| self.vocabulary.find(name).is_some();
        let alias = ops::find(word).and_then(|operator| operator.names().find(known));
        let native = || habit(word).filter(|_| known(&"dup")).map(String::from);
        let similar = || self.similar(word).map(|similar| format!("did you mean `{similar}`?"));
        let unset = || {
            Some(format!("to make it a variable, use --var {word}=VALUE; --list shows the words"))
        };
        alias
            .map(|alias| format!("in this dialect it is `{alias}`"))
            .or_else(native)
            .or_else(similar)
            .or_else(|| if word.len() < 30 && crate::lexer::is_name(word) { unset() } else { None })
    }

    /// The known word that is spelt most like this one, if any is close.
    pub fn similar(&self, word: &str) -> Option<&str> {
        let lower = word.to_lowercase();
        let allowed = (word.chars().count() / 3).min(2);
        let known = self
            .defined()
            .map(|(name, _)| name)
            .chain(self.vocabulary.words().map(|word| word as &str));
        known
            .filter(|known| known.len().abs_diff(word.len()) <= allowed)
            .map(|known| {
                (
                    strsim::osa_distance(&lower, &known.to_lowercase()),
                    strsim::osa_distance(word, known),
                    known,
                )
            })
            .filter(|(distance, ..)| *distance <= allowed)
            .min_by_key(|(distance, with_case, known)| {
                (*distance, known.len() != word.len(), *with_case)
            })
            .map(|(.., known)| known)
    }
}

/// Advice for a word that is a habit from another tool.
fn habit(word: &str) -> Option<&'static str> {
    Some(match word {
        "p" | "f" | "n" | "P" => {
            "dc prints with this; rpnc prints the stack by itself, so leave it out, or use --dc"
        }
        "k" => {
            "dc sets a precision with this; rpnc needs none, \
             and -p N rounds the output; or use --dc"
        }
        "v" => "dc's `v` is `sqrt` here; or use --dc",
        "d" => "dc's `d` is `dup` here; or use --dc",
        "r" => "dc's `r` is `swap` here; or use --dc",
        "o" => "dc sets the output base with this; here it is --base; or use --dc",
        "x" => "to multiply, use `*`; to set a variable, use `=x` or --var x=VALUE",
        "!" => "the factorial is `fact`, and logical negation is `not`",
        "pow10" => "did you mean `exp10`?",
        "avg" | "average" => "did you mean `mean`?",
        _ => return None,
    })
}

impl Index<Slot> for Names {
    type Output = Name;
    fn index(&self, slot: Slot) -> &Name {
        &self.names[slot.index()]
    }
}

impl IndexMut<Slot> for Names {
    fn index_mut(&mut self, slot: Slot) -> &mut Name {
        &mut self.names[slot.index()]
    }
}
