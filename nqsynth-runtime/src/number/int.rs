//! Integers: machine arithmetic with overflow checks, then `BigInt`.

use alloc::borrow::Cow;
use core::cmp::Ordering;
use core::fmt;
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::{Integer, Roots};
use num_traits::ToPrimitive;

/// An integer. It is `Small` exactly when its magnitude is below 2^127.
#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Int {
    Small(i128),
    Big(BigInt),
}

use Int::{Big, Small};

impl Int {
    pub const ZERO: Self = Small(0);
    pub const ONE: Self = Small(1);

    /// The integer with these base-2^32 digits, least significant first.
    pub fn from_digits(negative: bool, digits: &[u32]) -> Self {
        BigInt::from_slice(if negative { Sign::Minus } else { Sign::Plus }, digits).into()
    }

    #[inline(never)]
    pub fn to_big(&self) -> Cow<'_, BigInt> {
        match self {
            Small(n) => Cow::Owned(BigInt::from(*n)),
            Big(n) => Cow::Borrowed(n),
        }
    }

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self {
            Small(n) => i64::try_from(*n).ok(),
            Big(_) => None,
        }
    }

    #[inline]
    pub fn sign(&self) -> Ordering {
        match self {
            Small(n) => n.cmp(&0),
            Big(n) => n.sign().cmp(&Sign::NoSign),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    #[inline(never)]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The bit length of the magnitude.
    #[inline(never)]
    pub fn bits(&self) -> u64 {
        match self {
            Small(n) => u64::from(128 - n.unsigned_abs().leading_zeros()),
            Big(n) => n.bits(),
        }
    }

    /// A size whose product for two integers is about the work of multiplying them.
    #[inline(never)]
    pub fn weight(&self) -> u64 {
        match self {
            Small(_) => 4,
            Big(n) => 5 + n.bits() / 64,
        }
    }

    /// The exponent of 2 in this integer; `None` for zero.
    #[inline(never)]
    pub fn trailing_zeros(&self) -> Option<u64> {
        match self {
            Small(0) => None,
            Small(n) => Some(n.trailing_zeros().into()),
            Big(n) => n.trailing_zeros(),
        }
    }

    pub fn pow(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::ONE,
            1 => self.clone(),
            _ => {
                let half = self.pow(exponent / 2);
                let square = &half * &half;
                if exponent % 2 == 1 { square * self } else { square }
            }
        }
    }

    /// The quotient rounded down, and the remainder, which has the sign of `divisor`.
    #[inline(never)]
    pub fn div_mod(&self, divisor: &Self) -> (Self, Self) {
        if let (Some(a @ 0..), Some(b @ 1..)) = (self.to_i64(), divisor.to_i64()) {
            return ((a / b).into(), (a % b).into());
        }
        if let (Small(a), Small(b)) = (self, divisor) {
            let (quotient, remainder) = a.div_mod_floor(b);
            return (Small(quotient), Small(remainder));
        }
        let (quotient, remainder) = self.to_big().div_mod_floor(&divisor.to_big());
        (quotient.into(), remainder.into())
    }

    pub fn modulo(&self, modulus: &Self) -> Self {
        self.div_mod(modulus).1
    }

    /// The residue in `0..modulus`.
    pub fn residue(&self, modulus: u32) -> u64 {
        let modulus = u64::from(modulus);
        let step = |rest: u64, digit: u32| (rest << 32 | u64::from(digit)) % modulus;
        let rest = match self {
            Small(n) => (n.unsigned_abs() % u128::from(modulus)) as u64,
            Big(n) => n.iter_u32_digits().rev().fold(0, step),
        };
        if self.is_negative() && rest != 0 { modulus - rest } else { rest }
    }

    /// The square root of the magnitude, rounded down.
    #[inline(never)]
    pub fn sqrt(&self) -> Self {
        match self {
            Small(n) => Small(n.abs().sqrt()),
            Big(n) => n.magnitude().sqrt().into(),
        }
    }

    /// The square root, if this is a perfect square.
    #[inline(never)]
    pub fn exact_sqrt(&self) -> Option<Self> {
        Some(self.sqrt()).filter(|root| root * root == *self)
    }
}

impl Clone for Int {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Small(n) => Small(*n),
            Big(n) => copy(n),
        }
    }
}

/// Inlined at each use, this would add several kilobytes to every binary.
#[inline(never)]
fn copy(n: &BigInt) -> Int {
    Big(n.clone())
}

impl From<BigInt> for Int {
    #[inline(never)]
    fn from(n: BigInt) -> Self {
        small(&n).map_or(Big(n), Small)
    }
}

impl From<&BigInt> for Int {
    #[inline]
    fn from(n: &BigInt) -> Self {
        small(n).map_or_else(|| copy(n), Small)
    }
}

#[inline]
fn small(n: &BigInt) -> Option<i128> {
    if n.bits() < 128 { n.to_i128() } else { None }
}

impl From<BigUint> for Int {
    fn from(n: BigUint) -> Self {
        BigInt::from(n).into()
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(n: i64) -> Self {
        Small(n.into())
    }
}

impl From<Int> for BigInt {
    #[inline]
    fn from(n: Int) -> Self {
        match n {
            Small(n) => i64::try_from(n).map_or_else(|_| n.into(), Into::into),
            Big(n) => n,
        }
    }
}

impl Ord for Int {
    #[inline(never)]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            (Big(_), Small(_)) => self.sign(),
            (Small(_), Big(_)) => other.sign().reverse(),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Small(n) => n.fmt(f),
            Big(n) => n.fmt(f),
        }
    }
}
