//! The native `-`, where subtraction or a missing value was likely meant.

use super::mistakes::{Mistake, Review, Setting, mistake};
use crate::dialect::{NATIVE, SUBTRACTING};
use crate::lexer;
use crate::program::{Effect, Instruction, Operand, Options, Unknown};
use crate::source::Span;

impl Review<'_> {
    /// Each `-` that negates, in words and functions too.
    fn negations(&self) -> impl DoubleEndedIterator<Item = Span> {
        let is_minus = |&(step, span): &(Instruction, Span)| self.is_minus(step, span);
        self.code(self.compiled.start).filter(is_minus).map(|(_, span)| span)
    }

    fn is_minus(&self, step: Instruction, span: Span) -> bool {
        matches!(step, Instruction::Apply(operator) if operator.action.pops() == 1)
            && lexer::to_ascii(self.sources.text(span)) == "-"
    }

    /// Several values are left where subtracting would leave one, or the last word negates the top
    /// of several.
    pub(super) fn negation(&self) -> Option<Mistake> {
        let (first, last) = (self.negations().next()?, self.negations().next_back()?);
        let held = match self.setting {
            Setting::Row { cells } => cells,
            Setting::Prompt => self.session.machine.stack.held().len(),
            _ => 0,
        };
        let left = |effect: Effect| held.saturating_sub(effect.pops) + effect.puts;
        let effect = self.compiled.summary.effect;
        if left(effect) < 2 || effect.puts_vary {
            return None;
        }
        let is_last =
            self.code(self.compiled.entry).next_back().is_some_and(|(_, span)| span == last);
        let leaves_one = |meant: Effect| match self.setting {
            Setting::Prompt if meant.fixed() == Some((0, 1)) => true,
            _ => meant.fixed().is_some() && meant.pops <= held && left(meant) == 1,
        };
        // A row's other cells may well be meant to pass through.
        let is_last = is_last && (effect.puts > 1 || matches!(self.setting, Setting::Prompt));
        let span = if is_last {
            last
        } else {
            self.if_subtracting().is_some_and(leaves_one).then_some(first)?
        };
        if matches!(self.setting, Setting::Prompt) && self.session.has_told_of_minus.replace(true) {
            return None;
        }
        let hint = "to subtract, use `sub`, or -s, where `-` subtracts; to negate, `neg`";
        mistake(span, "`-` only negates the top value", hint)
    }

    /// The effect that the program would have if `-` subtracted.
    fn if_subtracting(&self) -> Option<Effect> {
        let (mut program, context) = (self.session.program.clone(), &self.session.machine.context);
        program.names.switch_to(SUBTRACTING);
        let unknown =
            if matches!(self.setting, Setting::Table) { Unknown::Column } else { Unknown::Cell };
        let compiled =
            NATIVE.compile(self.texts, &mut program, context, Options { unknown, traces: false });
        Some(compiled.ok()?.summary.effect)
    }

    /// A line of a file of data that is only a dash, as reports write a missing value.
    pub(super) fn dash_in_data(&self) -> Option<Mistake> {
        let is_dash = |span: Span| lexer::to_ascii(self.sources.text(span)) == "-";
        let mut applied = self.code(self.compiled.entry).filter(|(step, _)| {
            !matches!(
                step,
                Instruction::Push(Operand::Constant(_)) | Instruction::PushConstants { .. }
            )
        });
        let (_, span) = applied.next().filter(|&(_, span)| is_dash(span))?;
        let (data, range) = self.sources.locate(span);
        let line_start = data.text[..range.start].rfind(['\n', '\r']).map_or(0, |at| at + 1);
        let line = data.text[line_start..].split(['\n', '\r']).next()?;
        let mut in_data =
            applied.filter(|(_, span)| std::ptr::eq(self.sources.locate(*span).0, data));
        let is_data =
            data.name.is_some() && self.texts.len() > 1 && in_data.all(|(_, span)| is_dash(span));
        (is_data && line.trim_matches(lexer::is_blank).len() == range.len()).then_some(())?;
        mistake(
            span,
            "this dash is run as the operator `-`",
            "to take it for a missing value, read the file with --table",
        )
    }
}
