//! A linear or convex quadratic objective under a conjunction of linear atoms. Pivoting alone decides it, so such a
//! function links none of the methods for curved constraints or whole outputs.
//!
//! The optimum of the spec is the lower bound. Where floats cannot stand for the point that reaches it, the spec gets
//! margins and is solved again. That can only find a point to return, and proves nothing.

use super::asking::above_lower_bound;
use super::continuous::{Bound, Branch};
use super::objective::{polynomial, under};
use super::record::{Record, Verdict};
use crate::limits::{BRIEF_WORK, MOST_MARGINS};
use crate::methods::rounding::{Margins, Rounded};
use crate::methods::task::{Kind, Task};
use nqsynth_numeric::expression::Tolerance;
use nqsynth_runtime::budget::{Budget, Effort, Exhausted, Metered};
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::{Optimum, Values};

/// Looks for floats that meet a task and one more formula, on each cell of a covering.
pub type OnAnyCell = fn(&Task, &Formula, &Budget) -> Metered<Option<Rounded>>;

pub fn solve(task: &Task, tolerance: &Tolerance, on_any_cell: OnAnyCell, effort: Effort) -> Optimum<Values> {
    let mut record = Record::new(task, tolerance, None);
    let verdict = improve(&mut record, on_any_cell, effort);
    record.into_optimum(verdict, effort.main)
}

fn improve(record: &mut Record, on_any_cell: OnAnyCell, effort: Effort) -> Metered<Verdict> {
    let (task, budget) = (record.task, effort.main);
    let ((objective, scale), vars) = (polynomial(task).ok_or(Exhausted)?, task.unknowns());
    let root = Branch { formula: task.formula.clone(), objective: &objective, scale: &scale, vars: &vars };
    match root.least(record, budget)? {
        Bound::Empty => return Ok(Verdict::Infeasible),
        Bound::Unbounded => return Ok(Verdict::Unbounded),
        Bound::AtLeast(Some(infimum)) => record.reach_infimum(infimum),
        _ => return Ok(Verdict::Open),
    }
    if !task.has(Kind::is_float) {
        return Ok(Verdict::Open);
    }
    let mut margins = Margins::default();
    for _ in 0..MOST_MARGINS {
        // Each pass of `least` offers the record its minimiser, which the next margins must rule out.
        let Some((_, mut solution)) = record.offered.take() else { break };
        if record.is_closed() || !margins.exclude(task, &mut solution, budget)? {
            break;
        }
        Branch { formula: margins.narrow(task).formula, ..root }.least(record, budget)?;
    }
    // If margins have failed, the best solutions lie in a set too thin for them. Some float may still be in it, and that is
    // likelier the more of the tolerance is used.
    let just_above = above_lower_bound(record);
    let at_the_tolerance =
        record.lower_bound.as_ref().zip(record.allowance_at_lower_bound()).map(|(least, gap)| least + &gap);
    let try_briefly = |record: &mut Record, target: Option<Rat>| {
        let _ =
            effort.briefly(4 * BRIEF_WORK, 2, |effort| try_cells(record, target, on_any_cell, effort.main));
    };
    for target in [just_above, at_the_tolerance].into_iter().flatten() {
        if !record.is_closed() {
            try_briefly(record, Some(target));
        }
    }
    // With a tolerance of zero, any solution serves for `Feasible`.
    if record.best.is_none() {
        try_briefly(record, None);
    }
    Ok(Verdict::Open)
}

/// Offers floats whose value is below the target, if a cell has some.
fn try_cells(
    record: &mut Record,
    target: Option<Rat>,
    on_any_cell: OnAnyCell,
    budget: &Budget,
) -> Metered<()> {
    let task = record.task;
    let is_below = target.as_ref().map(|target| under(task, target, budget)).transpose()?;
    match (on_any_cell(task, &is_below.unwrap_or(Formula::constant(true)), budget)?, target) {
        (Some(rounded), Some(target)) => record.offer_below(rounded, &target, budget),
        (Some(rounded), None) => record.offer(rounded.values, budget),
        (None, _) => Ok(()),
    }
}
