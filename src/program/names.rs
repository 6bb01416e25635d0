//! Names and their slots. A name is looked up once, when compiled; the machine sees only slots.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use super::hints;
use crate::error::{Error, Fault};
use crate::lexer::is_name;
use crate::ops::{self, Operator, Vocabulary};
use crate::source::Span;

/// The place of a name in [`Names`], and of its value in the machine.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct Slot(u32);

impl Slot {
    /// So many slots, from the first.
    pub fn range(first: u32, count: u32) -> impl Iterator<Item = Self> {
        (first..first + count).map(Self)
    }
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
    /// A column of which the program sees one cell at a time.
    Cell,
}

/// What the user has made of a name, as far as the compiler has read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Input,
    Variable,
    Function(usize),
    /// With the place of its block.
    Word(u32),
}

impl Meaning {
    pub fn arity(self) -> usize {
        match self {
            Self::Function(arity) => arity,
            Self::Input | Self::Variable | Self::Word(_) => 0,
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
    /// The comparison that it stands for, if it is one of a column with a text.
    pub test: Option<TextTest>,
    /// Whether it belongs to one word, and no other code can name it.
    pub is_local: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TextTest {
    /// As the program writes it.
    pub column: String,
    pub text: String,
    pub is_equal: bool,
}

impl Name {
    pub fn is_column(&self) -> bool {
        matches!(self.input, Some(Input::Column | Input::Cell))
    }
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

    pub fn find(&self, text: &str) -> Option<Slot> {
        self.slots.get(text).copied()
    }

    pub fn slot(&mut self, text: &str) -> Slot {
        if let Some(slot) = self.find(text) {
            return slot;
        }
        let slot = Slot(self.names.len() as u32);
        self.names.push(Name {
            text: text.into(),
            builtin: self.vocabulary.find(text),
            meaning: None,
            input: None,
            test: None,
            is_local: false,
        });
        self.slots.insert(text.into(), slot);
        slot
    }

    /// A new slot for a word's own use of a name. A word that takes operands can still be used before
    /// the name is stored, as in `len =len`. A constant cannot, for that would hide the mistake.
    pub fn local(&mut self, outer: Slot) -> Slot {
        let Name { text, builtin, .. } = self[outer].clone();
        let builtin = builtin.filter(|builtin| builtin.action.pops() > 0);
        self.names.push(Name {
            text,
            builtin,
            meaning: None,
            input: None,
            test: None,
            is_local: true,
        });
        Slot(self.names.len() as u32 - 1)
    }

    /// Gives the names the built-in meanings of another dialect, for the code that is still to come.
    pub fn switch_to(&mut self, vocabulary: Vocabulary) {
        self.vocabulary = vocabulary;
        for name in self.names.iter_mut().filter(|name| !name.is_local) {
            name.builtin = vocabulary.find(&name.text);
        }
    }

    pub fn meanings(&self) -> Vec<Option<Meaning>> {
        self.names.iter().map(|name| name.meaning).collect()
    }

    /// Takes their built-in meaning from the words that came after the first release, if they are
    /// wanted as names.
    pub fn free_later_words(&mut self, is_wanted: impl Fn(&str) -> bool) {
        for word in ops::all()
            .flat_map(Operator::names)
            .filter(|word| is_wanted(word) && ops::is_later(word))
        {
            let slot = self.slot(word);
            self[slot].builtin = None;
        }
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
        self.names
            .iter()
            .filter(|name| !name.is_local)
            .filter_map(|name| Some((name.text.as_str(), name.meaning?)))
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
        if self[slot].is_local {
            let hint =
                "a name that a word stores is its own: give the word that value as an operand";
            return Fault::UnsetLocal(word.clone()).at(span).with_hint(hint.to_owned());
        }
        if self.vocabulary.has_letter_variables && word.len() == 1 || self[slot].meaning.is_some() {
            return Fault::Unset(word.clone())
                .at(span)
                .with_hint(format!("set it with `@{word}`, or --var {word}=VALUE"));
        }
        let unset = || {
            (word.len() < 30 && is_name(word)).then(|| {
                format!("to make it a variable, use --var {word}=VALUE; --list shows the words")
            })
        };
        Fault::UnknownWord(word.clone()).at(span).with_hint(self.advice(word).or_else(unset))
    }

    /// Our spelling of a word or a symbol of another tool.
    pub fn foreign(&self, text: &str) -> Option<String> {
        hints::for_foreign(text, self.vocabulary)
    }

    /// What may have been meant by a word that has no meaning.
    pub fn advice(&self, word: &str) -> Option<String> {
        hints::for_word(word, self.vocabulary, self.defined().map(|(name, _)| name))
    }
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
