//! Programs that run, but likely not as they were meant to. Nothing here changes a result, and the
//! idioms of the never-empty stack (`2 * * *`, `3 +`, `cos`) are no mistakes.

use super::Session;
use crate::lexer::{self, Slip, advice};
use crate::number::{Context, Number};
use crate::ops::{Action, Operator};
use crate::program::{Compiled, Instruction, Operand, Shortage};
use crate::source::{ARGUMENT_BREAK, Source, Sources, Span, excerpt};

/// No longer program is looked at for infix.
const LONGEST_FORMULA: usize = 100;

#[derive(Debug, PartialEq)]
pub struct Mistake {
    pub span: Span,
    pub message: String,
    pub hint: String,
}

/// What is around a program.
#[derive(Clone, Copy)]
pub enum Setting<'a> {
    /// With a test of whether data waits on a pipe that will not be read.
    Command(&'a dyn Fn() -> bool),
    Table,
    /// The stack starts with the cells of a row.
    Row {
        cells: usize,
    },
    /// The stack has what earlier lines left, and later lines will go on with it.
    Prompt,
}

pub(super) fn mistake(
    span: Span,
    message: impl Into<String>,
    hint: impl Into<String>,
) -> Option<Mistake> {
    Some(Mistake { span, message: message.into(), hint: hint.into() })
}

impl Session {
    /// The likely mistakes in the program that was compiled last.
    pub fn mistakes(
        &self,
        compiled: &Compiled,
        texts: &[Source],
        sources: &Sources,
        setting: Setting,
    ) -> Vec<Mistake> {
        let review = Review { session: self, compiled, texts, sources, setting };
        let of_the_stack = review.infix().or_else(|| review.dash_in_data());
        // Running short is an error on a strict stack, which says so itself.
        let may_run_short = !self.machine.stack.shown().is_empty()
            && matches!(setting, Setting::Command(_) | Setting::Table);
        let of_the_stack = of_the_stack
            .or_else(|| may_run_short.then(|| review.shortage()).flatten())
            .or_else(|| review.negation());
        let slips = compiled.slips.iter().filter_map(|&(slip, span)| review.slip(slip, span));
        // RADS has no other word to point to.
        let pitfalls =
            compiled.pitfalls.iter().filter(|_| self.language.vocabulary.find("and").is_some());
        let pitfalls =
            pitfalls.filter_map(|&(pitfall, span)| mistake(span, pitfall.message, pitfall.hint));
        let of_words = pitfalls.chain(review.dropped_exponent()).chain(review.extreme_of_data());
        slips.chain(of_the_stack).chain(of_words).collect()
    }
}

pub(super) struct Review<'a> {
    pub session: &'a Session,
    pub compiled: &'a Compiled,
    /// The texts that were compiled, and those of the whole run.
    pub texts: &'a [Source],
    pub sources: &'a Sources,
    pub setting: Setting<'a>,
}

impl Review<'_> {
    /// The instructions from an address on, without the traces between them.
    pub fn code(
        &self,
        from: usize,
    ) -> impl DoubleEndedIterator<Item = (Instruction, Span)> + Clone {
        let program = &self.session.program;
        let code = program.code[from..].iter().copied().zip(program.spans[from..].iter().copied());
        code.filter(|(step, _)| !matches!(step, Instruction::Trace | Instruction::Return))
    }

    /// Each use of the operator with this name that comes straight after a literal number.
    fn after_literals(&self, name: &str) -> impl Iterator<Item = (&Number, Span, Span)> {
        let code = self.code(self.compiled.start);
        code.clone().zip(code.skip(1)).filter_map(move |((push, before), (apply, span))| {
            let index = match (push, apply) {
                (_, Instruction::Apply(operator)) if operator.name() != name => return None,
                (Instruction::Push(Operand::Constant(index)), Instruction::Apply(_)) => index,
                (Instruction::PushConstants { first, count }, Instruction::Apply(_)) => {
                    first + count - 1
                }
                _ => return None,
            };
            Some((self.session.program.constants[index as usize].as_number()?, before, span))
        })
    }

    fn slip(&self, slip: Slip, span: Span) -> Option<Mistake> {
        let text = excerpt(self.sources.text(span));
        match slip {
            Slip::ShellBase => mistake(
                span,
                "`#` starts a comment, so the rest of the line is not read",
                format!("a number in a base is written `{}`", text.replace('#', "r")),
            ),
            Slip::Debit => mistake(
                span,
                "a number in parentheses is positive in a program",
                "write a minus sign, or read the numbers with --table, where it is negative",
            ),
            Slip::Grouped => mistake(
                span,
                "the no-break space makes two numbers of this",
                "leave it out, or read the numbers with --table, where it is one",
            ),
            Slip::HashNumber if matches!(self.setting, Setting::Prompt) => None,
            Slip::HashNumber => {
                let word = text[1..].split(' ').next().unwrap_or_default().to_lowercase();
                let hint = match word
                    .strip_suffix('h')
                    .filter(|hex| u128::from_str_radix(hex, 16).is_ok())
                {
                    Some(hex) => format!("hexadecimal is written `0x{hex}`"),
                    None => "a number in a base is written as in `0xff` or `0b101`; \
                        a space after the `#` shows that a comment is meant"
                        .into(),
                };
                mistake(span, "`#` starts a comment, so this argument is not read", hint)
            }
            Slip::StandardScript if self.session.language.vocabulary.minus_subtracts() => None,
            Slip::StandardScript => mistake(
                span,
                "this script is written for the standard dialect, and is being run in another",
                "give -s, or run the script as a command",
            ),
        }
    }

    fn infix(&self) -> Option<Mistake> {
        let code: Vec<_> = self.code(self.compiled.entry).take(LONGEST_FORMULA).collect();
        let is_in_place = |(index, (step, _)): (usize, &(Instruction, Span))| match step {
            Instruction::Apply(operator) => (operator.action.pops() > 0) == (index % 2 == 1),
            Instruction::Push(_) => index % 2 == 0,
            _ => false,
        };
        if code.len() < 3 || code.len() % 2 == 0 || !code.iter().enumerate().all(is_in_place) {
            return None;
        }
        let words: Vec<_> =
            code.iter().map(|(_, span)| lexer::to_ascii(self.sources.text(*span))).collect();
        // Any literal or column will do as an operand, so a plain name stands in for each.
        let shape =
            words.iter().enumerate().map(|(index, word)| if index % 2 == 0 { "x" } else { word });
        let mut operands = words.iter().step_by(2);
        let postfix =
            advice::to_postfix(&shape.collect::<Vec<_>>(), self.session.language.vocabulary)?
                .into_iter()
                .map(|word| match word {
                    "x" => operands.next().map(|operand| excerpt(operand)).unwrap_or_default(),
                    sign => sign.into(),
                });
        let postfix = postfix.collect::<Vec<_>>().join(" ");
        mistake(
            code[1].1,
            "this looks like infix",
            format!("the operator goes after its operands: `{postfix}`"),
        )
    }

    /// The likeliest cause of running short of values.
    fn shortage(&self) -> Option<Mistake> {
        (self.percent())
            .or_else(|| self.unused_input())
            .or_else(|| self.compiled.shortages.iter().find_map(|short| self.trivial(short)))
            .or_else(|| self.gap())
    }

    /// The blank that an empty shell variable leaves: at the start of an argument, or beside another.
    fn gap(&self) -> Option<Mistake> {
        let span = self.compiled.shortages.first()?.span;
        let (source, range) = self.sources.locate(span);
        let line = source.text[..range.start].replace(ARGUMENT_BREAK, " ");
        let has_gap = line.starts_with(' ') || line.contains("  ");
        (has_gap && source.name.is_none() && !line.contains('\n')).then_some(())?;
        mistake(
            span,
            "the program runs short of values, and has a gap where one may be missing",
            "an empty shell variable leaves such a gap; --strict makes that an error",
        )
    }

    /// `max` or `min` as all that is done with many values.
    fn extreme_of_data(&self) -> Option<Mistake> {
        let mut code = self.code(self.compiled.entry);
        let (Instruction::Apply(operator), span) = code.next_back()? else { return None };
        let hint = reduction_for(operator)?;
        let (source, range) = self.sources.locate(span);
        let is_alone = source.text[..range.start].rsplit(ARGUMENT_BREAK).next()?.trim().is_empty();
        let cells = if let Setting::Row { cells } = self.setting { cells } else { 0 };
        let is_data = |step| {
            matches!(
                step,
                Instruction::Push(Operand::Constant(_)) | Instruction::PushConstants { .. }
            )
        };
        let has_many = self.compiled.summary.effect.puts > 1 || cells > 2;
        (is_alone && has_many && code.all(|(step, _)| is_data(step))).then_some(())?;
        mistake(span, format!("`{}` takes only the last two values", self.sources.text(span)), hint)
    }

    fn percent(&self) -> Option<Mistake> {
        let last_short = self.compiled.shortages.last()?.span.range().start;
        let name = crate::ops::find("%")?.name();
        let (.., span) = self.after_literals(name).find(|&(_, before, span)| {
            before.range().end == span.range().start && span.range().start <= last_short
        })?;
        mistake(
            span,
            "`%` is the remainder, and the program then runs short of values",
            "for a percentage, write `100 /`",
        )
    }

    fn unused_input(&self) -> Option<Mistake> {
        let span = self.compiled.shortages.first()?.span;
        let names = &self.session.program.names;
        match self.setting {
            Setting::Command(has_piped_data) if has_piped_data() => mistake(
                span,
                "the program runs short of values, and stdin is not being read",
                "put `-f -` before the program to read it, or use --each to run on each line",
            ),
            Setting::Table
                if !self.compiled.inputs.iter().any(|input| names[input.0].is_column()) =>
            {
                mistake(
                    span,
                    "the program names no column, and runs short of values",
                    "name one, in single quotes so that the shell leaves it alone: '$1 sum'",
                )
            }
            _ => None,
        }
    }

    /// An operator that gets one value twice, and then gives a constant or that value.
    fn trivial(&self, &Shortage { span, operator }: &Shortage) -> Option<Mistake> {
        let operator = operator.filter(|operator| is_trivial_on_twins(operator))?;
        let word = excerpt(self.sources.text(span));
        let hint = reduction_for(operator).unwrap_or(
            "a value is missing before it, as when a shell variable is empty; --strict makes that an error",
        );
        mistake(span, format!("`{word}` needs two values, and got the same one twice"), hint)
    }

    fn dropped_exponent(&self) -> Option<Mistake> {
        let is_fraction = |x: &Number| !x.is_zero() && x.abs() < Number::ONE;
        let (.., span) = self.after_literals("**").find(|(exponent, ..)| is_fraction(exponent))?;
        mistake(span, "`**` drops the fraction of its exponent", "for any power, use `^`")
    }
}

/// What does for many values what an operator does for two.
fn reduction_for(operator: &Operator) -> Option<&'static str> {
    match operator.name() {
        "max" | "fmax" => Some("for the greatest of an array or a column, use `maximum`"),
        "min" | "fmin" => Some("for the least of an array or a column, use `minimum`"),
        "AVG" => Some("for the average of an array or a column, use `mean`"),
        _ => None,
    }
}

fn is_trivial_on_twins(operator: &Operator) -> bool {
    let (Action::Binary(function) | Action::BinaryPair([function, _])) = operator.action else {
        return false;
    };
    let samples = [7, 12].map(Number::from);
    let results = samples.each_ref().map(|x| function(x, x, &Context::default()).ok());
    results[0].is_some() && (results[0] == results[1] || results == samples.map(Some))
}
