//! Fractions, for the ties that no error bound can decide.

use super::Number;
use core::ops::{Add, Mul, Neg};
use nqsynth_runtime::number::Rat;

/// An operation whose result would have more bits than this has none, so that each takes bounded time.
const MOST_BITS: u64 = 8_192;

/// A fraction, or `None` for a number that is irrational, undefined, unknown or too long.
#[derive(Clone, Debug)]
pub struct Exact(pub Option<Rat>);

fn bits(value: &Rat) -> u64 {
    value.num.bits().max(value.den.bits())
}

impl Exact {
    pub const UNKNOWN: Self = Self(None);

    fn combine(self, other: Self, operation: fn(&Rat, &Rat) -> Rat) -> Self {
        match (self.0, other.0) {
            (Some(a), Some(b)) if bits(&a) + bits(&b) <= MOST_BITS => Self(Some(operation(&a, &b))),
            _ => Self::UNKNOWN,
        }
    }

    fn is_zero(&self) -> bool {
        self.0.as_ref().is_some_and(|value| value.num.is_zero())
    }
}

impl Neg for Exact {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.map(|value| -&value))
    }
}

impl Add for Exact {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, |a, b| a + b)
    }
}

impl Mul for Exact {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self(Some(Rat::ZERO));
        }
        self.combine(other, |a, b| a * b)
    }
}

impl Number for Exact {
    fn reciprocal(self) -> Self {
        Self(self.0.filter(|value| !value.num.is_zero()).map(|value| Rat::new(value.den, value.num)))
    }

    fn pow(self, exponent: u32) -> Self {
        let short = self.0.filter(|value| bits(value) * u64::from(exponent) <= MOST_BITS);
        Self(short.map(|Rat { num, den }| Rat { num: num.pow(exponent), den: den.pow(exponent) }))
    }

    fn sqrt(self) -> Self {
        let Some(Rat { num, den }) = self.0.filter(|value| !value.num.is_negative()) else {
            return Self::UNKNOWN;
        };
        Self((num * &den).exact_sqrt().map(|num| Rat { num, den }))
    }

    fn max(self, other: Self) -> Self {
        self.combine(other, |a, b| a.max(b).clone())
    }

    fn hull(self, _: Self) -> Self {
        Self::UNKNOWN
    }
}
