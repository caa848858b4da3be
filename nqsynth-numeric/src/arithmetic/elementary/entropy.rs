//! `x ln x` as one function. As a product, its intervals would have no bound near zero, and would not show it convex.

use super::{InBoth, LN, Unary, logarithm};
use crate::arithmetic::{Interval, Number, Real};
use core::f64::consts::E;

pub static X_LN_X: Unary = Unary {
    name: "x_ln_x",
    float: |x| if x == 0.0 { 0.0 } else { product(x) },
    interval,
    wide: product,
    exact: |x| Some(product(x.clone())),
    far: product,
    is_smooth_on: |x| x.lo > 0.0,
    preimage: |x, values| {
        // It is negative below one, and above `x` beyond `e`.
        let lo = if values.lo >= 0.0 { 1.0 } else { 0.0 };
        let hi = if values.hi <= 0.0 { 1.0 } else { values.hi.max(E.next_up()) };
        x.intersection(Interval { lo, hi }).filter(|own| own.hi > 0.0)
    },
    first: in_both!(|x, _| slope(x)),
    second: in_both!(|x, _| x.max(Real::ZERO).reciprocal()),
};

fn product<N: Number>(x: N) -> N {
    x.clone() * x.apply(&LN)
}

fn slope<N: Real>(x: N) -> N {
    x.apply(&LN) + N::ONE
}

/// It falls from zero to `-1/e` at `1/e`, and then rises.
fn interval(x: Interval) -> Interval {
    const LOWEST: Interval = Interval { lo: 0.367_879_441_171_442_2, hi: 0.367_879_441_171_442_4 };
    let at = |x: f64| match x {
        ..=0.0 => Interval::ZERO,
        f64::INFINITY => Interval::NOT_NEGATIVE,
        _ => logarithm::interval(Interval::point(x)) * x,
    };
    let ends = at(x.lo).hull(at(x.hi));
    if x.intersection(LOWEST).is_some() { Interval { lo: -LOWEST.hi, hi: ends.hi } } else { ends }
}
