//! Hot loops, recursion, long arrays and table rows run as formulas, and must print what the machine
//! alone does. A low limit on digits turns formulas off, since a machine word could then pass it.

use assert_cmd::Command;
use fastrand::Rng;

const MACHINE_ONLY: &str = "--max-digits=30000";
const PRELUDE: &str = "3 =v { =t t t * 1 + } =word $0 $1 2 * sub fn|2 $0 1 + $0 $0 0 < up@1";

const EXACT: [&str; 3] = [
    "1 2 3 7 0.5 -1 0 v 2.25 1e3 100",
    "- abs sqr floor round sign word not 2_/ 3_mod 2_^ 1_roundto dup_* @u_u_+ 5_min_-9_max_up",
    "+ sub * min max < >= == fn -_+ idiv mod swap_drop over_+_+ fdim",
];
const INEXACT: [&str; 3] = [
    "1 2 0.5 pi 1/3 v",
    "sin cos atan tanh abs_sqrt sqr_1_+_log sqr_1_+_log10 cosd sin_exp sin_asin cbrt floor - inv word sqrt log 0_max",
    "+ sub * / max hypot atan2 < fn swap_abs_1_+_swap_sin_^",
];

fn pick<'a>(random: &mut Rng, words: &'a str) -> &'a str {
    random.choice(words.split(' ').collect::<Vec<_>>()).unwrap()
}

/// An expression in `a` and `b`. Blocks choose only between numbers, so not in one on arrays.
fn expression(random: &mut Rng, words: [&str; 3], has_blocks: bool, depth: u32) -> String {
    let kind =
        if depth == 0 { random.u8(..3) } else { random.u8(2..if has_blocks { 13 } else { 11 }) };
    let word = pick(random, words[usize::from(kind > 2) + usize::from(kind > 5)]).replace('_', " ");
    let mut part = || expression(random, words, has_blocks, depth - 1);
    match kind {
        0 => "a".into(),
        1 => "b".into(),
        2 => word,
        3..6 => format!("{} {word}", part()),
        6..9 => format!("{} {} {word}", part(), part()),
        9 => format!("{} {} {} {} < ?", part(), part(), part(), part()),
        10 => format!("{} {{ =m m 1 + m 2 > {{ 2 * }} if }} map", part()),
        11 => format!("{} {} > {{ {} }} {{ {} }} ifelse", part(), part(), part(), part()),
        _ => format!("{} dup 3 < {{ {} + 1 =seen }} if", part(), part()),
    }
}

fn run(arguments: &[&str], table: &str) -> (bool, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("table.csv"), table).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_rpnc"))
        .args(arguments)
        .current_dir(&folder)
        .output()
        .unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

/// `case` is given two expressions, and makes the last arguments and the table.
fn compare(has_blocks: bool, case: impl Fn(&mut Rng, [String; 2]) -> (Vec<String>, String)) {
    let count = std::env::var("CASES").map_or(100, |count| count.parse().unwrap());
    let mut succeeded = 0;
    for seed in 0..count {
        let mut random = Rng::with_seed(seed);
        let words = if random.bool() { EXACT } else { INEXACT };
        let expressions = [3, 2].map(|depth| expression(&mut random, words, has_blocks, depth));
        let (arguments, input) = case(&mut random, expressions);
        let format = pick(&mut random, "-d -d -d -p4 -p12 --format=%.6g --raw --fraction");
        let arguments: Vec<_> =
            ["-q", format].into_iter().chain(arguments.iter().map(String::as_str)).collect();
        let [hot, cold] = [&arguments[..], &[&[MACHINE_ONLY], &arguments[..]].concat()]
            .map(|arguments| run(arguments, &input));
        if !cold.1.contains("30,000") {
            assert_eq!(hot, cold, "seed {seed}: {arguments:?}");
        }
        succeeded += u64::from(hot.0);
    }
    assert!(succeeded > count / 2, "only {succeeded} programs ran");
}

#[test]
fn loops_print_what_the_machine_does() {
    compare(true, |random, [first, second]| {
        let program = match random.u8(..6) {
            0 => format!("0 -5 70 {{ =a a 4 / =b {first} + }} for seen"),
            1 => format!("0 =s 1 =b 1 80 {{ =a {first} s + =s a 7 mod =b }} for s b a"),
            2 => format!("1 =a 2 =b 0 {{ a 9 < }} {{ {first} + a 0.125 + =a }} while a"),
            3 => format!("1 2 60 {{ =b =a b {second} 5 mod floor a + 1000 mod }} times"),
            4 => format!(
                "2 =b [ 1 60 {{ =a {first} }} for ] sum 1 60 range 0 {{ =a {second} + }} fold"
            ),
            _ => format!("5 1 70 {{ =a 3 =b over {second} * =w }} for"),
        };
        (vec![format!("{PRELUDE} 0 =seen {program}")], String::new())
    });
}

#[test]
fn recursion_prints_what_the_machine_does() {
    compare(false, |random, [_, second]| {
        let body = ["{ =m m 1 + m 2 > { 2 * } if } map", "@u u +"]
            .iter()
            .fold(second, |body, store| body.replace(store, "abs"));
        let of_arguments: Vec<_> = body
            .split(' ')
            .map(|word| match word {
                "a" => "$0",
                "b" => "$1",
                word => word,
            })
            .collect();
        let of_arguments = of_arguments.join(" ");
        let program = match random.u8(..4) {
            0 => format!("$0 1 sub $1 r $0 2 sub $0 r + {of_arguments} $0 1 > ? r|2 10 3 r"),
            1 => format!("$0 1 sub $0 $1 {of_arguments} + 100 mod $2 $1 + $2 $0 0 > r@3 70 1 0 r")
                .replacen("$0 $1 ", "$1 ", 1),
            2 => format!(
                "{{ =b =a a 0 > {{ a 1 sub b r {body} + }} {{ b }} ifelse }} =r 60 2 r 61 0.5 r"
            ),
            _ => format!(
                "{{ =s =b =a a 0 > {{ a 1 sub a s {body} + r }} {{ s }} ifelse }} =r 70 2 0 r"
            ),
        };
        (vec![format!("{PRELUDE} {program}")], String::new())
    });
}

#[test]
fn long_arrays_print_what_the_machine_does() {
    compare(false, |random, [first, second]| {
        let program = match random.u8(..5) {
            0 => format!("a 0 * {first} +"),
            1 => format!("a {first} + {}", pick(random, "sum mean variance maximum median")),
            2 => format!("a {second} * =c c {first} + sum c sum b 3 at"),
            3 => format!("2 =b a {{ =a {first} }} map sum a"),
            _ => format!("0 =s a {{ s + dup =s }} map b * {second} + sum s"),
        };
        (vec![format!("{PRELUDE} -9 290 range =a a 8 / 1.5 + =b {program}")], String::new())
    });
}

#[test]
fn table_rows_print_what_the_machine_does() {
    compare(false, |random, [first, second]| {
        let cell = |random: &mut Rng| match random.u8(..12) {
            0..3 => pick(random, "0 1 4 0.25 -1 100 2.50 1e2 \"7\" 5%").to_owned(),
            3 => random.f64().to_string(),
            _ => format!("{:.2}", random.f64() * 20.0 - 2.0),
        };
        let row = |index: u32| {
            format!(
                "k{},{},{}\n",
                index % 3,
                cell(random),
                if index == 40 { String::new() } else { cell(random) }
            )
        };
        let rows: String = (0..150).map(row).collect();
        let total = format!("a {first} + {}", pick(random, "sum mean stddev minimum"));
        let (first, second) = (format!("a {first} +"), format!("b {second} +"));
        let (options, program) = match random.u8(..6) {
            0 => (vec![], first),
            1 => (vec!["--append=c".into()], first),
            2 => (vec![], total),
            3 => (vec!["--by=k".into()], total),
            4 => (vec![format!("--where={PRELUDE} {second} 3 >")], total),
            _ => (vec![], format!("{first} {second} {}", pick(random, "corr linfit"))),
        };
        (
            [options, vec!["--table=table.csv".into(), format!("{PRELUDE} {program}")]].concat(),
            format!("k,a,b\n{rows}"),
        )
    });
}
