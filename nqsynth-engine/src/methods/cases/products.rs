//! A product that is zero is a disjunction.

use super::equation;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};

/// Splits each equation whose polynomial has a factor that holds some of `vars` but not all of its own.
pub fn split_products(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<Formula> {
    formula.try_map(|poly, signs| {
        if signs != Signs::EQ || poly.degree_in(vars) < 2 {
            return Ok(Formula::atom(poly.clone(), signs));
        }
        let (mut pending, mut factors) = (vec![poly.clone()], Vec::<Poly>::new());
        'factors: while let Some(factor) = pending.pop() {
            for var in factor.vars().into_iter().filter(|var| vars.contains(var)) {
                budget.spend(8 * factor.weight())?;
                let (content, primitive) = factor.split_content(var, budget)?;
                if content.degree_in(vars) > 0 {
                    pending.extend([content, primitive]);
                    continue 'factors;
                }
            }
            factors.push(factor);
        }
        Ok(Formula::or(factors.into_iter().map(equation)))
    })
}
