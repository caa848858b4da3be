//! Substitution with denominators cleared.

use super::{Poly, Var};
use crate::budget::{Budget, Metered};
use crate::collect::Collect;
use crate::number::{Int, Rat};

impl Poly {
    /// A positive multiple of this polynomial at `var = value`.
    pub fn at(&self, var: Var, value: &Rat, budget: &Budget) -> Metered<Self> {
        let degree = self.degree(var);
        let growth = (value.num.bits() + value.den.bits()) * u64::from(degree) / 64 + 4;
        budget.spend((self.weight() + growth).saturating_mul(growth))?;
        Ok(if degree == 0 { self.clone() } else { self.cleared(var, value, &mut Weights::new(degree)) })
    }

    /// A positive multiple of this polynomial at the given values.
    pub fn at_all(&self, values: &[(Var, Rat)], budget: &Budget) -> Metered<Self> {
        let mut poly = self.clone();
        for (var, value) in values {
            if poly.has(*var) {
                poly = poly.at(*var, value, budget)?;
            }
        }
        Ok(poly)
    }

    fn cleared(&self, var: Var, value: &Rat, weights: &mut Weights) -> Self {
        match self {
            Self::In(top, parts) if *top > var => {
                Self::dense(*top, parts.iter().map(|part| part.cleared(var, value, weights)).collected())
            }
            _ => {
                let mut sum = Self::ZERO;
                for (power, part) in self.top_coefficients(var).iter().enumerate() {
                    if !part.is_zero() {
                        sum.add_product(part, weights.get(power, value));
                    }
                }
                sum
            }
        }
    }

    /// `den^d` times this polynomial with each of `vars` replaced by its numerator over `den`, and
    /// `d`, the total degree in `vars`. The fractions must not hold any of `vars`.
    pub fn compose(&self, vars: &[(Var, Self)], den: &Self, budget: &Budget) -> Metered<(Self, u32)> {
        let degree = self.total_degree(&|var| vars.iter().any(|(v, _)| *v == var));
        Ok((self.homogeneous(vars, den, degree, budget)?, degree))
    }

    fn homogeneous(&self, vars: &[(Var, Self)], den: &Self, degree: u32, budget: &Budget) -> Metered<Self> {
        let Some(((var, num), others)) = vars.split_first() else {
            return self.times(&den.pow(degree, budget)?, budget);
        };
        let mut sum = Self::ZERO;
        for (power, part) in self.coefficients(*var).iter().enumerate().rev() {
            sum = sum.times(num, budget)?;
            if !part.is_zero() {
                sum = sum + &part.homogeneous(others, den, degree - power as u32, budget)?;
            }
        }
        Ok(sum)
    }
}

/// `num^k * den^(degree - k)` for each `k`, computed on first use.
struct Weights(smallvec::SmallVec<[Option<Poly>; 5]>);

impl Weights {
    fn new(degree: u32) -> Self {
        Self(smallvec::smallvec![None; degree as usize + 1])
    }

    fn get(&mut self, power: usize, value: &Rat) -> &Poly {
        let rest = self.0.len() - 1 - power;
        let weight = || -> Int { value.num.pow(power as u32) * value.den.pow(rest as u32) };
        self.0[power].get_or_insert_with(|| weight().into())
    }
}
