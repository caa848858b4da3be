//! Substitutes every variable that an equation gives in terms of the others, so that a covering has fewer levels.

use super::{best_definition, eliminate};
use crate::algebra::algebraic::Algebraic;
use crate::algebra::solution::Solution;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::poly::{Poly, Var};

/// A case of a formula. Each of its solutions extends to exactly one of the formula, which no other case has.
pub struct Reduced {
    pub formula: Formula,
    /// The variables that have gone, with their equations, in the order in which those are to be solved.
    definitions: Vec<(Var, Poly)>,
}

/// The cases of a formula without those of `vars` that an equation in `vars` alone gives. One of them always stays.
pub fn reduced(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<Vec<Reduced>> {
    let mut pending = vec![(Reduced { formula: formula.clone(), definitions: Vec::new() }, vars.to_vec())];
    let mut cases = Vec::new();
    while let Some((own, vars)) = pending.pop() {
        budget.spend((60 + vars.len() as u64) * own.formula.weight())?;
        let applies =
            |(poly, _): &(&Poly, Var)| vars.len() > 1 && poly.vars().iter().all(|var| vars.contains(var));
        let Some((poly, var)) = best_definition(&own.formula, &vars).filter(applies) else {
            cases.push(own);
            continue;
        };
        for case in eliminate(&own.formula, &vars, poly, var, budget)?.into_iter().rev() {
            let mut definitions = own.definitions.clone();
            if case.vars.len() < vars.len() {
                definitions.insert(0, (var, poly.clone()));
            }
            pending.push((Reduced { formula: case.formula.simplified(), definitions }, case.vars));
        }
    }
    Ok(cases)
}

impl Reduced {
    pub fn keeps(&self, var: Var) -> bool {
        self.definitions.iter().all(|(own, _)| *own != var)
    }

    /// The solution of the whole formula over one of this case.
    pub fn extend(&self, point: Algebraic, budget: &Budget) -> Metered<Solution> {
        let mut solution = Solution::from(point);
        self.definitions.iter().try_for_each(|(var, poly)| solution.define(*var, poly, budget))?;
        Ok(solution)
    }
}
