//! The spread of values as bars. Bins have round edges, and each holds its lower one.

use super::{Size, extremes, is_finite, labels};
use crate::array::Value;
use crate::error::Fault;
use crate::number::{Context, Number, Rounding, grouped};

const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

/// Draws the array on top or, if that is a number, the whole stack.
pub fn histogram(stack: &[Value], size: Size, context: &Context) -> Result<String, Fault> {
    let top = stack.last().filter(|top| top.as_array().is_some());
    let numbers = top.map_or(stack, std::slice::from_ref).iter().flat_map(Value::elements);
    let [low, high] = extremes(numbers.clone())?;
    let count = numbers.clone().filter(is_finite).count();
    let (names, counts) = match context.is_equal(low, high) {
        true => (labels(std::slice::from_ref(low), 6, context), vec![count]),
        false => {
            // Rice's rule, as far as the screen allows. Round edges may add a bin.
            let most = ((2.0 * libm::cbrt(count as f64)) as usize)
                .max(5)
                .min(size.rows.saturating_sub(5).max(2));
            let are_whole =
                numbers.clone().filter(is_finite).all(|number| number.to_i64().is_some());
            let width = round_width(&high.sub(low), most, are_whole);
            let bin = |number: &Number| number.quotient(&width, Rounding::Floor, context);
            let first = bin(low)?;
            let place = |number| {
                Ok::<_, Fault>(
                    bin(number)?.sub(&first).to_i64().unwrap_or(0).clamp(0, most as i64 + 1)
                        as usize,
                )
            };
            let mut counts = vec![0; place(high)? + 1];
            for number in numbers.clone().filter(is_finite) {
                let last = counts.len() - 1;
                counts[place(number)?.min(last)] += 1;
            }
            let edges: Vec<_> = (0..=counts.len() as i64)
                .map(|index| first.add(&index.into()).mul(&width))
                .collect();
            let edges = labels(&edges, 6, context);
            let longest = edges.iter().map(String::len).max().unwrap_or(0);
            (
                edges
                    .windows(2)
                    .map(|pair| format!("[{:>longest$}, {:>longest$})", pair[0], pair[1]))
                    .collect(),
                counts,
            )
        }
    };
    let tallest = counts.iter().copied().max().unwrap_or(1);
    let (margin, digits) = (names[0].len(), grouped(tallest).len());
    let room = size.columns.saturating_sub(margin + digits + 3).max(1);
    let mut text = String::new();
    for (name, count) in names.iter().zip(counts) {
        let eighths = (8 * room * count).div_ceil(tallest);
        text += &format!(
            "{name} {:>digits$} ┤{}{}\n",
            grouped(count),
            "█".repeat(eighths / 8),
            EIGHTHS[eighths % 8]
        );
    }
    let (indent, top) = (" ".repeat(margin + digits + 2), grouped(tallest));
    text += &format!("{indent}└{}\n{indent}0{top:>room$}\n", "─".repeat(room));
    let left_out = numbers.count() - count;
    Ok(if left_out == 0 { text } else { format!("{text}not finite: {}\n", grouped(left_out)) })
}

/// The least of 1, 2 and 5 times a power of ten of which `bins` cover a span.
fn round_width(span: &Number, bins: usize, is_whole: bool) -> Number {
    let log10 = span.log10() - libm::log10(bins as f64);
    let log10 = if is_whole { log10.max(0.0) } else { log10 };
    let tens = libm::floor(log10);
    let factor =
        [1, 2, 5].into_iter().find(|&factor| libm::log10(factor.into()) >= log10 - tens - 1e-9);
    Number::from(factor.unwrap_or(10)).times_ten_to(tens as i64)
}
