//! The promise under quantifiers: a covering decides them, with each equation read at the exact solution
//! and each inequality at the floats.

use super::{Rounded, Rounding, Standing};

use crate::methods::cases::{equation, fresh};
use crate::methods::covering::{self, Range, Role, axes};
use crate::methods::task::Kind;
use alloc::vec;
use alloc::vec::Vec;
use nqsynth_runtime::budget::Metered;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::roots::Root;

impl Rounding<'_> {
    /// The outputs with these floats, if they keep the promise with any witnesses.
    pub(super) fn check_quantified(&mut self, floats: &[f64]) -> Metered<Option<Rounded>> {
        let (task, budget) = (self.task, self.budget);
        let is_bound = |kind: Kind| kind == Kind::Witness || kind.is_inner();
        let (quantified, plain) = task.formula.split_by(&task.vars(is_bound));
        let equations = Formula::and(
            quantified
                .atoms()
                .filter(|(_, signs)| *signs == Signs::EQ)
                .map(|(poly, _)| equation(poly.clone())),
        );
        // Without these, it is the same as the plain check.
        if equations.value().is_some() && !task.has(|kind| kind == Kind::Witness) {
            return Ok(None);
        }
        let Some(mut candidate) = self.candidate(floats)? else { return Ok(None) };
        if !candidate.is_near || !candidate.off_zero.is_empty() || !self.holds(&plain, &mut candidate)? {
            return Ok(None);
        }
        let Some(point) = self.solution.algebraic(budget)? else { return Ok(None) };
        let outputs = self.outputs(candidate.values);

        // A defined variable has one value at the solution, and a copy of it has that at the floats.
        let (defined, offset) = (task.vars(|kind| kind == Kind::Defined), fresh(&task.vars(|_| true)));
        let at_floats = |poly: &Poly, signs| {
            let rest = poly.at_all(&outputs, budget)?;
            Ok(Formula::atom(
                rest.renamed(|var| if defined.contains(&var) { var + offset } else { var }),
                signs,
            ))
        };
        let read = |poly: &Poly, signs| match signs {
            Signs::EQ => Ok(equation(poly.clone())),
            _ => at_floats(poly, signs),
        };
        let mut parts = vec![quantified.try_map(read)?, task.defined(), task.defined().try_map(at_floats)?];
        let mut vars: Vec<Var> = Vec::new();
        let at_solution = Formula::and([equations, task.defined()]);
        for (var, value) in outputs.iter().filter(|(var, _)| at_solution.has(*var)) {
            let root = point.root(*var).filter(|_| !task.is(*var, Kind::Whole));
            parts.push(equals(*var, root.unwrap_or(&Root::exact(value.clone()))));
            vars.push(*var);
        }
        vars.extend(defined.iter().flat_map(|&var| [var, var + offset]));
        let axes: Vec<_> = axes(&vars, Range::Real, Role::Witness).chain(task.axes(is_bound)).collected();
        let holds = covering::find(&Formula::and(parts), &axes, budget)?.is_some();
        Ok(holds.then_some(Rounded { values: outputs, standing: Standing::Near, is_blurred: false }))
    }
}

/// The formula that a variable is this number.
fn equals(var: Var, root: &Root) -> Formula {
    let Some(poly) = root.poly() else { return equation(Poly::minus(var, root.lower())) };
    Formula::and([
        equation(Poly::from_univariate(var, poly)),
        Formula::atom(Poly::minus(var, root.lower()), Signs::GT),
        Formula::atom(Poly::minus(var, root.upper()), Signs::LT),
    ])
}
