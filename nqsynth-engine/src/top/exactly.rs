//! The exact methods for each kind of goal. Generated code names one of these, and links no other.

use super::answer::{Answer, Status};
use super::run::Run;
use super::{Engine, find, floats, list};
use crate::methods::task::{Kind, Task};
use crate::methods::{optimise, units};
use crate::planner::query::{Goal, Query};
use nqsynth_runtime::budget::Effort;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::{Optimum, Outcome, Solutions, Values};

/// It returns `None` if the spec cannot be expanded.
pub type Exactly = fn(&Run, Effort) -> Option<Answer>;

/// The function for a goal, with its name.
pub fn link<P>(goal: Goal, query: Option<&Query<P>>) -> (Exactly, &'static str) {
    match goal {
        Goal::One => (one, "one"),
        Goal::All => (all, "all"),
        Goal::Least { .. } if query.is_some_and(Query::is_polyhedron) => {
            (least_in_polyhedron, "least_in_polyhedron")
        }
        Goal::Least { .. } => (least, "least"),
    }
}

pub fn one(run: &Run, effort: Effort) -> Option<Answer> {
    let task = &run.task(effort.extra)?;
    Some(match find::from(task, run.searched().and_then(|searched| searched.near.as_deref()), effort) {
        Ok(Outcome::Found(values)) => answer(task, Status::Found, [values]),
        Ok(Outcome::Infeasible) => Status::Infeasible.into(),
        _ => Status::Unknown.into(),
    })
}

pub fn all(run: &Run, effort: Effort) -> Option<Answer> {
    let task = &run.task(effort.extra)?;
    Some(match list::list(task, effort) {
        Solutions::All(solutions) => answer(task, Status::Found, solutions),
        Solutions::Partial(solutions) => answer(task, Status::Unproved, solutions),
    })
}

pub fn least(run: &Run, effort: Effort) -> Option<Answer> {
    let Goal::Least { tolerance, nonnegative } = &run.goal() else { return None };
    let task = &run.task(effort.extra)?;
    // Under a guarantee, the exact methods need no start, and their own answer may be the simpler one.
    let incumbent = run.searched().filter(|searched| !task.thorough && !searched.answer.is_empty());
    let outputs = task.vars(Kind::is_output).into_iter();
    let start = incumbent
        .map(|searched| units::converted(task, outputs.zip(searched.answer.fractions()).collected()));
    let lower_bound = nonnegative.then_some(Rat::ZERO);
    Some(of_optimum(task, optimise::solve(task, tolerance, lower_bound, start, &Engine, effort)))
}

pub fn least_in_polyhedron(run: &Run, effort: Effort) -> Option<Answer> {
    let Goal::Least { tolerance, .. } = &run.goal() else { return None };
    let task = &run.task(effort.extra)?;
    Some(of_optimum(task, optimise::polyhedron::solve(task, tolerance, floats::on_any_cell, effort)))
}

fn of_optimum(task: &Task, optimum: Optimum<Values>) -> Answer {
    match optimum {
        Optimum::Best(values) => answer(task, Status::Found, [values]),
        Optimum::Feasible(values) => answer(task, Status::Unproved, [values]),
        Optimum::Unbounded => Status::Unbounded.into(),
        Optimum::Infeasible => Status::Infeasible.into(),
        Optimum::Unknown => Status::Unknown.into(),
    }
}

/// The answer with these solutions of a task.
fn answer(task: &Task, status: Status, solutions: impl IntoIterator<Item = Values>) -> Answer {
    Answer::exact(status, solutions.into_iter().map(|values| units::restored(task, values)))
}
