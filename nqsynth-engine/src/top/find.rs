//! One solution of a task, by the types of its outputs.

use super::{Engine, solve};
use crate::algebra::algebraic::Algebraic;
use crate::algebra::solution::Solution;
use crate::limits::BRIEF_WORK;
use crate::methods::covering::{self, Event};
use crate::methods::lifting::{Cells, project_and_solve};
use crate::methods::real::{self, Problem};
use crate::methods::task::{Kind, Task};
use crate::methods::{Mode, rounding, whole};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Budget, Effort, Metered};
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;
use nqsynth_runtime::{Outcome, Values, algorithm1};

/// The same as [`find`], but the whole outputs of a real solution, which is `near`, get the first try.
pub fn from(task: &Task, near: Option<&[f64]>, effort: Effort) -> Metered<Outcome<Values>> {
    let outputs =
        task.kinds.iter().zip(near.unwrap_or_default()).filter(|((_, kind), _)| *kind == Kind::Whole);
    let fixed: Values = outputs
        .filter_map(|((var, _), &x)| Some((*var, Rat::from_f64(x).filter(|x| x.den.is_one())?)))
        .collect();
    let rest = |effort: Effort| find(&task.at(&fixed, effort.main)?, &Formula::constant(true), effort);
    if !fixed.is_empty()
        && let Ok(Outcome::Found(rest)) = effort.briefly(BRIEF_WORK, 8, rest)
    {
        return Ok(Outcome::Found(joined(task, &fixed, rest)));
    }
    find(task, &Formula::constant(true), effort)
}

/// The values are in the order of their variables.
pub fn find(task: &Task, extra: &Formula, effort: Effort) -> Metered<Outcome<Values>> {
    if let [(var, Kind::Whole)] = task.kinds[..] {
        let spans =
            whole::ranges(&Formula::and([task.formula.clone(), extra.clone()]), &Poly::ONE, effort.main)?;
        return Ok(spans
            .first()
            .map_or(Outcome::Infeasible, |span| Outcome::Found(vec![(var, whole::central(span).into())])));
    }
    if let [(var, Kind::Rational)] = task.kinds[..] {
        let System { polys, formula, .. } =
            System::new(&Formula::and([task.formula.clone(), extra.clone()]), &[]);
        let value = algorithm1::solve(&formula, &polys, effort.main)?;
        return Ok(value.map_or(Outcome::Infeasible, |value| Outcome::Found(vec![(var, value)])));
    }
    let whole = task.vars(Kind::is_whole);
    let formula = whole::tightened(&task.working(extra), &whole);
    if formula.value() == Some(false) {
        return Ok(Outcome::Infeasible);
    }
    if !whole.is_empty()
        && (whole.len() == task.unknowns().len()
            || whole::isolated(&formula, &whole) != whole
            || task.has(|kind| kind == Kind::Floor))
    {
        return with_whole(task, &formula, extra, effort);
    }
    if task.has(|kind| kind == Kind::Rational) {
        rational(task, &formula, effort)
    } else {
        real(task, &formula, effort)
    }
}

/// A real solution, whatever the types of the outputs.
pub fn relaxation(task: &Task, formula: &Formula, effort: Effort) -> Metered<Outcome<Solution>> {
    real::solve(
        Problem { formula, vars: &task.unknowns(), inner: &task.axes(Kind::is_inner) },
        &Engine,
        effort,
    )
}

fn real(task: &Task, formula: &Formula, effort: Effort) -> Metered<Outcome<Values>> {
    match relaxation(task, formula, effort)? {
        Outcome::Found(_) if !task.has(Kind::is_output) => Ok(Outcome::Found(Vec::new())),
        Outcome::Found(mut solution) => match rounding::round(task, &mut solution, effort.main)? {
            Some(values) => Ok(Outcome::Found(values)),
            // That solution is too thin or too large for floats, but another may not be.
            None if task.thorough && task.unknowns().len() <= crate::limits::MAX_LEVELS => {
                cover(task, formula, effort)
            }
            None => Ok(effort.attempt(2, |effort| cover(task, formula, effort)).unwrap_or(Outcome::Unknown)),
        },
        Outcome::Infeasible => Ok(Outcome::Infeasible),
        Outcome::Unknown => Ok(Outcome::Unknown),
    }
}

/// Whole variables among these are rounded down.
fn rational(task: &Task, formula: &Formula, effort: Effort) -> Metered<Outcome<Values>> {
    let (vars, outputs) = (task.unknowns(), task.vars(Kind::is_output));
    let is_linear = formula.atoms().all(|(poly, _)| poly.degree_in(&vars) <= 1);
    let directly = |effort: Effort| {
        let outcome = match task.thorough {
            true if !is_linear && vars.len() > 1 && vars == outputs => {
                project_and_solve(formula, &vars, Cells::of(formula, &vars), &Engine, effort)
            }
            thorough => solve(
                formula,
                &vars,
                if thorough && is_linear { Mode::Thorough } else { Mode::Limited },
                effort,
            ),
        };
        let whole = |(var, value): (Var, Rat)| {
            (var, if task.kinds.contains(&(var, Kind::Whole)) { value.floor().into() } else { value })
        };
        let sorted = |mut values: Values| {
            values.sort_by_key(|(var, _)| *var);
            values.into_iter().take(outputs.len()).map(whole).collect()
        };
        outcome.map(|outcome| outcome.map(sorted))
    };
    if !task.has(Kind::is_inner) && (vars == outputs || is_linear) {
        return directly(effort);
    }
    if let Ok(outcome @ (Outcome::Found(_) | Outcome::Infeasible)) =
        effort.briefly(BRIEF_WORK, 8, |effort| cover(task, formula, effort))
    {
        return Ok(outcome);
    }
    // A real solution is often inside an open set, where its outputs can be rounded.
    match effort.attempt(2, |effort| relaxation(task, formula, effort)) {
        Ok(Outcome::Infeasible) => return Ok(Outcome::Infeasible),
        Ok(Outcome::Found(mut solution)) => {
            if let Some(values) = rounding::round(task, &mut solution, effort.main)? {
                return Ok(Outcome::Found(values));
            }
        }
        _ => {}
    }
    // The hidden variables need not be rational, so only a solution counts.
    if !task.has(Kind::is_inner)
        && let Ok(found @ Outcome::Found(_)) = effort.attempt(2, directly)
    {
        return Ok(found);
    }
    cover(task, formula, effort)
}

/// The outputs for a solution that a covering has visited; `Infeasible` if they should be rational and are not.
pub fn outputs(task: &Task, point: &Algebraic, budget: &Budget) -> Metered<Outcome<Values>> {
    if task.has(Kind::is_float) {
        return Ok(rounding::round(task, &mut Solution::Exact(point.clone()), budget)?
            .map_or(Outcome::Unknown, Outcome::Found));
    }
    let values = task.vars(Kind::is_output).into_iter().map(|var| Some((var, point.rational(var)?.clone())));
    Ok(values.collect::<Option<Values>>().map_or(Outcome::Infeasible, Outcome::Found))
}

/// Whether a spread of real solutions over this point may hold solutions of the outputs' types.
pub fn may_hold_outputs(task: &Task, point: &Algebraic) -> bool {
    task.has(Kind::is_float) || point.vars().all(|var| point.rational(var).is_some())
}

/// Visits solutions until one has outputs.
fn cover(task: &Task, formula: &Formula, effort: Effort) -> Metered<Outcome<Values>> {
    let mut outcome = Outcome::Infeasible;
    covering::survey(formula, &task.listing(formula), effort.main, &mut |event| {
        match event {
            Event::Spread(point) if may_hold_outputs(task, point) => outcome = Outcome::Unknown,
            Event::Spread(_) => {}
            Event::Solution(point) => match outputs(task, point, effort.main)? {
                Outcome::Infeasible => {}
                other => outcome = other,
            },
        }
        Ok(matches!(outcome, Outcome::Found(_)))
    })?;
    Ok(outcome)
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
    let outer =
        Formula::and(formula.conjuncts().into_iter().filter(|part| inner.iter().all(|&var| !part.has(var))));
    let is_settled = others.is_empty() && inner.is_empty();
    whole::enumerate(&outer, &whole, &others, budget, &mut |fixed| {
        visit(fixed, (!is_settled).then(|| task.at(fixed, budget)).transpose()?)
    })
}

/// The outputs among some whole values, with the other outputs.
pub fn joined(task: &Task, fixed: &Values, rest: Values) -> Values {
    let mut values: Values = fixed
        .iter()
        .filter(|(var, _)| task.kinds.contains(&(*var, Kind::Whole)))
        .cloned()
        .chain(rest)
        .collect();
    values.sort_by_key(|(var, _)| *var);
    values
}

fn with_whole(task: &Task, formula: &Formula, extra: &Formula, effort: Effort) -> Metered<Outcome<Values>> {
    let enumerate = |effort: Effort| {
        let mut outcome = Outcome::Infeasible;
        each_whole(task, formula, effort.main, &mut |fixed, rest| {
            match rest.map_or(Ok(Outcome::Found(Vec::new())), |rest| {
                find(&rest, &extra.at(fixed, effort.main)?, effort)
            })? {
                Outcome::Infeasible => {}
                other => outcome = other.map(|rest| joined(task, fixed, rest)),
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
        return cover(task, formula, effort);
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
    let attempts: [&dyn Fn(Effort) -> _; 3] = [&enumerate, &|effort| cover(task, formula, effort), &refute];
    for attempt in attempts {
        if let Ok(outcome @ (Outcome::Found(_) | Outcome::Infeasible)) =
            effort.briefly(4 * BRIEF_WORK, 4, attempt)
        {
            return Ok(outcome);
        }
    }
    enumerate(effort)
}
