//! Tables in random layouts, with numbers inside their text cells, give the true total or a message.

mod messy;

use assert_cmd::Command;
use fastrand::Rng;

const NOTES: [&str; 14] = [
    "bolt",
    "box of 100 pcs",
    "size 5 steel",
    "Week 1 2024",
    "nut, hex",
    "a;b",
    "5\" nail",
    "#12 wood",
    "1,5 l",
    "2 x 4",
    "3.5 mm; zinc",
    "Route 66",
    "café",
    "12-A",
];

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// Cents as a spreadsheet may write them.
fn amount(cents: i64, [mark, gap]: [&str; 2], dress: usize) -> String {
    let digits = (cents.abs() / 100).to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    let size = format!("{}{mark}{:02}", groups.join(gap), cents.abs() % 100);
    match (dress, cents < 0) {
        (1, true) => format!("({size})"),
        (2, true) => format!("{size}-"),
        (3, is_debit) => format!("{}${size}", if is_debit { "-" } else { "" }),
        (4, is_debit) => format!("{}{size} €", if is_debit { "-" } else { "" }),
        (_, true) => format!("-{size}"),
        _ => size,
    }
}

/// A file, the name or place of its amounts, and their total in cents.
fn table(random: &mut Rng) -> (Vec<u8>, String, i64) {
    let separator = pick(random, &[",", ",", ";", "\t", " ", " | "]);
    let marks = pick(
        random,
        &[[".", ""], [".", ""], [".", ","], [",", ""], [",", "."], [",", " "], [".", "'"]],
    );
    let (dress, quotes_all, width) = (random.usize(..8), random.u8(..5) == 0, random.usize(1..5));
    let place = random.usize(..width);
    let line = |cells: Vec<String>| {
        let needs_quotes =
            |cell: &str| (width > 1 && cell.contains(separator)) || cell.contains('"');
        let quoted = |cell: String| match quotes_all || needs_quotes(&cell) {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell,
        };
        cells.into_iter().map(quoted).collect::<Vec<_>>().join(separator)
    };
    let (mut lines, mut total, has_header) = (Vec::new(), 0, random.bool());
    if has_header {
        lines.extend(
            pick(random, &[&[][..], &[], &["Sales 2024", ""], &["# exported"]])
                .iter()
                .map(|line| line.to_string()),
        );
        lines.push(line(
            (0..width)
                .map(|index| if index == place { "amount".into() } else { format!("note{index}") })
                .collect(),
        ));
    }
    for _ in 0..random.usize(2..7) {
        let cents = random.i64(-30_000..300_000) >> pick(random, &[0, 0, 6]);
        total += cents;
        let cell = |index| {
            if index == place { amount(cents, marks, dress) } else { pick(random, &NOTES).into() }
        };
        lines.push(line((0..width).map(cell).collect()));
    }
    let text = lines.join(pick(random, &["\n", "\r\n", "\r"])) + pick(random, &["", "\n"]);
    let bytes = match random.u8(..6) {
        0 => format!("\u{feff}{text}").into_bytes(),
        1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => encoding_rs::WINDOWS_1252.encode(&text).0.into(),
        _ => text.into_bytes(),
    };
    (
        bytes,
        if has_header && random.bool() { "amount".into() } else { format!("${}", place + 1) },
        total,
    )
}

/// What a run prints, unless it has anything to say.
fn silently(arguments: &[&str], input: &[u8]) -> Option<Vec<u8>> {
    let mut rpnc = Command::new(env!("CARGO_BIN_EXE_rpnc"));
    let output = rpnc.args(["--table", "-"]).args(arguments).write_stdin(input).output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 2)), "{output:?}");
    output.stderr.is_empty().then_some(output.stdout)
}

#[test]
fn a_total_is_true_or_comes_with_a_message() {
    let count = std::env::var("TABLES").map_or(600, |count| count.parse().unwrap());
    let (mut silent, mut wrong) = (0, Vec::new());
    for seed in 0..count {
        let (bytes, column, cents) = table(&mut Rng::with_seed(seed));
        let (expected, shown) = (format!("{cents}\n").into_bytes(), bytes.escape_ascii());
        let Some(total) = silently(&[&format!("{column} sum 100 *")], &bytes) else {
            println!("not silent: {column} of {shown}");
            continue;
        };
        if total != expected {
            wrong.push(format!("{column} of {shown} is not {}", total.escape_ascii()));
        }
        silent += 1;
        if column == "amount" {
            let longer = silently(&["--append", "twice", "amount 2 *"], &bytes).unwrap();
            let total = silently(&["twice sum 50 *"], &longer);
            if total != Some(expected) {
                wrong.push(format!("{} does not read back", longer.escape_ascii()));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    // Many of these tables are in real doubt: they have no header, and `1,5` or `#12` in a row.
    assert!(silent * 10 > count * 8, "only {silent} of {count} were read in silence");
}
