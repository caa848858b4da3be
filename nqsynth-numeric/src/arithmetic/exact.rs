//! Exact numbers, for the ties that no error bound can decide.

use super::Number;
use super::elementary::{Binary, Unary};
use core::ops::{Add, Mul, Neg};
use nqsynth_runtime::number::{Int, Rat};

/// An operation whose result would have more bits than this has none, so that each takes bounded time.
pub(super) const MOST_BITS: u64 = 8_192;

/// A fraction, which may be multiplied by a power of one symbol. So `sin(30 * pi/180)` is a half, and
/// `exp(3) - exp(3)` is zero.
#[derive(Clone, Debug)]
pub struct Exact {
    /// `None` for a number that has no such form, or is undefined, unknown or too long.
    factor: Option<Rat>,
    /// With an exponent that is not zero. Zero has no symbol.
    symbol: Option<(Symbol, i32)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Symbol {
    Pi,
    /// The square root of one of [`RADICANDS`].
    Root(i64),
    /// The function with this name, at a fraction.
    Value(&'static str, Rat),
}

/// Their roots are in the sines of round angles, and in the diagonals of round shapes.
const RADICANDS: [i64; 3] = [2, 3, 5];

pub(super) fn bits(value: &Rat) -> u64 {
    value.num.bits().max(value.den.bits())
}

/// A long sum of floats has little else in common, and this needs no gcd.
fn without_twos(Rat { num, den }: &Rat) -> Rat {
    let of_den = den.trailing_zeros().unwrap_or(0);
    let twos = num.trailing_zeros().unwrap_or(of_den).min(of_den);
    Rat { num: num >> twos, den: den >> twos }
}

impl From<Option<Rat>> for Exact {
    fn from(factor: Option<Rat>) -> Self {
        Self { factor, symbol: None }
    }
}

impl From<Rat> for Exact {
    fn from(fraction: Rat) -> Self {
        Some(fraction).into()
    }
}

impl Exact {
    pub const UNKNOWN: Self = Self { factor: None, symbol: None };

    pub fn ratio(num: i64, den: i64) -> Self {
        Rat::new(num.into(), den.into()).into()
    }

    pub fn pi() -> Self {
        Self::of(Symbol::Pi)
    }

    pub(super) fn of(symbol: Symbol) -> Self {
        Self { factor: Some(Int::ONE.into()), symbol: Some((symbol, 1)) }
    }

    /// The number, if it is known to be rational.
    pub fn fraction(&self) -> Option<&Rat> {
        self.factor.as_ref().filter(|_| self.symbol.is_none())
    }

    /// Its factor, its symbol and that one's exponent, if it has a symbol.
    pub(super) fn parts(&self) -> Option<(&Rat, &Symbol, i32)> {
        let (symbol, exponent) = self.symbol.as_ref()?;
        Some((self.factor.as_ref()?, symbol, *exponent))
    }

    /// About the machine words that its fraction takes.
    pub fn words(&self) -> u64 {
        self.factor.as_ref().map_or(0, |value| 1 + (value.num.bits() + value.den.bits()) / 64)
    }

    pub fn is_zero(&self) -> bool {
        self.factor.as_ref().is_some_and(|value| value.num.is_zero())
    }

    fn new(factor: Option<Rat>, symbol: Option<(Symbol, i32)>) -> Self {
        if let Some((Symbol::Root(radicand), exponent @ (..0 | 2..))) = symbol {
            let square = Self::ratio(radicand, 1).pow(exponent.div_euclid(2).unsigned_abs());
            let root = Self::new(factor, Some((Symbol::Root(radicand), exponent.rem_euclid(2))));
            return root * if exponent < 0 { square.reciprocal() } else { square };
        }
        let counts = factor.as_ref().is_some_and(|factor| !factor.num.is_zero());
        Self { factor, symbol: symbol.filter(|(_, exponent)| counts && *exponent != 0) }
    }

    fn combine_factors(&self, other: &Self, operation: fn(&Rat, &Rat) -> Rat) -> Option<Rat> {
        let (a, b) = (self.factor.as_ref()?, other.factor.as_ref()?);
        let if_short = |a: &Rat, b: &Rat| (bits(a) + bits(b) <= MOST_BITS).then(|| operation(a, b));
        if_short(a, b).or_else(|| if_short(&without_twos(a), &without_twos(b)))
    }

    /// For an operation that commutes with multiplying both operands by their symbol.
    fn combine_like(self, other: Self, operation: fn(&Rat, &Rat) -> Rat) -> Self {
        if self.symbol != other.symbol && !self.is_zero() && !other.is_zero() {
            return Self::UNKNOWN;
        }
        Self::new(self.combine_factors(&other, operation), self.symbol.or(other.symbol))
    }

    fn with_exponent_times(self, factor: Option<Rat>, times: i64) -> Self {
        let Some((symbol, exponent)) = self.symbol else { return factor.into() };
        match i16::try_from(i64::from(exponent) * times) {
            Ok(exponent) => Self::new(factor, Some((symbol, exponent.into()))),
            Err(_) => Self::UNKNOWN,
        }
    }
}

impl Neg for Exact {
    type Output = Self;

    fn neg(self) -> Self {
        Self { factor: self.factor.map(|value| -&value), ..self }
    }
}

impl Add for Exact {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine_like(other, |a, b| a + b)
    }
}

impl Mul for Exact {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Rat::ZERO.into();
        }
        let factor = self.combine_factors(&other, |a, b| a * b);
        match (self.symbol, other.symbol) {
            (only, None) | (None, only) => Self::new(factor, only),
            (Some((a, first)), Some((b, second))) if a == b && i16::try_from(first + second).is_ok() => {
                Self::new(factor, Some((a, first + second)))
            }
            _ => Self::UNKNOWN,
        }
    }
}

impl Number for Exact {
    fn reciprocal(mut self) -> Self {
        let factor = self.factor.take().filter(|value| !value.num.is_zero());
        self.with_exponent_times(factor.map(|value| Rat::new(value.den, value.num)), -1)
    }

    fn pow(mut self, exponent: u32) -> Self {
        let short = self.factor.take().filter(|value| bits(value) * u64::from(exponent) <= MOST_BITS);
        let power = short.map(|Rat { num, den }| Rat { num: num.pow(exponent), den: den.pow(exponent) });
        self.with_exponent_times(power, exponent.into())
    }

    fn sqrt(self) -> Self {
        let Some(Rat { num, den }) = self.fraction().filter(|value| !value.num.is_negative()) else {
            return Self::UNKNOWN;
        };
        let square = num * den;
        let root = |radicand: i64| {
            Some(Rat { num: (&square * &radicand.into()).exact_sqrt()?, den: den * &radicand.into() })
        };
        let multiple =
            |radicand: i64| Some(Self::new(Some(root(radicand)?), Some((Symbol::Root(radicand), 1))));
        root(1).map(Self::from).or_else(|| RADICANDS.into_iter().find_map(multiple)).unwrap_or(Self::UNKNOWN)
    }

    fn max(self, other: Self) -> Self {
        let is_positive = |own: &Self| matches!(own.symbol, None | Some((Symbol::Pi | Symbol::Root(_), _)));
        match is_positive(&self) && is_positive(&other) {
            true => self.combine_like(other, |a, b| a.max(b).clone()),
            false => Self::UNKNOWN,
        }
    }

    fn hull(self, _: Self) -> Self {
        Self::UNKNOWN
    }

    fn apply(self, function: &Unary) -> Self {
        let symbol = || Some(Self::of(Symbol::Value(function.name, self.fraction()?.clone())));
        (function.exact)(&self).or_else(symbol).unwrap_or(Self::UNKNOWN)
    }

    fn apply_binary(self, other: Self, function: &Binary) -> Self {
        (function.exact)(&self, &other).unwrap_or(Self::UNKNOWN)
    }
}
