//! What is measured.

use std::collections::BTreeSet;

use crate::inputs::{decimals, file, orders, points, sales};
use crate::process::Process;

pub struct Job {
    pub name: &'static str,
    pub size: u64,
    /// How many times as fast as the peer rpnc is to be.
    pub goal: f64,
    pub rpnc: fn(u64) -> Process,
    pub peer: fn(u64) -> Process,
    /// Whether rpnc's output and the peer's are the same answer.
    pub agree: fn(&str, &str) -> bool,
}

/// A job for `rpnc --dc` and GNU dc, with `{n}` in its program for the size.
macro_rules! dc_job {
    ($name:literal, $size:literal, $goal:literal, $program:literal) => {
        Job {
            name: $name,
            size: $size,
            goal: $goal,
            rpnc: |n| Process::rpnc(&["--dc", "-e", &format!($program, n = n)]),
            peer: |n| Process::new("dc", &["-e", &format!($program, n = n)]),
            agree: |ours, theirs| ours == theirs,
        }
    };
}

/// A job over a table, for rpnc's last arguments and a program of mawk's.
macro_rules! table_job {
    ($name:literal, $goal:literal, $file:ident, $arguments:expr, $awk:literal, $agree:expr) => {
        Job {
            name: $name,
            size: 1_000_000,
            goal: $goal,
            rpnc: |n| Process::rpnc(&[&["--table", &$file(n)][..], &$arguments].concat()),
            peer: |n| Process::new("mawk", &["-F,", $awk, &$file(n)]),
            agree: $agree,
        }
    };
}

pub const JOBS: &[Job] = &[
    Job {
        name: "start-up, `2 3 +`",
        size: 1,
        goal: 0.77,
        rpnc: |_| Process::rpnc(&["2 3 +"]),
        peer: |_| Process::new("dc", &["-e", "2 3 + p"]),
        agree: |ours, theirs| ours == "(5)\t# 5\n" && theirs == "5\n",
    },
    Job {
        name: "start-up, `-d '7 2 /'`",
        size: 1,
        goal: 0.77,
        rpnc: |_| Process::rpnc(&["-d", "7 2 /"]),
        peer: |_| Process::new("dc", &["-e", "1k 7 2 / p"]),
        agree: |ours, theirs| ours == theirs,
    },
    Job {
        name: "exact sum of 1M decimals",
        size: 1_000_000,
        goal: 2.0,
        rpnc: |n| Process::rpnc(&["-p", "2", "-f", &decimals(n), "sum"]),
        peer: |n| {
            Process::new("mawk", &[r#"{ s += $1 } END { printf "%.2f\n", s }"#, &decimals(n)])
        },
        agree: |ours, theirs| ours == theirs,
    },
    Job {
        name: "1M CSV rows",
        size: 1_000_000,
        goal: 4.0,
        rpnc: |n| Process::rpnc(&["--table", &orders(n), "-p", "2", "price qty * 1 rate + *"]),
        peer: |n| {
            Process::new(
                "mawk",
                &["-F,", r#"NR > 1 { printf "%.2f\n", $2 * $3 * (1 + $4) }"#, &orders(n)],
            )
        },
        agree: agree_but_for_ties,
    },
    Job {
        name: "exact sum of 1/1..1/20000",
        size: 20_000,
        goal: 3.0,
        rpnc: |n| {
            Process::rpnc(&["--fraction", &format!("$0 $1 @ + $1 1 + $0 $1 {n} <= h@2 0 1 h")])
        },
        peer: |n| {
            let start = "import sys\nfrom fractions import Fraction\n\
                sys.set_int_max_str_digits(0)\ns = Fraction(0)";
            Process::python(&format!(
                "{start}\nfor k in range(1, {n} + 1): s += Fraction(1, k)\nprint(s)"
            ))
        },
        agree: |ours, theirs| ours == theirs,
    },
    Job {
        name: "`-p 20 '2 sin'`",
        size: 1,
        goal: 1.0,
        rpnc: |_| Process::rpnc(&["-p", "20", "2 sin"]),
        peer: |_| {
            Process::new("bc", &["-lq", &file("sine.bc", 0, "s(2)\nquit\n", |_| String::new())])
        },
        agree: |ours, theirs| ours[1..20] == theirs[..19],
    },
    table_job!(
        "1M rows of `x sin y exp *`, `-p 6`",
        2.0,
        points,
        ["-p", "6", "x sin y exp *"],
        r#"NR > 1 { printf "%.6f\n", sin($1) * exp($2) }"#,
        |ours, theirs| are_within(1.1e-6, ours, theirs)
    ),
    table_job!(
        "1M rows of `x sin y exp *`, `-d`",
        1.0,
        points,
        ["-d", "x sin y exp *"],
        r#"NR > 1 { printf "%.17g\n", sin($1) * exp($2) }"#,
        |ours, theirs| are_within(1e-12, ours, theirs)
    ),
    // Awk's doubles miss many of the ties.
    table_job!(
        "1M rows of `x sqrt sqr x == sum`",
        0.1,
        sales,
        ["-d", "x sqrt sqr x == sum"],
        "NR > 1 { s += sqrt($2) ^ 2 == $2 } END { print NR - 1, s }",
        |ours, theirs| theirs.starts_with(&ours.replace('\n', " "))
    ),
    table_job!(
        "1M rows of `y x / sum`",
        1.0,
        sales,
        ["-p", "2", "y x / sum"],
        r#"NR > 1 { s += $3 / $2 } END { printf "%.2f\n", s }"#,
        |ours, theirs| ours == theirs
    ),
    table_job!(
        "1M rows of `--by k 'x sum'`",
        2.0,
        sales,
        ["-p", "2", "--by", "k", "x sum"],
        r#"NR > 1 { s[$1] += $2 } END { for (k in s) printf "%s,%.2f\n", k, s[k] }"#,
        |ours, theirs| ours.lines().collect::<BTreeSet<_>>() == theirs.lines().collect()
    ),
    Job {
        name: "`-p 2 '1.0001 1 1e4 range ^ sum'`",
        size: 10_000,
        goal: 0.5,
        rpnc: |n| Process::rpnc(&["-p", "2", &format!("1.0001 1 {n} range ^ sum")]),
        peer: |n| Process::gp(&format!(r#"printf("%.2f\n", sum(k = 1, {n}, 1.0001^k))"#)),
        agree: |ours, theirs| ours == theirs,
    },
    Job {
        name: "printing `200000 fact`",
        size: 200_000,
        goal: 1.0,
        rpnc: |n| Process::rpnc(&["-d", &format!("{n} fact")]),
        peer: |n| Process::gp(&format!("print({n}!)")),
        agree: |ours, theirs| ours == theirs,
    },
    Job {
        name: "printing `3 5000000 ^`",
        size: 5_000_000,
        goal: 1.0,
        rpnc: |n| Process::rpnc(&["-d", &format!("3 {n} ^")]),
        peer: |n| Process::gp(&format!("print(3^{n})")),
        agree: |ours, theirs| ours == theirs,
    },
    dc_job!(
        "dc: loop summing 1..1,000,000",
        1_000_000,
        10.0,
        "0ss 1si [ls li + ss li 1 + d si {n} !<L]dsLx ls p"
    ),
    dc_job!("dc: 20000! in a loop", 20_000, 50.0, "1 1si [li * li 1 + d si {n} !<L]dsLx p"),
    dc_job!("dc: `3 1000000 ^ p`", 1_000_000, 30.0, "3 {n} ^ p"),
    dc_job!("dc: `20000 k 2 v p`", 20_000, 300.0, "{n} k 2 v p"),
    dc_job!("dc: `16o 7 30000 ^ p`", 30_000, 500.0, "16o 7 {n} ^ p"),
];

const ELEMENTARY: &[u32] = &[30_000, 300_000, 1_990_000];
const SPECIAL: &[u32] = &[3000, 10_000];

/// A program for rpnc, the same for Arb, and the numbers of places to race them at.
pub const DIGITS: [(&str, &str, &[u32]); 10] = [
    ("pi", "arb.pi()", ELEMENTARY),
    ("2 sqrt sqrt", "arb(2).sqrt().sqrt()", ELEMENTARY),
    ("2 sqrt 3 sqrt ^", "arb(2).sqrt() ** arb(3).sqrt()", ELEMENTARY),
    ("2 sqrt exp", "arb(2).sqrt().exp()", ELEMENTARY),
    ("2 sqrt 2 + log", "(arb(2).sqrt() + 2).log()", ELEMENTARY),
    ("2 sqrt sin", "arb(2).sqrt().sin()", ELEMENTARY),
    ("2 sqrt atan", "arb(2).sqrt().atan()", ELEMENTARY),
    ("2 sqrt tgamma", "arb(2).sqrt().gamma()", SPECIAL),
    ("2 sqrt erf", "arb(2).sqrt().erf()", SPECIAL),
    ("2 sqrt j1", "arb(2).sqrt().bessel_j(1)", SPECIAL),
];

/// A name, a size, and rpnc's command for any size.
pub type Run = (&'static str, u64, fn(u64) -> Process);

/// These have no peer, and are measured only against themselves.
pub const LONG_RUNS: [Run; 5] = [
    ("`stddev` and `corr` of 1M rows", 1_000_000, |n| {
        Process::rpnc(&["-d", "--table", &sales(n), "x stddev x y corr"])
    }),
    ("`-f - sum` of 1M decimals on a pipe", 1_000_000, |n| {
        Process::rpnc(&["-d", "-f", "-", "sum"]).piped_from(&decimals(n))
    }),
    ("a program of 1M tokens", 1_000_000, |n| {
        let program = file("tokens", n / 2, "0\n", |random| format!("{} +\n", random.u8(..)));
        Process::rpnc(&["-d", "-f", &program])
    }),
    ("10M tail calls", 10_000_000, |n| {
        Process::rpnc(&["-d", &format!("$0 1 sub $0 $0 down@1 {n} down")])
    }),
    ("mean of 1M CSV rows", 1_000_000, |n| {
        Process::rpnc(&["--table", &orders(n), "price qty * mean"])
    }),
];

pub const REFUSALS: &[&[&str]] = &[
    &["1 1e6 range fib"],
    &["1 1e5 range fact"],
    &["1 1000 range 1e6 ^"],
    &["1e9999999 1e-9999999 mod"],
    &["1e7 exp sin"],
    &["--dc", "-e", "9 999999^ [d1+lax]dsax"],
    &["9 9 9 ** **"],
    &["1e30 fact"],
    &["1e9 exp"],
    &["1e9999999 sin"],
    &["-p", "0", "1e9999000 pi *"],
    &["1e9 2 jn"],
    &["1 1e12 range"],
    &["1 1e7 range prod"],
    &["$0 f 1 + f|1 0 f"],
    &["-p", "99999999", "1"],
    &["--dialect", "rads", "10 1D9 POW"],
    &["--dialect", "avisynth", "10 1e9 ^"],
    &["--dialect", "rpnl", "4 3 ack ="],
    &["--dialect", "rpnl", "$0 f 1 + f|1 0 f ="],
    &["--dc", "-e", "1000000000k 1 3/p"],
    &["--dc", "-e", "2 1000000000^p"],
    &["--dc", "-e", "[lax1+]dsax"],
];

/// Awk rounds a double, so it may go the other way where the exact value is a tie.
fn agree_but_for_ties(ours: &str, theirs: &str) -> bool {
    let cents = |line: &str| line.replace('.', "").parse::<i64>().unwrap();
    let gaps: Vec<_> = ours
        .lines()
        .zip(theirs.lines())
        .map(|(ours, theirs)| cents(ours) - cents(theirs))
        .collect();
    ours.lines().count() == theirs.lines().count()
        && gaps.iter().all(|gap| matches!(gap, 0 | 1))
        && gaps.iter().sum::<i64>() < gaps.len() as i64 / 20
}

fn are_within(gap: f64, ours: &str, theirs: &str) -> bool {
    let number = |line: &str| line.parse::<f64>().unwrap();
    let is_near = |(ours, theirs)| (number(ours) - number(theirs)).abs() < gap;
    ours.lines().count() == theirs.lines().count() && ours.lines().zip(theirs.lines()).all(is_near)
}
