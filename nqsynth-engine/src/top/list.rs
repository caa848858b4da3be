//! All solutions of a task.

use super::Engine;
use super::cells::{self, Cell};
use super::find::find;
use super::mixed::each_whole;

use crate::limits::{DOUBLE_ERROR, MAX_SOLUTIONS, PARTIAL_WORK};

use crate::methods::rounding::Standing;
use crate::methods::task::{Kind, Task};
use crate::methods::{real, rounding};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::algorithm1::{self, Candidate, Line};
use nqsynth_runtime::budget::{Budget, Effort, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::program::System;
use nqsynth_runtime::sort;
use nqsynth_runtime::{Outcome, Solutions, Values};

/// The solutions in ascending order.
pub fn list(task: &Task, effort: Effort) -> Solutions<Values> {
    if let Ok(Some(roots)) = effort.attempt(4, |effort| rational_roots(task, effort.main)) {
        return Solutions::All(roots);
    }
    let mut found = Vec::new();
    let collected = if task.thorough {
        effort.main.share(u64::MAX, |main| collect(task, &mut found, Effort { main, ..effort }))
    } else {
        effort.attempt(2, |effort| collect(task, &mut found, effort))
    };
    let mut is_whole = collected == Ok(true);
    if collected.is_err() && !task.thorough {
        // The list stays partial, so running out here changes nothing.
        let _ = effort.attempt(2, |effort| descend(task, &mut found, effort));
    }
    if !is_whole && found.is_empty() {
        match find(task, &Formula::constant(true), effort) {
            Ok(Outcome::Found(values)) => found.push(values),
            outcome => is_whole = outcome == Ok(Outcome::Infeasible),
        }
    }
    sort::ascending(&mut found);
    // Two solutions may round to the same floats. Both stay, so that the count is right.
    if !is_whole {
        found.dedup();
        found.truncate(MAX_SOLUTIONS);
    }
    if is_whole { Solutions::All(found) } else { Solutions::Partial(found) }
}

/// Adds the solutions in floats that descents from many starts find.
fn descend(task: &Task, found: &mut Vec<Values>, effort: Effort) -> Metered<()> {
    if !task.has(Kind::is_float) || task.has(|kind| kind.is_whole() || kind.is_inner()) {
        return Ok(());
    }
    let formula = task.working(&Formula::constant(true));
    real::sample(&formula, &task.unknowns(), &Engine, effort, &mut |mut solution| {
        let Some(rounded) = rounding::round(task, &mut solution, effort.main)? else { return Ok(()) };
        effort.main.spend(200 * (found.len() * rounded.values.len()) as u64)?;
        if !found.iter().any(|known| are_alike(known, &rounded.values)) {
            found.push(rounded.values);
        }
        Ok(())
    })
}

/// Whether two lists of floats agree in half their digits, and so may well stand for one solution.
fn are_alike(a: &Values, b: &Values) -> bool {
    let largest = a.iter().map(|(_, x)| x.abs()).max().unwrap_or(Rat::ZERO);
    let reach = &largest * &Rat { num: Int::ONE, den: Int::from(10).pow(DOUBLE_ERROR / 2) };
    a.iter().zip(b).all(|((_, x), (_, y))| (x - y).abs() <= reach)
}

/// The solutions of one rational output by Algorithm 1, unless they fill an interval.
fn rational_roots(task: &Task, budget: &Budget) -> Metered<Option<Vec<Values>>> {
    let [(var, Kind::Rational)] = task.kinds[..] else { return Ok(None) };
    let System { polys, formula, .. } = System::new(&task.formula, &[]);
    let (mut line, mut found) = (Line::new(polys.iter().map(Poly::univariate), budget)?, Vec::new());
    for Candidate { cell, .. } in
        line.candidates(&formula, &mut vec![Signs::ANY; polys.len()], 0..polys.len(), budget)?
    {
        if matches!(cell, algorithm1::Cell::Gap(_)) {
            return Ok(None);
        }
        found.extend(line.sample(cell, budget)?.map(|root| vec![(var, root)]));
    }
    sort::ascending(&mut found);
    Ok(Some(found).filter(|found| found.len() <= MAX_SOLUTIONS))
}

/// Adds solutions to `found`, and tells whether those are all. Once they cannot be, it goes on under a limit.
fn collect(task: &Task, found: &mut Vec<Values>, effort: Effort) -> Metered<bool> {
    let (formula, mut is_whole) = (task.working(&Formula::constant(true)), true);
    let is_one_line = task.vars(Kind::is_output).len() == 1
        && task.has(|kind| kind.is_hidden() || kind.is_inner())
        && !task.has(|kind| kind == Kind::Floor);
    if !task.has(Kind::is_output) {
        let outcome = find(task, &Formula::constant(true), effort)?;
        is_whole = outcome != Outcome::Unknown;
        found.extend(outcome.found());
    } else if task.has(|kind| kind == Kind::Whole) && !is_one_line {
        let stopped = each_whole(task, &formula, effort.main, &mut |fixed, rest| {
            let mut own = if rest.is_some() { Vec::new() } else { vec![Vec::new()] };
            let is_all = rest.map_or(Ok(true), |rest| collect(&rest, &mut own, effort));
            found.extend(own.into_iter().map(|rest| task.joined(fixed, rest)));
            is_whole &= is_all?;
            if !is_whole {
                effort.main.limit(PARTIAL_WORK);
            }
            Ok(found.len() > MAX_SOLUTIONS)
        })?;

        is_whole &= !stopped;
    } else {
        cells::survey(task, &formula, effort.main, &mut |cell| {
            match cell {
                Cell::Spread => is_whole = false,
                Cell::Solution(solution) if !task.has(Kind::is_float) => {
                    found.extend(task.rational_outputs(&solution))
                }
                Cell::Solution(mut solution) => match rounding::round(task, &mut solution, effort.main)? {
                    Some(rounded) if rounded.standing != Standing::Alone => found.push(rounded.values),
                    _ => is_whole = false,
                },
            }
            is_whole &= found.len() <= MAX_SOLUTIONS;
            if !is_whole {
                effort.main.limit(PARTIAL_WORK);
            }
            Ok(found.len() > MAX_SOLUTIONS)
        })?;
    }
    Ok(is_whole)
}
