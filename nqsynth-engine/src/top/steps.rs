//! Each method as a step of a program. Generated code names these, and links only those that it names.

use super::{Engine, solve};

use super::fractions;
use crate::limits::{BRIEF_WORK, EARLY_WORK, MOST_LIFTED_POLYS, SHORT_WORK};
use crate::methods::lifting::{Cells, Tower, project_and_solve};
use crate::methods::{Mode, quadrics, search, simplex};
use crate::planner;
use alloc::boxed::Box;
use nqsynth_numeric::arithmetic::dense::Vector;
use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::formula::Signs;

use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::program::{Call, Level, Linked, Method, Shape, System, propose, survey};
use nqsynth_runtime::{Outcome, Values};

pub struct Project(pub Cells);
pub struct Simplex;
pub struct Replan;
pub struct Search;
pub struct Quadrics(pub bool);
pub struct Convex(pub Linked);

pub fn link(method: &planner::Method) -> Linked {
    match method {
        planner::Method::Lift(tower) => Linked::Owned(Box::new(tower.clone())),
        planner::Method::Project(cells) => Linked::Owned(Box::new(Project(*cells))),
        planner::Method::Convex(exact) => Linked::Owned(Box::new(Convex(link(exact)))),
        planner::Method::Simplex => Linked::Static(&Simplex),
        planner::Method::Replan => Linked::Static(&Replan),
        planner::Method::Search => Linked::Static(&Search),
        planner::Method::Quadrics(thorough) => Linked::Owned(Box::new(Quadrics(*thorough))),
    }
}

impl Method for Tower {
    fn solve(&self, system: &System<Shape>, call: &mut Call, effort: Effort) -> Metered<Outcome<()>> {
        let is_large = system.polys.len() > MOST_LIFTED_POLYS && !call.point.inputs().is_empty();
        if is_large {
            // The roots of a large projection cost more than a few boxes, so at first only the atoms cut.
            let levels: Vector<Level> =
                self.levels.iter().map(|&level| Level { end: level.cuts, ..level }).collected();
            if propose::find(call, system, &levels) {
                return Ok(Outcome::Found(()));
            }
            if let Some(outcome) = fractions::search(system, call, EARLY_WORK, effort.main) {
                return Ok(outcome);
            }
        }
        if propose::find(call, system, &self.levels) {
            return Ok(Outcome::Found(()));
        }
        if survey::refutes(call, system, &self.levels) {
            return Ok(Outcome::Infeasible);
        }
        if is_large
            && system.vars.len() > 2
            && let Some(outcome) = fractions::search(system, call, SHORT_WORK, effort.main)
        {
            return Ok(outcome);
        }
        let (lifted, conditions) = system.polys.split_at(self.first_condition());
        let conditions_hold = conditions.iter().all(|condition| !call.sign(condition).meets(Signs::EQ));
        let polys = call.polys(lifted)?;
        let outcome = staged(system, call, effort, &|effort| {
            Tower::solve(self, system, &polys, conditions_hold, &Engine, effort)
        })?;
        Ok(call.keep(outcome))
    }
}

impl Method for Project {
    fn solve(&self, system: &System<Shape>, call: &mut Call, effort: Effort) -> Metered<Outcome<()>> {
        if let Some(outcome) = fractions::search(system, call, SHORT_WORK, effort.main) {
            return Ok(outcome);
        }
        let formula = call.formula(system)?;
        let outcome = staged(system, call, effort, &|effort| {
            project_and_solve(&formula, &system.vars, self.0, &Engine, effort)
        })?;
        Ok(call.keep(outcome))
    }
}

impl Method for Simplex {
    fn solve(&self, system: &System<Shape>, call: &mut Call, effort: Effort) -> Metered<Outcome<()>> {
        Ok(call.keep(simplex::solve(
            &system.formula,
            &call.polys(&system.polys)?,
            &system.vars,
            effort.main,
        )?))
    }
}

impl Method for Replan {
    fn solve(&self, system: &System<Shape>, call: &mut Call, effort: Effort) -> Metered<Outcome<()>> {
        if let Some(outcome) = fractions::search(system, call, SHORT_WORK, effort.main) {
            return Ok(outcome);
        }
        let formula = call.formula(system)?;
        let attempt = effort.attempt(1, |effort| solve(&formula, &system.vars, Mode::Limited, effort));
        Ok(call.keep(attempt.unwrap_or(Outcome::Unknown)))
    }
}

impl Method for Search {
    fn solve(&self, system: &System<Shape>, call: &mut Call, effort: Effort) -> Metered<Outcome<()>> {
        Ok(call.keep(search::solve(&call.formula(system)?, &system.vars, &Engine, effort)))
    }
}

impl Method for Convex {
    fn solve(&self, system: &System<Shape>, call: &mut Call, effort: Effort) -> Metered<Outcome<()>> {
        let outcome = fractions::search(system, call, EARLY_WORK, effort.main);
        outcome.map_or_else(|| self.0.solve(system, call, effort), Ok)
    }
}

impl Method for Quadrics {
    fn solve(&self, system: &System<Shape>, call: &mut Call, effort: Effort) -> Metered<Outcome<()>> {
        let (formula, vars) = (call.formula(system)?.simplified(), &system.vars);
        if !self.0
            && quadrics::are_solvable(&formula, vars)
            && let Ok(outcome @ (Outcome::Found(_) | Outcome::Infeasible)) =
                effort.briefly(2 * BRIEF_WORK, 8, |effort| solve(&formula, vars, Mode::Limited, effort))
        {
            return Ok(call.keep(outcome));
        }
        let outcome = match effort.attempt(2, |effort| quadrics::solve(&formula, vars, &Engine, effort)) {
            Ok(outcome @ (Outcome::Found(_) | Outcome::Infeasible)) => outcome,
            _ if self.0 => solve(&formula, vars, Mode::Thorough, effort)?,
            _ => return Replan.solve(system, call, effort),
        };
        Ok(call.keep(outcome))
    }
}

/// Lifts. If that is not done within a few milliseconds, bounds and a descent get their turn first.
fn staged(
    system: &System<Shape>,
    call: &Call,
    effort: Effort,
    lift: &dyn Fn(Effort) -> Metered<Outcome<Values>>,
) -> Metered<Outcome<Values>> {
    if let Ok(outcome @ (Outcome::Found(_) | Outcome::Infeasible)) = effort.briefly(SHORT_WORK, 8, lift) {
        return Ok(outcome);
    }
    // A search solves subproblems with limits of its own, so it cannot lead back here without end.
    let formula = call.formula(system)?;
    match effort.attempt(4, |effort| search::briefly(&formula, &system.vars, &Engine, effort)) {
        Outcome::Unknown => lift(effort),
        outcome => Ok(outcome),
    }
}
