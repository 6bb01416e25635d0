//! What to type for a word that rpnc does not have. A wrong hint is worse than none, so there are
//! three kinds only: our spelling of another tool's word, with each meaning where tools differ; the
//! same word in this dialect; and the one name that is a single slip of the hand away.

use crate::ops::{self, Vocabulary};

/// Names from other tools, and the word that does the same here.
#[rustfmt::skip]
const SYNONYMS: &[(&str, &str)] = &[
    ("chs negate +/-", "neg"), ("add plus", "+"), ("minus subtract", "sub"), ("mul mult", "*"),
    ("div divide", "/"), ("recip reciprocal rcp 1/x", "inv"), ("power y^x", "^"), ("sq square x^2", "sqr"),
    ("√", "sqrt"), ("sgn signum", "sign"), ("modulo", "mod"), ("rem", "%"), ("factorial fac n! x!", "fact"),
    ("ncr comb binom binomial", "choose"), ("gamma", "tgamma"), ("pow10 alog 10^x", "exp10"), ("e^x", "exp"),
    ("int ip truncate", "trunc"), ("ceiling", "ceil"), ("bitand &", "and"), ("bitor", "or"), ("bitxor", "xor"),
    ("compl", "bnot"), ("lsh lshift", "shl"), ("rsh rshift", "shr"), ("powmod modexp", "modpow"),
    ("degrees rad2deg todeg", "r2d"), ("radians deg2rad torad", "d2r"),
    ("arcsin", "asin"), ("arccos", "acos"), ("arctan", "atan"), ("arctan2", "atan2"),
    ("lt", "<"), ("gt", ">"), ("le ≤", "<="), ("ge ≥", ">="), ("eq", "=="), ("ne neq ≠", "!="),
    ("pop del clx", "drop"), ("exch swp xchg x<>y", "swap"), ("2dup", "dup2"), ("clst clr clearstack", "clear"),
    ("seq", "range"), ("random", "rand"), ("total", "sum"), ("avg average", "mean"), ("product", "prod"),
    ("std stdev sd sdev sstdev", "stddev"), ("length size", "len"), ("var svar", "variance"), ("get", "at"),
    ("sorted", "sort"), ("cor correl pearson", "corr"), ("linreg", "linfit"), ("head", "first"),
    ("revlist rev", "reverse"), ("append", "concat"), ("reduce", "fold"),
    ("xroot nthroot", "root"), ("logn", "logbase"), ("rol rl", "rotl"), ("ror rr", "rotr"), ("sext", "signed"),
    ("popcnt bitcount", "popcount"), ("byteswap", "bswap"), ("factors factorize factorise", "factor"),
    ("prime prime? isprime?", "isprime"), ("dot mmult", "matmul"), ("trn tran", "transpose"), ("determinant mdeterm", "det"),
    ("minverse", "matinv"), ("real", "re"), ("imag", "im"), ("phase angle", "arg"), ("conjugate", "conj"),
    ("pnorm normsdist", "normcdf"), ("qnorm normsinv probit invnorm", "norminv"),
];

/// Words of other tools that take more than a word here, and what to say. The test below runs each
/// piece of code that a hint has in backquotes.
#[rustfmt::skip]
const HABITS: &[(&str, &str)] = &[
    ("-rot unrot", "the top goes down to level 3 with `-3 roll`"),
    ("2drop drop2", "write `drop drop`"),
    ("2swap", "write `4 roll 4 roll`"),
    ("2over", "write `4 pick 4 pick`"),
    ("?dup", "write `dup { dup } if`"),
    ("/mod", "write `divmod swap`"),
    ("0=", "write `not`"),
    ("rolld", "write `neg roll`"),
    ("invert", "to flip the bits use `bnot`; for the reciprocal, `inv`"),
    ("frac fp", "the part after the point is `1 fmod`"),
    ("rnd", "to round to n places use `roundto`; for a random number, `rand`"),
    ("deg rad", "there is no angle mode: `sind` and its like take degrees, and `d2r` and `r2d` convert"),
    ("quantile", "write `100 * percentile`"),
    (": ; « » →", "a word is a block and then its name: `{ dup * } =sq`; `{ =b =a a b + } =add` names operands"),
    ("sto rcl ->", "`=x x` stores the top in the variable x, and then recalls it"),
    ("variable constant value", "a name needs no declaring: `5 =x x` stores one, and then recalls it"),
    ("lastx lastarg", "nothing is kept of the last operands: copy one first with `dup`, or store it with `@x`"),
    ("enter", "a space parts two numbers; to copy the top, use `dup`"),
    ("then else endif ift ifte", "the blocks come first: `{ 1 } if`, or `{ 1 } { 2 } ifelse`"),
    ("do loop next start step", "the block comes first: `1 10 { + } for`, or `3 { 2 * } times`"),
    ("begin until repeat", "the blocks come first: `{ dup 99 < } { 2 * } while`"),
    ("recurse", "a word calls itself by its name"),
    ("&&", "both of two conditions is `and`"),
    ("||", "either of two conditions is `or`"),
    ("|", "C's bitwise or is `or`; dc's modular power is `modpow`; or use --dc"),
    ("~", "C's complement is `bnot`; dc's quotient and remainder are `divmod`; or use --dc"),
    ("!", "the factorial is `fact`, logical negation is `not`, and Forth's store is `=x`"),
    ("p f n . .s print println show", "rpnc prints the stack by itself, so leave it out; for dc, use --dc"),
    ("k scale prec precision fix", "rpnc needs no precision, and -p N rounds the output; for dc, use --dc"),
    ("v", "dc's square root is `sqrt` here; or use --dc"),
    ("d", "dc's copy is `dup` here; or use --dc"),
    ("r", "dc's exchange is `swap` here; or use --dc"),
    ("z", "dc's count of the stack is `depth` here; or use --dc"),
    ("o hex oct bin dec decimal", "to print in a base, use --base N"),
    ("x", "to multiply, use `*`; to set a variable, use `=x` or --var x=VALUE"),
    ("help h usage", "see rpnc --help, and rpnc --list for the words"),
    ("version", "see rpnc --version"),
    ("q quit exit bye", "a program needs no word to end it, so leave it out"),
];

/// Capitals that mean one thing in RADS and another on an HP calculator.
#[rustfmt::skip]
const CAPITALS: &[(&str, &str)] = &[
    ("AND", "for bits or conditions use `and`; RADS's AND, which replaces NaN, is not in this dialect"),
    ("OR", "for bits or conditions use `or`; RADS's OR, which passes NaN on, is not in this dialect"),
    ("SUM", "the total is `sum`, and the running total `cumsum`"),
    ("LOG", "the natural logarithm is `ln`, and that to base 10 is `log10`"),
    ("AVG", "the average of an array or of the stack is `mean`"),
    ("NAN", "the number is written `nan`"),
];

fn look_up(table: &'static [(&str, &str)], word: &str) -> Option<&'static str> {
    table.iter().find(|(names, _)| names.split(' ').any(|name| name == word)).map(|entry| entry.1)
}

/// Our spelling of another tool's word.
pub fn for_foreign(word: &str, vocabulary: Vocabulary) -> Option<String> {
    let has_lower_case = vocabulary.find("dup").is_some();
    let here = |name: &str| vocabulary.names_of(ops::find(name)?).next();
    // A single letter is dc's, and dc tells the cases apart.
    let lower = if word.len() > 1 { word.to_lowercase() } else { word.into() };
    let synonym = look_up(SYNONYMS, &lower)
        .and_then(|meant| vocabulary.find(meant).map_or_else(|| here(meant), |_| Some(meant)));
    let habit =
        look_up(CAPITALS, word).or_else(|| look_up(HABITS, &lower)).filter(|_| has_lower_case);
    (habit.map(String::from))
        .or_else(|| here(word).map(|alias| format!("in this dialect it is `{alias}`")))
        .or_else(|| synonym.map(|meant| format!("did you mean `{meant}`?")))
}

pub fn for_word<'a>(
    word: &str,
    vocabulary: Vocabulary,
    own_names: impl Iterator<Item = &'a str>,
) -> Option<String> {
    let names = own_names.chain(vocabulary.words().map(|word| word as &str));
    let spelling = || nearest(word, names).map(|meant| format!("did you mean `{meant}`?"));
    for_foreign(word, vocabulary).or_else(spelling)
}

/// The name that differs from the word only in case, or else the only one that is one slip from it.
/// A short word is one letter from many others, so it may only have the order of its letters wrong.
/// Nor is a digit a slip: `log3` is no `log2`.
fn nearest<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let lower = word.to_lowercase();
    let digits = |text: &str| text.replace(|c: char| !c.is_ascii_digit(), "");
    let is_likely = |name: &str| {
        let has_its_letters = name.len() == lower.len() && name.chars().all(|c| lower.contains(c));
        name.chars().next() == lower.chars().next()
            && digits(name) == digits(word)
            && (word.len() > 4 || has_its_letters)
    };
    let mut near: Vec<_> = names
        .filter(|name| *name != word && name.len().abs_diff(word.len()) <= 1)
        .filter(|name| is_likely(&name.to_lowercase()))
        .map(|name| {
            (strsim::osa_distance(&lower, &name.to_lowercase()), name != name.to_lowercase(), name)
        })
        .filter(|(distance, ..)| *distance <= 1)
        .collect();
    near.sort();
    near.dedup_by(|later, first| later.2.eq_ignore_ascii_case(first.2));
    match near[..] {
        [(0, _, name), ..] | [(_, _, name)] => Some(name),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::{CAPITALS, HABITS, SYNONYMS};
    use crate::dialect::NATIVE;
    use crate::{Dialect, Environment, Expression};

    fn run(program: &str) -> String {
        let mut stack = Vec::new();
        let expression = Expression::parse(program, Dialect::Standard).unwrap();
        expression
            .apply(&mut stack, &Environment::new())
            .unwrap_or_else(|error| panic!("{program}: {error}"));
        stack.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
    }

    fn code_in(hint: &str) -> impl Iterator<Item = &str> {
        hint.split('`').skip(1).step_by(2)
    }

    #[test]
    fn each_hint_is_for_words_that_we_lack_and_its_code_runs() {
        for (names, _) in SYNONYMS.iter().chain(HABITS) {
            names
                .split(' ')
                .for_each(|name| assert!(NATIVE.vocabulary.find(name).is_none(), "{name}"));
        }
        SYNONYMS
            .iter()
            .for_each(|(_, word)| assert!(NATIVE.vocabulary.find(word).is_some(), "{word}"));
        for code in HABITS.iter().chain(CAPITALS).flat_map(|(_, hint)| code_in(hint)) {
            run(&format!("9 8 7 4 1 {code}"));
        }
    }

    /// The answers are those that the Forth standard and HP's RPL manual give these words.
    #[test]
    fn rewrites_do_what_the_other_tools_do() {
        for (before, word, after) in [
            ("1 2 3", "-rot", "3 1 2"),
            ("1 2 3", "2drop", "1"),
            ("1 2 3 4", "2swap", "3 4 1 2"),
            ("1 2 3 4", "2over", "1 2 3 4 1 2"),
            ("0", "?dup", "0"),
            ("5", "?dup", "5 5"),
            ("7 2", "/mod", "1 3"),
            ("7 8 9 3", "rolld", "9 7 8"),
            ("-2.75", "fp", "-0.75"),
            ("[1 2 5] 0.75", "quantile", "3.5"),
        ] {
            let code = code_in(super::look_up(HABITS, word).unwrap()).next().unwrap();
            assert_eq!(run(&format!("{before} {code}")), after, "{word}");
        }
    }
}
