//! The decimal digits of a long integer, by halves on two cores.
//!
//! To divide by `10^k` is to shift by `k` and divide by `5^k`, which is a third shorter.

use std::f64::consts::LOG10_2;
use std::io::Write;
use std::sync::OnceLock;

use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, DivRem};

use super::parallel::{THREAD_BITS, join};
use super::quotient;

/// A piece of at most so many digits is converted whole.
const PIECE_DIGITS: usize = 400;

/// Five to the power of half a piece's length.
struct Divisor {
    power: UBig,
    prepared: Option<OnceLock<ConstDivisor>>,
}

impl Divisor {
    fn prepared(&self) -> Option<&ConstDivisor> {
        let prepare = || ConstDivisor::new_with_reciprocal(self.power.clone());
        self.prepared.as_ref().map(|prepared| prepared.get_or_init(prepare))
    }
}

pub fn digits(n: &UBig) -> String {
    let length = (n.bit_len() as f64 * LOG10_2) as usize + 2;
    let levels = length.div_ceil(PIECE_DIGITS).next_power_of_two().ilog2() as usize;
    let piece = length.div_ceil(1 << levels);
    let mut powers = vec![UBig::from(5u8).pow(piece)];
    (1..levels).for_each(|level| powers.push(powers[level - 1].sqr()));
    // The longest divisor is used once, so a reciprocal to share would not pay.
    let divisor =
        |(level, power)| Divisor { power, prepared: (level + 1 < levels).then(OnceLock::new) };
    let divisors: Vec<_> = (0..levels).zip(powers).map(divisor).collect();
    let mut text = vec![b'0'; piece << levels];
    // The second core would be idle during the first division.
    let prepare = || divisors.iter().for_each(|divisor| _ = divisor.prepared());
    join(n.bit_len() as u64 > 2 * THREAD_BITS, prepare, || fill(&mut text, n.clone(), &divisors));
    let zeros = text.iter().take_while(|&&digit| digit == b'0').count();
    text[zeros.min(text.len() - 1)..].iter().copied().map(char::from).collect()
}

/// Writes `n` with leading zeros.
fn fill(mut text: &mut [u8], n: UBig, divisors: &[Divisor]) {
    let Some((divisor, lower)) = divisors.split_last() else {
        let width = text.len();
        // It fits, so this does not fail.
        _ = write!(text, "{n:0width$}");
        return;
    };
    let (is_long, half) = (n.bit_len() as u64 > THREAD_BITS, text.len() / 2);
    let (twos, shifted) = n.split_bits(half);
    let (high, rest) = match divisor.prepared() {
        Some(prepared) => shifted.div_rem(prepared),
        None => quotient::div_rem(&shifted, &divisor.power),
    };
    let (front, back) = text.split_at_mut(half);
    join(is_long, || fill(front, high, lower), || fill(back, rest << half | twos, lower));
}
