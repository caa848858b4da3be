//! Whole numbers. `docs/whole-numbers.md` has the argument.

mod boxes;
mod lattice;
mod line;
mod linear;
mod slices;
mod tighten;

pub use boxes::box_size;
pub use line::{Span, central, ranges};
pub use tighten::{isolated, tightened};

use alloc::vec::Vec;
use nqsynth_runtime::Values;
use nqsynth_runtime::budget::{Budget, Metered};
use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::poly::Var;

/// Sees values for the whole variables, and returns true to stop.
pub type Visit<'a> = &'a mut dyn FnMut(&Values) -> Metered<bool>;

/// Visits each choice of the `whole` variables for which real values of `others` may satisfy the
/// formula, once, and tells whether it was stopped. With no others, every choice does satisfy it.
pub fn enumerate(
    formula: &Formula,
    whole: &[Var],
    others: &[Var],
    budget: &Budget,
    visit: Visit,
) -> Metered<bool> {
    let (formula, all) = (tightened(formula, whole).simplified(), [whole, others].concat());
    match whole {
        _ if formula.value() == Some(false) => Ok(false),
        &[var] if others.is_empty() => line::enumerate(&formula, var, &Vec::new(), budget, visit),
        _ if formula.atoms().all(|(poly, _)| poly.degree_in(&all) <= 1) => {
            linear::enumerate(&formula, whole, others, budget, visit)
        }
        _ if lattice::equations_fail(&formula, whole, budget)? => Ok(false),
        _ => boxes::enumerate(&formula, whole, others, budget, visit),
    }
}
