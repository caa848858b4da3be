//! `sinh`, `cosh` and `tanh`: the series near zero, and else `exp`.

use super::series::{self, REACH};
use super::{
    InBoth, UNIT, Unary, around, exponential, increasing, logarithm, sigmoid_preimage, through_origin,
    within, zero_at_zero,
};
use crate::arithmetic::{Exact, Far, Interval, Number, Real};
use nqsynth_runtime::number::Wide;

pub static SINH: Unary = Unary {
    name: "sinh",
    float: |x| sinh_cosh(x)[0],
    interval: |x| increasing(x, |x| around(sinh_cosh(x)[0])),
    wide: |x| precise_sinh_cosh(x)[0],
    exact: zero_at_zero,
    far: |x| if x.range().is_finite() { through_origin(&SINH, x) } else { half_exp(x) + -half_exp(-x) },
    is_smooth_on: |_| true,
    preimage: |x, values| x.intersection(increasing(values, asinh)),
    first: in_both!(|x, _| x.apply(&COSH)),
    second: in_both!(|_, value| value),
};

pub static COSH: Unary = Unary {
    name: "cosh",
    float: |x| sinh_cosh(x)[1],
    interval: |x| {
        increasing(
            x.abs(),
            |x| if x == 0.0 { Interval::ONE } else { around(sinh_cosh(x)[1]).max(Interval::ONE) },
        )
    },
    wide: |x| precise_sinh_cosh(x)[1],
    exact: |x| x.is_zero().then(|| Exact::ratio(1, 1)),
    far: |x| {
        if x.range().is_finite() { x.bounded(x.range().apply(&COSH)) } else { half_exp(x) + half_exp(-x) }
    },
    is_smooth_on: |_| true,
    preimage: |x, values| {
        let values = values.intersection(Interval::at_least(1.0))?;
        let sinh = (values - Interval::ONE).sqrt() * (values + Interval::ONE).sqrt();
        x.with_magnitude_in(increasing(sinh, asinh))
    },
    first: in_both!(|x, _| x.apply(&SINH)),
    second: in_both!(|x, _| x.apply(&COSH)),
};

pub static TANH: Unary = Unary {
    name: "tanh",
    float: tanh,
    interval: |x| within(increasing(x, |x| around(tanh(x))), UNIT),
    wide: |x| {
        let [sinh, cosh] = precise_sinh_cosh(x);
        sinh.over(cosh)
    },
    exact: zero_at_zero,
    far: |x| through_origin(&TANH, x),
    is_smooth_on: |_| true,
    preimage: |x, values| sigmoid_preimage(x, values, atanh),
    first: in_both!(|x, _| x.apply(&COSH).pow(2).reciprocal()),
    second: in_both!(|x, value| value * x.apply(&COSH).pow(2).reciprocal() * -2.0),
};

/// Within `11 u` and `8 u`. Past the series, `e^x` is less than 1.3 times the difference, and `e^-x` less than 0.3 times.
#[inline]
fn sinh_cosh(x: f64) -> [f64; 2] {
    if x.abs() < REACH {
        let [even, odd] = series::even_and_odd(x * x);
        return [x * odd, even];
    }
    let rising = exponential::float(x.abs());
    [(0.5 * rising - 0.5 / rising).copysign(x), 0.5 * rising + 0.5 / rising]
}

/// Within `9 u`.
fn tanh(x: f64) -> f64 {
    if x.abs() < REACH {
        let [sinh, cosh] = sinh_cosh(x);
        return sinh / cosh;
    }
    let falling = exponential::float(-2.0 * x.abs());
    ((1.0 - falling) / (1.0 + falling)).copysign(x)
}

fn precise_sinh_cosh(x: Wide) -> [Wide; 2] {
    if x.high.abs() < REACH {
        let [even, odd] = series::precise_even_and_odd(x * x);
        return [x * odd, even];
    }
    let rising = exponential::wide(x) * Wide::exact(0.5);
    let falling = Wide::exact(0.25).over(rising);
    [rising + -falling, rising + falling]
}

fn half_exp(x: Far) -> Far {
    exponential::far(x) * x.bounded(Interval::point(0.5))
}

/// Below this, both inverses are within a share `SMALL` of their operand.
const SMALL: f64 = 1e-7;

fn near(y: f64) -> Interval {
    Interval { lo: 1.0 - SMALL, hi: 1.0 + SMALL } * y
}

fn asinh(y: f64) -> Interval {
    /// Above this, the root is between one and two times the operand. Its square might overflow.
    const LARGE: f64 = 1e100;
    let size = Interval::point(y.abs());
    let magnitude = match y.abs() {
        ..SMALL => near(y.abs()),
        f64::INFINITY => Interval::NOT_NEGATIVE,
        LARGE.. => logarithm::interval(size * Interval { lo: 2.0, hi: 3.0 }),
        _ => logarithm::interval(size + (size.square() + Interval::ONE).sqrt()),
    };
    if y < 0.0 { -magnitude } else { magnitude }
}

fn atanh(y: f64) -> Interval {
    let [above, below] = [Interval::ONE + Interval::of(y), Interval::ONE - Interval::of(y)];
    if y.abs() < SMALL { near(y) } else { logarithm::interval(above * below.reciprocal()) * 0.5 }
}
