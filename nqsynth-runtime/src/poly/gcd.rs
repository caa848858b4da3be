//! Greatest common divisors and contents, up to a constant factor.

use super::modular::Image;
use super::subresultant::{Last, last_remainder};
use super::{Poly, Var};
use crate::budget::{Budget, Metered};
use crate::collect::Collect;
use crate::sort;
use alloc::vec::Vec;

impl Poly {
    /// The normalised gcd of two polynomials that are not both zero.
    pub fn gcd(&self, other: &Self, budget: &Budget) -> Metered<Self> {
        if self.is_zero() || self == other {
            return Ok(other.clone().normalised());
        }
        if other.is_zero() {
            return other.gcd(self, budget);
        }
        let (Some(mine), Some(theirs)) = (self.top_var(), other.top_var()) else {
            return Ok(Self::ONE);
        };
        let var = mine.max(theirs);
        let (a, b) = (self.top_coefficients(var), other.top_coefficients(var));
        budget.spend(8 * (self.weight() + other.weight()) + 4 * (a.len() * b.len()) as u64)?;
        let content = gcd_of(a.iter().chain(b), budget)?;
        if mine != theirs || Image::of(self, var).is_coprime_to(&Image::of(other, var)) {
            return Ok(content);
        }
        match last_remainder(self, other, var, budget)? {
            Last::Resultant(_) => Ok(content),
            Last::Divisor(multiple) => multiple.split_content(var, budget)?.1.times(&content, budget),
        }
    }

    /// The normalised content and primitive part in `var` of a non-zero polynomial.
    pub fn split_content(&self, var: Var, budget: &Budget) -> Metered<(Self, Self)> {
        let content = gcd_of(self.coefficients(var).iter(), budget)?;
        let primitive = self.div_exact(&content, budget)?;
        budget.spend(primitive.weight().saturating_mul(primitive.leading_int().weight()))?;
        Ok((content, primitive.normalised()))
    }
}

fn gcd_of<'a>(polys: impl Iterator<Item = &'a Poly>, budget: &Budget) -> Metered<Poly> {
    let mut polys: Vec<_> =
        polys.filter(|poly| !poly.is_zero()).map(|poly| (poly.weight(), poly)).collected();
    if polys.iter().any(|(_, poly)| poly.is_const()) {
        return Ok(Poly::ONE);
    }
    sort::by_insertion(&mut polys, |a, b| a.0 < b.0);
    polys.into_iter().try_fold(Poly::ZERO, |common, (_, poly)| common.gcd(poly, budget))
}
