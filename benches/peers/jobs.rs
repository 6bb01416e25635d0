//! What is measured. Inputs are seeded, and are written once under the target folder.

use std::path::Path;

use fastrand::Rng;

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

const FIBONACCI: &str = "$0 1 sub f $0 2 sub f + $0 $0 1 > ? f|1";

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

pub const JOBS: [Job; 11] = [
    Job {
        name: "start-up, `2 3 +`",
        size: 1,
        goal: 0.87,
        rpnc: |_| Process::rpnc(&["2 3 +"]),
        peer: |_| Process::new("dc", &["-e", "2 3 + p"]),
        agree: |ours, theirs| ours == "(5)\t# 5\n" && theirs == "5\n",
    },
    Job {
        name: "start-up, `-d '7 2 /'`",
        size: 1,
        goal: 0.87,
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
        name: "recursive Fibonacci of 30",
        size: 1_346_269,
        goal: 2.0,
        rpnc: |calls| Process::rpnc(&["-d", FIBONACCI, &fibonacci_index(calls), "f"]),
        peer: |calls| {
            Process::python(&format!(
                "def f(n): return f(n-1) + f(n-2) if n > 1 else n\nprint(f({}))",
                fibonacci_index(calls)
            ))
        },
        agree: |ours, theirs| ours == theirs,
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

/// A name, a size, and rpnc's command for any size.
pub type Run = (&'static str, u64, fn(u64) -> Process);

/// These have no peer, and are measured only against themselves.
pub const LONG_RUNS: [Run; 3] = [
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

pub const REFUSALS: [&[&str]; 16] = [
    &["9 9 9 ** **"],
    &["1e30 fact"],
    &["1e9 exp"],
    &["1e9999999 sin"],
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

/// The argument at which the recursion has about so many leaves.
fn fibonacci_index(leaves: u64) -> String {
    (((leaves as f64 * 5f64.sqrt()).ln() / 1.618_034f64.ln()).round() - 1.0).to_string()
}

fn file(name: &str, lines: u64, first: &str, line: fn(&mut Rng) -> String) -> String {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{lines}"));
    if !path.exists() {
        let mut random = Rng::with_seed(1);
        std::fs::write(
            &path,
            (0..lines).fold(first.to_owned(), |text, _| text + &line(&mut random)),
        )
        .unwrap();
    }
    path.display().to_string()
}

fn price(random: &mut Rng) -> String {
    format!("{}.{:02}", random.u32(..1000), random.u32(..100))
}

fn decimals(count: u64) -> String {
    file("decimals", count, "", |random| price(random) + "\n")
}

fn orders(rows: u64) -> String {
    let row = |random: &mut Rng| {
        format!(
            "item{},{},{},0.{:02}\n",
            random.u32(..100_000),
            price(random),
            random.u32(1..100),
            random.u32(..25)
        )
    };
    file("orders", rows, "item,price,qty,rate\n", row)
}
