//! The real roots of a polynomial over a point. They are among those of its norm, which has integer
//! coefficients.

use super::{Algebraic, Number};
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::Int;
use nqsynth_runtime::poly::{Poly, Var, pseudo_remainder, resultant};
use nqsynth_runtime::roots::{Isolated, Root, isolate};

impl Algebraic {
    /// The distinct roots in `var`, ascending. Where the polynomial vanishes for all values of `var`,
    /// they are those of Lazard's evaluation.
    pub fn roots(&mut self, poly: &Poly, var: Var, budget: &Budget) -> Metered<Vec<Number>> {
        let mut own = self.specialised(poly, var, budget)?;
        if own.is_zero() && !poly.is_zero() {
            let residue = self.lazard_residue(poly, budget)?;
            own = self.specialised(&residue, var, budget)?;
        }
        if !own.has(var) {
            return Ok(Vec::new());
        }
        if own.vars().len() == 1 {
            let number = |Isolated { root, .. }| Number {
                relative: Poly::from_univariate(var, root.poly().unwrap_or(&[])),
                root,
            };
            let mut numbers =
                isolate(&own.univariate(), budget)?.into_iter().map(number).collected::<Vec<_>>();
            numbers.iter_mut().try_for_each(|number| number.root.narrow(1, budget))?;
            return Ok(numbers);
        }
        let relative = self.square_free(own, var, budget)?;
        let mut numbers = Vec::new();
        for Isolated { mut root, .. } in isolate(&self.norm(&relative, budget)?.univariate(), budget)? {
            // An interval may end at zero even if that is a root.
            root.narrow(1, budget)?;
            let is_root = match root.as_exact() {
                Some(value) => self.sign(&relative.at(var, value, budget)?, budget)?.is_eq(),
                None => self.changes_sign(&relative, var, &root, budget)?,
            };
            numbers.extend(is_root.then(|| Number { root, relative: relative.clone() }));
        }
        Ok(numbers)
    }

    pub(super) fn changes_sign(
        &mut self,
        poly: &Poly,
        var: Var,
        around: &Root,
        budget: &Budget,
    ) -> Metered<bool> {
        let [lo, hi] = [around.lower(), around.upper()].map(|end| poly.at(var, end, budget));
        Ok(self.sign(&lo?, budget)? != self.sign(&hi?, budget)?)
    }

    fn specialised(&mut self, poly: &Poly, var: Var, budget: &Budget) -> Metered<Poly> {
        let reduced = self.reduce(self.substitute(poly, budget)?, budget)?;
        self.trim(reduced, var, budget)
    }

    /// The lowest derivative, one coordinate after another, that does not vanish identically there.
    fn lazard_residue(&mut self, poly: &Poly, budget: &Budget) -> Metered<Poly> {
        let (mut poly, vars) = (poly.clone(), self.vars().collected::<Vec<_>>());
        for (index, &var) in vars.iter().enumerate() {
            while poly.has(var) && self.vanishes(&poly, &vars[..=index], budget)? {
                poly = poly.derivative(var);
            }
        }
        Ok(poly)
    }

    /// Whether the polynomial is zero for all values of the variables other than `fixed`.
    fn vanishes(&mut self, poly: &Poly, fixed: &[Var], budget: &Budget) -> Metered<bool> {
        let Some(free) = poly.vars().into_iter().find(|var| !fixed.contains(var)) else {
            return Ok(self.sign(poly, budget)?.is_eq());
        };
        for part in poly.coefficients(free) {
            if !self.vanishes(&part, fixed, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn square_free(&mut self, poly: Poly, var: Var, budget: &Budget) -> Metered<Poly> {
        let repeated = match poly.degree(var) {
            1 => return Ok(poly),
            _ => self.gcd(&poly, &poly.derivative(var), var, budget)?,
        };
        if !repeated.has(var) {
            return Ok(poly);
        }
        // The quotient of a pseudo-division, whose remainder vanishes here.
        let (parts, divisor) = (poly.coefficients(var), repeated.coefficients(var));
        let scale = divisor[divisor.len() - 1].pow((parts.len() - divisor.len() + 1) as u32, budget)?;
        let remainder = Poly::from_coefficients(var, pseudo_remainder(parts, &divisor, budget)?);
        self.reduce((poly.times(&scale, budget)? - &remainder).div_exact(&repeated, budget)?, budget)
    }

    /// A polynomial without this point's variables that is not zero, and has the roots that `poly` has here.
    fn norm(&self, poly: &Poly, budget: &Budget) -> Metered<Poly> {
        let eliminate = |relative: bool| {
            let mut norm = poly.clone();
            for (var, number) in self.coordinates.iter().rev() {
                if !norm.has(*var) {
                    continue;
                }
                let absolute = Poly::from_univariate(*var, number.root.poly().unwrap_or(&[Int::ONE]));
                // The polynomial may vanish identically at a conjugate. Such a factor is not zero here.
                while !relative && let common @ Poly::In(..) = norm.gcd(&absolute, budget)? {
                    norm = norm.div_exact(&common, budget)?;
                }
                if norm.has(*var) {
                    norm =
                        resultant(&norm, if relative { &number.relative } else { &absolute }, *var, budget)?;
                }
                budget.spend(4 * norm.weight() * norm.leading_int().weight())?;
                norm = if norm.is_zero() { norm } else { norm.normalised() };
            }
            Ok(norm)
        };
        let norm = eliminate(true)?;
        if norm.is_zero() { eliminate(false) } else { Ok(norm) }
    }
}
