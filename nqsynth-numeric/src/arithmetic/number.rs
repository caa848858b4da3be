//! What a graph asks of a kind of number.

use super::Interval;
use super::elementary::{Binary, BinaryRates, Unary, UnaryRate, sharper};
use core::cmp::Ordering;
use core::ops::{Add, Mul, Neg, Sub};
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::number::{Ball, Wide, power, sqrt};

/// Every kind but `f64` encloses the true result wherever that is defined.
pub trait Number: Clone + Add<Output = Self> + Mul<Output = Self> + Neg<Output = Self> {
    fn reciprocal(self) -> Self;
    /// For `exponent >= 1`.
    fn pow(self, exponent: u32) -> Self;
    fn sqrt(self) -> Self;
    fn max(self, other: Self) -> Self;
    /// A number that may be either.
    fn hull(self, other: Self) -> Self;

    fn apply(self, function: &Unary) -> Self;

    fn apply_binary(self, other: Self, function: &Binary) -> Self;

    #[inline]
    fn abs(self) -> Self {
        self.clone().max(-self)
    }

    /// The sum of at least three numbers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sum(first: Self, rest: impl Iterator<Item = Self>) -> Self {
        rest.fold(first, Add::add)
    }
}

/// The kinds in which slopes are taken: floats for guesses, and intervals for proofs.
pub trait Real: Number + Copy + Sub<Output = Self> + PartialEq {
    const ZERO: Self;
    const ONE: Self;

    fn of(x: f64) -> Self;
    fn ends(self) -> Interval;
    /// The same number, given that its magnitude is at most `bound`.
    fn clamped(self, bound: Self) -> Self;

    /// A function's derivative, from its operand and its value.
    fn rate(rate: &UnaryRate, x: Self, value: Self) -> Self;

    fn rates<const K: usize>(rates: &BinaryRates<K>, operands: [Self; 2]) -> [Self; K];
}

impl Number for f64 {
    #[inline]
    fn reciprocal(self) -> Self {
        1.0 / self
    }

    #[inline]
    fn pow(self, exponent: u32) -> Self {
        power(self, exponent, Mul::mul)
    }

    #[inline]
    fn sqrt(self) -> Self {
        sqrt(self)
    }

    #[inline]
    fn max(self, other: Self) -> Self {
        f64::max(self, other)
    }

    #[inline]
    fn hull(self, _: Self) -> Self {
        self
    }

    #[inline]
    fn apply(self, function: &Unary) -> Self {
        (function.float)(self)
    }

    #[inline]
    fn apply_binary(self, other: Self, function: &Binary) -> Self {
        (function.float)(self, other)
    }
}

impl Real for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;

    #[inline]
    fn of(x: f64) -> Self {
        x
    }

    #[inline]
    fn ends(self) -> Interval {
        Interval::point(self)
    }

    #[inline]
    fn clamped(self, _: Self) -> Self {
        if self.is_finite() { self } else { 0.0 }
    }

    #[inline]
    fn rate(rate: &UnaryRate, x: Self, value: Self) -> Self {
        (rate.float)(x, value)
    }

    #[inline]
    fn rates<const K: usize>(rates: &BinaryRates<K>, [a, b]: [Self; 2]) -> [Self; K] {
        (rates.float)(a, b)
    }
}

impl Number for Interval {
    #[inline]
    fn reciprocal(self) -> Self {
        self.reciprocal()
    }

    #[inline]
    fn pow(self, exponent: u32) -> Self {
        self.pow(exponent)
    }

    #[inline]
    fn sqrt(self) -> Self {
        self.sqrt()
    }

    #[inline]
    fn max(self, other: Self) -> Self {
        self.max(other)
    }

    #[inline]
    fn hull(self, other: Self) -> Self {
        self.hull(other)
    }

    #[inline]
    fn apply(self, function: &Unary) -> Self {
        (function.interval)(self)
    }

    #[inline]
    fn apply_binary(self, other: Self, function: &Binary) -> Self {
        (function.interval)(self, other)
    }

    #[inline]
    fn abs(self) -> Self {
        self.abs()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sum(first: Self, rest: impl Iterator<Item = Self>) -> Self {
        first.plus_all(rest)
    }
}

impl Real for Interval {
    const ZERO: Self = Self::ZERO;
    const ONE: Self = Self::ONE;

    #[inline]
    fn of(x: f64) -> Self {
        Self::point(x)
    }

    #[inline]
    fn ends(self) -> Interval {
        self
    }

    #[inline]
    fn clamped(self, bound: Self) -> Self {
        let allowed = Self { lo: -bound.magnitude(), hi: bound.magnitude() };
        self.intersection(allowed).unwrap_or(allowed)
    }

    #[inline]
    fn rate(rate: &UnaryRate, x: Self, value: Self) -> Self {
        (rate.interval)(x, value)
    }

    #[inline]
    fn rates<const K: usize>(rates: &BinaryRates<K>, [a, b]: [Self; 2]) -> [Self; K] {
        (rates.interval)(a, b)
    }
}

/// The signs that a number of double length can have.
#[inline]
pub fn wide_signs(value: Wide) -> Signs {
    value.sign().map_or(Signs::ANY, Signs::of)
}

/// The number, if it is known to be an integer that floats count to.
#[inline]
pub fn small_integer(Wide { high, low, radius }: Wide) -> Option<i64> {
    const LARGEST: f64 = (1u64 << 52) as f64;
    (low == 0.0 && radius == 0.0 && high.abs() <= LARGEST && high as i64 as f64 == high)
        .then_some(high as i64)
}

impl Number for Wide {
    #[inline]
    fn reciprocal(self) -> Self {
        Self::exact(1.0).over(self)
    }

    #[inline]
    fn pow(self, exponent: u32) -> Self {
        self.pow(exponent)
    }

    fn sqrt(self) -> Self {
        match self.sign() {
            Some(Ordering::Greater) => self.sqrt(),
            Some(Ordering::Equal) => Self::ZERO,
            Some(Ordering::Less) => Self::exact(f64::NAN),
            None => Ball::from(Interval::from(self).sqrt()).into(),
        }
    }

    fn max(self, other: Self) -> Self {
        match (self + -other).sign() {
            Some(Ordering::Less) => other,
            Some(_) => self,
            None => self.hull(other),
        }
    }

    fn hull(self, other: Self) -> Self {
        let distance = Interval::from(self + -other).abs() + Interval::point(self.radius);
        Self { radius: distance.hi, ..self }
    }

    #[inline(never)]
    fn apply(self, function: &Unary) -> Self {
        sharper((function.wide)(self), || (function.interval)(self.into()))
    }

    #[inline(never)]
    fn apply_binary(self, other: Self, function: &Binary) -> Self {
        sharper((function.wide)(self, other), || (function.interval)(self.into(), other.into()))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sum(first: Self, rest: impl Iterator<Item = Self>) -> Self {
        rest.fold(first, Self::plus)
    }
}
