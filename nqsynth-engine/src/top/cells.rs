//! The solutions of a task cell by cell, by coverings of what is left once its equations are substituted.

use crate::algebra::solution::Solution;
use crate::methods::cases::reduced;
use crate::methods::covering::{self, Event};
use crate::methods::task::{Kind, Task};
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::Formula;

pub enum Cell {
    /// A real solution. Over an interval, it is one sample.
    Solution(Solution),
    /// Infinitely many solutions were passed over, and some may have outputs of their types.
    Spread,
}

/// Visits cells until `visit` returns true.
pub fn survey(
    task: &Task,
    formula: &Formula,
    budget: &Budget,
    visit: &mut dyn FnMut(Cell) -> Metered<bool>,
) -> Metered<()> {
    for case in reduced(formula, &task.vars(|kind| kind.is_float() || kind == Kind::Rational), budget)? {
        let mut axes = task.listing(&case.formula);
        axes.retain(|axis| case.keeps(axis.var));
        let stopped = covering::survey(&case.formula, &axes, budget, &mut |event| match event {
            Event::Solution(point) => visit(Cell::Solution(case.extend(point.clone(), budget)?)),
            Event::Spread(point) => {
                let is_rational = point.vars().all(|var| point.rational(var).is_some());
                Ok((is_rational || task.has(Kind::is_float)) && visit(Cell::Spread)?)
            }
        })?;
        if stopped {
            break;
        }
    }
    Ok(())
}
