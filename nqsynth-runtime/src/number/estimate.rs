//! Error bounds for long expressions, at two operations for each of the expression's own. The same
//! expression on magnitudes bounds every rounding (Higham, 2002, section 5.1).

use super::ball::{ROUNDING, underflow};
use super::{Ball, Int, power};
use core::ops::{Add, Mul};

/// A real number that differs from `value` by at most `roundings` roundings of `size`.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    value: f64,
    size: f64,
    /// It depends on the expression alone, so in generated code it is a constant.
    roundings: u32,
}

impl Estimate {
    #[inline]
    pub fn exact(value: f64) -> Self {
        Self { value, size: value.abs(), roundings: 0 }
    }

    /// From a float or the ball of a fraction, which is at most four roundings off.
    #[inline]
    pub fn of(number: Ball) -> Self {
        Self { value: number.mid, size: number.mid.abs() + number.radius, roundings: 4 }
    }

    #[inline]
    pub fn scaled(n: &Int, shift: u64) -> Self {
        Self::of(Ball::scaled(n, shift))
    }

    /// Multiplies by an integer below 2^53 in magnitude.
    #[inline]
    pub fn times(self, factor: i64) -> Self {
        let (scale, roundings) = (factor as f64, self.roundings + u32::from(factor.abs() > 2));
        Self { value: self.value * scale, size: self.size * scale.abs(), roundings }
    }

    /// The power for `exponent >= 1`.
    #[inline]
    pub fn pow(self, exponent: u32) -> Self {
        power(self, exponent, Mul::mul)
    }

    #[inline]
    pub fn ball(self) -> Ball {
        Ball { mid: self.value, radius: 0.51 * ROUNDING * f64::from(self.roundings + 1) * self.size }
    }
}

impl Add for Estimate {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let roundings = self.roundings.max(other.roundings) + 1;
        Self { value: self.value + other.value, size: self.size + other.size, roundings }
    }
}

impl Mul for Estimate {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let size = self.size * other.size + underflow(self.size, other.size);
        Self { value: self.value * other.value, size, roundings: self.roundings + other.roundings + 1 }
    }
}
