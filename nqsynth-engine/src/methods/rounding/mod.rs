//! From a real solution to floats that keep the promise: every inequality holds exactly for them, and
//! the solution, at which the equations are read, is very near.

mod check;
mod float;
mod margins;
mod nudge;
mod quantified;

pub use margins::Margins;

use super::task::{Kind, Task};
use crate::algebra::algebraic::Algebraic;
use crate::algebra::solution::Solution;
use crate::limits::MOST_COVERED_FIRST;
use alloc::vec::Vec;
use float::Float;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::sort;

/// Outputs of their types.
#[derive(Clone, PartialEq)]
pub struct Rounded {
    pub values: Values,
    pub standing: Standing,
    /// Whether that solution is known too roughly to tell the digits of some output.
    pub is_blurred: bool,
}

/// How outputs relate to the solution that they come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// They are a solution themselves, and need not be near it.
    Alone,
    /// They are floats that stand for it.
    Near,
    /// The same, but they are in another piece of the objective, whose value may jump between the two.
    OnAnotherPiece,
}

impl From<Values> for Rounded {
    fn from(values: Values) -> Self {
        Self { values, standing: Standing::Alone, is_blurred: false }
    }
}

/// The outputs near a solution of the task. A whole output that is not whole in the solution is rounded
/// down, which its atoms must allow. A rational output that is irrational there becomes a float.
pub fn round(task: &Task, solution: &mut Solution, budget: &Budget) -> Metered<Option<Rounded>> {
    let floors = task.vars(|kind| kind == Kind::Floor);
    if !floors.is_empty() {
        // Each keeps its value, so its definition becomes two more inequalities.
        let value = |&var| Ok((var, solution.bounds(var, budget)?[1].floor().into()));
        let floors = floors.iter().map(value).collected::<Metered<Values>>()?;
        return round(&task.at(&floors, budget)?, solution, budget);
    }
    let branch = branch_of_objective(task, solution, budget)?;
    if branch.value() == Some(true) {
        return Rounding::new(task, solution, budget)?.search();
    }
    let on_its_piece = Task { formula: Formula::and([task.formula.clone(), branch]), ..task.clone() };
    if let Some(rounded) = Rounding::new(&on_its_piece, solution, budget)?.search()? {
        return Ok(Some(rounded));
    }
    let mut rounded = Rounding::new(task, solution, budget)?.search()?;
    if let Some(Rounded { standing: standing @ Standing::Near, .. }) = &mut rounded {
        *standing = Standing::OnAnotherPiece;
    }
    Ok(rounded)
}

/// Inequalities that keep the conditions in the objective as they are at the solution, so that floats do not end up
/// on the far side of a jump. It is `false` if the solution does not tell one of them.
fn branch_of_objective(task: &Task, solution: &mut Solution, budget: &Budget) -> Metered<Formula> {
    let Some(objective) = &task.objective else { return Ok(Formula::constant(true)) };
    let mut conditions = Vec::new();
    for (var, formula) in task.definitions.iter().chain([objective]) {
        for (poly, signs) in formula.atoms().filter(|(poly, _)| !poly.has(*var)) {
            let there = solution.signs(poly, budget)?;
            conditions.push(match [signs, !signs].into_iter().find(|&own| there.within(own)) {
                Some(Signs::EQ) => {
                    Formula::and([Signs::LE, Signs::GE].map(|side| Formula::atom(poly.clone(), side)))
                }
                Some(own) => Formula::atom(poly.clone(), own),
                None => Formula::constant(false),
            });
        }
    }
    Ok(Formula::and(conditions))
}

struct Rounding<'a> {
    task: &'a Task,
    solution: &'a mut Solution,
    floats: Vec<Float>,
    /// The other outputs, and about the values of the witnesses.
    fixed: Values,
    /// The conjuncts without and with variables of inner quantifiers.
    outer: Formula,
    inner: Formula,
    budget: &'a Budget,
}

impl<'a> Rounding<'a> {
    fn new(task: &'a Task, solution: &'a mut Solution, budget: &'a Budget) -> Metered<Self> {
        budget.spend(40 * task.formula.weight())?;
        let (mut floats, mut fixed) = (Vec::new(), Values::new());
        for &(var, kind) in task.kinds.iter().filter(|(_, kind)| !kind.is_inner()) {
            if matches!(kind, Kind::Defined | Kind::Value) {
                continue;
            }
            let [lo, hi] = solution.bounds(var, budget)?;
            match kind {
                Kind::Whole | Kind::Floor => fixed.push((var, hi.floor().into())),
                Kind::Witness => fixed.push((var, hi)),
                Kind::Rational if lo == hi => fixed.push((var, hi.reduced())),
                _ => floats.push(Float::new(var, kind, task.scale(var), [lo, hi])),
            }
        }
        let (inner, outer) = task.formula.split_by(&task.vars(Kind::is_inner));
        Ok(Self { task, solution, floats, fixed, outer, inner, budget })
    }

    fn nearest(&self) -> Vec<f64> {
        self.floats.iter().map(|float| float.nearest).collected()
    }

    fn is_blurred(&self) -> bool {
        self.task.has(Kind::is_float) && self.floats.iter().any(Float::is_blurred)
    }

    /// Tries the nearest floats, and then others around them.
    fn search(&mut self) -> Metered<Option<Rounded>> {
        // Where a covering is quick, it is left to tell the digits that a box does not.
        let is_small = self.task.thorough && self.task.unknowns().len() <= MOST_COVERED_FIRST;
        if is_small && self.is_blurred() {
            return Ok(None);
        }
        let nearest = self.nearest();
        if let Some(rounded) = self.check(&nearest)? {
            return Ok(Some(rounded));
        }
        if nearest.is_empty() || self.outer.value() == Some(false) || nearest.iter().any(|x| x.is_infinite())
        {
            return Ok(None);
        }
        if let Some(rounded) = self.check_quantified(&nearest)? {
            return Ok(Some(rounded));
        }
        self.nudge(&nearest)
    }

    /// The values with these floats, if they are finite, and what the defined variables then are.
    fn values(&self, floats: &[f64]) -> Metered<Option<(Values, Algebraic)>> {
        let exact = self.floats.iter().zip(floats).map(|(float, &x)| Some((float.var, float.exactly(x)?)));
        let Some(values) = exact.chain(self.fixed.iter().cloned().map(Some)).collected::<Option<Values>>()
        else {
            return Ok(None);
        };
        Ok(self.task.define(&values, self.budget)?.map(|defined| (values, defined)))
    }

    /// The outputs among some values, in order.
    fn outputs(&self, mut values: Values) -> Values {
        values.retain(|(var, _)| !self.task.is(*var, Kind::Witness));
        sort::by_key(&mut values, |(var, _)| *var);
        values
    }
}
