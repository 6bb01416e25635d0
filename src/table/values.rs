//! The cells of a row as the values that a program gets, and what reading them has turned up.

use super::TableError;
use super::cell::{self, Reader, Refusal};
use super::layout::Layout;
use super::records::Cells;
use super::rows::Job;
use crate::number::literal::LiteralError;
use crate::number::{Context, Number};
use crate::source::excerpt;

/// The first currency of each column that has one, and its line.
#[derive(Default)]
pub struct Currencies(Vec<(usize, String, u64)>);

impl Currencies {
    fn add(
        &mut self,
        index: usize,
        currency: String,
        line: u64,
        layout: &Layout,
    ) -> Result<(), TableError> {
        match self.0.iter().find(|known| known.0 == index) {
            None => self.0.push((index, currency, line)),
            Some((_, first, _)) if *first == currency => {}
            Some((_, first, _)) => {
                let message = format!(
                    "{} has amounts in both {first} and {currency}",
                    layout.describe(index)
                );
                return Err(TableError::file(message, None).on_line(line));
            }
        }
        Ok(())
    }

    pub fn merge(&mut self, later: Self, layout: &Layout) -> Result<(), TableError> {
        later
            .0
            .into_iter()
            .try_for_each(|(index, currency, line)| self.add(index, currency, line, layout))
    }
}

/// Reads the cells of one block.
#[derive(Default)]
pub struct Values {
    /// The line of the row that is being read.
    pub line: u64,
    pub currencies: Currencies,
    /// The line and column of each cell that was taken as missing. A row may be read more than once.
    skipped: Vec<(u64, usize)>,
}

impl Values {
    pub fn skipped(&self) -> usize {
        self.skipped.len()
    }

    #[inline(always)]
    pub fn number(
        &mut self,
        job: &Job,
        cells: &Cells,
        index: usize,
        context: &Context,
    ) -> Result<Number, TableError> {
        let reader = job.reader(index, context);
        let (bytes, length) = cells.onwards(index);
        match reader.plain_at_start(bytes, length) {
            Some(decimal) => Ok(decimal.number()),
            None => self.other_number(job, reader, cells.get(index), index),
        }
    }

    #[inline(never)]
    fn other_number(
        &mut self,
        job: &Job,
        reader: Reader,
        cell: &[u8],
        index: usize,
    ) -> Result<Number, TableError> {
        let in_cell =
            |(number, currency): (Number, _)| (number.in_cell(self.line, index), currency);
        match reader.number(cell).map(in_cell) {
            Ok((number, _)) if number.is_nan() => Ok(job.missing.clone()),
            Ok((number, None)) => Ok(number),
            Ok((number, Some(currency))) => {
                self.currencies.add(index, currency, self.line, &job.layout).map(|()| number)
            }
            Err(
                Refusal::Text | Refusal::NoDate | Refusal::Literal(LiteralError::EitherMinutes),
            ) if job.skips_invalid => {
                self.skip(index);
                Ok(job.missing.clone())
            }
            Err(refusal) => {
                let message = format!(
                    "{}: `{}` {refusal}",
                    job.layout.describe(index),
                    excerpt(&cell::text(cell))
                );
                Err(TableError::file(message, refusal.remedy().map(String::from)))
            }
        }
    }

    pub fn skip(&mut self, index: usize) {
        let mut of_this_row = self.skipped.iter().rev().take_while(|place| place.0 == self.line);
        if of_this_row.all(|place| place.1 != index) {
            self.skipped.push((self.line, index));
        }
    }
}
