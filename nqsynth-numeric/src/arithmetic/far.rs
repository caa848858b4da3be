//! Numbers that depend on a parameter `t`, which may be anything from some radius up. They tell which term of a
//! sum wins far out, where intervals give only infinity less infinity.

use super::elementary::{Binary, Unary};
use super::{Interval, Number, floor};
use core::ops::{Add, Mul, Neg};
use nqsynth_runtime::number::{two_product, two_sum};

/// For each `t`, some members of these intervals give it as `e^(rate t) t^degree factor`.
#[derive(Clone, Copy, Debug)]
pub struct Far {
    pub(super) rate: Interval,
    pub(super) degree: Interval,
    pub(super) factor: Interval,
    /// The least `t`, which is at least one.
    pub(super) radius: f64,
}

/// Exponents are added without a margin where that is exact, so that equal ones stay equal.
fn exponent_sum(a: Interval, b: Interval) -> Interval {
    match two_sum(a.lo, b.lo) {
        (sum, 0.0) if a.is_point() && b.is_point() => Interval::point(sum),
        _ => a + b,
    }
}

fn exponent_product(a: Interval, b: Interval) -> Interval {
    /// The error of a smaller product is not known.
    const SMALLEST: f64 = 1e-200;
    match two_product(a.lo, b.lo) {
        (product, 0.0) if a.is_point() && b.is_point() && product.abs() > SMALLEST => {
            Interval::point(product)
        }
        _ => a * b,
    }
}

/// A number that `t^degree` is not above, from the radius up. The degree is at most zero.
fn falling_power(degree: f64, radius: f64) -> f64 {
    /// Leaving out the other digits of the degree only raises the bound.
    const BINARY_DIGITS: usize = 12;
    let mut base = Interval::point(radius).reciprocal();
    let whole = floor(-degree).min(1e3);
    let mut power = if whole > 0.0 { base.pow(whole as u32) } else { Interval::ONE };
    let mut fraction = -degree - whole;
    for _ in 0..BINARY_DIGITS {
        if fraction == 0.0 {
            break;
        }
        base = base.sqrt();
        fraction *= 2.0;
        if fraction >= 1.0 {
            power = power * base;
            fraction -= 1.0;
        }
    }
    power.hi.min(1.0)
}

/// A number that `e^(rate t) t^degree` is not above, from the radius up.
///
/// For a negative rate and any positive `n`, `e^(rate t) <= (n / (e |rate| t))^n`. That is sharp where `n` is
/// `|rate| t`, and needs no exponential function, which a polynomial spec should not link. If `n` is above the degree, the
/// product with `t^degree` falls as `t` grows, so it is greatest at the radius.
fn greatest_scale(rate: f64, degree: f64, radius: f64) -> f64 {
    const MOST_POWER: f64 = 1e3;
    if rate > 0.0 || degree > MOST_POWER - 1.0 || rate == 0.0 && degree > 0.0 {
        return f64::INFINITY;
    }
    if rate == 0.0 {
        return falling_power(degree, radius);
    }
    let (steepness, whole) = (Interval::point(-rate) * radius, -floor(-degree));
    let n = floor(steepness.lo).max(whole + 1.0).clamp(1.0, MOST_POWER);
    // The float for `e` is below the number.
    let base = (steepness * core::f64::consts::E).reciprocal() * n;
    if degree > 0.0 {
        // The radius to the degree is at most that to the next whole number. It goes into the factors one by one, lest it overflow.
        return ((base * radius).pow(whole as u32) * base.pow((n - whole) as u32)).hi;
    }
    (Interval::point(base.pow(n as u32).hi.min(1.0)) * falling_power(degree, radius)).hi
}

impl Far {
    pub fn new(degree: f64, factor: Interval, radius: f64) -> Self {
        Self { rate: Interval::ZERO, degree: Interval::point(degree), factor, radius }
    }

    /// One that stays within an interval, for the same `t`.
    pub fn bounded(self, factor: Interval) -> Self {
        Self::new(0.0, factor, self.radius)
    }

    /// An interval with every sign that it can have.
    pub fn factor(self) -> Interval {
        self.factor
    }

    /// All of its values.
    pub fn range(self) -> Interval {
        self.factor_at(self.bounded(Interval::ONE))
    }

    pub(super) fn has_scale(self) -> bool {
        self.rate != Interval::ZERO || self.degree != Interval::ZERO
    }

    /// With this factor, and its scale raised to a power.
    pub(super) fn raised(self, exponent: Interval, factor: Interval) -> Self {
        let [rate, degree] = [self.rate, self.degree].map(|own| exponent_product(own, exponent));
        Self { rate, degree, factor, ..self }
    }

    /// The factor that it has at the scale of another.
    fn factor_at(self, other: Self) -> Interval {
        let (rate, degree) = (exponent_sum(self.rate, -other.rate), exponent_sum(self.degree, -other.degree));
        if rate == Interval::ZERO && degree == Interval::ZERO {
            return self.factor;
        }
        let most = greatest_scale(rate.hi, degree.hi, self.radius);
        let least =
            Interval { lo: 0.0, hi: greatest_scale(-rate.lo, -degree.lo, self.radius) }.reciprocal().lo;
        self.factor * Interval { lo: least.max(0.0), hi: most }
    }

    /// Combines the factors that two numbers have at the greater of their scales. Either scale would be valid.
    fn combine(self, other: Self, operation: fn(Interval, Interval) -> Interval) -> Self {
        let scale = |own: Self| (own.rate.lo, own.rate.hi, own.degree.lo, own.degree.hi);
        let leads =
            other.factor == Interval::ZERO || self.factor != Interval::ZERO && scale(self) >= scale(other);
        let (greater, lesser) = if leads { (self, other) } else { (other, self) };
        Self { factor: operation(greater.factor, lesser.factor_at(greater)), ..greater }
    }
}

impl Neg for Far {
    type Output = Self;

    fn neg(self) -> Self {
        Self { factor: -self.factor, ..self }
    }
}

impl Add for Far {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, Add::add)
    }
}

impl Mul for Far {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (rate, degree) = (exponent_sum(self.rate, other.rate), exponent_sum(self.degree, other.degree));
        Self { rate, degree, factor: self.factor * other.factor, ..self }
    }
}

impl Number for Far {
    fn reciprocal(self) -> Self {
        self.raised(-Interval::ONE, self.factor.reciprocal())
    }

    fn pow(self, exponent: u32) -> Self {
        self.raised(Interval::point(exponent.into()), self.factor.pow(exponent))
    }

    fn sqrt(self) -> Self {
        self.raised(Interval::point(0.5), self.factor.sqrt())
    }

    fn max(self, other: Self) -> Self {
        self.combine(other, Interval::max)
    }

    fn hull(self, other: Self) -> Self {
        self.combine(other, Interval::hull)
    }

    fn abs(self) -> Self {
        Self { factor: self.factor.abs(), ..self }
    }

    fn apply(self, function: &Unary) -> Self {
        (function.far)(self)
    }

    fn apply_binary(self, other: Self, function: &Binary) -> Self {
        (function.far)(self, other)
    }
}
