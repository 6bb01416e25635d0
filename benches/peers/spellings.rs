//! Jobs that are timed in several spellings, all of which must give the peer's answer.

use crate::inputs::{measurements, orders, points, sales};
use crate::process::Process;

const ROWS: u64 = 1_000_000;

pub enum Peer {
    Awk(&'static str),
    Python(&'static str),
    /// A query of the table `t`.
    DuckDb(&'static str),
}

/// A peer's program, and rpnc's arguments for each spelling of it.
pub type Spelt = (Peer, &'static [&'static [&'static str]]);

pub struct Race {
    pub name: &'static str,
    /// How many times as fast as the peer each spelling is to be.
    pub goal: f64,
    pub table: Option<fn(u64) -> String>,
    pub programs: &'static [Spelt],
}

impl Race {
    pub fn peer(&self, peer: &Peer) -> Process {
        let file = self.table.map(|table| table(ROWS));
        match (peer, &file) {
            (Peer::Awk(program), Some(file)) => Process::new("mawk", &["-F,", program, file]),
            (Peer::Awk(program), None) => Process::new("mawk", &[program]),
            (Peer::Python(script), _) => Process::python(script),
            (Peer::DuckDb(query), _) => {
                Process::duckdb(&query.replace(" from t", &format!(" from '{}'", file.unwrap())))
            }
        }
    }

    pub fn rpnc(&self, arguments: &[&str]) -> Process {
        let table = self.table.map(|table| format!("--table={}", table(ROWS)));
        Process::rpnc(
            &table.as_deref().into_iter().chain(arguments.iter().copied()).collect::<Vec<_>>(),
        )
    }
}

/// mawk's program that prints a formula of each row, and its spellings with `-p 4`.
macro_rules! per_row {
    ($formula:literal, $($spelling:literal),+) => {
        (Peer::Awk(concat!(r#"NR > 1 { printf "%.4f\n", "#, $formula, " }")), &[$(&["-p", "4", $spelling]),+])
    };
}

const fn of_table(
    name: &'static str,
    goal: f64,
    table: fn(u64) -> String,
    programs: &'static [Spelt],
) -> Race {
    Race { name, goal, table: Some(table), programs }
}

const SERIES: &str =
    r#"BEGIN { for (k = 1; k <= 500000; k++) s += sin(k) / sqrt(k); printf "%.17g\n", s }"#;

#[rustfmt::skip]
pub const RACES: &[Race] = &[
    of_table("1M rows of a formula, `-p 4`", 2.0, points, &[
        per_row!("sin($1) * exp($2)", "x sin y exp *", "$0 sin $1 exp * f|2 x y f", "{ exp swap sin * } =f x y f", "x { sin } map e y ^ *"),
        per_row!("(sin($1) > 0 ? sin($1) * exp($2) : 0)", "x sin y exp * 0 max", "x sin y exp * 0 x sin 0 > ?"),
        per_row!("log($1 + 1) / log(10)", "x 1 + log10", "x log1p 10 log /"),
        per_row!("atan2($2, $1 + 1)", "y x 1 + atan2", "y x 1 + / atan"),
        per_row!("cos($1 * 0.017453292519943295) * $2", "x cosd y *", "x pi * 180 / cos y *"),
        per_row!("1 - 2 / (exp(2 * $2) + 1)", "y tanh", "y sinh y cosh /"),
        per_row!("sqrt($1 * $1 + $2 * $2)", "x y hypot", "x 2 ^ y dup * + 0.5 ^"),
    ]),
    of_table("1M rows of a formula, 17-digit cells", 2.0, measurements, &[
        per_row!("sin($1) * exp($2 / 100)", "x sin z 100 / exp *"),
        per_row!("$1 * $2", "x z *"),
    ]),
    of_table("1M rows: `sum`, `mean`, `median`", 1.0, sales, &[
        (Peer::DuckDb("select sum(x) from t"), &[&["-d", "x sum"], &["-p", "2", "$2 sum"]]),
        (Peer::DuckDb("select avg(x * y) from t"), &[&["-d", "x y * mean"], &["-d", "x y * dup sum swap count /"]]),
        (Peer::DuckDb("select median(x) from t"), &[&["-d", "x median"], &["-d", "x 50 percentile"]]),
    ]),
    of_table("1M rows: `--where`", 1.0, sales, &[
        (Peer::DuckDb("select sum(y) from t where x > 500"), &[&["-d", "--where", "x 500 >", "y sum"], &["-d", "y 0 x 500 > ? sum"]]),
        (Peer::DuckDb("select sum(y) from t where k = 'key7'"), &[&["-d", "--where", r#"k "key7" =="#, "y sum"]]),
    ]),
    of_table("1M rows: 50 keys", 1.0, sales, &[
        (Peer::DuckDb("select k, sum(x) from t group by k"), &[&["-d", "--by", "k", "x sum"]]),
        (Peer::DuckDb("select k, avg(x - y) from t group by k"), &[&["-p", "6", "--by", "k", "x y - + mean"]]),
    ]),
    of_table("1M rows: `stddev`", 1.0, sales, &[
        (Peer::DuckDb("select stddev(x) from t"), &[&["-d", "x stddev"], &["-p", "6", "x variance sqrt"]]),
    ]),
    of_table("1M rows: `x log mean`", 1.0, sales, &[
        (Peer::DuckDb("select avg(ln(x)) from t"), &[&["-d", "x log mean"], &["-p", "6", "x ln sum x count /"]]),
    ]),
    of_table("1M rows: `x z * sum`, 17-digit cells", 1.0, measurements, &[
        (Peer::DuckDb("select sum(x * z) from t"), &[&["-d", "x z * sum"], &["-p", "4", "z x 0 fma sum"]]),
    ]),
    of_table("1M rows: `corr`, 17-digit cells", 1.0, measurements, &[
        (Peer::DuckDb("select corr(x, z) from t"), &[&["-d", "x z corr"], &["-p", "8", "z x corr"]]),
    ]),
    of_table("1M rows: 100,000 keys", 1.0, orders, &[
        (Peer::DuckDb("select item, sum(price * qty) from t group by item"), &[&["-d", "--by", "item", "price qty * sum"]]),
        (Peer::DuckDb("select item, avg(price) from t group by item"), &[&["-p", "6", "--by", "item", "price mean"]]),
    ]),
    Race { name: "recursive Fibonacci of 30", goal: 2.0, table: None, programs: &[(
        Peer::Python("def f(n): return f(n-1) + f(n-2) if n > 1 else n\nprint(f(30))"),
        &[
            &["-d", "$0 1 sub f $0 2 sub f + $0 $0 1 > ? f|1 30 f"],
            &["-d", "$0 $0 1 - + f $0 2 - + f + 2 $0 > ? f|1 30 f"],
            &["-sd", "{ dup 1 > { dup 1 - f swap 2 - f + } if } =f 30 f"],
            &["-sd", "{ =n n 2 < { n } { n 1 - f n 2 - f + } ifelse } =f 30 f"],
        ],
    )] },
    Race { name: "10M turns of integer arithmetic", goal: 2.0, table: None, programs: &[(
        Peer::Awk(r#"BEGIN { for (k = 1; k <= 10000000; k++) s += k * 3 % 7; printf "%d\n", s }"#),
        &[
            &["-d", "0 1 1e7 { 3 * 7 mod + } for"],
            &["-d", "0 =s 1 10000000 { =k k 3 * 7 % s + =s } for s"],
            &["-d", "0 =s 1 =k { k 1e7 <= } { k 3 * 7 mod s + =s k 1 + =k } while s"],
            &["-d", "$0 $1 3 * 7 mod + $1 1 + $0 $1 1e7 <= f@2 0 1 f"],
        ],
    )] },
    Race { name: "a series of 500,000 terms, as an array", goal: 0.5, table: None, programs: &[(
        Peer::Awk(SERIES),
        &[
            &["-d", "1 500000 range dup sin swap sqrt / sum"],
            &["-d", "1 5e5 range =k k sin k -0.5 ^ * sum"],
            &["-d", "1 500000 range { =k k sin k sqrt / } map sum"],
        ],
    )] },
    Race { name: "a series of 500,000 terms, as a loop", goal: 0.2, table: None, programs: &[(
        Peer::Awk(SERIES),
        &[
            &["-d", "0 1 500000 { dup sin swap sqrt / + } for"],
            &["-d", "$0 $1 sin $1 sqrt / + $1 1 + $0 $1 500000 <= f@2 0 1 f"],
            &["-d", "1 500000 range 0 { dup sin swap sqrt / + } fold"],
        ],
    )] },
];

/// Whether two outputs have the same keys, in any order, and numbers that differ by no more than the
/// last place that either prints, or than doubles may lose.
pub fn agree(ours: &str, theirs: &str) -> bool {
    fn rows(text: &str) -> Vec<(&str, &str)> {
        let mut rows: Vec<_> =
            text.lines().map(|line| line.split_once(',').unwrap_or(("", line))).collect();
        rows.sort_by_key(|row| row.0);
        rows
    }
    let is_near = |((our_key, ours), (their_key, theirs)): (&(&str, &str), &(&str, &str))| {
        let places = ours.split_once('.').map_or(15, |(_, decimals)| decimals.len().max(4) as i32);
        let (ours, theirs) = (ours.parse::<f64>().unwrap(), theirs.parse::<f64>().unwrap());
        our_key == their_key
            && (ours - theirs).abs() < 1.1 * 10f64.powi(-places) + 1e-10 * (1.0 + theirs.abs())
    };
    let (ours, theirs) = (rows(ours), rows(theirs));
    ours.len() == theirs.len() && ours.iter().zip(&theirs).all(is_near)
}
