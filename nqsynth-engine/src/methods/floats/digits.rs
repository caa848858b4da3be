//! Whether floats have the digits of the exact point for which they stand.

use crate::algebra::dense::largest;
use crate::limits::{DOUBLE_ERROR, SINGLE_ERROR};
use crate::methods::task::Kind;
use nqsynth_runtime::number::Wide;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Digits {
    /// Each output is as near to its own exact value as its type promises.
    Own,
    /// The same, but for some zeros whose exact values have no certain sign. Those are that near relative to the
    /// largest output.
    UntoldZero,
    Wrong,
}

/// It leaves half of each bound to spare, which covers the roundings here.
#[inline(always)]
pub fn digits(kinds: &[Kind], floats: impl Iterator<Item = f64>, exact: &[Wide]) -> Digits {
    let (mut scale, mut scale_of_zeros) = (0.0, 0.0);
    for ((x, exact), kind) in floats.zip(exact).zip(kinds) {
        let distance = (x - exact.high).abs() + exact.ball().radius;
        let least_scale = match kind {
            Kind::Double => 2.0 * 10u64.pow(DOUBLE_ERROR) as f64 * distance,
            Kind::Single => 2.0 * 10u64.pow(SINGLE_ERROR) as f64 * distance,
            Kind::Whole | Kind::Rational if distance != 0.0 => return Digits::Wrong,
            _ => continue,
        };
        if least_scale <= x.abs() {
            scale = largest(&[scale, x]);
        } else if x == 0.0 && exact.sign().is_none() {
            scale_of_zeros = largest(&[scale_of_zeros, least_scale]);
        } else {
            return Digits::Wrong;
        }
    }
    match scale_of_zeros <= scale && scale.is_finite() {
        true if scale_of_zeros == 0.0 => Digits::Own,
        true => Digits::UntoldZero,
        false => Digits::Wrong,
    }
}
