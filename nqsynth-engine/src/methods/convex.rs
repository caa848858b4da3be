//! Which quadratics are convex, by exact diagonalisation.

use crate::algebra::quadratic::Form;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};

/// Whether this is a linear or a convex quadratic function.
pub fn is_convex_function(poly: &Poly, vars: &[Var], budget: &Budget) -> Metered<bool> {
    let own: Vec<Var> = vars.iter().copied().filter(|&var| poly.has(var)).collected();
    Ok(match poly.degree_in(vars) {
        2 => Form::of(poly, &own).leading().is_semidefinite(budget)?,
        degree => degree < 2,
    })
}

/// Whether a formula without parameters is a conjunction of convex inequalities of degree at most two.
pub fn is_convex_set(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<bool> {
    let facts = formula.facts();
    for &(poly, signs) in &facts {
        if signs.is_symmetric()
            || !is_convex_function(&if signs.meets(Signs::GT) { -poly } else { poly.clone() }, vars, budget)?
        {
            return Ok(false);
        }
    }
    Ok(facts.len() == formula.atoms().count())
}
