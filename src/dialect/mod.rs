//! Dialects. They differ only in how text becomes tokens and which words there are; the compiler,
//! the machine and the numbers are the same for all. dc is not one of these: see `crate::dc`.

pub mod rpnl;

use crate::error::{Error, Fault};
use crate::lexer::{self, Lexed, Lexer, Slips, Spelling, advice};
use crate::number::Context;
use crate::number::functions::inverse_trig;
use crate::ops::Action::Binary;
use crate::ops::{Operator, Role, Vocabulary, lowered, row};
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
    pub spelling: Spelling,
    /// Whether it is rpn-l, whose expressions wait for a command, and which never approximates.
    pub has_commands: bool,
}

pub static NATIVE: Language = Language {
    vocabulary: Vocabulary { own: &[], inherits: |_| true, has_letter_variables: false },
    strict: false,
    ieee: false,
    spelling: Spelling::NATIVE,
    has_commands: false,
};

pub static STANDARD: Language = Language {
    vocabulary: Vocabulary {
        own: &[SUBTRACT],
        inherits: |word| !is_rads_keyword(word),
        has_letter_variables: false,
    },
    strict: true,
    spelling: Spelling { refuses_percent: true, ..Spelling::NATIVE },
    ..NATIVE
};

/// The native words, but that `-` subtracts. It shows what a program may have been meant to do.
pub const SUBTRACTING: Vocabulary = Vocabulary { own: &[SUBTRACT], ..NATIVE.vocabulary };

pub static RADS: Language = Language {
    vocabulary: Vocabulary { own: &[], inherits: is_rads_keyword, has_letter_variables: false },
    strict: true,
    ieee: true,
    spelling: Spelling::FORTRAN,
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
const SUBTRACT: Operator = row("-", "x y", "x less y", "5 3 - => 2",
    Binary(|x, y, context| Ok(context.difference(x, y)))).also_complex()
    .lowered(|[x, y, _]| x - y);

#[rustfmt::skip]
const AVISYNTH_ROWS: &[Operator] = &[
    SUBTRACT,
    row("atan2", "x y", "the angle of the point (x, y)", "0 1 atan2 => 1.5707963267948966",
        Binary(|x, y, context| inverse_trig::atan2(y, x, context))).with_role(Role::Curved)
        .lowered(|[x, y, _]| lowered::atan2(y, x)),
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
            Lexer::new(source, context, self.spelling).gathering(gathers).noting(slips)
        })
    }

    pub fn compile(
        &self,
        sources: &[Source],
        program: &mut Program,
        context: &Context,
        options: Options,
    ) -> Result<Compiled, Error> {
        let slips = Slips::default();
        let tokens = self.tokens(sources.iter(), context, !options.traces, Some(&slips));
        match program.compile(tokens, options) {
            Ok(compiled) => Ok(Compiled { slips: slips.take(), ..compiled }),
            Err(error) => Err(self.advise(error, sources, program, context, options)),
        }
    }

    /// Adds what to type in place of text that is no token. A rewrite is offered only if the whole
    /// program then compiles.
    fn advise(
        &self,
        error: Error,
        sources: &[Source],
        program: &Program,
        context: &Context,
        options: Options,
    ) -> Error {
        /// A longer program is not compiled again for the sake of a hint.
        const LONGEST: usize = 1 << 20;
        let is_unread = matches!(error.fault(), Fault::NoToken(_) | Fault::Syntax(_));
        let Some(range) = error.range().filter(|_| is_unread && error.hint().is_none()) else {
            return error;
        };
        let Some(index) = sources.iter().rposition(|source| source.start <= range.start) else {
            return error;
        };
        let Source { text, start, .. } = &sources[index];
        let (before, rest) = text.split_at(range.start - start);
        let Some((typed, after)) = rest.split_at_checked(range.len()) else { return error };
        let compiles = |rewrite: &str| {
            let rewritten = Source::from(format!("{before} {rewrite} {after}").as_str());
            let all = sources[..index].iter().chain([&rewritten]).chain(&sources[index + 1..]);
            sources.iter().map(|source| source.text.len()).sum::<usize>() < LONGEST
                && program.clone().compile(self.tokens(all, context, true, None), options).is_ok()
        };
        let is_alone = [before, after].iter().all(|side| side.chars().all(lexer::is_blank));
        let typed = lexer::to_ascii(typed);
        let hint = program.names.foreign(&typed);
        error.with_hint(
            hint.or_else(|| advice::for_text(&typed, is_alone, self.vocabulary, &compiles)),
        )
    }
}
