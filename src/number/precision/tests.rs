//! Passes, ties and effort, on balls and passes that are made by hand.

use std::cmp::Ordering;

use super::effort::{Attempt, Effort, Goal};
use super::pass::{FIRST_PRECISION, THOROUGH_TIE_BITS, TIE_BITS};
use super::{Context, Cost, Pass};
use crate::number::ball::{Ball, Bound};
use crate::number::value::Number;

/// What is left when terms of size 1 cancel to so many bits.
fn nearly_zero(agreement: u64) -> Number {
    Number::bounded(Ball::ZERO.widened(Bound::two_to(-1 - agreement as i64)))
}

/// The precisions that a program runs at, and whether it ends with a warning.
fn passes(mut effort: Effort, program: impl Fn(&Context)) -> (Vec<u64>, bool) {
    let mut precisions = Vec::new();
    let (_, unconfirmed) = effort.run(|pass| {
        precisions.push(pass.precision);
        let context = Context { pass, ..Context::default() };
        program(&context);
        Attempt { outcome: (), has_failed: false, text: b"same".into(), pass: context.pass }
    });
    (precisions, unconfirmed.is_some())
}

#[test]
fn a_tie_needs_a_hundred_digits_past_those_asked_for() {
    for (agreement, is_guess) in [(52 + TIE_BITS, true), (53 + TIE_BITS, false)] {
        let context = Context::default();
        assert_eq!(context.sign(&nearly_zero(agreement)), Some(Ordering::Equal));
        assert_eq!((context.pass.is_open(), context.pass.is_provisional()), (is_guess, true));
    }
}

#[test]
fn magnifying_a_tie_opens_it_again() {
    let (context, zero) = (Context::default(), nearly_zero(400));
    context.sign(&zero.mul(&Number::fraction(1, 1 << 40)));
    assert!(!context.pass.is_open());
    context
        .sign(&context.extreme(&Number::ZERO, &zero, Ordering::Greater).mul(&(1i64 << 40).into()));
    assert!(context.pass.is_open());
}

#[test]
fn a_pass_is_abandoned_only_after_it_has_guessed() {
    let pass = Effort::new(Goal::DOUBLE).first();
    assert!(pass.charge(Cost::Special, 1 << 20).is_ok());
    pass.distrust(0);
    assert!(pass.charge(Cost::Special, 1).is_ok() && pass.charge(Cost::Special, 1 << 20).is_err());
}

#[test]
fn passes_stop_at_the_first_that_is_closed() {
    let needs = |bits: u64| {
        move |context: &Context| {
            bits.checked_sub(context.pass.precision + 1)
                .inspect(|&missing| context.pass.distrust(missing));
        }
    };
    assert_eq!(passes(Effort::new(Goal::DOUBLE), needs(50)), (vec![FIRST_PRECISION], false));
    let (precisions, warns) = passes(Effort::new(Goal::DOUBLE), needs(3000));
    assert!(matches!(precisions[..], [FIRST_PRECISION, 3000..3100]) && !warns, "{precisions:?}");
}

#[test]
fn ties_are_tested_as_far_as_is_cheap_and_in_no_row() {
    let tie = |operations| {
        move |context: &Context| {
            _ = context.pass.charge(Cost::Elementary, operations);
            context.sign(&nearly_zero(context.pass.precision));
        }
    };
    let last = |effort, operations| *passes(effort, tie(operations)).0.last().unwrap();
    assert!(last(Effort::new(Goal::DOUBLE), 1) >= 53 + THOROUGH_TIE_BITS);
    assert!(last(Effort::new(Goal::DOUBLE), 10_000) < 2 * TIE_BITS);
    assert!(last(Effort::within(&Pass::new(FIRST_PRECISION, 53)), 1) < 2 * TIE_BITS);
}

#[test]
fn agreement_is_no_proof() {
    let (precisions, warns) = passes(Effort::new(Goal::DOUBLE), |context| {
        _ = context.pass.charge(Cost::Elementary, 10);
        context.pass.distrust(1);
    });
    assert!(warns && precisions.len() < 20, "{precisions:?}");
}
