//! Plain decimals such as `-12.50`, which nearly all data is made of.
//!
//! Digits are read eight at a time within one word (SWAR). A loop over single digits would end at a
//! branch that is mispredicted whenever the numbers differ in length.

use crate::number::value::{POWERS_OF_TEN, Short, WideDecimal};

/// So many digits always fit a word, and a double holds the power of ten for so many places.
const MOST_DIGITS: usize = 18;
const MOST_PLACES: usize = 22;
/// A 1 in each byte.
const EACH: u64 = u64::MAX / 0xff;

/// The eight bytes from `at` on, the first lowest, with zeros for those beyond the end.
#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> u64 {
    let rest = bytes.get(at..).unwrap_or_default();
    let short = || rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
    rest.first_chunk().map_or_else(short, |eight| u64::from_le_bytes(*eight))
}

/// Appends the digits from `at` on to an integer, which may wrap. Returns it, and where they end.
#[inline(always)]
fn read_digits(bytes: &[u8], mut at: usize, mut units: i64) -> (i64, usize) {
    loop {
        let word = word_at(bytes, at) ^ (EACH * u64::from(b'0'));
        // Adding 0x76 sets the top bit of a byte that is over 9, and no digit carries into the next.
        let others = (word | word.wrapping_add(EACH * 0x76)) & (EACH * 0x80);
        let count = others.trailing_zeros() / 8;
        // The digits move to the top, after zeros, and are joined into pairs, fours and the whole.
        let digits = word.checked_shl(64 - 8 * count).unwrap_or(0);
        let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        let value = fours.wrapping_mul(10_000).wrapping_add(fours >> 32) as u32;
        units = units.wrapping_mul(POWERS_OF_TEN[count as usize]).wrapping_add(value.into());
        at += count as usize;
        if count < 8 {
            return (units, at);
        }
    }
}

/// Reads a decimal of up to 18 significant digits from the start of `bytes`, and returns it with the
/// number of bytes that it took. It is quickest if some bytes follow it.
#[inline(always)]
pub fn plain_decimal(bytes: &[u8]) -> Option<(WideDecimal, usize)> {
    let start = usize::from(bytes.first() == Some(&b'-'));
    let (whole, point) = read_digits(bytes, start, 0);
    let has_point = bytes.get(point) == Some(&b'.');
    let (units, end) =
        if has_point { read_digits(bytes, point + 1, whole) } else { (whole, point) };
    let places = end - point - usize::from(has_point);
    let digits = point - start + places;
    let is_short = || {
        let zeros = bytes[start..end]
            .iter()
            .filter(|&&byte| byte != b'.')
            .take_while(|&&byte| byte == b'0');
        digits > 0 && digits - zeros.count() <= MOST_DIGITS && places <= MOST_PLACES
    };
    let units = if start == 1 { units.wrapping_neg() } else { units };
    ((1..=MOST_DIGITS).contains(&digits) || is_short())
        .then_some((WideDecimal { units: units.into(), places: places as u8 }, end))
}

/// The same for one that is a [`Short`].
#[inline(always)]
pub fn short_decimal(bytes: &[u8]) -> Option<(Short, usize)> {
    plain_decimal(bytes).and_then(|(decimal, length)| Some((decimal.short()?, length)))
}
