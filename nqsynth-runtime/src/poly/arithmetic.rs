//! Ring operations and exact division.

use super::{Poly, Var};
use crate::budget::{Budget, Metered};
use crate::collect::Collect;
use crate::number::Int;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::{Add, Mul, Neg, Sub};

impl Poly {
    /// Applies `f`, which must keep non-zero integers non-zero, to every non-zero coefficient.
    pub fn map_ints(&self, f: &impl Fn(&Int) -> Int) -> Self {
        match self {
            Self::Const(n) if n.is_zero() => Self::ZERO,
            Self::Const(n) => Self::Const(f(n)),
            Self::In(var, parts) => Self::In(*var, parts.iter().map(|p| p.map_ints(f)).collected()),
        }
    }

    pub fn scaled(&self, factor: &Int) -> Self {
        if factor.is_zero() { Self::ZERO } else { self.map_ints(&|n| n * factor) }
    }

    /// Adds `a * b`.
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        if a.is_zero() || b.is_zero() {
            return;
        }
        if let (Self::Const(sum), Self::Const(a), Self::Const(b)) = (&mut *self, a, b) {
            return *sum += &(a * b);
        }
        let var = self.top_var().max(a.top_var()).max(b.top_var()).unwrap_or(0);
        let (a, b) = (a.top_coefficients(var), b.top_coefficients(var));
        let mut sum = match core::mem::replace(self, Self::ZERO) {
            Self::In(top, parts) if top == var => parts,
            lower => {
                let mut parts = Vec::with_capacity(a.len() + b.len() - 1);
                parts.push(lower);
                parts
            }
        };
        sum.resize(sum.len().max(a.len() + b.len() - 1), Self::ZERO);
        for (i, a) in a.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            for (slot, b) in sum[i..].iter_mut().zip(b) {
                slot.add_product(a, b);
            }
        }
        *self = Self::dense(var, sum);
    }

    /// The product, paid for from `budget`.
    pub fn times(&self, other: &Self, budget: &Budget) -> Metered<Self> {
        budget.spend(self.weight().saturating_mul(other.weight()))?;
        Ok(self * other)
    }

    pub fn pow(&self, exponent: u32, budget: &Budget) -> Metered<Self> {
        // Squaring pays only for a single term: longer powers grow too fast.
        if exponent > 2 && self.term_count() <= 1 {
            let half = self.pow(exponent / 2, budget)?;
            return half.times(&half, budget)?.times(&self.pow(exponent % 2, budget)?, budget);
        }
        (0..exponent).try_fold(Self::ONE, |power, _| power.times(self, budget))
    }

    /// The quotient, if `divisor` divides this polynomial over the integers.
    pub fn try_div(&self, divisor: &Self, budget: &Budget) -> Metered<Option<Self>> {
        budget.spend(self.weight().saturating_mul(divisor.weight()))?;
        Ok(self.quotient(divisor))
    }

    /// The quotient by a known divisor.
    pub fn div_exact(&self, divisor: &Self, budget: &Budget) -> Metered<Self> {
        Ok(self.try_div(divisor, budget)?.expect("the divisor is a known factor"))
    }

    fn quotient(&self, divisor: &Self) -> Option<Self> {
        if self.is_zero() || *divisor == Self::ONE {
            return Some(self.clone());
        }
        let Some(var) = self.top_var().max(divisor.top_var()) else {
            let (quotient, remainder) = self.leading_int().div_mod(divisor.leading_int());
            return remainder.is_zero().then_some(Self::Const(quotient));
        };
        let (leading, lower) = divisor.top_coefficients(var).split_last()?;
        let mut rest = self.top_coefficients(var).to_vec();
        let mut quotient = vec![Self::ZERO; rest.len().checked_sub(lower.len())?];
        for power in (0..quotient.len()).rev() {
            quotient[power] = rest.pop()?.quotient(leading)?;
            if !lower.is_empty() {
                let opposite = -&quotient[power];
                for (slot, c) in rest[power..].iter_mut().zip(lower) {
                    slot.add_product(&opposite, c);
                }
            }
        }
        rest.iter().all(Self::is_zero).then(|| Self::dense(var, quotient))
    }

    pub fn derivative(&self, var: Var) -> Self {
        let terms = self.coefficients(var).into_iter().zip(0i64..).skip(1);
        Self::from_coefficients(var, terms.map(|(c, power)| c.scaled(&power.into())).collected())
    }

    /// The gcd of the integer coefficients, with the sign of the leading one; zero for zero.
    pub fn int_content(&self) -> Int {
        let content = self.fold_ints(Int::ZERO, &|content, n| content.gcd(n));
        if self.leading_int().is_negative() { -content } else { content }
    }

    /// This polynomial divided by its [`Self::int_content`].
    pub fn normalised(self) -> Self {
        let content = self.int_content();
        if content.is_one() { self } else { self.map_ints(&|n| n / &content) }
    }
}

impl Add<&Poly> for Poly {
    type Output = Poly;

    fn add(mut self, other: &Poly) -> Poly {
        self.add_product(other, &Poly::ONE);
        self
    }
}

impl Sub<&Poly> for Poly {
    type Output = Poly;

    fn sub(mut self, other: &Poly) -> Poly {
        self.add_product(other, &Poly::from(-1));
        self
    }
}

impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: &Poly) -> Poly {
        let mut product = Poly::ZERO;
        product.add_product(self, other);
        product
    }
}

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        self.map_ints(&|n| -n)
    }
}
