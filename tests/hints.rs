//! A hint that rewrites the user's text must compile, and mean what was typed.

use fastrand::Rng;
use rpnc::{Dialect, Environment, Expression};

/// Each piece of code in the hint for a program, if it has an error in its text.
fn rewrites(text: &str, dialect: Dialect) -> Option<(std::ops::Range<usize>, String, Vec<String>)> {
    let error = Expression::parse(text, dialect).err()?;
    let hint = error.hint()?;
    Some((
        error.range()?,
        hint.into(),
        hint.split('`').skip(1).step_by(2).map(String::from).collect(),
    ))
}

/// An infix formula, how tightly its outermost sign binds, and its value.
fn formula(random: &mut Rng, depth: u32) -> (String, u8, f64) {
    let operand = |random: &mut Rng, least: u8| match formula(random, depth - 1) {
        (text, level, value) if level < least => (format!("({text})"), value),
        (text, _, value) => (text, value),
    };
    type Binary = (&'static str, u8, fn(f64, f64) -> f64);
    let signs: [Binary; 4] = [
        ("+", 1, |x, y| x + y),
        ("-", 1, |x, y| x - y),
        ("*", 2, |x, y| x * y),
        ("/", 2, |x, y| x / y),
    ];
    match random.usize(..if depth == 0 { 1 } else { 9 }) {
        0 => {
            let value = f64::from(random.u8(1..40)) / 4.0;
            (value.to_string(), 5, value)
        }
        1 => {
            let (text, value) = operand(random, 4);
            (format!("-{text}"), 3, -value)
        }
        2 => {
            let ((text, value), sign) =
                (operand(random, 5), if random.bool() { "^" } else { "**" });
            (format!("abs({text}){sign}0.5"), 4, value.abs().sqrt())
        }
        3 => {
            let (text, value) = operand(random, 5);
            (format!("{text}^2"), 4, value * value)
        }
        4 => {
            let ((a, x), (b, y)) = (operand(random, 0), operand(random, 0));
            (format!("hypot({a},{b})"), 5, x.hypot(y))
        }
        choice => {
            let (sign, level, function) = signs[choice - 5];
            let ((a, x), (b, y)) = (operand(random, level), operand(random, level + 1));
            (format!("{a}{sign}{b}"), level, function(x, y))
        }
    }
}

#[test]
fn infix_is_rewritten_to_the_same_value() {
    let mut checked = 0;
    for seed in 0..3000 {
        let (text, _, expected) = formula(&mut Rng::with_seed(seed), 3);
        let dialect = [Dialect::Native, Dialect::Standard][seed as usize % 2];
        let Some((_, _, rewrites)) = rewrites(&text, dialect).filter(|_| expected.abs() < 1e9)
        else {
            continue;
        };
        let Ok(value) =
            Expression::parse(&rewrites[0], dialect).unwrap().evaluate(&Environment::new())
        else {
            continue;
        };
        let value = value.as_number().unwrap().to_f64();
        assert!((value - expected).abs() < 1e-6 * (1.0 + expected.abs()), "{text}: {rewrites:?}");
        checked += 1;
    }
    assert!(checked > 1500, "{checked}");
}

#[test]
fn each_rewrite_of_any_text_compiles_in_its_place() {
    let pieces: Vec<_> =
        "1 2 234 0 . , , + - * / ^ < ( ) sqrt atan2 pi dup if 0x F h u ! % e".split(' ').collect();
    let mut checked = 0;
    for seed in 0..20_000 {
        let mut random = Rng::with_seed(seed);
        let chunk: String =
            (0..random.usize(2..6)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let text = format!("7 {chunk} 8");
        let Some((range, hint, rewrites)) = rewrites(&text, Dialect::Standard) else { continue };
        // These give an example, and no rewrite.
        if hint.contains("as in") || hint.contains("for a remainder") {
            continue;
        }
        for rewrite in rewrites {
            let rewritten = format!("{} {rewrite} 8", &text[..range.start]);
            assert!(Expression::parse(&rewritten, Dialect::Standard).is_ok(), "{text}: {hint}");
            checked += 1;
        }
    }
    assert!(checked > 1000, "{checked}");
}
