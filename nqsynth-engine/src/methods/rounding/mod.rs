//! From a real solution to floats that keep the promise: every inequality holds exactly for them, and
//! the solution, at which the equations are read, is very near.

mod nudge;

use super::covering;
use super::task::{Kind, Task};
use crate::algebra::algebraic::Algebraic;
use crate::algebra::solution::Solution;
use crate::limits::{DOUBLE_ERROR, SINGLE_ERROR};
use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::{Formula, Signs, fold};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};

/// The outputs near a solution of the task. A whole output that is not whole in the solution is rounded
/// down, which its atoms must allow. A rational output that is irrational there becomes a float.
pub fn round(task: &Task, solution: &mut Solution, budget: &Budget) -> Metered<Option<Values>> {
    let (mut floats, mut fixed) = (Vec::new(), Values::new());
    for &(var, kind) in task.kinds.iter().filter(|(_, kind)| kind.is_output() || *kind == Kind::Witness) {
        let [lo, hi] = solution.bounds(var, budget)?;
        match kind {
            Kind::Whole => fixed.push((var, hi.floor().into())),
            Kind::Witness => fixed.push((var, hi)),
            Kind::Rational if lo == hi => fixed.push((var, hi.reduced())),
            _ => {
                let nearest = if lo.num.sign() == hi.num.sign() { hi.to_f64() } else { 0.0 };
                floats.push(Float { var, kind, nearest, bounds: [lo, hi] });
            }
        }
    }
    let (inner, outer): (Vec<_>, Vec<_>) = task
        .formula
        .conjuncts()
        .into_iter()
        .partition(|part| task.vars(Kind::is_inner).iter().any(|&var| part.has(var)));
    let mut rounding = Rounding {
        task,
        solution,
        floats,
        fixed,
        outer: Formula::and(outer),
        inner: Formula::and(inner),
        budget,
    };
    let nearest: Vec<f64> = rounding.floats.iter().map(|float| float.nearest).collect();
    match rounding.check(&nearest)? {
        None if !nearest.is_empty() => rounding.nudge(&nearest),
        found => Ok(found),
    }
}

struct Float {
    var: Var,
    kind: Kind,
    nearest: f64,
    /// Numbers on either side of its value in the solution.
    bounds: [Rat; 2],
}

struct Rounding<'a> {
    task: &'a Task,
    solution: &'a mut Solution,
    floats: Vec<Float>,
    fixed: Values,
    /// The conjuncts without and with variables of inner quantifiers.
    outer: Formula,
    inner: Formula,
    budget: &'a Budget,
}

/// What is known of a subformula.
#[derive(Clone, Copy)]
struct Reading {
    /// It holds, with equations read at the solution and inequalities at the floats.
    holds: bool,
    /// It does not hold at the solution.
    is_idle: bool,
    /// It holds in the first sense if it holds at the solution.
    is_safe: bool,
}

impl Rounding<'_> {
    /// The values with these floats, if they are finite, and what the defined variables then are.
    fn values(&self, floats: &[f64]) -> Metered<Option<(Values, Algebraic)>> {
        let exact = self
            .floats
            .iter()
            .zip(floats)
            .map(|(float, &value)| Some((float.var, Rat::from_f64(float.kind.round(value))?)));
        let Some(values) = exact.chain(self.fixed.iter().cloned().map(Some)).collect::<Option<Values>>()
        else {
            return Ok(None);
        };
        Ok(self.task.define(&values, self.budget)?.map(|defined| (values, defined)))
    }

    /// The outputs with these floats, if they keep the promise.
    fn check(&mut self, floats: &[f64]) -> Metered<Option<Values>> {
        let (Some((mut values, mut defined)), budget) = (self.values(floats)?, self.budget) else {
            return Ok(None);
        };
        let is_near = self.is_near(&values)
            && !self.task.has(|kind| kind == Kind::Rational)
            && self.task.has(Kind::is_float);
        let loose = self.task.vars(|kind| kind.is_float() || matches!(kind, Kind::Defined | Kind::Witness));
        let atom = |poly: &Poly, signs: Signs| {
            let holds = Signs::of(defined.sign(&poly.at_all(&values, budget)?, budget)?).meets(signs);
            let there = if holds || !is_near { Signs::ANY } else { self.solution.signs(poly, budget)? };
            let is_equation = is_near && signs == Signs::EQ && poly.degree_in(&loose) > 0;
            let (holds, is_idle) = (holds || is_equation && there == Signs::EQ, !there.meets(signs));
            Ok(Reading { holds, is_idle, is_safe: holds || is_idle || is_equation })
        };
        let whole = fold(self.outer.nodes(), atom, |and, parts: Vec<Reading>| {
            let join = |all: bool, of: fn(&Reading) -> bool| {
                if all { parts.iter().all(of) } else { parts.iter().any(of) }
            };
            let (holds, is_idle) = (join(and, |part| part.holds), join(!and, |part| part.is_idle));
            Reading { holds, is_idle, is_safe: holds || is_idle || join(true, |part| part.is_safe) }
        })?;
        if !whole.is_safe || whole.is_idle {
            return Ok(None);
        }
        if self.inner.value().is_none() {
            let rest = Formula::and([self.inner.clone(), self.task.defined()]).at(&values, budget)?;
            let axes = self.task.axes(|kind| kind.is_inner() || matches!(kind, Kind::Defined | Kind::Floor));
            if covering::find(&rest, &axes, budget)?.is_none() {
                return Ok(None);
            }
        }
        values.retain(|(var, _)| !self.task.kinds.contains(&(*var, Kind::Witness)));
        values.sort_by_key(|(var, _)| *var);
        Ok(Some(values))
    }

    fn is_near(&self, values: &Values) -> bool {
        let Some(largest) = values[..self.floats.len()].iter().map(|(_, value)| value.abs()).max() else {
            return true;
        };
        self.floats.iter().zip(values).all(|(float, (_, value))| {
            let digits = if float.kind == Kind::Single { SINGLE_ERROR } else { DOUBLE_ERROR };
            let error = &largest * &Rat { num: Int::ONE, den: Int::from(10).pow(digits) };
            float.bounds.iter().all(|end| (end - value).abs() <= error)
        })
    }
}
