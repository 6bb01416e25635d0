//! Each kernel's ball must hold the true value, for every value that its operands hold.

use fastrand::Rng;

use super::DoubleDoubleBall;
use crate::number::ball::Ball;
use crate::number::ball::tests::holds;

const BITS: u64 = 300;

type Kernel = (
    &'static str,
    fn(DoubleDoubleBall, DoubleDoubleBall) -> DoubleDoubleBall,
    fn(&Ball, &Ball) -> Ball,
);

const KERNELS: [Kernel; 10] = [
    ("add", |x, y| x + y, |x, y| x + y),
    ("mul", |x, y| x * y, |x, y| x * y),
    ("div", |x, y| x / y, |x, y| x / y),
    ("sqrt", |x, _| x.sqrt(), |x, _| x.sqrt()),
    ("exp", |x, _| x.exp(), |x, _| x.exp()),
    ("log", |x, _| x.ln(), |x, _| x.ln()),
    ("sin", |x, _| x.sine_after(0), |x, _| x.sin_cos().0),
    ("cos", |x, _| x.sine_after(1), |x, _| x.sin_cos().1),
    ("atan", |x, _| x.atan(), |x, _| x.atan()),
    ("pow", DoubleDoubleBall::pow, |x, y| (x.ln() * y).exp()),
];

/// The arguments are doubles, many of them at the ends of the ranges that the series are summed in.
#[test]
fn a_kernel_holds_the_value_of_arb_and_is_narrow() {
    let lines = include_str!("../../../../tests/digits/kernels.txt")
        .lines()
        .filter(|line| !line.starts_with('#'));
    let mut count = 0;
    for line in lines {
        let (name, doubles) = line.split_once(' ').unwrap();
        let doubles: Vec<f64> = doubles.split(' ').map(|double| double.parse().unwrap()).collect();
        let kernel = KERNELS.iter().find(|kernel| kernel.0 == name).unwrap().1;
        let result =
            kernel(DoubleDoubleBall::point(doubles[0]), DoubleDoubleBall::point(doubles[1]))
                .checked();
        let value =
            doubles[2..].iter().fold(Ball::ZERO, |sum, &part| sum + Ball::of_double(part, BITS));
        assert!(result.radius < result.hi.abs() * 1e-21, "{line}: {result:?}");
        assert!(holds(&result.to_ball(BITS), &value), "{line}: {result:?}");
        count += 1;
    }
    assert!(count > 500);
}

#[test]
fn a_kernel_holds_the_long_value_at_the_ends_of_its_operands() {
    let mut random = Rng::with_seed(1);
    for (name, kernel, long) in KERNELS {
        let mut known = 0;
        for _ in 0..3000 {
            // Each is a ball, and a point at one end of it.
            let [(x, x_end), (y, y_end)] = [(); 2].map(|()| {
                let midpoint = Ball::new(random.i64(..), random.i64(-76..-54), BITS) / 3;
                let reach = midpoint.clone().scaled(-random.i64(42..140)).negated_if(random.bool());
                (
                    DoubleDoubleBall::of_ball(
                        &midpoint.clone().widened(reach.upper_bound()),
                        false,
                    ),
                    midpoint + reach,
                )
            });
            let result = kernel(x, y).checked();
            if result.is_known() {
                assert!(
                    holds(&result.to_ball(BITS), &long(&x_end, &y_end)),
                    "{name} of {x:?} and {y:?}"
                );
                known += 1;
            }
        }
        assert!(known > 1000, "{name}: {known}");
    }
}

#[test]
fn what_may_be_zero_or_is_out_of_range_is_unknown() {
    let [zero, one, three, huge] = [0.0, 1.0, 3.0, 1e60].map(DoubleDoubleBall::point);
    for ball in [
        one / three * three - one,
        one / zero,
        zero.ln(),
        (-one).sqrt(),
        huge * huge,
        huge.exp(),
        huge.sine_after(0),
        (-three).pow(one / three),
    ] {
        assert!(!ball.checked().is_known(), "{ball:?}");
    }
    for (ball, value) in [
        (zero.exp(), 1),
        (one.ln(), 0),
        (zero.atan(), 0),
        ((three * three).sqrt(), 3),
        ((-one).pow(three), -1),
    ] {
        assert_eq!(ball.checked().integer(), Some(value));
    }
}
