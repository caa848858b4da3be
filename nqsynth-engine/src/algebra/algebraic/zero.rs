//! Gcds over a point, and the test for zero.

use super::Algebraic;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::poly::{Last, Poly, Var, pseudo_remainder, remainders};

impl Algebraic {
    /// A polynomial of lower degrees whose value is a non-zero multiple of this one's.
    pub(super) fn reduce(&self, mut poly: Poly, budget: &Budget) -> Metered<Poly> {
        for (var, number) in
            self.coordinates.iter().rev().filter(|(_, number)| number.root.as_exact().is_none())
        {
            if poly.degree(*var) >= number.relative.degree(*var) {
                let rest =
                    pseudo_remainder(poly.coefficients(*var), &number.relative.coefficients(*var), budget)?;
                poly = Poly::from_coefficients(*var, rest);
            }
        }
        budget.spend(4 * poly.weight() * poly.leading_int().weight())?;
        Ok(if poly.is_zero() { poly } else { poly.normalised() })
    }

    /// The polynomial without the leading coefficients in `var` that vanish here.
    pub(super) fn trim(&mut self, poly: Poly, var: Var, budget: &Budget) -> Metered<Poly> {
        let mut parts = poly.coefficients(var);
        let length = parts.len();
        while let Some(leading) = parts.last()
            && self.sign(leading, budget)?.is_eq()
        {
            parts.pop();
        }
        Ok(if parts.len() == length { poly } else { Poly::from_coefficients(var, parts) })
    }

    /// The gcd in `var` of two polynomials whose leading coefficients do not vanish here: the lowest
    /// subresultant whose own does not.
    pub(super) fn gcd(&mut self, a: &Poly, b: &Poly, var: Var, budget: &Budget) -> Metered<Poly> {
        let mut chain = Vec::new();
        let last = remainders(a, b, var, budget, &mut |parts, principal| {
            chain.push((parts.to_vec(), principal.clone()))
        })?;
        if let Last::Resultant(resultant) = last
            && self.sign(&resultant, budget)?.is_ne()
        {
            return Ok(Poly::ONE);
        }
        for (index, (parts, principal)) in chain.into_iter().enumerate().rev() {
            let leading = parts[parts.len() - 1].clone();
            if index == 0 {
                return Ok(Poly::from_coefficients(var, parts));
            }
            if self.sign(&principal, budget)?.is_ne() {
                let scale = |part: &Poly| part.times(&principal, budget)?.div_exact(&leading, budget);
                let parts = if leading == principal {
                    parts
                } else {
                    parts.iter().map(scale).collected::<Metered<_>>()?
                };
                return self.reduce(Poly::from_coefficients(var, parts), budget);
            }
        }
        Ok(Poly::ONE)
    }

    /// Whether a polynomial in irrational coordinates vanishes. A factor that this finds replaces the
    /// coordinate's polynomial.
    pub(super) fn is_zero(&mut self, poly: &Poly, budget: &Budget) -> Metered<bool> {
        let poly = self.reduce(poly.clone(), budget)?;
        let Some(top) = self.coordinates.iter().rposition(|(var, _)| poly.has(*var)) else {
            return Ok(poly.is_zero());
        };
        // The polynomials are now in the top variable, over the coordinates before it.
        let mut later = self.coordinates.split_off(top);
        let (var, number) = &mut later[0];
        let mut test = || {
            let poly = self.trim(poly.clone(), *var, budget)?;
            if !poly.has(*var) {
                return Ok(poly.is_zero());
            }
            let common = self.gcd(&number.relative, &poly, *var, budget)?;
            let is_root = common.has(*var) && self.changes_sign(&common, *var, &number.root, budget)?;
            if is_root {
                number.relative = common;
            }
            Ok(is_root)
        };
        let is_zero = test();
        self.coordinates.append(&mut later);
        is_zero
    }
}
