//! `ln`, from a float's exponent and the series of `atanh`.

use super::constant::LOGARITHM;
use super::exponential::{self, LN_2_PARTS};
use super::{InBoth, NO_INFORMATION, Unary, around, blurred, increasing, power, series};
use crate::arithmetic::exact::{Symbol, bits};
use crate::arithmetic::{Exact, Far, Interval, Number, Real};
use core::f64::consts::FRAC_1_SQRT_2;
use nqsynth_runtime::number::{Int, Rat, Wide, times_two_to};

pub static LN: Unary = Unary {
    name: LOGARITHM,
    float,
    interval,
    wide,
    exact,
    far,
    is_smooth_on: |x| x.lo > 0.0,
    preimage: |x, values| x.intersection(exponential::interval(values)).filter(|own| own.hi > 0.0),
    first: in_both!(|x, _| x.max(Real::ZERO).reciprocal()),
    second: in_both!(|x, _| -x.pow(2).reciprocal()),
};

/// Within `7 u`. With `x = 2^k m` and `m` within a factor `√2` of one, `ln m = 2 atanh s` for `s = (m - 1)/(m + 1)`. That
/// is off by `4.2 u`, and no greater than the whole.
#[inline]
pub fn float(x: f64) -> f64 {
    const SUBNORMAL_SHIFT: i64 = 60;
    let (normal, shift) = match x {
        f64::MIN_POSITIVE..=f64::MAX => (x, 0),
        0.0 => return f64::NEG_INFINITY,
        f64::INFINITY => return x,
        _ if x > 0.0 => (times_two_to(x, SUBNORMAL_SHIFT), SUBNORMAL_SHIFT),
        _ => return f64::NAN,
    };
    let exponent = (normal.to_bits() as i64 - FRAC_1_SQRT_2.to_bits() as i64) >> 52;
    let m = f64::from_bits((normal.to_bits() as i64 - (exponent << 52)) as u64);
    let (k, s) = ((exponent - shift) as f64, (m - 1.0) / (m + 1.0));
    k * LN_2_PARTS[0] + (k * LN_2_PARTS[1] + 2.0 * s * series::inverse(s * s))
}

pub fn interval(x: Interval) -> Interval {
    if x.hi <= 0.0 {
        return Interval::ALL;
    }
    increasing(x.max(Interval::ZERO), |x| around(float(x)))
}

/// The float `y`, corrected by `ln(1 + t)` with `1 + t = x / e^y`. That is within `t²` of `t`.
pub fn wide(x: Wide) -> Wide {
    let y = float(x.high);
    let t = (x * exponential::wide(Wide::exact(-y))).plus(Wide::exact(-1.0));
    let size = t.magnitude();
    if size < 0.25 { blurred(t, size * size).plus(Wide::exact(y)) } else { NO_INFORMATION }
}

/// A multiple of the logarithm of a fraction above one that is no power, so that `ln 8 / ln 2` is three.
fn exact(x: &Exact) -> Option<Exact> {
    /// No root is sought in a fraction that is longer than any float.
    const MOST_BITS: u64 = 1_200;
    if let Some((factor, Symbol::Value("exp", operand), times)) = x.parts() {
        return (factor.num == factor.den)
            .then(|| Exact::from(operand.clone()) * Exact::ratio(times.into(), 1));
    }
    let Rat { num, den } = x.fraction().filter(|own| own.num.sign().is_gt())?.clone().reduced();
    let (mut base, mut exponent) = match num.cmp(&den) {
        core::cmp::Ordering::Equal => return Some(Rat::ZERO.into()),
        core::cmp::Ordering::Greater => (Rat { num, den }, 1),
        core::cmp::Ordering::Less => (Rat { num: den, den: num }, -1),
    };
    let mut degree = 2;
    while degree < bits(&base) && bits(&base) <= MOST_BITS {
        match power::root(&base, degree as u32) {
            Some(root) => (base, exponent) = (root, exponent * degree as i64),
            None => degree += 1 + degree % 2,
        }
    }
    Some(Exact::from(Rat::from(Int::from(exponent))) * Exact::of(Symbol::Value(LOGARITHM, base)))
}

/// It is `rate t + degree ln t + ln factor`. With `R` the radius, `ln t` is `ln R` times `t` to some power from zero to
/// `1 / ln R`.
pub fn far(x: Far) -> Far {
    const LEAST_RADIUS: f64 = 2.0;
    if !x.has_scale() || x.radius < LEAST_RADIUS {
        return x.bounded(interval(x.range()));
    }
    let least = interval(Interval::point(x.radius));
    let degree = Interval { lo: 0.0, hi: least.reciprocal().hi };
    let of_power = Far { degree, ..x.bounded(least * x.degree) };
    Far::new(1.0, x.rate, x.radius) + of_power + x.bounded(interval(x.factor))
}
