//! `-f FILE sum` and its like, without holding the numbers.
//!
//! The sum, mean, least or greatest of one number is that number. So a file of plain decimals that is
//! about to be reduced can stand as its own result, and the program runs on as it was written.

use std::io::{BufRead, BufReader, Read};

use super::Session;
use crate::array::reduce::{Reduction, Running};
use crate::format::Format;
use crate::lexer::is_blank;
use crate::number::Term;
use crate::number::literal::plain_decimal;
use crate::ops::Action;

const BLOCK_BYTES: u64 = 64 * 1024;

/// The reduction that a text starts with, if it is one of those.
pub fn first_reduction(text: &str, session: &Session) -> Option<Reduction> {
    let word = text.split(is_blank).find(|word| !word.is_empty())?;
    let is_own = text.matches(word).count() == 1 && session.machine.context.admits_small();
    match session.language.vocabulary.find(word).filter(|_| is_own)?.action {
        Action::Reduce(
            reduction
            @ (Reduction::Sum | Reduction::Mean | Reduction::Minimum | Reduction::Maximum),
        ) => Some(reduction),
        _ => None,
    }
}

/// The result as a literal. `None` if the input is anything but plain decimals, or cannot be read.
pub fn reduced(input: impl Read, reduction: Reduction, session: &Session) -> Option<String> {
    let (context, mut input) = (&session.machine.context, BufReader::new(input));
    let (mut running, mut block, mut count) = (Running::new(reduction, false), Vec::new(), 0u64);
    while input.by_ref().take(BLOCK_BYTES).read_to_end(&mut block).ok()? > 0 {
        while block.last().is_some_and(|byte| !byte.is_ascii_whitespace())
            && let Some(&byte) = input.fill_buf().ok()?.first()
        {
            (block.len() < 2 * BLOCK_BYTES as usize).then(|| block.push(byte))?;
            input.consume(1);
        }
        let mut rest = block.trim_ascii_start();
        while !rest.is_empty() {
            let (decimal, length) = plain_decimal(rest)?;
            rest.get(length).is_none_or(u8::is_ascii_whitespace).then_some(())?;
            running.add_term(&Term::Decimal(decimal), context).ok()?;
            (rest, count) = (rest[length..].trim_ascii_start(), count + 1);
        }
        block.clear();
    }
    let result = running.finish(context).ok().filter(|_| count > 1)?;
    Some(Format::Fraction.join(&[result.into()], "", context))
}
