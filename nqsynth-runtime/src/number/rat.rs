//! Fractions that are reduced only on request and compared by cross-multiplying.

use super::{Int, odd_and_exponent};
use core::cmp::Ordering;
use core::fmt;
use num_rational::BigRational;

/// `num / den` with `den > 0`, not necessarily in lowest terms.
#[derive(Debug)]
pub struct Rat {
    pub num: Int,
    pub den: Int,
}

impl Clone for Rat {
    #[inline(never)]
    fn clone(&self) -> Self {
        Self { num: self.num.clone(), den: self.den.clone() }
    }
}

impl Rat {
    pub const ZERO: Self = Self { num: Int::ZERO, den: Int::ONE };

    /// `num / den` for a `den` of either sign, but not zero.
    #[inline(never)]
    pub fn new(num: Int, den: Int) -> Self {
        debug_assert!(!den.is_zero());
        if den.is_negative() { Self { num: -num, den: -den } } else { Self { num, den } }
    }

    /// `n * 2^exponent`, with a denominator that depends on the exponent alone.
    pub fn dyadic(n: &Int, exponent: i64) -> Self {
        Self { num: n << exponent.max(0) as u64, den: &Int::ONE << (-exponent).max(0) as u64 }
    }

    /// The exact value of a float; `None` for an infinity or NaN.
    pub fn from_f64(value: f64) -> Option<Self> {
        let (odd, exponent) = odd_and_exponent(value);
        value.is_finite().then(|| Self::dyadic(&odd.into(), exponent))
    }

    /// The nearest float, or an infinity.
    pub fn to_f64(&self) -> f64 {
        num_traits::ToPrimitive::to_f64(&BigRational::from(self.clone())).unwrap_or(f64::NAN)
    }

    pub fn floor(&self) -> Int {
        self.num.div_mod(&self.den).0
    }

    pub fn abs(&self) -> Self {
        Self { num: self.num.abs(), den: self.den.clone() }
    }

    /// The binary logarithm of the magnitude, to within one.
    pub fn log2(&self) -> i64 {
        self.num.bits() as i64 - self.den.bits() as i64
    }

    pub fn reduced(self) -> Self {
        let common = self.num.gcd(&self.den);
        if common.is_one() { self } else { Self { num: self.num / &common, den: self.den / &common } }
    }

    /// Orders reduced fractions from simple to complicated; a positive one precedes its negative.
    pub fn complexity(&self) -> (Int, bool) {
        (self.num.abs() + &self.den, self.num.is_negative())
    }
}

impl From<Int> for Rat {
    fn from(num: Int) -> Self {
        Self { num, den: Int::ONE }
    }
}

impl From<&BigRational> for Rat {
    fn from(value: &BigRational) -> Self {
        Self::new(value.numer().into(), value.denom().into())
    }
}

/// The fraction must be in lowest terms.
impl From<Rat> for BigRational {
    #[inline]
    fn from(value: Rat) -> Self {
        Self::new_raw(value.num.into(), value.den.into())
    }
}

impl core::ops::Neg for &Rat {
    type Output = Rat;

    fn neg(self) -> Rat {
        Rat { num: -&self.num, den: self.den.clone() }
    }
}

impl core::ops::Add for &Rat {
    type Output = Rat;

    fn add(self, other: &Rat) -> Rat {
        Rat { num: &self.num * &other.den + &other.num * &self.den, den: &self.den * &other.den }
    }
}

impl core::ops::Sub for &Rat {
    type Output = Rat;

    fn sub(self, other: &Rat) -> Rat {
        self + &-other
    }
}

impl core::ops::Mul for &Rat {
    type Output = Rat;

    fn mul(self, other: &Rat) -> Rat {
        Rat { num: &self.num * &other.num, den: &self.den * &other.den }
    }
}

impl Ord for Rat {
    fn cmp(&self, other: &Self) -> Ordering {
        self.num.sign().cmp(&other.num.sign()).then_with(|| {
            if self.den == other.den {
                self.num.cmp(&other.num)
            } else {
                (&self.num * &other.den).cmp(&(&other.num * &self.den))
            }
        })
    }
}

impl PartialOrd for Rat {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Rat {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Rat {}

impl fmt::Display for Rat {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.den.is_one() { self.num.fmt(f) } else { write!(f, "{}/{}", self.num, self.den) }
    }
}
