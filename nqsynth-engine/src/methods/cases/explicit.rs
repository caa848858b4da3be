//! Substitutes every variable that an equation gives in terms of the others, so that a covering has fewer levels.

use super::{best_definition, eliminate, equation};
use crate::algebra::algebraic::Algebraic;
use crate::algebra::solution::Solution;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Last, Poly, Var, remainders};

/// The weight of all cases together, at which they take about 20 MB. No limit pays for covering them.
const MOST_HELD: u64 = 200_000;

/// A case of a formula. Each of its solutions extends to exactly one of the formula, which no other case has.
pub struct Reduced {
    pub formula: Formula,
    /// The variables that have gone, with their equations, in the order in which those are to be solved.
    definitions: Vec<(Var, Poly)>,
}

/// The cases of a formula without those of `vars` that an equation in `vars` alone gives. One of them always stays.
pub fn reduced(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<Vec<Reduced>> {
    let mut cases = Vec::new();
    for Reduced { formula, definitions } in
        substitute(Reduced { formula: formula.clone(), definitions: Vec::new() }, vars, budget)?
    {
        let formula = Formula::and([implied(&formula, vars, budget)?, formula]);
        cases.extend(substitute(Reduced { formula, definitions }, vars, budget)?);
    }
    Ok(cases)
}

/// What follows from two equations in the same two variables: their resultant is zero, and so is their remainder that
/// is linear in one variable, which then gives that.
fn implied(formula: &Formula, vars: &[Var], budget: &Budget) -> Metered<Formula> {
    let is_curve = |(poly, signs): &(&Poly, Signs)| {
        *signs == Signs::EQ && poly.vars().len() == 2 && poly.vars().iter().all(|var| vars.contains(var))
    };
    let curves: Vec<&Poly> = formula.facts().into_iter().filter(is_curve).map(|(poly, _)| poly).collected();
    let mut pairs = curves.iter().enumerate().flat_map(|(i, &a)| curves[..i].iter().map(move |&b| (a, b)));
    let Some((a, b)) = pairs.find(|(a, b)| a.vars() == b.vars()) else { return Ok(Formula::constant(true)) };
    let var = a.vars().into_iter().min_by_key(|&var| a.degree(var) * b.degree(var)).ok_or(Exhausted)?;
    let mut linear = Poly::ZERO;
    let last = remainders(a, b, var, budget, &mut |parts, _| {
        if parts.len() == 2 {
            linear = Poly::from_coefficients(var, parts.to_vec());
        }
    })?;
    Ok(match last {
        Last::Resultant(resultant) => Formula::and([equation(resultant), equation(linear)]),
        Last::Divisor(_) => Formula::constant(true),
    })
}

fn substitute(start: Reduced, vars: &[Var], budget: &Budget) -> Metered<Vec<Reduced>> {
    let left: Vec<Var> = vars.iter().copied().filter(|&var| start.keeps(var)).collected();
    let (mut pending, mut cases, mut held) = (vec![(start, left)], Vec::new(), 0);
    while let Some((own, vars)) = pending.pop() {
        budget.spend((60 + vars.len() as u64) * own.formula.weight())?;
        let applies =
            |(poly, _): &(&Poly, Var)| vars.len() > 1 && poly.vars().iter().all(|var| vars.contains(var));
        let Some((poly, var)) = best_definition(&own.formula, &vars).filter(applies) else {
            held += own.formula.weight();
            if held > MOST_HELD && budget.is_limited() {
                return Err(Exhausted);
            }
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
