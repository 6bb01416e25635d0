//! Dialects. They differ only in how text becomes tokens and which words there are; the compiler,
//! the machine and the numbers are the same for all. dc is not one of these: see `crate::dc`.

pub mod rpnl;

use crate::error::Error;
use crate::lexer::{Lexed, Lexer, Slips};
use crate::number::Context;
use crate::number::functions::inverse_trig;
use crate::ops::Action::Binary;
use crate::ops::{Operator, Role, Vocabulary, quick_row, row};
use crate::program::{Compiled, Options, Program};
use crate::source::Source;

/// Everything that sets a dialect apart.
#[derive(Debug)]
pub struct Language {
    pub vocabulary: Vocabulary,
    /// Whether the stack can be empty.
    pub strict: bool,
    /// Whether poles and domain errors give infinities and NaN.
    pub ieee: bool,
    /// Whether `1.5D3` is a number.
    pub has_fortran_exponents: bool,
    /// Whether it is rpn-l, whose expressions wait for a command, and which never approximates.
    pub has_commands: bool,
}

pub static NATIVE: Language = Language {
    vocabulary: Vocabulary { own: &[], inherits: |_| true, has_letter_variables: false },
    strict: false,
    ieee: false,
    has_fortran_exponents: false,
    has_commands: false,
};

pub static RADS: Language = Language {
    vocabulary: Vocabulary { own: &[], inherits: is_rads_keyword, has_letter_variables: false },
    strict: true,
    ieee: true,
    has_fortran_exponents: true,
    ..NATIVE
};

pub static AVISYNTH: Language = Language {
    vocabulary: Vocabulary { own: AVISYNTH_ROWS, inherits: |_| true, has_letter_variables: true },
    strict: true,
    ieee: true,
    ..NATIVE
};

pub static RPNL: Language =
    Language { vocabulary: rpnl::library::VOCABULARY, strict: true, has_commands: true, ..NATIVE };

#[rustfmt::skip]
const AVISYNTH_ROWS: &[Operator] = &[
    quick_row!("-", "x y", "x less y", "5 3 - => 2",
        |x, y, context| Ok(context.difference(x, y))),
    row("atan2", "x y", "the angle of the point (x, y)", "0 1 atan2 => 1.5707963267948966",
        Binary(|x, y, context| inverse_trig::atan2(y, x, context))).with_role(Role::Curved),
];

/// The table's names in capitals are RADS's, but for the constants of math.h.
fn is_rads_keyword(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_uppercase()) && !word.starts_with("M_")
}

impl Language {
    /// The tokens of several texts, one after another. Not for rpn-l.
    pub fn tokens<'a>(
        &self,
        sources: impl Iterator<Item = &'a Source>,
        context: &'a Context,
        gathers: bool,
        slips: Option<&'a Slips>,
    ) -> impl Iterator<Item = Lexed<'a>> {
        sources.flat_map(move |source| {
            Lexer::new(source, context, self.has_fortran_exponents).gathering(gathers).noting(slips)
        })
    }

    pub fn compile<'a>(
        &self,
        sources: impl Iterator<Item = &'a Source>,
        program: &mut Program,
        context: &'a Context,
        options: Options,
    ) -> Result<Compiled, Error> {
        let (slips, sources) = (Slips::default(), sources.map(|source| source as &Source));
        let tokens = self.tokens(sources, context, !options.traces, Some(&slips));
        let compiled = program.compile(tokens, options)?;
        Ok(Compiled { slips: slips.take(), ..compiled })
    }
}
