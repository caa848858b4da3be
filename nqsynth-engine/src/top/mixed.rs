//! Whole variables, alone or beside others: the rest is solved for each choice of them.

use super::Engine;
use crate::algebra::solution::Solution;
use crate::limits::BRIEF_WORK;
use crate::methods::real::{self, Problem};
use crate::methods::task::{Kind, Task};
use crate::methods::whole;
use nqsynth_runtime::budget::{Budget, Effort, Metered};
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::{Outcome, Values};

/// A real solution, whatever the types of the outputs.
pub fn relaxation(task: &Task, formula: &Formula, effort: Effort) -> Metered<Outcome<Solution>> {
    real::solve(
        Problem { formula, vars: &task.unknowns(), inner: &task.axes(Kind::is_inner) },
        &Engine,
        effort,
    )
}

/// Whether the whole variables must be chosen one by one. Otherwise those of any real solution can be rounded down.
pub fn needs_choices(task: &Task, formula: &Formula) -> bool {
    let whole = task.vars(Kind::is_whole);
    !whole.is_empty()
        && (whole.len() == task.unknowns().len()
            || whole::isolated(formula, &whole) != whole
            || task.has(|kind| kind == Kind::Floor))
}

/// Visits each choice of the whole variables with the task that is left.
pub fn each_whole(
    task: &Task,
    formula: &Formula,
    budget: &Budget,
    visit: &mut dyn FnMut(&Values, Option<Task>) -> Metered<bool>,
) -> Metered<bool> {
    let (whole, inner) = (task.vars(Kind::is_whole), task.vars(Kind::is_inner));
    let others = task.vars(|kind| !kind.is_whole() && (kind.is_output() || kind.is_hidden()));
    let (_, outer) = formula.split_by(&inner);
    let is_settled = others.is_empty() && inner.is_empty();
    whole::enumerate(&outer, &whole, &others, budget, &mut |fixed| {
        visit(fixed, (!is_settled).then(|| task.at(fixed, budget)).transpose()?)
    })
}

/// Solves what is left for one choice of the whole variables, if anything is.
pub type Rest<'a, T> = &'a dyn Fn(&Values, Option<Task>, Effort) -> Metered<Outcome<T>>;

/// One solution, by going through the choices or by `cover`, which is a covering of the whole formula.
pub fn solve<T>(
    task: &Task,
    formula: &Formula,
    rest: Rest<T>,
    cover: &dyn Fn(Effort) -> Metered<Outcome<T>>,
    effort: Effort,
) -> Metered<Outcome<T>> {
    let enumerate = |effort: Effort| {
        let mut outcome = Outcome::Infeasible;
        each_whole(task, formula, effort.main, &mut |fixed, left| {
            match rest(fixed, left, effort)? {
                Outcome::Infeasible => {}
                other => outcome = other,
            }
            Ok(matches!(outcome, Outcome::Found(_)))
        })?;
        Ok(outcome)
    };
    // With one whole output, a covering steps over whole intervals at once, and always ends.
    if task.vars(Kind::is_whole) == task.vars(Kind::is_output)
        && task.vars(Kind::is_output).len() == 1
        && task.has(|kind| kind.is_hidden() || kind.is_inner())
    {
        return cover(effort);
    }
    if task.unknowns().len() == 1 || formula.atoms().all(|(poly, _)| poly.total_degree(&|_| true) <= 1) {
        return enumerate(effort);
    }
    let refute = |effort: Effort| {
        Ok(if matches!(relaxation(task, formula, effort)?, Outcome::Infeasible) {
            Outcome::Infeasible
        } else {
            Outcome::Unknown
        })
    };
    let attempts: [&dyn Fn(Effort) -> _; 3] = [&enumerate, cover, &refute];
    for attempt in attempts {
        if let Ok(outcome @ (Outcome::Found(_) | Outcome::Infeasible)) =
            effort.briefly(4 * BRIEF_WORK, 4, attempt)
        {
            return Ok(outcome);
        }
    }
    enumerate(effort)
}
