//! Floating point at any precision, with rigorous error bounds.

use super::{Int, Rat};
use core::cmp::Ordering;

/// A real number within `radius * 2^exponent` of `mid * 2^exponent`.
#[derive(Clone, Debug)]
pub struct Enclosure {
    pub mid: Int,
    pub radius: Int,
    pub exponent: i64,
}

impl From<Int> for Enclosure {
    fn from(mid: Int) -> Self {
        Self { mid, radius: Int::ZERO, exponent: 0 }
    }
}

impl Enclosure {
    /// The interval from `lo` to `hi`, with ends that are right to about `precision` bits.
    pub fn between(lo: &Rat, hi: &Rat, precision: u64) -> Self {
        if lo == hi && lo.den.trailing_zeros() == Some(lo.den.bits() - 1) {
            return Self { mid: lo.num.clone(), radius: Int::ZERO, exponent: 1 - lo.den.bits() as i64 };
        }
        let size = |end: &Rat| (!end.num.is_zero()).then(|| end.log2());
        let exponent = size(lo).max(size(hi)).unwrap_or(0) - precision as i64;
        let floor = |end: &Rat| {
            (&end.num << (-exponent).max(0) as u64).div_mod(&(&end.den << exponent.max(0) as u64)).0
        };
        let (lo, hi) = (floor(lo), floor(hi) + Int::ONE);
        Self { mid: &lo + &hi, radius: hi - lo, exponent: exponent - 1 }
    }

    /// Numbers that are at most and at least this one.
    pub fn ends(&self) -> [Rat; 2] {
        [&self.mid - &self.radius, &self.mid + &self.radius].map(|end| Rat::dyadic(&end, self.exponent))
    }

    /// The sign, where it is certain.
    pub fn sign(&self) -> Option<Ordering> {
        (self.radius.is_zero() || self.mid.abs() > self.radius).then(|| self.mid.sign())
    }

    /// An exponent of two above the magnitude; `None` for zero.
    fn top(&self) -> Option<i64> {
        Some(self.mid.bits().max(self.radius.bits()) as i64)
            .filter(|&bits| bits > 0)
            .map(|bits| bits + self.exponent + 1)
    }

    fn at_exponent(&self, exponent: i64) -> Self {
        let shift = (exponent - self.exponent).unsigned_abs();
        let (mid, radius) = match exponent <= self.exponent {
            true => (&self.mid << shift, &self.radius << shift),
            false => (&self.mid >> shift, (&self.radius >> shift) + Int::from(2)),
        };
        Self { mid, radius, exponent }
    }

    pub fn plus(&self, other: &Self, precision: u64) -> Self {
        let (Some(mine), Some(theirs)) = (self.top(), other.top()) else {
            return if self.top().is_none() { other.clone() } else { self.clone() };
        };
        let exponent = self.exponent.min(other.exponent).max(mine.max(theirs) - precision as i64);
        let (a, b) = (self.at_exponent(exponent), other.at_exponent(exponent));
        Self { mid: a.mid + b.mid, radius: a.radius + b.radius, exponent }
    }

    pub fn times(&self, other: &Self, precision: u64) -> Self {
        let radius = self.mid.abs() * &other.radius + (other.mid.abs() + &other.radius) * &self.radius;
        let product = Self { mid: &self.mid * &other.mid, radius, exponent: self.exponent + other.exponent };
        match product.top().map(|top| top - precision as i64) {
            Some(exponent) if exponent > product.exponent => product.at_exponent(exponent),
            _ => product,
        }
    }

    /// The power for `exponent >= 1`.
    pub fn pow(&self, exponent: u32, precision: u64) -> Self {
        if exponent == 1 {
            return self.clone();
        }
        let half = self.pow(exponent / 2, precision);
        let square = half.times(&half, precision);
        if exponent % 2 == 1 { square.times(self, precision) } else { square }
    }

    /// Horner's scheme on the terms that are not zero, given from the highest power down.
    pub fn horner(&self, terms: impl Iterator<Item = (usize, Self)>, precision: u64) -> Self {
        let raised = |sum: Self, by: usize| match by {
            0 => sum,
            1 => sum.times(self, precision),
            _ => sum.times(&self.pow(by as u32, precision), precision),
        };
        let step = |(above, sum), (power, term): (usize, Self)| {
            (power, raised(sum, above - power).plus(&term, precision))
        };
        terms.reduce(step).map_or(Int::ZERO.into(), |(power, sum)| raised(sum, power))
    }
}
