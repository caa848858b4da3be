//! For systems too large for lifting. Floating point proposes and an exact check decides; interval
//! bounds, or lifting under a limit, may prove that there is no solution.

mod blocks;
pub mod bounds;
mod descent;

mod round;
mod starts;

use super::Top;
use crate::limits::BRIEF_WORK;
use crate::limits::MAX_LEVELS;
use crate::limits::{EARLY_STARTS, LATE_STARTS};
use crate::methods::lifting::{Cells, project_and_solve};
use alloc::vec::Vec;
use bounds::{Bounds, Region};
use descent::Descent;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Effort, Exhausted, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;
pub use round::{Proposal, on_grid, simplest_near};
use starts::Starts;

/// Descents from a fixed sequence of starts, and interval bounds, for one formula.
pub struct Search<'a> {
    pub descent: Descent<'a>,
    starts: Starts,
    bounds: Bounds,
    region: Region,
}

impl<'a> Search<'a> {
    /// `None` if the bounds show that there is no real solution.
    pub fn new(formula: &Formula, system: &'a System<Poly>, effort: Effort) -> Metered<Option<Self>> {
        effort.attempt(4, |effort| {
            let bounds = Bounds::new(formula, &system.vars, effort.main)?;
            Ok(bounds.enclosure(effort.main)?.map(|region| {
                let starts = Starts::new(&system.polys, &region[..system.vars.len()]);
                Self { descent: Descent::new(system), starts, bounds, region }
            }))
        })
    }

    /// The end of the next descent, if that seems to be a solution, with the scale of each variable.
    pub fn propose(&mut self, budget: &Budget) -> Metered<Option<[Vec<f64>; 2]>> {
        let (mut point, scales) = self.starts.next();
        self.descent.rescale(&point, &scales);
        Ok(self.descent.run(&mut point, budget)?.then_some([point, scales]))
    }

    /// The first that `finish` makes of up to `count` descents.
    pub fn first<T>(
        &mut self,
        count: usize,
        formula: &Formula,
        top: &dyn Top,
        effort: Effort,
        mut finish: impl FnMut(&Proposal) -> Metered<Option<T>>,
    ) -> Metered<T> {
        for _ in 0..count {
            if let Some([point, scales]) = self.propose(effort.main)? {
                let descent = &self.descent;
                if let Some(result) = finish(&Proposal {
                    formula,
                    vars: descent.vars(),
                    point: &point,
                    scales: &scales,
                    descent,
                    top,
                })? {
                    return Ok(result);
                }
            }
        }
        Err(Exhausted)
    }

    /// Whether bisection shows that there is no real solution.
    pub fn refutes(&self, effort: Effort) -> bool {
        self.bounds.refute(self.region.clone(), effort.main).is_ok()
    }

    fn rational(
        &mut self,
        count: usize,
        formula: &Formula,
        top: &dyn Top,
        effort: Effort,
    ) -> Metered<Values> {
        self.first(count, formula, top, effort, |proposal| proposal.make_exact(effort))
    }
}

/// A short search, to come before a projection that may take long.
pub fn briefly(formula: &Formula, vars: &[Var], top: &dyn Top, effort: Effort) -> Outcome<Values> {
    let system = System::new(formula, vars);
    let mut search = match Search::new(formula, &system, effort) {
        Ok(Some(search)) => search,
        Ok(None) => return Outcome::Infeasible,
        Err(Exhausted) => return Outcome::Unknown,
    };
    match effort.briefly(BRIEF_WORK, 8, |effort| search.rational(EARLY_STARTS, formula, top, effort)) {
        Ok(values) => Outcome::Found(values),
        _ if effort.briefly(BRIEF_WORK, 8, |effort| search.refutes(effort)) => Outcome::Infeasible,
        _ => Outcome::Unknown,
    }
}

/// Solves a formula without parameters. Each stage takes a share of the extra work that is left.
pub fn solve(formula: &Formula, vars: &[Var], top: &dyn Top, effort: Effort) -> Outcome<Values> {
    stages(formula, vars, top, effort).unwrap_or(Outcome::Unknown)
}

fn stages(formula: &Formula, vars: &[Var], top: &dyn Top, effort: Effort) -> Metered<Outcome<Values>> {
    let system = System::new(formula, vars);
    let Some(mut search) = Search::new(formula, &system, effort)? else { return Ok(Outcome::Infeasible) };
    if let Ok(values) = effort.attempt(6, |effort| search.rational(EARLY_STARTS, formula, top, effort)) {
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
    if effort.attempt(4, |effort| search.refutes(effort)) {
        return Ok(Outcome::Infeasible);
    }
    if let Ok(values) = effort.attempt(4, |effort| search.rational(LATE_STARTS, formula, top, effort)) {
        return Ok(Outcome::Found(values));
    }
    if dimensions == 3 || dimensions > 3 && vars.len() <= MAX_LEVELS {
        exactly()
    } else {
        Ok(Outcome::Unknown)
    }
}
