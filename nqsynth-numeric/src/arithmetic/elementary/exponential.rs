//! `exp`, as a power of two times the series.

use super::constant::{LN_2, LOGARITHM};
use super::{InBoth, NO_INFORMATION, UNDERFLOW, Unary, around, increasing, logarithm, power, series};
use crate::arithmetic::exact::Symbol;
use crate::arithmetic::{Exact, Far, Interval, Number, floor};
use core::cmp::Ordering;
use core::f64::consts::LOG2_E;
use nqsynth_runtime::number::{Int, Rat, Wide, times_two_to};

pub static EXP: Unary = Unary {
    name: "exp",
    float,
    interval,
    wide,
    exact,
    far,
    is_smooth_on: |_| true,
    preimage: |x, values| x.intersection(logarithm::interval(Some(values).filter(|own| own.hi > 0.0)?)),
    first: in_both!(|_, value| value),
    second: in_both!(|_, value| value),
};

/// They add up to `ln 2`, but for 2e-26. The first has 32 bits, so that its multiples are exact.
pub const LN_2_PARTS: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];

/// Within `6 u`, unless it underflows. With `x = k ln 2 + r` and `|r| < 0.35`, only the last step toward `r` is rounded.
#[inline]
pub fn float(x: f64) -> f64 {
    /// Beyond this, the result is zero or infinite.
    const REACH: f64 = 800.0;
    let x = x.clamp(-REACH, REACH);
    let k = floor(x * LOG2_E + 0.5);
    let r = (x - k * LN_2_PARTS[0]) - k * LN_2_PARTS[1];
    let [even, odd] = series::even_and_odd(r * r);
    times_two_to(even + r * odd, k as i64)
}

pub fn interval(x: Interval) -> Interval {
    increasing(x, |x| match float(x) {
        _ if x == 0.0 => Interval::ONE,
        ..UNDERFLOW => Interval { lo: 0.0, hi: 2.0 * UNDERFLOW },
        y if x < 0.0 => Interval { lo: around(y).lo.max(0.0), hi: around(y).hi.min(1.0) },
        y => around(y).max(Interval::ONE),
    })
}

pub fn wide(x: Wide) -> Wide {
    /// Within this, scaling by a power of two is exact, or loses less than the radius gains.
    const REACH: f64 = 600.0;
    if !(..REACH).contains(&x.magnitude()) {
        return NO_INFORMATION;
    }
    let k = floor(x.high * LOG2_E + 0.5);
    let r = x + LN_2 * Wide::exact(-k);
    let [even, odd] = series::precise_even_and_odd(r * r);
    let Wide { high, low, radius } = even + r * odd;
    let [high, low, radius] = [high, low, radius].map(|part| times_two_to(part, k as i64));
    Wide { high, low, radius: if k == 0.0 { radius } else { radius.next_up() + UNDERFLOW } }
}

fn exact(x: &Exact) -> Option<Exact> {
    if let Some((exponent, Symbol::Value(LOGARITHM, base), 1)) = x.parts() {
        return power::of_fractions(base, exponent);
    }
    // A whole power of `e` keeps that one symbol, so that `exp(-1) * exp(1)` is one.
    let Rat { num, den } = x.fraction()?.clone().reduced();
    let (e, count) =
        (Exact::of(Symbol::Value("exp", Int::ONE.into())), u32::try_from(num.abs().to_i64()?).ok()?);
    match num.sign() {
        Ordering::Equal => Some(Exact::ratio(1, 1)),
        _ if !den.is_one() => None,
        Ordering::Greater => Some(e.pow(count)),
        Ordering::Less => Some(e.pow(count).reciprocal()),
    }
}

/// An operand that grows as `t` does, or faster, becomes the rate.
pub fn far(x: Far) -> Far {
    let (range, rate) = (x.range(), (x * Far::new(-1.0, Interval::ONE, x.radius)).range());
    if range.is_finite() || rate.contains(0.0) {
        return x.bounded(interval(range));
    }
    let is_multiple_of_t = x.rate == Interval::ZERO && x.degree == Interval::ONE;
    Far { rate: if is_multiple_of_t { x.factor } else { rate }, ..x.bounded(Interval::ONE) }
}
