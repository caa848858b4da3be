//! Smaller problems whose solutions extend to the original one.

mod differences;
mod eliminate;
mod explicit;
mod groups;
mod products;

pub use explicit::{Reduced, reduced};
pub use groups::groups;
pub use products::split_products;

pub use differences::differences;
pub use eliminate::{best_definition, eliminate, substitute};

use alloc::vec::Vec;
use nqsynth_runtime::collect::Collect;
use nqsynth_runtime::formula::{Formula, Signs};
use nqsynth_runtime::poly::{Poly, Var};
use nqsynth_runtime::program::Basic;

/// A smaller problem, and the steps that extend its solutions to the original one.
pub struct Case {
    pub formula: Formula,
    pub vars: Vec<Var>,
    pub then: Vec<Basic>,
}

/// `vars` without those in `removed`.
pub fn without(vars: &[Var], removed: &[Var]) -> Vec<Var> {
    vars.iter().copied().filter(|var| !removed.contains(var)).collected()
}

pub fn equation(poly: Poly) -> Formula {
    Formula::atom(poly, Signs::EQ)
}

/// A variable above all of `vars`.
pub fn fresh(vars: &[Var]) -> Var {
    vars.iter().max().map_or(0, |var| var + 1)
}
