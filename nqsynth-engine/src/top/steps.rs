//! Each method as a step of a program. Generated code names these, and links only those that it names.

use super::{Engine, solve};
use crate::methods::lifting::{Cells, Tower, project_and_solve};
use crate::methods::{Mode, search, simplex};
use crate::planner;
use alloc::boxed::Box;
use nqsynth_runtime::Outcome;
use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::formula::Signs;
use nqsynth_runtime::program::{Call, Linked, Method, Shape, System, propose};

pub struct Project(pub Cells);
pub struct Simplex;
pub struct Replan;
pub struct Search;

pub fn link(method: &planner::Method) -> Linked {
    match method {
        planner::Method::Lift(tower) => Linked::Owned(Box::new(tower.clone())),
        planner::Method::Project(cells) => Linked::Owned(Box::new(Project(*cells))),
        planner::Method::Simplex => Linked::Static(&Simplex),
        planner::Method::Replan => Linked::Static(&Replan),
        planner::Method::Search => Linked::Static(&Search),
    }
}

impl Method for Tower {
    fn solve(&self, system: &System<Shape>, call: &mut Call, effort: Effort) -> Metered<Outcome<()>> {
        if propose::find(call, system, &self.levels) {
            return Ok(Outcome::Found(()));
        }
        let (lifted, conditions) = system.polys.split_at(self.first_condition());
        let conditions_hold = conditions.iter().all(|condition| call.sign(condition) != Signs::EQ);
        Ok(call.keep(Tower::solve(self, system, &call.polys(lifted), conditions_hold, &Engine, effort)?))
    }
}

impl Method for Project {
    fn solve(&self, system: &System<Shape>, call: &mut Call, effort: Effort) -> Metered<Outcome<()>> {
        Ok(call.keep(project_and_solve(&call.formula(system), &system.vars, self.0, &Engine, effort)?))
    }
}

impl Method for Simplex {
    fn solve(&self, system: &System<Shape>, call: &mut Call, effort: Effort) -> Metered<Outcome<()>> {
        Ok(call.keep(simplex::solve(&system.formula, &call.polys(&system.polys), &system.vars, effort.main)?))
    }
}

impl Method for Replan {
    fn solve(&self, system: &System<Shape>, call: &mut Call, effort: Effort) -> Metered<Outcome<()>> {
        let formula = call.formula(system);
        let attempt = effort.attempt(1, |effort| solve(&formula, &system.vars, Mode::Limited, effort));
        Ok(call.keep(attempt.unwrap_or(Outcome::Unknown)))
    }
}

impl Method for Search {
    fn solve(&self, system: &System<Shape>, call: &mut Call, effort: Effort) -> Metered<Outcome<()>> {
        Ok(call.keep(search::solve(&call.formula(system), &system.vars, &Engine, effort)))
    }
}
