//! Values as they are shown on the screen: labelled, aligned, and cut to fit with their size stated.

use crate::array::{Array, Value};
use crate::error::Fault;
use crate::format::{self, Format};
use crate::number::{Context, Number, big, grouped};
use crate::plot::Size;

/// Whole parts up to this long are aligned at their points.
const ALIGNED_DIGITS: usize = 20;

/// The top of the stack, with the levels numbered from 1 upwards.
pub fn stack(
    values: &[Value],
    most: usize,
    format: &Format,
    size: Size,
    context: &Context,
) -> Result<String, Fault> {
    let count = values.len().min(most).min(size.rows.saturating_sub(3).max(1));
    let (hidden, shown) = values.split_at(values.len() - count);
    let levels: Vec<_> = shown
        .iter()
        .zip((1..=count).rev())
        .map(|(value, level)| (format!("{level}:"), value))
        .collect();
    let text = list(&levels, format, size, context)?;
    Ok(match hidden.len() {
        deeper if deeper > 0 && most > 1 => {
            format!("# {} more below these\n{text}", grouped(deeper))
        }
        _ => text,
    })
}

/// A line for each value. The last ones may take more, while the screen has rows to spare.
pub fn list(
    entries: &[(String, &Value)],
    format: &Format,
    size: Size,
    context: &Context,
) -> Result<String, Fault> {
    let margin = entries.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
    let line = size.columns.saturating_sub(margin + 2).max(16);
    let mut spare = size.rows.saturating_sub(entries.len() + 3);
    let mut texts = Vec::new();
    for (_, value) in entries.iter().rev() {
        let writer = Writer { format, context, line, room: line + spare * size.columns };
        let text = writer.value(value)?;
        spare = spare.saturating_sub(text.len().saturating_sub(line).div_ceil(size.columns));
        texts.push(text);
    }
    texts.reverse();
    align(&mut texts, line);
    Ok(entries
        .iter()
        .zip(texts)
        .map(|((label, _), text)| format!("{label:>margin$} {text}\n"))
        .collect())
}

/// Lines up points, and comments, where that takes no more lines.
fn align(texts: &mut [String], line: usize) {
    let whole = |text: &str| {
        let length =
            text.find(|c: char| !c.is_ascii_digit() && !"-,".contains(c)).unwrap_or(text.len());
        Some(length).filter(|length| {
            (1..=ALIGNED_DIGITS).contains(length) && text.len() + ALIGNED_DIGITS <= line
        })
    };
    let before_comment = |text: &str| text.find('\t').filter(|at| at + 16 <= line);
    let longest_whole = texts.iter().filter_map(|text| whole(text)).max().unwrap_or(0);
    let longest_literal = texts.iter().filter_map(|text| before_comment(text)).max().unwrap_or(0);
    for text in texts {
        let indent = whole(text).map_or(0, |length| longest_whole - length);
        let gap = 2 + before_comment(text).map_or(0, |at| longest_literal - at);
        *text = " ".repeat(indent) + &text.replace('\t', &" ".repeat(gap));
    }
}

struct Writer<'a> {
    format: &'a Format,
    context: &'a Context,
    /// How many characters a value may take whole, and how many if it is cut.
    room: usize,
    line: usize,
}

impl Writer<'_> {
    /// What the format refuses is shown in decimals.
    fn whole(&self, value: &Value) -> Result<String, Fault> {
        let write = |format: &Format| {
            let mut text = Vec::new();
            format.write_value(&mut text, value, self.context, &mut |_| {})?;
            Ok(String::from_utf8_lossy(&text).into_owned())
        };
        write(self.format).or_else(|_: Fault| write(&Format::Decimal))
    }

    /// Whether a number is too long to be worth converting, only to be cut.
    fn is_vast(&self, number: &Number) -> bool {
        number.is_exact() && number.long_bits() > 100_000.max(4 * self.room as u64)
    }

    fn value(&self, value: &Value) -> Result<String, Fault> {
        let elements = value.elements();
        let may_fit =
            elements.len() <= self.room / 2 && !elements.iter().any(|number| self.is_vast(number));
        match (may_fit.then(|| self.whole(value)).transpose()?, value) {
            (Some(text), _) if text.len() <= self.room => Ok(text),
            (Some(text), Value::Number(_)) => {
                let size = format!(
                    "… ({} digits)",
                    grouped(text.bytes().filter(u8::is_ascii_hexdigit).count())
                );
                Ok(text
                    .chars()
                    .take(self.line.saturating_sub(size.chars().count()).max(6))
                    .collect::<String>()
                    + &size)
            }
            (None, Value::Number(number)) => Ok(outline(number)),
            (_, Value::Array(array)) => self.cut(array),
        }
    }

    /// The first elements of an array, its last, and its size.
    fn cut(&self, array: &Array) -> Result<String, Fault> {
        let format = self.format.for_any_value();
        let writer = Writer { format: &format, room: self.line / 2, line: self.line / 2, ..*self };
        let element = |number: &Number| writer.value(&number.clone().into());
        let shape: Vec<_> = array.shape().iter().map(grouped).collect();
        let last = array.elements().last().map(element).transpose()?.unwrap_or_default();
        let end = format!("… {last}] ({} values)", shape.join(" × "));
        let mut text = String::from("[");
        for number in &array.elements()[..array.elements().len().saturating_sub(1)] {
            let next = element(number)?;
            if [&text, &next, &end].iter().map(|part| part.chars().count()).sum::<usize>()
                >= self.line
            {
                break;
            }
            text += &(next + " ");
        }
        Ok(text + &end)
    }
}

/// A long exact number by its first digits and its length.
fn outline(number: &Number) -> String {
    let (num, den) = number.to_ratio();
    let digits = big::digit_count(&num);
    let digits = if den.bits() > 1 { digits + big::digit_count(&den) } else { digits };
    format!("about {} ({} digits)", format::scientific(number), grouped(digits))
}
