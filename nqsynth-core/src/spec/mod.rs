//! A spec as a formula over integer polynomials.

mod expand;
mod fraction;
mod names;
mod piecewise;
mod work;

pub use names::{Names, check_names, split_names};

use nqsynth_runtime::formula::Formula;
use nqsynth_runtime::poly::Var;

pub struct Spec {
    pub formula: Formula,
    /// The number of inputs, which are the first variables.
    pub inputs: Var,
    /// The variables to solve for: the outputs, then auxiliary ones that name piecewise values.
    pub unknowns: Vec<Var>,
    pub has_auxiliaries: bool,
}

impl Spec {
    pub fn variable_count(&self) -> Var {
        self.inputs + self.unknowns.len() as Var
    }
}
