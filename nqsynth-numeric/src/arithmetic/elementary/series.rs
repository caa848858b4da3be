//! The three power series from which all but `erf` are made.
//!
//! | series | for `z = r²` | for `z = -r²` |
//! |---|---|---|
//! | even: `Σ z^k / (2k)!` | `cosh r` | `cos r` |
//! | odd: `Σ z^k / (2k + 1)!` | `sinh r / r` | `sin r / r` |
//! | inverse: `Σ z^k / (2k + 1)` | `atanh r / r` | `atan r / r` |
//!
//! In floats each is one plus `z q`, by Horner's rule. The error is then `u` for the last sum, plus `|z q|` times
//! the relative errors of `z`, of the product and of `q`, which is below `2 u`.

use super::NO_INFORMATION;
use nqsynth_runtime::number::Wide;

/// The even and the odd series take `r` up to this, which is a little more than π/4.
pub const REACH: f64 = 0.786;

const fn factorial(n: usize) -> f64 {
    if n == 0 { 1.0 } else { n as f64 * factorial(n - 1) }
}

/// `scale` times the coefficients of the even and the odd series.
const fn coefficients<const COUNT: usize>(scale: f64) -> [[f64; 2]; COUNT] {
    let (mut pairs, mut k) = ([[0.0; 2]; COUNT], 0);
    while k < COUNT {
        pairs[k] = [scale / factorial(2 * k), scale / factorial(2 * k + 1)];
        k += 1;
    }
    pairs
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn horner(pairs: &[[f64; 2]], z: f64) -> [f64; 2] {
    let step = |sums: [f64; 2], pair: [f64; 2]| [pair[0] + z * sums[0], pair[1] + z * sums[1]];
    pairs.iter().copied().rev().reduce(step).unwrap_or_default()
}

/// The terms that are left out come to less than `0.03 u`. If `z` is off by `5 u`, the even sum is off by `5 u` and
/// the odd one by `2 u`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn even_and_odd(z: f64) -> [f64; 2] {
    const PAIRS: [[f64; 2]; 9] = coefficients(1.0);
    horner(&PAIRS, z)
}

/// The same to double length, for `|z| <= 1`. The series are scaled so that their first coefficients are whole. Their
/// tails are so small that floats will do.
pub fn precise_even_and_odd(z: Wide) -> [Wide; 2] {
    const HEAD: usize = 9;
    const SCALE: f64 = factorial(2 * HEAD - 1);
    const PAIRS: [[f64; 2]; 15] = coefficients(SCALE);
    /// Relative to a tail, more than its roundings and its remainder. Its slope is less than itself.
    const ERROR_OF_TAIL: f64 = 8.0 * f64::EPSILON;
    if z.magnitude() > 1.0 {
        return [NO_INFORMATION; 2];
    }
    let tail = |high: f64| Wide { high, low: 0.0, radius: high * (ERROR_OF_TAIL + z.radius) };
    let mut sums = horner(&PAIRS[HEAD..], z.high).map(tail);
    for pair in PAIRS[..HEAD].iter().rev() {
        sums = [Wide::exact(pair[0]) + z * sums[0], Wide::exact(pair[1]) + z * sums[1]];
    }
    sums.map(|sum| sum.over(Wide::exact(SCALE)))
}

/// For `|z| <= 0.03`, where the terms that are left out come to less than `0.01 u`, and the sum is off by `1.2 u`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn inverse(z: f64) -> f64 {
    /// Those of `q`, in two strands that do not wait for each other.
    const PAIRS: [[f64; 2]; 5] = [
        [1.0 / 3.0, 1.0 / 5.0],
        [1.0 / 7.0, 1.0 / 9.0],
        [1.0 / 11.0, 1.0 / 13.0],
        [1.0 / 15.0, 1.0 / 17.0],
        [1.0 / 19.0, 1.0 / 21.0],
    ];
    let [first, second] = horner(&PAIRS, z * z);
    1.0 + z * (first + z * second)
}
