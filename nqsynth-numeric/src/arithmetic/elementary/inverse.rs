//! `asin` and `acos`, as arctangents.

use super::arctangent::{atan, precise_angle};
use super::circular::{known_inverse, known_sine};
use super::constant::{HALF_TURN, QUARTER_TURN};
use super::{COS, InBoth, SIN, UNIT, Unary, around, increasing, through_origin, within};
use crate::arithmetic::{Exact, Interval, Number, Real};
use nqsynth_runtime::number::{Wide, sqrt};

pub static ASIN: Unary = Unary {
    name: "asin",
    float: asin,
    interval: |x| increasing(within(x, UNIT), |x| around(asin(x))),
    wide: |x| precise_angle(x, other_side(x)),
    exact: |x| known_inverse(known_sine, x),
    far: |x| through_origin(&ASIN, x),
    is_smooth_on: |x| x.magnitude() < 1.0,
    preimage: |x, values| x.intersection(values.intersection(QUARTER_TURN.hull(-QUARTER_TURN))?.apply(&SIN)),
    first: in_both!(|x, _| rate(x)),
    second: in_both!(|x, _| x * rate(x).pow(3)),
};

pub static ACOS: Unary = Unary {
    name: "acos",
    float: acos,
    interval: |x| increasing(within(-x, UNIT), |x| around(acos(-x))),
    wide: |x| precise_angle(other_side(x), x),
    exact: |x| Some(Exact::ratio(1, 2) * Exact::pi() + -known_inverse(known_sine, x)?),
    far: |x| x.bounded(x.range().apply(&ACOS)),
    is_smooth_on: |x| x.magnitude() < 1.0,
    preimage: |x, values| x.intersection(values.intersection(HALF_TURN.hull(Interval::ZERO))?.apply(&COS)),
    first: in_both!(|x, _| -rate(x)),
    second: in_both!(|x, _| -x * rate(x).pow(3)),
};

/// Within `12 u`: the operand of `atan` is off by `3.5 u`, which that does not magnify.
fn asin(x: f64) -> f64 {
    atan(x / sqrt((1.0 - x) * (1.0 + x)))
}

/// Within `11 u`, in the same way.
fn acos(x: f64) -> f64 {
    2.0 * atan(sqrt((1.0 - x) / (1.0 + x)))
}

/// `√(1 - x²)`: the cosine for a sine, or the sine for a cosine.
fn other_side(x: Wide) -> Wide {
    let one = Wide::exact(1.0);
    Number::sqrt(one.plus(-x) * one.plus(x))
}

fn rate<N: Real>(x: N) -> N {
    (N::ONE - x.pow(2)).sqrt().reciprocal()
}
