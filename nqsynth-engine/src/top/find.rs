//! One solution of a task, by the types of its outputs.

use super::cells::{self, Cell};
use super::mixed::{self, relaxation};
use super::{Engine, floats, solve};

use crate::limits::BRIEF_WORK;

use crate::methods::lifting::{Cells, project_and_solve};

use crate::methods::task::{Kind, Task};
use crate::methods::{Mode, rounding, whole};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::{Effort, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::System;
use nqsynth_runtime::sort;
use nqsynth_runtime::{Outcome, Values, algorithm1};

/// The same as [`find`], but the whole outputs of a real solution, which is `near`, get the first try.
pub fn from(task: &Task, near: Option<&[f64]>, effort: Effort) -> Metered<Outcome<Values>> {
    let outputs =
        task.kinds.iter().zip(near.unwrap_or_default()).filter(|((_, kind), _)| *kind == Kind::Whole);
    let fixed: Values = outputs
        .filter_map(|((var, _), &x)| Some((*var, Rat::from_f64(x).filter(|x| x.den.is_one())?)))
        .collected();
    let rest = |effort: Effort| find(&task.at(&fixed, effort.main)?, &Formula::constant(true), effort);
    if !fixed.is_empty()
        && let Ok(Outcome::Found(rest)) = effort.briefly(BRIEF_WORK, 8, rest)
    {
        return Ok(Outcome::Found(task.joined(&fixed, rest)));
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
    if task.has(Kind::is_float) {
        return Ok(floats::find(task, extra, effort)?.map(|rounded| rounded.values));
    }
    let formula = whole::tightened(&task.working(extra), &task.vars(Kind::is_whole));
    if formula.value() == Some(false) {
        return Ok(Outcome::Infeasible);
    }
    if mixed::needs_choices(task, &formula) {
        let rest = |fixed: &Values, left: Option<Task>, effort: Effort| {
            let others = match left {
                Some(left) => find(&left, &extra.at(fixed, effort.main)?, effort)?,
                None => Outcome::Found(Vec::new()),
            };
            Ok(others.map(|others| task.joined(fixed, others)))
        };
        return mixed::solve(task, &formula, &rest, &|effort| cover(task, &formula, effort), effort);
    }
    if task.has(|kind| kind == Kind::Rational) {
        return rational(task, &formula, effort);
    }
    // All that is left to return is whole, and can be rounded down.
    let mut solution = match relaxation(task, &formula, effort)? {
        Outcome::Found(solution) => solution,
        other => return Ok(other.map(|_| Vec::new())),
    };
    let whole = |var| Ok((var, solution.bounds(var, effort.main)?[1].floor().into()));
    task.vars(Kind::is_output).into_iter().map(whole).collected::<Metered<_>>().map(Outcome::Found)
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
            (var, if task.is(var, Kind::Whole) { value.floor().into() } else { value })
        };
        let sorted = |mut values: Values| {
            sort::by_key(&mut values, |(var, _)| *var);
            values.into_iter().take(outputs.len()).map(whole).collected()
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
            if let Some(rounded) = rounding::round(task, &mut solution, effort.main)? {
                return Ok(Outcome::Found(rounded.values));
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

/// Visits solutions until one has outputs.
fn cover(task: &Task, formula: &Formula, effort: Effort) -> Metered<Outcome<Values>> {
    let mut outcome = Outcome::Infeasible;
    cells::survey(task, formula, effort.main, &mut |cell| {
        match cell {
            Cell::Spread => outcome = Outcome::Unknown,
            Cell::Solution(solution) => {
                if let Some(values) = task.rational_outputs(&solution) {
                    outcome = Outcome::Found(values);
                }
            }
        }
        Ok(matches!(outcome, Outcome::Found(_)))
    })?;
    Ok(outcome)
}
