//! Closed intervals of floats with outward rounding. An end moves only where an operation is inexact,
//! so bounds that touch zero stay there.

use core::ops::{Add, Mul, Neg};
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Ball, Int, power, root, times_two_to, two_product, two_sum};

/// A non-empty set of reals. Infinite ends are not members.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lo: f64,
    pub hi: f64,
}

/// Below this, the rounding error of a product may itself underflow.
const UNDERFLOW: f64 = 1e-280;

/// A float that is at most `a + b`, for ends that are not opposite infinities.
fn add_down(a: f64, b: f64) -> f64 {
    let (sum, error) = two_sum(a, b);
    if error >= 0.0 { sum } else { sum.next_down() }
}

/// A float that is at most `a * b`, where zero times an infinite end is zero.
fn mul_down(a: f64, b: f64) -> f64 {
    let (product, error) = two_product(a, b);
    match product.abs() {
        _ if a == 0.0 || b == 0.0 => 0.0,
        size if size < UNDERFLOW => {
            if (a > 0.0) == (b > 0.0) {
                0.0
            } else {
                -2.0 * UNDERFLOW
            }
        }
        _ if error >= 0.0 && error.is_finite() => product,
        _ => product.next_down(),
    }
}

fn mul_up(a: f64, b: f64) -> f64 {
    -mul_down(-a, b)
}

/// `core` has no floor of floats. Those of 4.5e15 and more are returned as they are.
#[inline]
pub fn floor(x: f64) -> f64 {
    if x.abs() < 4.5e15 { x as i64 as f64 - f64::from(u8::from(x as i64 as f64 > x)) } else { x }
}

impl Interval {
    pub const ALL: Self = Self { lo: f64::NEG_INFINITY, hi: f64::INFINITY };
    pub const ZERO: Self = Self { lo: 0.0, hi: 0.0 };

    /// `n / 2^shift`.
    pub fn scaled(n: &Int, shift: u64) -> Self {
        let Ball { mid, radius } = Ball::scaled(n, shift);
        match n.bits() - n.trailing_zeros().unwrap_or(0) {
            0..=53 if mid.is_normal() => Self { lo: mid, hi: mid },
            _ if mid.is_finite() => Self { lo: mid - 2.0 * radius, hi: mid + 2.0 * radius },
            _ => Self::ALL,
        }
    }

    /// The closure of the reals with one of these signs.
    pub fn of_signs(signs: Signs) -> Self {
        let end = |side, far: f64| if signs.meets(side) { far } else { 0.0 };
        Self { lo: end(Signs::LT, f64::NEG_INFINITY), hi: end(Signs::GT, f64::INFINITY) }
    }

    pub fn signs(self) -> Signs {
        let has = |present: bool, signs| if present { signs } else { Signs::NONE };
        has(self.lo < 0.0, Signs::LT)
            | has(self.lo <= 0.0 && self.hi >= 0.0, Signs::EQ)
            | has(self.hi > 0.0, Signs::GT)
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        Some(Self { lo: self.lo.max(other.lo), hi: self.hi.min(other.hi) }).filter(|both| both.lo <= both.hi)
    }

    /// A place to bisect. An infinite interval is cut ever farther out.
    pub fn middle(self) -> f64 {
        match (self.lo.is_finite(), self.hi.is_finite()) {
            (true, true) => self.lo.midpoint(self.hi),
            (true, false) => 4.0 * self.lo.abs() + 1.0,
            (false, true) => -4.0 * self.hi.abs() - 1.0,
            (false, false) => 0.0,
        }
    }

    pub fn magnitude(self) -> f64 {
        self.hi.max(-self.lo)
    }

    /// The least interval around the integers in this one.
    pub fn whole_part(self) -> Option<Self> {
        Some(Self { lo: -floor(-self.lo), hi: floor(self.hi) }).filter(|whole| whole.lo <= whole.hi)
    }

    pub fn width(self) -> f64 {
        self.hi - self.lo
    }

    pub fn pow(self, exponent: u32) -> Self {
        let (down, up) = (|x: f64| power(x, exponent, mul_down), |x: f64| power(x, exponent, mul_up));
        if exponent.is_multiple_of(2) {
            return Self { lo: down(self.lo.max(-self.hi).max(0.0)), hi: up(self.hi.max(-self.lo)) };
        }
        let lowest = |x: f64| if x < 0.0 { -up(-x) } else { down(x) };
        Self { lo: lowest(self.lo), hi: -lowest(-self.hi) }
    }

    /// The members whose power lies in `powers`, or an interval around them.
    pub fn with_power_in(self, exponent: u32, powers: Self) -> Option<Self> {
        // Estimates are checked by raising them again; a failed one falls back to a trivial bound.
        let nudged = |x: f64, by: f64| [root(x, exponent), root(x, exponent) * (1.0 + times_two_to(by, -30))];
        let above = |x: f64| {
            nudged(x, 1.0).into_iter().find(|&r| power(r, exponent, mul_down) >= x).unwrap_or(f64::INFINITY)
        };
        let below =
            |x: f64| nudged(x, -1.0).into_iter().find(|&r| power(r, exponent, mul_up) <= x).unwrap_or(0.0);
        let positive = |powers: Self| {
            let powers = powers.intersection(Self::of_signs(Signs::GE))?;
            Some(Self { lo: below(powers.lo), hi: above(powers.hi) })
        };
        let negative = positive(if exponent.is_multiple_of(2) { powers } else { -powers }).map(Neg::neg);
        let parts = [negative, positive(powers)].into_iter().filter_map(|part| self.intersection(part?));
        parts.reduce(|left, right| Self { lo: left.lo, hi: right.hi })
    }

    /// An interval around the `x` for which `x * factor` can be a member.
    pub fn over(self, factor: Self) -> Self {
        if factor.hi < 0.0 {
            return -self.over(-factor);
        }
        if factor.lo <= 0.0 {
            return Self::ALL;
        }
        let (lo, hi) = (1.0 / factor.hi, 1.0 / factor.lo);
        let lo = if mul_up(lo, factor.hi) <= 1.0 { lo } else { lo.next_down() };
        self * Self { lo, hi: if mul_down(hi, factor.lo) >= 1.0 { hi } else { hi.next_up() } }
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { lo: add_down(self.lo, other.lo), hi: -add_down(-self.hi, -other.hi) }
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let lowest = |a: Self, b: Self| match (a.lo >= 0.0, a.hi <= 0.0) {
            (true, _) => mul_down(if b.lo >= 0.0 { a.lo } else { a.hi }, b.lo),
            (_, true) => mul_down(if b.hi <= 0.0 { a.hi } else { a.lo }, b.hi),
            _ => mul_down(a.lo, b.hi).min(mul_down(a.hi, b.lo)),
        };
        Self { lo: lowest(self, other), hi: -lowest(-self, other) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_rational::BigRational;

    fn contains(interval: Interval, value: &BigRational) -> bool {
        let holds = |end: f64, infinity: f64, order: fn(&BigRational, &BigRational) -> bool| {
            BigRational::from_float(end).map_or(end == infinity, |end| order(&end, value))
        };
        holds(interval.lo, f64::NEG_INFINITY, PartialOrd::le)
            && holds(interval.hi, f64::INFINITY, PartialOrd::ge)
    }

    #[test]
    fn results_contain_the_exact_values() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut pick = || {
            let spread = *rng.choice(&[1, 60, 1060]).unwrap();
            let x = times_two_to(
                rng.i64(-9..9) as f64 / rng.i64(1..5) as f64,
                rng.i64(-spread..spread.min(1000)),
            );
            let mut end = |far: f64| *rng.choice(&[x, x, x + far.signum(), far]).unwrap();
            (
                Interval { lo: end(f64::NEG_INFINITY), hi: end(f64::INFINITY) },
                BigRational::from_float(x).unwrap(),
            )
        };
        for exponent in (1..5).cycle().take(1500) {
            let ((a, x), (b, y)) = (pick(), pick());
            assert!(contains(a + b, &(&x + &y)), "{a:?} + {b:?}");
            assert!(contains(a * b, &(&x * &y)), "{a:?} * {b:?}");
            assert!(contains((a * b).over(b), &x), "{a:?} over {b:?}");
            assert!(contains(a.pow(exponent), &x.pow(exponent as i32)), "{a:?} ^ {exponent}");
            assert!(
                contains(Interval::ALL.with_power_in(exponent, a.pow(exponent)).unwrap(), &x),
                "{a:?} root {exponent}"
            );
        }
    }
}
