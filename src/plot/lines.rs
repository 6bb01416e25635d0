//! Series as lines against their index. One is drawn in Braille dots, of which a character has two
//! by four; several each have a mark of their own. NaN and the infinities leave a gap.

use super::{Size, extremes, is_finite, labels};
use crate::array::Value;
use crate::error::Fault;
use crate::number::{Context, Number};

const MARKS: [char; 8] = ['*', '+', 'o', 'x', '#', '@', '%', '='];
const BRAILLE: u32 = 0x2800;
/// The bit of each dot in a Braille character, by row and column.
const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

/// Draws each array, and each number beside them as a level. Numbers alone are one series.
pub fn lines(stack: &[Value], size: Size, context: &Context) -> Result<String, Fault> {
    let alone: Option<Vec<_>> = stack.iter().map(|value| value.as_number().cloned()).collect();
    let rows_of = |value| {
        Value::elements(value).chunks(value.shape().last().map_or(1, |&length| length.max(1)))
    };
    let series: Vec<(&[Number], bool)> = match &alone {
        Some(numbers) => vec![(numbers, false)],
        None => stack
            .iter()
            .flat_map(|value| rows_of(value).map(|row| (row, value.as_number().is_some())))
            .collect(),
    };
    if series.len() > MARKS.len() {
        return Err(Fault::Shape(format!(
            "--plot draws at most {} lines, not {}",
            MARKS.len(),
            series.len()
        )));
    }
    let [low, high] = extremes(series.iter().flat_map(|(numbers, _)| *numbers))?;
    let is_flat = context.is_equal(low, high);
    let ticks = if is_flat {
        vec![low.clone()]
    } else {
        vec![high.clone(), low.add(high).half(), low.clone()]
    };
    let ticks = labels(&ticks, 4, context);
    let margin = ticks.iter().map(String::len).max().unwrap_or(0);
    // An odd number of rows has one in the middle.
    let rows = (size.rows.saturating_sub(3 + usize::from(series.len() > 1)).max(3) - 1) | 1;
    let mut canvas =
        Canvas::new(size.columns.saturating_sub(margin + 2).max(2), rows, series.len() == 1);
    let length = series.iter().map(|(numbers, _)| numbers.len()).max().unwrap_or(1);
    let span = high.sub(low).approximation();
    let depth = |number: &Number| {
        if is_flat { 0.5 } else { (high.sub(number).approximation() / &span).to_nearest_f64() }
    };
    let across = |index: usize| if length == 1 { 0.5 } else { index as f64 / (length - 1) as f64 };
    for (&(numbers, is_level), mark) in series.iter().zip(MARKS) {
        let points = numbers.iter().map(|number| Some(number).filter(is_finite).map(depth));
        match is_level {
            true => canvas.trace(points.flat_map(|y| [0.0, 1.0].map(|x| Some((x, y?)))), mark),
            false => {
                canvas.trace(points.enumerate().map(|(index, y)| Some((across(index), y?))), mark)
            }
        }
    }
    let mut text = String::new();
    for (row, cells) in canvas.cells.chunks(canvas.columns).enumerate() {
        let places = if is_flat { vec![rows / 2] } else { vec![0, rows / 2, rows - 1] };
        let label =
            places.iter().position(|&place| place == row).map(|index| ticks[index].as_str());
        let axis = if label.is_some() { '┤' } else { '│' };
        let line =
            format!("{:>margin$} {axis}{}", label.unwrap_or_default(), String::from_iter(cells));
        text += &format!("{}\n", line.trim_end());
    }
    let ends = match length {
        1 => format!("{:>1$}", 1, canvas.columns / 2 + 1),
        _ => format!("1 {length:>0$}", canvas.columns - 2),
    };
    text += &format!("{0:margin$} └{1}\n{0:margin$}  {ends}\n", "", "─".repeat(canvas.columns));
    if series.len() > 1 {
        let legend =
            MARKS.iter().zip(1..=series.len()).map(|(mark, count)| format!("{mark} {count}"));
        text += &format!("{:margin$}  {}\n", "", legend.collect::<Vec<_>>().join("  "));
    }
    Ok(text)
}

struct Canvas {
    cells: Vec<char>,
    columns: usize,
    /// How many dots a character has, across and down.
    grain: (usize, usize),
}

impl Canvas {
    fn new(columns: usize, rows: usize, is_fine: bool) -> Self {
        Self {
            cells: vec![' '; columns * rows],
            columns,
            grain: if is_fine { (2, 4) } else { (1, 1) },
        }
    }

    /// Joins points whose coordinates run from 0 to 1, rightwards and downwards.
    fn trace(&mut self, points: impl Iterator<Item = Option<(f64, f64)>>, mark: char) {
        let (across, down) =
            (self.columns * self.grain.0, self.cells.len() / self.columns * self.grain.1);
        let on_grid = |share: f64, dots: usize| (share.clamp(0.0, 1.0) * (dots - 1) as f64).round();
        let mut last = None;
        for point in points.map(|point| point.map(|(x, y)| (on_grid(x, across), on_grid(y, down))))
        {
            if let Some((x, y)) = point {
                let (from_x, from_y) = last.unwrap_or((x, y));
                let steps = (x - from_x).abs().max((y - from_y).abs()).max(1.0);
                for share in (1..=steps as usize).map(|step| step as f64 / steps) {
                    let between =
                        |from: f64, to: f64| (from + (to - from) * share).round() as usize;
                    self.dot(between(from_x, x), between(from_y, y), mark);
                }
            }
            last = point;
        }
    }

    fn dot(&mut self, x: usize, y: usize, mark: char) {
        let cell = &mut self.cells[y / self.grain.1 * self.columns + x / self.grain.0];
        let dots = u32::from(*cell).max(BRAILLE) | DOTS[y % 4][x % 2];
        *cell = char::from_u32(dots).filter(|_| self.grain.0 > 1).unwrap_or(mark);
    }
}
