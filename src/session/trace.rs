//! The stack after each token. However many passes run, each line is told once: at once if nothing
//! before it was guessed or tied, and otherwise when its pass is known to stand.

use crate::array::Value;
use crate::format::Format;
use crate::machine::Tracer;
use crate::number::Context;
use crate::source::Span;

type Line = (Span, String);
type Tell<'a> = Box<dyn FnMut(Span, &str) + 'a>;

pub struct Trace<'a> {
    format: Format,
    tell: Tell<'a>,
    told: usize,
    held: Vec<Line>,
}

impl<'a> Trace<'a> {
    /// `tell` is given each token, and the stack after it on one line.
    pub fn new(format: &Format, tell: impl FnMut(Span, &str) + 'a) -> Self {
        Self { format: format.for_any_value(), tell: Box::new(tell), told: 0, held: Vec::new() }
    }

    pub fn silent() -> Self {
        Self::new(&Format::Decimal, |_, _| {})
    }

    /// Runs one pass.
    pub fn during<T>(&mut self, run: impl FnOnce(Tracer) -> T) -> T {
        let mut seen = 0;
        run(&mut |span: Span, stack: &[Value], context: &Context| {
            seen += 1;
            if seen <= self.told {
                return;
            }
            let line = self.format.join(stack, " ", context);
            if context.pass.is_provisional() {
                return self.held.push((span, line));
            }
            (self.tell)(span, &line);
            self.told += 1;
        })
    }

    pub(super) fn take_held(&mut self) -> (usize, Vec<Line>) {
        (self.told, std::mem::take(&mut self.held))
    }

    /// Tells the lines that a pass held, but for those that a later one has told.
    pub(super) fn release(&mut self, (first, lines): (usize, Vec<Line>)) {
        lines.iter().skip(self.told - first).for_each(|(span, line)| (self.tell)(*span, line));
        self.told = 0;
    }
}
