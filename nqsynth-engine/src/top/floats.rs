//! One solution in floats: a real one is rounded. If floats cannot stand for it, the spec gets margins, and
//! is solved again.

use super::cells::{self, Cell};
use super::mixed::{self, relaxation};
use crate::algebra::solution::Solution;
use crate::limits::{BRIEF_WORK, MAX_LEVELS, MOST_MARGINS};
use crate::methods::covering;
use crate::methods::rounding::{Margins, Rounded, round};
use crate::methods::task::{Kind, Task};
use crate::methods::whole;
use nqsynth_runtime::budget::{Budget, Effort, Metered};
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::{Outcome, Values};

/// Floats that stand for a real solution of the task and `extra`, or are a solution of the task themselves.
pub fn find(task: &Task, extra: &Formula, effort: Effort) -> Metered<Outcome<Rounded>> {
    let mut margins = Margins::default();
    for attempt in 0..=MOST_MARGINS {
        let mut solution = match real_solution(&margins.narrow(task), extra, effort)? {
            Outcome::Found(solution) => solution,
            Outcome::Infeasible if attempt > 0 => break,
            Outcome::Infeasible => return Ok(Outcome::Infeasible),
            Outcome::Unknown => return Ok(Outcome::Unknown),
        };
        if let Some(rounded) = round(task, &mut solution, effort.main)? {
            // A box cannot tell a tiny value from zero, so a covering gets a brief try.
            let exactly = |effort: Effort| on_any_cell(task, extra, effort.main);
            let sharper =
                if rounded.is_blurred { effort.briefly(BRIEF_WORK, 2, exactly).ok().flatten() } else { None };
            return Ok(Outcome::Found(sharper.unwrap_or(rounded)));
        }
        if margins.exclude(task, &mut solution, effort.main)? {
            continue;
        }
        // No margin helps. Another solution may do, or the same one if it is known exactly.
        if task.thorough && !task.has(Kind::is_whole) && task.unknowns().len() <= MAX_LEVELS {
            return Ok(on_any_cell(task, extra, effort.main)?.map_or(Outcome::Unknown, Outcome::Found));
        }
        break;
    }
    // No solution has room, but a float may still hit a thin set.
    let found = effort.briefly(4 * BRIEF_WORK, 2, |effort| on_any_cell(task, extra, effort.main));
    Ok(found.ok().flatten().map_or(Outcome::Unknown, Outcome::Found))
}

/// A solution that is real in the float outputs and whole where it must be.
fn real_solution(task: &Task, extra: &Formula, effort: Effort) -> Metered<Outcome<Solution>> {
    let formula = whole::tightened(&task.working(extra), &task.vars(Kind::is_whole));
    if formula.value() == Some(false) {
        return Ok(Outcome::Infeasible);
    }
    if !mixed::needs_choices(task, &formula) {
        return relaxation(task, &formula, effort);
    }
    let rest = |fixed: &Values, left: Option<Task>, effort: Effort| {
        let Some(left) = left else { return Ok(Outcome::Unknown) };
        match real_solution(&left, &extra.at(fixed, effort.main)?, effort)? {
            Outcome::Found(others) => {
                Solution::from(&fixed[..]).joined(others, effort.main).map(Outcome::Found)
            }
            other => Ok(other),
        }
    };
    let cover = |effort: Effort| {
        let point = covering::find(&formula, &task.listing(&formula), effort.main)?;
        Ok(point.map_or(Outcome::Infeasible, |point| Outcome::Found(Solution::from(point))))
    };
    mixed::solve(task, &formula, &rest, &cover, effort)
}

/// Rounds one solution from each cell of a covering, until that succeeds.
pub fn on_any_cell(task: &Task, extra: &Formula, budget: &Budget) -> Metered<Option<Rounded>> {
    let mut found = None;
    cells::survey(task, &task.working(extra), budget, &mut |cell| {
        if let Cell::Solution(mut solution) = cell {
            found = round(task, &mut solution, budget)?;
        }
        Ok(found.is_some())
    })?;
    Ok(found)
}
