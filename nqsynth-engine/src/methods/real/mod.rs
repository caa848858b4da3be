//! Real solutions of a formula without parameters. `docs/real-solutions.md` has the argument.

mod certify;
mod decompose;
mod disjunctions;
mod monotone;

use super::covering::{self, Axis, ORDERS, Range, Role, axes};
use super::search::Search;
use super::{Top, convex};
use crate::algebra::solution::Solution;
use crate::limits::{BRIEF_WORK, EARLY_STARTS, LATE_STARTS, MOST_COVERED_FIRST, QUICK_WORK};
use alloc::vec::Vec;
use decompose::{Depth, decompose};
use nqsynth_runtime::Outcome;
use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::formula::{Formula, Node};
use nqsynth_runtime::poly::Var;
use nqsynth_runtime::program::System;

pub use decompose::generic_parts;

/// A formula to solve for `vars`, with quantified variables inside them.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub formula: &'a Formula,
    pub vars: &'a [Var],
    pub inner: &'a [Axis],
}

type Answer = Metered<Outcome<Solution>>;

/// Never `Unknown` if the main budget lasts.
pub fn solve(problem: Problem, top: &dyn Top, effort: Effort) -> Answer {
    decompose(problem, Depth::Linear, effort, &|part, effort| stages(part, top, effort))
}

/// Visits the solutions that descents from many starts lead to. One may come several times.
pub fn sample(
    formula: &Formula,
    vars: &[Var],
    top: &dyn Top,
    effort: Effort,
    visit: &mut dyn FnMut(Solution) -> Metered<()>,
) -> Metered<()> {
    let system = System::new(formula, vars);
    let Some(mut search) = Search::new(formula, &system, effort)? else { return Ok(()) };
    search.first(LATE_STARTS, formula, top, effort, |proposal| {
        certify::near(proposal, effort)?.map(&mut *visit).transpose()?;
        Ok(None)
    })
}

/// Returns from the function if the attempt decides.
macro_rules! attempt {
    ($answer:expr) => {
        if let Ok(outcome @ (Outcome::Found(_) | Outcome::Infeasible)) = $answer {
            return Ok(outcome);
        }
    };
}

/// Cheap attempts come first, and each takes a share of the extra work that is left.
fn stages(problem: Problem, top: &dyn Top, effort: Effort) -> Answer {
    let Problem { formula, vars, inner } = problem;
    if vars.len() + inner.len() == 1 || !inner.is_empty() {
        return cover(problem, 0, effort);
    }
    if vars.len() <= MOST_COVERED_FIRST {
        attempt!(effort.briefly(QUICK_WORK, 16, |effort| cover(problem, 0, effort)));
    }
    let system = System::new(formula, vars);
    let mut search = match Search::new(formula, &system, effort) {
        Ok(None) => return Ok(Outcome::Infeasible),
        search => search.ok().flatten(),
    };
    let descend = |search: &mut Option<Search>, count, effort: Effort| match search {
        Some(search) => search
            .first(count, formula, top, effort, |proposal| certify::near(proposal, effort))
            .map(Outcome::Found),
        None => Ok(Outcome::Unknown),
    };
    let refute = |search: &Option<Search>, most| match effort
        .briefly(most, 6, |effort| search.as_ref().is_some_and(|search| search.refutes(effort)))
    {
        true => Answer::Ok(Outcome::Infeasible),
        false => Ok(Outcome::Unknown),
    };
    attempt!(effort.briefly(4 * BRIEF_WORK, 12, |effort| descend(&mut search, EARLY_STARTS, effort)));
    if effort.attempt(12, |effort| convex::refutes(formula, vars, effort.main)) == Ok(true) {
        return Ok(Outcome::Infeasible);
    }
    attempt!(refute(&search, QUICK_WORK));
    let is_conjunction = !formula.nodes().iter().any(|node| matches!(node, Node::Or(_)));
    for (most, starts) in [(BRIEF_WORK, LATE_STARTS / 4), (u64::MAX, LATE_STARTS)] {
        attempt!(effort.briefly(most, 8, |effort| eliminate_and_cover(problem, 0, top, effort)));
        if !is_conjunction || most == BRIEF_WORK {
            attempt!(effort.briefly(most.saturating_mul(4), 3, |effort| disjunctions::solve(
                problem,
                is_conjunction,
                top,
                effort
            )));
        }
        for rule in 0..ORDERS {
            attempt!(effort.briefly(most, 8, |effort| cover(problem, rule, effort)));
        }
        attempt!(effort.briefly(most, 6, |effort| descend(&mut search, starts, effort)));
        attempt!(refute(&search, most));
    }
    eliminate_and_cover(problem, 1, top, effort)
}

/// A covering whose variables are in the order that `rule` gives.
fn cover(Problem { formula, vars, inner }: Problem, rule: usize, effort: Effort) -> Answer {
    let order = covering::order(formula, vars, rule);
    let axes: Vec<Axis> = axes(&order, Range::Real, Role::Witness).chain(inner.iter().copied()).collect();
    Ok(covering::find(formula, &axes, effort.main)?
        .map_or(Outcome::Infeasible, |point| Outcome::Found(Solution::from(point))))
}

/// Eliminates every variable that an equation defines. Equations that depended on others are gone then,
/// so a descent gets another chance.
fn eliminate_and_cover(problem: Problem, rule: usize, top: &dyn Top, effort: Effort) -> Answer {
    decompose(problem, Depth::Curved, effort, &|part, effort| {
        if part.vars.len() > 2
            && part.inner.is_empty()
            && let Some(formula) = monotone::relaxed(part.formula, part.vars, effort.main)?
        {
            let relaxed = Problem { formula: &formula, ..part };
            if let Ok(Outcome::Infeasible) =
                effort.attempt(2, |effort| eliminate_and_cover(relaxed, rule, top, effort))
            {
                return Ok(Outcome::Infeasible);
            }
        }
        if part.vars.len() > 2 && part.vars.len() < problem.vars.len() {
            let system = System::new(part.formula, part.vars);
            match Search::new(part.formula, &system, effort) {
                Ok(None) => return Ok(Outcome::Infeasible),
                Ok(Some(mut search)) => attempt!(effort.briefly(QUICK_WORK, 8, |effort| {
                    search
                        .first(EARLY_STARTS, part.formula, top, effort, |proposal| {
                            certify::near(proposal, effort)
                        })
                        .map(Outcome::Found)
                })),
                Err(_) => {}
            }
        }
        cover(part, rule, effort)
    })
}
