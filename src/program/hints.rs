//! What may have been meant by an unknown word: first by what other tools call things, and only then
//! by spelling. A wrong hint is worse than none.

use crate::ops::{self, Vocabulary};

/// Names from other tools, and the word that does the same here.
#[rustfmt::skip]
const SYNONYMS: &[(&str, &str)] = &[
    ("chs negate", "neg"), ("add plus", "+"), ("minus subtract", "sub"), ("mul mult times", "*"),
    ("div divide", "/"), ("recip reciprocal rcp", "inv"), ("power", "^"), ("sq square", "sqr"),
    ("root", "sqrt"), ("sgn signum", "sign"), ("modulo rem", "mod"), ("factorial fac", "fact"),
    ("ncr comb binom binomial", "choose"), ("gamma", "tgamma"), ("pow10 alog", "exp10"),
    ("int ip fix truncate", "trunc"), ("ceiling", "ceil"), ("rnd", "round"),
    ("and bitand", "band"), ("or bitor", "bor"), ("xor bitxor", "bxor"), ("compl", "bnot"),
    ("lsh lshift sl", "shl"), ("rsh rshift sr", "shr"), ("powmod modexp", "modpow"),
    ("deg degrees rad2deg todeg", "r2d"), ("rad radians deg2rad torad", "d2r"),
    ("arcsin", "asin"), ("arccos", "acos"), ("arctan", "atan"), ("arctan2", "atan2"),
    ("lt", "<"), ("gt", ">"), ("le", "<="), ("ge", ">="), ("eq", "=="), ("ne neq", "!="),
    ("if ifelse ifte", "?"), ("pop del", "drop"), ("exch swp xchg", "swap"), ("enter copy", "dup"),
    ("roll", "rot"), ("seq iota", "range"), ("random", "rand"), ("total", "sum"),
    ("avg average", "mean"), ("product", "prod"), ("std stdev sd sstdev", "stddev"),
    ("len length size", "count"), ("var svar", "variance"), ("quantile perc pct", "percentile"),
    ("sorted", "sort"), ("cor correl pearson", "corr"), ("slope linreg polyfit", "linfit"),
];

/// Habits from other tools that have no one word here.
fn habit(word: &str) -> Option<&'static str> {
    Some(match word {
        "p" | "f" | "n" | "P" => {
            "dc prints with this; rpnc prints the stack by itself, so leave it out, or use --dc"
        }
        "k" => {
            "dc sets a precision with this; rpnc needs none, \
             and -p N rounds the output; or use --dc"
        }
        "v" => "dc's `v` is `sqrt` here; or use --dc",
        "d" => "dc's `d` is `dup` here; or use --dc",
        "r" => "dc's `r` is `swap` here; or use --dc",
        "o" => "dc sets the output base with this; here it is --base; or use --dc",
        "x" => "to multiply, use `*`; to set a variable, use `=x` or --var x=VALUE",
        "!" => "the factorial is `fact`, and logical negation is `not`",
        "help" | "h" | "usage" => "see rpnc --help, and rpnc --list for the words",
        "version" => "see rpnc --version",
        "q" | "quit" | "exit" => "a program needs no word to end it, so leave it out",
        "print" | "println" | "show" => "rpnc prints the stack by itself, so leave it out",
        "hex" | "oct" | "bin" | "dec" => "to print in a base, use --base N",
        "sto" | "rcl" => "`=x` stores in a variable, and `x` recalls it",
        "scale" | "prec" | "precision" => "rpnc needs no precision, and -p N rounds the output",
        "frac" => "the part after the point is `1 fmod`",
        _ => return None,
    })
}

pub fn for_word<'a>(
    word: &str,
    vocabulary: Vocabulary,
    own_names: impl Iterator<Item = &'a str>,
) -> Option<String> {
    let lower = word.to_lowercase();
    let here = |name| vocabulary.names_of(ops::find(name)?).next();
    let synonym = SYNONYMS.iter().find(|(names, _)| names.split(' ').any(|name| name == lower));
    let habit = || habit(word).filter(|_| vocabulary.find("dup").is_some()).map(String::from);
    let spelling = || nearest(word, own_names.chain(vocabulary.words().map(|word| word as &str)));
    let suggest = |meant: &str| format!("did you mean `{meant}`?");
    (here(word).map(|alias| format!("in this dialect it is `{alias}`")))
        .or_else(|| {
            synonym
                .and_then(|&(_, meant)| {
                    vocabulary.find(meant).map_or_else(|| here(meant), |_| Some(meant))
                })
                .map(suggest)
        })
        .or_else(habit)
        .or_else(|| spelling().map(suggest))
}

/// The name that is spelt most like the word, if any is close. A short word is one letter from many
/// others, so it may only have its case or the order of its letters wrong.
fn nearest<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let lower = word.to_lowercase();
    let allowed = (word.chars().count() / 4).clamp(1, 2);
    let is_likely = |name: &str| {
        let has_its_letters = name.len() == lower.len() && name.chars().all(|c| lower.contains(c));
        name.chars().next() == lower.chars().next() && (word.len() > 3 || has_its_letters)
    };
    names
        .filter(|name| *name != word && name.len().abs_diff(word.len()) <= allowed)
        .filter(|name| is_likely(&name.to_lowercase()))
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|&(distance, name)| {
            (distance, name.len() != word.len(), strsim::osa_distance(word, name))
        })
        .map(|(_, name)| name)
}
