//! For systems too large for lifting. Floating point proposes and an exact check decides; interval
//! bounds, or lifting under a limit, may prove that there is no solution.

mod blocks;
mod bounds;
mod descent;

mod round;
mod starts;

use super::Top;
use crate::limits::MAX_LEVELS;
use crate::limits::{EARLY_STARTS, LATE_STARTS};
use crate::methods::lifting::{Cells, project_and_solve};
use bounds::Bounds;
use descent::Descent;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Effort, Exhausted, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::program::System;
use round::Proposal;
use starts::Starts;

/// Solves a formula without parameters. Each stage takes a share of the extra work that is left.
pub fn solve(formula: &Formula, vars: &[Var], top: &dyn Top, effort: Effort) -> Outcome<Values> {
    stages(formula, vars, top, effort).unwrap_or(Outcome::Unknown)
}

fn stages(formula: &Formula, vars: &[Var], top: &dyn Top, effort: Effort) -> Metered<Outcome<Values>> {
    let (bounds, region) = effort.attempt(4, |effort| {
        let bounds = Bounds::new(formula, vars, effort.main)?;
        bounds.enclosure(effort.main).map(|region| (bounds, region))
    })?;
    let Some(region) = region else { return Ok(Outcome::Infeasible) };
    let system = System::new(formula, vars);
    let mut descent = Descent::new(&system);
    let mut starts = Starts::new(&system.polys, &region[..vars.len()]);
    let mut descend = |count: usize, effort: Effort| -> Metered<Values> {
        for _ in 0..count {
            let (mut point, scales) = starts.next();
            descent.rescale(&point, &scales);
            if descent.run(&mut point, effort.main)?
                && let Some(values) = (Proposal { formula, vars, point: &point, scales: &scales, top })
                    .make_exact(&descent, effort)?
            {
                return Ok(values);
            }
        }
        Err(Exhausted)
    };
    if let Ok(values) = effort.attempt(6, |effort| descend(EARLY_STARTS, effort)) {
        return Ok(Outcome::Found(values));
    }
    // Equations may leave so few dimensions that eliminating and lifting decide.
    let equations = formula.facts().iter().filter(|&&(_, signs)| signs == Signs::EQ).count();
    let dimensions = vars.len().saturating_sub(equations);
    let exactly = || {
        effort.attempt(3, |effort| project_and_solve(formula, vars, Cells::of(formula, vars), top, effort))
    };
    if dimensions <= 2
        && let Ok(outcome @ (Outcome::Found(_) | Outcome::Infeasible)) = exactly()
    {
        return Ok(outcome);
    }
    if effort.attempt(4, |effort| bounds.refute(region.clone(), effort.main)).is_ok() {
        return Ok(Outcome::Infeasible);
    }
    if let Ok(values) = effort.attempt(4, |effort| descend(LATE_STARTS, effort)) {
        return Ok(Outcome::Found(values));
    }
    if dimensions == 3 || dimensions > 3 && vars.len() <= MAX_LEVELS {
        exactly()
    } else {
        Ok(Outcome::Unknown)
    }
}
