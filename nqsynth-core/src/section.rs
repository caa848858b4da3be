//! The real solutions of a spec, seen along two of its variables.

use crate::limits::SECTION_WORK;
use nqsynth_engine::methods::task::{Kind, Task};
use nqsynth_engine::top::has_solution;
use nqsynth_runtime::budget::Budget;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::Rat;
use nqsynth_runtime::poly::{Poly, Var};

pub struct Section {
    task: Task,
    axes: [Var; 2],
}

impl Section {
    /// Each axis comes with whether it is whole. Every input is an axis or has a value in `fixed`.
    pub fn new(task: &Task, axes: [(Var, bool); 2], fixed: &[(Var, Rat)]) -> Option<Self> {
        let mut task = task.at(fixed, &Budget::unlimited()).ok()?;
        for (_, kind) in task.kinds.iter_mut().filter(|(_, kind)| kind.is_output() && !kind.is_whole()) {
            *kind = Kind::Witness;
        }
        task.kinds.retain(|&(var, kind)| kind != Kind::Value && axes.iter().all(|axis| axis.0 != var));
        task.kinds.splice(
            ..0,
            axes.map(|(var, is_whole)| (var, if is_whole { Kind::Whole } else { Kind::Witness })),
        );
        task.kinds.sort_by_key(|(_, kind)| *kind != Kind::Whole);
        Some(Self { task: Task { objective: None, thorough: false, ..task }, axes: axes.map(|(var, _)| var) })
    }

    /// Whether a solution lies over this point; `None` if that is not decided.
    pub fn holds_at(&self, point: [Rat; 2]) -> Option<bool> {
        let (values, budget): (Vec<_>, _) =
            (self.axes.into_iter().zip(point).collect(), Budget::new(SECTION_WORK));
        if values.iter().any(|(var, value)| {
            self.task.kinds.contains(&(*var, Kind::Whole)) && Rat::from(value.floor()) != *value
        }) {
            return Some(false);
        }
        let rest = self.task.at(&values, &budget).ok()?;
        match rest.formula.value() {
            Some(value) if !value || rest.kinds.is_empty() => Some(value),
            _ => has_solution(&rest, &Formula::constant(true), &budget),
        }
    }

    /// The same for a box, which holds its lower ends but not its upper ones.
    pub fn meets(&self, sides: [[Rat; 2]; 2]) -> Option<bool> {
        let bounds = self.axes.into_iter().zip(&sides).flat_map(|(var, [lo, hi])| {
            [(lo, Signs::GE), (hi, Signs::LT)].map(|(end, signs)| Formula::atom(Poly::minus(var, end), signs))
        });
        has_solution(&self.task, &Formula::and(bounds), &Budget::new(SECTION_WORK))
    }
}
