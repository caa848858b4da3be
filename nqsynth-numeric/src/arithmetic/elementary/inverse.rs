//! `asin` and `acos`, as arctangents.

use super::arctangent::{atan, precise_angle};
use super::constant::{HALF_TURN, QUARTER_TURN};
use super::{COS, InBoth, SIN, UNIT, Unary, around, increasing, through_origin, within};
use crate::arithmetic::{Exact, Interval, Number, Real};
use nqsynth_runtime::number::{Wide, sqrt};

pub static ASIN: Unary = Unary {
    name: "asin",
    float: asin,
    interval: |x| increasing(within(x, UNIT), |x| around(asin(x))),
    wide: |x| precise_angle(x, other_side(x)),
    exact: |x| Some(Exact::ratio(sixths(x)?, 6) * Exact::pi()),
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
    exact: |x| Some(Exact::ratio(3 - sixths(x)?, 6) * Exact::pi()),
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

/// That of a right triangle whose hypotenuse is one.
fn other_side(x: Wide) -> Wide {
    let one = Wide::exact(1.0);
    Number::sqrt(one.plus(-x) * one.plus(x))
}

fn rate<N: Real>(x: N) -> N {
    (N::ONE - x.pow(2)).sqrt().reciprocal()
}

/// The arcsine in units of π/6, where that is whole.
fn sixths(x: &Exact) -> Option<i64> {
    let is_at = |&(halves, _): &(i64, i64)| (x.clone() + Exact::ratio(-halves, 2)).is_zero();
    [(-2, -3), (-1, -1), (0, 0), (1, 1), (2, 3)].into_iter().find(is_at).map(|(_, sixths)| sixths)
}
