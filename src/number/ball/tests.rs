//! A ball at a low precision holds what a far higher one finds, anywhere in its argument.

use fastrand::Rng;

use super::bessel::{Kind, bessel};
use super::{Argument, Ball, Bound, constants, erf, gamma};

type Function = fn(&Ball) -> Ball;

fn argument(x: &Ball) -> Argument {
    Argument { ball: x.clone(), fraction: None }
}

fn ln_gamma(x: &Argument) -> Ball {
    let gamma = gamma::gamma(x);
    gamma.exponent + gamma.factor.ln()
}

const FUNCTIONS: [(&str, Function); 19] = [
    ("sum", |x| x + Ball::fraction(-7, 3, x.precision()) - x.square()),
    ("quotient", |x| (x + 1) / (x * 3 - 2)),
    ("tens", |x| x.clone().times_power(10, -70)),
    ("sqrt", |x| x.abs().sqrt()),
    ("root", |x| x.abs().root(7)),
    ("exp", Ball::exp),
    ("exp_m1", Ball::exp_m1),
    ("ln", |x| x.abs().ln()),
    ("ln_1p", |x| x.abs().ln_1p()),
    ("sin", |x| x.sin_cos().0),
    ("cos", |x| x.sin_cos().1),
    ("atan", Ball::atan),
    ("erf", |x| erf::erf(&argument(&x.atan()))),
    ("erfc", |x| erf::erfc_of_size(&argument(x))),
    ("lgamma", |x| ln_gamma(&argument(&x.abs()))),
    ("j0", |x| bessel(Kind::First, 0, &argument(x), x.precision())),
    ("j90", |x| bessel(Kind::First, 90, &argument(x), x.precision())),
    ("y1", |x| bessel(Kind::Second, 1, &argument(x), x.precision())),
    ("y20", |x| bessel(Kind::Second, 20, &argument(x), x.precision())),
];

/// Whether all of `high` is in `low`. The slack is that of a [`Bound`]'s own roundings.
pub fn holds(low: &Ball, high: &Ball) -> bool {
    (high - low.midpoint()).upper_bound() <= low.radius() * Bound::from(1.0 + 1e-12)
        || low.radius().is_infinite()
}

/// These are summed straight in the fraction, and the long value takes the general way.
#[test]
fn series_in_short_fractions_hold_the_long_value() {
    let functions: [fn(&Argument) -> Ball; 7] = [
        Argument::exp,
        Argument::ln,
        |x| x.sin(x.ball.precision()),
        |x| x.cos(x.ball.precision()),
        erf::erf,
        ln_gamma,
        |x| bessel(Kind::Second, 1, x, x.ball.precision()),
    ];
    for (num, den, bits) in [(1, 3, 1600), (22, 7, 3100), (2469, 2000, 3300)] {
        let short = Argument { ball: Ball::fraction(num, den, bits), fraction: Some((num, den)) };
        for (index, function) in functions.iter().enumerate() {
            let (low, high) =
                (function(&short), function(&argument(&Ball::fraction(num, den, bits + 400))));
            assert!(
                holds(&low, &high) && low.radius().exponent() < 80 - bits as i64,
                "{index} of {num}/{den}"
            );
        }
    }
}

#[test]
fn a_low_precision_holds_the_high_one() {
    let mut random = Rng::with_seed(1);
    for round in 0..400 {
        let bits = [64, 96, 112, 124, 130, 400, 1700, 3100][round % if round < 24 { 8 } else { 6 }];
        let twos = [random.i64(-4..9), random.i64(-40..12)][round % 2];
        let midpoint =
            Ball::fraction(random.i64(..), random.i64(1 << 62..), bits).midpoint().scaled(twos);
        let offset = midpoint.top() - [random.i64(3..bits as i64), 9999][round / 2 % 2];
        let x = midpoint.clone().widened(Bound::two_to(offset));
        let inside = midpoint.at(2 * bits + 100) + Ball::new(random.i64(-256..=256), offset - 8, 0);
        for (name, function) in FUNCTIONS {
            let (low, high) = (function(&x), function(&inside.midpoint()));
            assert!(holds(&low, &high), "{name} of {x:?}");
            assert!(
                high.relative_radius() < Bound::two_to(-(bits as i64)),
                "{name} of {x:?} is too wide to test"
            );
        }
    }
}

#[test]
fn the_constants_in_words_hold_the_long_ones() {
    for constant in [constants::pi, constants::ln_2] {
        assert!(holds(&constant(96), &constant(500)));
        assert!(constant(96).radius() < Bound::two_to(-120));
    }
}

#[test]
fn long_quotients_and_roots_hold_those_of_integers_and_are_narrow() {
    let (mut random, bits) = (Rng::with_seed(1), super::newton::NEWTON_BITS + 1000);
    let mut long = || {
        dashu_int::UBig::from_le_bytes(
            &std::iter::repeat_with(|| random.u8(..)).take(bits as usize / 8).collect::<Vec<_>>(),
        )
    };
    for _ in 0..4 {
        let (a, b) = (long(), long());
        let [x, y] = [&a, &b].map(|integer| Ball::new(integer.clone(), 0, bits));
        let shift = 2 * bits as usize;
        let exact = [(&a << shift) / &b, (&a << (2 * shift)).nth_root(2)];
        for (result, exact) in [&x / &y, x.sqrt()].iter().zip(exact) {
            assert!(holds(result, &Ball::new(exact, -(shift as i64), 4 * bits)));
            assert!(result.relative_radius().exponent() < 6 - bits as i64);
        }
    }
}
