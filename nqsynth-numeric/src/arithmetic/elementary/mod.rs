//! Sines, exponentials and their kin, each with all that the proofs need to know of it.
//!
//! A function is a static table, which only a graph that uses it refers to. So a program links no other.
//!
//! All are built from `+ - * /` and the square root, so they have the same bits on every platform.
//!
//! | kind of number | its error |
//! |---|---|
//! | floats | Each function states a bound, in units `u` of 2^-53 of its value. None is above 12. |
//! | intervals | The floats at the ends, moved out by `16 u`. |
//! | double length | The arithmetic keeps the radius, and each series adds its remainder to that. |

/// The same expression for floats and for intervals.
macro_rules! in_both {
    ($closure:expr) => {
        InBoth { float: $closure, interval: $closure }
    };
}

mod arctangent;
mod circular;
mod constant;
mod entropy;
mod erf;
mod exponential;
mod hyperbolic;
mod inverse;
mod logarithm;
mod power;
mod reduction;
mod series;
#[cfg(test)]
mod tests;

pub use arctangent::{ATAN, ATAN2, angle_on_circle};
pub use circular::{COS, SIN, TAN};
pub use constant::{Literal, Named, PI};
pub use entropy::X_LN_X;
pub use erf::ERF;
pub use exponential::EXP;
pub use hyperbolic::{COSH, SINH, TANH};
pub use inverse::{ACOS, ASIN};
pub use logarithm::LN;
pub use power::{CBRT, POW};

use super::{Exact, Far, Interval, Number};
use nqsynth_runtime::number::{Ball, Wide};

/// A function of one operand. Each kind of number but `f64` encloses its values wherever it is defined.
pub struct Unary {
    /// That of its static, in lower case.
    pub name: &'static str,
    pub(super) float: fn(f64) -> f64,
    pub(super) interval: fn(Interval) -> Interval,
    /// It need only be sharp for a small radius and a moderate size.
    pub(super) wide: fn(Wide) -> Wide,
    /// Its known values.
    pub(super) exact: fn(&Exact) -> Option<Exact>,
    pub(super) far: fn(Far) -> Far,
    /// Whether it is defined and differentiable all over an interval.
    pub is_smooth_on: fn(Interval) -> bool,
    /// An interval around the members of the first at which it is defined and has a value in the second.
    pub preimage: fn(Interval, Interval) -> Option<Interval>,
    /// Its derivatives, from the operand and the value. Over an interval they are everything if it jumps there. The
    /// value may hold only those at the ends, so only a monotone function reads it.
    pub first: UnaryRate,
    pub second: UnaryRate,
}

/// The same for two operands.
pub struct Binary {
    pub name: &'static str,
    pub(super) float: fn(f64, f64) -> f64,
    pub(super) interval: fn(Interval, Interval) -> Interval,
    pub(super) wide: fn(Wide, Wide) -> Wide,
    pub(super) exact: fn(&Exact, &Exact) -> Option<Exact>,
    pub(super) far: fn(Far, Far) -> Far,
    pub is_smooth_on: fn(Interval, Interval) -> bool,
    pub preimage: fn([Interval; 2], Interval) -> Option<[Interval; 2]>,
    /// By each operand, from the two operands.
    pub first: BinaryRates<2>,
    /// By the first twice, by each once, and by the second twice.
    pub second: BinaryRates<3>,
}

pub struct InBoth<F, I> {
    pub(super) float: F,
    pub(super) interval: I,
}

pub type UnaryRate = InBoth<fn(f64, f64) -> f64, fn(Interval, Interval) -> Interval>;
pub type BinaryRates<const K: usize> =
    InBoth<fn(f64, f64) -> [f64; K], fn(Interval, Interval) -> [Interval; K]>;

macro_rules! known_by_name {
    ($($type:ty),*) => {$(
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.name == other.name
            }
        }

        impl Eq for $type {}

        impl PartialOrd for $type {
            fn partial_cmp(&self, other: &Self) -> Option<core::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl Ord for $type {
            fn cmp(&self, other: &Self) -> core::cmp::Ordering {
                self.name.cmp(other.name)
            }
        }

        impl core::fmt::Debug for $type {
            fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
                f.write_str(self.name)
            }
        }
    )*};
}

known_by_name!(Unary, Binary);

/// The margin of an interval, which is `16 u`.
const ERROR: f64 = 8.0 * f64::EPSILON;

/// Covers a result that has underflowed, and so has no relative bound on its error.
const UNDERFLOW: f64 = 1e-300;

/// An interval around the true value of a function whose float is `y`. A zero is taken to be exact.
#[inline]
fn around(y: f64) -> Interval {
    /// No function here overflows before its true value is beyond this.
    const HUGE: f64 = 1e307;
    let radius = ERROR * y.abs() + if y == 0.0 { 0.0 } else { UNDERFLOW };
    match y {
        f64::INFINITY => Interval::at_least(HUGE),
        f64::NEG_INFINITY => Interval::at_most(-HUGE),
        _ if y.is_nan() => Interval::ALL,
        _ => Interval { lo: y - radius, hi: y + radius },
    }
}

/// The values of an increasing function, from those at the ends. At an infinite end it has its limit.
#[cfg_attr(not(debug_assertions), inline(always))]
fn increasing(x: Interval, at: impl Fn(f64) -> Interval) -> Interval {
    let low = at(x.lo);
    if x.is_point() { low } else { Interval { lo: low.lo, hi: at(x.hi).hi } }
}

/// The part of `x` that may have these values, for a function that increases from -1 to 1 and reaches neither.
#[inline]
fn sigmoid_preimage(x: Interval, values: Interval, inverse: impl Fn(f64) -> Interval) -> Option<Interval> {
    let values = values.intersection(UNIT).filter(|own| own.lo < 1.0 && own.hi > -1.0)?;
    x.intersection(increasing(values, inverse))
}

/// The part of some values within a function's range.
#[inline]
fn within(values: Interval, range: Interval) -> Interval {
    values.intersection(range).unwrap_or(range)
}

const UNIT: Interval = Interval { lo: -1.0, hi: 1.0 };

/// A result to double length, unless that of intervals is sharper, as it is for a wide operand or near underflow.
#[inline]
pub(super) fn sharper(precise: Wide, rough: impl FnOnce() -> Interval) -> Wide {
    let is_finite = precise.magnitude().is_finite();
    if is_finite && precise.radius <= f64::EPSILON * precise.high.abs() {
        return precise;
    }
    let rough = Wide::from(Ball::from(rough()));
    if is_finite && (precise.radius < rough.radius || rough.radius.is_nan()) { precise } else { rough }
}

const NO_INFORMATION: Wide = Wide::exact(f64::NAN);

/// A number within `distance` of `x`.
#[inline]
fn blurred(x: Wide, distance: f64) -> Wide {
    x + Wide { high: 0.0, low: 0.0, radius: distance }
}

/// The far value of a function that is zero at zero. Near there it is its operand times a derivative.
fn through_origin(function: &Unary, x: Far) -> Far {
    const NEAR: f64 = 0.5;
    let range = x.range();
    if !x.has_scale() || range.magnitude() > NEAR {
        return x.bounded(range.apply(function));
    }
    let between = range.hull(Interval::ZERO);
    x * x.bounded((function.first.interval)(between, between.apply(function)))
}

/// The known value of such a function.
fn zero_at_zero(x: &Exact) -> Option<Exact> {
    x.is_zero().then(|| x.clone())
}
