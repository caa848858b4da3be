//! Floating-point numbers with rigorous error bounds: the filter in front of exact arithmetic.

use super::{Int, Rat, power, times_two_to};
use core::cmp::Ordering;
use core::ops::{Add, Mul};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;

/// A real number within `radius` of `mid`. After an overflow a field is infinite or NaN, and no
/// sign is ever reported.
#[derive(Clone, Copy, Debug)]
pub struct Ball {
    pub mid: f64,
    pub radius: f64,
}

/// Twice the largest relative error of one operation.
pub(super) const ROUNDING: f64 = f64::EPSILON;
/// Covers the roundings made while computing a radius.
pub(super) const INFLATION: f64 = 1.0 + 8.0 * f64::EPSILON;
/// Covers underflow. Its square is still a normal number, so arithmetic on it stays fast.
pub(super) const TINY: f64 = 1e-150;

/// Covers underflow in a product of numbers of these magnitudes, even after a factor of 2^-53. It is zero
/// if one of them is.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn underflow(a: f64, b: f64) -> f64 {
    // `f64::min` takes several instructions, for the sake of NaN.
    let least = 1e18 * if a < b { a } else { b };
    if least < TINY { least } else { TINY }
}

impl Ball {
    pub const ZERO: Self = Self::exact(0.0);
    pub const ONE: Self = Self::exact(1.0);

    #[inline]
    pub const fn exact(mid: f64) -> Self {
        Self { mid, radius: 0.0 }
    }

    /// The quotient of two integers given as `(mantissa, exponent)`.
    #[inline]
    fn ratio(num: (f64, i64), den: (f64, i64)) -> Self {
        let quotient = num.0 / den.0;
        let mid = if num.1 == den.1 { quotient } else { times_two_to(quotient, num.1 - den.1) };
        Self { mid, radius: 2.0 * ROUNDING * mid.abs() + if num.0 == 0.0 { 0.0 } else { TINY } }
    }

    #[inline]
    pub fn fraction(num: i64, den: i64) -> Self {
        Self::ratio((num as f64, 0), (den as f64, 0))
    }

    /// `n / 2^shift`.
    #[inline]
    pub fn scaled(n: &Int, shift: u64) -> Self {
        Self::ratio(split(n), (1.0, shift as i64))
    }

    /// The sign, where it is certain.
    #[inline]
    pub fn sign(self) -> Option<Ordering> {
        if self.mid.abs() > self.radius && self.mid.is_finite() {
            Some(if self.mid > 0.0 { Ordering::Greater } else { Ordering::Less })
        } else {
            self.is_zero().then_some(Ordering::Equal)
        }
    }

    /// A bound on the magnitude.
    #[inline]
    pub fn magnitude(self) -> f64 {
        (self.mid.abs() + self.radius) * INFLATION
    }

    /// Floats below and above the number, which are infinite after an overflow.
    #[inline]
    pub fn ends(self) -> (f64, f64) {
        if !(self.mid + self.radius).is_finite() {
            return (f64::NEG_INFINITY, f64::INFINITY);
        }
        // This is at least a unit in the last place of either end.
        let radius =
            if self.radius == 0.0 { 0.0 } else { (self.radius + ROUNDING * self.mid.abs()) * INFLATION };
        (self.mid - radius, self.mid + radius)
    }

    /// A ball around the interval from `lo` to `hi`.
    #[inline]
    pub fn between(lo: f64, hi: f64) -> Self {
        let mid = 0.5 * lo + 0.5 * hi;
        Self { mid, radius: (hi - mid).max(mid - lo) * INFLATION }
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.mid == 0.0 && self.radius == 0.0
    }

    /// Multiplies by an integer below 2^53 in magnitude.
    #[inline]
    pub fn times(self, factor: i64) -> Self {
        let (mid, radius) = (self.mid * factor as f64, self.radius * (factor as f64).abs());
        match factor.unsigned_abs() {
            0..=2 | 4 => Self { mid, radius },
            // A product with an integer cannot underflow.
            _ => Self { mid, radius: (radius + ROUNDING * mid.abs()) * INFLATION },
        }
    }

    /// The quotient, which has no bound unless the divisor is clear of zero.
    #[inline]
    pub fn over(self, divisor: Self) -> Self {
        let (mid, least) = (self.mid / divisor.mid, divisor.mid.abs() - divisor.radius);
        let least = if least > 0.0 && least < f64::INFINITY { least } else { 0.0 };
        let spread = (self.radius + (mid.abs() + TINY) * divisor.radius + TINY) / least;
        Self { mid, radius: (spread + ROUNDING * mid.abs() + TINY) * INFLATION }
    }

    /// The square root of a positive number.
    #[inline]
    pub fn sqrt(self) -> Self {
        let mid = super::sqrt(self.mid);
        Self { mid, radius: (self.radius / mid + ROUNDING * mid) * INFLATION }
    }

    /// The sum of each ball times its float.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn combination(pairs: impl Iterator<Item = (Self, f64)>) -> Self {
        let (mut mid, mut radius, mut size, mut count) = (0.0, 0.0, 0.0, 2.0);
        for (ball, x) in pairs {
            let product = ball.mid * x;
            (mid, size, count) = (mid + product, size + product.abs(), count + 1.0);
            radius += ball.radius * x.abs() + underflow(ball.mid.abs() + ball.radius, x.abs());
        }
        Self { mid, radius: radius + count * ROUNDING * (size + radius) }
    }

    /// The power for `exponent >= 1`.
    #[inline]
    pub fn pow(self, exponent: u32) -> Self {
        power(self, exponent, Mul::mul)
    }
}

/// The value of a polynomial, unless it has no coefficients.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn horner(coefficients: &[Ball], x: Ball) -> Option<Ball> {
    let (&(mut sum), lower) = coefficients.split_last()?;
    let size = x.mid.abs() + x.radius;
    for c in lower.iter().rev() {
        let (product, before) = (sum.mid * x.mid, sum.mid.abs());
        let spread = before * x.radius + sum.radius * size + underflow(before + sum.radius, size);
        sum.mid = product + c.mid;
        sum.radius = (spread + c.radius + ROUNDING * (product.abs() + sum.mid.abs())) * INFLATION;
    }
    Some(sum)
}

/// `(mantissa, exponent)` whose value is within a relative 2^-53 + 2^-63 of `n`.
#[inline]
fn split(n: &Int) -> (f64, i64) {
    match (n.to_i64(), n) {
        (Some(n), _) => (n as f64, 0),
        (None, Int::Small(n)) => {
            let shift = 64 - n.unsigned_abs().leading_zeros();
            ((((n.unsigned_abs() >> shift) as u64) as f64).copysign((n >> 64) as i64 as f64), shift.into())
        }
        (None, Int::Big(n)) => split_big(n),
    }
}

#[inline]
fn split_big(n: &BigInt) -> (f64, i64) {
    let mut digits = n.iter_u64_digits();
    let high = digits.next_back().unwrap_or(0);
    let (leading, exponent) = match digits.next_back() {
        None => (high, 0),
        Some(low) => {
            let shift = 64 - high.leading_zeros();
            let leading = (u128::from(high) << 64 | u128::from(low)) >> shift;
            (leading as u64, 64 * digits.len() as i64 + i64::from(shift))
        }
    };
    (if n.sign() == Sign::Minus { -(leading as f64) } else { leading as f64 }, exponent)
}

impl From<&BigRational> for Ball {
    #[inline]
    fn from(value: &BigRational) -> Self {
        Self::ratio(split_big(value.numer()), split_big(value.denom()))
    }
}

impl From<&Rat> for Ball {
    #[inline]
    fn from(value: &Rat) -> Self {
        Self::ratio(split(&value.num), split(&value.den))
    }
}

impl Add for Ball {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let mid = self.mid + other.mid;
        Self { mid, radius: (self.radius + other.radius + ROUNDING * mid.abs()) * INFLATION }
    }
}

impl Mul for Ball {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let mid = self.mid * other.mid;
        let size = other.mid.abs() + other.radius;
        let spread = self.mid.abs() * other.radius + self.radius * size;
        let lost = ROUNDING * mid.abs() + underflow(self.mid.abs() + self.radius, size);
        Self { mid, radius: (spread + lost) * INFLATION }
    }
}
