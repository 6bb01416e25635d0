//! Aligned text, rows of totals, quoted cells with any content, and dates. Each is read in silence, but
//! for the totals, which must be pointed out.

use fastrand::Rng;

use super::{pick, silently};

const COUNT: u64 = 150;

fn text(arguments: &[&str], input: &str) -> Option<String> {
    silently(arguments, input.as_bytes()).map(|output| String::from_utf8(output).unwrap())
}

#[test]
fn aligned_text_is_read_by_position() {
    for seed in 0..COUNT {
        let random = &mut Rng::with_seed(seed);
        let names = ["Ann Lee", "Bob", "Zoë van Dijk", "Route 66", "x", "up 3 days", ""];
        let header =
            ["id", pick(random, &["name", "full name"]), "low", "high", "note"].map(String::from);
        let (mut rows, mut total) = (vec![header], 0);
        for row in 0..random.usize(2..9) {
            let mut value = || {
                (row == 0 || random.u8(..4) > 0)
                    .then(|| random.i64(-999..99_999) >> random.u8(..12))
            };
            let (low, high, show) = (value(), value(), |value: Option<i64>| {
                value.map_or(String::new(), |value| value.to_string())
            });
            total += high.unwrap_or(0);
            rows.push([
                format!("r{row}"),
                pick(random, &names).into(),
                show(low),
                show(high),
                pick(random, &names).into(),
            ]);
        }
        let (gap, flush_right) = (" ".repeat(random.usize(2..5)), random.bool());
        let line = |row: &[String; 5]| {
            let cell = |index: usize| {
                let width = rows.iter().map(|row| row[index].chars().count()).max().unwrap();
                if flush_right && (2..4).contains(&index) {
                    format!("{:>width$}", row[index])
                } else {
                    format!("{:<width$}", row[index])
                }
            };
            (0..5).map(cell).collect::<Vec<_>>().join(&gap).trim_end().to_owned() + "\n"
        };
        let (table, expected) =
            (rows.iter().map(line).collect::<String>(), Some(format!("{total}\n")));
        for program in ["high sum", "$4 sum"] {
            assert_eq!(text(&[program], &table), expected, "{program} of\n{table}");
        }
        let longer = text(&["--append", "again", "high"], &table).unwrap();
        assert_eq!(text(&["again sum"], &longer), expected, "\n{longer}");
    }
}

#[test]
fn totals_are_pointed_out_and_can_be_left_out() {
    for seed in 0..COUNT {
        let random = &mut Rng::with_seed(seed);
        let (mut table, mut total) = ("key;amount\n".to_owned(), 0);
        // Some tables are longer than a block, and so are shared between threads.
        let (groups, rows) =
            (random.usize(1..4), if seed % 50 == 0 { 20_000 } else { random.usize(3..7) });
        for _ in 0..groups {
            let amounts: Vec<_> = (0..rows).map(|_| random.i64(100_000..900_000)).collect();
            table.extend(amounts.iter().map(|amount| format!("item;{amount}\n")));
            let sum: i64 = amounts.iter().sum();
            total += sum;
            if groups > 1 {
                table += &format!(
                    "{};{sum}\n",
                    pick(random, &["Zwischensumme", "north Total", "Sous-total", "小計", "Итого"])
                );
            }
        }
        table += &format!("{};{total}\n", pick(random, &["", "Summe", "All", "Jumla", "*"]));
        assert_eq!(text(&["amount sum"], &table), None, "{table:.300}");
        for program in ["amount sum", "amount cumsum last"] {
            assert_eq!(
                text(&["--skip-totals", program], &table),
                Some(format!("{total}\n")),
                "{table:.300}"
            );
        }
    }
}

#[test]
fn quoted_cells_keep_any_content() {
    for seed in 0..2 * COUNT {
        let random = &mut Rng::with_seed(seed);
        let separator = pick(random, b",;\t");
        let mut writer = csv::WriterBuilder::new()
            .delimiter(separator)
            .quote_style(csv::QuoteStyle::NonNumeric)
            .from_writer(Vec::new());
        writer.write_record(["id", "note", "amount", "more"]).unwrap();
        let pieces = ["\n", "\n", "\r\n", "\"", ",", ";", "\t", " ", "a", "1", "#", "é"];
        let mut note = || {
            (0..random.usize(1..5)).map(|_| pick(random, &pieces)).collect::<String>()
                + pick(random, &["", "z", "z\n"])
        };
        let notes = [note(), note(), note()];
        for (amount, note) in notes.iter().enumerate() {
            writer
                .write_record(["row", note, &10u32.pow(amount as u32).to_string(), &notes[0]])
                .unwrap();
        }
        let table = String::from_utf8(writer.into_inner().unwrap()).unwrap();
        let longer = text(&["--append", "twice", "amount 2 *"], &table)
            .unwrap_or_else(|| panic!("{table:?}"));
        let mut reader =
            csv::ReaderBuilder::new().delimiter(separator).from_reader(longer.as_bytes());
        let read: Vec<_> = reader
            .records()
            .map(|row| row.map(|row| [row[1].to_owned(), row[4].to_owned()]).ok())
            .collect();
        let written = notes
            .iter()
            .zip(["2", "20", "200"])
            .map(|(note, twice)| Some([note.clone(), twice.into()]));
        assert_eq!(read, written.collect::<Vec<_>>(), "{table:?}");
    }
}

#[test]
fn dates_are_read_in_any_spelling() {
    const MONTHS: [&str; 12] =
        ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
    for seed in 0..COUNT {
        let random = &mut Rng::with_seed(seed);
        let (style, has_time) = (random.u8(..9), random.bool());
        let (mut table, mut expected) = ("when;amount\n".to_owned(), String::new());
        for row in 0..4 {
            // The last day shows the order.
            let (y, m, d) = (
                random.usize(1970..2068),
                random.usize(1..13),
                if row == 3 { 28 } else { random.usize(1..29) },
            );
            let (name, hour) = (MONTHS[m - 1], if has_time { random.usize(..24) } else { 0 });
            table += &match style {
                0 => format!("{y}-{m:02}-{d:02}"),
                1 => format!("{y}/{m}/{d}"),
                2 => format!("{d} {name} {y}"),
                3 => format!("{d:02}-{}-{:02}", name.to_uppercase(), y % 100),
                4 => format!("{name} {d}, {y}"),
                5 => format!("{d:02}.{m:02}.{y}"),
                6 => format!("{d:02}/{m:02}/{y}"),
                7 => format!("{m}/{d}/{:02}", y % 100),
                _ => format!("{m:02}/{d:02}/{y}"),
            };
            table += &match (has_time, style) {
                (false, _) => ";1\n".into(),
                (true, 7) => format!(
                    " {}:30 {};1\n",
                    (hour + 11) % 12 + 1,
                    if hour < 12 { "AM" } else { "PM" }
                ),
                (true, _) => format!(" {hour:02}:30:00;1\n"),
            };
            // Between 1901 and 2099 every fourth year is a leap year.
            let before = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334][m - 1]
                + usize::from(m > 2 && y % 4 == 0);
            let days = (y - 1970) * 365 + (y - 1969) / 4 + before + d - 1;
            expected +=
                &format!("{}\n", days * 86_400 + hour * 3600 + usize::from(has_time) * 1800);
        }
        for program in ["when", "$1"] {
            assert_eq!(text(&[program], &table).as_ref(), Some(&expected), "{table}");
        }
    }
}
