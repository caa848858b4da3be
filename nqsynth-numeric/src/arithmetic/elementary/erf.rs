//! The error function.

use super::{
    EXP, InBoth, NO_INFORMATION, UNIT, Unary, around, blurred, exponential, increasing, logarithm,
    sigmoid_preimage, through_origin, within, zero_at_zero,
};
use crate::arithmetic::{Interval, Real, floor};
use core::f64::consts::FRAC_2_SQRT_PI;
use nqsynth_runtime::number::Wide;

pub static ERF: Unary = Unary {
    name: "erf",
    float,
    interval: |x| within(increasing(x, enclosure), UNIT),
    wide,
    exact: zero_at_zero,
    far: |x| through_origin(&ERF, x),
    is_smooth_on: |_| true,
    preimage: |x, values| sigmoid_preimage(x, values, rough_inverse),
    first: in_both!(|x, _| density(x)),
    second: in_both!(|x, _| x * density(x) * -2.0),
};

/// The slope at zero, which is `2 / √π`.
const SLOPE: Wide = Wide { high: FRAC_2_SQRT_PI, low: 1.533545961316588e-17, radius: 5e-34 };

/// The nearest floats to its value and its slope, at each quarter from 0 to 6.
const AT_QUARTERS: [(f64, f64); 25] = [
    (0.0, FRAC_2_SQRT_PI),
    (0.27632639016823696, 1.0600141293761143),
    (0.5204998778130465, 0.8787825789354448),
    (0.7111556336535151, 0.6429310691952074),
    (0.8427007929497149, 0.4151074974205947),
    (0.9229001282564583, 0.2365211224472908),
    (0.9661051464753108, 0.11893028922362937),
    (0.9866716712191824, 0.05277499593015037),
    (0.9953222650189527, 0.020666985354092053),
    (0.9985372834133188, 0.007142319022017983),
    (0.999593047982555, 0.0021782842303527095),
    (0.9998993780778803, 0.0005862772470937923),
    (0.9999779095030014, 0.00013925305194674786),
    (0.9999956972205363, 2.9189025383581702e-05),
    (0.9999992569016276, 5.399426777384783e-06),
    (0.9999998862727434, 8.814321912318039e-07),
    (0.9999999845827421, 1.2698234671866558e-07),
    (0.9999999981494259, 1.6143993719507412e-08),
    (0.9999999998033839, 1.81130589590869e-09),
    (0.9999999999815149, 1.7934357034341337e-10),
    (0.9999999999984626, 1.5670866531017336e-11),
    (0.9999999999998869, 1.2084074716006755e-12),
    (0.9999999999999927, 8.223316045262922e-14),
    (0.9999999999999996, 4.938485140964219e-15),
    (1.0, 2.617301239249265e-16),
];

const TERMS: usize = 16;

/// The Taylor series at each quarter `c`. The slope `g` has `g' = -2 x g`, so its coefficients follow from
/// `(n + 1) g[n + 1] = -2 (c g[n] + g[n - 1])`.
static SERIES: [[f64; TERMS]; AT_QUARTERS.len()] = {
    let (mut all, mut quarter) = ([[0.0; TERMS]; AT_QUARTERS.len()], 0);
    while quarter < all.len() {
        let (value, mut current) = AT_QUARTERS[quarter];
        let (mut before, mut n) = (0.0, 1);
        all[quarter][0] = value;
        while n < TERMS {
            all[quarter][n] = current / n as f64;
            (before, current) = (current, -2.0 * (0.25 * quarter as f64 * current + before) / n as f64);
            n += 1;
        }
        quarter += 1;
    }
    all
};

/// Within `8 u`. The step `h` from the nearest quarter is exact and at most 1/8. By Cramér's bound on Hermite
/// polynomials, the slope's term of degree `n` is at most `1.3 (√2 h)^n / √n!`, so the terms that are left out come to
/// less than `0.01 u`. Those after the first are off by `5 u` together, and no greater than the whole. Past the last
/// quarter, it is within `0.1 u` of one.
#[inline]
fn float(x: f64) -> f64 {
    let quarter = floor(4.0 * x.abs() + 0.5);
    let Some(series) = SERIES.get(quarter as usize) else { return 1f64.copysign(x) };
    let h = x.abs() - 0.25 * quarter;
    series.iter().rev().fold(0.0, |sum, coefficient| coefficient + h * sum).copysign(x)
}

/// The first term and the last sum are each off by at most `u / 2`, and the other terms come to less than 0.15. So the
/// float is also within `2 u`, whatever its size. That matters in `1 + erf x`.
fn enclosure(x: f64) -> Interval {
    const ERROR: f64 = 1.5 * f64::EPSILON;
    let y = float(x);
    within(around(y), Interval { lo: y - ERROR, hi: y + ERROR })
}

/// It is `x` times the density times `Σ (2x²)^k / (1·3···(2k + 1))`. Once each term is at most half of the one before,
/// the rest is at most the last.
fn wide(x: Wide) -> Wide {
    /// Beyond this it is within `GAP` of its limit.
    const REACH: f64 = 9.0;
    const GAP: f64 = 1e-36;
    const NEGLIGIBLE: f64 = 1e-33;
    const MOST_TERMS: u32 = 300;
    if Interval::from(x).mignitude() > REACH {
        return blurred(Wide::exact(1f64.copysign(x.high)), GAP);
    }
    let ratio = (x * x).times(2);
    let (mut term, mut sum) = (Wide::exact(1.0), Wide::exact(1.0));
    for divisor in (1..MOST_TERMS).map(|k| f64::from(2 * k + 1)) {
        term = (term * ratio).over(Wide::exact(divisor));
        sum = sum + term;
        if 2.0 * ratio.magnitude() <= divisor && term.high.abs() <= NEGLIGIBLE * sum.high {
            return blurred(sum, term.magnitude()) * exponential::wide(-(x * x)) * SLOPE * x;
        }
    }
    NO_INFORMATION
}

fn density<N: Real>(x: N) -> N {
    let slope = N::of(FRAC_2_SQRT_PI).hull(N::of(FRAC_2_SQRT_PI.next_up()));
    slope * (-x.pow(2)).apply(&EXP)
}

/// The square of `erf x` is the Gaussian's integral over a square. That is more than over the disc inside it, and
/// less than over the disc of the same area. So `1 - e^(-x²) <= erf² x <= 1 - e^(-4x²/π)`.
fn rough_inverse(y: f64) -> Interval {
    /// From below `√π / 2` to one.
    const SHARES: Interval = Interval { lo: 0.886, hi: 1.0 };
    let own = Interval::point(y);
    let magnitude = (-logarithm::interval((Interval::ONE - own) * (Interval::ONE + own))).sqrt() * SHARES;
    match y {
        0.0 => Interval::ZERO,
        ..0.0 => -magnitude,
        _ => magnitude,
    }
}
