//! Takes a formula apart: into independent groups, and without the variables that equations define.

use super::{Answer, Problem};
use crate::algebra::solution::Solution;
use crate::methods::cases::{best_definition, eliminate, groups, split_products};
use crate::methods::covering::Axis;
use crate::methods::simplex;
use alloc::vec::Vec;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::budget::{Effort, Exhausted, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::program::System;

/// Which equations are substituted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Only linear ones. Others raise degrees, which ruins a descent.
    Linear,
    Curved,
}

/// `part` solves what is left that is not linear.
pub fn decompose(
    problem: Problem,
    depth: Depth,
    effort: Effort,
    part: &dyn Fn(Problem, Effort) -> Answer,
) -> Answer {
    let all: Vec<Var> =
        problem.vars.iter().copied().chain(problem.inner.iter().map(|axis| axis.var)).collected();
    effort.main.spend((60 + all.len() as u64) * problem.formula.weight())?;
    let (guard, groups) = groups(&split_products(&problem.formula.simplified(), &all, effort.main)?, &all);
    if guard.value() == Some(false) {
        return Ok(Outcome::Infeasible);
    }
    let mut whole = Ok(Outcome::Found(Solution::from(&[][..])));
    for (formula, members) in groups {
        let vars: Vec<Var> = members.iter().copied().filter(|var| problem.vars.contains(var)).collected();
        let inner: Vec<Axis> =
            problem.inner.iter().copied().filter(|axis| members.contains(&axis.var)).collected();
        whole = match (
            whole,
            group(Problem { formula: &formula, vars: &vars, inner: &inner }, depth, effort, part),
        ) {
            (_, Ok(Outcome::Infeasible)) => return Ok(Outcome::Infeasible),
            (Ok(Outcome::Found(known)), Ok(Outcome::Found(more))) => {
                known.joined(more, effort.main).map(Outcome::Found)
            }
            // A later group may still prove that there is no solution.
            (Err(Exhausted), _) | (_, Err(Exhausted)) => Err(Exhausted),
            _ => Ok(Outcome::Unknown),
        };
    }
    whole
}

fn group(
    problem @ Problem { formula, vars, inner }: Problem,
    depth: Depth,
    effort: Effort,
    part: &dyn Fn(Problem, Effort) -> Answer,
) -> Answer {
    if formula.value().is_some() {
        return Ok(Outcome::Found(Solution::from(
            &vars.iter().map(|&var| (var, Rat::ZERO)).collected::<Vec<_>>()[..],
        )));
    }
    if inner.is_empty() && vars.len() > 2 && formula.atoms().all(|(poly, _)| poly.degree_in(vars) <= 1) {
        let system = System::new(formula, vars);
        return Ok(simplex::solve(&system.formula, &system.polys, vars, effort.main)?
            .map(|values| Solution::from(&values[..])));
    }
    let definition =
        best_definition(formula, vars).filter(|(poly, _)| inner.iter().all(|axis| !poly.has(axis.var)));
    let Some((poly, var)) = definition
        .filter(|(poly, _)| vars.len() > 1 && (depth == Depth::Curved || poly.degree_in(vars) == 1))
    else {
        return part(problem, effort);
    };
    let mut outcome = Outcome::Infeasible;
    for case in eliminate(formula, vars, poly, var, effort.main)? {
        match decompose(Problem { formula: &case.formula, vars: &case.vars, inner }, depth, effort, part)? {
            Outcome::Found(mut solution) => {
                if case.vars.len() < vars.len() {
                    solution.define(var, poly, effort.main)?;
                }
                return Ok(Outcome::Found(solution));
            }
            Outcome::Unknown => outcome = Outcome::Unknown,
            Outcome::Infeasible => {}
        }
    }
    Ok(outcome)
}

/// The parts that a covering would have to decide, if none had a solution.
pub fn generic_parts(problem: Problem, effort: Effort) -> Metered<Vec<Formula>> {
    let parts = core::cell::RefCell::new(Vec::new());
    let _ = decompose(problem, Depth::Curved, effort, &|part, _| {
        parts.borrow_mut().push(part.formula.clone());
        Ok(Outcome::Unknown)
    })?;
    Ok(parts.into_inner())
}
