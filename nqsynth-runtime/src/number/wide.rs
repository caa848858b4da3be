//! Pairs of floats with rigorous error bounds: about 100 bits. An operation on plain floats is exact,
//! so a value that is zero is often seen to be.

use super::ball::{INFLATION, ROUNDING, TINY, underflow};
use super::{Ball, Int, Rat, power, times_two_to, two_product, two_sum};
use core::cmp::Ordering;
use core::ops::{Add, Mul, Neg};

/// A real number within `radius` of `high + low`. After an overflow no sign is ever reported.
#[derive(Clone, Copy, Debug)]
pub struct Wide {
    /// The float nearest to the sum.
    pub high: f64,
    pub low: f64,
    pub radius: f64,
}

impl Wide {
    pub const ZERO: Self = Self::exact(0.0);

    #[inline]
    pub const fn exact(high: f64) -> Self {
        Self { high, low: 0.0, radius: 0.0 }
    }

    /// `n / 2^shift`.
    pub fn scaled(n: &Int, shift: i64) -> Self {
        let excess = n.bits().saturating_sub(106);
        let Int::Small(leading) = n >> excess else { return Self::exact(f64::NAN) };
        let (high, exponent) = (leading as f64, excess as i64 - shift);
        let radius = if n.trailing_zeros().is_some_and(|zeros| zeros < excess) { 1.0 } else { 0.0 };
        let [high, low, radius] =
            [high, (leading - high as i128) as f64, radius].map(|x| times_two_to(x, exponent));
        Self { high, low, radius: radius + if exponent < -1000 && leading != 0 { TINY } else { 0.0 } }
    }

    /// A bound on the magnitude.
    #[inline]
    pub fn magnitude(self) -> f64 {
        (self.high.abs() + self.low.abs() + self.radius) * INFLATION
    }

    #[inline]
    pub fn ball(self) -> Ball {
        Ball { mid: self.high, radius: (self.low.abs() + self.radius) * INFLATION }
    }

    /// The sign, where it is certain.
    #[inline]
    pub fn sign(self) -> Option<Ordering> {
        self.ball().sign()
    }

    /// Multiplies by an integer below 2^53 in magnitude.
    #[inline]
    pub fn times(self, factor: i64) -> Self {
        let scale = factor as f64;
        match is_power_of_two(scale) {
            true => {
                Self { high: self.high * scale, low: self.low * scale, radius: self.radius * scale.abs() }
            }
            false => self * Self::exact(scale),
        }
    }

    /// The sum. It costs twice as much as `+`, and adds no radius where nothing is rounded.
    #[inline]
    pub fn plus(self, other: Self) -> Self {
        let (sum, carry) = two_sum(self.high, other.high);
        let (lows, first_loss) = two_sum(self.low, other.low);
        let (tail, second_loss) = two_sum(carry, lows);
        let (high, low) = two_sum(sum, tail);
        let radius = self.radius + other.radius + first_loss.abs() + second_loss.abs();
        Self { high, low, radius: radius * INFLATION }
    }

    /// The power for `exponent >= 1`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pow(self, exponent: u32) -> Self {
        if exponent == 1 { self } else { self.higher_power(exponent) }
    }

    #[inline]
    fn higher_power(self, exponent: u32) -> Self {
        power(self, exponent, Mul::mul)
    }

    /// The quotient, which has no bound unless the divisor is clear of zero.
    #[inline]
    pub fn over(self, divisor: Self) -> Self {
        let first = self.high / divisor.high;
        let mut rest = Sum::new(self);
        rest.add_product(divisor, -first);
        let second = rest.total().ball();
        if second.is_zero() && divisor.sign().is_some_and(Ordering::is_ne) {
            return Self::exact(first);
        }
        Self::offset(first, second.over(divisor.ball()))
    }

    /// The square root of a positive number.
    #[inline]
    pub fn sqrt(self) -> Self {
        let (root, mut rest) = (self.ball().sqrt(), Sum::new(self));
        rest.add_product(Self::exact(root.mid), -root.mid);
        let rest = rest.total().ball();
        Self::offset(root.mid, if rest.is_zero() { rest } else { rest.over(root + Ball::exact(root.mid)) })
    }

    /// A float plus a ball, at no further error.
    #[inline]
    pub fn offset(x: f64, Ball { mid, radius }: Ball) -> Self {
        let (high, low) = two_sum(x, mid);
        Self { high, low, radius }
    }

    #[inline]
    fn is_plain(self) -> bool {
        self.low.abs() + self.radius == 0.0
    }
}

/// Also true of zero and the infinities.
#[cfg_attr(not(debug_assertions), inline(always))]
fn is_power_of_two(x: f64) -> bool {
    x.to_bits() << 12 == 0
}

/// A sum of products whose errors are summed apart, as by Ogita, Rump and Oishi (2005).
pub struct Sum {
    total: Wide,
    /// It bounds every partial sum of the errors.
    spread: f64,
    /// The roundings of those sums.
    steps: f64,
}

impl Sum {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(start: Wide) -> Self {
        Self { total: start, spread: start.low.abs(), steps: 1.0 }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_parts(&mut self, product: f64, error: f64, tail: f64, radius: f64) {
        let (high, carry) = two_sum(self.total.high, product);
        let low = self.total.low + (carry + (error + tail));
        self.total = Wide { high, low, radius: self.total.radius + radius };
        self.spread += carry.abs() + error.abs() + tail.abs();
        self.steps += 4.0;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_product(&mut self, c: Wide, x: f64) {
        let blur = c.low.abs() + c.radius;
        if c.high.abs() + blur == 0.0 || x == 0.0 && c.high.is_finite() {
            return;
        }
        let (product, error) =
            if is_power_of_two(c.high) { (c.high * x, 0.0) } else { two_product(c.high, x) };
        if blur == 0.0 && product.abs() > TINY {
            self.add_parts(product, error, 0.0, 0.0);
        } else {
            self.add_parts(product, error, c.low * x, c.radius * x.abs() + TINY);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn total(&self) -> Wide {
        let ((high, low), lost) = (two_sum(self.total.high, self.total.low), self.steps * ROUNDING);
        Wide { high, low, radius: (self.total.radius + lost * self.spread) * (1.0 + lost) }
    }
}

impl From<&Rat> for Wide {
    fn from(value: &Rat) -> Self {
        let shift = value.den.bits() as i64 - 1;
        let num = Self::scaled(&value.num, shift);
        if value.den.trailing_zeros() == Some(shift as u64) {
            num
        } else {
            num.over(Self::scaled(&value.den, shift))
        }
    }
}

impl From<Ball> for Wide {
    #[inline]
    fn from(Ball { mid, radius }: Ball) -> Self {
        Self { high: mid, low: 0.0, radius }
    }
}

impl Neg for Wide {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low, ..self }
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let ((sum, error), lows) = (two_sum(self.high, other.high), self.low + other.low);
        let (high, low) = two_sum(sum, error + lows);
        let spread = self.low.abs() + other.low.abs();
        let lost = if spread == 0.0 { 0.0 } else { ROUNDING * (2.0 * spread + error.abs()) };
        Self { high, low, radius: (self.radius + other.radius + lost) * INFLATION }
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let (product, error) = two_product(self.high, other.high);
        if self.is_plain() && other.is_plain() && product.abs() > TINY {
            return Self { high: product, low: error, radius: 0.0 };
        }
        let (high, low) = two_sum(product, error + (self.high * other.low + self.low * other.high));
        // `INFLATION` covers the low parts here.
        let (mine, theirs) = (self.high.abs() + self.radius, other.high.abs() + other.radius);
        let lost = 4.0 * ROUNDING * ROUNDING * product.abs() + underflow(mine, theirs);
        Self { high, low, radius: (mine * other.radius + self.radius * theirs + lost) * INFLATION }
    }
}
