//! Generated programs of blocks, words and local names, against a model that walks their tree.

mod model;

use fastrand::Rng;
use model::{Code, Model, Word};
use rpnc::{Dialect, Environment, Expression};

const NAMES: [&str; 3] = ["a", "b", "c"];
const WORDS: [&str; 3] = ["f", "g", "h"];
const PLAIN: [&str; 13] =
    ["+", "-", "*", "<", "dup", "dup", "drop", "swap", "over", "rot", "nip", "tuck", "depth"];

fn code(random: &mut Rng, depth: u32) -> Code {
    (0..random.usize(..5)).flat_map(|_| phrase(random, depth)).collect()
}

/// A word, mostly with operands that suit it.
fn phrase(random: &mut Rng, depth: u32) -> Code {
    let (small, other) = (Word::Number(random.i128(0..4)), Word::Number(random.i128(-1..3)));
    let (name, list) = (NAMES[random.usize(..3)], Word::List(vec![small.clone(), other.clone()]));
    let choice = random.u8(..if depth == 0 { 9 } else { 17 });
    let mut block = || code(random, depth - 1);
    match choice {
        0 | 1 => vec![small],
        2..=4 => vec![Word::Plain(PLAIN[random.usize(..PLAIN.len())])],
        5 => vec![small, Word::Store(name)],
        6 => vec![Word::Name(name)],
        7 => vec![Word::Name(WORDS[random.usize(..3)])],
        8 => vec![small, Word::Plain(if random.bool() { "pick" } else { "roll" })],
        9 => vec![Word::Blocks("if", vec![block()])],
        10 => vec![other, Word::Blocks("ifelse", vec![block(), block()])],
        11 => vec![small, Word::Blocks("times", vec![block()])],
        12 => vec![other, small, Word::Blocks("for", vec![block()])],
        13 => {
            let count_down =
                [Word::Number(1), Word::Plain("-"), Word::Plain("dup"), Word::Store(name)];
            let test = [
                &[Word::Name(name)],
                &count_down[..],
                &[Word::Number(0), Word::Plain("swap"), Word::Plain("<")],
            ]
            .concat();
            vec![small, Word::Store(name), Word::Blocks("while", vec![test, block()])]
        }
        14 => vec![Word::List(block()), Word::Plain("unpack")],
        15 => vec![
            list,
            small,
            Word::Blocks("fold", vec![[block(), vec![Word::Plain("-")]].concat()]),
        ],
        _ => {
            let inner = block();
            vec![
                list,
                Word::Blocks(if random.bool() { "map" } else { "filter" }, vec![inner]),
                Word::Plain("unpack"),
            ]
        }
    }
}

#[test]
fn generated_programs_do_what_the_model_does() {
    let (mut succeeded, mut failed) = (0, 0);
    for seed in 0..12_000 {
        let mut random = Rng::with_seed(seed);
        let mut program: Code = (1..=9).map(Word::Number).collect();
        program.extend(NAMES.map(Word::Store));
        program.extend(WORDS.map(|name| Word::Define(name, code(&mut random, 2))));
        program.extend([code(&mut random, 3), code(&mut random, 1)].concat());
        let Some(expected) = Model::run(&program) else { continue };
        let (text, mut stack) = (model::text(&program), Vec::new());
        let expression = Expression::parse(&text, Dialect::Standard).unwrap();
        let outcome = expression.apply(&mut stack, &Environment::new());
        let left = outcome.ok().map(|()| stack.iter().map(ToString::to_string).collect::<Vec<_>>());
        assert_eq!(left, expected, "{text}");
        *if left.is_some() { &mut succeeded } else { &mut failed } += 1;
    }
    assert!(succeeded > 4000 && failed > 1000, "{succeeded} ran, {failed} failed");
}
