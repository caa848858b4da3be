//! An angle as some quarter turns and a rest of about π/4 at most.

use super::{NO_INFORMATION, PI};
use crate::arithmetic::floor;
use core::f64::consts::FRAC_2_PI;
use nqsynth_runtime::number::{Int, Wide, odd_and_exponent};

/// Beside its relative error, a rest is off by at most this, and by none where it is the angle itself.
pub const ERROR_OF_REST: f64 = 1e-29;

/// Up to here the number of quarter turns has at most 20 bits.
const MODERATE: f64 = 1e6;

/// The rest is within `2 u` and [`ERROR_OF_REST`]. Only the last two bits of the count matter.
#[inline]
pub fn quarter_turns(x: f64) -> (i64, f64) {
    /// They add up to π/2, but for 2e-37. The first two have 33 bits, so that their multiples are exact (Cody and Waite).
    const PARTS: [f64; 3] = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
    if x.abs() < MODERATE {
        let k = floor(x * FRAC_2_PI + 0.5);
        return (k as i64, ((x - k * PARTS[0]) - k * PARTS[1]) - k * PARTS[2]);
    }
    let (count, rest) = of_large(Wide::exact(x));
    (count, rest.high)
}

pub fn precise_quarter_turns(x: Wide) -> (i64, Wide) {
    /// Multiples of π lose a bit of their precision for each bit of the count.
    const FEW_TURNS: f64 = 100.0;
    if x.high.abs() < FEW_TURNS {
        let k = floor(x.high * FRAC_2_PI + 0.5);
        return (k as i64, x + PI * Wide::exact(-0.5 * k));
    }
    of_large(x)
}

#[inline(never)]
fn of_large(x: Wide) -> (i64, Wide) {
    /// More than 2π times the errors of the two fractions of a turn.
    const ERROR: f64 = 1e-36;
    if !x.magnitude().is_finite() {
        return (0, NO_INFORMATION);
    }
    let turns = fraction_of_turn(x.high).wrapping_add(fraction_of_turn(x.low));
    let count = turns.wrapping_add(1 << 125) >> 126;
    let rest = turns.wrapping_sub(count << 126) as i128;
    let angle = Wide::scaled(&Int::Small(rest), 127) * PI;
    (count as i64, super::blurred(angle, x.radius + ERROR))
}

/// `x / 2π` less its whole part, in units of 2^-128, to within two of those. The digits of `1 / 2π` that give whole
/// turns are skipped (Payne and Hanek).
fn fraction_of_turn(x: f64) -> u128 {
    /// The binary digits of `1 / 2π` after the point.
    const DIGITS: [u64; 19] = [
        0x28be60db9391054a,
        0x7f09d5f47d4d3770,
        0x36d8a5664f10e410,
        0x7f9458eaf7aef158,
        0x6dc91b8e909374b8,
        0x01924bba82746487,
        0x3f877ac72c4a69cf,
        0xba208d7d4baed121,
        0x3a671c09ad17df90,
        0x4e64758e60d4ce7d,
        0x272117e2ef7e4a0e,
        0xc7fe25fff7816603,
        0xfbcbc462d6829b47,
        0xdb4d9fb3c9f2c26d,
        0xd3d18fd9a797fa8b,
        0x5d49eeb1faf97c5e,
        0xcf41ce7de294a4ba,
        0x9afed7ec47e35742,
        0x1580cc11bf1edaea,
    ];
    let word = |index: i64| {
        usize::try_from(index).ok().and_then(|index| DIGITS.get(index)).map_or(0, |&own| u128::from(own))
    };
    let digits_from = |start: i64| {
        let (index, offset) = (start.div_euclid(64), start.rem_euclid(64));
        (word(index) << 64 | word(index + 1)) << offset >> 64
    };
    let (odd, exponent) = odd_and_exponent(x);
    let [first, second, third] =
        [0, 64, 128].map(|skip| u128::from(odd.unsigned_abs()) * digits_from(exponent + skip));
    let fraction = (first << 64).wrapping_add(second).wrapping_add(third >> 64);
    if odd < 0 { fraction.wrapping_neg() } else { fraction }
}
