//! What the loop learns from a model, whose values may be irrational.

use super::line::{Goal, Line};
use super::{Ending, Search, audit};
use crate::options::Strategy;
use crate::solver::Real;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::number::{Int, Rat};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::roots::{Isolated, isolate};
use nqsynth_runtime::{Outcome, Values};

impl Search<'_> {
    /// Adds the point and the lines through a model. Returns an ending if the model shows one.
    pub(super) fn learn(&mut self, model: &[Real], goal: Goal, budget: &Budget) -> Metered<Option<Ending>> {
        let spec = self.context.spec;
        let mut values: Values = Vec::new();
        let mut irrational = Vec::new();
        for (var, value) in (0..).zip(model) {
            match value {
                Real::Rational(value) => values.push((var, value.clone())),
                Real::Root(poly, index) => {
                    let (near, block) = approximate(var, poly, *index, budget)?;
                    values.push((var, near));
                    irrational.push((var, block));
                }
            }
        }
        let mut outputs = values.split_off(spec.inputs as usize);
        // An irrational input is no counterexample: it is only blocked.
        if irrational.iter().all(|(var, _)| *var >= spec.inputs) {
            if !irrational.is_empty() && goal == Goal::Rational {
                match audit::solve_at(self.context, &values) {
                    Outcome::Infeasible => return Ok(Some(Ending::Irrational)),
                    Outcome::Found(found) if self.context.options.strategy == Strategy::Auto => {
                        outputs = found
                    }
                    _ => {}
                }
            }
            self.inputs.push(values);
        }
        let before = (self.lines.len(), self.points.len(), self.blocks.len());
        self.blocks.extend(irrational.into_iter().map(|(_, block)| block));
        self.add_through(outputs, budget)?;
        Ok((before == (self.lines.len(), self.points.len(), self.blocks.len()))
            .then_some(Ending::NotConverging))
    }

    fn add_through(&mut self, outputs: Values, budget: &Budget) -> Metered<()> {
        let formula = &self.context.spec.formula;
        for &(free, _) in &outputs {
            let fixed: Values = outputs.iter().filter(|(var, _)| *var != free).cloned().collected();
            if !self.lines.iter().any(|line| line.free == free && line.fixed == fixed) {
                let line = formula.at(&fixed, budget)?.simplified();
                self.lines.extend((line.value() != Some(false)).then(|| Line::new(line, free, fixed)));
            }
        }
        let guard = formula.at(&outputs, budget)?.simplified();
        if guard.value() != Some(false) && self.points.iter().all(|(known, _)| *known != outputs) {
            self.points.push((outputs, guard));
        }
        Ok(())
    }
}

/// A rational near a root, and the condition that `var` is not an irrational root of `poly`.
/// The polynomial need not be minimal, so its rational roots stay allowed.
fn approximate(var: Var, poly: &[Int], index: usize, budget: &Budget) -> Metered<(Rat, Formula)> {
    const BITS: u64 = 8;
    let mut allowed = vec![Formula::atom(Poly::from_univariate(var, poly), Signs::NE)];
    let mut near = Rat::ZERO;
    for (position, Isolated { mut root, .. }) in isolate(poly, budget)?.into_iter().enumerate() {
        if let Some(value) = root.rational(budget)? {
            allowed.push(Formula::atom(Poly::minus(var, &value), Signs::EQ));
        }
        if position == index {
            near = root.approximate(BITS, budget)?;
        }
    }
    Ok((near, Formula::or(allowed)))
}
