//! Real powers, and the cube root.

use super::{Binary, InBoth, NO_INFORMATION, Unary, exponential, logarithm};
use crate::arithmetic::exact::bits;
use crate::arithmetic::{Exact, Far, Interval, Number, Real};
use nqsynth_runtime::number::{self, Int, Rat, Wide};
use num_integer::Roots;

/// `a^b`, which is defined where `a > 0`, or `a == 0` and `b > 0`.
pub static POW: Binary = Binary {
    name: "pow",
    float,
    interval,
    wide,
    exact,
    far,
    is_smooth_on: |a, _| a.lo > 0.0,
    preimage,
    first: in_both!(first),
    second: in_both!(second),
};

/// It has no stated bound, since the intervals do not use it.
fn float(a: f64, b: f64) -> f64 {
    if b == 0.0 && a >= 0.0 { 1.0 } else { exponential::float(b * logarithm::float(a)) }
}

fn interval(a: Interval, b: Interval) -> Interval {
    if a.hi <= 0.0 { Interval::ZERO } else { exponential::interval(b * logarithm::interval(a)) }
}

fn wide(a: Wide, b: Wide) -> Wide {
    if a.ball().is_zero() { Wide::ZERO } else { exponential::wide(b * logarithm::wide(a)) }
}

fn exact(a: &Exact, b: &Exact) -> Option<Exact> {
    match a.fraction() {
        Some(base) if base.num.is_zero() || base.num == base.den => Some(a.clone()),
        _ if b.is_zero() => Some(Exact::ratio(1, 1)),
        base => of_fractions(base?, b.fraction()?),
    }
}

/// A power of a positive fraction, if that is a short fraction too.
pub fn of_fractions(base: &Rat, exponent: &Rat) -> Option<Exact> {
    let Rat { num, den } = exponent.clone().reduced();
    let [times, degree] = [num.abs(), den].map(|own| u32::try_from(own.to_i64()?).ok());
    let power = Exact::from(root(&base.clone().reduced(), degree?)?).pow(times?);
    Some(if num.is_negative() { power.reciprocal() } else { power })
}

/// The root of a positive fraction in lowest terms, if that is a fraction.
pub fn root(value: &Rat, degree: u32) -> Option<Rat> {
    // A float has many factors of two, so this spares most of the work.
    let divides_twos = |n: &Int| n.trailing_zeros().is_some_and(|twos| twos.is_multiple_of(degree.into()));
    if value.num.is_negative()
        || u64::from(degree) > bits(value)
        || !divides_twos(&value.num)
        || !divides_twos(&value.den)
    {
        return None;
    }
    let of = |n: &Int| {
        Some(Int::from(&Roots::nth_root(&*n.to_big(), degree))).filter(|root| root.pow(degree) == *n)
    };
    Some(Rat { num: of(&value.num)?, den: of(&value.den)? })
}

fn far(a: Far, b: Far) -> Far {
    let exponent = b.range();
    if exponent.is_finite() && !b.has_scale() {
        return a.raised(exponent, interval(a.factor, exponent));
    }
    let power = exponential::far(b * logarithm::far(a));
    if a.factor.lo > 0.0 { power } else { Far { factor: power.factor.hull(Interval::ZERO), ..power } }
}

/// Either the base is zero, or `b ln a` is the logarithm of a value.
fn preimage([a, b]: [Interval; 2], values: Interval) -> Option<[Interval; 2]> {
    let positive = || {
        let of_values = logarithm::interval(Some(values).filter(|own| own.hi > 0.0)?);
        let of_base =
            logarithm::interval(Some(a).filter(|own| own.hi > 0.0)?).with_product_in(b, of_values)?;
        Some([a.intersection(exponential::interval(of_base))?, b.with_product_in(of_base, of_values)?])
    };
    if !a.contains(0.0) || !values.contains(0.0) || b.hi <= 0.0 {
        return positive();
    }
    let at_zero = [Interval::ZERO, b.max(Interval::ZERO)];
    Some(positive().map_or(at_zero, |[a, b]| [a.hull(at_zero[0]), b.hull(at_zero[1])]))
}

fn first<N: Real>(a: N, b: N) -> [N; 2] {
    let (lower, logarithm) = (a.apply_binary(b - N::ONE, &POW), a.apply(&logarithm::LN));
    [b * lower, a * lower * logarithm]
}

fn second<N: Real>(a: N, b: N) -> [N; 3] {
    let (lower, logarithm) = (a.apply_binary(b - N::ONE, &POW), a.apply(&logarithm::LN));
    let twice_by_base = b * (b - N::ONE) * a.apply_binary(b - N::of(2.0), &POW);
    [twice_by_base, lower * (N::ONE + b * logarithm), a * lower * logarithm.pow(2)]
}

pub static CBRT: Unary = Unary {
    name: "cbrt",
    float: cube_root,
    interval: cube_roots,
    wide: precise_cube_root,
    exact: |x| {
        let (x, size) = (x.fraction()?, x.fraction()?.abs().reduced());
        let root =
            if size.num.is_one() && size.den.is_one() || size.num.is_zero() { size } else { root(&size, 3)? };
        Some(if x.num.is_negative() { -&root } else { root }.into())
    },
    far: |x| x.raised(Interval::point(3.0).reciprocal(), cube_roots(x.factor)),
    is_smooth_on: |x| !x.contains(0.0),
    preimage: |x, values| x.intersection(values.pow(3)),
    first: in_both!(|_, value| (value.pow(2) * 3.0).reciprocal()),
    second: in_both!(|_, value| (value.pow(5) * -4.5).reciprocal()),
};

/// It has no stated bound either.
fn cube_root(x: f64) -> f64 {
    number::root(x.abs(), 3).copysign(x)
}

fn cube_roots(x: Interval) -> Interval {
    Interval::ALL.with_power_in(3, x).unwrap_or(Interval::ALL)
}

/// For a float `y` and the true root `r`, `r - y = (x - y³) / (r² + r y + y²)`.
fn precise_cube_root(x: Wide) -> Wide {
    let (y, r) = (cube_root(x.high), cube_roots(x.into()));
    if r.contains(0.0) {
        return NO_INFORMATION;
    }
    let divisor = r.square() + r * y + Interval::point(y).square();
    Wide::offset(y, (Interval::from(x.plus(-Wide::exact(y).pow(3))) * divisor.reciprocal()).into())
}
