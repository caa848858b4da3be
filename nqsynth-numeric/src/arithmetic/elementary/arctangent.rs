//! `atan`, and the angle of a point.

use super::circular::{known_inverse, known_tangent, precise_sin_cos, sines_and_cosines};
use super::constant::{HALF_TURN, QUARTER_TURN};
use super::{
    Binary, ERROR, InBoth, NO_INFORMATION, TAN, UNDERFLOW, Unary, around, blurred, increasing, series,
    through_origin,
};
use crate::arithmetic::{Exact, Interval, Number, Real, floor};
use core::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};
use nqsynth_runtime::number::{Rat, Wide};

pub static ATAN: Unary = Unary {
    name: "atan",
    float: atan,
    interval: arctangents,
    wide: |x| precise_angle(x, Wide::exact(1.0)),
    exact: |x| known_inverse(known_tangent, x),
    far: |x| through_origin(&ATAN, x),
    is_smooth_on: |_| true,
    preimage,
    first: in_both!(|x, _| one_plus_square(x).reciprocal()),
    second: in_both!(|x, _| x * one_plus_square(x).pow(2).reciprocal() * -2.0),
};

/// `atan2(y, x)`, which is above -π and at most π. It is not defined at the origin.
pub static ATAN2: Binary = Binary {
    name: "atan2",
    float: angle,
    interval: angles,
    wide: precise_angle,
    exact: known_angle,
    far: |y, x| {
        y.bounded(if x.factor.lo > 0.0 {
            arctangents((y * x.reciprocal()).range())
        } else {
            angles(y.range(), x.range())
        })
    },
    is_smooth_on: is_off_the_cut,
    preimage: in_sector,
    first: InBoth {
        float: first,
        interval: |y, x| if is_continuous(y, x) { first(y, x) } else { [Interval::ALL; 2] },
    },
    second: InBoth {
        float: second,
        interval: |y, x| if is_continuous(y, x) { second(y, x) } else { [Interval::ALL; 3] },
    },
};

fn one_plus_square<N: Real>(x: N) -> N {
    N::ONE + x.pow(2)
}

/// Within `8 u`. From the nearest quarter `c`, the rest is the arctangent of `(x - c)/(1 + x c)`. That is off by `4.7 u`,
/// and hardly greater than the whole.
#[inline]
pub fn atan(x: f64) -> f64 {
    const OF_QUARTERS: [f64; 5] =
        [0.0, 0.24497866312686414, 0.4636476090008061, 0.6435011087932844, FRAC_PI_4];
    let is_steep = x.abs() > 1.0;
    let slope = if is_steep { 1.0 / x.abs() } else { x.abs() };
    let quarters = floor(4.0 * slope + 0.5);
    let t = (slope - 0.25 * quarters) / (1.0 + slope * (0.25 * quarters));
    let angle = OF_QUARTERS[quarters as usize] + t * series::inverse(-t * t);
    if is_steep { FRAC_PI_2 - angle } else { angle }.copysign(x)
}

fn arctangents(x: Interval) -> Interval {
    increasing(x, |x| around(atan(x)))
}

fn preimage(x: Interval, values: Interval) -> Option<Interval> {
    let edge = QUARTER_TURN.lo;
    if values.lo > edge || values.hi < -edge {
        return None;
    }
    let lo = if values.lo < -edge { f64::NEG_INFINITY } else { Interval::point(values.lo).apply(&TAN).lo };
    let hi = if values.hi > edge { f64::INFINITY } else { Interval::point(values.hi).apply(&TAN).hi };
    x.intersection(Interval { lo, hi })
}

/// Within `12 u`: one for the quotient, which `atan` does not magnify, and three for the float of π and the last step.
fn angle(y: f64, x: f64) -> f64 {
    let from_axis = atan(y / x.abs());
    if x >= 0.0 {
        from_axis
    } else if y >= 0.0 {
        PI - from_axis
    } else {
        -PI - from_axis
    }
}

/// The angle of a point that is known to lie on the unit circle, up to whole turns, with the digits of a float. Leaving out
/// the low parts adds `2 u` to the quotient. Along the circle, an angle changes by less than twice the distance.
#[inline]
pub fn angle_on_circle(sin: Wide, cos: Wide) -> Wide {
    const SMALL: f64 = 1e-3;
    let (high, distance) = (angle(sin.high, cos.high), sin.radius + cos.radius);
    let radius = ERROR * high.abs() + 2.0 * distance + UNDERFLOW;
    if distance < SMALL { Wide { high, low: 0.0, radius } } else { NO_INFORMATION }
}

fn angles(y: Interval, x: Interval) -> Interval {
    let ratio = |a: Interval, b: Interval| arctangents(a * b.reciprocal());
    if x.lo > 0.0 {
        ratio(y, x)
    } else if y.lo > 0.0 {
        QUARTER_TURN - ratio(x, y)
    } else if y.hi < 0.0 {
        -QUARTER_TURN - ratio(x, y)
    } else if x.lo == 0.0 {
        ratio(y, x)
    } else if y.lo < 0.0 {
        HALF_TURN.hull(-HALF_TURN)
    } else if x.hi < 0.0 {
        HALF_TURN + ratio(y, x)
    } else {
        HALF_TURN.hull(Interval::ZERO)
    }
}

/// The float, corrected by the angle that is left once the point is turned back by it. For the tangent `t` of that
/// angle, it is within `|t|³` of `t`.
pub fn precise_angle(y: Wide, x: Wide) -> Wide {
    if y.sign().is_none() && !x.sign().is_some_and(|sign| sign.is_gt()) {
        return NO_INFORMATION;
    }
    let guess = Wide::exact(angle(y.high, x.high));
    let [sin, cos] = precise_sin_cos(guess);
    let along = x * cos + y * sin;
    let t = (y * cos + -(x * sin)).over(along);
    let size = t.magnitude();
    if along.high > 0.0 && size < 0.25 { blurred(t, size * size * size).plus(guess) } else { NO_INFORMATION }
}

/// On an axis or a diagonal.
fn known_angle(y: &Exact, x: &Exact) -> Option<Exact> {
    let (y, x) = (y.fraction()?, x.fraction()?);
    let eighths = match (y.abs(), x.abs()) {
        (y, x) if y == x && y.num.is_zero() => return None,
        (y, x) if y == x => 1,
        (y, _) if y == Rat::ZERO => 0,
        (_, x) if x == Rat::ZERO => 2,
        _ => return None,
    };
    let eighths = if x.num.is_negative() { 4 - eighths } else { eighths };
    Some(Exact::ratio(if y.num.is_negative() { -eighths } else { eighths }, 4) * Exact::pi())
}

/// The angle jumps across the cut: the half of the horizontal axis that runs left from the origin.
fn is_off_the_cut(y: Interval, x: Interval) -> bool {
    x.lo > 0.0 || !y.contains(0.0)
}

/// The cut belongs to the side above it.
fn is_continuous(y: Interval, x: Interval) -> bool {
    is_off_the_cut(y, x) || y.lo == 0.0 && x.hi < 0.0
}

/// A point is its distance times the sine and the cosine of its angle, so `y cos = x sin`.
fn in_sector([y, x]: [Interval; 2], values: Interval) -> Option<[Interval; 2]> {
    let [sin, cos] = sines_and_cosines(values.intersection(HALF_TURN.hull(-HALF_TURN))?);
    let distance = (x.square() + y.square()).sqrt();
    let (y, x) = (y.intersection(distance * sin)?, x.intersection(distance * cos)?);
    let y = y.with_product_in(cos, x * sin)?;
    Some([y, x.with_product_in(sin, y * cos)?])
}

fn first<N: Real>(y: N, x: N) -> [N; 2] {
    let scale = (x.pow(2) + y.pow(2)).reciprocal();
    [x * scale, -y * scale]
}

fn second<N: Real>(y: N, x: N) -> [N; 3] {
    let scale = (x.pow(2) + y.pow(2)).pow(2).reciprocal();
    let twice_by_x = N::of(2.0) * x * y * scale;
    [-twice_by_x, (y.pow(2) - x.pow(2)) * scale, twice_by_x]
}
