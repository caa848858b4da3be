//! Closed intervals of floats, rounded outward. An end that is exactly zero stays there.

use core::ops::{Add, AddAssign, Mul, Neg, Sub};
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Ball, Wide, power, root, sqrt};

/// A non-empty set of reals. Neither end is NaN, and infinite ends are not members.
///
/// Each operation returns an interval that holds its result for all members at which it is defined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lo: f64,
    pub hi: f64,
}

/// A product below this may have underflowed, and then has no relative bound on its error.
const TINY: f64 = 1e-300;

/// The lesser of two floats, and `b` if one is NaN. `f64::min` takes several instructions.
#[cfg_attr(not(debug_assertions), inline(always))]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// A float that is at most every real that rounds to `x` without underflow.
#[cfg_attr(not(debug_assertions), inline(always))]
fn below(x: f64) -> f64 {
    lesser(x - x.abs() * f64::EPSILON, f64::MAX)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn above(x: f64) -> f64 {
    greater(x + x.abs() * f64::EPSILON, f64::MIN)
}

/// A float that is at most `a * b`, where zero times an infinite end is zero.
#[cfg_attr(not(debug_assertions), inline(always))]
fn product_below(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.abs() > TINY {
        below(product)
    } else if a == 0.0 || b == 0.0 || (a > 0.0) == (b > 0.0) {
        0.0
    } else {
        -2.0 * TINY
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn product_above(a: f64, b: f64) -> f64 {
    -product_below(-a, b)
}

/// `core` has no floor of floats. Those of 2^52 and more are whole already.
#[inline]
pub fn floor(x: f64) -> f64 {
    if x.abs() < 4_503_599_627_370_496.0 {
        let truncated = x as i64 as f64;
        if truncated > x { truncated - 1.0 } else { truncated }
    } else {
        x
    }
}

impl Interval {
    pub const ALL: Self = Self { lo: f64::NEG_INFINITY, hi: f64::INFINITY };
    pub const ZERO: Self = Self { lo: 0.0, hi: 0.0 };
    pub const ONE: Self = Self { lo: 1.0, hi: 1.0 };
    pub const NOT_NEGATIVE: Self = Self { lo: 0.0, hi: f64::INFINITY };

    /// One float, or everything if that is not finite.
    #[inline]
    pub fn point(x: f64) -> Self {
        if x.is_finite() { Self { lo: x, hi: x } } else { Self::ALL }
    }

    #[inline]
    pub fn at_most(hi: f64) -> Self {
        Self { lo: f64::NEG_INFINITY, hi }
    }

    #[inline]
    pub fn at_least(lo: f64) -> Self {
        Self { lo, hi: f64::INFINITY }
    }

    #[inline]
    pub fn is_point(self) -> bool {
        self.lo == self.hi
    }

    #[inline]
    pub fn is_finite(self) -> bool {
        self.magnitude() < f64::INFINITY
    }

    #[inline]
    pub fn contains(self, x: f64) -> bool {
        self.lo <= x && x <= self.hi
    }

    #[inline]
    pub fn is_within(self, other: Self) -> bool {
        other.lo <= self.lo && self.hi <= other.hi
    }

    /// The greatest magnitude of a member.
    #[inline]
    pub fn magnitude(self) -> f64 {
        greater(self.hi, -self.lo)
    }

    /// The least magnitude of a member.
    #[inline]
    pub fn mignitude(self) -> f64 {
        greater(greater(self.lo, -self.hi), 0.0)
    }

    /// About the length. It is no bound.
    #[inline]
    pub fn width(self) -> f64 {
        self.hi - self.lo
    }

    /// A member about halfway, or the one nearest to zero if an end is infinite.
    #[inline]
    pub fn middle(self) -> f64 {
        self.nearest(if self.is_finite() { 0.5 * self.lo + 0.5 * self.hi } else { 0.0 })
    }

    /// The member nearest to `x`, or the lower end if that is NaN.
    #[inline]
    pub fn nearest(self, x: f64) -> f64 {
        lesser(greater(x, self.lo), self.hi)
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Option<Self> {
        let (lo, hi) = (greater(self.lo, other.lo), lesser(self.hi, other.hi));
        (lo <= hi).then_some(Self { lo, hi })
    }

    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self { lo: lesser(self.lo, other.lo), hi: greater(self.hi, other.hi) }
    }

    /// The least interval around the integers in this one.
    #[inline]
    pub fn whole_part(self) -> Option<Self> {
        let (lo, hi) = (0.0 - floor(-self.lo), floor(self.hi) + 0.0);
        (lo <= hi).then_some(Self { lo, hi })
    }

    /// The signs that a member less a member of `other` can have.
    #[inline]
    pub fn signs_against(self, other: Self) -> Signs {
        let has = |present: bool, signs| if present { signs } else { Signs::NONE };
        has(self.lo < other.hi, Signs::LT)
            | has(self.lo <= other.hi && other.lo <= self.hi, Signs::EQ)
            | has(self.hi > other.lo, Signs::GT)
    }

    /// The closure of the reals whose difference from a member can have one of these signs.
    #[inline]
    pub fn extended_by(self, signs: Signs) -> Self {
        let lo = if signs.meets(Signs::LT) { f64::NEG_INFINITY } else { self.lo };
        Self { lo, hi: if signs.meets(Signs::GT) { f64::INFINITY } else { self.hi } }
    }

    #[inline]
    pub fn abs(self) -> Self {
        Self { lo: self.mignitude(), hi: self.magnitude() }
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        Self { lo: greater(self.lo, other.lo), hi: greater(self.hi, other.hi) }
    }

    #[inline]
    pub fn square(self) -> Self {
        let Self { lo, hi } = self.abs();
        Self { lo: product_below(lo, lo), hi: product_above(hi, hi) }
    }

    /// The power for `exponent >= 1`.
    #[inline]
    pub fn pow(self, exponent: u32) -> Self {
        match exponent {
            1 => self,
            2 => self.square(),
            _ => self.higher_power(exponent),
        }
    }

    fn higher_power(self, exponent: u32) -> Self {
        let down = |x: f64| power(x, exponent, product_below);
        let up = |x: f64| power(x, exponent, product_above);
        if exponent.is_multiple_of(2) {
            return Self { lo: down(self.mignitude()), hi: up(self.magnitude()) };
        }
        let least = |x: f64| if x < 0.0 { -up(-x) } else { down(x) };
        Self { lo: least(self.lo), hi: -least(-self.hi) }
    }

    #[inline]
    pub fn sqrt(self) -> Self {
        Self { lo: below(sqrt(greater(self.lo, 0.0))), hi: above(sqrt(greater(self.hi, 0.0))) }
    }

    #[inline]
    pub fn reciprocal(self) -> Self {
        let of_positive = |lo: f64, hi: f64| Self {
            lo: greater(below(1.0 / hi) - TINY, 0.0),
            hi: above(1.0 / lo.abs()) + TINY,
        };
        if self.lo >= 0.0 && self.hi > 0.0 {
            of_positive(self.lo, self.hi)
        } else if self.hi <= 0.0 && self.lo < 0.0 {
            -of_positive(-self.hi, -self.lo)
        } else {
            Self::ALL
        }
    }

    /// An interval around the members whose product with a member of `factor` can lie in `product`.
    #[inline]
    pub fn with_product_in(self, factor: Self, product: Self) -> Option<Self> {
        if !factor.contains(0.0) {
            return self.intersection(product * factor.reciprocal());
        }
        if product.contains(0.0) {
            return Some(self);
        }
        let part = |factor: Self| match factor == Self::ZERO {
            true => None,
            false => self.intersection(product * factor.reciprocal()),
        };
        hull_of(part(Self { lo: factor.lo, hi: 0.0 }), part(Self { lo: 0.0, hi: factor.hi }))
    }

    /// An interval around the members whose magnitude lies in `magnitudes`.
    #[inline]
    pub fn with_magnitude_in(self, magnitudes: Self) -> Option<Self> {
        let positive = magnitudes.intersection(Self::NOT_NEGATIVE)?;
        hull_of(self.intersection(-positive), self.intersection(positive))
    }

    /// An interval around the members whose power lies in `powers`.
    #[inline]
    pub fn with_power_in(self, exponent: u32, powers: Self) -> Option<Self> {
        let roots = |powers: Self| Some(powers.intersection(Self::NOT_NEGATIVE)?.root(exponent));
        if exponent.is_multiple_of(2) {
            return self.with_magnitude_in(roots(powers)?);
        }
        self.intersection(hull_of(roots(-powers).map(Neg::neg), roots(powers))?)
    }

    /// For members that are not negative. An estimate is checked by raising it again.
    fn root(self, exponent: u32) -> Self {
        /// More than the relative error of an estimate.
        const MARGIN: f64 = 1e-14;
        if exponent == 2 {
            return self.sqrt();
        }
        let lo = root(self.lo, exponent) * (1.0 - MARGIN);
        let hi = root(self.hi, exponent) * (1.0 + MARGIN);
        Self {
            lo: if power(lo, exponent, product_above) <= self.lo { lo } else { 0.0 },
            hi: if power(hi, exponent, product_below) >= self.hi { hi } else { greater(self.hi, 1.0) },
        }
    }

    /// A long sum, rounded once. Each addition is off by at most half an epsilon of the sum of the magnitudes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn plus_all(self, terms: impl Iterator<Item = Self>) -> Self {
        let (mut sum, mut sizes, mut error) = (self, [self.lo.abs(), self.hi.abs()], f64::EPSILON);
        for term in terms {
            sum = Self { lo: sum.lo + term.lo, hi: sum.hi + term.hi };
            sizes = [sizes[0] + term.lo.abs(), sizes[1] + term.hi.abs()];
            error += f64::EPSILON;
        }
        Self {
            lo: greater(sum.lo - error * sizes[0], f64::NEG_INFINITY),
            hi: lesser(sum.hi + error * sizes[1], f64::INFINITY),
        }
    }

    /// The product where an end is zero, tiny or infinite.
    #[inline(never)]
    fn careful_product(self, other: Self) -> Self {
        let least = |a: Self, b: Self| {
            if a.lo >= 0.0 {
                product_below(if b.lo >= 0.0 { a.lo } else { a.hi }, b.lo)
            } else if a.hi <= 0.0 {
                product_below(if b.hi <= 0.0 { a.hi } else { a.lo }, b.hi)
            } else {
                lesser(product_below(a.lo, b.hi), product_below(a.hi, b.lo))
            }
        };
        Self { lo: least(self, other), hi: -least(-self, other) }
    }
}

#[inline]
fn hull_of(a: Option<Interval>, b: Option<Interval>) -> Option<Interval> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a.hull(b)),
        _ => a.or(b),
    }
}

impl From<Ball> for Interval {
    #[inline]
    fn from(ball: Ball) -> Self {
        let (lo, hi) = ball.ends();
        Self { lo, hi }
    }
}

impl From<Wide> for Interval {
    #[inline]
    fn from(wide: Wide) -> Self {
        wide.ball().into()
    }
}

impl From<Interval> for Ball {
    #[inline]
    fn from(interval: Interval) -> Self {
        if interval.is_point() { Self::exact(interval.lo) } else { Self::between(interval.lo, interval.hi) }
    }
}

impl Neg for Interval {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }
}

impl Add for Interval {
    type Output = Self;

    /// A sum of floats cannot underflow.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(self, other: Self) -> Self {
        Self { lo: below(self.lo + other.lo), hi: above(self.hi + other.hi) }
    }
}

impl AddAssign for Interval {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Interval {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mul(self, other: Self) -> Self {
        let (a, b, c, d) = (self.lo * other.lo, self.hi * other.hi, self.lo * other.hi, self.hi * other.lo);
        let lo = lesser(lesser(a, b), lesser(c, d));
        let hi = greater(greater(a, b), greater(c, d));
        if lesser(lo.abs(), hi.abs()) > TINY && !((a + b) + (c + d)).is_nan() {
            Self { lo: below(lo), hi: above(hi) }
        } else {
            self.careful_product(other)
        }
    }
}

impl Mul<f64> for Interval {
    type Output = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mul(self, factor: f64) -> Self {
        self * Self::point(factor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{any_scale, encloses, exact, float, side_around, trials};
    use nqsynth_runtime::number::Rat;

    fn member(rng: &mut fastrand::Rng) -> (Interval, Rat) {
        let scale = any_scale(rng);
        let x = float(rng, scale);
        let side = side_around(rng, x, scale);
        let side = rng
            .choice([side, side, Interval::point(x), Interval::at_least(x), Interval::at_most(x)])
            .unwrap();
        (side, exact(x))
    }

    #[test]
    fn results_hold_the_exact_values() {
        trials(5_000, 4, |rng| {
            let ((a, x), (b, y), (c, z), exponent) = (member(rng), member(rng), member(rng), rng.u32(1..7));
            assert!(encloses(a + b, &(&x + &y)), "{a:?} + {b:?}");
            assert!(encloses(a.plus_all([b, c].into_iter()), &(&(&x + &y) + &z)), "{a:?} + {b:?} + {c:?}");
            assert!(encloses(a * b, &(&x * &y)), "{a:?} * {b:?}");
            let power = Rat { num: x.num.pow(exponent), den: x.den.pow(exponent) };
            assert!(encloses(a.pow(exponent), &power), "{a:?} ^ {exponent}");
            assert!(
                x.num.is_zero() || encloses(a.reciprocal(), &Rat::new(x.den.clone(), x.num.clone())),
                "1 / {a:?}"
            );
            assert!(encloses(a.square().sqrt(), &x.abs()), "the root of the square of {a:?}");
            (a * b).is_finite()
        });
    }

    #[test]
    fn inverse_operations_keep_each_operand() {
        trials(5_000, 4, |rng| {
            let ((a, x), (b, _), exponent) = (member(rng), member(rng), rng.u32(1..7));
            let factors = Interval::ALL.with_product_in(b, a * b).unwrap();
            assert!(encloses(factors, &x), "{a:?} over {b:?}");
            assert!(
                encloses(Interval::ALL.with_power_in(exponent, a.pow(exponent)).unwrap(), &x),
                "{a:?}, {exponent}"
            );
            assert!(encloses(Interval::ALL.with_magnitude_in(a.abs()).unwrap(), &x), "{a:?}");
            factors.is_finite()
        });
    }
}
