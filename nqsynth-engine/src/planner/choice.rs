//! Picks the method for a group that cannot be simplified.

use super::{Method, Plan, trial};
use crate::limits::MAX_LEVELS;
use crate::limits::{MAX_TERMS, PROJECTION_WORK};
use crate::methods::Mode;
use crate::methods::lifting::{Cells, Tower};
use nqsynth_runtime::budget::{Budget, Exhausted, Metered};
use nqsynth_runtime::formula::Formula;

use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::{Step, System};

pub fn choose(formula: &Formula, vars: &[Var], cells: Cells, mode: Mode, budget: &Budget) -> Metered<Plan> {
    match mode {
        Mode::Limited => Ok(Step::Method(Method::Search, System::new(formula, vars))),
        Mode::Thorough => Tower::project(formula, vars, cells, budget).map(lift),
        Mode::Build if vars.len() > MAX_LEVELS => Err(Exhausted),
        Mode::Build => at_build_time(formula, vars, cells, budget),
    }
}

fn at_build_time(formula: &Formula, vars: &[Var], cells: Cells, budget: &Budget) -> Metered<Plan> {
    if let Ok(tower) = budget.share(PROJECTION_WORK, |budget| Tower::project(formula, vars, cells, budget)) {
        let step = lift(trial::affordable(tower)?);
        if is_compact(step.all_polys(), formula) {
            return Ok(step);
        }
    }
    trial::project(&trial::generic(formula, vars, budget)?, vars, cells, budget)?;
    Ok(Step::Method(Method::Project(cells), System::new(formula, vars)))
}

fn lift((tower, system): (Tower, System<Poly>)) -> Plan {
    Step::Method(Method::Lift(tower), system)
}

/// Whether the polynomials of a plan for `formula` are small enough to become code.
pub fn is_compact<'a>(polys: impl Iterator<Item = &'a Poly>, formula: &Formula) -> bool {
    let given: usize = formula.atoms().map(|(poly, _)| poly.term_count()).sum();
    polys.map(Poly::term_count).sum::<usize>() <= given + MAX_TERMS
}
