//! Times rpnc beside its peers, as whole processes run in turns, and checks their answers.
//!
//! `cargo bench` prints the tables of docs/performance.md. Words after `--` pick the rows that
//! contain them. It needs GNU dc and bc, gp, mawk, GNU time, and python3 with duckdb and python-flint.
//! `RPNC` names another binary to time.

mod inputs;
mod jobs;
mod process;
mod spellings;

use std::time::Duration;

use jobs::{DIGITS, JOBS, Job, LONG_RUNS, REFUSALS, Run};
use process::Process;
use spellings::{RACES, Race};

/// Each job gets about this long, and at least three turns.
const BUDGET: Duration = Duration::from_secs(3);
const MOST_TURNS: usize = 2001;
/// A row of a table, or `None` if its name was not asked for.
type Row = Option<String>;

fn main() {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    let table = |title: &str, columns: &str, rows: &mut dyn Iterator<Item = Row>| {
        for (index, row) in rows.flatten().enumerate() {
            if index == 0 {
                println!(
                    "\n{title}\n\n| {columns} |\n{}|",
                    "|---".repeat(columns.split('|').count())
                );
            }
            println!("| {row} |");
        }
    };
    let picks = |section: &str, name: &str| {
        words.is_empty() || words.iter().any(|word| section == word || name.contains(word))
    };
    table(
        "Beside the peers",
        "job | peer | rpnc | peer's time | speed | goal | rpnc's memory | peer's memory",
        &mut JOBS.iter().map(|job| picks("peers", job.name).then(|| beside_peer(job))),
    );
    table(
        "In several spellings",
        "job | peer | spellings | rpnc | peer's time | speed | goal",
        &mut RACES.iter().map(|race| picks("spellings", race.name).then(|| in_spellings(race))),
    );
    let mut speeds = Vec::new();
    table(
        "Digits, beside Arb",
        "program | places | speed, and rpnc's time",
        &mut DIGITS.iter().map(|&(ours, theirs, counts)| {
            let cell = |&places: &u32| digits(ours, theirs, places, &mut speeds);
            picks("digits", ours).then(|| {
                format!(
                    "`{ours}` | {counts:?} | {}",
                    counts.iter().map(cell).collect::<Vec<_>>().join("; ")
                )
            })
        }),
    );
    if !speeds.is_empty() {
        let mean = speeds.iter().map(|speed| speed.ln()).sum::<f64>() / speeds.len() as f64;
        println!("\nThe geometric mean is {:.2}×.", mean.exp());
    }
    table(
        "At ten times the size",
        "job | time | growth | memory | growth",
        &mut JOBS
            .iter()
            .filter(|job| job.size > 1 && !job.name.starts_with("printing"))
            .map(|job| (job.name, job.size, job.rpnc))
            .chain(LONG_RUNS)
            .map(|run| picks("growth", "").then(|| tenfold(run))),
    );
    table(
        "Refusals, with memory capped at 1 GB",
        "command | time | message",
        &mut REFUSALS.iter().map(|arguments| picks("limits", "").then(|| refusal(arguments))),
    );
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The times of some processes, turn by turn.
fn in_turns<const N: usize>(processes: [&Process; N]) -> Vec<[f64; N]> {
    let mut turns: Vec<[f64; N]> = Vec::new();
    while turns.len() < 3
        || (turns.len() < MOST_TURNS && turns.iter().flatten().sum::<f64>() < BUDGET.as_secs_f64())
    {
        turns.push(processes.map(Process::seconds));
    }
    turns
}

fn time(seconds: f64) -> String {
    match seconds {
        ..0.01 => format!("{:.2} ms", seconds * 1e3),
        ..1.0 => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

/// The two times, and how many times as fast the first is.
fn race(ours: &Process, theirs: &Process) -> ([f64; 2], f64) {
    let turns = in_turns([ours, theirs]);
    let times = [0, 1].map(|which| median(turns.iter().map(|turn| turn[which]).collect()));
    (times, median(turns.iter().map(|[ours, theirs]| theirs / ours).collect()))
}

fn digits(program: &str, formula: &str, places: u32, speeds: &mut Vec<f64>) -> String {
    let ours = Process::rpnc(&["-p", &places.to_string(), program]);
    let theirs = Process::arb(formula, places + 1);
    // Arb counts significant digits, so the last few may differ.
    let compared = ..places as usize - 5;
    assert!(ours.output()[compared] == theirs.output()[compared], "the answers differ: {program}");
    let ([our_time, _], speed) = race(&ours, &theirs);
    speeds.push(speed);
    format!("{speed:.2}×, {}", time(our_time))
}

/// The range of a job's times and speeds over its spellings. Each one's own goes to stderr.
fn in_spellings(job: &Race) -> String {
    let (mut results, mut name) = (Vec::new(), String::new());
    for (peer, spellings) in job.programs {
        let theirs = job.peer(peer);
        let answer = theirs.output();
        for spelling in *spellings {
            let ours = job.rpnc(spelling);
            assert!(spellings::agree(&ours.output(), &answer), "the answers differ: {spelling:?}");
            let ([our_time, their_time], speed) = race(&ours, &theirs);
            eprintln!("{speed:5.2}× {:>8} {spelling:?}", time(our_time));
            results.push([our_time, their_time, speed]);
        }
        name = theirs.name;
    }
    let ends = |column: usize| {
        let values = results.iter().map(|result| result[column]);
        (values.clone().fold(f64::INFINITY, f64::min), values.fold(0.0, f64::max))
    };
    let [ours, theirs] =
        [0, 1].map(ends).map(|(least, most)| format!("{} to {}", time(least), time(most)));
    let (slowest, fastest) = ends(2);
    let verdict = if slowest < job.goal { ", missed" } else { "" };
    format!(
        "{} | {name} | {} | {ours} | {theirs} | {slowest:.2}× to {fastest:.2}× | {}×{verdict}",
        job.name,
        results.len(),
        job.goal
    )
}

fn beside_peer(job: &Job) -> String {
    let (ours, theirs) = ((job.rpnc)(job.size), (job.peer)(job.size));
    assert!((job.agree)(&ours.output(), &theirs.output()), "the answers differ: {}", job.name);
    let (times, speed) = race(&ours, &theirs);
    let [our_time, their_time] = times.map(time);
    let places = if speed < 10.0 { 2 } else { 0 };
    let verdict = if speed < job.goal { ", missed" } else { "" };
    let memory = format!("{:.1} MB | {:.1} MB", ours.megabytes(), theirs.megabytes());
    format!(
        "{} | {} | {our_time} | {their_time} | {speed:.places$}× | {}×{verdict} | {memory}",
        job.name, theirs.name, job.goal
    )
}

fn tenfold((name, size, rpnc): Run) -> String {
    let (small, large) = (rpnc(size), rpnc(size * 10));
    let turns = in_turns([&small, &large]);
    let growth = median(turns.iter().map(|[small, large]| large / small).collect());
    let (before, after) = (small.megabytes(), large.megabytes());
    format!(
        "{name} | {} | {growth:.1}× | {after:.1} MB | {:.1}×",
        time(median(turns.iter().map(|turn| turn[1]).collect())),
        after / before
    )
}

fn refusal(arguments: &[&str]) -> String {
    let (seconds, message) = Process::rpnc(arguments).refusal();
    format!("`{}` | {} | {message}", arguments.join(" ").replace('|', "\\|"), time(seconds))
}
