//! All solutions of a task.

use super::find::{each_whole, find, joined, may_hold_outputs, outputs};
use crate::limits::MAX_SOLUTIONS;
use crate::methods::covering::{self, Event};
use crate::methods::task::{Kind, Task};
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::algorithm1::{Candidate, Cell, Line};
use nqsynth_runtime::budget::{Budget, Effort, Metered};
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::Poly;
use nqsynth_runtime::program::System;
use nqsynth_runtime::{Outcome, Solutions, Values};

/// The solutions in ascending order.
pub fn list(task: &Task, effort: Effort) -> Solutions<Values> {
    if let Ok(Some(roots)) = effort.attempt(4, |effort| rational_roots(task, effort.main)) {
        return Solutions::All(roots);
    }
    let mut found = Vec::new();
    let mut is_whole = if task.thorough {
        collect(task, &mut found, effort)
    } else {
        effort.attempt(2, |effort| collect(task, &mut found, effort))
    } == Ok(true);
    if !is_whole && found.is_empty() {
        match find(task, &Formula::constant(true), effort) {
            Ok(Outcome::Found(values)) => found.push(values),
            outcome => is_whole = outcome == Ok(Outcome::Infeasible),
        }
    }
    found.sort();
    // Two solutions may round to the same floats. Both stay, so that the count is right.
    if !is_whole {
        found.dedup();
        found.truncate(MAX_SOLUTIONS);
    }
    if is_whole { Solutions::All(found) } else { Solutions::Partial(found) }
}

/// The solutions of one rational output by Algorithm 1, unless they fill an interval.
fn rational_roots(task: &Task, budget: &Budget) -> Metered<Option<Vec<Values>>> {
    let [(var, Kind::Rational)] = task.kinds[..] else { return Ok(None) };
    let System { polys, formula, .. } = System::new(&task.formula, &[]);
    let (mut line, mut found) = (Line::new(polys.iter().map(Poly::univariate), budget)?, Vec::new());
    for Candidate { cell, .. } in
        line.candidates(&formula, &mut vec![Signs::ANY; polys.len()], 0..polys.len(), budget)?
    {
        if matches!(cell, Cell::Gap(_)) {
            return Ok(None);
        }
        found.extend(line.sample(cell, budget)?.map(|root| vec![(var, root)]));
    }
    found.sort();
    Ok(Some(found).filter(|found| found.len() <= MAX_SOLUTIONS))
}

/// Adds solutions to `found`, and tells whether those are all.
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
            found.extend(own.into_iter().map(|rest| joined(task, fixed, rest)));
            is_whole &= is_all?;
            Ok(found.len() > MAX_SOLUTIONS || !is_whole && !found.is_empty())
        })?;

        is_whole &= !stopped;
    } else {
        covering::survey(&formula, &task.listing(&formula), effort.main, &mut |event| {
            match event {
                Event::Spread(point) => is_whole &= !may_hold_outputs(task, point),
                Event::Solution(point) => match outputs(task, point, effort.main)? {
                    Outcome::Found(values) => found.push(values),
                    outcome => is_whole &= outcome == Outcome::Infeasible,
                },
            }
            is_whole &= found.len() <= MAX_SOLUTIONS;
            Ok(!is_whole && !found.is_empty())
        })?;
    }
    Ok(is_whole)
}
