//! `sin`, `cos` and `tan`.

use super::constant::HALF_TURN;
use super::reduction::{ERROR_OF_REST, precise_quarter_turns, quarter_turns};
use super::{ASIN, ATAN, InBoth, UNIT, Unary, around, series, through_origin};
use crate::arithmetic::exact::Symbol;
use crate::arithmetic::{Exact, Interval, Number, Real, floor};
use core::f64::consts::FRAC_1_PI;
use core::ops::Neg;
use nqsynth_runtime::number::{Rat, Wide};

pub static SIN: Unary = Unary {
    name: "sin",
    float: |x| sin_cos(x)[0],
    interval: |x| sines_and_cosines(x)[0],
    wide: |x| precise_sin_cos(x)[0],
    exact: |x| known_sine(twelfths(x)?),
    far: |x| through_origin(&SIN, x),
    is_smooth_on: |_| true,
    preimage: |x, values| {
        let offsets = values.intersection(UNIT)?.apply(&ASIN);
        on_branches(x, |k, centre| centre + if k % 2 == 0 { offsets } else { -offsets })
    },
    first: in_both!(|x, _| x.apply(&COS)),
    second: in_both!(|x, _| -x.apply(&SIN)),
};

pub static COS: Unary = Unary {
    name: "cos",
    float: |x| sin_cos(x)[1],
    interval: |x| sines_and_cosines(x)[1],
    wide: |x| precise_sin_cos(x)[1],
    exact: |x| known_sine(twelfths(x)? + 6),
    far: |x| x.bounded(x.range().apply(&COS)),
    is_smooth_on: |_| true,
    preimage: |x, values| {
        let offsets = values.intersection(UNIT)?.apply(&super::ACOS);
        on_branches(
            x,
            |k, start| if k % 2 == 0 { start + offsets } else { HALF_TURN * (k + 1) as f64 - offsets },
        )
    },
    first: in_both!(|x, _| -x.apply(&SIN)),
    second: in_both!(|x, _| -x.apply(&COS)),
};

pub static TAN: Unary = Unary {
    name: "tan",
    float: |x| {
        let [sin, cos] = sin_cos(x);
        sin / cos
    },
    interval: |x| tangents(x).unwrap_or(Interval::ALL),
    wide: |x| {
        let [sin, cos] = precise_sin_cos(x);
        sin.over(cos)
    },
    exact: |x| known_tangent(twelfths(x)?),
    far: |x| through_origin(&TAN, x),
    is_smooth_on: |x| tangents(x).is_some(),
    preimage: |x, values| {
        let offsets = values.apply(&ATAN);
        on_branches(x, |_, centre| centre + offsets)
    },
    first: InBoth {
        float: |_, value| 1.0 + value * value,
        interval: |x, _| tangents(x).map_or(Interval::ALL, |value| Interval::ONE + value.square()),
    },
    second: in_both!(|x, _| tangents_bend(x.apply(&TAN))),
};

fn tangents_bend<N: Real>(value: N) -> N {
    N::of(2.0) * value * (N::ONE + value.pow(2))
}

/// The sine and the cosine, after so many more quarter turns.
#[cfg_attr(not(debug_assertions), inline(always))]
fn turned<N: Neg<Output = N>>(count: i64, [sin, cos]: [N; 2]) -> [N; 2] {
    match count & 3 {
        0 => [sin, cos],
        1 => [cos, -sin],
        2 => [-sin, -cos],
        _ => [-cos, sin],
    }
}

/// Each is within `5 u`, beside the error of the rest.
#[inline]
fn sin_cos(x: f64) -> [f64; 2] {
    let (count, r) = quarter_turns(x);
    let [even, odd] = series::even_and_odd(-r * r);
    turned(count, [r * odd, even])
}

pub fn precise_sin_cos(x: Wide) -> [Wide; 2] {
    let (count, r) = precise_quarter_turns(x);
    let [even, odd] = series::precise_even_and_odd(-(r * r));
    turned(count, [r * odd, even])
}

#[inline]
fn at(x: f64) -> [Interval; 2] {
    if x == 0.0 {
        return [Interval::ZERO, Interval::ONE];
    }
    let error = if x.abs() < 0.5 { 0.0 } else { ERROR_OF_REST };
    sin_cos(x).map(|y| Interval { lo: (around(y).lo - error).max(-1.0), hi: (around(y).hi + error).min(1.0) })
}

/// An interval of less than this width is shorter than half a turn, so neither function turns twice in it.
const SHORT: f64 = 3.0;

pub fn sines_and_cosines(x: Interval) -> [Interval; 2] {
    if x.is_point() {
        return at(x.lo);
    }
    if x.width() < SHORT {
        return between(at(x.lo), at(x.hi));
    }
    let middle = x.middle();
    if (x.hi - middle).max(middle - x.lo) >= SHORT {
        return [UNIT; 2];
    }
    let at_middle = at(middle);
    let (lower, upper) = (between(at(x.lo), at_middle), between(at_middle, at(x.hi)));
    [lower[0].hull(upper[0]), lower[1].hull(upper[1])]
}

/// Over a short interval, from their values at its ends. Each has an extreme inside only if its slope changes sign.
#[inline]
fn between(start: [Interval; 2], end: [Interval; 2]) -> [Interval; 2] {
    let range = |ends: Interval, first_slope: Interval, last_slope: Interval| Interval {
        lo: if first_slope.lo < 0.0 && last_slope.hi > 0.0 { -1.0 } else { ends.lo },
        hi: if first_slope.hi > 0.0 && last_slope.lo < 0.0 { 1.0 } else { ends.hi },
    };
    [range(start[0].hull(end[0]), start[1], end[1]), range(start[1].hull(end[1]), -start[0], -end[0])]
}

/// `None` if there may be a pole.
fn tangents(x: Interval) -> Option<Interval> {
    /// Safely less than a half turn, so that the cosine has one zero at most and changes its sign there.
    const WIDEST: f64 = HALF_TURN.lo - 1e-9;
    if x.width() >= WIDEST {
        return None;
    }
    let start = at(x.lo);
    let end = if x.is_point() { start } else { at(x.hi) };
    if start[1].hull(end[1]).contains(0.0) {
        return None;
    }
    let tangent = |[sin, cos]: [Interval; 2]| sin * cos.reciprocal();
    Some(Interval { lo: tangent(start).lo, hi: tangent(end).hi })
}

/// An interval around the members of `x` on some branch. `branch` is given `k` and `k π`. The true branches are in
/// ascending order, and each lies from `(k - 1/2) π` to `(k + 1) π`.
fn on_branches(x: Interval, branch: impl Fn(i64, Interval) -> Interval) -> Option<Interval> {
    /// An end that is farther out is left as it is.
    const FARTHEST: f64 = 1e14;
    /// The branch for an end lies within so many of `end / π`.
    const NEIGHBOURS: i64 = 2;
    let branch = |k: i64| branch(k, HALF_TURN * k as f64);
    let around = |end: f64| {
        let k = floor(end * FRAC_1_PI) as i64;
        k - 1..=k + NEIGHBOURS
    };
    let mut own = x;
    if x.lo.abs() < FARTHEST
        && let Some(first) = around(x.lo).map(branch).find(|own| own.hi >= x.lo)
    {
        own = own.intersection(Interval::at_least(first.lo))?;
    }
    if x.hi.abs() < FARTHEST
        && let Some(last) = around(x.hi).rev().map(branch).find(|own| own.lo <= x.hi)
    {
        own = own.intersection(Interval::at_most(last.hi))?;
    }
    Some(own)
}

/// An angle in units of π/12 from 0 to 23, if it is a whole number of those.
fn twelfths(x: &Exact) -> Option<u64> {
    if x.is_zero() {
        return Some(0);
    }
    let (Rat { num, den }, Symbol::Pi, 1) = x.parts()? else { return None };
    let (count, rest) = (num * &12.into()).div_mod(den);
    rest.is_zero().then(|| count.residue(24))
}

/// That of a multiple of π/6 or π/4, which is half the root of a whole number.
pub fn known_sine(twelfths: u64) -> Option<Exact> {
    let square = match twelfths % 12 {
        0 => 0,
        2 | 10 => 1,
        3 | 9 => 2,
        4 | 8 => 3,
        6 => 4,
        _ => return None,
    };
    let size = Exact::ratio(square, 4).sqrt();
    Some(if twelfths % 24 < 12 { size } else { -size })
}

pub fn known_tangent(twelfths: u64) -> Option<Exact> {
    Some(known_sine(twelfths)? * known_sine(twelfths + 6).filter(|cosine| !cosine.is_zero())?.reciprocal())
}

/// The angle from -π/2 to π/2 at which one of those two has this value.
pub fn known_inverse(function: fn(u64) -> Option<Exact>, value: &Exact) -> Option<Exact> {
    let fits =
        |twelfths: &i64| function((twelfths + 24) as u64).is_some_and(|own| (own + -value.clone()).is_zero());
    Some(Exact::ratio((-6..=6).find(fits)?, 12) * Exact::pi())
}
